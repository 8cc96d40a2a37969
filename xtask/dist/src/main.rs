//! `cargo xtask`: it builds the packages itself, and hands every other chore to the `xtask` crate.
//!
//! That crate needs an optimised bezfit of its own, which would add minutes to building a package.

mod npm;
mod project;
mod sysroot;
mod wasm;
mod wheel;

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::{Result, bail};

use crate::project::Project;

const PARTS: [&str; 3] = ["wheel", "npm", "playground"];
const USAGE: &str = "usage: cargo xtask dist [wheel] [npm] [playground]";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let outcome = match arguments.split_first() {
        Some((chore, parts)) if chore == "dist" => dist(parts).map(|()| ExitCode::SUCCESS),
        _ => hand_over(&arguments),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn hand_over(arguments: &[OsString]) -> Result<ExitCode> {
    let status = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--release", "--package", "xtask", "--"])
        .args(arguments)
        .status()?;
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}

/// Builds the parts that are named, or else all of them.
fn dist(named: &[OsString]) -> Result<()> {
    for name in named {
        if name == "--help" || name == "-h" {
            println!("Builds the packages in target/dist/.\n\n{USAGE}");
            return Ok(());
        }
        if !PARTS.iter().any(|part| name == part) {
            bail!("there is no part {name:?}\n{USAGE}");
        }
    }
    let [wants_wheel, wants_npm, wants_playground] =
        PARTS.map(|part| named.is_empty() || named.iter().any(|name| name == part));

    let project = Project::open()?;
    if named.is_empty() {
        project.shell.remove_path(&project.dist)?;
    }
    project.shell.create_dir(&project.dist)?;
    if wants_npm || wants_playground {
        npm::install_tools(&project)?;
    }
    if wants_wheel {
        wheel::build(&project)?;
    }
    if wants_npm || wants_playground {
        wasm::build(&project)?;
    }
    if wants_npm {
        npm::pack(&project)?;
    }
    if wants_playground {
        npm::build_playground(&project)?;
    }
    for file in project.shell.read_dir(&project.dist)? {
        println!("{}", file.display());
    }
    Ok(())
}
