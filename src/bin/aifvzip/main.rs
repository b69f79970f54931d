//! The `aifvzip` command.
//!
//! `cli` turns the arguments into a command from `archive` (working on files) or `study` (working
//! on codes). Those reach the disk only through `files`, and the system only through `platform`.

mod archive;
mod args;
mod cli;
mod counting;
mod files;
mod manual;
mod platform;
mod progress;
mod report;
mod study;
mod text;

use std::process::ExitCode;

use cli::Command;

fn main() -> ExitCode {
    let command = match cli::parse() {
        Ok(command) => command,
        Err(status) => return status,
    };
    let outcome = match command {
        Command::Compress(command) => command.run(),
        Command::Decompress(command) => command.run(),
        Command::Test(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Train(command) => command.run(),
        Command::Study(command) => study::run(command),
        Command::Completions(command) => command.run(),
        Command::Man => manual::print_man_page(),
    };
    progress::erase();
    outcome.unwrap_or_else(|error| {
        report::error(&error);
        ExitCode::FAILURE
    })
}
