//! The points at which three regions or more meet.

use foldhash::HashMap;
use kurbo::{Point, Rect, Vec2};

use crate::edges::cracks::{Border, Map, corner};
use crate::edges::labels::{Labelled, Place};
use crate::edges::polyline::Course;

/// The least squares of the distances from a junction to the borders that end there.
#[derive(Clone, Copy, Default)]
struct Junction {
    /// The upper triangle of its matrix.
    matrix: [f64; 3],
    vector: Vec2,
}

impl Junction {
    /// `offset` is from the corner of the pixels at which the borders meet.
    fn add(&mut self, normal: Vec2, offset: f64, weight: f64) {
        self.matrix[0] += weight * normal.x * normal.x;
        self.matrix[1] += weight * normal.x * normal.y;
        self.matrix[2] += weight * normal.y * normal.y;
        self.vector += normal * (weight * offset);
    }

    fn offset(self) -> Vec2 {
        /// The corner of the pixels counts for this share of a border. It decides where they run together.
        const CORNER_WEIGHT: f64 = 0.02;
        /// In pixels.
        const FURTHEST: f64 = 1.5;
        let [xx, xy, yy] = self.matrix;
        let (xx, yy) = (xx + CORNER_WEIGHT, yy + CORNER_WEIGHT);
        let Vec2 { x, y } = self.vector;
        let offset = Vec2::new(yy * x - xy * y, xx * y - xy * x) / (xx * yy - xy * xy);
        offset * (FURTHEST / offset.hypot()).min(1.0)
    }
}

/// Takes each open edge on to where the courses of all that end there meet.
pub(super) fn add(image: &Labelled, map: &Map, edges: &mut [Vec<Point>], noises: &[f64]) {
    /// So many points give the course.
    const POINTS: usize = 5;
    let ends = |border: &Border| {
        [
            border.cracks[0].from,
            border.cracks[border.cracks.len() - 1].to(),
        ]
    };
    let mut junctions: HashMap<Place, Junction> = HashMap::default();
    for (border, (edge, &noise)) in map
        .borders
        .iter()
        .zip(edges.iter().zip(noises))
        .filter(|(border, _)| !border.is_ring)
    {
        let count = edge.len().min(POINTS);
        let first: Vec<Point> = edge[..count].iter().rev().copied().collect();
        let last = &edge[edge.len() - count..];
        for (place, points) in ends(border).into_iter().zip([&first[..], last]) {
            let junction = junctions.entry(place).or_default();
            if let Some(course) = Course::of(points, corner(place), noise) {
                let normal = course.direction.turn_90();
                let sureness = count as f64 / POINTS as f64 * noise / noise.max(course.error);
                junction.add(
                    normal,
                    normal.dot(course.through - corner(place)),
                    sureness * sureness,
                );
            }
        }
    }
    let frame = Rect::new(
        0.0,
        0.0,
        image.raster.width as f64,
        image.raster.height as f64,
    );
    for (border, edge) in map
        .borders
        .iter()
        .zip(edges)
        .filter(|(border, _)| !border.is_ring)
    {
        let [first, last] = ends(border).map(|place| {
            let at = corner(place) + junctions[&place].offset();
            Point::new(
                at.x.clamp(frame.x0, frame.x1),
                at.y.clamp(frame.y0, frame.y1),
            )
        });
        for end in [last, first] {
            drop_overshoot(edge, end);
            edge.push(end);
            edge.reverse();
        }
    }
}

/// Drops the last points of an edge while they are at its end, or past it.
fn drop_overshoot(points: &mut Vec<Point>, end: Point) {
    /// In pixels.
    const NEAREST: f64 = 0.5;
    while let [.., before, last] = points[..]
        && (end - last).dot((last - before).normalize()) < NEAREST
        && end.distance(last) < 4.0 * NEAREST
    {
        points.pop();
    }
}
