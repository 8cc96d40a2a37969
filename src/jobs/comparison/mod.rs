//! The distance between two sets of outlines, shape by shape.

#[cfg(feature = "font")]
pub(crate) mod fonts;
#[cfg(any(feature = "svg", feature = "font", feature = "points"))]
pub(crate) mod outlines;
mod pairing;
pub(crate) mod shape;
#[cfg(feature = "font")]
mod space;
mod spot;

use std::collections::HashSet;

use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::picture::Picture;
use crate::base::warning::{Warning, WarningKind};
use crate::geometry::contour::Named;
use crate::jobs::comparison::shape::ShapeComparison;

/// Two drawings or fonts, side by side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The paths or glyphs, in the order of the files.
    pub shapes: Vec<ShapeComparison>,
    /// The larger side of the first drawing, or the em of the first font.
    pub side: f64,
    /// Whether these are glyphs, in which y points up.
    pub is_font: bool,
    /// The distance that the shapes were [held against](Self::refined), if any.
    pub tolerance: Option<f64>,
    /// What could not be read as it is drawn.
    pub warnings: Vec<Warning>,
    /// What the job that wrote the second file warned of, for the page.
    #[cfg_attr(not(feature = "job"), allow(dead_code))]
    pub(crate) job_warnings: Vec<String>,
    /// What the files paint, before and after.
    #[cfg_attr(not(feature = "job"), allow(dead_code))]
    pub(crate) pictures: [Option<Picture>; 2],
}

impl Comparison {
    /// Pairs shapes in order, and measures each pair.
    #[cfg_attr(
        not(any(feature = "svg", feature = "font", feature = "points")),
        allow(dead_code)
    )]
    pub(crate) fn new(
        before: Vec<Named>,
        after: Vec<Named>,
        side: f64,
        is_font: bool,
    ) -> Result<Self> {
        if before.len() != after.len() {
            let kind = if is_font { "glyph" } else { "shape" };
            let plural = if before.len() == 1 { "" } else { "s" };
            return Err(Error::Unsupported(format!(
                "the files do not match: one has {} {kind}{plural} and the other {}",
                before.len(),
                after.len()
            )));
        }
        let pairs = before.into_par_iter().zip(after);
        let shapes: Vec<_> = pairs
            .map(|((name, before), (_, after))| ShapeComparison::new(name, before, after, is_font))
            .collect();
        Ok(Self {
            shapes: shapes.into_iter().collect::<Result<_>>()?,
            side,
            is_font,
            tolerance: None,
            warnings: Vec::new(),
            job_warnings: Vec::new(),
            pictures: [None, None],
        })
    }

    /// Takes in the warnings about one of the files, whose shapes have these names.
    #[cfg_attr(
        not(any(feature = "svg", feature = "font", feature = "points")),
        allow(dead_code)
    )]
    pub(crate) fn heed(&mut self, warnings: Vec<Warning>, names: &[String]) {
        for warning in warnings {
            let mut is_news = !self.warnings.contains(&warning);
            if warning.kind == WarningKind::Unbounded {
                // A shape is named by its place in the file, so the other file may have told of it by another name.
                let mut was_bounded = warning.subjects.is_empty();
                let subjects: HashSet<&String> = warning.subjects.iter().collect();
                for (shape, name) in self.shapes.iter_mut().zip(names) {
                    if subjects.is_empty() || subjects.contains(name) {
                        was_bounded |= std::mem::replace(&mut shape.is_bounded, false);
                    }
                }
                is_news &= was_bounded;
            }
            if is_news {
                self.warnings.push(warning);
            }
        }
    }

    /// Holds the shapes against `tolerance`, and proves those to be within it that only the slack of their
    /// bounds had put over it.
    #[must_use]
    pub fn refined(mut self, tolerance: f64) -> Self {
        for shape in &mut self.shapes {
            shape.refine(tolerance, self.is_font);
        }
        self.tolerance = Some(tolerance);
        self
    }

    /// The shape that moved furthest, of those that [have a bound](ShapeComparison::is_bounded).
    pub fn worst(&self) -> Option<&ShapeComparison> {
        let bounded = self.shapes.iter().filter(|shape| shape.is_bounded);
        // Of equals, `max_by` takes the last, and the first in the file is wanted.
        bounded
            .rev()
            .max_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// The distance of the [worst](Self::worst) shape.
    pub fn distance(&self) -> f64 {
        self.worst().map_or(0.0, |shape| shape.distance)
    }

    /// How many shapes have no bound.
    pub fn unbounded(&self) -> usize {
        self.shapes.iter().filter(|shape| !shape.is_bounded).count()
    }

    /// How many shapes are beyond the tolerance. One with no bound counts if it has changed at all.
    pub fn over(&self) -> usize {
        let Some(tolerance) = self.tolerance else {
            return 0;
        };
        let is_over = |shape: &&ShapeComparison| {
            let allowed = if shape.is_bounded { tolerance } else { 0.0 };
            shape.distance > allowed
        };
        self.shapes.iter().filter(is_over).count()
    }
}
