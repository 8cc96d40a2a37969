//! How much each part of a polyline says about the drawing, in a trace and in an exact source.

use kurbo::Vec2;

use crate::base::math;
use crate::fit::noise::{Trace, Tracing};
use crate::fit::search::sample::{FLATNESS, Sample, SampleRole};
use crate::geometry::cubic;

/// A shorter edge could be noise.
const SHORTEST_SIDE: f64 = 6.0;
/// Curves are flattened to more than twelve chords a turn, so no vertex of one turns by this much.
const PLAIN_TURN: f64 = 0.55;
/// A trace has rounded off each corner over this length on either side.
const BLUR: f64 = 2.3;
/// A shorter one could be a step of a pen or a survey, which samples a curve unevenly.
const LONG_SIDE: f64 = 32.0;

/// Vertices with the lengths of the edges that leave them, and the turns at them.
pub(super) struct Turning<'a> {
    vertices: &'a [Sample],
    is_ring: bool,
    lengths: Vec<f64>,
    turns: Vec<f64>,
}

impl<'a> Turning<'a> {
    pub(super) fn new(vertices: &'a [Sample], is_ring: bool) -> Self {
        let edges: Vec<Vec2> = vertices
            .windows(2)
            .map(|pair| pair[1].at - pair[0].at)
            .collect();
        let seam = if is_ring {
            cubic::turn(edges[edges.len() - 1], edges[0])
        } else {
            0.0
        };
        let inner = edges.windows(2).map(|pair| cubic::turn(pair[0], pair[1]));
        Self {
            vertices,
            is_ring,
            lengths: edges.iter().map(|edge| edge.hypot()).collect(),
            turns: [seam].into_iter().chain(inner).chain([seam]).collect(),
        }
    }

    /// The edge at a count that may have gone round a ring, unless it is beyond an end.
    fn edge(&self, count: isize) -> Option<usize> {
        let edges = self.lengths.len() as isize;
        let is_there = self.is_ring || (0..edges).contains(&count);
        is_there.then(|| count.rem_euclid(edges) as usize)
    }

    fn length(&self, count: isize) -> f64 {
        self.edge(count).map_or(0.0, |edge| self.lengths[edge])
    }

    fn inner(&self, edge: usize, share: f64, weight: f64) -> Sample {
        let [from, to] = [self.vertices[edge], self.vertices[edge + 1]];
        Sample {
            at: from.at.lerp(to.at, share),
            weight,
            allowance: from.allowance.max(to.allowance),
            role: SampleRole::Inner,
            shrink: from.shrink.midpoint(to.shrink),
            sharpness: 0.0,
            along: from.along + (to.along - from.along) * share,
        }
    }

    /// All of a trace is evidence, but for its tight turns, which blur has rounded.
    pub(super) fn weighed_as_trace(&self, is_rounded: bool, trace: Option<Trace>) -> Vec<Sample> {
        /// A longer edge gets samples inside it, as many as the square root of its excess.
        const LONGEST_WHOLE: f64 = 3.3;
        /// A sample counts half where curves turn by so many radians within the blur.
        const TIGHT_CURVE: f64 = 2.1;
        /// It does so sooner in a polygon, which cuts its corners off.
        const TIGHT_POLYGON: f64 = 1.6;
        /// A corner that has been restored is nearly as good as any other sample.
        const TIGHT_APEX: f64 = 3.5;
        /// Under this allowance, the tolerance and not the noise says what an error costs.
        const STRICT_ALLOWANCE: f64 = 0.8;
        /// A polygon is further from the drawing than curves are, so it counts for this share.
        const POLYGON_WEIGHT: f64 = 0.75;
        /// The edges of a measured outline are chords between its evidence, unless they are this long.
        const LONGEST_CHORD: f64 = 12.0;
        let is_measured = trace.is_some_and(|trace| trace.tracing == Tracing::Measured);
        let longest = if is_measured {
            LONGEST_CHORD
        } else {
            LONGEST_WHOLE
        };
        // Pixels err to one side for as long as an edge runs straight, so a stretch is worth less than
        // its length. Single precision is ample, and far faster.
        let worth = |length: f64| f64::from(libm::cbrtf(length as f32));
        let parts = |length: f64| math::ceil((length / longest).sqrt()).max(1.0);
        let cell = |count: isize| self.length(count) / parts(self.length(count));

        let mut samples = Vec::with_capacity(2 * self.vertices.len());
        for (count, vertex) in (0..).zip(self.vertices) {
            let tight = match vertex.role {
                SampleRole::Apex => TIGHT_APEX,
                _ if is_rounded => TIGHT_CURVE,
                _ => TIGHT_POLYGON,
            };
            let tightness = self.turn_within_blur(count) / tight;
            samples.push(Sample {
                weight: worth((cell(count - 1) + cell(count)) / 2.0)
                    * (self.steadiness(count - 1) + self.steadiness(count))
                    / 2.0
                    / (1.0 + tightness * tightness),
                sharpness: self.sharpness(count, is_rounded),
                ..*vertex
            });
            let edge = count as usize;
            let Some(&length) = self.lengths.get(edge) else {
                break;
            };
            let parts = parts(length);
            let weight = worth(length / parts) * self.steadiness(count);
            samples.extend((1..parts as usize).map(|part| Sample {
                role: SampleRole::Vertex,
                allowance: vertex.allowance.midpoint(self.vertices[edge + 1].allowance),
                ..self.inner(edge, part as f64 / parts, weight)
            }));
        }
        let weight =
            trace.map_or(1.0, Trace::weight) * if is_rounded { 1.0 } else { POLYGON_WEIGHT };
        for sample in &mut samples {
            // Where little is allowed, an error has to cost more.
            let strictness = (STRICT_ALLOWANCE / sample.allowance).max(1.0);
            sample.weight *= strictness * strictness * weight;
        }
        samples
    }

    /// How much further than noise the rounding of a vertex within its shorter edge would be from it.
    fn sharpness(&self, vertex: isize, is_rounded: bool) -> f64 {
        /// Noise explains so much among curves, and so much in a polygon.
        const AMONG_CURVES: f64 = 0.24;
        const IN_POLYGON: f64 = 0.74;
        /// In radians. Between long edges, any slighter turn may be a bend all the same.
        const LEAST_TURN: f64 = 0.39;
        const LONGEST: f64 = 9.3;
        let shorter = self
            .length(vertex - 1)
            .min(self.length(vertex))
            .min(LONGEST);
        let gap = shorter * (self.turns[vertex as usize].abs() - LEAST_TURN) / 4.0;
        (gap - if is_rounded { AMONG_CURVES } else { IN_POLYGON }).max(0.0)
    }

    /// How much an edge tells for its length. One that runs along a row of pixels may be half of one
    /// off all the way, where the errors of a slanting one soon cancel.
    fn steadiness(&self, count: isize) -> f64 {
        /// From this slope on, an edge tells twice as much.
        const FULL_SLOPE: f64 = 0.15;
        let Some(edge) = self.edge(count) else {
            return 1.0;
        };
        let course = self.vertices[edge + 1].at - self.vertices[edge].at;
        let slope = course.x.abs().min(course.y.abs()) / self.lengths[edge];
        let slant = (slope / FULL_SLOPE).min(1.0);
        1.0 + slant
    }

    /// How far the polygon turns about a vertex, with each turn counted less the further off it is.
    fn turn_within_blur(&self, vertex: isize) -> f64 {
        let mut turn = self.turns[vertex as usize];
        for direction in [-1, 1] {
            let mut distance = 0.0;
            for step in 0..self.lengths.len() as isize / 2 {
                let count = vertex + direction * step + direction.min(0);
                let Some(edge) = self.edge(count) else { break };
                distance += self.lengths[edge];
                if distance >= BLUR {
                    break;
                }
                turn += self.turns[edge + direction.max(0) as usize] * (1.0 - distance / BLUR);
            }
        }
        turn
    }

    /// In an exact source the vertices are evidence. An edge is too, unless it may be a chord of a curve.
    pub(super) fn weighed_as_exact(&self, corner_angle: f64) -> Vec<Sample> {
        /// A side outweighs whatever small thing lies at its ends.
        const SIDE_WEIGHT: f64 = 30.0;
        /// Under this allowance, the tolerance says what an error costs.
        const STRICT_ALLOWANCE: f64 = 2.5;
        /// A side of so many allowances always stays a line.
        const KEPT_SIDE: f64 = 6.0;
        /// The middle of a chord may be so many allowances from its curve.
        const CHORD_DOUBT: f64 = 2.0;
        let mut samples = Vec::with_capacity(2 * self.vertices.len());
        let corners: Vec<bool> = (0..self.vertices.len())
            .map(|vertex| self.is_plain_corner(vertex, corner_angle))
            .collect();
        for (index, vertex) in self.vertices.iter().enumerate() {
            let strictness = (STRICT_ALLOWANCE / vertex.allowance).max(1.0);
            let weight = strictness * strictness;
            samples.push(Sample {
                weight,
                role: if corners[index] {
                    SampleRole::Corner
                } else {
                    SampleRole::Vertex
                },
                ..*vertex
            });
            if index == self.lengths.len() {
                break;
            }
            if corners[index] && corners[index + 1] || self.is_side(index) {
                let inner =
                    [0.1, 0.5, 0.9].map(|share| self.inner(index, share, SIDE_WEIGHT * weight));
                let is_long = self.lengths[index] > KEPT_SIDE * vertex.allowance;
                let role = if is_long {
                    SampleRole::OnSide
                } else {
                    SampleRole::Inner
                };
                samples.extend(inner.map(|sample| Sample { role, ..sample }));
            } else if self.rise(index).max(self.rise_at_one_end(index)) > 2.0 * FLATNESS {
                // A curve that takes all of the allowance to pass a chord pays a little for it.
                let taken = (self.rise_at_one_end(index) / vertex.allowance).min(1.0);
                let doubt = CHORD_DOUBT * vertex.allowance / taken;
                samples.push(self.inner(index, 0.5, (doubt * doubt).recip()));
            }
        }
        samples
    }

    /// How far an arc through the vertices would be from the middle of an edge.
    fn rise(&self, edge: usize) -> f64 {
        self.lengths[edge] * self.turns[edge].abs().min(self.turns[edge + 1].abs()) / 8.0
    }

    fn rise_at_one_end(&self, edge: usize) -> f64 {
        self.lengths[edge] * self.turns[edge].abs().max(self.turns[edge + 1].abs()) / 8.0
    }

    /// Whether an edge was drawn as a line: no curve has a chord so much longer than the next.
    fn is_side(&self, edge: usize) -> bool {
        const LONGER: f64 = 3.0;
        let count = edge as isize;
        let beside = self.length(count - 1).max(self.length(count + 1));
        let length = self.lengths[edge];
        length > SHORTEST_SIDE
            && (length > LONGER * beside
                || self.rise(edge) > self.vertices[edge].allowance
                || length > LONG_SIDE && self.ends_plainly(edge) && !self.is_on_bend(edge))
    }

    /// Whether the polyline changes course at both ends of an edge by more than rounding would make it.
    fn ends_plainly(&self, edge: usize) -> bool {
        /// So far aside from its old course, half of the edge's length on.
        const ASIDE: f64 = 1.5;
        let is_plain = |vertex: usize| {
            let is_end = !self.is_ring && vertex.is_multiple_of(self.lengths.len());
            is_end || self.lengths[edge] * self.turns[vertex].abs() / 2.0 > ASIDE
        };
        is_plain(edge) && is_plain(edge + 1)
    }

    /// Whether an edge ends at one of three vertices in a row that turn alike. Any fewer lie on some arc
    /// by chance.
    fn is_on_bend(&self, edge: usize) -> bool {
        /// Their turns are within this factor of the middle one's.
        const ALIKE: f64 = 3.0;
        let turn = |count: isize| self.edge(count).map_or(0.0, |vertex| self.turns[vertex]);
        let is_alike = |a: f64, b: f64| (ALIKE.recip()..ALIKE).contains(&(a / b));
        let count = edge as isize;
        let are_alike = |middle| {
            is_alike(turn(middle - 1), turn(middle)) && is_alike(turn(middle + 1), turn(middle))
        };
        // Rounded vertices turn unevenly, so one more has to turn the same way.
        let go_one_way = |first: isize| {
            let turns = [0, 1, 2, 3].map(|offset| turn(first + offset));
            let is_gentle = turns.iter().all(|turn| turn.abs() < PLAIN_TURN);
            let bends = turns.iter().filter(|&&turn| turn != 0.0).count();
            is_gentle
                && bends >= 3
                && (turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0))
        };
        (count - 1..=count + 2).any(are_alike) || (count - 3..=count + 1).any(go_one_way)
    }

    /// Whether a vertex turns too far to be a vertex of a flattened curve, between edges that are no noise.
    fn is_plain_corner(&self, vertex: usize, corner_angle: f64) -> bool {
        let count = vertex as isize;
        let shorter = self.length(count - 1).min(self.length(count));
        let turn = self.turns[vertex].abs();
        let cannot_be_rounded = shorter * turn / 8.0 > self.vertices[vertex].allowance;
        let is_side = |count: isize| self.edge(count).is_some_and(|edge| self.is_side(edge));
        let parts_sides = shorter > LONG_SIDE
            && is_side(count - 1)
            && is_side(count)
            && shorter * turn / 2.0 > 1.0;
        cannot_be_rounded
            || parts_sides
            || turn >= corner_angle.max(PLAIN_TURN) && shorter >= SHORTEST_SIDE
    }
}
