//! Where a command's bytes come from.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::is_standard_stream;
use crate::platform::{self, FileId, FileKind};
use crate::progress::{ByteCounter, Progress};
use crate::text::path_name;

/// Long enough to pass over the gaps in a busy pipe, and too short for a person to notice.
const PAUSE: Duration = Duration::from_millis(50);

/// The length of the magic number, which tells an archive from any other file.
const MAGIC_LEN: usize = 4;

/// An unbuffered source, which is read to its end whatever size it claims to have.
///
/// Reads are never interrupted, and wait for data even if the descriptor was left non-blocking.
pub struct Input {
    file: File,
    name: String,
    /// `None` for standard input and other inherited descriptors.
    path: Option<PathBuf>,
    kind: FileKind,
    /// `None` unless this is a regular file.
    when_opened: Option<Metadata>,
    /// Bytes that [`peek`](Self::peek) took from the file, and that reads have yet to return.
    peeked: Vec<u8>,
    bytes_read: ByteCounter,
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let name = match is_standard_stream(path) {
            true => "standard input".to_owned(),
            false => path_name(path),
        };
        Self::open_as(path, name.clone()).context(name)
    }

    fn open_as(path: &Path, name: String) -> Result<Self> {
        let inherited = match is_standard_stream(path) {
            true => Some(platform::standard_input()?),
            false => platform::inherited_descriptor(path)?,
        };
        let (file, path) = match inherited {
            Some(file) => (file, None),
            None => (File::open(path)?, Some(path.to_owned())),
        };
        let kind = FileKind::of_file(&file)?;
        ensure!(kind != FileKind::Folder, "is a directory");
        let when_opened = (kind == FileKind::Regular).then(|| file.metadata()).transpose()?;
        let (peeked, bytes_read) = Default::default();
        Ok(Self { file, name, path, kind, when_opened, peeked, bytes_read })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path to name an output after. Devices and inherited descriptors have none.
    pub fn path(&self) -> Option<&Path> {
        let has_a_place = matches!(self.kind, FileKind::Regular | FileKind::Pipe);
        self.path.as_deref().filter(|_| has_a_place)
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn id(&self) -> Option<FileId> {
        FileId::of_file(&self.file)
    }

    /// Fails on a terminal, where waiting for an archive would look like a hang.
    pub fn refuse_terminal(&self) -> Result<()> {
        let advice = "is a terminal; name an archive, or pipe one in";
        ensure!(!self.file.is_terminal(), "{}: {advice}", self.name);
        Ok(())
    }

    /// The attributes of a regular file that was opened by name, as they were then.
    pub fn attributes(&self) -> Option<&Metadata> {
        self.when_opened.as_ref().filter(|_| self.path.is_some())
    }

    /// Whether this is a file with a length to seek in, which those of `/proc` are not.
    pub fn can_seek(&self) -> bool {
        self.claimed_len().is_some()
    }

    fn claimed_len(&self) -> Option<u64> {
        self.when_opened.as_ref().map(Metadata::len).filter(|&len| len > 0)
    }

    /// Starts a bar that follows the reading, unless it would get in the way of typing.
    pub fn show_progress(&self) -> Option<Progress> {
        self.show_progress_of(&self.bytes_read)
    }

    /// Likewise for work that lags behind the reading, and has `done` so many bytes of the input.
    ///
    /// Where the length is unknown the bar promises no end, and counts the bytes read instead.
    pub fn show_progress_of(&self, done: &ByteCounter) -> Option<Progress> {
        if self.file.is_terminal() {
            return None;
        }
        let total = self.claimed_len();
        Progress::start(&self.name, if total.is_some() { done } else { &self.bytes_read }, total)
    }

    /// The next `len` bytes, or all that are left, which reading will then return again.
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        let mut start = Vec::new();
        self.take(len as u64).read_to_end(&mut start)?;
        let len = start.len();
        self.peeked.splice(..0, start);
        Ok(&self.peeked[..len])
    }

    /// Whether this begins as an archive does, be the rest sound or not. An empty file does not.
    pub fn may_be_archive(&mut self) -> io::Result<bool> {
        let start = self.peek(MAGIC_LEN)?;
        let first_part = aifvzip::inspect(start).next();
        Ok(!start.is_empty() && !matches!(first_part, Some(Err(aifvzip::Error::NotAifvzip { .. }))))
    }

    /// Reading raises this count. Whoever goes through [`file`](Self::file) instead has to.
    pub fn bytes_read(&self) -> &ByteCounter {
        &self.bytes_read
    }

    /// This input as a reader that fails with `WouldBlock` when a pipe has been silent for a moment.
    ///
    /// A decoder that is reading ahead then hands over the blocks it has, instead of holding them
    /// until more arrive. It costs a wake-up each moment that the pipe stays silent.
    pub fn noting_pauses(&mut self) -> impl Read {
        NotingPauses(self)
    }

    /// Whether a named regular file has been written to since it was opened.
    pub fn has_changed(&self) -> bool {
        self.attributes().is_some_and(|before| {
            let after = self.file.metadata();
            after.map_or(true, |after| platform::was_changed(before, &after))
        })
    }

    /// Whether this is a regular file that was opened by its own name, not through a symbolic link.
    pub fn is_removable(&self) -> bool {
        self.kind == FileKind::Regular && self.path.as_ref().is_some_and(|path| !path.is_symlink())
    }

    /// Removes a source that has been read to its end, unless it now holds anything else.
    pub fn remove(self) -> Result<()> {
        let remove = || {
            let path = self.path.as_deref().context("has no name to remove")?;
            let is_what_was_read = Some(self.bytes_read.get())
                == self.attributes().map(Metadata::len)
                && FileId::of_path(path) == self.id()
                && !self.has_changed();
            ensure!(is_what_was_read, "changed while it was being read; not removed");
            platform::remove_file(path).context("cannot be removed")
        };
        remove().with_context(|| self.name.clone())
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.peeked.is_empty() {
            let len = self.peeked.as_slice().read(buffer)?;
            self.peeked.drain(..len);
            return Ok(len);
        }
        loop {
            match self.file.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    platform::wait_until_readable(&self.file, None)?;
                }
                result => return result.inspect(|&len| self.bytes_read.add(len as u64)),
            }
        }
    }
}

/// What is passed over counts as read, so that a bar shows the place in the file.
impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.peeked.is_empty() {
            self.file.seek_relative(-(self.peeked.len() as i64))?;
            self.peeked.clear();
        }
        self.file.seek(to).inspect(|&position| self.bytes_read.set(position))
    }
}

struct NotingPauses<'a>(&'a mut Input);

impl Read for NotingPauses<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(input) = self;
        let is_ready = input.kind == FileKind::Regular || !input.peeked.is_empty();
        if is_ready || platform::wait_until_readable(&input.file, Some(PAUSE))? {
            input.read(buffer)
        } else {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
}
