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

mod icons;
mod manual;

mod simplify;
mod summary;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::{Cli, Command};
use crate::console::Console;
use crate::failure::{Failure, Result, Status};

/// Threads that wait on nested work take up other files meanwhile, so their stacks run deep.
const STACK_BYTES: usize = 32 << 20;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(&cli.general);
    let status = match run(&cli, &console) {
        Ok(status) => status,
        Err(failure) => {
            console.error(&failure);
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

fn run(cli: &Cli, console: &Console) -> Result<Status> {
    // To rayon, zero threads means one for each core.
    let count = cli.general.jobs.map_or(0, |jobs| jobs.get().into());
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| Failure::new(format!("cannot start threads: {error}")))?;
    threads.install(|| match &cli.command {
        Command::Simplify(args) => simplify::run(args, console),
        Command::Convert(args) => convert::run(args, console),
        Command::Icons(args) => icons::run(args, console),
        Command::Fit(args) => fit::run(args, console),
        Command::Compare(args) => compare::run(args, console),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man_page(),
    })
}
