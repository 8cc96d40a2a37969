//! The source as a fine polyline in units of the tolerance, with the points that a fit aims at.

use kurbo::{Point, Vec2};

use crate::fit::frame::Frame;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::ring::laps;
use crate::geometry::sample;

/// The polyline is this close to the source.
const FLATNESS: f64 = 0.03;
/// An edge is about this long at most, so that a piece can end anywhere along a straight source.
const LONGEST_EDGE: f64 = 6.0;
/// The two places on an edge at which Gauss's rule integrates a cubic exactly.
const GAUSS: [f64; 2] = [0.211_324_865_405_187, 0.788_675_134_594_813];

/// Vertices are counted on round a ring, either way. Edge `i` runs from vertex `i` to the next.
#[derive(Clone, Debug)]
pub(super) struct Trace {
    /// On the source. A ring's first is repeated at the end.
    pub(super) points: Vec<Point>,
    /// Where the drawing probably was: the same points, unless a symmetry has averaged their noise.
    pub(super) targets: Vec<Point>,
    /// The mirror images of the points of a folded ring, by the index of the vertex nearest to each.
    images: Vec<(usize, Point)>,
    /// How far from each point the result may be.
    allowances: Vec<f64>,
    along: Vec<f64>,
    pub(super) is_ring: bool,
}

/// A point that a fit is drawn towards.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub(super) at: Point,
    pub(super) weight: f64,
}

impl Trace {
    /// The trace of a contour, unless that takes more than `most` points.
    pub(super) fn new(
        contour: &Contour,
        frame: Frame,
        allowances: &[f64],
        most: usize,
    ) -> Option<Self> {
        let mut trace = Self {
            points: vec![frame.to_local(contour.start())],
            targets: Vec::new(),
            images: Vec::new(),
            allowances: vec![1.0],
            along: vec![0.0],
            is_ring: contour.is_closed(),
        };
        for (index, segment) in contour
            .mapped(|point| frame.to_local(point))
            .segments()
            .iter()
            .enumerate()
        {
            let allowance = allowances.get(index).copied().unwrap_or(1.0);
            let curve = cubic::raise(segment);
            let for_length = (cubic::polygon_length(&curve) / LONGEST_EDGE).ceil();
            let count = sample::steps(&curve, FLATNESS * allowance).max(for_length);
            if trace.points.len() as f64 + count > most as f64 {
                return None;
            }
            let polynomial = Polynomial::new(&curve);
            for step in 1..count as usize {
                trace.push(polynomial.at(step as f64 / count), allowance);
            }
            trace.push(curve.p3, allowance);
        }
        trace.targets.clone_from(&trace.points);
        (trace.edges() >= 2).then_some(trace)
    }

    fn push(&mut self, point: Point, allowance: f64) {
        let last = self.points.len() - 1;
        self.allowances[last] = self.allowances[last].min(allowance);
        if point != self.points[last] {
            self.along
                .push(self.along[last] + point.distance(self.points[last]));
            self.points.push(point);
            self.allowances.push(allowance);
        }
    }

    pub(super) fn edges(&self) -> isize {
        self.points.len() as isize - 1
    }

    /// The index of a vertex. Beyond the ends of an open trace, it is that end.
    #[inline]
    fn index(&self, vertex: isize) -> usize {
        if (0..=self.edges()).contains(&vertex) {
            vertex as usize
        } else if self.is_ring {
            (vertex - laps(vertex, self.edges()) * self.edges()) as usize
        } else {
            vertex.clamp(0, self.edges()) as usize
        }
    }

    #[inline]
    pub(super) fn point(&self, vertex: isize) -> Point {
        self.points[self.index(vertex)]
    }

    #[inline]
    pub(super) fn target(&self, vertex: isize) -> Point {
        self.targets[self.index(vertex)]
    }

    /// Records where a mirror takes the points, each with the vertex that it lands beside.
    pub(super) fn add_images(&mut self, images: Vec<(isize, Point)>) {
        for (vertex, image) in images {
            let index = vertex.rem_euclid(self.edges()) as usize;
            self.images.push((index, image));
        }
        self.images.sort_by_key(|&(index, _)| index);
    }

    /// The mirror images of the other side of a folded ring that lie beside a vertex.
    pub(super) fn twins(&self, vertex: isize) -> impl Iterator<Item = Point> {
        // A target is midway to the nearest one.
        let nearest = self.point(vertex).lerp(self.target(vertex), 2.0);
        let own = vertex.rem_euclid(self.edges()) as usize;
        let first = self.images.partition_point(|&(index, _)| index < own);
        self.images[first..]
            .iter()
            .take_while(move |&&(index, _)| index == own)
            .map(|&(_, image)| image)
            .chain([nearest])
    }

    #[inline]
    pub(super) fn allowance(&self, vertex: isize) -> f64 {
        self.allowances[self.index(vertex)]
    }

    pub(super) fn least_allowance(&self) -> f64 {
        self.allowances.iter().copied().fold(1.0, f64::min)
    }

    /// How far from a vertex's target the result may be, and still be sure to suit its point.
    pub(super) fn room(&self, vertex: isize) -> f64 {
        /// A fit seldom uses all of its room just where the target is furthest off.
        const LEAST_SHARE: f64 = 0.3;
        let allowance = self.allowance(vertex);
        (allowance - self.target(vertex).distance(self.point(vertex))).max(LEAST_SHARE * allowance)
    }

    pub(super) fn length(&self) -> f64 {
        self.along[self.points.len() - 1]
    }

    /// The length of the source from one vertex to a later one.
    pub(super) fn length_between(&self, from: isize, to: isize) -> f64 {
        self.length_to(to) - self.length_to(from)
    }

    #[inline]
    fn length_to(&self, vertex: isize) -> f64 {
        if !self.is_ring || (0..self.edges()).contains(&vertex) {
            return self.along[self.index(vertex)];
        }
        let laps = laps(vertex, self.edges());
        self.along[(vertex - laps * self.edges()) as usize] + laps as f64 * self.length()
    }

    /// Two points whose weighted squared errors, in allowances, add up to the integral along an edge.
    #[inline]
    pub(super) fn pulls(&self, edge: isize) -> [Pull; 2] {
        let from = self.target(edge);
        let to = self.target(edge + 1);
        let allowance = self.allowance(edge).max(self.allowance(edge + 1));
        let weight = from.distance(to) / (2.0 * allowance * allowance);
        GAUSS.map(|t| Pull {
            at: from.lerp(to, t),
            weight,
        })
    }

    /// The first vertex from `vertex` on, in the sense ±1, that is `reach` away from it.
    fn vertex_beyond(&self, vertex: isize, sense: isize, reach: f64) -> isize {
        let mut far = vertex;
        while far.abs_diff(vertex) < self.points.len() / 3
            && self.target(far).distance(self.target(vertex)) < reach
        {
            far += sense;
        }
        far
    }

    /// The direction of travel over about `reach` before a vertex, and over as much after it.
    pub(super) fn directions(&self, vertex: isize, reach: f64) -> [Vec2; 2] {
        let at = self.target(vertex);
        let [before, after] =
            [-1, 1].map(|sense| self.target(self.vertex_beyond(vertex, sense, reach)));
        [at - before, after - at]
    }

    /// The point of the source nearest to `point`, on the edges within `reach` of a vertex.
    pub(super) fn nearest(&self, point: Point, vertex: isize, reach: isize) -> Point {
        self.nearest_on(&self.points, point, vertex, reach)
    }

    /// As [`Self::nearest`], on the polyline through the targets.
    pub(super) fn nearest_target(&self, point: Point, vertex: isize, reach: isize) -> Point {
        self.nearest_on(&self.targets, point, vertex, reach)
    }

    fn nearest_on(&self, polyline: &[Point], point: Point, vertex: isize, reach: isize) -> Point {
        let mut nearest = polyline[self.index(vertex)];
        for edge in vertex - reach..vertex + reach {
            let from = polyline[self.index(edge)];
            let to = polyline[self.index(edge + 1)];
            let foot = from.lerp(to, nearest_on_line(from, to, point));
            if foot.distance_squared(point) < nearest.distance_squared(point) {
                nearest = foot;
            }
        }
        nearest
    }

    /// The vertex in `low..=high` that is nearest to `point`, found by walking from `vertex`.
    pub(super) fn walk_towards(
        &self,
        point: Point,
        vertex: isize,
        [low, high]: [isize; 2],
    ) -> isize {
        /// Noise can hide a nearer vertex behind so many further ones.
        const LOOKAHEAD: isize = 4;
        let distance = |vertex: isize| self.target(vertex).distance_squared(point);
        let mut best = vertex.max(low).min(high);
        loop {
            let near = (best - LOOKAHEAD).max(low)..=(best + LOOKAHEAD).min(high);
            match near.min_by(|&a, &b| distance(a).total_cmp(&distance(b))) {
                Some(nearest) if distance(nearest) < distance(best) => best = nearest,
                _ => return best,
            }
        }
    }
}
