//! Letting a region run on under those on top of it.
//!
//! Two shapes that only abut show a hairline between them. So the lower one gets a plain outline under
//! the upper: the rest of its circle, the corner where its sides meet, or a few lines.

use std::f64::consts::TAU;

use kurbo::{Point, Vec2};

use crate::base::math;
use crate::edges::cover::Cover;
use crate::edges::polyline::{Course, Walk, doubled_area};
use crate::edges::spacing::thinned;
use crate::edges::stretch::Stretch;
use crate::geometry::cubic;

/// The points of a ring, with its covered stretches taken under the cover. A hole may close altogether.
pub(super) fn run_under(ring: &[Stretch], is_hole: bool, cover: Cover<'_>) -> Option<Vec<Point>> {
    let is_covered = |stretch: &Stretch| stretch.other.is_some_and(|other| cover.includes(other));
    let Some(first) = (0..ring.len()).find(|&index| !is_covered(&ring[index])) else {
        let points = joined(ring.iter());
        if is_hole && cover.hides_inside(&points) {
            return None;
        }
        return Some(few_lines(&points, None, cover));
    };
    let mut stretches: Vec<&Stretch> = ring.iter().collect();
    stretches.rotate_left(first);
    let mut points = Vec::new();
    let mut done = 0;
    for group in stretches.chunk_by(|a, b| is_covered(a) == is_covered(b)) {
        if is_covered(group[0]) {
            let gap = Gap {
                border: &joined(group.iter().copied()),
                before: stretches[done - 1],
                after: stretches[(done + group.len()) % stretches.len()],
                cover,
            };
            points.extend(gap.bridge());
        } else {
            points.extend(group.iter().flat_map(|stretch| &stretch.sparse));
        }
        done += group.len();
    }
    Some(points)
}

fn joined<'a>(stretches: impl Iterator<Item = &'a Stretch>) -> Vec<Point> {
    let mut points: Vec<Point> = stretches
        .flat_map(|stretch| &stretch.points)
        .copied()
        .collect();
    points.dedup();
    points
}

/// A covered part of a ring, between two that show.
struct Gap<'a> {
    border: &'a [Point],
    before: &'a Stretch,
    after: &'a Stretch,
    cover: Cover<'a>,
}

impl Gap<'_> {
    fn junctions(&self) -> [Point; 2] {
        [self.border[0], self.border[self.border.len() - 1]]
    }

    /// The points between its junctions.
    fn bridge(&self) -> Vec<Point> {
        /// An outline goes straight on for so many pixels, so that its corner does not show.
        const LEAD: f64 = 2.5;
        let [start, end] = self.junctions();
        let lead = |from: Point, course: Option<Course>| {
            Some(from + course?.direction * LEAD).filter(|&point| self.cover.hides_well(point))
        };
        let [arriving, leaving] = self.courses();
        let leads = [lead(start, arriving), lead(end, leaving)];
        let corner = arriving.zip(leaving).and_then(|(arriving, leaving)| {
            let at = arriving.meeting(leaving)?;
            let is_ahead = (at - start).dot(arriving.direction) > 0.0
                && (at - end).dot(leaving.direction) > 0.0;
            (is_ahead && self.cover.hides(at)).then(|| vec![at])
        });
        let across = Some(leads.into_iter().flatten().collect());
        let lines = [corner, across, Some(Vec::new())].into_iter().flatten();
        let mut plain = self
            .arc()
            .into_iter()
            .chain(lines.filter(|points| self.is_hidden(points)));
        plain
            .find(|points| only_adds(self.border, points, false, self.cover))
            .unwrap_or_else(|| few_lines(self.border, Some(leads), self.cover))
    }

    /// Where the outline is heading at each junction, coming from the side that shows.
    fn courses(&self) -> [Option<Course>; 2] {
        /// So many points give the course, or fewer if they turn a corner.
        const POINTS: [usize; 3] = [16, 8, 4];
        let [start, end] = self.junctions();
        let after: Vec<Point> = self
            .after
            .points
            .iter()
            .take(POINTS[0])
            .rev()
            .copied()
            .collect();
        [
            (&self.before.points[..], start, self.before.noise),
            (&after[..], end, self.after.noise),
        ]
        .map(|(points, junction, noise)| {
            let course = |count: usize| {
                Course::of(
                    &points[points.len().saturating_sub(count)..],
                    junction,
                    noise,
                )
            };
            POINTS
                .into_iter()
                .filter_map(course)
                .find(|course| course.error <= 2.0 * noise)
        })
    }

    fn is_hidden(&self, points: &[Point]) -> bool {
        let junctions = self.junctions();
        let path: Vec<Point> = [&junctions[..1], points, &junctions[1..]].concat();
        path.windows(2)
            .all(|pair| is_hidden_line(pair[0], pair[1], self.border, &junctions, self.cover))
    }

    /// The rest of the circle that the outline is on at both junctions, if it is on one.
    fn arc(&self) -> Option<Vec<Point>> {
        /// So many points on each side have to lie on it. The first count that suits is taken.
        const POINTS: [usize; 3] = [400, 40, 12];
        let [start, end] = self.junctions();
        let noise = self.before.noise.max(self.after.noise);
        let (centre, radius) = POINTS.into_iter().find_map(|count| {
            let before = self.before.points.iter().rev().take(count);
            let points: Vec<Point> = before
                .chain(self.after.points.iter().take(count))
                .copied()
                .collect();
            circle_through(&points, noise)
        })?;
        let sense = (start - centre).cross(self.before.arriving()).signum();
        let sweep = (sense * cubic::turn(start - centre, end - centre)).rem_euclid(TAU);
        if sense * (end - centre).cross(self.after.leaving()) < 0.0
            || sweep * radius > 4.0 * self.border.len() as f64 + 100.0
        {
            return None;
        }
        let steps = math::ceil(sweep * radius).max(1.0);
        let first = math::angle_of(start - centre);
        let point = |step: usize| {
            centre + math::direction(first + sense * sweep * step as f64 / steps) * radius
        };
        let points: Vec<Point> = (1..steps as usize).map(point).collect();
        // It may leave a junction at a slight angle, as the circle that was drawn did.
        let is_at_junction = |point: &Point| point.distance(start).min(point.distance(end)) < 3.0;
        let well_hidden = points
            .iter()
            .filter(|&&point| self.cover.hides_well(point))
            .count();
        let is_hidden = points
            .iter()
            .all(|point| self.cover.hides(*point) || is_at_junction(point));
        (is_hidden && 2 * well_hidden >= points.len()).then(|| thinned(&points, noise))
    }
}

/// The centre and radius of the circle that some points lie on within their noise, if they plainly bend.
fn circle_through(points: &[Point], noise: f64) -> Option<(Point, f64)> {
    const FEWEST: usize = 12;
    let count = points.len() as f64;
    let mean = (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / count).to_point();
    let (mut xx, mut xy, mut yy, mut moment) = (0.0, 0.0, 0.0, Vec2::ZERO);
    for offset in points.iter().map(|&point| point - mean) {
        xx += offset.x * offset.x;
        xy += offset.x * offset.y;
        yy += offset.y * offset.y;
        moment += offset * (offset.hypot2() / 2.0);
    }
    let determinant = xx * yy - xy * xy;
    let centre = mean
        + Vec2::new(yy * moment.x - xy * moment.y, xx * moment.y - xy * moment.x) / determinant;
    let radius = points
        .iter()
        .map(|point| point.distance(centre))
        .sum::<f64>()
        / count;
    let error: f64 = points
        .iter()
        .map(|point| math::power(point.distance(centre) - radius, 2))
        .sum();
    // This is about their mean squared distance from a line.
    let bend = determinant / (xx + yy) / count;
    let is_circle =
        error / count < math::power(1.5 * noise, 2) && bend > math::power(4.0 * noise, 2);
    (points.len() >= FEWEST && is_circle).then_some((centre, radius))
}

/// Whether a line is under the cover of a border. It must not cut across a tip of the region, which
/// may be too thin to have any pixels.
fn is_hidden_line(
    from: Point,
    to: Point,
    border: &[Point],
    junctions: &[Point],
    cover: Cover<'_>,
) -> bool {
    let parts =
        |[a, b]: [Point; 2], [c, d]: [Point; 2]| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
    let crosses = |edge: &[Point]| {
        parts([from, to], [edge[0], edge[1]]) && parts([edge[0], edge[1]], [from, to])
    };
    // The line may start on the first edge, and end on the last.
    let mut inner = border
        .windows(2)
        .skip(1)
        .take(border.len().saturating_sub(3));
    cover.hides_line(from, to, junctions) && !inner.any(crosses)
}

/// Whether some points in the place of a border take nothing from its region, and add only what is covered.
fn only_adds(border: &[Point], points: &[Point], is_ring: bool, cover: Cover<'_>) -> bool {
    let mut polygon: Vec<Point> = border.iter().rev().copied().collect();
    if is_ring {
        polygon.push(polygon[0]);
    }
    polygon.extend(points);
    polygon.extend(points.first().filter(|_| is_ring));
    doubled_area(&polygon) >= 0.0 && cover.hides_inside(&polygon)
}

/// Few lines that follow a border under its cover. An open one has `leads` after and before its junctions.
fn few_lines(border: &[Point], leads: Option<[Option<Point>; 2]>, cover: Cover<'_>) -> Vec<Point> {
    /// Lines go up to so many pixels under the cover, or so few if something shows through it.
    const DEPTHS: [f64; 2] = [16.0, 1.5];
    let is_ring = leads.is_none();
    let junctions = if is_ring {
        Vec::new()
    } else {
        vec![border[0], border[border.len() - 1]]
    };
    for depth in DEPTHS {
        let mut stops = stops_beside(border, is_ring, depth, cover);
        if let Some([first, last]) = leads {
            stops.retain(|stop| {
                junctions
                    .iter()
                    .all(|junction| junction.distance(*stop) > 1.5)
            });
            stops.splice(..0, [junctions[0]].into_iter().chain(first));
            stops.extend(last.into_iter().chain([junctions[1]]));
        } else {
            stops.extend(stops.first().copied());
        }
        let longest = (8.0 * depth) as usize;
        let mut points = shortcuts(&stops, longest, |from, to| {
            is_hidden_line(from, to, border, &junctions, cover)
        });
        points.pop();
        if points.len() >= if is_ring { 3 } else { 1 } && only_adds(border, &points, is_ring, cover)
        {
            return points;
        }
    }
    border.to_vec()
}

/// Points beside a border, each half way across its cover or at `depth`, whichever is nearer.
fn stops_beside(border: &[Point], is_ring: bool, depth: f64, cover: Cover<'_>) -> Vec<Point> {
    /// In pixels.
    const STEP: f64 = 0.75;
    const SMOOTHING: f64 = 2.0;
    let walk = Walk::new(border, is_ring);
    let stop = |index: usize| {
        let outwards = -walk.direction(index, SMOOTHING).turn_90();
        let is_hidden =
            |&steps: &usize| cover.hides(border[index] + outwards * (STEP * steps as f64));
        let steps = (1..=(2.0 * depth / STEP) as usize)
            .take_while(is_hidden)
            .count();
        border[index] + outwards * (STEP * steps as f64 / 2.0)
    };
    (0..border.len()).step_by(2).map(stop).collect()
}

/// The stops that are left when each line goes to a far one that it `reaches`, or else to the next.
fn shortcuts(
    stops: &[Point],
    longest: usize,
    reaches: impl Fn(Point, Point) -> bool,
) -> Vec<Point> {
    let mut kept: Vec<Point> = stops.first().copied().into_iter().collect();
    let mut from = 0;
    while from + 1 < stops.len() {
        // A line across all of a ring would be back where it started.
        let most = longest
            .min(stops.len() - 1 - from)
            .min(if stops[0] == stops[stops.len() - 1] {
                stops.len() / 3
            } else {
                usize::MAX
            });
        let strides = std::iter::successors(Some(most), |&stride| Some(stride * 7 / 8));
        let stride = strides
            .take_while(|&stride| stride > 1)
            .find(|&stride| reaches(stops[from], stops[from + stride]));
        from += stride.unwrap_or(1);
        kept.push(stops[from]);
    }
    kept
}
