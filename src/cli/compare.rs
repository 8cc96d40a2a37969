//! `bezfit compare`.

use std::path::{Path, PathBuf};

use bezfit::job::{Job, comparison_page};
use bezfit::{Comparison, Options, Outlines, Tolerance};
use clap::Args;

use crate::cli::console::{Console, printable};
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::files;
use crate::cli::summary::{counted, distance};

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
    if let Some(page) = &args.html {
        files::keep_apart(page, [&*args.before, &*args.after])?;
        files::keep_off_stdout(page, true)?;
    }
    let mut options = Options::default();
    if let Some(tolerance) = args.tolerance {
        options = options.with_tolerance(tolerance);
    }
    let job = Job::new(options).with_strict(console.is_strict);
    let both = format!("{} and {}", name(&args.before), name(&args.after));
    let comparison = job
        .compare(read(&args.before)?, read(&args.after)?)
        .map_err(|error| Failure::of_job(&both, error))?;
    for warning in &comparison.warnings {
        console.warning(&format!("{both}: {}", warning.message));
    }
    let text = if args.json {
        comparison.to_json()
    } else {
        in_words(&comparison)
    };
    files::print(text.as_bytes())?;
    let status = if comparison.over() > 0 {
        Status::Differs
    } else {
        Status::Done
    };
    if let Some(page) = &args.html {
        files::write(page, &comparison_page(&[(both, comparison)]))?;
        console.say(&format!("wrote {}", name(page)));
    }
    Ok(status)
}

fn read(path: &Path) -> Result<Outlines> {
    Outlines::read(&files::read(path)?).map_err(|error| Failure::in_file(path, error))
}

fn in_words(comparison: &Comparison) -> String {
    let kind = if comparison.is_font { "glyph" } else { "shape" };
    let unbounded = comparison.unbounded();
    let bounded = comparison.shapes.len() - unbounded;
    let mut parts = Vec::new();
    if bounded > 0 || unbounded == 0 {
        parts.push(format!(
            "distance at most {} over {}",
            distance(comparison.distance()),
            counted(bounded, kind)
        ));
    }
    if unbounded > 0 {
        parts.push(format!("no bound for {}", counted(unbounded, kind)));
    }
    if let Some(tolerance) = comparison.tolerance {
        parts.push(format!(
            "{} beyond the tolerance of {}",
            comparison.over(),
            distance(tolerance)
        ));
    }
    if let Some(worst) = comparison.worst()
        && worst.distance > 0.0
    {
        parts.push(format!("the worst is {}", printable(&worst.name)));
    }
    parts.join("; ") + "\n"
}
