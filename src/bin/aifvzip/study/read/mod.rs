//! Text, JSON and numbers, read exactly and with line numbers for every complaint.

mod document;
mod json;
mod lenient;
mod number;

pub use self::document::{Document, lines, open_file};
pub use self::json::Json;
pub use self::lenient::{starts_like_json, strict_json, strict_json_within};
pub use self::number::{
    DecimalMark, NumberError, estimate, fits_mark, looks_numeric, parse_number,
};

/// A value in quotes for a message, cut short if it is long.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// As in "1, 2 and 3" for a message, or the first few and the number of the others.
pub fn enumerate(items: impl ExactSizeIterator<Item = String>, conjunction: &str) -> String {
    const MAX_LISTED: usize = 8;
    let others = items.len().saturating_sub(MAX_LISTED);
    let mut items: Vec<_> = items.take(MAX_LISTED).collect();
    items.extend((others > 0).then(|| format!("{others} more")));
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}
