//! The arguments that the commands share.

use std::path::PathBuf;

use clap::{Arg, Args};

use crate::cli::flags::Flags;
use crate::jobs::options::running::Running;

#[derive(Debug, Args)]
#[command(mut_args = for_every_command)]
pub(crate) struct General {
    /// Print errors only
    #[arg(short, long, conflicts_with = "verbose")]
    pub(crate) quiet: bool,
    /// Say more, such as a line for each file and for each path left alone
    #[arg(short, long)]
    pub(crate) verbose: bool,
    #[command(flatten)]
    pub(crate) running: Flags<Running>,
}

/// A flag that goes before or after any command, and that its help lists last.
fn for_every_command(flag: Arg) -> Arg {
    const AFTER_OTHERS: usize = 100;
    let place = AFTER_OTHERS + flag.get_display_order();
    flag.global(true)
        .help_heading("General")
        .display_order(place)
}

/// What to read and where to write, for the commands that take many files.
#[derive(Debug, Args)]
pub(crate) struct Batch {
    /// Files or folders; - reads stdin
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// The output file, or the folder for several; - is stdout [default: stdout for SVG, and beside the
    /// input for a font]
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// Skip files and folders whose name, or path below the input folder, matches
    #[arg(long, value_name = "GLOB", value_parser = glob, help_heading = "Pipelines")]
    pub(crate) exclude: Vec<globset::Glob>,
    /// Write nothing, and exit with 1 if an output is missing or out of date
    #[arg(long, conflicts_with = "html", help_heading = "Pipelines")]
    pub(crate) check: bool,
    /// Report without writing any output
    #[arg(long, conflicts_with = "check", help_heading = "Pipelines")]
    pub(crate) dry_run: bool,
    /// Print a report as JSON on stdout
    #[arg(long, help_heading = "Pipelines")]
    pub(crate) json: bool,
    /// Write a page that shows each outline before and after
    #[arg(long, value_name = "FILE", help_heading = "Pipelines")]
    pub(crate) html: Option<PathBuf>,
}

/// Which files may be replaced, for the commands that can write the kind of file that they read.
#[derive(Clone, Copy, Debug, Default, Args)]
pub(crate) struct Replacing {
    /// Replace the inputs. Each run spends a new tolerance, so repeated runs drift from the original
    #[arg(long, conflicts_with_all = ["output", "to", "face-index"])]
    pub(crate) in_place: bool,
    /// Replace an existing name.ttf, instead of writing name#1.ttf
    #[arg(long, help_heading = "Fonts")]
    pub(crate) overwrite: bool,
}

/// A shell completes a folder's name with a slash, which no path in a walk ends with.
pub(crate) fn glob(text: &str) -> Result<globset::Glob, globset::Error> {
    text.trim_end_matches('/').parse()
}
