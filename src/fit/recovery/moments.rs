//! Running sums from which the best line and circle through some points follow in constant time.

use kurbo::{Point, Vec2};

use crate::fit::recovery::form::Form;
use crate::fit::recovery::trace::{Pull, Trace};
use crate::geometry::cubic::unit;

/// Weighted sums over offsets p from an origin among the points, with z = |p|².
#[derive(Clone, Copy, Debug)]
pub(super) struct Moments {
    origin: Point,
    weight: f64,
    p: Vec2,
    xx: f64,
    xy: f64,
    yy: f64,
    pz: Vec2,
    zz: f64,
}

/// A form, and the integral of the squared distance from it.
#[derive(Clone, Copy)]
pub(super) struct Fitted {
    pub(super) form: Form,
    pub(super) error: f64,
}

/// The normal equations for the three numbers of a form.
pub(super) struct Equations {
    pub(super) products: [[f64; 3]; 3],
    pub(super) downhill: [f64; 3],
}

/// A function a + bx + cy + dz of the offset from the origin.
type Expansion = [f64; 4];

/// The mean of the points, and their covariance.
struct Spread {
    mean: Vec2,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    pub(super) fn about(origin: Point) -> Self {
        Self {
            origin,
            weight: 0.0,
            p: Vec2::ZERO,
            xx: 0.0,
            xy: 0.0,
            yy: 0.0,
            pz: Vec2::ZERO,
            zz: 0.0,
        }
    }

    /// The sums over the edges between two vertices.
    pub(super) fn of(trace: &Trace, from: isize, to: isize) -> Self {
        let mut moments = Self::about(trace.target(from));
        moments.add_edges(trace, from, to);
        moments
    }

    /// Adds the edges between two vertices, or takes them out if `to` is before `from`.
    pub(super) fn add_edges(&mut self, trace: &Trace, from: isize, to: isize) {
        let sign = if to < from { -1.0 } else { 1.0 };
        for edge in from.min(to)..from.max(to) {
            for Pull { at, weight } in trace.pulls(edge) {
                self.add(Pull {
                    at,
                    weight: sign * weight,
                });
            }
        }
    }

    #[inline]
    pub(super) fn add(&mut self, Pull { at, weight }: Pull) {
        let p = at - self.origin;
        let z = p.hypot2();
        self.weight += weight;
        self.p += p * weight;
        self.xx += weight * p.x * p.x;
        self.xy += weight * p.x * p.y;
        self.yy += weight * p.y * p.y;
        self.pz += p * (weight * z);
        self.zz += weight * z * z;
    }

    /// The distance to the left of a form, and its slopes by the form's numbers.
    ///
    /// For a circle this is Pratt's (r² − |p − c|²) / 2r, which is the distance to first order.
    #[inline]
    fn expand(&self, form: Form) -> (Expansion, [Expansion; 3]) {
        match form {
            Form::Line { direction, .. } => {
                let at_origin = form.distance(self.origin);
                let distance = [at_origin.value, -direction.y, direction.x, 0.0];
                let by_angle = [at_origin.slopes[0], -direction.x, -direction.y, 0.0];
                (distance, [by_angle, [-1.0, 0.0, 0.0, 0.0], [0.0; 4]])
            }
            Form::Circle { centre, radius } => {
                let centre = centre - self.origin;
                let curvature = radius.recip();
                let distance = [
                    (radius * radius - centre.hypot2()) / 2.0,
                    centre.x,
                    centre.y,
                    -0.5,
                ]
                .map(|term| term * curvature);
                let mut by_radius = distance.map(|term| -term * curvature);
                by_radius[0] += 1.0;
                let by_x = [-centre.x * curvature, curvature, 0.0, 0.0];
                let by_y = [-centre.y * curvature, 0.0, curvature, 0.0];
                (distance, [by_x, by_y, by_radius])
            }
        }
    }

    /// The weighted sums of a function times each of 1, x, y and z.
    #[inline]
    fn sums(&self, function: Expansion) -> Expansion {
        let z = self.xx + self.yy;
        [
            [self.weight, self.p.x, self.p.y, z],
            [self.p.x, self.xx, self.xy, self.pz.x],
            [self.p.y, self.xy, self.yy, self.pz.y],
            [z, self.pz.x, self.pz.y, self.zz],
        ]
        .map(|row| dot(row, function))
    }

    /// The weighted sum of the squared distances from a form.
    pub(super) fn error(&self, form: Form) -> f64 {
        let (distance, _) = self.expand(form);
        dot(self.sums(distance), distance).max(0.0)
    }

    /// What a Gauss–Newton step on [`Self::error`] needs.
    #[inline]
    pub(super) fn equations(&self, form: Form) -> Equations {
        let (distance, slopes) = self.expand(form);
        let sums = slopes.map(|slope| self.sums(slope));
        Equations {
            products: sums.map(|sum| slopes.map(|slope| dot(sum, slope))),
            downhill: sums.map(|sum| -dot(sum, distance)),
        }
    }

    pub(super) fn weight(&self) -> f64 {
        self.weight
    }

    #[inline]
    fn spread(&self) -> Spread {
        let mean = self.p / self.weight;
        Spread {
            mean,
            xx: self.xx / self.weight - mean.x * mean.x,
            xy: self.xy / self.weight - mean.x * mean.y,
            yy: self.yy / self.weight - mean.y * mean.y,
        }
    }

    /// The line along the points' greatest spread, heading about the same way as `chord`.
    #[inline]
    pub(super) fn line(&self, chord: Vec2) -> Fitted {
        let Spread { mean, xx, xy, yy } = self.spread();
        let half_difference = (xx - yy) / 2.0;
        let radius = Vec2::new(half_difference, xy).hypot();
        let axis = if xx > yy {
            Vec2::new(half_difference + radius, xy)
        } else {
            Vec2::new(xy, radius - half_difference)
        };
        let direction = unit(axis * axis.dot(chord).signum()).unwrap_or(Vec2::new(1.0, 0.0));
        Fitted {
            form: Form::line(self.origin + mean, direction),
            error: self.weight * ((xx + yy) / 2.0 - radius).max(0.0),
        }
    }

    /// The error of the better of the level and the upright line.
    #[inline]
    pub(super) fn axis_error(&self) -> f64 {
        let Spread { xx, yy, .. } = self.spread();
        self.weight * xx.min(yy).max(0.0)
    }

    /// Taubin's circle, which turns left. Points on a line have none.
    ///
    /// With the mean as origin and z̄ the mean of z, a circle is f = A(z − z̄) + B·p = 0. Scaled so
    /// that the mean of |∇f|² = 4A²z̄ + |B|² is one, f is about the distance. Its least mean square η
    /// is then the least root of (v − 4z̄η) det(S − η) = mᵀ adj(S − η) m, where S is the covariance,
    /// v the variance of z, and m the mean of pz. The centre is at (S − η)⁻¹ m / 2.
    #[inline]
    pub(super) fn circle(&self) -> Option<Fitted> {
        /// From zero, Newton's method closes in on the least root from below, and this is enough.
        const STEPS: usize = 3;
        let Spread { mean, xx, xy, yy } = self.spread();
        let covary = |v: Vec2| Vec2::new(xx * v.x + xy * v.y, xy * v.x + yy * v.y);

        // The sums about the origin become means about the mean, as z falls by 2 mean·p there.
        let raw_z = (self.xx + self.yy) / self.weight;
        let raw_m = self.pz / self.weight - mean * raw_z;
        let m = raw_m - covary(mean) * 2.0;
        let variance = self.zz / self.weight - raw_z * raw_z - 4.0 * mean.dot(raw_m)
            + 4.0 * mean.dot(covary(mean));
        let mean_z = xx + yy;

        let determinant = |eta: f64| (xx - eta) * (yy - eta) - xy * xy;
        let adjugate =
            |eta: f64| Vec2::new((yy - eta) * m.x - xy * m.y, (xx - eta) * m.y - xy * m.x);
        let mut eta: f64 = 0.0;
        for _ in 0..STEPS {
            let factor = variance - 4.0 * mean_z * eta;
            let value = factor * determinant(eta) - m.dot(adjugate(eta));
            let slope =
                factor * (2.0 * eta - mean_z) - 4.0 * mean_z * determinant(eta) + m.hypot2();
            eta -= value / slope;
        }
        let centre = adjugate(eta) / (2.0 * determinant(eta));
        let radius = (centre.hypot2() + mean_z).sqrt();
        let form = Form::Circle {
            centre: self.origin + mean + centre,
            radius,
        };
        radius.is_finite().then_some(Fitted {
            form,
            error: self.weight * eta.max(0.0),
        })
    }
}

#[inline]
fn dot(a: Expansion, b: Expansion) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

/// A circle from [`Moments::circle`], turning the way that the trace does between two vertices.
pub(super) fn directed(circle: Form, trace: &Trace, from: isize, to: isize) -> Form {
    let Form::Circle { centre, radius } = circle else {
        return circle;
    };
    let swept: f64 = (from..to)
        .map(|edge| (trace.target(edge) - centre).cross(trace.target(edge + 1) - centre))
        .sum();
    Form::Circle {
        centre,
        radius: radius.copysign(swept),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::math;

    fn moments(points: impl Iterator<Item = Point>) -> Moments {
        let mut moments = Moments::about(Point::new(40.0, 10.0));
        for at in points {
            moments.add(Pull { at, weight: 1.0 });
        }
        moments
    }

    #[test]
    fn a_short_arc_gives_its_circle() {
        let truth = Point::new(10.0, 20.0);
        let fitted = moments((0..20).map(|i| truth + math::direction(f64::from(i) / 40.0) * 30.0))
            .circle()
            .unwrap();
        let Form::Circle { centre, radius } = fitted.form else {
            panic!("not a circle")
        };
        assert!(
            centre.distance(truth) < 1e-5 && (radius - 30.0).abs() < 1e-5 && fitted.error < 1e-8
        );
    }

    #[test]
    fn the_error_of_a_circle_is_about_the_sum_of_the_squared_distances() {
        let centre = Point::new(10.0, 20.0);
        let sums = moments((0..20).map(|i| centre + math::direction(f64::from(i) / 9.0) * 30.5));
        for radius in [30.0, -30.0] {
            assert!((sums.error(Form::Circle { centre, radius }) - 5.0).abs() < 0.1);
        }
    }

    #[test]
    fn the_error_of_a_line_is_the_sum_of_the_squared_distances() {
        let points = [(0.0, 1.0), (0.0, -1.0), (10.0, 1.0), (10.0, -1.0)].map(Point::from);
        let fitted = moments(points.into_iter()).line(Vec2::new(-1.0, 0.3));
        assert!((fitted.error - 4.0).abs() < 1e-9);
        assert_eq!(fitted.form.tangent(Point::ZERO), Vec2::new(-1.0, 0.0));
    }
}
