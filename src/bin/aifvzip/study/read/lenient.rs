//! JSON as people write it and as Python prints it, turned into JSON proper.

use anyhow::{Result, ensure};

use super::document::Document;

/// More than any array of a code or of a chain can hold within the limit on a file's size.
const MAX_ITEMS: usize = 1 << 21;
/// Far deeper than any table, code or chain is nested.
const MAX_DEPTH: usize = 64;

/// What follows the bracket that opens the text, after any comment or a call such as `Counter(`.
pub fn starts_like_json(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    while let Some(len) = comment_len(rest) {
        rest = rest[len..].trim_start();
    }
    without_call(rest).strip_prefix(['{', '['])
}

/// The data in `Counter({...})`, `defaultdict(<class 'int'>, {...})` or `array([...], dtype=int8)`.
fn without_call(text: &str) -> &str {
    let data = || {
        let arguments = text.trim_start().strip_prefix(char::is_alphabetic)?;
        let arguments = arguments.trim_start_matches(is_in_name).strip_prefix('(')?;
        let arguments = arguments.strip_prefix("<class 'int'>, ").unwrap_or(arguments);
        let data = arguments.trim_end().strip_suffix(')')?;
        let data = data.rsplit_once(", dtype=").map_or(data, |(data, _)| data);
        data.starts_with(['{', '[']).then_some(data)
    };
    data().unwrap_or(text)
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_.+-".contains(character)
}

/// A bracket that is still open.
struct Open {
    /// What closes it in JSON; nothing for a call such as `np.int64(`.
    closer: &'static str,
    commas: usize,
}

/// The document without comments and trailing commas, and with its tuples, bare words and single
/// quotes rewritten. Lines keep their numbers.
pub fn strict_json(document: &Document) -> Result<Document> {
    strict_json_within(document, MAX_ITEMS)
}

/// The same, if no array or object has over `max_items` values.
pub fn strict_json_within(document: &Document, max_items: usize) -> Result<Document> {
    let mut rest = without_call(document.text());
    let (mut strict, mut open) = (String::new(), Vec::<Open>::new());
    let mut last_comma = None;
    while let Some(first) = rest.chars().next() {
        let comment_len = comment_len(rest);
        let token_len = match first {
            '"' | '\'' => string_len(rest, first),
            _ => rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let token;
        (token, rest) = rest.split_at(comment_len.unwrap_or(token_len));
        if comment_len.is_some() || first.is_whitespace() {
            strict.extend(token.chars().map(|c| if c == '\r' || c == '\n' { c } else { ' ' }));
            continue;
        }
        if let Some(at) = last_comma.filter(|_| ")]}".contains(first)) {
            strict.replace_range(at..=at, " ");
        }
        last_comma = (first == ',').then_some(strict.len());
        match first {
            '(' | '[' | '{' => {
                strict += if first == '(' { "[" } else { token };
                open.push(Open { closer: if first == '(' { "]" } else { ")" }, commas: 0 });
            }
            ')' => strict += open.pop().map_or(token, |open| open.closer),
            ']' | '}' => {
                open.pop();
                strict += token;
            }
            '\'' => strict += &double_quoted(token),
            ',' => {
                strict += token;
                if let Some(Open { commas, .. }) = open.last_mut() {
                    *commas += 1;
                    ensure!(
                        *commas < max_items,
                        "a list is too long: the limit is {max_items} items"
                    );
                }
            }
            _ if first.is_alphabetic() && rest.starts_with('(') => {
                rest = &rest[1..];
                open.push(Open { closer: "", commas: 0 });
            }
            _ if ["true", "false", "null"].contains(&token) => strict += token,
            _ if first.is_alphabetic()
                || (is_in_name(first) && rest.trim_start().starts_with(':')) =>
            {
                strict.extend(["\"", token, "\""]);
            }
            _ => strict += token,
        }
        ensure!(open.len() <= MAX_DEPTH, "the brackets are nested over {MAX_DEPTH} deep");
    }
    Ok(Document::new(strict))
}

fn comment_len(text: &str) -> Option<usize> {
    if text.starts_with("//") || text.starts_with('#') {
        return Some(text.find(['\r', '\n']).unwrap_or(text.len()));
    }
    text.strip_prefix("/*").map(|inside| inside.find("*/").map_or(text.len(), |len| len + 4))
}

/// The length, with its quotes, of the string that starts `text`.
fn string_len(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let closing = text.bytes().skip(1).position(|byte| {
        let closes = char::from(byte) == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    });
    closing.map_or(text.len(), |inner| inner + 2)
}

/// One of Python's strings in single quotes, with its escapes, as JSON writes it.
fn double_quoted(string: &str) -> String {
    let (mut quoted, mut characters) = (String::new(), string.chars());
    while let Some(character) = characters.next() {
        match character {
            '\'' => quoted.push('"'),
            '"' => quoted += "\\\"",
            '\\' => match characters.next() {
                Some('\'') => quoted.push('\''),
                Some('x') => quoted += "\\u00",
                escaped => quoted.extend(['\\'].into_iter().chain(escaped)),
            },
            _ => quoted.push(character),
        }
    }
    quoted
}
