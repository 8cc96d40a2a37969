//! Whether a glyph's contours overlap. Without the flag that says so, macOS shows holes there.

use kurbo::{Line, ParamCurve, PathSeg, Point, QuadBez, Rect};

use crate::geometry::contour::Contour;
use crate::geometry::crossing::{straddles, winding};

/// A glyph that needs more comparisons than this gets the flag unseen, which does no harm.
const MOST_COMPARISONS: usize = 1_000_000;

/// So does a glyph with more contours than this.
const MOST_CONTOURS: usize = 256;
/// A curve counts as its chord unless its control point is more than this many units from that.
const FLAT_ENOUGH: f64 = 6.0;

struct PolygonSide {
    /// From left to right, whichever way the polygon travels it.
    line: Line,
    /// An upright side goes the way of the one before it.
    goes_right: bool,
    /// Its own number, and that of the side after it.
    number: usize,
    next: usize,
}

impl PolygonSide {
    /// Whether it touches another side that is not wholly to its left or right.
    fn meets(&self, other: &Self) -> bool {
        let (a, b) = (self.line, other.line);
        a.p0.y.min(a.p1.y) <= b.p0.y.max(b.p1.y)
            && b.p0.y.min(b.p1.y) <= a.p0.y.max(a.p1.y)
            && self.next != other.number
            && other.next != self.number
            && straddles(a, b)
            && straddles(b, a)
    }
}

/// Sides in a row that all go right or all go left, and so cannot cross each other.
struct Slope<'a> {
    /// From left to right.
    sides: &'a [PolygonSide],
    bounds: Rect,
}

impl<'a> Slope<'a> {
    fn new(sides: &'a mut [PolygonSide]) -> Self {
        if !sides[0].goes_right {
            sides.reverse();
        }
        let start = sides[0].line.p0;
        let mut bounds = Rect::from_points(start, start);
        for side in &*sides {
            bounds = bounds.union_pt(side.line.p1);
        }
        Self { sides, bounds }
    }

    /// Whether two slopes meet, or there have been too many comparisons to tell.
    fn may_meet(&self, other: &Self, comparisons: &mut usize) -> bool {
        let mut rest = other.sides;
        for side in self.sides {
            while let [first, later @ ..] = rest
                && first.line.p1.x < side.line.p0.x
            {
                rest = later;
            }
            *comparisons += 1;
            for near in rest.iter().take_while(|b| b.line.p0.x <= side.line.p1.x) {
                *comparisons += 1;
                if *comparisons > MOST_COMPARISONS || side.meets(near) {
                    return true;
                }
            }
        }
        false
    }
}

pub(super) fn has_overlap(contours: &[Contour]) -> bool {
    let polygons: Vec<Vec<Point>> = contours
        .iter()
        .map(polygon)
        .filter(|polygon| polygon.len() > 2)
        .collect();
    polygons.len() > MOST_CONTOURS || sides_meet(&polygons) || is_doubly_covered(&polygons)
}

/// The joins, and the middle of each curve that strays from its chord by more than a few units.
fn polygon(contour: &Contour) -> Vec<Point> {
    let mut points = Vec::with_capacity(2 * contour.segments().len());
    for segment in contour.segments() {
        if let PathSeg::Quad(quad) = segment
            && strays(quad)
        {
            points.push(quad.eval(0.5));
        }
        points.push(segment.end());
    }
    points.dedup();
    if points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    points
}

fn strays(quad: &QuadBez) -> bool {
    let chord = quad.p2 - quad.p0;
    let area = (quad.p1 - quad.p0).cross(chord);
    area * area > FLAT_ENOUGH * FLAT_ENOUGH * chord.hypot2()
}

/// Cuts the polygons into slopes, and compares each with those that start before it ends.
fn sides_meet(polygons: &[Vec<Point>]) -> bool {
    let mut sides = sides(polygons);
    let mut slopes: Vec<Slope<'_>> = sides
        .chunk_by_mut(|a, b| a.next == b.number && a.goes_right == b.goes_right)
        .map(Slope::new)
        .collect();
    slopes.sort_unstable_by(|a, b| a.bounds.x0.total_cmp(&b.bounds.x0));
    let mut comparisons = 0;
    for (index, a) in slopes.iter().enumerate() {
        for b in slopes[index + 1..]
            .iter()
            .take_while(|b| b.bounds.x0 <= a.bounds.x1)
        {
            comparisons += 1;
            if comparisons > MOST_COMPARISONS
                || a.bounds.overlaps(b.bounds) && a.may_meet(b, &mut comparisons)
            {
                return true;
            }
        }
    }
    false
}

fn sides(polygons: &[Vec<Point>]) -> Vec<PolygonSide> {
    let mut sides = Vec::with_capacity(polygons.iter().map(Vec::len).sum());
    for polygon in polygons {
        let first = sides.len();
        let mut goes_right = true;
        for (index, &start) in polygon.iter().enumerate() {
            let next = if index + 1 < polygon.len() {
                index + 1
            } else {
                0
            };
            let end = polygon[next];
            if end.x != start.x {
                goes_right = end.x > start.x;
            }
            sides.push(PolygonSide {
                line: if goes_right {
                    Line::new(start, end)
                } else {
                    Line::new(end, start)
                },
                goes_right,
                number: first + index,
                next: first + next,
            });
        }
    }
    sides
}

/// Whether, with no sides meeting, a contour lies in the ink and winds the same way as it.
fn is_doubly_covered(polygons: &[Vec<Point>]) -> bool {
    let bounds = |polygon: &Vec<Point>| {
        polygon.iter().fold(
            Rect::from_points(polygon[0], polygon[0]),
            |bounds, &point| bounds.union_pt(point),
        )
    };
    let boxes: Vec<Rect> = polygons.iter().map(bounds).collect();
    polygons.iter().enumerate().any(|(i, polygon)| {
        let around = (0..polygons.len()).filter(|&j| j != i && boxes[j].contains_rect(boxes[i]));
        let outside: i32 = around.map(|j| winding(&polygons[j], polygon[0])).sum();
        let area = || {
            polygon
                .windows(2)
                .map(|pair| (pair[0] - polygon[0]).cross(pair[1] - polygon[0]))
                .sum::<f64>()
        };
        outside != 0 && area() * f64::from(outside) > 0.0
    })
}
