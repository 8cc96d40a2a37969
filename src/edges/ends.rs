//! Telling the square end of a thin stroke, such as a serif, from a round one.
//!
//! Such an end has too few points to give its two corners a side. So both kinds of end are painted between
//! the stroke's sides, and compared with the pixels.

use kurbo::{Point, Vec2};

use crate::edges::corners::Sighting;
use crate::edges::cracks::corner;
use crate::edges::polyline::{Course, Vertex, Walk};
use crate::geometry::cubic;

/// An end reaches so many pixels along the edge from its tip, and its sides are followed up to here.
const END: f64 = 2.4;
const SIDE: f64 = 6.5;

/// The vertices with the two corners of each square end in the place of its points.
pub(super) fn squared(vertices: Vec<Vertex>, is_ring: bool, sighting: Sighting<'_>) -> Vec<Vertex> {
    /// The chords on the two sides of a tip turn by at least this, in radians.
    const LEAST_TURN: f64 = 1.8;
    /// With fewer points, an edge has no room for an end and its sides.
    const FEWEST: usize = 16;
    let count = vertices.len();
    if count < FEWEST || sighting.image.quality.is_blurred() {
        return vertices;
    }
    let points: Vec<Point> = vertices.iter().map(|vertex| vertex.at).collect();
    let walk = Walk::new(&points, is_ring);
    let turns: Vec<f64> = (0..count)
        .map(|index| walk.turn(index, END + 1.0))
        .collect();
    let mut places: Vec<Vec<Vertex>> = Vec::new();
    for tip in 0..count {
        let [before, own, after] =
            [count - 1, 0, 1].map(|offset| turns[(tip + offset) % count].abs());
        if own < LEAST_TURN || own <= before || own < after {
            continue;
        }
        let Some((corners, [first, last])) =
            square_end(&walk, &vertices, tip, turns[tip], sighting)
        else {
            continue;
        };
        if places.is_empty() {
            places = vertices.iter().map(|&vertex| vec![vertex]).collect();
        }
        for inner in first + 1..last {
            places[inner.rem_euclid(count as isize) as usize].clear();
        }
        places[tip] = corners
            .map(|at| Vertex {
                at,
                is_corner: true,
            })
            .into();
    }
    if places.is_empty() {
        vertices
    } else {
        places.concat()
    }
}

/// The corners of the end at a tip, if it is square and lacks them, and the counts of the points beside it.
fn square_end(
    walk: &Walk<'_>,
    vertices: &[Vertex],
    tip: usize,
    turn: f64,
    sighting: Sighting<'_>,
) -> Option<([Point; 2], [isize; 2])> {
    /// The cosine of the most angle between the sides.
    const PARALLEL: f64 = 0.85;
    /// In pixels. A narrower end shows no form, and a wider one has points enough.
    const WIDTHS: std::ops::Range<f64> = 1.5..3.8;
    /// A square end has to fit so many times better than a round one.
    const BETTER: f64 = 2.0;
    let (target, start) = walk.get(tip as isize)?;
    let is_corner =
        |count: isize| vertices[count.rem_euclid(vertices.len() as isize) as usize].is_corner;
    let side = |way: isize| {
        let counts = (1..vertices.len() as isize / 2).map(|steps| tip as isize + way * steps);
        let away = |count: isize| {
            walk.get(count)
                .map_or(f64::INFINITY, |(_, length)| (length - start).abs())
        };
        let on_side = counts
            .skip_while(|&count| away(count) < END)
            .take_while(|&count| away(count) < SIDE && !is_corner(count));
        let counts: Vec<isize> = on_side.collect();
        let points: Vec<Point> = counts
            .iter()
            .rev()
            .filter_map(|&count| Some(walk.get(count)?.0))
            .collect();
        Some((Course::of(&points, target, sighting.noise)?, counts[0]))
    };
    let ((arriving, first), (leaving, last)) = (side(-1)?, side(1)?);
    let stroke = Stroke {
        sides: [arriving, leaving],
        axis: cubic::unit(arriving.direction + leaving.direction)?,
        middle: arriving.through.midpoint(leaving.through),
        sense: turn.signum(),
    };
    let has_corners = (first..last).filter(|&count| is_corner(count)).count() >= 2;
    if has_corners
        || arriving.direction.dot(leaving.direction) < PARALLEL
        || !WIDTHS.contains(&stroke.width())
    {
        return None;
    }
    let pixels = stroke.pixels(sighting);
    let [(reach, as_square), (_, as_round)] =
        [0.0, stroke.width() / 2.0].map(|radius| stroke.best_end(radius, &pixels));
    let across = Course {
        through: stroke.middle + stroke.axis * reach,
        direction: stroke.axis.turn_90(),
        error: 0.0,
    };
    (BETTER * as_square < as_round).then_some((
        [arriving.meeting(across)?, leaving.meeting(across)?],
        [first, last],
    ))
}

/// A stroke near its end.
struct Stroke {
    /// Both head for the end.
    sides: [Course; 2],
    axis: Vec2,
    /// Between the sides, abreast of the tip.
    middle: Point,
    /// It is 1 if the stroke has the colour on the right of the edge, and else −1.
    sense: f64,
}

impl Stroke {
    fn width(&self) -> f64 {
        self.sense
            * self
                .axis
                .cross(self.sides[1].through - self.sides[0].through)
    }

    /// The middle of each pixel round the end, and the share of it that the stroke covers.
    fn pixels(&self, sighting: Sighting<'_>) -> Vec<(Point, f64)> {
        const REACH: i32 = 3;
        let [left, right] = sighting.colours;
        let mut pixels = Vec::new();
        for y in -REACH..=REACH {
            for x in -REACH..=REACH {
                let place = [self.middle.x as i32 + x, self.middle.y as i32 + y];
                let at = corner(place) + (0.5, 0.5);
                let offset = at - self.middle;
                if (-1.8..1.2).contains(&self.axis.dot(offset))
                    && self.axis.cross(offset).abs() < self.width() / 2.0 + 0.6
                {
                    let covered = f64::from(sighting.image.coverage(place, left, right));
                    pixels.push((at, 0.5 + self.sense * (covered - 0.5)));
                }
            }
        }
        pixels
    }

    /// How far beyond the tip an end with corners of some radius fits the pixels best, and its squared error.
    fn best_end(&self, radius: f64, pixels: &[(Point, f64)]) -> (f64, f64) {
        let error = |reach: f64| {
            let misses = pixels
                .iter()
                .map(|&(at, covered)| self.coverage(at, reach, radius) - covered);
            (reach, misses.map(|miss| miss * miss).sum::<f64>())
        };
        let mut best = error(0.0);
        for step in [0.4, 0.2, 0.1, 0.05, 0.025] {
            for tried in [best.0 - step, best.0 + step].map(error) {
                best = if tried.1 < best.1 { tried } else { best };
            }
        }
        best
    }

    /// The share of a pixel that the stroke would cover with such an end.
    fn coverage(&self, pixel: Point, reach: f64, radius: f64) -> f64 {
        /// A pixel is painted as so many parts each way.
        const PARTS: u8 = 3;
        let parts = f64::from(PARTS);
        let part = |index: u8| {
            let offset = Vec2::new(
                f64::from(index % PARTS) + 0.5,
                f64::from(index / PARTS) + 0.5,
            ) / parts;
            let at = pixel + offset - (0.5, 0.5);
            let [first, second] = self
                .sides
                .map(|side| self.sense * side.direction.cross(at - side.through));
            let beyond = self.axis.dot(at - self.middle) - (reach - radius);
            let within_end = if radius > 0.0 && beyond > 0.0 {
                radius - Vec2::new(beyond, self.axis.cross(at - self.middle)).hypot()
            } else {
                radius - beyond
            };
            (0.5 + parts * first.min(-second).min(within_end)).clamp(0.0, 1.0)
        };
        (0..PARTS * PARTS).map(part).sum::<f64>() / (parts * parts)
    }
}
