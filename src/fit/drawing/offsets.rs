//! How far each sample is from its piece, and how that changes with the piece's numbers.

use kurbo::Vec2;

use crate::base::math;
use crate::fit::drawing::figure::{Figure, Piece, PieceShape, cubic_over};
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::refine_foot;

/// A piece has a start, an end, and up to four numbers of its own.
pub(super) const PIECE_UNKNOWNS: usize = 8;

/// Some quantity's derivatives by the start, the end and the shape of one piece.
#[derive(Clone, Copy, Default)]
pub(super) struct Slopes {
    pub(super) start: Vec2,
    pub(super) end: Vec2,
    pub(super) shape: [f64; 4],
}

impl Slopes {
    /// For a quantity that depends on the knots only through the chord.
    pub(super) fn by_chord(end: Vec2) -> Self {
        Self {
            start: -end,
            end,
            shape: [0.0; 4],
        }
    }
}

/// A sample as its piece sees it.
#[derive(Clone, Copy)]
pub(super) struct Offset {
    /// How far it is to the left of the piece.
    pub(super) distance: f64,
    /// That distance without what the tracer's smoothing explains.
    pub(super) error: f64,
    pub(super) slopes: Slopes,
}

impl Figure {
    /// Tells `visit` of each sample of a piece, by its index.
    #[inline(always)]
    pub(super) fn offsets(&self, piece: usize, mut visit: impl FnMut(usize, Offset)) {
        let Piece { start, shape, .. } = self.pieces[piece];
        let chord = self.chord(piece);
        let samples = &self.evidence.samples;
        let own = self.samples_of(piece);
        let PieceShape::Cubic { angles, handles } = shape else {
            let bend = math::direction(shape.angles()[0]);
            let inwards = inwards(2.0 * bend.y / chord.hypot());
            for index in own {
                let mut offset = offset_from_arc(samples[index].at - start, chord, bend);
                offset.error -= inwards * samples[index].shrink;
                visit(index, offset);
            }
            return;
        };

        let curve = cubic_over(start, chord, angles, handles);
        let polynomial = Polynomial::new(&curve);
        let arms = [curve.p1 - curve.p0, curve.p2 - curve.p3];
        let (mut t, mut foot) = (0.0_f64, start);
        for index in own {
            let at = samples[index].at;
            // Go on from the last foot, at no less than half of the curve's mean speed.
            let velocity = polynomial.velocity(t);
            let speed = velocity.hypot2().max(chord.hypot2() / 4.0);
            t = (t + (at - foot).dot(velocity) / speed).clamp(0.0, 1.0);
            t = refine_foot(&polynomial, at, t);
            foot = polynomial.at(t);
            let normal = cubic::unit(polynomial.velocity(t))
                .unwrap_or_default()
                .turn_90();
            let [_, first, second, _] = cubic::bernstein(t);
            let mut slopes = slopes_by_knots(foot - start, chord, normal);
            slopes.shape = [
                first * normal.dot(arms[0].turn_90()),
                -second * normal.dot(arms[1].turn_90()),
                -first * normal.dot(arms[0]) / handles[0],
                -second * normal.dot(arms[1]) / handles[1],
            ];
            let distance = normal.dot(at - foot);
            let mut error = distance;
            if samples[index].shrink != 0.0 {
                let curvature =
                    normal.dot(polynomial.acceleration(t)) / polynomial.velocity(t).hypot2();
                error -= inwards(curvature) * samples[index].shrink;
            }
            visit(
                index,
                Offset {
                    distance,
                    error,
                    slopes,
                },
            );
        }
    }
}

/// It is 1 on a bend to the left and −1 on one to the right, and passes through 0 where there is none.
fn inwards(curvature: f64) -> f64 {
    /// A flatter bend has too few edges in a trace to have shrunk.
    const FLAT: f64 = 0.001;
    let share = curvature / (curvature.abs() + FLAT);
    if share.is_finite() { share } else { 0.0 }
}

/// The offset of a point from an arc that starts at the origin. `bend` is its angle, as a direction.
///
/// With u along the chord from its middle and v to the left, f = v cos θ − κ(u² + v² − h²)/2 is zero on
/// the circle, for the half chord h and the curvature κ = sin θ / h. It stays exact as the arc flattens.
#[inline]
fn offset_from_arc(point: Vec2, chord: Vec2, bend: Vec2) -> Offset {
    let half = chord.hypot() / 2.0;
    let axis = chord / (2.0 * half);
    let (u, v) = (axis.dot(point) - half, axis.cross(point));
    let curvature = bend.y / half;
    let power = (u * u + v * v - half * half) / 2.0;
    let gradient = Vec2::new(-curvature * u, bend.x - curvature * v);
    let steepness = gradient.hypot().max(0.1);
    let distance = 2.0 * (v * bend.x - curvature * power) / (1.0 + steepness);
    let normal = axis.rotate_scale(gradient / steepness);
    let mut slopes = slopes_by_knots(point - normal * distance, chord, normal);
    slopes.shape[0] = -(v * bend.y + bend.x * power / half) / steepness;
    Offset {
        distance,
        error: distance,
        slopes,
    }
}

/// How the distance along a normal changes with the knots. In complex numbers, the point at z times the
/// chord moves by z times the end's move, and by 1 − z times the start's.
#[inline]
fn slopes_by_knots(foot: Vec2, chord: Vec2, normal: Vec2) -> Slopes {
    let conjugate = Vec2::new(chord.dot(foot), -chord.cross(foot)) / chord.hypot2();
    let end = -normal.rotate_scale(conjugate);
    Slopes {
        start: -normal - end,
        end,
        shape: [0.0; 4],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slopes_of_an_arc_are_those_of_its_distance() {
        const STEP: f64 = 1e-6;
        let (point, chord) = (Vec2::new(12.0, -7.0), Vec2::new(30.0, 5.0));
        let distance = |chord: Vec2, angle: f64| {
            offset_from_arc(point, chord, math::direction(angle)).distance
        };
        let slopes = offset_from_arc(point, chord, math::direction(1.0)).slopes;
        let by_angle = (distance(chord, 1.0 + STEP) - distance(chord, 1.0)) / STEP;
        let by_end = (distance(chord + Vec2::new(0.0, STEP), 1.0) - distance(chord, 1.0)) / STEP;
        assert!(
            (by_angle / slopes.shape[0] - 1.0).abs() < 0.05,
            "{by_angle} {}",
            slopes.shape[0]
        );
        assert!(
            (by_end / slopes.end.y - 1.0).abs() < 0.05,
            "{by_end} {}",
            slopes.end.y
        );
    }
}
