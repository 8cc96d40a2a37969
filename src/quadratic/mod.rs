//! Cubics to quadratics, on a grid of whole numbers.
//!
//! [`rule`] cuts each cubic into equal parts. The default effort instead fits a quadratic B-spline to
//! each smooth [run](runs), with as few control points as the geometric error allows.

mod bspline;
mod grid;
mod parts;
mod rail;
pub(crate) mod rule;
mod runs;
pub(crate) mod spline;

use kurbo::{Point, Vec2};

use crate::base::effort::Effort;
use crate::geometry::contour::Contour;
use crate::quadratic::spline::Spline;

/// What the quadratics are for, which decides what is worth saving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Segments count, and a point between two of them is free.
    Path,
    /// Points count, but for those midway between two control points. Tangents always matter.
    Glyph,
    /// A glyph in which every on-curve point of the source stays.
    GlyphWithPoints,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// In steps of the grid.
    pub(crate) tolerance: f64,
    pub(crate) effort: Effort,
    pub(crate) target: Target,
}

/// Lines and quadratics for `source`: within the tolerance if the grid allows, else as close as was found.
///
/// A source that is moved by whole steps gives the same points, moved.
pub(crate) fn convert(source: &Contour, request: &Request) -> Spline {
    let origin = snap(source.start()).to_vec2();
    let local = source.mapped(|point| point - origin);
    let by_runs = |effort| runs::convert(&local, &Request { effort, ..*request });
    let spline = match request.effort {
        Effort::Fast => rule::convert(&local, request),
        Effort::Default => by_runs(Effort::Default),
        Effort::Best => {
            std::cmp::min_by_key(by_runs(Effort::Default), by_runs(Effort::Best), |spline| {
                spline.nodes.len()
            })
        }
    };
    spline.moved(origin)
}

/// The nearest grid point. Halves go up whatever their sign, so that rounding commutes with moving.
#[inline]
pub(crate) fn snap(point: Point) -> Point {
    (point + Vec2::new(0.5, 0.5)).floor()
}
