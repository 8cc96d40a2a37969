//! The options of `fit`.

use std::num::NonZeroUsize;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::fit::{Degree, Method, Parameterisation};
use crate::formats::points::settings::{
    DecimalMark, Dialect, Goal, Settings, Split, Stage, Strategy,
};
use crate::jobs::entry::Job;
use crate::jobs::format::Format;
use crate::jobs::options::fitting;
use crate::jobs::options::setting::{CommandOptions, Setting, Takes, Word, count, update};

#[derive(Debug, Default)]
pub(crate) struct FitOptions {
    options: Options,
    pub(crate) format: Option<Format>,
    dialect: Dialect,
    /// All but the strategy, which the next three decide together.
    pub(crate) settings: Settings,
    method: Option<Strategy>,
    stage: Option<Stage>,
    parameterisation: Option<Parameterisation>,
}

type FitSetting = Setting<FitOptions>;

impl CommandOptions for FitOptions {
    fn settings() -> Vec<FitSetting> {
        let formats =
            [Format::Svg, Format::Json].map(|format| (Word::new(format.extension(), ""), format));
        let mut settings = vec![
            FitSetting::one_of("to", "FORMAT", formats.into(), |fit, format| {
                fit.format = Some(format);
            })
            .help("The output format [default: by the output's extension, or svg]"),
        ];
        settings.extend(fitting::settings_with_tolerance(
            |fit: &mut Self| &mut fit.options,
            "How far the curve may be from the polyline that joins the points: 0.5 is in the data's units, and 0.1% is \
             of its larger side [default: 0.1%]",
        ));
        settings.extend(goal_settings());
        settings.extend(method_settings().map(|setting| setting.heading("Methods")));
        settings.extend(reading_settings().map(|setting| setting.heading("Reading")));
        settings
    }
}

impl FitOptions {
    /// The job. It writes the format `otherwise` unless one was given.
    pub(crate) fn job(&self, otherwise: Format, is_strict: bool) -> Result<Job> {
        let settings = self
            .settings
            .clone()
            .with_strategy(self.strategy()?)
            .with_parameterisation(self.parameterisation.unwrap_or_default());
        Ok(Job::new(self.options.clone())
            .with_format(self.format.unwrap_or(otherwise))
            .with_point_settings(self.dialect.clone(), settings)
            .with_strict(is_strict))
    }

    fn strategy(&self) -> Result<Strategy> {
        let strategy = match (self.method, self.stage) {
            (None | Some(Strategy::Spline(_)), Some(stage)) => Strategy::Spline(stage),
            (Some(_), Some(_)) => {
                return Err(Error::Argument("--stage goes with --method spline".into()));
            }
            (Some(method), None) => method,
            (None, None) if self.parameterisation.is_some() => Strategy::Pieces(Method::default()),
            (None, None) => Strategy::Automatic,
        };
        if self.parameterisation.is_some() && !matches!(strategy, Strategy::Pieces(_)) {
            return Err(Error::Argument(
                "--parameters goes with a method that fits pieces".into(),
            ));
        }
        Ok(strategy)
    }

    fn add_knot(&mut self, knot: NonZeroUsize) {
        match &mut self.settings.goal {
            Goal::Knots(knots) => knots.push(knot.get() - 1),
            goal => *goal = Goal::Knots(vec![knot.get() - 1]),
        }
    }
}

fn goal_settings() -> [FitSetting; 4] {
    [
        FitSetting::value("segments", "N", str::parse, |fit, count| {
            fit.settings.goal = Goal::Segments(count);
        })
        .excludes(&["tolerance", "knots"])
        .help("Use exactly this many segments, instead of a tolerance"),
        FitSetting::value("knots", "LIST", count, FitOptions::add_knot)
            .takes(Takes::List)
            .excludes(&["tolerance"])
            .help("Start with knots at these points, counted from 1, instead of a tolerance"),
        FitSetting::value("degree", "DEGREE", degree, |fit, degree| {
            fit.settings.degree = degree;
        })
        .help("2 for quadratics, 3 for cubics [default: 3]"),
        FitSetting::switch("closed", |fit| fit.settings.closed = true)
            .help("Join the last point to the first"),
    ]
}

fn method_settings() -> [FitSetting; 4] {
    let stages = vec![
        (Word::new("ig", "The initial guess"), Stage::InitialGuess),
        (
            Word::new("soo", "Each segment optimised on its own"),
            Stage::Segments,
        ),
        (
            Word::new("goo", "The whole chain optimised at once"),
            Stage::Global,
        ),
        (
            Word::new("sgo", "Each segment, and then the whole chain"),
            Stage::SegmentsThenGlobal,
        ),
    ];
    let parameterisations = vec![
        (Word::new("uniform", ""), Parameterisation::Uniform),
        (Word::new("chord-length", ""), Parameterisation::ChordLength),
        (Word::new("centripetal", ""), Parameterisation::Centripetal),
    ];
    let metrics = vec![
        (Word::new("euclidean", "Plain distance"), false),
        (
            Word::new("affine-invariant", "Distance regardless of the axes' units"),
            true,
        ),
    ];
    [
        FitSetting::one_of("method", "METHOD", methods(), |fit, method| fit.method = Some(method))
            .help("How to fit [default: auto]"),
        FitSetting::one_of("stage", "STAGE", stages, |fit, stage| fit.stage = Some(stage))
            .excludes(&["parameters"])
            .help("How far to optimise a spline [default: sgo]"),
        FitSetting::one_of("parameters", "PARAMETERS", parameterisations, |fit, chosen| fit.parameterisation = Some(chosen))
            .aliases(&["parameterisation", "parameterization"])
            .help("The first parameters of separate pieces [default: chord-length]"),
        FitSetting::one_of("metric", "METRIC", metrics, |fit, is_invariant| {
            update(&mut fit.settings, |settings| settings.with_affine_invariant(is_invariant));
        })
        .help(
            "How to measure errors [default: euclidean, but with no tolerance given, a far narrower axis \
             is held to a share of its own range]",
        ),
    ]
}

fn methods() -> Vec<(Word, Strategy)> {
    let pieces = |name, help, method| (Word::new(name, help), Strategy::Pieces(method));
    let linear = Word {
        alias: Some("least-squares"),
        ..Word::new(
            "linear",
            "Separate pieces by plain least squares, after Khan",
        )
    };
    vec![
        (
            Word::new(
                "auto",
                "The engine of simplify for a tolerance; otherwise a spline, or pieces for quadratics",
            ),
            Strategy::Automatic,
        ),
        (
            Word::new("spline", "A smooth chain of cubics, after Lane"),
            Strategy::Spline(Stage::SegmentsThenGlobal),
        ),
        (linear, Strategy::Pieces(Method::Linear)),
        pieces(
            "nearest-point",
            "Pieces, by fitting and projecting in turn; for quadratics, Suleiman's minimising sequence",
            Method::NearestPoint,
        ),
        pieces(
            "gauss-newton",
            "Pieces, by fitting and Gauss-Newton steps in turn",
            Method::GaussNewton,
        ),
        pieces(
            "variable-projection",
            "Pieces, by variable projection",
            Method::VariableProjection,
        ),
        pieces(
            "weak-variable-projection",
            "Pieces, by Lu's line search and seeded sampling",
            Method::WeakVariableProjection,
        ),
    ]
}

fn reading_settings() -> [FitSetting; 3] {
    let marks = vec![
        (Word::new("point", ""), DecimalMark::Point),
        (Word::new("comma", ""), DecimalMark::Comma),
    ];
    [
        FitSetting::value("columns", "X,Y", columns, |fit, [x, y]| {
            update(&mut fit.dialect, |dialect| dialect.with_columns(&x, &y));
        })
        .help("The columns of x and y, by heading or by number from 1"),
        FitSetting::one_of("decimal", "MARK", marks, |fit, mark| {
            update(&mut fit.dialect, |dialect| dialect.with_decimal_mark(mark));
        })
        .help("The decimal mark, where the file leaves it open"),
        FitSetting::value("split", "BY", split, |fit, split| {
            update(&mut fit.dialect, |dialect| dialect.with_split(split));
        })
        .help("Fit a contour to each stroke: blank-lines, or the column that tells them apart"),
    ]
}

fn degree(text: &str) -> Result<Degree, &'static str> {
    match text.parse() {
        Ok(2_u8) => Ok(Degree::Quadratic),
        Ok(3) => Ok(Degree::Cubic),
        _ => Err("it must be 2 or 3"),
    }
}

fn columns(text: &str) -> Result<[String; 2], &'static str> {
    let (x, y) = text
        .split_once(',')
        .ok_or("--columns needs two columns, as in time,speed or 2,3")?;
    Ok([x, y].map(str::to_owned))
}

fn split(text: &str) -> Result<Split, &'static str> {
    match text.trim() {
        "" => Err("it must be blank-lines, a heading or a number"),
        Split::BLANK_LINES => Ok(Split::BlankLines),
        column => Ok(Split::Column(column.to_owned())),
    }
}
