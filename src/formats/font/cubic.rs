//! A glyph refitted as lines and cubics, for editing: points at its extremes, and whole coordinates.

use std::hash::{DefaultHasher, Hasher};

use kurbo::{Affine, CubicBez, ParamCurve, ParamCurveExtrema, PathSeg, Point, Vec2};

use crate::base::error::Result;
use crate::base::memo::Memo;
use crate::base::options::Options;
use crate::formats::font::cff;
use crate::formats::font::face::FaceJob;
use crate::formats::font::fingerprint::FINEST_GRID;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::hashing::hash_contour;
use crate::formats::font::outline::{check_range, glyph_outlines};
use crate::formats::font::source::OutlineTable;
use crate::formats::font::truetype::Placed;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::proof::certified::Proof;
use crate::proof::frechet::within;
use crate::proof::measured::SourceOutline;
use crate::quadratic::request::snap;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// Steps to the unit. Editors want whole numbers, so a finer grid is only for what they cannot hold.
const GRIDS: [f64; 3] = [1.0, 8.0, FINEST_GRID];
/// A curve gets a point at an extreme only if it reaches this many units beyond both of its ends there.
const LEAST_REACH: f64 = 0.5;
/// The shares of the tolerance that the refit tries in turn. The rest is for the extremes and the grid, whose
/// errors seldom peak where its own do.
const REFIT_SHARES: [f64; 3] = [0.75, 0.5, 0.25];
/// The share that may go to taking out the knots that new extremes have made needless.
const TIDYING_SHARE: f64 = 0.25;

/// Enough for the simple glyphs of any font that has composites.
const MOST_REMEMBERED: usize = 10_000;
/// Moving a refit to its place in any glyph adds less than this to its bound.
const ROOM_TO_MOVE: f64 = 1e-8;

/// Some contours at the origin and their refits, unless those failed, by the hash of the contours.
type KnownParts = Memo<u64, (Vec<Contour>, Option<Vec<Proof<Contour>>>)>;

/// The glyphs of a static face, as CFF.
pub(super) fn refit(job: &FaceJob<'_>) -> Result<Vec<Glyph>> {
    let known = Memo::new(MOST_REMEMBERED);
    job.source.for_each_glyph(|index| {
        let contours = job.source.placed_contours(index)?;
        check_range(&contours)?;
        let mut source = job.provenance(&contours);
        let mut parts = vec![contours];
        if let OutlineTable::TrueType(glyf) = &job.source.outlines {
            source.top = glyf.glyph(index)?.map_or(0.0, |glyph| glyph.y_max().into());
            parts = components(job, &glyf.resolve(index, &|_| None)?, parts.concat());
        }
        let mut proved = Vec::new();
        for part in parts {
            proved.extend(refitted_once(job, &part, &known)?);
        }
        job.options.advance(job.step);
        Ok(Glyph {
            source,
            ..cff::write::glyph(&proved, job.source.advance(index))?
        })
    })
}

/// The contours of a TrueType glyph by its simple parts, in the direction in which they are to be stored.
fn components(job: &FaceJob<'_>, parts: &[Placed], contours: Vec<Contour>) -> Vec<Vec<Contour>> {
    let mut contours = contours.into_iter();
    let of_part = |part: &Placed| {
        (contours.by_ref().take(part.splines.len()))
            // A lone point is an anchor for instructions, and draws nothing.
            .filter(|contour| !contour.segments().is_empty())
            .map(|contour| job.oriented(contour))
            .collect()
    };
    parts.iter().map(of_part).collect()
}

/// A component is refitted at the origin, so that its other uses find the result.
fn refitted_once(
    job: &FaceJob<'_>,
    contours: &[Contour],
    known: &KnownParts,
) -> Result<Vec<Proof<Contour>>> {
    let Some(first) = contours.first() else {
        return Ok(Vec::new());
    };
    let origin = snap(first.start()).to_vec2();
    let local: Vec<Contour> = contours
        .iter()
        .map(|contour| contour.mapped(|point| point - origin))
        .collect();
    let mut hasher = DefaultHasher::new();
    for contour in &local {
        hash_contour(contour, &mut hasher);
    }
    let refit = || refitted(&local, job.tolerance - ROOM_TO_MOVE, job.options);
    let found = known.get(hasher.finish(), || (local.clone(), refit().ok()));
    let proofs = match &*found {
        (source, Some(proofs)) if *source == local => proofs.clone(),
        _ => refit()?,
    };
    let moved = |proof: &Proof<Contour>| {
        proof
            .transformed(Affine::translate(origin))
            .against(job.tolerance)
    };
    Ok(proofs.iter().map(moved).collect())
}

fn refitted(
    contours: &[Contour],
    tolerance: f64,
    options: &Options,
) -> Result<Vec<Proof<Contour>>> {
    let recipe = Recipe::new(Operation::Refit, options);
    let sources: Vec<_> = contours.iter().cloned().map(SourceOutline::new).collect();
    let unfitted = |source: &SourceOutline| {
        let plain = on_coarsest_grid(&with_extremes(source.outline()), tolerance);
        source.measure(plain, tolerance).against(tolerance)
    };
    let mut results: Vec<_> = sources.iter().map(unfitted).collect();
    for share in REFIT_SHARES {
        let refits = pipeline::redraw(glyph_outlines(contours, share * tolerance), recipe)?;
        let mut have_all_held = true;
        for ((source, refit), result) in sources.iter().zip(refits).zip(&mut results) {
            match source.certify(finished(refit.outline(), tolerance, recipe), tolerance) {
                Some(refit)
                    if refit.outline().segments().len() < result.outline().segments().len() =>
                {
                    *result = refit.into();
                }
                Some(_) => {}
                None => have_all_held = false,
            }
        }
        if have_all_held {
            break;
        }
    }
    Ok(results)
}

/// A refit with points at its extremes, on a grid. The caller proves it against the source.
fn finished(refit: &Contour, tolerance: f64, recipe: Recipe) -> Contour {
    let mut contour = with_extremes(refit);
    if contour.segments().len() > refit.segments().len() {
        // The new points have exactly level or upright tangents, so a second refit keeps them.
        let outlines = glyph_outlines(std::slice::from_ref(&contour), TIDYING_SHARE * tolerance);
        if let Ok(mut tidied) = pipeline::redraw(outlines, recipe) {
            contour = with_extremes(tidied.remove(0).outline());
        }
    }
    on_coarsest_grid(&contour, tolerance)
}

/// The same outline in lines and cubics, cut at its extremes.
fn with_extremes(contour: &Contour) -> Contour {
    let mut segments: Vec<PathSeg> = Vec::new();
    for segment in contour.segments() {
        if let PathSeg::Line(_) = segment {
            segments.push(*segment);
            continue;
        }
        let curve = cubic::raise(segment);
        let mut from = 0.0;
        let mut leaving = axis_near(curve.p1 - curve.p0);
        for t in curve.extrema() {
            let Some(axis) = extreme_tangent(&curve, t) else {
                continue;
            };
            segments.push(aligned(curve.subsegment(from..t), leaving, Some(axis)).into());
            from = t;
            leaving = Some(axis);
        }
        let arriving = axis_near(curve.p3 - curve.p2);
        segments.push(aligned(curve.subsegment(from..1.0), leaving, arriving).into());
    }
    Contour::from_segments(contour.start(), segments).closed_exactly(true)
}

/// The axis that a handle is on, but for the play that a refit has where it holds a direction.
fn axis_near(handle: Vec2) -> Option<Vec2> {
    /// In radians.
    const PLAY: f64 = 3e-4;
    let direction = cubic::unit(handle)?;
    (direction.x.abs().min(direction.y.abs()) < PLAY).then(|| direction.round())
}

/// The axis that a curve runs along at the extreme `t`, if that is far enough out to need a point.
fn extreme_tangent(curve: &CubicBez, t: f64) -> Option<Vec2> {
    let velocity = cubic::Polynomial::new(curve).velocity(t);
    let axis = if velocity.x.abs() > velocity.y.abs() {
        Vec2::new(1.0, 0.0)
    } else {
        Vec2::new(0.0, 1.0)
    };
    let reach = |end: Point| (curve.eval(t) - end).cross(axis).abs();
    (reach(curve.p0).min(reach(curve.p3)) >= LEAST_REACH).then_some(axis)
}

/// Puts handles exactly on the axes that they are on but for rounding.
fn aligned(mut curve: CubicBez, leaving: Option<Vec2>, arriving: Option<Vec2>) -> CubicBez {
    if let Some(axis) = leaving {
        curve.p1 = curve.p0 + axis * axis.dot(curve.p1 - curve.p0);
    }
    if let Some(axis) = arriving {
        curve.p2 = curve.p3 + axis * axis.dot(curve.p2 - curve.p3);
    }
    curve
}

fn on_coarsest_grid(contour: &Contour, tolerance: f64) -> Contour {
    let on_grid = |steps: f64| {
        let rounded = contour.mapped(|point| {
            (snap((point.to_vec2() * steps).to_point()).to_vec2() / steps).to_point()
        });
        // A segment that was shorter than a step may be gone.
        let has_length = |segment: &PathSeg| cubic::polygon_length(&cubic::raise(segment)) > 0.0;
        let segments = rounded.segments().iter().copied().filter(has_length);
        Contour::from_segments(rounded.start(), segments).closed_exactly(contour.is_closed())
    };
    let holds = |rounded: &Contour| within(contour, rounded, tolerance).is_some();
    GRIDS
        .into_iter()
        .map(on_grid)
        .find(holds)
        .unwrap_or_else(|| on_grid(FINEST_GRID))
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    #[test]
    fn an_arch_gets_a_point_at_its_top_and_a_slight_bulge_does_not() {
        let cut = |data: &str| {
            let contour = &Contour::from_path(&BezPath::from_svg(data).unwrap())[0];
            on_coarsest_grid(&with_extremes(contour), 1.0)
                .to_path()
                .to_svg()
        };
        assert_eq!(
            cut("M0 0C0 80 120 80 120 0z"),
            "M0,0 C0,40 30,60 60,60 C90,60 120,40 120,0 L0,0 Z"
        );
        assert_eq!(
            cut("M0 0C20 -1 120 40 120 90z"),
            "M0,0 C20,-1 120,40 120,90 L0,0 Z"
        );
    }

    #[test]
    fn an_extreme_of_a_refit_stays_while_a_new_one_is_tidied_up() {
        let data = "M1300 400C1200 130 1000 -30 700 -30C-270 -29.93 10 1500.07 1000 1500\
            C1180 1500 1350 1450 1530 1370z";
        let refit = &Contour::from_path(&BezPath::from_svg(data).unwrap())[0];
        let recipe = Recipe::new(Operation::Refit, &Options::default());
        let result = finished(refit, 8.0, recipe);
        let ends: Vec<Point> = result.segments().iter().map(ParamCurve::end).collect();
        for extreme in [(700.0, -30.0), (1000.0, 1500.0)] {
            assert!(ends.contains(&extreme.into()), "{ends:?}");
        }
    }
}
