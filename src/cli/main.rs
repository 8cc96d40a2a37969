//! The `bezfit` command. It is the only code that prints, or opens files.

mod args;
mod batch;
mod commands;
mod compare;
mod console;
mod convert;
mod failure;
mod files;
mod fit;
mod format;
mod manual;
mod page;
mod simplify;
mod summary;

use std::process::ExitCode;

use clap::Parser;
use commands::{Cli, Command};
use console::Console;
use failure::{Failure, Status};

/// Threads that wait on nested work take up other files meanwhile, so their stacks run deep.
const STACK_BYTES: usize = 32 << 20;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(&cli.general);
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.general.jobs.map_or(0, |jobs| jobs.get().into()))
        .stack_size(STACK_BYTES)
        .build();
    let result = threads
        .map_err(|error| Failure::new(format!("cannot start threads: {error}")))
        .and_then(|threads| {
            threads.install(|| match &cli.command {
                Command::Simplify(args) => simplify::run(args, &console),
                Command::Convert(args) => convert::run(args, &console),
                Command::Fit(args) => fit::run(args, &console),
                Command::Compare(args) => compare::run(args, &console),
                Command::Completions { shell } => manual::completions(*shell),
                Command::Man => manual::man_page(),
            })
        });
    let status = result.unwrap_or_else(|failure| {
        console.error(&failure);
        Status::Failed
    });
    ExitCode::from(status as u8)
}
