//! Reading what `info` shows about one file.

use aifvzip::{Error, Part, SavedCode, StoredCode};
use anyhow::{Result, anyhow};

use super::codes::{ListedCode, codes_in};
use super::totals::Totals;
use crate::files::Input;
use crate::text::plural;

/// What to keep besides the totals. Each of these grows with the archive.
#[derive(Clone, Copy)]
pub struct Detail {
    pub parts: bool,
    pub codes: CodeChoice,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CodeChoice {
    None,
    All,
    /// The one with this number.
    Only(u64),
}

impl CodeChoice {
    fn includes(self, number: u64) -> bool {
        self == Self::All || self == Self::Only(number)
    }
}

pub struct Listing {
    pub name: String,
    pub contents: Contents,
    pub code_count: u64,
    /// Those that were chosen; `None` if none was asked for.
    pub codes: Option<Vec<ListedCode>>,
}

pub enum Contents {
    Archive { totals: Totals, parts: Option<Vec<Part>> },
    SavedCode(SavedCode),
}

impl Listing {
    /// Reads an archive or a saved code, whichever `input` is.
    pub fn read(input: &mut Input, detail: Detail) -> Result<Self> {
        let (mut codes, mut code_count) = (Vec::new(), 0);
        let mut add_code = |stored: &StoredCode, place| {
            code_count += 1;
            if detail.codes.includes(code_count) {
                codes.push(ListedCode { number: code_count, stored: stored.clone(), place });
            }
        };
        let contents = if let Some(code) = saved_code_in(input)? {
            add_code(&code.stored_code(), None);
            Contents::SavedCode(code)
        } else {
            let (mut totals, mut parts) = (Totals::default(), detail.parts.then(Vec::new));
            for part in aifvzip::inspect(&mut *input) {
                let part = part?;
                totals.add(&part);
                codes_in(&part).for_each(|(stored, place)| add_code(stored, Some(place)));
                if let Some(parts) = &mut parts {
                    parts.push(part);
                }
            }
            Contents::Archive { totals, parts }
        };
        let codes = (detail.codes != CodeChoice::None).then_some(codes);
        Ok(Self { name: input.name().to_owned(), contents, code_count, codes })
    }

    /// The code with this number, if it was chosen, or the error for a file that has none such.
    pub fn code(&self, number: u64) -> Result<&ListedCode> {
        let found = self.codes.iter().flatten().find(|code| code.number == number);
        found.ok_or_else(|| match self.lack_of_codes() {
            Some(lack) => anyhow!("{}: {lack}", self.name),
            None => {
                let codes = plural(self.code_count, "code");
                anyhow!("{}: has {codes}, so there is no code {number}", self.name)
            }
        })
    }

    /// Why there is no code to show, if there is none.
    pub fn lack_of_codes(&self) -> Option<&'static str> {
        match &self.contents {
            _ if self.code_count > 0 => None,
            Contents::Archive { totals, .. } if !totals.saved_codes.is_empty() => {
                Some("stores no code of its own; `info --trees` opens its .aifvcode file")
            }
            _ => Some("stores no code"),
        }
    }
}

/// The saved code that `input` is, if it is one. Nothing of `input` is used up.
fn saved_code_in(input: &mut Input) -> Result<Option<SavedCode>> {
    if input.may_be_archive()? {
        return Ok(None);
    }
    match SavedCode::from_bytes(input.peek(SavedCode::MAX_FILE_LEN + 1)?) {
        Err(Error::NotSavedCode | Error::Truncated { offset: 0 }) => Ok(None),
        result => Ok(Some(result?)),
    }
}
