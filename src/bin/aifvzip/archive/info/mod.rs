//! `aifvzip info`.

mod json;
mod table;
mod totals;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use aifvzip::{Part, SegmentKind};
use anyhow::{Context, Result};
use clap::Args;

use super::job::Job;
use crate::args::{Selection, Verbosity};
use crate::files::{self, Input, Output, Overwrite, Wanted};
use crate::progress;
use crate::report::Status;
use totals::Totals;

const EXAMPLES: &str = "\
Examples:
  aifvzip info scan.pbm.aifv
  aifvzip info -v scan.pbm.aifv          also list every block and segment
  aifvzip info --json -r backups";

/// Show what archives hold: frames, blocks, segments, trees, header cost and ratio
///
/// This reads the structure and decodes nothing, so it needs no saved code and checks no checksum.
/// `aifvzip test` checks them.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("verbose", |arg| arg.help("Also list every frame, block and segment")))]
pub struct Info {
    #[command(flatten)]
    selection: Selection,

    /// Print one JSON array, with an object for each archive
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    verbosity: Verbosity,
}

impl From<Job> for Info {
    fn from(job: Job) -> Self {
        Self { selection: job.selection, json: false, verbosity: job.verbosity }
    }
}

/// What is shown about one archive.
struct Listing {
    name: String,
    totals: Totals,
    /// Only with `-v`, since it grows with the archive.
    parts: Option<Vec<Part>>,
}

impl Info {
    pub fn run(self) -> Result<ExitCode> {
        let inputs: Vec<_> = self.selection.operands().filter_map(files::input_id).collect();
        let output = Output::create(Path::new("-"), Overwrite::Refuse, &inputs)?;
        let name = output.name().to_owned();
        let mut status = Status::default();
        let listings = files::walk(&self.selection, Wanted::Archives, self.verbosity)
            .filter_map(|path| status.check(path.and_then(|path| self.list(&path))));
        self.print(listings, BufWriter::new(output)).context(name)?;
        Ok(status.into())
    }

    fn list(&self, path: &Path) -> Result<Listing> {
        let input = Input::open(path)?;
        input.refuse_terminal()?;
        let _progress = (!self.verbosity.quiet).then(|| input.show_progress());
        let mut listing = Listing {
            name: input.name().to_owned(),
            totals: Totals::default(),
            parts: self.verbosity.verbose.then(Vec::new),
        };
        for part in aifvzip::inspect(input) {
            let part = part.with_context(|| listing.name.clone())?;
            listing.totals.add(&part);
            if let Some(parts) = &mut listing.parts {
                parts.push(part);
            }
        }
        Ok(listing)
    }

    fn print(
        &self,
        listings: impl Iterator<Item = Listing>,
        mut out: impl Write,
    ) -> io::Result<()> {
        if self.json {
            let archives: Vec<_> = listings.map(|listing| json::archive(&listing)).collect();
            progress::erase();
            serde_json::to_writer_pretty(&mut out, &archives)?;
            writeln!(out)?;
        } else {
            for (index, listing) in listings.enumerate() {
                progress::erase();
                if index > 0 {
                    writeln!(out)?;
                }
                table::write(&mut out, &listing)?;
                out.flush()?;
            }
        }
        out.flush()
    }
}

fn kind_name(kind: SegmentKind) -> &'static str {
    match kind {
        SegmentKind::Stored => "stored",
        SegmentKind::Run => "run",
        SegmentKind::Coded => "coded",
        SegmentKind::SavedCode => "saved-code",
        _ => "other",
    }
}
