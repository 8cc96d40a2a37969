//! `bezfit simplify`.

use bezfit::{export, font, svg};
use clap::Args;

use crate::{
    args::Batch,
    batch::{self, Command, Request},
    console::Console,
    failure::{Result, Status},
};

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit simplify traced.svg -t 0.5 -o clean.svg
  bezfit simplify icons/ -o build/icons/ --exclude '*.min.svg'
  bezfit simplify icons/ -o build/icons/ --check
  bezfit simplify Handwriting.ttf -t 2 -o Clean.ttf
  bezfit simplify Font.otf --text Logo -o logo.svg";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    batch: Batch,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    batch::run(
        &Command {
            name: "simplify",
            job: simplify,
            numbers_fonts: false,
        },
        &args.batch,
        &args.batch.options()?,
        console,
    )
}

fn simplify(request: &Request<'_>) -> std::result::Result<bezfit::Output, bezfit::Error> {
    let Request {
        input,
        options,
        settings,
        selection,
        ..
    } = request;
    match (request.is_font, request.format.curves()) {
        (true, Some(format)) => {
            export::simplified_glyphs(input, selection, format, options, settings)
        }
        (true, None) => font::simplify(input, options, settings),
        (false, _) if request.format.is_svg() => svg::simplify(input, options),
        (false, _) => Err(bezfit::Error::Unsupported(
            "simplify writes an SVG file as SVG; for SWF or JSON, use convert --simplify".into(),
        )),
    }
}
