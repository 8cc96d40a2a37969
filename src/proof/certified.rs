//! An outline together with the proof of how far it is from its source.
//!
//! Only this layer can fill in a bound. Every other one starts from a [source](Certified::source) and
//! takes steps, each of which measures the very outline that it returns. The Fréchet distance obeys
//! the triangle inequality, so the bounds of the steps add up.

use kurbo::{Affine, BezPath, Vec2};

use crate::geometry::contour::Contour;
use crate::proof::frechet::{ARITHMETIC, frechet_distance, within};

/// An outline, with a proved bound on its Fréchet distance from its source.
#[derive(Clone, Debug, PartialEq)]
pub struct Certified<T> {
    pub(super) outline: T,
    pub(super) bound: f64,
}

impl<T> Certified<T> {
    /// The outline.
    pub fn outline(&self) -> &T {
        &self.outline
    }

    /// Gives up the proof for the outline.
    pub fn into_outline(self) -> T {
        self.outline
    }

    /// The outline is at most this far from its source.
    pub fn bound(&self) -> f64 {
        self.bound
    }
}

/// An outline in the form in which a file stores it.
pub(crate) trait Rendered {
    /// What a reader draws for it. Any approximation costs only a small share of `limit`.
    fn rendered(&self, limit: f64) -> Certified<Contour>;
}

/// An outline on a grid, which whole steps move exactly.
pub(crate) trait OnGrid {
    fn moved(self, steps: Vec2) -> Self;
}

impl Rendered for Contour {
    fn rendered(&self, _: f64) -> Certified<Contour> {
        Certified::source(self.clone())
    }
}

impl<T> Certified<T> {
    /// An outline exactly as its reader found it, which is at no distance from itself.
    pub(crate) fn source(outline: T) -> Self {
        Self {
            outline,
            bound: 0.0,
        }
    }
}

impl Certified<Contour> {
    /// Takes one more step, to `next`, if all the steps together are proved to be within `limit`.
    pub(crate) fn then<T: Rendered>(&self, next: T, limit: f64) -> Option<Certified<T>> {
        let drawn = next.rendered(limit);
        let bound = self.bound_within(&drawn, limit)?;
        Some(Certified {
            outline: next,
            bound,
        })
    }

    /// As [`Self::then`], but an outline beyond `limit` gets the bound that it does meet.
    #[cfg_attr(
        not(any(feature = "svg", feature = "font", feature = "points")),
        allow(dead_code)
    )]
    pub(crate) fn then_measured<T: Rendered>(&self, next: T, limit: f64) -> Certified<T> {
        let drawn = next.rendered(limit);
        let bound = self.bound_within(&drawn, limit).unwrap_or_else(|| {
            self.bound + frechet_distance(&self.outline, &drawn.outline) + drawn.bound
        });
        Certified {
            outline: next,
            bound,
        }
    }

    fn bound_within(&self, drawn: &Self, limit: f64) -> Option<f64> {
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
impl<T> Certified<T> {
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
    pub(crate) fn to_contour(&self) -> Certified<Contour>
    where
        T: Rendered,
    {
        let drawn = self.outline.rendered(self.bound);
        Certified {
            bound: self.bound + drawn.bound,
            outline: drawn.outline,
        }
    }
}

impl Certified<BezPath> {
    /// The contours as the subpaths of one path.
    pub(crate) fn joined(contours: &[Certified<Contour>]) -> Self {
        let mut outline = BezPath::new();
        for contour in contours {
            outline.extend(contour.outline.to_path());
        }
        Self {
            outline,
            bound: largest_bound(contours),
        }
    }
}

/// The largest bound of some outlines, or zero if there are none.
pub(crate) fn largest_bound<'a, T: 'a>(
    outlines: impl IntoIterator<Item = &'a Certified<T>>,
) -> f64 {
    outlines
        .into_iter()
        .map(Certified::bound)
        .fold(0.0, f64::max)
}
