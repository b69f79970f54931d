//! Which files a picture may replace.
//!
//! In `compare --svg data/*` and `solve --dot book1`, a data file lands where the picture's name
//! belongs. So only a file that is named like a picture is replaced unasked.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::files::{Overwrite, is_standard_stream, write_file};
use crate::text::path_name;

const PICTURE_SUFFIXES: [&str; 3] = ["svg", "dot", "gv"];

#[derive(clap::Args)]
pub struct PictureWriter {
    /// Let a picture replace a file whose name does not end in .svg, .dot or .gv
    #[arg(short, long)]
    force: bool,
}

impl PictureWriter {
    /// Refuses a data file before any work is done. Writing checks again.
    pub fn check(&self, path: &Path) -> Result<()> {
        let is_taken =
            !is_standard_stream(path) && path.symlink_metadata().is_ok_and(|found| found.is_file());
        ensure!(
            !is_taken || self.may_replace(path),
            "{}: already exists and is not named like a picture; give the picture a name of its \
             own, or use -f to overwrite this file",
            path_name(path)
        );
        Ok(())
    }

    /// Writes a picture, never over one of the `inputs`.
    pub fn write(&self, path: &Path, picture: &str, inputs: &[&Path]) -> Result<()> {
        write_file(path, picture.as_bytes(), Overwrite::when(self.may_replace(path)), inputs)
    }

    fn may_replace(&self, path: &Path) -> bool {
        let suffix = path.extension().unwrap_or_default();
        self.force || PICTURE_SUFFIXES.iter().any(|known| suffix.eq_ignore_ascii_case(known))
    }
}
