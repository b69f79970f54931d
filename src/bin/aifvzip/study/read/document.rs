//! A text file in whichever encoding it was saved.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::open_file;
use crate::study::show::note;

/// Far more than the largest table or code that can be solved takes up.
const MAX_MIB: usize = 32;

/// Decoded text, and where its lines start.
pub struct Document {
    text: String,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let later_starts = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        Self { line_starts: [0].into_iter().chain(later_starts).collect(), text }
    }

    /// Reads a file, or standard input for `-`, and hands it to `parse`. Errors name the file.
    ///
    /// A byte-order mark overrides `encoding`.
    pub fn load<T>(
        path: &Path,
        encoding: Option<&'static Encoding>,
        parse: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        let mut input = open_file(path)?;
        let document = Self::read(&mut input, encoding);
        document.and_then(|document| parse(&document)).with_context(|| input.name().to_owned())
    }

    fn read(source: impl Read, encoding: Option<&'static Encoding>) -> Result<Self> {
        let mut bytes = Vec::new();
        source.take((MAX_MIB << 20) as u64 + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() <= MAX_MIB << 20, "larger than the limit of {MAX_MIB} MiB");
        Self::decode(&bytes, encoding)
    }

    fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            bail!("this is a workbook or an archive, not text; save the sheet as CSV");
        }
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            bail!("this is UTF-32; save it as UTF-8");
        }
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        let known = marked.or(stated).or_else(|| recognise(bytes));
        let (text, encoding, malformed) = known.unwrap_or(WINDOWS_1252).decode(bytes);
        // Joined files repeat the mark, and DOS tools end a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
        let document = Self::new(without_fence(text).replace("\n\u{feff}", "\n"));
        if malformed {
            let at = document.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            bail!("line {}: this is not valid {}", document.line_at(at), encoding.name());
        }
        if known.is_none() {
            ensure!(!bytes.contains(&0), "this is binary data, not text");
            note("the file is not UTF-8, so it was read as Windows-1252; check its names");
        }
        Ok(document)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// Each line's number and text, without its line end.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let ends = self.line_starts[1..].iter().copied().chain([self.text.len()]);
        let lines = self.line_starts.iter().zip(ends).map(|(&start, end)| &self.text[start..end]);
        (1..).zip(lines.map(|line| line.trim_end_matches(['\r', '\n'])))
    }
}

/// Takes off the fence of a block copied from Markdown, and keeps the line numbers.
fn without_fence(text: &str) -> &str {
    let inside = || {
        let fenced = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
        Some(&fenced[fenced.find(['\r', '\n'])?..])
    };
    inside().unwrap_or(text)
}

/// Recognises unmarked UTF-8, and unmarked UTF-16 by the zero high bytes of its digits and commas.
fn recognise(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros_from(0), zeros_from(1));
    if even.abs_diff(odd) * 8 > bytes.len() {
        return Some(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    // A few stray bytes among many sound characters are damage, not another encoding.
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    (sound >= 2 * stray).then_some(UTF_8)
}
