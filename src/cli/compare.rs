//! `bezfit compare`.

use std::path::{Path, PathBuf};

use bezfit::{Comparison, Outlines, Tolerance};
use clap::Args;
use serde_json::json;

use crate::{
    console::{Console, printable},
    failure::{Failure, Result, Status, name},
    files, page, summary,
};

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit compare traced.svg clean.svg
  bezfit compare Font.otf Font.ttf -t 1 --html comparison.html";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The original
    before: PathBuf,
    /// A file with matching paths or glyphs, and matching contours in each
    after: PathBuf,
    /// Exit with 1 if the distance is over this: 0.5 is in the files' units, and 0.1% is of the larger side
    /// or the em
    #[arg(short, long, value_name = "TOL", allow_negative_numbers = true)]
    tolerance: Option<Tolerance>,
    /// Write a page that shows each outline before and after
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    args.html
        .iter()
        .try_for_each(|page| files::keep_apart(page, [&*args.before, &*args.after].into_iter()))?;
    args.html
        .iter()
        .try_for_each(|page| files::keep_off_stdout(page, true))?;
    let read = |path: &Path| {
        Outlines::read(&files::read(path)?).map_err(|error| Failure::in_file(path, error))
    };
    let both = format!("{} and {}", name(&args.before), name(&args.after));
    let comparison = read(&args.before)?
        .compare(read(&args.after)?)
        .map_err(|error| Failure::new(format!("{both}: {error}")))?;
    let tolerance = args
        .tolerance
        .map(|tolerance| tolerance.resolve(comparison.side));
    let comparison = tolerance.into_iter().fold(comparison, Comparison::refined);
    let distance = comparison.distance();
    let over = comparison
        .shapes
        .iter()
        .filter(|shape| tolerance.is_some_and(|tolerance| shape.distance > tolerance))
        .count();
    let worst = comparison
        .worst()
        .filter(|_| distance > 0.0)
        .map(|shape| shape.name.clone());
    let kind = if comparison.is_font { "glyph" } else { "shape" };
    let text = if args.json {
        let report = json!({ "version": 1, "command": "compare", "distance": distance, "worst": worst, "shapes": comparison.shapes.len(), "tolerance": tolerance, "over": over });
        format!("{report:#}\n")
    } else {
        let worst = worst
            .map(|name| format!("; the worst is {}", printable(&name)))
            .unwrap_or_default();
        let verdict = tolerance
            .map(|tolerance| {
                format!(
                    "; {over} beyond the tolerance of {}",
                    summary::distance(tolerance)
                )
            })
            .unwrap_or_default();
        format!(
            "distance at most {} over {}{verdict}{worst}\n",
            summary::distance(distance),
            summary::counted(comparison.shapes.len(), kind)
        )
    };
    files::print(text.as_bytes())?;
    if let Some(path) = &args.html {
        files::write(
            path,
            &page::render(&[page::File {
                name: both,
                tolerance,
                comparison,
            }]),
        )?;
        console.say(&format!("wrote {}", name(path)));
    }
    Ok(if over > 0 {
        Status::Differs
    } else {
        Status::Done
    })
}
