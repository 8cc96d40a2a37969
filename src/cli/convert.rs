//! `bezfit convert`.

use bezfit::Tolerance;
use clap::Args;

use crate::cli::args::Batch;
use crate::cli::batch::{self, Action};
use crate::cli::console::Console;
use crate::cli::failure::{Result, Status};

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit convert Font.otf                       writes Font.ttf
  bezfit convert fonts/ -o web/ --to woff2
  bezfit convert Font.otf --glyphs A,B -o glyphs.json
  bezfit convert logo.svg -t 0.1 -o logo.swf
  bezfit convert traced.svg --simplify -o shapes.json";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Refit the outlines first, under the one tolerance
    #[arg(long, display_order = 8)]
    pub(super) simplify: bool,
    /// The tolerance in font units, as otf2ttf spells it
    #[arg(
        short = 'e',
        long,
        value_name = "UNITS",
        conflicts_with = "tolerance",
        help_heading = "Fonts",
        display_order = 50
    )]
    max_error: Option<Tolerance>,
    #[command(flatten)]
    pub(super) batch: Batch,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    let mut options = args.batch.options()?.with_refit(args.simplify);
    if let Some(tolerance) = args.max_error {
        options = options.with_tolerance(tolerance);
    }
    batch::run(Action::Convert, &args.batch, &options, console)
}
