//! The `aifvzip` command.

mod counting;
mod files;
mod study;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: study::Command,
}

fn main() -> ExitCode {
    study::run(Cli::parse().command).unwrap_or_else(|error| {
        let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
        if !causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
            let _ = writeln!(io::stderr(), "aifvzip: {}", text::printable(&format!("{error:#}")));
        }
        ExitCode::FAILURE
    })
}
