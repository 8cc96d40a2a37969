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
    line: Line,
    /// Left, bottom, right and top, in eighths of a unit.
    bounds: [i32; 4],
    /// Its own number, and that of the side after it.
    number: usize,
    next: usize,
}

impl PolygonSide {
    /// Its left edge, counted from the least that there can be, and then its number.
    fn sorting_key(&self) -> u64 {
        u64::from(self.bounds[0].abs_diff(i32::MIN)) << 32 | self.number as u64
    }

    fn meets(&self, other: &Self) -> bool {
        let are_neighbours = self.next == other.number || other.next == self.number;
        !are_neighbours && straddles(self.line, other.line) && straddles(other.line, self.line)
    }
}

/// The box round two points of a glyph's polygon, which are whole eighths of a unit.
fn eighths_round(a: Point, b: Point) -> [i32; 4] {
    let [ax, ay, bx, by] = [a.x, a.y, b.x, b.y].map(|units| (8.0 * units) as i32);
    [ax.min(bx), ay.min(by), ax.max(bx), ay.max(by)]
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

/// Sweeps from left to right, and compares each side with those that start before it ends.
fn sides_meet(polygons: &[Vec<Point>]) -> bool {
    let mut sides: Vec<PolygonSide> = Vec::with_capacity(polygons.iter().map(Vec::len).sum());
    for polygon in polygons {
        let first = sides.len();
        for (index, &start) in polygon.iter().enumerate() {
            let next = if index + 1 < polygon.len() {
                index + 1
            } else {
                0
            };
            sides.push(PolygonSide {
                line: Line::new(start, polygon[next]),
                bounds: eighths_round(start, polygon[next]),
                number: first + index,
                next: first + next,
            });
        }
    }
    // Whole numbers are sorted much sooner than fractions are.
    let mut order: Vec<u64> = sides.iter().map(PolygonSide::sorting_key).collect();
    order.sort_unstable();
    let side_of = |key: u64| &sides[key as u32 as usize];
    let boxes: Vec<[i32; 4]> = order.iter().map(|&key| side_of(key).bounds).collect();
    let mut comparisons = 0;
    for (rank, &[_, bottom, right, top]) in boxes.iter().enumerate() {
        let mut other = rank + 1;
        while let Some(&[other_left, other_bottom, _, other_top]) = boxes.get(other)
            && other_left <= right
        {
            if bottom.max(other_bottom) <= top.min(other_top)
                && side_of(order[rank]).meets(side_of(order[other]))
            {
                return true;
            }
            other += 1;
        }
        comparisons += other - rank;
        if comparisons > MOST_COMPARISONS {
            return true;
        }
    }
    false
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
