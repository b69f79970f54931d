//! JSON laid out for reading: whatever holds only numbers and strings takes one line.

use anyhow::Result;
use num_rational::BigRational;
use serde_json::Value;

use crate::text::printable;

/// Exact numbers are written as strings, since JSON readers round numbers to floats.
pub fn fractions(values: &[BigRational]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

pub fn print_json(value: &Value) -> Result<()> {
    super::print(&(render(value, "") + "\n"))
}

fn render(value: &Value, indent: &str) -> String {
    let (open, close, members): (_, _, Vec<_>) = match value {
        Value::Array(items) => ('[', ']', items.iter().map(|item| (String::new(), item)).collect()),
        Value::Object(members) => {
            ('{', '}', members.iter().map(|(key, value)| (quote(key) + ": ", value)).collect())
        }
        Value::String(text) => return quote(text),
        scalar => return scalar.to_string(),
    };
    let is_flat = members.iter().all(|(_, value)| !value.is_array() && !value.is_object());
    let inner = format!("{indent}  ");
    let members: Vec<_> =
        members.into_iter().map(|(key, value)| key + &render(value, &inner)).collect();
    if is_flat {
        format!("{open}{}{close}", members.join(", "))
    } else {
        format!("{open}\n{inner}{}\n{indent}{close}", members.join(&format!(",\n{inner}")))
    }
}

/// Also escapes what JSON allows bare but a terminal would obey, such as the C1 controls.
fn quote(text: &str) -> String {
    let mut quoted = String::new();
    for character in Value::from(text).to_string().chars() {
        let bare = character.to_string();
        if printable(&bare) == bare {
            quoted.push(character);
        } else {
            let mut units = [0; 2];
            let units = character.encode_utf16(&mut units).iter();
            quoted.extend(units.map(|unit| format!("\\u{unit:04x}")));
        }
    }
    quoted
}
