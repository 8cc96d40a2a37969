//! `bezfit simplify`.

use clap::Args;

use crate::Options;
use crate::cli::args::Batch;
use crate::cli::batch::{self, Action};
use crate::cli::console::Console;
use crate::cli::failure::{Result, Status};

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit simplify traced.svg -t 0.5 -o clean.svg
  bezfit simplify icons/ -o build/icons/ --exclude '*.min.svg'
  bezfit simplify icons/ -o build/icons/ --check
  bezfit simplify export.svg --join -t 0.05 -o cut.svg
  bezfit simplify logo.svg --skip '#from, #to' -o clean.svg
  bezfit simplify Handwriting.ttf -t 2 -o Clean.ttf
  bezfit simplify Traced.ttf -t 2 -o Clean.otf
  bezfit simplify Font.otf --text Logo -o logo.svg";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Write only lines and cubics in SVG, for programs that read no arcs
    #[arg(long, display_order = 20)]
    pub(super) no_arcs: bool,
    /// Put a node at every extreme of an SVG path, for editing, even if that takes more segments
    #[arg(long, display_order = 20)]
    pub(super) extremes: bool,
    #[command(flatten)]
    pub(super) batch: Batch,
}

impl Arguments {
    pub(super) fn options(&self) -> Result<Options> {
        let options = self.batch.options()?;
        Ok(options
            .with_arcs(!self.no_arcs)
            .with_extremes(self.extremes))
    }
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    batch::run(Action::Simplify, &args.batch, &args.options()?, console)
}
