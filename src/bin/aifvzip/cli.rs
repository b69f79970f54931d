//! The command line as a whole: the commands, and the gzip-like form that names none.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::archive::{Compress, Decompress, Extraction, Info, Test, Train};
use crate::manual::Completions;
use crate::report::{self, Status};
use crate::study;

const USAGE_STATUS: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  aifvzip compress scan.pbm            write scan.pbm.aifv, and keep scan.pbm
  aifvzip decompress scan.pbm.aifv     restore scan.pbm
  aifvzip < data | aifvzip -d          filter, in either direction
  tar -I aifvzip -cf logs.tar.aifv logs
  aifvzip compare data/                see the gain over Huffman
  aifvzip info --trees scan.pbm.aifv   see the codes that an archive holds
  aifvzip solve --counts 45,30,20,5    print an optimal code

Exit status:
  0 success, 1 failure, 2 wrong usage";

/// Compress files with provably optimal AIFV codes
///
/// aifvzip is an entropy coder, in the class of Huffman, FSE and rANS. It gains from bytes that are
/// unevenly frequent and does not look for repeated strings.
///
/// With no command it works like gzip, except that it keeps its input: it compresses each FILE, or
/// decompresses it with -d, and with no FILE it filters standard input to standard output.
#[derive(Parser)]
#[command(name = "aifvzip", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    short_form: ShortForm,
}

#[derive(Subcommand)]
pub enum Command {
    Compress(Compress),
    Decompress(Decompress),
    Test(Test),
    Info(Info),
    Train(Train),
    #[command(flatten)]
    Study(study::Command),
    Completions(Completions),
    /// Print the manual page, in roff
    #[command(after_help = "Examples:\n  aifvzip man | man -l -")]
    Man,
}

/// The options that stand without a command. Those for compressing are accepted beside `-d` too,
/// because `tar -I 'aifvzip --fast'` extracts by adding `-d` to what it was given.
#[derive(Args)]
#[command(mut_arg("range", |arg| arg.requires("decompress").conflicts_with_all(["test", "list"])))]
struct ShortForm {
    /// Decompress instead of compressing (also --uncompress)
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,

    /// Verify archives without writing anything
    #[arg(short, long, conflicts_with = "output")]
    test: bool,

    /// Show what archives hold, as `aifvzip info` does
    #[arg(short, long, conflicts_with_all = ["output", "test"])]
    list: bool,

    #[command(flatten)]
    compress: Compress,

    #[command(flatten)]
    extraction: Extraction,
}

impl ShortForm {
    fn into_command(self) -> Command {
        let Compress { mut job, effort } = self.compress;
        // A filter runs inside some other command, whose terminal it must not draw on.
        let is_filter = job.selection.files.is_empty() && job.placement.output.is_none();
        job.hides_progress = is_filter && !job.verbosity.verbose;
        if self.list {
            Command::Info(job.into())
        } else if self.test {
            Command::Test(job.into())
        } else if self.decompress {
            Command::Decompress(Decompress { job, extraction: self.extraction })
        } else {
            Command::Compress(Compress { job, effort })
        }
    }
}

/// The command to run, or the status to end with once help or a usage error has been printed.
pub fn parse() -> Result<Command, ExitCode> {
    let words: Vec<OsString> = env::args_os().collect();
    if words.len() <= 1 {
        offer_help_at_terminal()?;
    }
    command_from(&words).map_err(|error| {
        if !error.use_stderr() {
            return status_after_help(error.print());
        }
        // The message quotes arguments, which may be file names that a wildcard brought in.
        error.render().to_string().lines().for_each(report::line);
        ExitCode::from(USAGE_STATUS)
    })
}

fn status_after_help(printed: io::Result<()>) -> ExitCode {
    let mut status = Status::default();
    status.check(printed.context("standard output"));
    status.into()
}

/// Someone who types the bare name wants help, not a filter that waits for the keyboard.
fn offer_help_at_terminal() -> Result<(), ExitCode> {
    let help = || Cli::command().render_help().to_string();
    match (io::stdin().is_terminal(), io::stdout().is_terminal()) {
        (false, false) => Ok(()),
        (true, true) => Err(status_after_help(Cli::command().print_help())),
        (true, false) => {
            help().lines().for_each(report::line);
            Err(ExitCode::from(USAGE_STATUS))
        }
        (false, true) => {
            // Compression goes on to refuse the terminal, and says why.
            help().lines().for_each(report::line);
            Ok(())
        }
    }
}

fn command_from(words: &[OsString]) -> Result<Command, clap::Error> {
    let cli = Cli::try_parse_from(words)?;
    let command = match cli.command {
        Some(command) => command,
        None => {
            refuse_mistaken_command(&cli.short_form.compress.job.selection.files, words)?;
            cli.short_form.into_command()
        }
    };
    if let Command::Compress(Compress { job, .. }) | Command::Decompress(Decompress { job, .. }) =
        &command
        && job.placement.output.is_some()
        && job.selection.files.len() > 1
    {
        let message = "-o takes one input; to join several, use -c and redirect the output";
        return Err(Cli::command().error(ErrorKind::ArgumentConflict, message));
    }
    Ok(command)
}

/// Keeps `aifvzip decompres a.aifv` and `aifvzip -v test a` from being run as compression.
fn refuse_mistaken_command(files: &[PathBuf], words: &[OsString]) -> Result<(), clap::Error> {
    let is_word = |name: &&str| name.chars().all(|letter| letter.is_ascii_alphabetic());
    let Some(word) = files.first().and_then(|first| first.to_str()).filter(is_word) else {
        return Ok(());
    };
    let is_after_dashes =
        words.iter().take_while(|&other| other != word).any(|other| other == "--");
    if is_after_dashes || files[0].symlink_metadata().is_ok() {
        return Ok(());
    }
    let mut cli = Cli::command();
    let message = if cli.find_subcommand(word).is_some() {
        format!("the command comes first: aifvzip {word} [OPTIONS] ...")
    } else if words[1] != word {
        return Ok(());
    } else if let Some(similar) = commands_similar_to(word) {
        format!("'{word}' is neither a command nor a file (similar commands: {similar})")
    } else if files.len() == 1 {
        format!("'{word}' is neither a command nor a file")
    } else {
        return Ok(());
    };
    Err(cli.error(ErrorKind::InvalidSubcommand, message))
}

fn commands_similar_to(word: &str) -> Option<String> {
    // With no place for a file, clap itself takes the word for a command and makes suggestions.
    let commands_only = Command::augment_subcommands(clap::Command::new("aifvzip"));
    let error = commands_only.try_get_matches_from(["aifvzip", word]).err()?;
    error.get(ContextKind::SuggestedSubcommand).map(ToString::to_string)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_passes_claps_own_checks() {
        Cli::command().debug_assert();
    }
}
