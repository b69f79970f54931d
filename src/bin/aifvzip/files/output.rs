//! Where a command's bytes go: a new regular file, or straight into something that is not one.

use std::fs::{File, FileTimes, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::is_standard_stream;
use super::pending::PendingFile;
use crate::platform::{self, FileId, FileKind};
use crate::text::path_name;

const ALREADY_EXISTS: &str = "already exists; use -f to overwrite it";

/// Whether stored data may be replaced.
#[derive(Clone, Copy, PartialEq)]
pub enum Overwrite {
    Refuse,
    Allow,
}

impl Overwrite {
    pub fn when(forced: bool) -> Self {
        if forced { Self::Allow } else { Self::Refuse }
    }
}

/// How far a committed file has got on its way to the disk.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    /// The system writes it out in its own time.
    Cached,
    /// Its bytes survive a power cut. See also [`sync_name`](super::sync_name).
    Synced,
}

/// An unbuffered destination. Dropping it without [`commit`](Self::commit) leaves no file behind.
pub struct Output {
    file: File,
    name: String,
    /// `None` for a FIFO, a device or an inherited descriptor, which is only ever written to.
    pending: Option<PendingFile>,
    has_attributes: bool,
    has_failed: bool,
}

impl Output {
    /// Opens `path`, or standard output for `-`, unless that is one of `inputs` by any link.
    pub fn create(path: &Path, overwrite: Overwrite, inputs: &[FileId]) -> Result<Self> {
        let name = match is_standard_stream(path) {
            true => "standard output".to_owned(),
            false => path_name(path),
        };
        let (file, pending) = open(path, overwrite, inputs).with_context(|| name.clone())?;
        Ok(Self { file, name, pending, has_attributes: false, has_failed: false })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether committing makes a regular file that holds exactly what was written.
    pub fn is_new_file(&self) -> bool {
        self.pending.is_some()
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Fails on a terminal, which binary data would upset.
    pub fn refuse_terminal(&self) -> Result<()> {
        let advice = "is a terminal; redirect the output, or use -f to write binary data there";
        ensure!(!self.is_terminal(), "{}: {advice}", self.name);
        Ok(())
    }

    pub fn is_pipe(&self) -> bool {
        FileKind::of_file(&self.file).is_ok_and(|kind| kind == FileKind::Pipe)
    }

    /// Whether a write has failed, which tells whose error it is when a copy stops.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Gives a new file the times, owner and mode of `source`. Call it after the last write.
    pub fn copy_attributes(&mut self, source: &Metadata) -> io::Result<()> {
        if !self.is_new_file() {
            return Ok(());
        }
        self.has_attributes = true;
        let times =
            FileTimes::new().set_accessed(source.accessed()?).set_modified(source.modified()?);
        let timed = self.file.set_times(times);
        platform::copy_permissions(source, &self.file).and(timed)
    }

    /// Gives a new file its name.
    pub fn commit(self, durability: Durability) -> Result<()> {
        let name = self.name.clone();
        self.publish(durability).context(name)
    }

    fn publish(self, durability: Durability) -> Result<()> {
        let Some(pending) = self.pending else {
            return Ok(platform::close(self.file)?);
        };
        if !self.has_attributes {
            // On a file system without modes there is nothing to set.
            let _ = platform::set_default_permissions(&self.file);
        }
        if durability == Durability::Synced {
            self.file.sync_all()?;
        }
        platform::close(self.file)?;
        pending.publish().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => anyhow!(ALREADY_EXISTS),
            _ => error.into(),
        })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    platform::wait_until_writable(&self.file)?;
                }
                result => return result.inspect_err(|_| self.has_failed = true),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn open(
    path: &Path,
    overwrite: Overwrite,
    inputs: &[FileId],
) -> Result<(File, Option<PendingFile>)> {
    let refuse_input = |id: Option<FileId>| {
        let is_input = id.is_some_and(|id| inputs.contains(&id));
        ensure!(!is_input, "is the same file as an input; choose another output");
        Ok(())
    };
    let inherited = match is_standard_stream(path) {
        true => Some(platform::standard_output()?),
        false => platform::inherited_descriptor(path)?,
    };
    if let Some(file) = inherited {
        refuse_input(FileId::of_file(&file))?;
        return Ok((file, None));
    }
    refuse_input(FileId::of_path(path))?;

    match FileKind::of_path(path) {
        Ok(FileKind::Folder) => bail!("is a directory; name a file with -o"),
        Ok(kind) if kind != FileKind::Regular => {
            let is_allowed = overwrite == Overwrite::Allow || kind != FileKind::Disk;
            ensure!(is_allowed, "is a disk; use -f to overwrite it");
            let file = OpenOptions::new().write(true).open(path)?;
            let is_regular = FileKind::of_file(&file)? == FileKind::Regular;
            ensure!(!is_regular, "was replaced while it was being opened");
            return Ok((file, None));
        }
        _ => {}
    }
    // A symbolic link, dangling or not, is a name that is taken. Overwriting replaces the link.
    match path.symlink_metadata() {
        Ok(_) => ensure!(overwrite == Overwrite::Allow, ALREADY_EXISTS),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error.into()),
    }
    let (file, pending) = PendingFile::create(path, overwrite)?;
    Ok((file, Some(pending)))
}
