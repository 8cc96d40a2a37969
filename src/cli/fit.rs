//! `bezfit fit`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use bezfit::fit::{Degree, Method, Parameterisation};
use bezfit::job::{Delivery, FitOutput, Format, Job, JsonReport};
use bezfit::points::{DecimalMark, Dialect, Goal, Settings, Split, Stage, Strategy};
use clap::{Args, ValueEnum};

use crate::cli::args::{FittingFlags, count};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::summary::{self, counted, distance};
use crate::cli::{extension, files};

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
    /// The output format [default: by the output's extension, or svg]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<FormatName>,
    /// Draw the points, curve, knots and control polygon on axes
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print a report as JSON on stdout
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    fitting: FittingFlags,
    /// Use exactly this many segments, instead of a tolerance
    #[arg(long, value_name = "N", conflicts_with_all = ["tolerance", "knots"])]
    segments: Option<usize>,
    /// Start with knots at these points, counted from 1, instead of a tolerance
    #[arg(long, value_name = "LIST", conflicts_with = "tolerance")]
    #[arg(value_parser = count::<NonZeroUsize>, value_delimiter = ',')]
    knots: Vec<NonZeroUsize>,
    /// 2 for quadratics, 3 for cubics
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(2..=3))]
    degree: u8,
    /// Join the last point to the first
    #[arg(long)]
    closed: bool,
    /// How to fit [default: auto]
    #[arg(long, value_enum, help_heading = "Methods")]
    method: Option<MethodName>,
    /// How far to optimise a spline [default: sgo]
    #[arg(
        long,
        value_enum,
        help_heading = "Methods",
        conflicts_with = "parameters"
    )]
    stage: Option<StageName>,
    /// The first parameters of separate pieces [default: chord-length]
    #[arg(
        long,
        value_enum,
        help_heading = "Methods",
        visible_alias = "parameterisation",
        alias = "parameterization"
    )]
    parameters: Option<ParametersName>,
    /// How to measure errors [default: euclidean, but with no tolerance given, a far narrower axis is held
    /// to a share of its own range]
    #[arg(long, value_enum, help_heading = "Methods")]
    metric: Option<MetricName>,
    /// The columns of x and y, by heading or by number from 1
    #[arg(long, value_name = "X,Y", help_heading = "Reading")]
    columns: Option<String>,
    /// The decimal mark, where the file leaves it open
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Reading")]
    decimal: Option<MarkName>,
    /// Fit a contour to each stroke: blank-lines, or the column that tells them apart
    #[arg(long, value_name = "BY", value_parser = split, help_heading = "Reading")]
    split: Option<Split>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Svg,
    Json,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    /// The engine of simplify for a tolerance; otherwise a spline, or pieces for quadratics
    Auto,
    /// A smooth chain of cubics, after Lane
    Spline,
    /// Separate pieces by plain least squares, after Khan
    #[value(alias = "least-squares")]
    Linear,
    /// Pieces, by fitting and projecting in turn; for quadratics, Suleiman's minimising sequence
    NearestPoint,
    /// Pieces, by fitting and Gauss-Newton steps in turn
    GaussNewton,
    /// Pieces, by variable projection
    VariableProjection,
    /// Pieces, by Lu's line search and seeded sampling
    WeakVariableProjection,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum StageName {
    /// The initial guess
    Ig,
    /// Each segment optimised on its own
    Soo,
    /// The whole chain optimised at once
    Goo,
    /// Each segment, and then the whole chain
    Sgo,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ParametersName {
    Uniform,
    ChordLength,
    Centripetal,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum MetricName {
    /// Plain distance
    Euclidean,
    /// Distance regardless of the axes' units
    AffineInvariant,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MarkName {
    Point,
    Comma,
}

fn split(text: &str) -> Result<Split, &'static str> {
    match text.trim() {
        "" => Err("it must be blank-lines, a heading or a number"),
        Split::BLANK_LINES => Ok(Split::BlankLines),
        column => Ok(Split::Column(column.to_owned())),
    }
}

impl Arguments {
    pub(super) fn job(&self, is_strict: bool) -> Result<Job> {
        Ok(Job::new(self.fitting.options()?)
            .with_format(self.format())
            .with_point_settings(self.dialect()?, self.settings()?)
            .with_strict(is_strict))
    }

    fn dialect(&self) -> Result<Dialect> {
        let mut dialect = Dialect::default();
        if let Some(columns) = &self.columns {
            let Some((x, y)) = columns.split_once(',') else {
                return Err(Failure::new(
                    "--columns needs two columns, as in time,speed or 2,3",
                ));
            };
            dialect = dialect.with_columns(x, y);
        }
        if let Some(split) = &self.split {
            dialect = dialect.with_split(split.clone());
        }
        Ok(match self.decimal {
            Some(MarkName::Point) => dialect.with_decimal_mark(DecimalMark::Point),
            Some(MarkName::Comma) => dialect.with_decimal_mark(DecimalMark::Comma),
            None => dialect,
        })
    }

    fn strategy(&self) -> Result<Strategy> {
        let stage = match self.stage {
            Some(StageName::Ig) => Stage::InitialGuess,
            Some(StageName::Soo) => Stage::Segments,
            Some(StageName::Goo) => Stage::Global,
            Some(StageName::Sgo) | None => Stage::SegmentsThenGlobal,
        };
        let strategy = match self.method {
            None if self.stage.is_some() => Strategy::Spline(stage),
            None if self.parameters.is_some() => Strategy::Pieces(Method::default()),
            None | Some(MethodName::Auto) => Strategy::Automatic,
            Some(MethodName::Spline) => Strategy::Spline(stage),
            Some(MethodName::Linear) => Strategy::Pieces(Method::Linear),
            Some(MethodName::NearestPoint) => Strategy::Pieces(Method::NearestPoint),
            Some(MethodName::GaussNewton) => Strategy::Pieces(Method::GaussNewton),
            Some(MethodName::VariableProjection) => Strategy::Pieces(Method::VariableProjection),
            Some(MethodName::WeakVariableProjection) => {
                Strategy::Pieces(Method::WeakVariableProjection)
            }
        };
        match strategy {
            Strategy::Automatic | Strategy::Pieces(_) if self.stage.is_some() => {
                Err(Failure::new("--stage goes with --method spline"))
            }
            Strategy::Automatic | Strategy::Spline(_) if self.parameters.is_some() => Err(
                Failure::new("--parameters goes with a method that fits pieces"),
            ),
            strategy => Ok(strategy),
        }
    }

    fn goal(&self) -> Goal {
        match self.segments {
            Some(count) => Goal::Segments(count),
            None if self.knots.is_empty() => Goal::Tolerance,
            None => Goal::Knots(self.knots.iter().map(|knot| knot.get() - 1).collect()),
        }
    }

    fn settings(&self) -> Result<Settings> {
        let parameterisation = match self.parameters {
            Some(ParametersName::Uniform) => Parameterisation::Uniform,
            Some(ParametersName::Centripetal) => Parameterisation::Centripetal,
            Some(ParametersName::ChordLength) | None => Parameterisation::ChordLength,
        };
        let degree = if self.degree == 2 {
            Degree::Quadratic
        } else {
            Degree::Cubic
        };
        let settings = Settings::default()
            .with_goal(self.goal())
            .with_strategy(self.strategy()?)
            .with_parameterisation(parameterisation)
            .with_degree(degree)
            .with_closed(self.closed);
        Ok(match self.metric {
            Some(metric) => settings.with_affine_invariant(metric == MetricName::AffineInvariant),
            None => settings,
        })
    }

    fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    fn format(&self) -> Format {
        match (self.to, files::format_of(self.output())) {
            (Some(FormatName::Json), _) | (None, Some(Format::Json)) => Format::Json,
            _ => Format::Svg,
        }
    }

    fn check_outputs(&self) -> Result<()> {
        let output = self.output();
        files::keep_apart(output, [&*self.points])?;
        if self.to.is_none() {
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
    let job = args.job(console.is_strict)?;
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

    for note in &report.notes {
        console.note(&format!("{name}: {note}"));
    }
    if let Some(hint) = summary::hint(report) {
        console.hint(&format!("{name}: {hint}"));
    }
    let figures = figures(&fit, input.len(), &args.goal());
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
