//! `bezfit fit`.

use std::path::{Path, PathBuf};

use bezfit::job::{Delivery, FitOutput, Format, Job, JsonReport};
use bezfit::points::Goal;
use clap::Args;

use crate::base::shown::distance;
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::flags::Flags;
use crate::cli::summary::{self, counted};
use crate::cli::{extension, files};
use crate::jobs::options::fit::FitOptions;

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit fit stroke.csv -t 2 -o stroke.svg
  bezfit fit heat.csv --segments 4 --metric affine-invariant --plot heat.svg -o heat.json
  bezfit fit signature.csv --split stroke -o signature.svg
  bezfit fit spiral.txt --knots 1,22,43,64 --stage soo
  bezfit fit arc.json --segments 1 --degree 2 --method nearest-point";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A CSV, TSV, space-separated or JSON file of points in order; - reads stdin
    points: PathBuf,
    /// The output file [default: stdout]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Draw the points, curve, knots and control polygon on axes
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print a report as JSON on stdout
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Flags<FitOptions>,
}

impl Arguments {
    fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// The format that the output's name asks for.
    fn format(&self) -> Format {
        match files::format_of(self.output()) {
            Some(Format::Json) => Format::Json,
            _ => Format::Svg,
        }
    }

    fn check_outputs(&self) -> Result<()> {
        let output = self.output();
        files::keep_apart(output, [&*self.points])?;
        if self.options.0.format.is_none() {
            extension::check(output, "fit", &["svg", "json"])?;
        }
        if self.json && files::is_stream(output) {
            return Err(Failure::new("--json needs an output file")
                .with_hint("give -o PATH, or --to json for the curves themselves"));
        }
        if let Some(plot) = &self.plot {
            files::keep_apart(plot, [&*self.points, output])?;
            files::keep_off_stdout(plot, self.json || files::is_stream(output))?;
            extension::check(plot, "--plot", &["svg"])?;
        }
        Ok(())
    }
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    let job = args
        .options
        .0
        .job(args.format(), console.is_strict)
        .map_err(Failure::new)?;
    args.check_outputs()?;
    let mut json = JsonReport::new("fit");
    let outcome = attempt(args, &job, &mut json, console);
    if let Err(failure) = &outcome {
        let input = args.points.to_string_lossy();
        json.add_failed(&input, &failure.message, &failure.warnings);
    }
    if args.json {
        files::print(json.to_json().as_bytes())?;
    }
    outcome.map(|()| Status::Done)
}

fn attempt(args: &Arguments, job: &Job, json: &mut JsonReport, console: &Console) -> Result<()> {
    let input = files::read(&args.points)?;
    let name = name(&args.points);
    let fit = job
        .fit(&input)
        .map_err(|error| Failure::of_job(&name, error))?;
    let report = &fit.fitted.report;
    for warning in &report.warnings {
        console.warning(&format!("{name}: {warning}"));
    }

    let output = args.output();
    let delivery = if files::holds(output, &fit.bytes) {
        Delivery::Unchanged
    } else {
        Delivery::Written
    };
    files::write(output, &fit.bytes)?;
    if let Some(plot) = &args.plot {
        files::write(plot, &fit.fitted.plot(fit.table.labels.as_ref()))?;
    }
    let paths = [&*args.points, output].map(Path::to_string_lossy);
    json.add_fit(&paths[0], Some(&paths[1]), delivery, input.len(), &fit);

    for note in report
        .notes
        .iter()
        .chain(&extension::note(output, args.format()))
    {
        console.note(&format!("{name}: {note}"));
    }
    if let Some(hint) = summary::hint(report) {
        console.hint(&format!("{name}: {hint}"));
    }
    let figures = figures(&fit, input.len(), &args.options.0.settings.goal);
    console.say(&format!("{name}: {figures}"));
    Ok(())
}

fn figures(fit: &FitOutput, input_bytes: usize, goal: &Goal) -> String {
    let report = &fit.fitted.report;
    let mut points = counted(fit.table.points.len(), "point");
    let strokes = fit.fitted.contours().count();
    if strokes > 1 {
        points += &format!(" in {strokes} strokes");
    }
    let mut line = format!(
        "{points} -> {}, {input_bytes} -> {} bytes, RMS error {}, largest {}, proved within {}",
        counted(report.after, "segment"),
        fit.bytes.len(),
        distance(fit.fitted.rms_error),
        distance(fit.fitted.largest_error),
        distance(report.bound)
    );
    if *goal == Goal::Tolerance {
        line += &format!(" (tolerance {})", distance(report.tolerance));
    }
    line
}
