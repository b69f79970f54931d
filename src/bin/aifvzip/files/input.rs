//! Where a command's bytes come from.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::is_standard_stream;
use crate::platform::{self, FileId};
use crate::progress::{ByteCounter, Progress};
use crate::text::path_name;

/// Long enough to pass over the gaps in a busy pipe, and too short for a person to notice.
const PAUSE: Duration = Duration::from_millis(50);

/// An unbuffered source, read once from front to back whatever size it claims to have.
///
/// Reads are never interrupted, and wait for data even if the descriptor was left non-blocking.
pub struct Input {
    file: File,
    name: String,
    /// `None` for standard input and other inherited descriptors.
    path: Option<PathBuf>,
    when_opened: Metadata,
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
        let when_opened = file.metadata()?;
        ensure!(!when_opened.is_dir(), "is a directory; use -r for the files in it");
        Ok(Self { file, name, path, when_opened, bytes_read: ByteCounter::default() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path to name an output after. Devices and inherited descriptors have none.
    pub fn path(&self) -> Option<&Path> {
        let has_a_place = self.when_opened.is_file() || platform::is_pipe(&self.when_opened);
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
        (self.path.is_some() && self.when_opened.is_file()).then_some(&self.when_opened)
    }

    /// Starts a bar that follows the reading, unless it would get in the way of typing.
    pub fn show_progress(&self) -> Option<Progress> {
        if self.file.is_terminal() {
            return None;
        }
        let claimed_len = self.when_opened.len();
        let total = (self.when_opened.is_file() && claimed_len > 0).then_some(claimed_len);
        Progress::start(&self.name, &self.bytes_read, total)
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
        self.when_opened.is_file() && self.path.as_ref().is_some_and(|path| !path.is_symlink())
    }

    /// Removes a source that has been read to its end, unless it now holds anything else.
    pub fn remove(self) -> Result<()> {
        let remove = || {
            let path = self.path.as_deref().context("has no name to remove")?;
            let is_what_was_read = self.bytes_read.get() == self.when_opened.len()
                && FileId::of_path(path) == self.id()
                && !self.has_changed();
            ensure!(is_what_was_read, "changed while it was being read; not removed");
            fs::remove_file(path).context("cannot be removed")
        };
        remove().with_context(|| self.name.clone())
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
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

struct NotingPauses<'a>(&'a mut Input);

impl Read for NotingPauses<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(input) = self;
        if input.when_opened.is_file() || platform::wait_until_readable(&input.file, Some(PAUSE))? {
            input.read(buffer)
        } else {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
}
