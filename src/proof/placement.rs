//! A chain of affine maps, with a bound on what rounding has cost it.
//!
//! The maps of a chain may all but cancel. The product is then far less precise than its own size
//! suggests, so its error is carried along with it.

use kurbo::{Affine, Rect};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::proof::frechet::ARITHMETIC;
use crate::proof::measured::{Measured, largest_bound};

/// The error in a direction that is read from an outline, in radians. The end of an arc of nearly half
/// a turn is the worst case, where it goes as the square root of the rounding.
pub(super) const DIRECTION_ERROR: f64 = 1e-6;

/// Where the exact map takes a point p, `map` is off by at most `spread * |p| + drift`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    map: Affine,
    spread: f64,
    drift: f64,
}

impl Placement {
    pub(crate) const IDENTITY: Self = Self {
        map: Affine::IDENTITY,
        spread: 0.0,
        drift: 0.0,
    };

    pub(crate) fn map(self) -> Affine {
        self.map
    }

    /// The most that it stretches any length.
    pub(crate) fn stretch(self) -> f64 {
        self.map.spectral_norm()
    }

    /// The placement of a space inside this one, which `inner` maps into it.
    pub(crate) fn enter(self, inner: Affine) -> Self {
        if inner == Affine::IDENTITY {
            return self;
        }
        self.enter_placement(Self {
            map: inner,
            spread: 0.0,
            drift: 0.0,
        })
    }

    /// As [`Self::enter`], for a space that is turned to a direction which was read from an outline.
    pub(crate) fn enter_turned(self, angle: f64) -> Self {
        self.enter_placement(Self {
            map: math::rotation(angle),
            spread: DIRECTION_ERROR,
            drift: 0.0,
        })
    }

    /// As [`Self::enter`], for the space whose unit square is the box round some outlines.
    pub(crate) fn enter_box(self, outlines: &[Measured<Contour>]) -> Option<Self> {
        let bounds = tight_box(outlines)?;
        // Each side of the box is off by no more than the outlines are.
        let error = 2.0 * largest_bound(outlines);
        let map = Affine::scale_non_uniform(bounds.width(), bounds.height())
            .then_translate(bounds.origin().to_vec2());
        Some(self.enter_placement(Self {
            map,
            spread: error,
            drift: error,
        }))
    }

    /// With A and B exact, and a and b their errors, (A + a)(B + b) − AB = (A + a)b + aB.
    pub(crate) fn enter_placement(self, inner: Self) -> Self {
        let stretch = self.stretch();
        let shift = inner.map.translation().length();
        let carried = self.spread + ARITHMETIC * stretch;
        Self {
            map: self.map * inner.map,
            spread: stretch * inner.spread + carried * (inner.stretch() + inner.spread),
            drift: self.drift
                + stretch * inner.drift
                + carried * (shift + inner.drift)
                + ARITHMETIC * self.map.translation().length(),
        }
    }

    /// An outline in the outer space, with its bound from where the exact maps put its source.
    pub(crate) fn place(self, outline: &Measured<Contour>) -> Measured<Contour> {
        if self == Self::IDENTITY {
            return outline.clone();
        }
        let reach = std::f64::consts::SQRT_2 * outline.outline.magnitude() + outline.bound;
        let mut placed = outline.transformed(self.map);
        placed.bound += self.spread * reach + self.drift;
        placed
    }
}

/// The least box round some outlines, unless they have no segments.
pub(crate) fn tight_box(outlines: &[Measured<Contour>]) -> Option<Rect> {
    let segments = outlines
        .iter()
        .flat_map(|outline| outline.outline.segments());
    segments
        .map(kurbo::ParamCurveExtrema::bounding_box)
        .reduce(|a, b| a.union(b))
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;
    use crate::proof::measured::SourceOutline;

    #[test]
    fn what_cancelling_shifts_lose_is_in_the_bound() {
        let shift = |x: f64| Affine::translate((x, 0.0));
        let placement = Placement::IDENTITY
            .enter(shift(1e15))
            .enter(shift(0.3))
            .enter(shift(-1e15));
        let placed = placement.place(&SourceOutline::new(Contour::at(Point::ZERO)));
        let error = (placed.outline().start().x - 0.3).abs();
        assert!(error > 0.01 && error <= placed.bound());
    }
}
