//! CFF2 variable glyphs, as one set of points with deltas.
//!
//! A glyph is a weighted sum of layers: its default outline, and one of deltas for each region. The
//! subdivision rule is linear, so it is applied to each layer with the same number of parts. Matching
//! equal parameters is then one matching for the whole design space. Under it the difference between
//! source and result is the same weighted sum of the layers' differences, which [`space::Places`] bounds.

pub(super) mod gvar;
mod ring;
mod rounding;
pub(crate) mod space;

use kurbo::{CubicBez, PathSeg, Point};

use crate::base::error::{Error, Result};
use crate::formats::font::cff::Cff;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::overlap::has_overlap;
use crate::formats::font::region::Region;
use crate::formats::font::variable::ring::Ring;
use crate::formats::font::variable::space::DesignSpace;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::proof::certified::Certified;

/// How far an inferred delta may be off: first as is usual, and if that fails, hardly at all.
const INFERENCE_ERRORS: [f64; 3] = [0.5, 0.15, 1e-9];

pub(super) fn convert(
    cff: &Cff<'_>,
    index: usize,
    space: &DesignSpace,
    tolerance: f64,
    reverse: bool,
) -> Result<Glyph> {
    let (regions, layers) = layers(cff, index, space)?;
    let places = space.places(&regions);
    let mut variations: Vec<_> = regions
        .into_iter()
        .map(|region| (region, Vec::new()))
        .collect();
    let (mut splines, mut masters) = (Vec::new(), vec![Vec::new(); places.peaks.len()]);
    for contour in 0..layers[0].len() {
        let layers: Vec<Contour> = layers
            .iter()
            .map(|layer| {
                if reverse {
                    layer[contour].reversed()
                } else {
                    layer[contour].clone()
                }
            })
            .collect();
        let ring = Ring::new(&layers, &places, tolerance);
        let points: Vec<Point> = ring
            .points
            .iter()
            .map(|(layers, _)| layers[0].to_point())
            .collect();
        let (mut bound, mut deltas) = (f64::INFINITY, Vec::new());
        for error in INFERENCE_ERRORS {
            let exact = |layer: usize| {
                ring.points
                    .iter()
                    .map(|(layers, _)| layers[layer])
                    .collect::<Vec<_>>()
            };
            deltas = (1..layers.len())
                .map(|layer| gvar::thin(&points, &exact(layer), error))
                .collect::<Result<_>>()?;
            bound = ring.bound(
                &places,
                &deltas
                    .iter()
                    .map(|deltas| gvar::inferred(&points, deltas))
                    .collect::<Vec<_>>(),
            );
            if bound <= tolerance {
                break;
            }
        }
        variations
            .iter_mut()
            .zip(deltas)
            .for_each(|((_, all), deltas)| all.extend(deltas));
        masters
            .iter_mut()
            .zip(&places.peaks)
            .for_each(|(master, weights)| master.push(ring.spline(weights).contour()));
        splines.push(Certified::bounded(ring.spline(&[1.0]), bound));
    }
    let mut glyph = Glyph {
        variations,
        ..Glyph::new(splines, false)?
    };
    if !glyph.has_overlap && masters.iter().any(|master| has_overlap(master)) {
        glyph.flag_overlap();
    }
    Ok(glyph)
}

/// The regions in which a glyph varies, and its layers. Their contours are open and have the same segments.
fn layers(
    cff: &Cff<'_>,
    index: usize,
    space: &DesignSpace,
) -> Result<(Vec<Region>, Vec<Vec<Contour>>)> {
    let default = cff.contours(index, None)?;
    if default
        .iter()
        .map(|contour| contour.segments().len())
        .sum::<usize>()
        > 9000
        || default.iter().any(|contour| contour.magnitude() > 32768.0)
    {
        return Err(Error::Unsupported(
            "it is too large for a variable TrueType glyph".into(),
        ));
    }
    let mut deltas: Vec<(Region, Vec<Contour>)> = Vec::new();
    for (number, region) in space
        .regions
        .iter()
        .enumerate()
        .filter(|_| !default.is_empty())
    {
        let moved = cff.contours(index, Some(number))?;
        if moved == default {
            continue;
        }
        let known = deltas
            .iter()
            .position(|(other, _)| other == region)
            .map(|position| deltas.remove(position).1);
        let change = combine(&moved, &default, -1.0).and_then(|change| {
            known.map_or(Some(change.clone()), |known| combine(&known, &change, 1.0))
        });
        deltas.push((
            region.clone(),
            change.ok_or_else(|| {
                Error::Malformed("its segments differ from one region to another".into())
            })?,
        ));
    }
    deltas.sort_by_key(|(region, _)| region.rank());
    let (regions, layers): (Vec<_>, Vec<_>) = deltas.into_iter().unzip();
    Ok((regions, [default].into_iter().chain(layers).collect()))
}

/// `a` plus a multiple of `b`, point by point, if their segments match.
fn combine(a: &[Contour], b: &[Contour], factor: f64) -> Option<Vec<Contour>> {
    let kinds = |contour: &Contour| {
        contour
            .segments()
            .iter()
            .map(std::mem::discriminant)
            .collect::<Vec<_>>()
    };
    let contour = |(a, b): (&Contour, &Contour)| {
        let sum = |p: Point, q: Point| p + q.to_vec2() * factor;
        let segments = a
            .segments()
            .iter()
            .zip(b.segments())
            .map(|pair| match pair {
                (PathSeg::Line(a), PathSeg::Line(b)) => {
                    PathSeg::Line(kurbo::Line::new(sum(a.p0, b.p0), sum(a.p1, b.p1)))
                }
                (a, b) => {
                    let (a, b) = (cubic::raise(a), cubic::raise(b));
                    PathSeg::Cubic(CubicBez::new(
                        sum(a.p0, b.p0),
                        sum(a.p1, b.p1),
                        sum(a.p2, b.p2),
                        sum(a.p3, b.p3),
                    ))
                }
            });
        (kinds(a) == kinds(b)).then(|| Contour::from_segments(sum(a.start(), b.start()), segments))
    };
    (a.len() == b.len()).then(|| a.iter().zip(b).map(contour).collect())?
}
