//! A curve for some points: fitted, rounded and proved.

use kurbo::{Point, Rect};
use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::Report;
use crate::base::warning::WarningKind;
use crate::fit::noise::zigzag::tolerance_over_noise;
use crate::fit::valid;
use crate::formats::points::fitted::Fitted;
use crate::formats::points::method::PointFit;
use crate::formats::points::settings::{Goal, Settings};
use crate::formats::points::space::Space;
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::proof::frechet::is_within;
use crate::proof::measured::{Measured, SourceOutline, largest_bound};

/// The share of the tolerance that a fit may use. The rest is for rounding.
const FIT_SHARE: f64 = 0.98;
/// Where no tolerance is the goal, the digits are those that this share of the larger side would get.
const NOMINAL_TOLERANCE: f64 = 1e-4;
/// A fit has gained little unless it has this many times fewer segments than the polyline.
const FAIR_GAIN: usize = 4;

/// Fits a curve to ordered points.
///
/// Under [`Goal::Tolerance`], the curve is proved to be within the tolerance of the polyline through the
/// points. A percentage is of the larger side of their bounding box. If neither a tolerance nor a metric
/// is set, and one side of that box is 50 times the other or more, each axis is held to the default
/// share of its own range.
pub fn fit(points: &[Point], options: &Options, settings: &Settings) -> Result<Fitted> {
    fit_strokes(&[points], options, settings)
}

/// As [`fit()`], with a contour for each of several strokes. They share one tolerance and one metric.
///
/// Under [`Goal::Segments`] each stroke gets that many, or one for each edge if it has fewer edges.
/// A stroke whose points are all at one place becomes a dot.
pub fn fit_strokes(strokes: &[&[Point]], options: &Options, settings: &Settings) -> Result<Fitted> {
    options.refuse_length("a list of points")?;
    let points = strokes.concat();
    valid::check(&points, &[])?;
    if strokes.len() > 1 && matches!(settings.goal, Goal::Knots(_)) {
        return Err(Error::Argument(
            "knots can be given only for a single stroke".into(),
        ));
    }
    let mut bounds = Rect::from_points(points[0], points[0]);
    for &point in &points {
        bounds = bounds.union_pt(point);
    }
    let side = bounds.size().max_side();
    if side == 0.0 {
        return Err(Error::Argument("all the points are at one place".into()));
    }
    let tolerance = if settings.goal == Goal::Tolerance {
        options.tolerance.unwrap_or_default().resolve(side)
    } else {
        NOMINAL_TOLERANCE * side
    };

    let job = Fitting {
        space: Space::new(&points, bounds, tolerance, options, settings),
        options,
        settings,
        tolerance,
        is_one_of_many: strokes.len() > 1,
    };
    let outcomes: Vec<Result<FittedStroke>> = strokes
        .par_iter()
        .filter(|points| !points.is_empty())
        .map(|points| job.stroke(points))
        .collect();
    let outcomes = outcomes.into_iter().collect::<Result<Vec<_>>>()?;
    let report = job.report(&outcomes);
    let proofs = outcomes
        .into_iter()
        .map(FittedStroke::into_written)
        .collect();
    Ok(Fitted::new(strokes, proofs, report))
}

struct Fitting<'a> {
    options: &'a Options,
    settings: &'a Settings,
    space: Space,
    tolerance: f64,
    is_one_of_many: bool,
}

/// The polyline through some points, and its fit if that was proved.
struct FittedStroke {
    polyline: Measured<Contour>,
    fit: Option<Measured<Contour>>,
}

impl FittedStroke {
    fn written(&self) -> &Measured<Contour> {
        self.fit.as_ref().unwrap_or(&self.polyline)
    }

    fn into_written(self) -> Measured<Contour> {
        self.fit.unwrap_or(self.polyline)
    }
}

impl Fitting<'_> {
    fn stroke(&self, points: &[Point]) -> Result<FittedStroke> {
        let start = points[0];
        if points.iter().all(|&point| point == start) {
            let mut dot = Contour::at(start);
            dot.line_to(start);
            let polyline = Measured::from(SourceOutline::new(dot));
            let fit = Some(polyline.clone());
            return Ok(FittedStroke { polyline, fit });
        }
        let polyline =
            Contour::polyline(points, self.settings.closed).unwrap_or(Contour::at(start));
        Limit::Range.check(polyline.magnitude() / self.tolerance)?;
        let polyline = Measured::from(SourceOutline::new(polyline));
        let fit = self.prove(&polyline, self.curve(points)?);
        Ok(FittedStroke { polyline, fit })
    }

    fn curve(&self, points: &[Point]) -> Result<Contour> {
        let map = self.space.map;
        let mut mapped: Vec<Point> = points.iter().map(|&point| map * point).collect();
        if self.settings.closed && mapped.len() > 2 && mapped.first() == mapped.last() {
            mapped.pop();
        }
        let job = PointFit {
            points: mapped,
            options: self.options,
            settings: self.settings,
            limit: FIT_SHARE * self.tolerance,
            is_stretched: self.space.is_stretched(),
            may_have_fewer: self.is_one_of_many,
        };
        let curve = job.run()?.transformed(map.inverse());
        Ok(curve.mapped(|point| self.space.round(point)))
    }

    /// With no tolerance, the curve stands however far off it is.
    fn prove(&self, polyline: &Measured<Contour>, curve: Contour) -> Option<Measured<Contour>> {
        if self.settings.goal != Goal::Tolerance {
            return Some(polyline.measure(curve, 0.0));
        }
        if self.space.narrow_axis.is_some() {
            let source = polyline.outline().transformed(self.space.map);
            if !is_within(&source, &curve.transformed(self.space.map), self.tolerance) {
                return None;
            }
        }
        polyline
            .certify(curve, self.tolerance)
            .map(Certified::into_measured)
    }

    fn report(&self, strokes: &[FittedStroke]) -> Report {
        let mut report = Report::default();
        for stroke in strokes {
            report.before += stroke.polyline.outline().segments().len();
            report.after += stroke.written().outline().segments().len();
            if stroke.fit.is_none() {
                report.warn(
                    WarningKind::NotFitted,
                    "the fit could not be proved to hold, so the polyline is written",
                );
            }
        }
        report.bound = largest_bound(strokes.iter().map(FittedStroke::written));
        if self.settings.goal != Goal::Tolerance {
            report.tolerance = report.bound;
            return report;
        }

        report.tolerance = self.tolerance;
        if self.options.picks_tolerance {
            let note = "-t auto is for traces, so points get the default tolerance";
            report.notes.push(note.to_owned());
        }
        let mut finest = self.tolerance;
        if let Some(axis) = self.space.narrow_axis {
            finest /= self.space.map.spectral_norm();
            report.notes.push(format!(
                "the axes differ greatly in range, so each is held to a share of its own, \
                and {} to {finest:.2e}; -t sets a plain distance",
                ["x", "y"][axis]
            ));
        }
        if FAIR_GAIN * report.after > report.before {
            let polylines = strokes
                .iter()
                .map(|stroke| (stroke.polyline.outline(), 1.0));
            report.suggested_tolerance = tolerance_over_noise(polylines, finest);
        }
        report
    }
}
