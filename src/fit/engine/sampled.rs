//! The source, in units of the tolerance, cut into short pieces whose ends are the samples.

use kurbo::{CubicBez, Point, Vec2};

use crate::base::limits::Limit;
use crate::fit::least_squares::quadratic_tangent;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::{nearest_on_line, refine_foot};
use crate::geometry::ring::laps;
use crate::geometry::sample::{self, stray};

/// The chords between samples are this close to a curve.
const FLATNESS: f64 = 0.12;
/// A stretch of length L gets this many times √L samples, as an error can hide only in a gap that is
/// long for the segment that spans it.
const DENSITY: f64 = 0.55;
/// Detail this small is replaced by a line, and its size is taken off the tolerance.
const NEGLIGIBLE: f64 = 0.012;

/// A *place* on it is the index of a piece plus a parameter. Round a ring, places go on counting.
#[derive(Clone, Debug)]
pub(crate) struct Sampled {
    pieces: Vec<CubicBez>,
    /// The length of the polyline through the samples, up to each.
    along: Vec<f64>,
    pub(super) is_ring: bool,
    /// For each piece, the share of the tolerance that it allows. It is empty while all allow the whole.
    allowances: Vec<f64>,
    /// A bound on the Fréchet distance between the source and the pieces.
    pub(super) slack: f64,
}

/// How many samples a contour needs at most, at a tolerance.
#[cfg_attr(not(feature = "svg"), allow(dead_code))]
pub(crate) fn sample_count(contour: &Contour, tolerance: f64) -> f64 {
    contour
        .segments()
        .iter()
        .map(|segment| pieces_for(&cubic::raise(segment), tolerance))
        .sum()
}

fn pieces_for(curve: &CubicBez, tolerance: f64) -> f64 {
    let for_length = DENSITY * (cubic::polygon_length(curve) / tolerance).sqrt();
    sample::steps(curve, FLATNESS * tolerance).max(for_length)
}

impl Sampled {
    /// Samples a contour that is scaled to a tolerance of one, with an allowance for each segment or none.
    pub(super) fn new(contour: &Contour, allowances: &[f64]) -> Result<Self, Limit> {
        let curves = contour.segments().iter().map(cubic::raise);
        let curves = curves.zip(allowances.iter().copied().chain(std::iter::repeat(1.0)));
        let count: f64 = curves
            .clone()
            .map(|(curve, allowance)| pieces_for(&curve, allowance))
            .sum();
        Limit::Samples.check(count)?;
        let room = count as usize + contour.segments().len();
        let mut source = Self {
            pieces: Vec::with_capacity(room),
            along: Vec::with_capacity(room),
            is_ring: contour.is_closed(),
            allowances: Vec::new(),
            slack: 0.0,
        };
        source.along.push(0.0);

        // Straight segments with one allowance are gathered, so that their needless vertices can go.
        let mut polyline = vec![contour.start()];
        let mut polyline_allowance = 1.0;
        let mut greatest_bend: f64 = 0.0;
        for (curve, allowance) in curves {
            let bend = stray(curve.p0, &[curve.p1, curve.p2], curve.p3);
            let is_straight = bend <= NEGLIGIBLE / 2.0 * allowance;
            if !is_straight || allowance != polyline_allowance {
                source.push_polyline(&polyline, polyline_allowance);
                polyline.clear();
                polyline.push(if is_straight { curve.p0 } else { curve.p3 });
                polyline_allowance = allowance;
            }
            if !is_straight {
                source.push_curve(&curve, allowance);
                continue;
            }
            greatest_bend = greatest_bend.max(bend);
            if polyline.last() != Some(&curve.p3) {
                polyline.push(curve.p3);
            }
        }
        source.push_polyline(&polyline, polyline_allowance);
        source.slack += greatest_bend;
        Ok(source)
    }

    /// Adds a polyline, with the vertices that make no difference left out.
    fn push_polyline(&mut self, points: &[Point], allowance: f64) {
        let mut from = 0;
        while from + 1 < points.len() {
            let (to, gap) = sample::furthest_straight(points, from, NEGLIGIBLE * allowance);
            self.slack = self.slack.max(gap);
            let count = (DENSITY * (points[from].distance(points[to]) / allowance).sqrt())
                .ceil()
                .max(1.0);
            let mut start = points[from];
            for step in 1..count as usize {
                let end = points[from].lerp(points[to], step as f64 / count);
                self.push(cubic::line(start, end), allowance);
                start = end;
            }
            self.push(cubic::line(start, points[to]), allowance);
            from = to;
        }
    }

    /// Cuts a curve exactly: a part of a cubic is the cubic with its ends and their velocities.
    fn push_curve(&mut self, curve: &CubicBez, allowance: f64) {
        let count = pieces_for(curve, allowance).ceil();
        let polynomial = Polynomial::new(curve);
        let third = 1.0 / (3.0 * count);
        let mut from = curve.p0;
        let mut leaving = polynomial.velocity(0.0) * third;
        for step in 1..=count as usize {
            let t = step as f64 / count;
            let to = if t < 1.0 { polynomial.at(t) } else { curve.p3 };
            let arriving = polynomial.velocity(t) * third;
            self.push(
                CubicBez::new(from, from + leaving, to - arriving, to),
                allowance,
            );
            from = to;
            leaving = arriving;
        }
    }

    fn push(&mut self, piece: CubicBez, allowance: f64) {
        if allowance < 1.0 || !self.is_even() {
            self.allowances.resize(self.len(), 1.0);
            self.allowances.push(allowance);
        }
        self.along.push(self.length() + piece.p0.distance(piece.p3));
        self.pieces.push(piece);
    }

    /// The number of pieces.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.pieces.len()
    }

    pub(super) fn length(&self) -> f64 {
        self.along[self.pieces.len()]
    }

    #[inline]
    fn wrap(&self, index: isize) -> usize {
        match usize::try_from(index) {
            Ok(index) if index < self.len() => index,
            _ if self.is_ring => {
                (index - laps(index, self.len() as isize) * self.len() as isize) as usize
            }
            _ => index.clamp(0, self.len() as isize - 1) as usize,
        }
    }

    /// The sample with an index. Beyond the ends of an open source, it is that end.
    #[inline]
    pub(super) fn sample(&self, index: isize) -> Point {
        match self.pieces.get(index as usize) {
            Some(piece) => piece.p0,
            None if !self.is_ring && index > 0 => self.pieces[self.len() - 1].p3,
            None => self.pieces[self.wrap(index)].p0,
        }
    }

    /// The share of the tolerance by which the chain may miss a sample.
    #[inline]
    pub(super) fn allowance(&self, index: isize) -> f64 {
        if self.is_even() {
            return 1.0;
        }
        self.allowances[self.wrap(index)].min(self.allowances[self.wrap(index - 1)])
    }

    /// Whether every piece allows the whole tolerance.
    pub(super) fn is_even(&self) -> bool {
        self.allowances.is_empty()
    }

    /// The length up to the sample with an index.
    pub(super) fn along(&self, index: isize) -> f64 {
        if !self.is_ring {
            return self.along[index.clamp(0, self.len() as isize) as usize];
        }
        let laps = laps(index, self.len() as isize);
        self.along[(index - laps * self.len() as isize) as usize] + laps as f64 * self.length()
    }

    /// The length up to a place.
    pub(super) fn distance_to(&self, place: f64) -> f64 {
        let index = place.floor() as isize;
        self.along(index) + (self.along(index + 1) - self.along(index)) * (place - place.floor())
    }

    /// The place at a length from the start.
    pub(super) fn place_at(&self, distance: f64) -> f64 {
        let laps = if self.is_ring {
            (distance / self.length()).floor()
        } else {
            0.0
        };
        let distance = (distance - laps * self.length())
            .max(0.0)
            .min(self.length());
        let index = self
            .along
            .partition_point(|&along| along <= distance)
            .clamp(1, self.len())
            - 1;
        let share = (distance - self.along[index]) / (self.along[index + 1] - self.along[index]);
        // A piece of no length has no share.
        laps * self.len() as f64 + index as f64 + if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    pub(super) fn point(&self, place: f64) -> Point {
        let index = place.floor() as isize;
        let t = place - place.floor();
        if t > 0.0 {
            Polynomial::new(&self.pieces[self.wrap(index)]).at(t)
        } else {
            self.sample(index)
        }
    }

    /// Whether it turns abruptly between two places. On a bend, the turn between two chords grows with
    /// their length, and at a corner it does not.
    pub(super) fn has_corner(&self, places: [f64; 2]) -> bool {
        /// In tolerances. On a circle, the longer gives three times the turn of the shorter.
        const CHORDS: [f64; 2] = [3.0, 9.0];
        let [from, to] = places.map(|place| self.distance_to(place));
        let point = |along: f64| self.point(self.place_at(along));
        let sharpest = |chord: f64| {
            let turn =
                |at: f64| cubic::turn(point(at) - point(at - chord), point(at + chord) - point(at));
            let steps = 0..=(to - from) as usize;
            steps
                .map(|step| turn(from + step as f64).abs())
                .fold(0.0, f64::max)
        };
        2.0 * sharpest(CHORDS[0]) > sharpest(CHORDS[1])
    }

    /// The place on the piece after sample `index` that is about nearest to `point`.
    pub(super) fn place_near(&self, index: isize, point: Point) -> f64 {
        let piece = &self.pieces[self.wrap(index)];
        let t = nearest_on_line(piece.p0, piece.p3, point);
        index as f64 + refine_foot(&Polynomial::new(piece), point, t)
    }

    /// Whether the source is one line between two places.
    pub(super) fn is_straight(&self, from: f64, to: f64) -> bool {
        let inner: Vec<Point> = self.between(from, to).map(|(piece, _)| piece.p3).collect();
        stray(self.point(from), &inner, self.point(to)) <= NEGLIGIBLE
    }

    /// The samples from `from` to `to` through which a polygon is within `width` allowances of them all.
    pub(super) fn polygon(&self, from: isize, to: isize, width: f64) -> Vec<isize> {
        let points: Vec<Point> = (from..=to).map(|index| self.sample(index)).collect();
        let mut kept = vec![from];
        let mut reached = 0;
        while reached + 1 < points.len() {
            let start = points[reached];
            let (furthest, _) = sample::furthest_straight(&points, reached, width);
            let passed = (reached..=furthest).map(|index| self.allowance(from + index as isize));
            reached = match passed.fold(1.0, f64::min) {
                1.0.. => furthest,
                least => sample::furthest_straight(&points[..=furthest], reached, least * width).0,
            };
            if points[reached] != start {
                kept.push(from + reached as isize);
            }
        }
        kept
    }

    /// The direction of travel at `place`, from the source near it that is between `from` and `to`.
    pub(super) fn tangent(&self, place: f64, [from, to]: [f64; 2]) -> Vec2 {
        /// Over this share of a segment, a quadratic still follows a cubic.
        const SHARE: f64 = 0.15;
        /// It takes so many tolerances to see through noise.
        const LEAST_REACH: f64 = 3.0;
        let reach = (SHARE * (self.distance_to(to) - self.distance_to(from))).max(LEAST_REACH);
        let here = self.distance_to(place);
        let low = (here - reach).max(self.distance_to(from));
        let high = (here + reach).min(self.distance_to(to));
        let distances = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| low + (high - low) * share);
        let points = distances.map(|distance| self.point(self.place_at(distance)));
        quadratic_tangent(&points, &distances, here)
    }

    /// The source between two places, exactly, with what each piece allows. It is never empty.
    pub(super) fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (CubicBez, f64)> + '_ {
        let first = from.floor() as isize;
        let last = (to.ceil() as isize - 1).max(first);
        (first..=last).map(move |index| {
            if !self.is_ring && index >= self.len() as isize {
                return (cubic::point(self.sample(index)), 1.0);
            }
            let mut piece = self.pieces[self.wrap(index)];
            let end = (to - index as f64).min(1.0);
            if end < 1.0 {
                piece = cubic::split(&piece, end.max(0.0)).0;
            }
            if index == first && from > index as f64 {
                piece = cubic::split(&piece, ((from - index as f64) / end).min(1.0)).1;
            }
            (
                piece,
                self.allowances
                    .get(self.wrap(index))
                    .copied()
                    .unwrap_or(1.0),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The samples of a polygon or polyline, at a tolerance of one.
    fn sampled(points: &[(f64, f64)], is_closed: bool) -> Sampled {
        let points: Vec<Point> = points.iter().map(|&point| point.into()).collect();
        Sampled::new(&Contour::polyline(&points, is_closed).unwrap(), &[]).unwrap()
    }

    #[test]
    fn places_go_on_counting_round_a_ring() {
        let square = sampled(&[(0.0, 0.0), (40.0, 0.0), (40.0, 40.0), (0.0, 40.0)], true);
        for distance in [-110.0, 50.0, 210.0] {
            let place = square.place_at(distance);
            assert!(square.point(place).distance(Point::new(40.0, 10.0)) < 1e-9);
            assert!((square.distance_to(place) - distance).abs() < 1e-9);
        }
    }

    #[test]
    fn a_negligible_vertex_goes_and_is_charged() {
        let line = sampled(&[(0.0, 0.0), (5.0, 0.01), (10.0, 0.0)], false);
        assert!((0..=line.len()).all(|index| line.sample(index as isize).y == 0.0));
        assert!((line.slack - 0.01).abs() < 1e-9);
    }

    #[test]
    fn pieces_keep_the_allowance_of_their_segment() {
        let points = [0.0, 10.0, 20.0, 30.0].map(|x| Point::new(x, 0.0));
        let line = Sampled::new(
            &Contour::polyline(&points, false).unwrap(),
            &[1.0, 0.25, 1.0],
        )
        .unwrap();
        let allowance_at = |distance| line.allowance(line.place_at(distance).round() as isize);
        assert_eq!([5.0, 15.0, 25.0].map(allowance_at), [1.0, 0.25, 1.0]);
    }
}
