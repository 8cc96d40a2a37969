//! Remakes bezfit's samples and figures, and runs its benchmark.

#![allow(
    clippy::disallowed_methods,
    reason = "these tools need not give the same last bit on every platform"
)]

mod bench;
mod convergence;
mod letters;
mod picture;
mod raster;
mod samples;
mod waterfall;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    after_help = "`cargo xtask dist [wheel] [npm] [playground]` builds the packages in target/dist/."
)]
enum Chore {
    /// Draw and trace the icons, and build the bitmap, the font and the point file, in samples/
    Samples,
    /// Draw docs/before-after.svg and docs/trace.svg from the samples
    Picture,
    /// Plot the fitting methods' error per iteration in docs/convergence.svg
    Convergence,
    /// Draw docs/hints.png from two hinted CFF fonts. It needs ttfautohint
    Waterfall {
        /// A font with Latin and Cyrillic letters
        alphabet: PathBuf,
        /// A font with Japanese
        ideographs: PathBuf,
    },
    /// Run the release binary beside the peers that are installed
    Bench(bench::Arguments),
    /// Run kurbo's simplifier, which has no command of its own, over a folder
    #[command(hide = true)]
    Kurbo {
        input: PathBuf,
        output: PathBuf,
        tolerance: bezfit::Tolerance,
    },
    /// Time one command
    #[command(hide = true)]
    Meter {
        #[arg(required = true)]
        line: Vec<std::ffi::OsString>,
    },
}

fn main() -> Result<()> {
    match Chore::parse() {
        Chore::Meter { line } => bench::meter(&line),
        Chore::Samples => samples::remake(),
        Chore::Picture => picture::draw(),
        Chore::Convergence => convergence::plot(),
        Chore::Waterfall {
            alphabet,
            ideographs,
        } => waterfall::draw(&alphabet, &ideographs),
        Chore::Bench(arguments) => bench::run(&arguments),
        Chore::Kurbo {
            input,
            output,
            tolerance,
        } => bench::simplify_with_kurbo(&input, &output, tolerance),
    }
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn save(path: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
    let file = in_project(path);
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    std::fs::write(file, bytes).with_context(|| format!("cannot write {path}"))?;
    eprintln!("wrote {path}");
    Ok(())
}
