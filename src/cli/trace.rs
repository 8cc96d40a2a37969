//! `bezfit trace`.

use clap::Args;

use crate::cli::args::Batch;
use crate::cli::batch::{self, Action};
use crate::cli::console::Console;
use crate::cli::failure::{Result, Status};
use crate::cli::flags::Flags;
use crate::jobs::options::trace::TraceOptions;

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit trace logo.png -o logo.svg
  bezfit trace icons/ -o svg/ --no-background
  bezfit trace scan.jpg --level --palette black,white -o page.svg
  bezfit trace sticker.png --cutout --colors 4 -o vinyl.svg
  bezfit trace logo.png -o logo.svg --html logo.html";

const OUTPUT_HELP: &str =
    "The output file, or the folder for several; - is stdout [default: stdout]";

#[derive(Debug, Args)]
#[command(mut_arg("output", |flag| flag.help(OUTPUT_HELP)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    options: Flags<TraceOptions>,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    batch::run(Action::Trace(&args.options.0), &args.batch, console)
}
