//! The places where one stroke ends on another, which have to stay in touch.

use kurbo::{Point, Rect};
use rayon::prelude::*;

use crate::geometry::crossing::{EdgeId, EdgeTree};
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::sample::Polyline;
use crate::topology::outline::Outline;

/// An end that is this near to a stroke, in tolerances, was meant to be on it.
const TOUCH: f64 = 0.02;

/// The vertices that have to stay where they are, each as an outline and a count of its segments.
///
/// They are the end that touches, and the vertex that it touches or both ends of the segment.
pub(super) fn find(outlines: &[Outline]) -> Vec<(usize, usize)> {
    let is_open_stroke =
        |outline: &Outline| outline.pen.is_stroked && !outline.contour().is_closed();
    if !outlines.iter().any(is_open_stroke) {
        return Vec::new();
    }
    let strokes: Vec<usize> = (0..outlines.len())
        .filter(|&index| outlines[index].pen.is_stroked)
        .filter(|&index| !outlines[index].contour().segments().is_empty())
        .collect();
    if strokes.len() < 2 {
        return Vec::new();
    }
    let flatten = |&index: &usize| {
        let outline = &outlines[index];
        Polyline::new(
            outline.contour(),
            TOUCH / 2.0 * outline.tolerance,
            outline.placement,
        )
    };
    let polylines: Vec<Polyline> = strokes.par_iter().map(flatten).collect();
    let tree = EdgeTree::over(&polylines);

    let mut vertices = Vec::new();
    for &index in strokes
        .iter()
        .filter(|&&index| is_open_stroke(&outlines[index]))
    {
        let outline = &outlines[index];
        let reach = TOUCH * outline.tolerance * outline.stretch();
        for end in [0, outline.contour().segments().len()] {
            let at = outline.placement * outline.contour().vertex(end);
            for EdgeId { polyline, edge } in
                tree.near(Rect::from_points(at, at).inflate(reach, reach))
            {
                let line = polylines[polyline].edge(edge);
                let foot = line.p0.lerp(line.p1, nearest_on_line(line.p0, line.p1, at));
                let other = strokes[polyline];
                if other == index || foot.distance(at) > reach {
                    continue;
                }
                let touched = touched(
                    &outlines[other],
                    polylines[polyline].segments[edge],
                    at,
                    reach,
                );
                if !touched.is_empty() {
                    vertices.push((index, end));
                    vertices.extend(touched.into_iter().map(|vertex| (other, vertex)));
                }
            }
        }
    }
    vertices
}

/// The vertices that hold a point on a segment in place. Two ends that meet are rounded alike, and need none.
fn touched(outline: &Outline, segment: usize, at: Point, reach: f64) -> Vec<usize> {
    let contour = outline.contour();
    let is_there =
        |vertex: &usize| (outline.placement * contour.vertex(*vertex)).distance(at) <= reach;
    let ends = [segment, segment + 1];
    match ends.into_iter().find(is_there) {
        Some(vertex) if !contour.is_closed() && vertex % contour.segments().len() == 0 => {
            Vec::new()
        }
        Some(vertex) => vec![vertex],
        None => ends.to_vec(),
    }
}
