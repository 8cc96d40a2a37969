//! The lines and corners that somebody drew, which stay as they are.
//!
//! A curve could often take in a short side or a slight corner within the tolerance, and save a
//! segment. That is right for a chord of a flattened curve or a tracer's guess, and wrong for the side
//! of a slot. What tells them apart is how plainly the source changes course at each end.

use kurbo::{ParamCurve, PathSeg};

use crate::geometry::cubic;
use crate::geometry::sample::stray;
use crate::topology::cuts::wrap;
use crate::topology::outline::Outline;
use crate::topology::recipe::{Care, Recipe};

/// A shorter segment, in what it may move, could be noise.
const SHORTEST: f64 = 8.0;
/// A segment of a small shape is not seen as a line unless it is this many whole tolerances long.
const VISIBLE: f64 = 6.0;
/// A contour is data if more than this share of its segments are lines too short to have been drawn,
const SHORT_SHARE: f64 = 0.3;
/// or if it is nothing but lines, and more than this many.
const MOST_SIDES: usize = 64;
/// Beyond a corner, the source has to go on for this far, or the corner could be a step of noise.
const SHORTEST_BEYOND: f64 = 3.0;
/// In coarse work, a curve ends a line plainly if it is two tolerances aside within this share of the
/// line's length. A tracer starts its curves well before the shape does.
const SUDDEN: f64 = 0.3;

/// The ends of a contour's drawn lines, and with close care its drawn corners.
pub(super) fn vertices(outline: &Outline, recipe: Recipe) -> Vec<usize> {
    let contour = outline.contour();
    let reading = Reading { outline, recipe };
    let mut vertices = Vec::new();
    if recipe.care == Care::Data || reading.is_data() {
        return vertices;
    }
    for index in 0..contour.segments().len() {
        let segment = contour.segments()[index];
        let is_visible = segment.start().distance(segment.end()) >= VISIBLE * outline.tolerance;
        if !is_visible || !reading.is_longer(index, SHORTEST) {
            continue;
        }
        let end = wrap(contour, index as isize + 1);
        let is_line = reading.is_line(index);
        if is_line && reading.ends_plainly(index, index) && reading.ends_plainly(index, end) {
            vertices.extend([index, end]);
        } else if recipe.care == Care::Close
            && reading.is_corner(end)
            && reading.is_longer(end, SHORTEST)
        {
            vertices.push(end);
        }
    }
    vertices
}

struct Reading<'a> {
    outline: &'a Outline,
    recipe: Recipe,
}

impl Reading<'_> {
    /// Whether a segment's chord is at least so many times what it may move.
    fn is_longer(&self, index: usize, allowances: f64) -> bool {
        let segment = self.outline.contour().segments()[index];
        segment.start().distance(segment.end()) >= allowances * self.outline.allowance(index)
    }

    /// Whether the contour was measured and not drawn. Its long lines are then chance, and the fit
    /// finds any that are not.
    fn is_data(&self) -> bool {
        let segments = self.outline.contour().segments();
        let lines =
            || (0..segments.len()).filter(|&index| matches!(segments[index], PathSeg::Line(_)));
        let short_lines = lines()
            .filter(|&index| !self.is_longer(index, SHORTEST))
            .count();
        let is_long_polyline = segments.len() > MOST_SIDES && lines().count() == segments.len();
        is_long_polyline || short_lines as f64 > SHORT_SHARE * segments.len() as f64
    }

    /// Some programs write every line as a cubic. In coarse work, a straight cubic is a tracer's guess.
    fn is_line(&self, index: usize) -> bool {
        /// Such a cubic is within this share of its allowance of its chord.
        const STRAIGHT: f64 = 0.01;
        match self.outline.contour().segments()[index] {
            PathSeg::Line(_) => true,
            PathSeg::Cubic(curve) if self.recipe.care == Care::Close => {
                stray(curve.p0, &[curve.p1, curve.p2], curve.p3)
                    <= STRAIGHT * self.outline.allowance(index)
            }
            _ => false,
        }
    }

    fn is_corner(&self, vertex: usize) -> bool {
        let tangents = self.outline.contour().tangents_at(vertex);
        tangents.is_some_and(|[arriving, leaving]| {
            cubic::turn(arriving, leaving).abs() >= self.recipe.corner_angle
        })
    }

    /// Whether the source plainly stops being a line at one of that line's two vertices.
    fn ends_plainly(&self, line: usize, vertex: usize) -> bool {
        let contour = self.outline.contour();
        let segments = contour.segments();
        if !contour.is_closed() && (vertex == 0 || vertex == segments.len()) {
            return true;
        }
        let beyond = if vertex == line {
            wrap(contour, line as isize - 1)
        } else {
            vertex
        };
        if self.is_corner(vertex) {
            return self.is_longer(beyond, SHORTEST_BEYOND);
        }
        let curve = if vertex == line {
            segments[beyond].reverse()
        } else {
            segments[beyond]
        };
        match curve {
            PathSeg::Line(_) => false,
            _ => self.leaves_suddenly(line, &curve),
        }
    }

    /// Whether a curve that sets off from a line is clear of it soon enough to have been drawn.
    fn leaves_suddenly(&self, line: usize, curve: &PathSeg) -> bool {
        const PROBES: u32 = 8;
        let side = self.outline.contour().segments()[line];
        let course = side.end() - side.start();
        let allowance = self.outline.allowance(line);
        let (aside, ahead) = match self.recipe.care {
            Care::Close => (allowance, f64::INFINITY),
            Care::Coarse | Care::Data => (2.0 * allowance, SUDDEN * course.hypot()),
        };
        (1..=PROBES).any(|probe| {
            let offset = curve.eval(f64::from(probe) / f64::from(PROBES)) - curve.start();
            course.cross(offset).abs() >= aside * course.hypot() && offset.hypot() <= ahead
        })
    }
}
