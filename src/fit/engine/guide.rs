//! The source, in units of the tolerance, cut into short pieces whose ends are the samples.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::base::limits::Limit;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::sample;

/// The chords between samples are this close to a curve.
const FLATNESS: f64 = 0.12;
/// A stretch of length L gets this many times √L samples, as an error can hide only in a gap that is
/// long for the segment that spans it.
const DENSITY: f64 = 0.55;
/// Detail this small is replaced by a line, and its size is taken off the tolerance.
const NEGLIGIBLE: f64 = 0.012;

/// A place on a guide is the index of a piece plus a parameter. Round a ring, places go on counting.
#[derive(Clone, Debug)]
pub(super) struct Guide {
    pieces: Vec<CubicBez>,
    /// The length of the polyline through the samples, up to each.
    along: Vec<f64>,
    /// The indices of the samples at which the source changes course.
    pub(super) vertices: Vec<usize>,
    pub(super) is_ring: bool,
    /// For each piece, the share of the tolerance that it allows. It is empty while all allow the whole.
    allowances: Vec<f64>,
    /// A bound on the Fréchet distance between the source and the pieces.
    pub(super) slack: f64,
}

/// How many samples a contour needs at most, at a tolerance.
pub(crate) fn sample_count(contour: &Contour, tolerance: f64) -> f64 {
    let count = |segment: &PathSeg| {
        let curve = cubic::raise(segment);
        sample::steps(&curve, FLATNESS * tolerance)
            .max(DENSITY * (cubic::polygon_length(&curve) / tolerance).sqrt())
    };
    contour.segments().iter().map(count).sum()
}

impl Guide {
    /// The guide to a contour that is already scaled to a tolerance of one.
    pub(super) fn new(contour: &Contour) -> Result<Self, Limit> {
        let count = sample_count(contour, 1.0);
        Limit::Samples.check(count)?;
        let room = count as usize + contour.segments().len();
        let mut guide = Self {
            pieces: Vec::with_capacity(room),
            along: Vec::with_capacity(room),
            vertices: Vec::with_capacity(room),
            is_ring: contour.is_closed(),
            allowances: Vec::new(),
            slack: 0.0,
        };
        guide.along.push(0.0);
        guide.vertices.push(0);
        let mut flatness: f64 = 0.0;
        let mut polyline = vec![contour.start()];
        for curve in contour.segments().iter().map(cubic::raise) {
            match stray(curve.p0, &[curve.p1, curve.p2], curve.p3) {
                stray if stray <= NEGLIGIBLE / 2.0 => flatness = flatness.max(stray),
                _ => {
                    guide.push_polyline(&polyline);
                    polyline.clear();
                    guide.push_curve(&curve);
                }
            }
            if polyline.last() != Some(&curve.p3) {
                polyline.push(curve.p3);
            }
        }
        guide.push_polyline(&polyline);
        guide.slack += flatness;
        Ok(guide)
    }

    /// Adds a polyline, with the vertices that make no difference left out.
    fn push_polyline(&mut self, points: &[Point]) {
        let mut from = 0;
        while from + 1 < points.len() {
            let stray_to = |to: usize| stray(points[from], &points[from + 1..to], points[to]);
            let (mut to, mut stride) = (from + 1, 1);
            while stride > 0 {
                let further = (to + stride < points.len())
                    .then(|| stray_to(to + stride))
                    .filter(|&stray| stray <= NEGLIGIBLE);
                match further {
                    Some(stray) => {
                        (to, stride, self.slack) = (to + stride, stride * 2, self.slack.max(stray))
                    }
                    None => stride /= 4,
                }
            }
            let count = (DENSITY * points[from].distance(points[to]).sqrt())
                .ceil()
                .max(1.0);
            let point = |i: usize| {
                if i == count as usize {
                    points[to]
                } else {
                    points[from].lerp(points[to], i as f64 / count)
                }
            };
            (0..count as usize).for_each(|i| self.push(cubic::line(point(i), point(i + 1))));
            self.vertices.push(self.len());
            from = to;
        }
    }

    fn push_curve(&mut self, curve: &CubicBez) {
        let count = sample::steps(curve, FLATNESS)
            .max((DENSITY * cubic::polygon_length(curve).sqrt()).ceil());
        let (polynomial, third) = (Polynomial::new(curve), 1.0 / (3.0 * count));
        let (mut from, mut leaving) = (curve.p0, polynomial.velocity(0.0) * third);
        for i in 1..=count as usize {
            let t = i as f64 / count;
            let (to, arriving) = (
                if t < 1.0 { polynomial.at(t) } else { curve.p3 },
                polynomial.velocity(t) * third,
            );
            self.push(CubicBez::new(from, from + leaving, to - arriving, to));
            self.vertices.push(self.len());
            (from, leaving) = (to, arriving);
        }
    }

    fn push(&mut self, piece: CubicBez) {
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
            _ if self.is_ring => (index - self.laps(index) * self.len() as isize) as usize,
            _ => index.clamp(0, self.len() as isize - 1) as usize,
        }
    }

    /// The sample with an index. Beyond the ends of an open guide, it is that end.
    #[inline]
    pub(super) fn sample(&self, index: isize) -> Point {
        self.pieces
            .get(index as usize)
            .map_or_else(|| self.sample_beyond(index), |piece| piece.p0)
    }

    #[inline(never)]
    fn sample_beyond(&self, index: isize) -> Point {
        let piece = &self.pieces[self.wrap(index)];
        if !self.is_ring && index > 0 {
            piece.p3
        } else {
            piece.p0
        }
    }

    /// The share of the tolerance by which the chain may miss a sample.
    #[inline]
    pub(super) fn allowance(&self, index: isize) -> f64 {
        if self.is_even() {
            1.0
        } else {
            self.allowances[self.wrap(index)].min(self.allowances[self.wrap(index - 1)])
        }
    }

    /// Whether every piece allows the whole tolerance.
    pub(super) fn is_even(&self) -> bool {
        self.allowances.is_empty()
    }

    /// Halves the allowances of some pieces.
    pub(super) fn tighten(&mut self, indices: impl Iterator<Item = isize>) {
        let mut indices: Vec<usize> = indices.map(|index| self.wrap(index)).collect();
        indices.sort_unstable();
        indices.dedup();
        self.allowances.resize(self.len(), 1.0);
        indices
            .into_iter()
            .for_each(|index| self.allowances[index] *= 0.5);
    }

    /// The length up to the sample with an index.
    #[inline]
    pub(super) fn along(&self, index: isize) -> f64 {
        self.along
            .get(index as usize)
            .map_or_else(|| self.along_beyond(index), |&along| along)
    }

    #[inline(never)]
    fn along_beyond(&self, index: isize) -> f64 {
        if !self.is_ring {
            return if index < 0 { 0.0 } else { self.length() };
        }
        let laps = self.laps(index);
        self.along[(index - laps * self.len() as isize) as usize] + laps as f64 * self.length()
    }

    /// How many whole times round a ring an index is. Nearly all are within one, which needs no division.
    #[inline]
    fn laps(&self, index: isize) -> isize {
        let count = self.len() as isize;
        match index {
            _ if (-count..0).contains(&index) => -1,
            _ if (count..2 * count).contains(&index) => 1,
            _ => index.div_euclid(count),
        }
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
        laps * self.len() as f64 + index as f64 + if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    /// As [`Self::place_at`], found by walking from the sample `index`, which is left just before the place.
    #[inline]
    pub(super) fn walk_to(&self, distance: f64, index: &mut isize) -> f64 {
        let (mut from, mut to) = (self.along(*index), self.along(*index + 1));
        while from > distance && (self.is_ring || *index > 0) {
            *index -= 1;
            (from, to) = (self.along(*index), from);
        }
        while to < distance && (self.is_ring || *index + 1 < self.len() as isize) {
            *index += 1;
            (from, to) = (to, self.along(*index + 1));
        }
        let share = (distance - from) / (to - from);
        *index as f64 + if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    pub(super) fn point(&self, place: f64) -> Point {
        let index = place.floor() as isize;
        match place - place.floor() {
            t if t > 0.0 => Polynomial::new(&self.pieces[self.wrap(index)]).at(t),
            _ => self.sample(index),
        }
    }

    /// The place on the piece after sample `index` that is about nearest to `point`.
    pub(super) fn place_near(&self, index: isize, point: Point) -> f64 {
        let piece = &self.pieces[self.wrap(index)];
        let t = nearest_on_line(piece.p0, piece.p3, point);
        index as f64 + crate::geometry::nearest::refine_foot(&Polynomial::new(piece), point, t)
    }

    /// The direction of travel at `place`, from the source between `from` and `to` that is within `reach`.
    pub(super) fn tangent(&self, place: f64, [from, to]: [f64; 2], reach: f64) -> Vec2 {
        let here = self.distance_to(place);
        let (low, high) = (
            (here - reach).max(self.distance_to(from)),
            (here + reach).min(self.distance_to(to)),
        );
        let distances = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| low + (high - low) * share);
        let mut index = place as isize;
        let points = distances.map(|distance| self.point(self.walk_to(distance, &mut index)));
        crate::fit::least_squares::quadratic_tangent(&points, &distances, here)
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

/// A bound on the Fréchet distance from a line to a polyline with the same ends.
///
/// It also holds for the Bézier curve with that polyline as its control polygon.
fn stray(from: Point, inner: &[Point], to: Point) -> f64 {
    let mut t: f64 = 0.0;
    let gaps = inner.iter().map(|&point| {
        t = t.max(nearest_on_line(from, to, point));
        from.lerp(to, t).distance_squared(point)
    });
    gaps.fold(0.0, f64::max).sqrt()
}
