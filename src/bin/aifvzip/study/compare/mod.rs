//! `aifvzip compare`: what more trees gain on real files, apart from what splitting and models gain.

mod data;
mod measure;
mod text;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use walkdir::WalkDir;

use self::measure::Measurement;
use super::TreeCount;
use super::draw::chart::{self, Bars};
use super::draw::{PictureWriter, takes_stdout};
use super::show;
use crate::args::SolverArgs;
use crate::files::Input;
use crate::report::Status;
use crate::text::path_name;

const EXAMPLES: &str = "\
A column that is named after a code holds that code alone, as `aifvzip compress --plain` writes it. \
What `aifvzip compress` gains besides, by splitting a file and by models, is shown apart.

Examples:
  aifvzip compare book1
  aifvzip compare corpus --svg redundancy.svg
  aifvzip compare -m 4 --csv corpus > costs.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, or folders to walk; - is stdin
    #[arg(required = true, value_name = "FILE|DIR")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    trees: TreeCount,

    /// Print JSON, with exact fractions
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print CSV, a row for each file and one for the total
    #[arg(long)]
    csv: bool,

    /// Chart each file's redundancy, Huffman against AIFV-m, into this file; - is stdout
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    #[command(flatten)]
    writer: PictureWriter,

    #[command(flatten)]
    solver: SolverArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let prints_chart = takes_stdout(&[&args.svg], args.json || args.csv)?;
    args.svg.iter().try_for_each(|path| args.writer.check(path))?;
    let mut status = Status::default();
    let paths: Vec<_> =
        args.paths.iter().flat_map(|path| files_at(path)).filter_map(|f| status.check(f)).collect();
    let measure = |path| Measurement::of(Input::open(path)?, args.trees.get(), &args.solver);
    let files: Vec<_> = paths.iter().filter_map(|path| status.check(measure(path))).collect();
    if files.is_empty() {
        ensure!(status.failed(), "there are no files to compare");
        return Ok(status.into());
    }

    let total = Measurement::total(&files);
    if let Some(path) = &args.svg {
        let bars: Vec<_> = files.iter().map(bars).collect();
        let inputs: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
        args.writer.write(path, &chart::render(&bars, args.trees.get()), &inputs)?;
    }
    if args.json {
        show::print_json(&data::to_json(&files, &total))?;
    } else if args.csv {
        show::print(&data::to_csv(&files, &total)?)?;
    } else if !prints_chart {
        show::print_sections(&text::sections(&files, &total))?;
    }
    Ok(status.into())
}

/// `path` itself, or the regular files under it in order of name. Links within are not followed.
fn files_at(path: &Path) -> Vec<Result<PathBuf>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let files = entries.filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| Ok(entry.into_path())),
        Err(error) => {
            let name = path_name(error.path().unwrap_or(path));
            let cause = error.into_io_error().map_or(anyhow!("cannot be listed"), Into::into);
            Some(Err(cause.context(name)))
        }
    });
    files.collect()
}

fn bars(file: &Measurement) -> Bars<'_> {
    let redundancy = |code: &measure::CodeResult| (code.bits_per_byte() - file.entropy).max(0.0);
    Bars { name: &file.name, huffman: redundancy(file.huffman()), aifv: redundancy(file.last()) }
}
