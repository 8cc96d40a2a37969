//! The `bezfit` command. It is the only code that prints, or opens files.
//!
//! It is in the library so that the Python package can ship it. It is no part of the
//! library's API, and may change in any release.

mod args;
mod batch;
mod commands;
mod compare;
mod console;
mod convert;
mod extension;
mod failure;
mod files;
mod fit;
mod flags;
mod icons;
mod manual;
mod simplify;
mod summary;
mod trace;

use std::ffi::OsString;

use clap::Parser;

use crate::cli::commands::{Cli, Command};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result, Status};

/// Runs a command line, which starts with the program's name, and gives the exit code.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    let console = Console::new(&cli.general);
    let status = match run(&cli, &console) {
        Ok(status) => status,
        Err(failure) => {
            console.error(&failure);
            Status::Failed
        }
    };
    status as u8
}

fn run(cli: &Cli, console: &Console) -> Result<Status> {
    let threads = cli.general.running.0.threads().map_err(Failure::new)?;
    threads.install(|| match &cli.command {
        Command::Simplify(args) => simplify::run(args, console),
        Command::Convert(args) => convert::run(args, console),
        Command::Trace(args) => trace::run(args, console),
        Command::Icons(args) => icons::run(args, console),
        Command::Fit(args) => fit::run(args, console),
        Command::Compare(args) => compare::run(args, console),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man_page(),
    })
}
