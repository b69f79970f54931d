//! A text file in whichever encoding it was saved.

use std::io::Read;
use std::mem;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::files::Input;
use crate::text::path_name;

/// Far more than the largest table or code that can be solved takes up.
const MAX_MIB: usize = 32;

/// Lines are counted in stretches of this many bytes. A table of all their starts could take eight
/// times the memory of the text.
const STRETCH: usize = 128;

/// Opens a file, or standard input for `-`, for a command that cannot walk folders.
pub fn open_file(path: &Path) -> Result<Input> {
    ensure!(!path.is_dir(), "{}: is a directory, not a file", path_name(path));
    Input::open(path)
}

/// Decoded text, and the numbers of its lines.
pub struct Document {
    text: String,
    /// The line that each stretch starts in.
    stretch_lines: Vec<usize>,
    name: String,
    is_code_page_guessed: bool,
}

impl Document {
    pub fn new(text: String) -> Self {
        let stretches = (0..=text.len()).step_by(STRETCH);
        let stretch_lines = stretches.scan(1, |line, start| {
            Some(mem::replace(line, *line + line_ends(&text, start..start + STRETCH)))
        });
        let stretch_lines = stretch_lines.collect();
        Self { text, stretch_lines, name: String::new(), is_code_page_guessed: false }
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
        let name = input.name().to_owned();
        let document = Self::read(&mut input, encoding).context(name.clone())?;
        parse(&Self { name: name.clone(), ..document }).context(name)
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
        let mut document = Self::new(without_fence(text).replace("\n\u{feff}", "\n"));
        if malformed {
            let at = document.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            bail!("line {}: this is not valid {}", document.line_at(at), encoding.name());
        }
        if known.is_none() {
            ensure!(!bytes.contains(&0), "this is binary data, not text");
            document.is_code_page_guessed = true;
        }
        Ok(document)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// As messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the user should know about the way that the file was decoded.
    pub fn note(&self) -> Option<&'static str> {
        let note = "the file is not UTF-8, so it was read as Windows-1252; check its names";
        self.is_code_page_guessed.then_some(note)
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        let stretch = offset / STRETCH;
        self.stretch_lines[stretch] + line_ends(&self.text, stretch * STRETCH..offset)
    }
}

/// How many lines end within `range`.
fn line_ends(text: &str, range: Range<usize>) -> usize {
    let byte = |at: usize| text.as_bytes().get(at).copied();
    range
        .filter(|&at| {
            byte(at) == Some(b'\n') || (byte(at) == Some(b'\r') && byte(at + 1) != Some(b'\n'))
        })
        .count()
}

/// The lines of `text` without their ends, which may be those of Unix, Windows or the old Mac.
pub fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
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
