//! `bezfit compare`.

mod pairs;

use std::path::{Path, PathBuf};

use bezfit::job::{Job, JsonReport};
use bezfit::{Comparison, Outlines};
use clap::Args;
use rayon::prelude::*;

use crate::base::shown::distance;
use crate::cli::compare::pairs::{FilePair, FilePairs};
use crate::cli::console::{Console, printable};
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::flags::Flags;
use crate::cli::summary::counted;
use crate::cli::{extension, files};
use crate::jobs::options::compare::CompareOptions;
use crate::jobs::page::{PageFile, page_of};

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit compare traced.svg clean.svg
  bezfit compare icons/ build/icons/ -t 0.1%
  bezfit compare Font.otf Font.ttf -t 1 --html comparison.html";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The original, or a folder of originals
    before: PathBuf,
    /// A file with matching paths or glyphs, and matching contours in each; or a folder of such files
    after: PathBuf,
    #[command(flatten)]
    options: Flags<CompareOptions>,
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
        extension::check_page(page)?;
    }
    let Flags(CompareOptions(options)) = &args.options;
    if options.picks_tolerance {
        return Err(Failure::new("compare cannot pick a tolerance")
            .with_hint("give a distance, such as the one that simplify reported"));
    }
    let job = Job::new(options.clone()).with_strict(console.is_strict);
    match [&args.before, &args.after].map(|path| path.is_dir()) {
        [false, false] => run_on_files(args, &job, console),
        [true, true] => run_on_folders(args, &job, console),
        _ => Err(Failure::new(format!(
            "{}: only one of them is a folder",
            both(&args.before, &args.after)
        ))
        .with_hint("give two files, or two folders")),
    }
}

fn run_on_files(args: &Arguments, job: &Job, console: &Console) -> Result<Status> {
    let comparison = compare(job, &args.before, &args.after)?;
    let both = both(&args.before, &args.after);
    warn(&both, &comparison, console);
    let text = if args.json {
        comparison.to_json()
    } else {
        in_words(&comparison)
    };
    files::print(text.as_bytes())?;
    let status = status(&comparison);
    write_page(args, &[(both, comparison)], &[], console)?;
    Ok(status)
}

fn run_on_folders(args: &Arguments, job: &Job, console: &Console) -> Result<Status> {
    let FilePairs { pairs, left_over } = pairs::pair(&args.before, &args.after)?;
    if pairs.is_empty() {
        return Err(Failure::in_file(
            &args.before,
            "it has no SVG files, drawables or fonts",
        ));
    }
    for path in left_over {
        let cause = format!("it stands for no file in {}", name(&args.before));
        console.warn_or_fail(&format!("{}: {cause}", name(&path)))?;
    }

    let compare_pair = |pair: &FilePair| {
        let after = pair.after.clone()?;
        let mut comparison = compare(job, &pair.before, &after)?;
        if args.html.is_none() {
            // Only the page shows the outlines, and those of a large folder take much memory.
            for shape in &mut comparison.shapes {
                shape.before = Vec::new();
                shape.after = Vec::new();
            }
        }
        Ok((after, comparison))
    };
    let outcomes: Vec<Result<_>> = pairs.par_iter().with_max_len(1).map(compare_pair).collect();

    let mut worst = Status::Done;
    let mut json = JsonReport::new("compare");
    let mut rows = Vec::new();
    let mut failures = Vec::new();
    for (pair, outcome) in pairs.iter().zip(outcomes) {
        let before = pair.before.to_string_lossy();
        match outcome {
            Ok((after, comparison)) => {
                warn(&both(&pair.before, &after), &comparison, console);
                worst = worst.max(status(&comparison));
                json.add_comparison(&before, &after.to_string_lossy(), &comparison);
                rows.push((name(&pair.below), comparison));
            }
            Err(failure) => {
                console.error(&failure);
                worst = Status::Failed;
                json.add_failed(&before, &failure.message, &failure.warnings);
                failures.push((name(&pair.below), failure.message));
            }
        }
    }
    let line = |(name, comparison): &(String, Comparison)| {
        format!("{}: {}", printable(name), in_words(comparison))
    };
    let text = if args.json {
        json.to_json()
    } else {
        rows.iter().map(line).collect()
    };
    files::print(text.as_bytes())?;
    console.say(&total(&rows, failures.len()));
    write_page(args, &rows, &failures, console)?;
    Ok(worst)
}

fn both(before: &Path, after: &Path) -> String {
    format!("{} and {}", name(before), name(after))
}

fn compare(job: &Job, before: &Path, after: &Path) -> Result<Comparison> {
    job.compare(read(before)?, read(after)?)
        .map_err(|error| Failure::of_job(&both(before, after), error))
}

fn warn(subject: &str, comparison: &Comparison, console: &Console) {
    for warning in &comparison.warnings {
        console.warning(&format!("{subject}: {}", warning.message));
    }
}

fn status(comparison: &Comparison) -> Status {
    if comparison.over() > 0 {
        Status::Differs
    } else {
        Status::Done
    }
}

fn write_page(
    args: &Arguments,
    rows: &[(String, Comparison)],
    failures: &[(String, String)],
    console: &Console,
) -> Result<()> {
    if let Some(page) = &args.html {
        let done = rows.iter().map(|(name, comparison)| PageFile {
            name,
            outcome: Ok(comparison),
        });
        let failed = failures.iter().map(|(name, cause)| PageFile {
            name,
            outcome: Err(cause),
        });
        files::write(page, &page_of(&done.chain(failed).collect::<Vec<_>>()))?;
        console.say(&format!("wrote {}", name(page)));
    }
    Ok(())
}

fn total(rows: &[(String, Comparison)], failed: usize) -> String {
    let mut line = format!("{} compared", counted(rows.len(), "file"));
    if rows.iter().any(|(_, row)| row.tolerance.is_some()) {
        let over = rows.iter().filter(|(_, row)| row.over() > 0).count();
        line += &format!("; {over} beyond the tolerance");
    }
    if failed > 0 {
        line += &format!("; {failed} failed");
    }
    line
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
    if comparison
        .shapes
        .iter()
        .any(|shape| !shape.location.is_empty())
    {
        parts[0] += ", in and between their masters";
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
        let place = worst.place().map(|place| format!(" at {place}"));
        let named = worst.name.clone() + &place.unwrap_or_default();
        parts.push(format!("the worst is {}", printable(&named)));
    }
    parts.join("; ") + "\n"
}
