//! `bezfit convert`.

use clap::Args;

use crate::cli::args::{Batch, Replacing};
use crate::cli::batch::{self, Action};
use crate::cli::console::Console;
use crate::cli::failure::{Result, Status};
use crate::cli::flags::Flags;
use crate::jobs::options::redraw::ConvertOptions;

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit convert Font.otf                       writes Font.ttf
  bezfit convert fonts/ -o web/ --to woff2
  bezfit convert Font.otf --glyphs A,B -o glyphs.json
  bezfit convert logo.svg -t 0.1 -o logo.swf
  bezfit convert traced.svg --simplify -o shapes.json";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    options: Flags<ConvertOptions>,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    let Flags(ConvertOptions(redraw)) = &args.options;
    batch::run(
        Action::Convert(redraw, args.replacing),
        &args.batch,
        console,
    )
}
