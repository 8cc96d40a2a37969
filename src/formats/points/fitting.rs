//! Choosing and running a method for the user's goal.

use kurbo::{Affine, Point};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::Report;
use crate::fit;
use crate::fit::segment::{Degree, Method, SegmentFitter};
use crate::fit::spline::Spline;
use crate::formats::points::fitted::Fitted;
use crate::formats::points::settings::{Goal, Settings, Stage, Strategy};
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;
use crate::proof::march::march;
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// The share of the tolerance that a fit may use. The rest is for rounding.
const SHARE: f64 = 0.98;
/// Each round halves the segments that fail, so this many reach any scale.
const MOST_ROUNDS: usize = 40;

/// Fits a curve to ordered points.
///
/// Under [`Goal::Tolerance`], the curve is proved to be within the tolerance of the polyline through the
/// points. A percentage is of the larger side of their bounding box.
pub fn fit(points: &[Point], options: &Options, settings: &Settings) -> Result<Fitted> {
    fit::check(points, &[])?;
    let polyline = Contour::polyline(points, settings.closed).unwrap_or(Contour::at(Point::ZERO));
    let side = polyline.control_box().size().max_side();
    if side == 0.0 {
        return Err(Error::Argument("all the points are at one place".into()));
    }
    let tolerance = if settings.goal == Goal::Tolerance {
        options.tolerance.unwrap_or_default().resolve(side)
    } else {
        1e-4 * side
    };
    Limit::Range.check(polyline.magnitude() / tolerance)?;
    let map = if settings.affine_invariant {
        fit::affine_invariant_map(points)
    } else {
        Affine::IDENTITY
    };
    let mut mapped: Vec<Point> = points.iter().map(|&point| map * point).collect();
    if settings.closed && mapped.len() > 2 && mapped.first() == mapped.last() {
        mapped.pop();
    }
    let curve = Job {
        points: mapped,
        options,
        settings,
        limit: SHARE * tolerance,
    }
    .run()?
    .transformed(map.inverse());
    // An axis that the metric stretches needs finer digits, as does one with a small range.
    let thinness = (polyline.control_box().size().min_side() / side)
        .max(1e-6)
        .min(map.spectral_norm().recip());
    let grids = [0.01, 0.01 * thinness].map(|share| Decimals::at_most(share * tolerance));
    let curve = curve.mapped(|point| {
        grids[usize::from(settings.affine_invariant || settings.goal != Goal::Tolerance)]
            .round_point(point)
    });
    let mut report = Report {
        before: polyline.segments().len(),
        tolerance,
        ..Report::default()
    };
    let proof = match settings.goal {
        Goal::Tolerance => Certified::prove(curve.clone(), &curve, &polyline, tolerance)
            .unwrap_or_else(|| {
                report
                    .warnings
                    .push("the fit could not be proved to hold, so the polyline is written".into());
                Certified::unchanged(polyline.clone())
            }),
        _ => Certified::measure(curve.clone(), &curve, &polyline, 0.0),
    };
    (report.after, report.bound) = (proof.outline().segments().len(), proof.bound());
    if settings.goal != Goal::Tolerance {
        report.tolerance = report.bound;
    } else if 4 * report.after > report.before {
        report.suggested_tolerance =
            fit::engine::noise::tolerance_over_noise([(&polyline, 1.0)].into_iter(), tolerance);
    }
    Ok(Fitted::new(points, proof, report))
}

struct Job<'a> {
    points: Vec<Point>,
    options: &'a Options,
    settings: &'a Settings,
    limit: f64,
}

impl Job<'_> {
    fn run(mut self) -> Result<Contour> {
        let Settings {
            goal,
            strategy,
            degree,
            closed,
            ..
        } = self.settings;
        if let Goal::Segments(count) = *goal {
            let (least, most) = (
                1 + usize::from(*closed),
                self.points.len() - usize::from(!closed),
            );
            if !(least..=most).contains(&count) {
                return Err(Error::Argument(format!(
                    "{} points can have from {least} to {most} segments, not {count}",
                    self.points.len()
                )));
            }
        }
        match (strategy, degree, goal) {
            (Strategy::Automatic, _, Goal::Tolerance) => self.by_engine(),
            (Strategy::Automatic, Degree::Cubic, _) => self.by_spline(Stage::default()),
            (Strategy::Automatic, ..) => self.by_pieces(Method::default()),
            (Strategy::Spline(stage), Degree::Cubic, _) => self.by_spline(*stage),
            (Strategy::Spline(_), ..) => Err(Error::Argument(
                "a spline is made of cubics; choose another method for quadratics".into(),
            )),
            (Strategy::Pieces(method), ..) => self.by_pieces(*method),
        }
    }

    fn by_engine(&self) -> Result<Contour> {
        let polyline = Contour::polyline(&self.points, self.settings.closed)
            .unwrap_or(Contour::at(Point::ZERO));
        let method = if self.settings.degree == Degree::Cubic {
            Operation::Refit
        } else {
            Operation::RefitThenConvert
        };
        let outline = Outline {
            grid: (!self.settings.affine_invariant).then(|| Decimals::at_most(self.limit / 20.0)),
            ..Outline::new(Certified::source(polyline), self.limit)
        };
        Ok(
            pipeline::redraw(vec![outline], Recipe::new(method, self.options))?
                .remove(0)
                .into_outline(),
        )
    }

    /// The points, with the first again at the end if they are closed.
    fn path(&self) -> Vec<Point> {
        self.points
            .iter()
            .chain(self.points.first().filter(|_| self.settings.closed))
            .copied()
            .collect()
    }

    fn by_pieces(&self, method: Method) -> Result<Contour> {
        let fitter = SegmentFitter::default()
            .with_method(method)
            .with_degree(self.settings.degree)
            .with_parameterisation(self.settings.parameterisation);
        let mut path = self.path();
        let pieces = match &self.settings.goal {
            Goal::Segments(1) => {
                let curve = fitter.fit(&path)?.curve;
                return Ok(Contour::from_segments(
                    kurbo::ParamCurve::start(&curve),
                    [curve],
                ));
            }
            Goal::Segments(count) => fitter.break_until(
                &path,
                &fitter.with_iterations(10).break_into(&path, *count)?,
                |_| true,
            )?,
            Goal::Knots(knots) => {
                fit::check(&self.points, knots)?;
                let first = knots
                    .first()
                    .copied()
                    .filter(|_| self.settings.closed)
                    .unwrap_or(0);
                path = (0..path.len())
                    .map(|i| self.points[(first + i) % self.points.len()])
                    .collect();
                fitter.break_until(
                    &path,
                    &knots.iter().map(|knot| knot - first).collect::<Vec<_>>(),
                    |_| true,
                )?
            }
            Goal::Tolerance => fitter
                .with_iterations(20)
                .break_until(&path, &[], |piece| {
                    let source = path[piece.from..=piece.to]
                        .windows(2)
                        .map(|pair| cubic::line(pair[0], pair[1]));
                    piece.error <= self.limit
                        && march(source, [cubic::raise(&piece.curve)], self.limit).is_some()
                })?,
        };
        Ok(
            Contour::from_segments(path[0], pieces.iter().map(|piece| piece.curve))
                .closed_if(self.settings.closed),
        )
    }

    fn spline(&self, knots: &[usize], stage: Stage) -> Result<Spline> {
        let mut spline = Spline::initial_guess(&self.points, knots, self.settings.closed)?;
        if matches!(stage, Stage::Segments | Stage::SegmentsThenGlobal) {
            spline.optimise_segments();
        }
        if matches!(stage, Stage::Global | Stage::SegmentsThenGlobal) {
            spline.optimise_globally();
        }
        Ok(spline)
    }

    fn by_spline(&mut self, stage: Stage) -> Result<Contour> {
        let last = self.points.len() - usize::from(!self.settings.closed);
        let spline = match &self.settings.goal {
            Goal::Knots(knots) => self.spline(knots, stage)?,
            Goal::Segments(count) => {
                let even = (0..*count).map(|i| i * last / count).collect();
                let mut by_error = SegmentFitter::default()
                    .with_iterations(5)
                    .break_into(&self.path(), *count)?;
                by_error.pop();
                let [a, b] = [even, by_error].map(|knots: Vec<usize>| self.spline(&knots, stage));
                let (a, b) = (a?, b?);
                if a.rms_error() <= b.rms_error() { a } else { b }
            }
            Goal::Tolerance => self.grown_spline(stage)?,
        };
        Ok(spline.to_contour())
    }

    /// Halves the segments that fail until none does. One with no point inside gets its edge's middle.
    fn grown_spline(&mut self, stage: Stage) -> Result<Spline> {
        let mut knots = if self.settings.closed {
            vec![0, self.points.len() / 2]
        } else {
            vec![0]
        };
        let mut spline = self.spline(&knots, stage)?;
        for _ in 0..MOST_ROUNDS {
            let fails: Vec<bool> = spline
                .stretches()
                .into_iter()
                .zip(spline.segments())
                .map(|(source, curve)| march(source, [curve], self.limit).is_none())
                .collect();
            if !fails.contains(&true) {
                break;
            }
            let (path, mut points, mut new) = (self.path(), Vec::new(), Vec::new());
            for (i, (&from, fails)) in knots.iter().zip(fails).enumerate() {
                let to = knots.get(i + 1).copied().unwrap_or(path.len() - 1);
                new.push(points.len());
                new.extend(fails.then(|| points.len() + (to - from).div_ceil(2)));
                points.extend(&path[from..to]);
                points.extend((fails && to - from == 1).then(|| path[from].midpoint(path[to])));
            }
            points.extend(path.last().filter(|_| !self.settings.closed));
            Limit::Segments.check(4.0 * new.len() as f64)?;
            (self.points, knots) = (points, new);
            spline = self.spline(&knots, stage)?;
        }
        Ok(spline)
    }
}
