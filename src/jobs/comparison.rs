//! The distance between two sets of outlines, shape by shape.

use kurbo::{ParamCurve, Point};
use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::geometry::contour::{Contour, Named};
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::frechet::{frechet_distance, resolution, within};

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
}

/// One path or glyph, before and after.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShapeComparison {
    /// Its name in the first file.
    pub name: String,
    /// Its contours in the first file.
    pub before: Vec<Contour>,
    /// Its contours in the second file.
    pub after: Vec<Contour>,
    /// A proved bound on the Fréchet distance between the worst pair of contours, within about 1 % of it.
    pub distance: f64,
    /// The indices of that pair.
    worst_pair: Option<(usize, usize)>,
    /// How many places further on each contour is in the second file.
    turn: usize,
}

impl Comparison {
    /// Pairs shapes in order, and measures each pair.
    pub(crate) fn new(
        before: Vec<Named>,
        after: Vec<Named>,
        side: f64,
        is_font: bool,
    ) -> Result<Self> {
        if before.len() != after.len() {
            let kind = if is_font { "glyphs" } else { "shapes" };
            return Err(Error::Unsupported(format!(
                "the files do not match: one has {} {kind} and the other {}",
                before.len(),
                after.len()
            )));
        }
        let shapes: Vec<_> = before
            .into_par_iter()
            .zip(after)
            .map(|((name, before), (_, after))| ShapeComparison::new(name, before, after, is_font))
            .collect();
        Ok(Self {
            shapes: shapes.into_iter().collect::<Result<_>>()?,
            side,
            is_font,
        })
    }

    /// Proves shapes to be within `tolerance`, where only the slack of their bounds had put them over it.
    #[must_use]
    pub fn refined(mut self, tolerance: f64) -> Self {
        const SLACK: f64 = 1.02;
        let (is_font, is_close) = (self.is_font, |distance: f64| {
            distance > tolerance && distance <= SLACK * tolerance
        });
        for shape in self
            .shapes
            .iter_mut()
            .filter(|shape| is_close(shape.distance))
        {
            let gaps = shape
                .pairs()
                .map(|(i, j)| gap(&shape.before[i], &shape.after[j], is_font, tolerance));
            shape.distance = gaps.fold(0.0, f64::max).min(shape.distance);
        }
        self
    }

    /// The shape that moved furthest, unless there are none.
    pub fn worst(&self) -> Option<&ShapeComparison> {
        self.shapes
            .iter()
            .rev()
            .max_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// The distance of the shape that moved furthest.
    pub fn distance(&self) -> f64 {
        self.worst().map_or(0.0, |shape| shape.distance)
    }
}

impl ShapeComparison {
    fn new(
        name: String,
        mut before: Vec<Contour>,
        mut after: Vec<Contour>,
        is_glyph: bool,
    ) -> Result<Self> {
        if before.len() != after.len() {
            [&mut before, &mut after]
                .into_iter()
                .for_each(|contours| contours.retain(|contour| contour.polygon_length() > 0.0));
        }
        if before.len() != after.len() {
            return Err(Error::Unsupported(format!(
                "the files do not match: {name} has {} contours in one and {} in the other",
                before.len(),
                after.len()
            )));
        }
        // Font tools disagree on whether a base or its accent comes first.
        let turn = if is_glyph {
            likeliest_turn(&before, &after)
        } else {
            0
        };
        let in_order = Self {
            name,
            before,
            after,
            distance: 0.0,
            worst_pair: None,
            turn: 0,
        };
        let turned = (turn > 0).then(|| {
            Self {
                turn,
                ..in_order.clone()
            }
            .measured(is_glyph)
        });
        let in_order = in_order.measured(is_glyph);
        Ok(turned
            .filter(|turned| turned.distance < in_order.distance)
            .unwrap_or(in_order))
    }

    fn measured(mut self, is_glyph: bool) -> Self {
        for (i, j) in self.pairs() {
            let gap = gap(&self.before[i], &self.after[j], is_glyph, self.distance);
            if gap > self.distance {
                (self.distance, self.worst_pair) = (gap, Some((i, j)));
            }
        }
        self
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (count, turn) = (self.before.len(), self.turn);
        (0..count).map(move |i| (i, (i + turn) % count))
    }

    /// About where the worst pair of contours is furthest apart, unless nothing moved.
    pub fn worst_spot(&self) -> Option<Point> {
        let (before, after) = self
            .worst_pair
            .map(|(i, j)| (&self.before[i], &self.after[j]))?;
        let spots = [farthest(before, after), farthest(after, before)];
        spots
            .into_iter()
            .flatten()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(point, _)| point)
    }
}

/// How many places further on the contours of `after` best match those of `before`, by their boxes.
fn likeliest_turn(before: &[Contour], after: &[Contour]) -> usize {
    /// A letter with its accents has no more contours than this.
    const MOST_CONTOURS: usize = 16;
    let count = before.len();
    let misfit = |turn: usize| -> f64 {
        let boxes = (0..count).map(|i| {
            (
                before[i].control_box(),
                after[(i + turn) % count].control_box(),
            )
        });
        boxes
            .map(|(a, b)| (a.x0 - b.x0).hypot(a.y0 - b.y0) + (a.x1 - b.x1).hypot(a.y1 - b.y1))
            .sum()
    };
    (0..count)
        .filter(|_| count <= MOST_CONTOURS)
        .min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)))
        .unwrap_or(0)
}

/// The distance between two contours, or any bound on it that is no more than `known`.
fn gap(before: &Contour, after: &Contour, may_be_reversed: bool, known: f64) -> f64 {
    let ends_meet = |contour: &Contour| {
        contour.is_closed() || contour.start().distance(contour.end()) <= 1e-9 * contour.magnitude()
    };
    let are_rings = ends_meet(before) && ends_meet(after);
    let [before, after] = [before, after].map(|contour| contour.clone().closed_if(are_rings));
    let known = Some(known).filter(|&known| known >= resolution(&before, &after));
    let measure = |after: &Contour| {
        known
            .and_then(|known| within(&before, after, known))
            .unwrap_or_else(|| frechet_distance(&before, after))
    };
    // TrueType and CFF wind opposite ways. The areas tell which, unless the contour is a sliver.
    let areas = [before.area(), after.area()];
    match may_be_reversed {
        true if (areas[0] + areas[1]).abs() < 0.2 * areas[0].abs() => measure(&after.reversed()),
        true if (areas[0] - areas[1]).abs() >= 0.2 * areas[0].abs() => {
            measure(&after).min(measure(&after.reversed()))
        }
        _ => measure(&after),
    }
}

/// The sample of one contour that is furthest from another, and its distance.
fn farthest(from: &Contour, to: &Contour) -> Option<(Point, f64)> {
    const MOST_COMPARISONS: usize = 20_000_000;
    let curves: Vec<_> = to
        .cubics()
        .into_iter()
        .map(|curve| (cubic::hull_box(&curve), curve))
        .collect();
    let stride = (8 * from.segments().len() * curves.len())
        .div_ceil(MOST_COMPARISONS)
        .max(1);
    let samples = from
        .segments()
        .iter()
        .flat_map(|segment| (0..8).map(move |i| segment.eval(f64::from(i) / 8.0)))
        .step_by(stride);
    let (mut worst, mut last): (Option<(Point, f64)>, usize) = (None, 0);
    for point in samples {
        let mut nearest = f64::INFINITY;
        for i in (last..curves.len()).chain(0..last) {
            let (bounds, curve) = curves[i];
            if worst.is_some_and(|(_, worst)| nearest <= worst) {
                break;
            } else if bounds.inflate(nearest, nearest).contains(point) {
                let distance = nearest_on_cubic(curve, point).distance;
                (nearest, last) = if distance < nearest {
                    (distance, i)
                } else {
                    (nearest, last)
                };
            }
        }
        worst = worst
            .filter(|&(_, worst)| worst >= nearest)
            .or(Some((point, nearest)));
    }
    worst
}
