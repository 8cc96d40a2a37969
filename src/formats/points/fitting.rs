//! A curve for some points: fitted, rounded and proved.

use kurbo::{Affine, Point};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::Report;
use crate::base::warning::WarningKind;
use crate::fit;
use crate::fit::engine::noise::tolerance_over_noise;
use crate::formats::points::fitted::Fitted;
use crate::formats::points::method::PointFit;
use crate::formats::points::settings::{Goal, Settings};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;

/// The share of the tolerance that a fit may use. The rest is for rounding.
const FIT_SHARE: f64 = 0.98;
/// The grid's step is at most this share of the tolerance, so rounding stays within that rest.
const GRID_SHARE: f64 = 0.01;
/// Where no tolerance is the goal, the digits are those that this share of the larger side would get.
const NOMINAL_TOLERANCE: f64 = 1e-4;
/// Data that is thinner than this share of its length gets no more digits for it.
const THINNEST: f64 = 1e-6;
/// A fit has gained little unless it has this many times fewer segments than the polyline.
const FAIR_GAIN: usize = 4;

/// Fits a curve to ordered points.
///
/// Under [`Goal::Tolerance`], the curve is proved to be within the tolerance of the polyline through the
/// points. A percentage is of the larger side of their bounding box.
pub fn fit(points: &[Point], options: &Options, settings: &Settings) -> Result<Fitted> {
    fit::check(points, &[])?;
    let polyline = Contour::polyline(points, settings.closed).unwrap_or(Contour::at(Point::ZERO));
    let size = polyline.control_box().size();
    let side = size.max_side();
    if side == 0.0 {
        return Err(Error::Argument("all the points are at one place".into()));
    }
    let has_tolerance = settings.goal == Goal::Tolerance;
    let tolerance = if has_tolerance {
        options.tolerance.unwrap_or_default().resolve(side)
    } else {
        NOMINAL_TOLERANCE * side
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
    let job = PointFit {
        points: mapped,
        options,
        settings,
        limit: FIT_SHARE * tolerance,
    };
    let curve = job.run()?.transformed(map.inverse());

    let mut share = GRID_SHARE;
    if settings.affine_invariant || !has_tolerance {
        // An axis that the metric stretches needs finer digits, as does one with a small range.
        share *= (size.min_side() / side)
            .max(THINNEST)
            .min(map.spectral_norm().recip());
    }
    let grid = Decimals::at_most(share * tolerance);
    let curve = curve.mapped(|point| grid.round_point(point));
    let (proof, report) = prove(polyline, curve, has_tolerance.then_some(tolerance));
    Ok(Fitted::new(points, proof, report))
}

/// What is to be written, and its report. With no tolerance, the curve stands however far off it is.
fn prove(
    polyline: Contour,
    curve: Contour,
    tolerance: Option<f64>,
) -> (Certified<Contour>, Report) {
    let mut report = Report {
        before: polyline.segments().len(),
        ..Report::default()
    };
    let source = Certified::source(polyline);
    let proof = match tolerance {
        Some(tolerance) => source.then(curve, tolerance).unwrap_or_else(|| {
            report.warn(
                WarningKind::NotFitted,
                "the fit could not be proved to hold, so the polyline is written",
            );
            source.clone()
        }),
        None => source.then_measured(curve, 0.0),
    };
    report.after = proof.outline().segments().len();
    report.bound = proof.bound();
    report.tolerance = tolerance.unwrap_or(report.bound);
    if let Some(tolerance) = tolerance
        && FAIR_GAIN * report.after > report.before
    {
        report.suggested_tolerance =
            tolerance_over_noise([(source.outline(), 1.0)].into_iter(), tolerance);
    }
    (proof, report)
}
