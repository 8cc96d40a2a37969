//! Lengths along a contour, with a bound on their error.
//!
//! The speed of a cubic is the square root of a quartic q. Where q = m(1 + x) with |x| ≤ δ < 1, that is
//! √m times a power series in x whose coefficients shrink. Gauss's rule with 16 points is exact to degree
//! 31, and so for the terms up to x⁷. The rest is at most c δ⁸/(1 − δ), with c the eighth coefficient, and
//! the rule and the integral each hold no more than that of it.

use std::ops::Range;

use kurbo::common::GAUSS_LEGENDRE_COEFFS_16;

use crate::base::limits::Limit;
use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::hodograph::Hodograph;

/// The size of the coefficient of x⁸ in √(1 + x).
const EIGHTH_COEFFICIENT: f64 = 429.0 / 32768.0;

/// A segment seldom takes more pieces than this, even with a cusp. It sets each one's share of the error.
const PIECES_IN_SEGMENT: f64 = 64.0;

/// A range of the parameter is not halved past this, where it has few digits left.
const NARROWEST: f64 = 1e-12;

/// A point on a contour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) segment: usize,
    pub(super) t: f64,
}

/// A part of a segment that is measured at once.
struct RulerStep {
    segment: usize,
    range: Range<f64>,
    /// The length of the contour before it.
    start: f64,
}

pub(super) struct Ruler {
    pub(super) velocities: Vec<Hodograph>,
    pieces: Vec<RulerStep>,
    /// The length of the contour at each vertex.
    pub(super) vertices: Vec<f64>,
    pub(super) total: f64,
    /// A bound on the error of any length, and so on how far along a place is from where it should be.
    pub(super) error: f64,
    /// The error that one piece may have.
    allowance: f64,
}

impl Ruler {
    pub(super) fn new(contour: &Contour, accuracy: f64) -> Result<Self, Limit> {
        let velocities: Vec<Hodograph> = contour.cubics().iter().map(Hodograph::of).collect();
        let allowance = accuracy / (PIECES_IN_SEGMENT * velocities.len() as f64);
        let mut ruler = Self {
            velocities,
            pieces: Vec::new(),
            vertices: vec![0.0],
            total: 0.0,
            error: allowance,
            allowance,
        };
        for segment in 0..ruler.velocities.len() {
            ruler.measure(segment, 0.0..1.0);
            ruler.vertices.push(ruler.total);
            Limit::Samples.check(ruler.pieces.len() as f64)?;
        }
        ruler.error += f64::EPSILON
            * ruler.total
            * (ruler.pieces.len() + GAUSS_LEGENDRE_COEFFS_16.len()) as f64;
        Ok(ruler)
    }

    fn measure(&mut self, segment: usize, range: Range<f64>) {
        let velocity = self.velocities[segment];
        let width = range.end - range.start;
        let error = width * error_in_mean_speed(velocity.part(&range));
        if error > self.allowance && width > NARROWEST {
            let middle = range.start + width / 2.0;
            self.measure(segment, range.start..middle);
            self.measure(segment, middle..range.end);
            return;
        }
        let start = self.total;
        self.total += length(velocity, &range);
        self.error += error;
        self.pieces.push(RulerStep {
            segment,
            range,
            start,
        });
    }

    /// The place at a length from the start, or else the nearer end.
    pub(super) fn locate(&self, along: f64) -> Place {
        let index = self
            .pieces
            .partition_point(|piece| piece.start <= along)
            .saturating_sub(1);
        let piece = &self.pieces[index];
        let velocity = self.velocities[piece.segment];
        let mut bracket = piece.range.clone();
        let mut t = bracket.start.midpoint(bracket.end);
        while bracket.end - bracket.start > f64::EPSILON {
            let excess = piece.start + length(velocity, &(piece.range.start..t)) - along;
            if excess.abs() <= self.allowance {
                break;
            }
            if excess > 0.0 {
                bracket.end = t;
            } else {
                bracket.start = t;
            }
            // Newton's step, unless it leaves the bracket.
            let next = t - excess / velocity.at(t).length();
            let is_inside = next > bracket.start && next < bracket.end;
            t = if is_inside {
                next
            } else {
                bracket.start.midpoint(bracket.end)
            };
        }
        Place {
            segment: piece.segment,
            t,
        }
    }
}

fn length(velocity: Hodograph, range: &Range<f64>) -> f64 {
    let half = (range.end - range.start) / 2.0;
    let mut sum = 0.0;
    for &(weight, node) in GAUSS_LEGENDRE_COEFFS_16 {
        sum += weight * velocity.at(range.start + half * (node + 1.0)).length();
    }
    sum * half
}

/// A bound on the error of Gauss's rule for the mean speed.
fn error_in_mean_speed(velocity: Hodograph) -> f64 {
    let [a, b, c] = velocity.0;
    // The Bernstein coefficients of the squared speed, which lies between the least and the greatest.
    let squares = [
        a.dot(a),
        a.dot(b),
        (a.dot(c) + 2.0 * b.dot(b)) / 3.0,
        b.dot(c),
        c.dot(c),
    ];
    let least = squares.into_iter().fold(f64::INFINITY, f64::min);
    let greatest = squares.into_iter().fold(0.0, f64::max);
    // The rule and the truth are both between zero and the top speed.
    let crude = greatest.sqrt();
    if least <= 0.0 {
        return crude;
    }
    let swing = (greatest - least) / (greatest + least);
    let tail = EIGHTH_COEFFICIENT * math::power(swing, 8) / (1.0 - swing);
    crude.min(2.0 * least.midpoint(greatest).sqrt() * tail)
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn ruler(data: &str, accuracy: f64) -> Ruler {
        Ruler::new(
            &Contour::from_path(&BezPath::from_svg(data).unwrap())[0],
            accuracy,
        )
        .unwrap()
    }

    #[test]
    fn lengths_with_a_closed_form_are_within_the_error() {
        // The semicubical parabola (3t², 2t³) has its cusp at t = 0, and the length 2(1 + t²)^(3/2) − 2 from there.
        let branch = 2.0 * 8f64.sqrt() - 2.0;
        for (data, exact) in [
            ("M0 0C0 0 1 0 3 2", branch),
            ("M3 -2C-1 2 -1 -2 3 2", 2.0 * branch),
            ("M0 0L3 4", 5.0),
        ] {
            for accuracy in [1.0, 1e-4, 1e-9] {
                let ruler = ruler(data, accuracy);
                assert!(
                    (ruler.total - exact).abs() <= ruler.error && ruler.error <= accuracy,
                    "{data} at {accuracy}"
                );
            }
        }
    }

    #[test]
    fn a_place_is_found_by_its_length() {
        let place =
            ruler("M-1 0H0C0 0 1 0 3 2", 1e-9).locate(1.0 + 2.0 * 1.25 * 1.25f64.sqrt() - 2.0);
        assert!(place.segment == 1 && (place.t - 0.5).abs() < 1e-9);
    }
}
