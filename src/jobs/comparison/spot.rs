//! Where two contours are furthest apart, to point at. It is sampled, and proves nothing.

use kurbo::{ParamCurve, Point};

use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;

const SAMPLES_PER_SEGMENT: usize = 8;
/// Samples are thinned out until there are at most this many pairs of a sample and a segment.
const MOST_PAIRS: usize = 20_000_000;

struct Spot {
    point: Point,
    distance: f64,
}

pub(super) fn furthest_apart(a: &Contour, b: &Contour) -> Option<Point> {
    let both_ways = [furthest(a, b), furthest(b, a)].into_iter().flatten();
    let worst = both_ways.max_by(|a, b| a.distance.total_cmp(&b.distance))?;
    Some(worst.point)
}

/// The sample of one contour that is furthest from another.
fn furthest(from: &Contour, to: &Contour) -> Option<Spot> {
    let curves = to.cubics();
    let boxes: Vec<_> = curves.iter().map(cubic::hull_box).collect();
    let samples = SAMPLES_PER_SEGMENT * from.segments().len();
    let stride = (samples * curves.len()).div_ceil(MOST_PAIRS).max(1);
    let mut worst: Option<Spot> = None;
    let mut last_nearest = 0;
    for index in (0..samples).step_by(stride) {
        let t = (index % SAMPLES_PER_SEGMENT) as f64 / SAMPLES_PER_SEGMENT as f64;
        let point = from.segments()[index / SAMPLES_PER_SEGMENT].eval(t);
        let to_beat = worst
            .as_ref()
            .map_or(f64::NEG_INFINITY, |worst| worst.distance);
        let mut distance = f64::INFINITY;
        // Starting where the last sample was nearest, most samples are ruled out at once.
        for curve in (last_nearest..curves.len()).chain(0..last_nearest) {
            if distance <= to_beat {
                break;
            }
            if boxes[curve].inflate(distance, distance).contains(point) {
                let foot = nearest_on_cubic(curves[curve], point);
                if foot.distance < distance {
                    distance = foot.distance;
                    last_nearest = curve;
                }
            }
        }
        if distance > to_beat {
            worst = Some(Spot { point, distance });
        }
    }
    worst
}
