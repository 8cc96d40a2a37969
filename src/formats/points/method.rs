//! Running the method that the user chose, towards their goal.

use kurbo::{ParamCurve, Point};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::fit::segment::{Degree, Method, SegmentFitter};
use crate::fit::spline::Spline;
use crate::fit::valid;
use crate::formats::points::settings::{Goal, Settings, Stage, Strategy};
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::proof::march::march;
use crate::proof::measured::SourceOutline;
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe, WidthShare};

/// Each round halves the segments that fail, so this many reach any scale.
const MOST_ROUNDS: usize = 40;
/// The engine rounds to a grid with at least this many steps to the limit.
const STEPS_PER_LIMIT: f64 = 20.0;
/// Choosing where to break takes many fits, and rough ones do: rougher still for a spline's first knots,
/// which move afterwards, and less so where each fit has to hold.
const ITERATIONS_TO_BREAK: usize = 10;
const ITERATIONS_FOR_KNOTS: usize = 5;
const ITERATIONS_TO_HOLD: usize = 20;
/// A spline's knot takes about as much memory as this many segments of a contour.
const SEGMENTS_PER_KNOT: f64 = 4.0;

pub(super) struct PointFit<'a> {
    /// A closed row does not repeat its first point.
    pub(super) points: Vec<Point>,
    pub(super) options: &'a Options,
    pub(super) settings: &'a Settings,
    /// How far the curve may be from the polyline, where a tolerance is the goal.
    pub(super) limit: f64,
    /// The points are not in the data's own coordinates.
    pub(super) is_stretched: bool,
    /// Points that are too few for the number of segments are no error, and get one for each edge.
    pub(super) may_have_fewer: bool,
}

impl PointFit<'_> {
    pub(super) fn run(mut self) -> Result<Contour> {
        let Settings {
            goal,
            strategy,
            degree,
            closed,
            ..
        } = self.settings;
        if let Goal::Segments(count) = *goal {
            let least = if *closed { 2 } else { 1 };
            let most = self.edge_count();
            if count < least || count > most && !self.may_have_fewer {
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

    fn edge_count(&self) -> usize {
        self.points.len() - usize::from(!self.settings.closed)
    }

    /// The points, with the first again at the end if they are closed.
    fn path(&self) -> Vec<Point> {
        self.points
            .iter()
            .copied()
            .cycle()
            .take(self.edge_count() + 1)
            .collect()
    }

    fn by_engine(&self) -> Result<Contour> {
        let polyline = Contour::polyline(&self.points, self.settings.closed)
            .unwrap_or(Contour::at(Point::ZERO));
        let operation = if self.settings.degree == Degree::Cubic {
            Operation::Refit
        } else {
            Operation::RefitThenConvert
        };
        let mut outline = Outline::new(SourceOutline::new(polyline), self.limit);
        // Round numbers in a stretched space are none once they are mapped back.
        if !self.is_stretched {
            outline.grid = Some(Decimals::at_most(self.limit / STEPS_PER_LIMIT));
        }
        let recipe = Recipe {
            width_share: WidthShare::Data,
            ..Recipe::new(operation, self.options)
        };
        let mut results = pipeline::redraw(vec![outline], recipe)?;
        Ok(results.remove(0).into_measured().into_outline())
    }

    fn by_pieces(&self, method: Method) -> Result<Contour> {
        let fitter = SegmentFitter::default()
            .with_method(method)
            .with_degree(self.settings.degree)
            .with_parameterisation(self.settings.parameterisation)
            // A tolerance holds the curve by the polyline in any case.
            .with_tether(self.settings.goal != Goal::Tolerance);
        let mut path = self.path();
        let pieces = match &self.settings.goal {
            Goal::Segments(1) => {
                let curve = fitter.fit(&path)?.curve;
                return Ok(Contour::from_segments(curve.start(), [curve]));
            }
            Goal::Segments(count) => {
                let breaks = fitter
                    .with_iterations(ITERATIONS_TO_BREAK)
                    .break_into(&path, *count)?;
                fitter.break_until(&path, &breaks, |_| true)?
            }
            Goal::Knots(knots) => {
                valid::check(&self.points, knots)?;
                // A ring starts at its first knot.
                let first = if self.settings.closed {
                    knots.first().copied().unwrap_or(0)
                } else {
                    0
                };
                path = self
                    .points
                    .iter()
                    .copied()
                    .cycle()
                    .skip(first)
                    .take(path.len())
                    .collect();
                let breaks: Vec<usize> = knots.iter().map(|knot| knot - first).collect();
                fitter.break_until(&path, &breaks, |_| true)?
            }
            Goal::Tolerance => {
                fitter
                    .with_iterations(ITERATIONS_TO_HOLD)
                    .break_until(&path, &[], |piece| {
                        let edges = path[piece.from..=piece.to]
                            .windows(2)
                            .map(|pair| cubic::line(pair[0], pair[1]));
                        piece.error <= self.limit
                            && march(edges, [cubic::raise(&piece.curve)], self.limit).is_some()
                    })?
            }
        };
        let curves = pieces.iter().map(|piece| piece.curve);
        Ok(Contour::from_segments(path[0], curves).closed_if(self.settings.closed))
    }

    fn spline(&self, knots: &[usize], stage: Stage) -> Result<Spline> {
        let guess = Spline::initial_guess(&self.points, knots, self.settings.closed)?;
        Ok(optimised(guess, stage))
    }

    /// A spline that stays by the polyline, with no tolerance to hold it there.
    fn tethered_spline(&self, knots: &[usize], stage: Stage) -> Result<Spline> {
        let free = self.spline(knots, stage)?;
        if !free.strays() {
            return Ok(free);
        }
        let guess = Spline::tethered_guess(&self.points, knots, self.settings.closed)?;
        Ok(optimised(guess, stage))
    }

    fn by_spline(&mut self, stage: Stage) -> Result<Contour> {
        let spline = match &self.settings.goal {
            Goal::Knots(knots) => self.tethered_spline(knots, stage)?,
            Goal::Segments(count) => self.counted_spline(*count, stage)?,
            Goal::Tolerance => self.grown_spline(stage)?,
        };
        Ok(spline.to_contour())
    }

    /// The better of two starts: knots at even steps, and knots where separate pieces break.
    fn counted_spline(&self, count: usize, stage: Stage) -> Result<Spline> {
        let count = count.min(self.edge_count());
        let even: Vec<usize> = (0..count)
            .map(|knot| knot * self.edge_count() / count)
            .collect();
        let mut breaks = SegmentFitter::default()
            .with_iterations(ITERATIONS_FOR_KNOTS)
            .with_tether(true)
            .break_into(&self.path(), count)?;
        breaks.pop();
        let (from_even, from_breaks) = rayon::join(
            || self.tethered_spline(&even, stage),
            || self.tethered_spline(&breaks, stage),
        );
        let from_even = from_even?;
        let from_breaks = from_breaks?;
        Ok(if from_even.rms_error() <= from_breaks.rms_error() {
            from_even
        } else {
            from_breaks
        })
    }

    /// Halves the segments that fail until none does.
    fn grown_spline(&mut self, stage: Stage) -> Result<Spline> {
        let mut knots = if self.settings.closed {
            vec![0, self.points.len() / 2]
        } else {
            vec![0]
        };
        let mut spline = self.spline(&knots, stage)?;
        for _ in 0..MOST_ROUNDS {
            let pairs = spline.stretches().into_iter().zip(spline.segments());
            let fails: Vec<bool> = pairs
                .map(|(source, curve)| march(source, [curve], self.limit).is_none())
                .collect();
            if !fails.contains(&true) {
                break;
            }
            knots = self.halve(&knots, &fails);
            Limit::Segments.check(SEGMENTS_PER_KNOT * knots.len() as f64)?;
            spline = self.spline(&knots, stage)?;
        }
        Ok(spline)
    }

    /// The knots, with one more in each segment that fails. One with no point inside gets its edge's middle.
    fn halve(&mut self, knots: &[usize], fails: &[bool]) -> Vec<usize> {
        let path = self.path();
        let last = path.len() - 1;
        let mut new_knots = Vec::new();
        self.points.clear();
        for (index, (&from, &fails)) in knots.iter().zip(fails).enumerate() {
            let to = knots.get(index + 1).copied().unwrap_or(last);
            let start = self.points.len();
            new_knots.push(start);
            self.points.extend(&path[from..to]);
            if fails {
                new_knots.push(start + (to - from).div_ceil(2));
                if to - from == 1 {
                    self.points.push(path[from].midpoint(path[to]));
                }
            }
        }
        if !self.settings.closed {
            self.points.push(path[last]);
        }
        new_knots
    }
}

fn optimised(mut spline: Spline, stage: Stage) -> Spline {
    if matches!(stage, Stage::Segments | Stage::SegmentsThenGlobal) {
        spline.optimise_segments();
    }
    if matches!(stage, Stage::Global | Stage::SegmentsThenGlobal) {
        spline.optimise_globally();
    }
    spline
}
