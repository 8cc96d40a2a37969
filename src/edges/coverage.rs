//! Where an edge lies between two pixels.
//!
//! An antialiased pixel tells what share of it each colour covers. Those shares, summed along the row or
//! the column that crosses the edge most steeply, are the distance to the edge. That is exact for a
//! straight edge, however it is blurred.

use kurbo::Point;

use crate::edges::cracks::{Border, Crack, vector};
use crate::edges::labels::{Labelled, Place};

/// The points of a border, about a pixel apart. Those near its junctions, where a third colour
/// interferes, are left out.
pub(super) fn points(image: &Labelled, border: &Border) -> Vec<Point> {
    /// The border's direction is taken over so many cracks on each side.
    const SIDE: usize = 2;
    /// A row and a column that cross the edge nearer together than this give one point.
    const NEAREST: f64 = 0.45;
    let cracks = &border.cracks;
    let count = cracks.len();
    let skipped = if border.is_ring {
        0
    } else {
        image.quality.reach() - 1
    };
    let mut points: Vec<Point> = Vec::with_capacity(count);
    for index in skipped..count.saturating_sub(skipped) {
        let crack = cracks[index];
        let [before, after] = if border.is_ring {
            [(index + count - SIDE) % count, (index + SIDE) % count]
        } else {
            [index.saturating_sub(SIDE), (index + SIDE).min(count - 1)]
        };
        let course = vector(cracks[after].to()) - vector(cracks[before].from);
        let is_tiny = count <= 2 * SIDE + 2;
        if !is_tiny && course.dot(vector(crack.step)) < course.cross(vector(crack.step)).abs() {
            continue;
        }
        let point = crossing(image, crack);
        let onwards = if is_tiny {
            vector(crack.step)
        } else {
            course.normalize()
        };
        match points.last_mut() {
            Some(last)
                if !is_tiny
                    && (point - *last).dot(onwards) < NEAREST
                    && point.distance(*last) < 2.0 * NEAREST =>
            {
                *last = last.midpoint(point);
            }
            _ => points.push(point),
        }
    }
    if let [first, _, _, .., last] = points[..]
        && border.is_ring
        && first.distance(last) < NEAREST
    {
        points[0] = first.midpoint(last);
        points.pop();
    }
    points
}

/// Where the edge crosses the row or column of a crack.
fn crossing(image: &Labelled, crack: Crack) -> Point {
    /// A wilder sum has met some other edge.
    const FURTHEST: f32 = 1.5;
    let across = crack.across();
    let back = across.map(|part| -part);
    let shift = intrusion(image, crack.right(), across) - intrusion(image, crack.left(), back);
    let point = crack.middle() + vector(across) * f64::from(shift.clamp(-FURTHEST, FURTHEST));
    Point::new(
        point.x.clamp(0.0, image.raster.width as f64),
        point.y.clamp(0.0, image.raster.height as f64),
    )
}

/// How far the colour before a pixel reaches into it and into those after it, in pixels.
fn intrusion(image: &Labelled, first: Place, step: [i32; 2]) -> f32 {
    let place = |steps: i32| [first[0] + steps * step[0], first[1] + steps * step[1]];
    let (own, other) = (image.label(first), image.label(place(-1)));
    let share = |steps: i32| image.coverage(place(steps), own, other);
    let contrast = image.palette.tone(own).distance(image.palette.tone(other));
    let noise = image.quality.grain / contrast;
    let mut sum = 0.0;
    for steps in 0..image.quality.reach() as i32 {
        let (here, next) = (share(steps), share(steps + 1));
        let beyond = image.label(place(steps + 1));
        if beyond != own && beyond != other {
            // A third colour covers some of this pixel.
            let tones = [own, other, beyond].map(|label| image.palette.tone(label));
            let shares = image
                .tone(place(steps))
                .shares_among(tones)
                .filter(|_| steps == 0);
            return sum + shares.map_or(0.0, |shares| shares[1].clamp(0.0, 0.5));
        }
        if beyond == other || next >= here + noise && next > 2.0 * noise {
            // This is the middle of a thin line. What it lacks is missing on the side that has less of it.
            let [near, far] = [share(steps - 1), next].map(|share| (1.0 - share).max(0.0) + 0.01);
            return sum + here * far / (near + far);
        }
        sum += here;
    }
    sum
}
