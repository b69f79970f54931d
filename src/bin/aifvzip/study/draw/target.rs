//! Which files a picture may replace.
//!
//! In `compare --svg data/*` and `solve --dot book1`, a data file lands where the picture's name
//! belongs. So only a file that is named like a picture is replaced unasked.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::files::{Overwrite, is_standard_stream, write_file};
use crate::report;
use crate::text::path_name;

struct Format {
    name: &'static str,
    suffixes: &'static [&'static str],
    /// A program that turns this format into PNG or PDF.
    converter: &'static str,
}

const SVG: Format = Format { name: "SVG", suffixes: &["svg"], converter: "rsvg-convert" };
const DOT: Format = Format { name: "Graphviz source", suffixes: &["dot", "gv"], converter: "dot" };

impl Format {
    fn is_named_by(&self, path: &Path) -> bool {
        let suffix = path.extension().unwrap_or_default();
        self.suffixes.iter().any(|known| suffix.eq_ignore_ascii_case(known))
    }
}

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

    /// Writes a picture in SVG, never over one of the `inputs`.
    pub fn write(&self, path: &Path, picture: &str, inputs: &[&Path]) -> Result<()> {
        self.write_as(&SVG, path, picture, inputs)
    }

    pub fn write_dot(&self, path: &Path, picture: &str, inputs: &[&Path]) -> Result<()> {
        self.write_as(&DOT, path, picture, inputs)
    }

    fn write_as(&self, format: &Format, path: &Path, text: &str, inputs: &[&Path]) -> Result<()> {
        write_file(path, text.as_bytes(), Overwrite::when(self.may_replace(path)), inputs)?;
        if path.extension().is_some() && !format.is_named_by(path) {
            let (file, Format { name, converter, .. }) = (path_name(path), format);
            report::warn(format_args!(
                "warning: {file} holds {name}, whatever its name says; {converter} can convert it"
            ));
        }
        Ok(())
    }

    fn may_replace(&self, path: &Path) -> bool {
        self.force || SVG.is_named_by(path) || DOT.is_named_by(path)
    }
}
