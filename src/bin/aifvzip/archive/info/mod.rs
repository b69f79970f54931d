//! `aifvzip info`.

mod codes;
mod json;
mod listing;
mod table;
mod totals;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use aifvzip::SegmentKind;
use anyhow::{Context, Result, bail};
use clap::{Args, Parser};

use self::listing::{CodeChoice, Detail, Listing};
use super::job::Job;
use crate::args::{Selection, Verbosity};
use crate::files::{self, Input, Output, Overwrite, Wanted};
use crate::progress;
use crate::report::Status;
use crate::study::{Figure, PictureArgs};

const EXAMPLES: &str = "\
Examples:
  aifvzip info scan.pbm.aifv
  aifvzip info -v scan.pbm.aifv          also list every block and segment
  aifvzip info --json -r backups
  aifvzip compress --plain -c book1 | aifvzip info --trees
  aifvzip info --trees --pick 2 --svg code.svg scan.pbm.aifv
  aifvzip info --trees sensor.aifvcode";

/// Show what archives hold: sizes, blocks, segments, models and trees
///
/// This reads the structure and decodes nothing, so it needs no saved code and checks no checksum.
/// `aifvzip test` checks them. It also opens a code saved by `aifvzip train`.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("verbose", |arg| arg.help("Also list every frame, block and segment")))]
#[command(mut_arg("svg", |arg| arg.help("Draw one code's trees into this file; - is stdout")))]
pub struct Info {
    #[command(flatten)]
    selection: Selection,

    /// Print one JSON array, with an object for each archive
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    verbosity: Verbosity,

    #[command(flatten)]
    codes: CodeArgs,
}

#[derive(Parser)]
#[command(next_help_heading = "Stored codes")]
struct CodeArgs {
    /// Also print the stored codes: each byte's codeword in each tree
    #[arg(long)]
    trees: bool,

    /// Print or draw only the N-th code, counting from 1 [default for a picture: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pick: Option<u64>,

    #[command(flatten)]
    pictures: PictureArgs,
}

impl CodeArgs {
    fn choice(&self) -> CodeChoice {
        match self.pick {
            Some(number) => CodeChoice::Only(number),
            None if self.trees => CodeChoice::All,
            None => CodeChoice::None,
        }
    }
}

impl From<Job> for Info {
    fn from(Job { selection, verbosity, .. }: Job) -> Self {
        Self { selection, json: false, verbosity, codes: CodeArgs::parse_from(["info"]) }
    }
}

impl Info {
    pub fn run(self) -> Result<ExitCode> {
        let inputs: Vec<_> = self.selection.operands().filter_map(files::input_id).collect();
        let output = Output::create(Path::new("-"), Overwrite::Refuse, &inputs)?;
        let name = output.name().to_owned();
        let mut paths = files::walk(&self.selection, Wanted::Archives, self.verbosity);
        let mut status = Status::default();
        if self.codes.pictures.are_wanted() {
            let (Some(path), None) = (paths.next(), paths.next()) else {
                bail!("a picture shows a code of one file; name just one");
            };
            if let Some(listing) = self.draw(&path?)? {
                self.print([listing].into_iter(), BufWriter::new(output)).context(name)?;
            }
        } else {
            let list = |path: &Path| self.list(path, self.codes.choice());
            let listings = paths.filter_map(|path| status.check(path.and_then(|path| list(&path))));
            self.print(listings, BufWriter::new(output)).context(name)?;
        }
        Ok(status.into())
    }

    fn list(&self, path: &Path, codes: CodeChoice) -> Result<Listing> {
        let mut input = Input::open(path)?;
        input.refuse_terminal()?;
        let _progress = (!self.verbosity.quiet).then(|| input.show_progress());
        let listing = Listing::read(&mut input, Detail { parts: self.verbosity.verbose, codes })
            .with_context(|| input.name().to_owned())?;
        if let CodeChoice::Only(number) = codes {
            listing.code(number)?;
        }
        Ok(listing)
    }

    /// Draws the code that was picked, and returns its listing unless the picture takes its place.
    fn draw(&self, path: &Path) -> Result<Option<Listing>> {
        let CodeArgs { pick, pictures, .. } = &self.codes;
        let takes_stdout = pictures.takes_stdout(self.json)?;
        pictures.check_targets()?;
        let (number, printed) = (pick.unwrap_or(1), self.codes.choice());
        let is_only_drawn = printed == CodeChoice::None;
        let mut listing =
            self.list(path, if is_only_drawn { CodeChoice::Only(number) } else { printed })?;
        let (code, Listing { name, code_count, .. }) = (listing.code(number)?, &listing);
        let (named, subtitle) = (code.named(), format!("{name}. {}", code.subtitle()));
        pictures.write(&Figure::new(&named, code.title(*code_count), subtitle), &[path])?;
        if pick.is_none() && *code_count > 1 {
            let note = format_args!("{name}: drew code 1 of {code_count}; --pick N draws another");
            self.verbosity.warn(note);
        }
        listing.codes.take_if(|_| is_only_drawn);
        Ok((!takes_stdout).then_some(listing))
    }

    fn print(
        &self,
        listings: impl Iterator<Item = Listing>,
        mut out: impl Write,
    ) -> io::Result<()> {
        if self.json {
            let files: Vec<_> = listings.map(json::File::from).collect();
            progress::erase();
            serde_json::to_writer_pretty(&mut out, &files)?;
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
        SegmentKind::Modelled => "modelled",
        _ => "other",
    }
}
