//! Names and numbers as they are shown to people.

use std::fmt::Write;
use std::path::Path;

/// `text` with every character that a terminal would act on written as an escape, such as `\n`.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || rearranges_text(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Unicode's line separators and bidirectional controls, which can make one name look like another.
fn rearranges_text(character: char) -> bool {
    matches!(
        character,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    )
}

/// A path made [`printable`], with bytes that are not UTF-8 written as `\xff`.
pub fn path_name(path: &Path) -> String {
    let mut shown = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        shown.push_str(&printable(chunk.valid()));
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

/// A count and its noun: "1 code", "2 codes".
pub fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The compression ratio, above 1 when the archive is the smaller. No archive is empty.
pub fn ratio(original_len: u64, archive_len: u64) -> f64 {
    original_len as f64 / archive_len as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_sequences_are_shown_and_not_obeyed() {
        assert_eq!(printable("a\n\x1b[2J\u{9b}"), r"a\n\u{1b}[2J\u{9b}");
        assert_eq!(printable("gpj.\u{202e}exe"), r"gpj.\u{202e}exe");
    }

    #[test]
    fn ordinary_text_in_any_script_is_left_alone() {
        let text = r#"naïve "木" it's a\b"#;
        assert_eq!(printable(text), text);
    }
}
