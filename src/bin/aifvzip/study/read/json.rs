//! JSON that keeps what `serde_json::Value` loses: exact digits, repeated keys and line numbers.

use std::fmt;

use anyhow::{Result, anyhow};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::document::Document;

/// One well-formed value within a document.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    /// A slice of the document's text.
    raw: &'a str,
    document: &'a Document,
}

impl<'a> Json<'a> {
    pub fn parse(document: &'a Document) -> Result<Self> {
        let value: &RawValue = serde_json::from_str(document.text())
            .map_err(|error| anyhow!("not valid JSON: {error}"))?;
        Ok(Self { raw: value.get(), document })
    }

    /// The line on which the value starts.
    pub fn line(self) -> usize {
        self.document.line_at(self.raw.as_ptr().addr() - self.document.text().as_ptr().addr())
    }

    /// A string's contents; any other value as it is written.
    pub fn text(self) -> String {
        serde_json::from_str(self.raw).unwrap_or_else(|_| self.raw.to_owned())
    }

    pub fn is_number(self) -> bool {
        self.raw.starts_with(|first: char| first == '-' || first.is_ascii_digit())
    }

    /// Whether this is an array or an object.
    pub fn is_nested(self) -> bool {
        self.raw.starts_with(['[', '{'])
    }

    /// The values in an array, or in an object with their keys; nothing for any other value.
    pub fn children(self) -> Vec<(Option<String>, Self)> {
        let items = self.items().into_iter().flatten().map(|item| (None, item));
        items
            .chain(self.members().into_iter().flatten().map(|(key, value)| (Some(key), value)))
            .collect()
    }

    pub fn is_null(self) -> bool {
        self.raw == "null"
    }

    /// Whether this is a string or a number.
    pub fn is_scalar(self) -> bool {
        self.raw.starts_with('"') || self.is_number()
    }

    /// The items, if this is an array.
    pub fn items(self) -> Option<Vec<Self>> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw).ok()?;
        Some(items.into_iter().map(|item| Self { raw: item.get(), ..self }).collect())
    }

    /// The keys and values in their written order, if this is an object.
    pub fn members(self) -> Option<Vec<(String, Self)>> {
        let members = serde_json::Deserializer::from_str(self.raw).deserialize_map(Members).ok()?;
        let member = |(key, value): (_, &'a RawValue)| (key, Self { raw: value.get(), ..self });
        Some(members.into_iter().map(member).collect())
    }

    /// The member called `name`, in any case. A `null` counts as absent.
    pub fn member(self, name: &str) -> Result<Option<Self>> {
        let is_named = |key: &str| name.trim().eq_ignore_ascii_case(key.trim());
        let members = self.members().into_iter().flatten();
        let mut found = members.filter(|(key, value)| is_named(key) && !value.is_null());
        match (found.next(), found.next()) {
            (_, Some((_, again))) => Err(again.error(format!("{name:?} is given twice"))),
            (first, None) => Ok(first.map(|(_, value)| value)),
        }
    }

    /// An error that names this value's line.
    pub fn error(self, cause: impl fmt::Display) -> anyhow::Error {
        anyhow!("line {}: {cause}", self.line())
    }
}

struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
