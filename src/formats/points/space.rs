//! The coordinates in which points are fitted, and the digits that the result gets.

use kurbo::{Affine, Point, Rect};

use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::fit;
use crate::formats::points::settings::{Goal, Settings};
use crate::geometry::decimal::Decimals;

/// The grid's step is at most this share of the tolerance, so rounding fits in what a fit leaves.
const GRID_SHARE: f64 = 0.01;
/// Data that is thinner than this share of its length gets no more digits for it.
const THINNEST: f64 = 1e-6;
/// The axes are taken to be in different units if one range is this many times the other. The default
/// tolerance would then be a twentieth of the narrow one.
const UNLIKE_RANGES: f64 = 50.0;
/// A range that is this many times narrower than the other is only the rounding in a straight line.
const MERE_ROUNDING: f64 = 1e14;

pub(super) struct Space {
    /// From the data's own coordinates. It shortens no distance.
    pub(super) map: Affine,
    /// The axis that is stretched to the other's range, as 0 for x or 1 for y.
    pub(super) narrow_axis: Option<usize>,
    grids: [Decimals; 2],
}

impl Space {
    /// `bounds` are those of the points, and `tolerance` is in their units.
    pub(super) fn new(
        points: &[Point],
        bounds: Rect,
        tolerance: f64,
        options: &Options,
        settings: &Settings,
    ) -> Self {
        let has_tolerance = settings.goal == Goal::Tolerance;
        let is_default = options.tolerance.is_none() && settings.affine_invariant.is_none();
        if has_tolerance
            && is_default
            && let Some(space) = Self::squared(bounds, tolerance)
        {
            return space;
        }

        let is_invariant = settings.affine_invariant == Some(true);
        let map = if is_invariant {
            fit::affine_invariant_map(points)
        } else {
            Affine::IDENTITY
        };
        let mut share = GRID_SHARE;
        if is_invariant || !has_tolerance {
            // An axis that the metric stretches needs finer digits, as does one with a small range.
            let thinness = bounds.size().min_side() / bounds.size().max_side();
            share *= thinness.max(THINNEST).min(map.spectral_norm().recip());
        }
        Self {
            map,
            narrow_axis: None,
            grids: [Decimals::at_most(share * tolerance); 2],
        }
    }

    /// The space in which the bounds are a square, if they are far from one.
    fn squared(bounds: Rect, tolerance: f64) -> Option<Self> {
        let side = bounds.size().max_side();
        let stretches = [side / bounds.width(), side / bounds.height()];
        let axis = usize::from(stretches[1] > stretches[0]);
        if !(UNLIKE_RANGES..MERE_ROUNDING).contains(&stretches[axis]) {
            return None;
        }
        let offset = [bounds.x0, bounds.y0][axis].abs();
        Limit::Range
            .check(offset * stretches[axis] / tolerance)
            .ok()?;
        Some(Self {
            map: Affine::scale_non_uniform(stretches[0], stretches[1])
                .pre_translate(-bounds.origin().to_vec2()),
            narrow_axis: Some(axis),
            grids: stretches.map(|stretch| Decimals::at_most(GRID_SHARE * tolerance / stretch)),
        })
    }

    pub(super) fn is_stretched(&self) -> bool {
        self.map != Affine::IDENTITY
    }

    /// A point in the data's own coordinates, with no more digits than it needs.
    pub(super) fn round(&self, point: Point) -> Point {
        Point::new(self.grids[0].round(point.x), self.grids[1].round(point.y))
    }
}
