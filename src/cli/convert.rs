//! `bezfit convert`.

use bezfit::{Options, Tolerance, export, font, svg};
use clap::Args;

use crate::{
    args::Batch,
    batch::{self, Command, Request},
    console::Console,
    failure::{Result, Status},
    format::Format,
};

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
    simplify: bool,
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
    batch: Batch,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    let options = args
        .max_error
        .into_iter()
        .fold(args.batch.options()?, Options::with_tolerance)
        .with_refit(args.simplify);
    batch::run(
        &Command {
            name: "convert",
            job: convert,
            numbers_fonts: true,
        },
        &args.batch,
        &options,
        console,
    )
}

fn convert(request: &Request<'_>) -> std::result::Result<bezfit::Output, bezfit::Error> {
    let Request {
        input,
        options,
        settings,
        selection,
        ..
    } = request;
    match (request.is_font, request.format.curves()) {
        (true, Some(format)) => {
            export::converted_glyphs(input, selection, format, options, settings)
        }
        (true, None) => font::convert(input, options, settings),
        (false, _) if request.format == Format::Swf => export::svg_to_swf(input, options),
        (false, _) if request.format == Format::Json => export::svg_to_json(input, options),
        (false, _) => svg::convert(input, options),
    }
}
