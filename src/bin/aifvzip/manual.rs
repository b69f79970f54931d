//! The manual page and the shell completions, both generated from the command line's definition.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::cli::Cli;
use crate::files::{Overwrite, write_file};

const COMPLETION_EXAMPLES: &str = "\
Examples:
  aifvzip completions bash > ~/.local/share/bash-completion/completions/aifvzip
  aifvzip completions fish > ~/.config/fish/completions/aifvzip.fish";

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = COMPLETION_EXAMPLES)]
pub struct Completions {
    /// The shell to write it for
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<ExitCode> {
        // The generator panics when a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "aifvzip", &mut script);
        print(&script)
    }
}

/// Prints one page that covers every command.
pub fn print_man_page() -> Result<ExitCode> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let mut page = Vec::new();
    let man = Man::new(cli.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    render_body(&cli, &mut page)?;
    for command in cli.get_subcommands() {
        let title = format!("aifvzip {}", command.get_name()).to_uppercase();
        Roff::new().control("SH", [title.as_str()]).to_writer(&mut page)?;
        let mut body = Vec::new();
        render_body(command, &mut body)?;
        let as_subsections = String::from_utf8(body)?.replace("\n.SH ", "\n.SS ");
        page.write_all(as_subsections.as_bytes())?;
    }
    print(&page)
}

fn render_body(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    synopsis(command).to_writer(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;

    // The text after the options is laid out by hand, under headings that end with a colon.
    let closing_text = command.get_after_long_help().or(command.get_after_help());
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in closing_text.map(ToString::to_string).unwrap_or_default().lines() {
        match line.strip_suffix(':').filter(|line| !line.starts_with(' ')) {
            Some(heading) => {
                roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", [])
            }
            None => roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]),
        };
    }
    roff.control("fi", []).to_writer(page)
}

/// The usage lines of `--help`. The generator's own synopsis leaves out the options' values.
fn synopsis(command: &clap::Command) -> Roff {
    let usage = command.clone().render_usage().to_string();
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).control("nf", []);
    for line in usage.trim_start_matches("Usage:").lines() {
        roff.text([roman(line.trim())]);
    }
    roff.control("fi", []);
    roff
}

fn print(text: &[u8]) -> Result<ExitCode> {
    write_file(Path::new("-"), text, Overwrite::Refuse, &[])?;
    Ok(ExitCode::SUCCESS)
}
