//! An outline with a proved bound on its distance from its source, whatever that is.
//!
//! Only this layer can fill in a bound. Every other one starts from a [`SourceOutline`] and takes
//! steps, each of which measures the very outline that it returns. The Fréchet distance obeys the
//! triangle inequality, so the bounds of the steps add up.

use kurbo::{Affine, Vec2};

use crate::geometry::contour::Contour;
use crate::proof::frechet::{ARITHMETIC, frechet_distance, within};

/// A contour as a reader has found it in a file, or a caller has given it. Bounds are distances from this.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SourceOutline(Measured<Contour>);

impl SourceOutline {
    pub(crate) fn new(outline: Contour) -> Self {
        Self(Measured {
            outline,
            bound: 0.0,
        })
    }
}

impl From<SourceOutline> for Measured<Contour> {
    fn from(source: SourceOutline) -> Self {
        source.0
    }
}

impl std::ops::Deref for SourceOutline {
    type Target = Measured<Contour>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// An outline on its way. Nothing says that it is within a tolerance, so no writer takes one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measured<T> {
    pub(super) outline: T,
    pub(super) bound: f64,
}

impl<T> Measured<T> {
    pub(crate) fn outline(&self) -> &T {
        &self.outline
    }

    pub(crate) fn into_outline(self) -> T {
        self.outline
    }

    /// The outline is at most this far from its source.
    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }
}

/// An outline in the form in which a file stores it.
pub(crate) trait Rendered {
    /// What a reader draws for it. Any approximation costs only a small share of `limit`.
    fn rendered(&self, limit: f64) -> Measured<Contour>;
}

/// An outline on a grid, which whole steps move exactly.
pub(crate) trait OnGrid {
    fn moved(self, steps: Vec2) -> Self;
}

impl Rendered for Contour {
    fn rendered(&self, _: f64) -> Measured<Contour> {
        SourceOutline::new(self.clone()).into()
    }
}

impl Measured<Contour> {
    /// Takes one more step, to `next`. The bound is found soonest if all the steps are within `expected`.
    #[cfg_attr(
        not(any(feature = "svg", feature = "font", feature = "points")),
        allow(dead_code)
    )]
    pub(crate) fn measure<T: Rendered>(&self, next: T, expected: f64) -> Measured<T> {
        let drawn = next.rendered(expected);
        let bound = self.bound_within(&drawn, expected).unwrap_or_else(|| {
            self.bound + frechet_distance(&self.outline, &drawn.outline) + drawn.bound
        });
        Measured {
            outline: next,
            bound,
        }
    }

    pub(super) fn bound_within(&self, drawn: &Self, limit: f64) -> Option<f64> {
        let spent = self.bound + drawn.bound;
        let step = within(&self.outline, &drawn.outline, limit - spent)?;
        // The sum can pass the limit only by its own rounding, which the step has allowed for.
        Some((spent + step).min(limit))
    }

    /// The outline and its source, each closed as a fill closes it. The closing lines join points that
    /// are within the bound of each other, so they are within it too.
    #[cfg(feature = "swf")]
    pub(crate) fn closed(&self) -> Self {
        Self {
            outline: self.outline.clone().closed_if(true),
            bound: self.bound,
        }
    }

    /// The outline and its source under one map, which stretches their distance by its norm at most.
    #[cfg_attr(not(any(feature = "svg", feature = "font")), allow(dead_code))]
    pub(crate) fn transformed(&self, map: Affine) -> Self {
        if map == Affine::IDENTITY {
            return self.clone();
        }
        let stretch = map.spectral_norm();
        let rounding =
            ARITHMETIC * (stretch * self.outline.magnitude() + map.translation().length());
        Self {
            outline: self.outline.transformed(map),
            bound: stretch * self.bound + rounding,
        }
    }
}

#[cfg(feature = "font")]
impl<T> Measured<T> {
    /// The outline and its source, both moved by whole steps. The source's points may be rounded.
    pub(crate) fn moved(self, steps: Vec2) -> Self
    where
        T: OnGrid,
    {
        Self {
            outline: self.outline.moved(steps),
            bound: self.bound + ARITHMETIC * steps.length(),
        }
    }

    /// What a reader draws for the outline, with its bound from the same source.
    pub(crate) fn to_contour(&self) -> Measured<Contour>
    where
        T: Rendered,
    {
        let drawn = self.outline.rendered(self.bound);
        Measured {
            bound: self.bound + drawn.bound,
            outline: drawn.outline,
        }
    }
}

/// The largest bound of some outlines, or zero if there are none.
pub(crate) fn largest_bound<'a, T: 'a>(outlines: impl IntoIterator<Item = &'a Measured<T>>) -> f64 {
    outlines
        .into_iter()
        .map(Measured::bound)
        .fold(0.0, f64::max)
}
