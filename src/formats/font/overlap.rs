//! Whether a glyph's contours overlap. Without the flag that says so, macOS shows holes there.

use kurbo::{PathSeg, Point, Rect};

use crate::geometry::contour::Contour;
use crate::geometry::crossing::{straddles, winding};

/// A glyph that needs more comparisons than this gets the flag unseen, which does no harm.
const MOST_COMPARISONS: usize = 1_000_000;

struct Edge {
    line: kurbo::Line,
    /// The left end, in whole units, and the box.
    left: i32,
    bounds: Rect,
    /// Its own number, and that of the edge after it.
    numbers: [u32; 2],
}

pub(super) fn has_overlap(contours: &[Contour]) -> bool {
    let polygons: Vec<Vec<Point>> = contours
        .iter()
        .map(polygon)
        .filter(|polygon| polygon.len() > 2)
        .collect();
    edges_meet(&polygons) || polygons.len() > 256 || is_doubly_covered(&polygons)
}

/// The joins, and the middle of each curve that strays from its chord by more than a few units.
fn polygon(contour: &Contour) -> Vec<Point> {
    let mut points = Vec::with_capacity(2 * contour.segments().len());
    for segment in contour.segments() {
        match *segment {
            PathSeg::Quad(quad)
                if (quad.p1 - quad.p0).cross(quad.p2 - quad.p0).powi(2)
                    > 36.0 * quad.p0.distance_squared(quad.p2) =>
            {
                points.extend([quad.p0.midpoint(quad.p2).midpoint(quad.p1), quad.p2]);
            }
            _ => points.push(kurbo::ParamCurve::end(segment)),
        }
    }
    points.dedup();
    points
        .truncate(points.len() - usize::from(points.len() > 1 && points.first() == points.last()));
    points
}

fn edges_meet(polygons: &[Vec<Point>]) -> bool {
    let mut edges: Vec<Edge> = Vec::with_capacity(polygons.iter().map(Vec::len).sum());
    for polygon in polygons {
        let first = edges.len();
        edges.extend((0..polygon.len()).map(|i| {
            let next = if i + 1 < polygon.len() { i + 1 } else { 0 };
            let bounds = Rect::from_points(polygon[i], polygon[next]);
            Edge {
                line: kurbo::Line::new(polygon[i], polygon[next]),
                left: bounds.x0 as i32 - 1,
                bounds,
                numbers: [first + i, first + next].map(|n| n as u32),
            }
        }));
    }
    let mut order: Vec<u64> = edges
        .iter()
        .map(|edge| ((i64::from(edge.left) + (1 << 30)) as u64) << 32 | u64::from(edge.numbers[0]))
        .collect();
    order.sort_unstable();
    let mut comparisons = 0;
    (0..order.len()).any(|i| {
        let a = &edges[order[i] as u32 as usize];
        let mut later = order[i + 1..]
            .iter()
            .map(|&key| &edges[key as u32 as usize])
            .take_while(|b| f64::from(b.left) <= a.bounds.x1);
        later.any(|b| {
            comparisons += 1;
            let is_near = (a.bounds.y0 <= b.bounds.y1)
                & (b.bounds.y0 <= a.bounds.y1)
                & (a.numbers[1] != b.numbers[0])
                & (b.numbers[1] != a.numbers[0]);
            comparisons > MOST_COMPARISONS
                || is_near
                    && a.bounds.overlaps(b.bounds)
                    && straddles(a.line, b.line)
                    && straddles(b.line, a.line)
        })
    })
}

/// Whether, with no edges meeting, a contour lies in the ink and winds the same way as it.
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
