//! Paths whose exact course is known, and their dashes and strokes by brute force.
//!
//! A figure is built from centres and angles, and its path data is derived from those. So nothing here
//! reads SVG, and nothing is shared with the code under test.

use std::f64::consts::{PI, TAU};

use bezfit::Contour;
use bezfit::kurbo::{Affine, CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

const SAMPLES_IN_STEP: u32 = 2000;

/// A point of a figure, and the direction there. A corner is two samples at one point.
#[derive(Clone, Copy)]
struct Sample {
    at: Point,
    heading: Vec2,
}

#[derive(Clone)]
pub(crate) struct Figure {
    pub(crate) data: String,
    samples: Vec<Sample>,
    end: Point,
}

impl Figure {
    pub(crate) fn at(x: f64, y: f64) -> Self {
        Self {
            data: format!("M{x} {y}"),
            samples: Vec::new(),
            end: Point::new(x, y),
        }
    }

    fn step(
        mut self,
        data: &str,
        at: impl Fn(f64) -> Point,
        velocity: impl Fn(f64) -> Vec2,
    ) -> Self {
        self.data += data;
        for index in 0..=SAMPLES_IN_STEP {
            let t = f64::from(index) / f64::from(SAMPLES_IN_STEP);
            self.samples.push(Sample {
                at: if index == 0 { self.end } else { at(t) },
                heading: velocity(t).normalize(),
            });
        }
        self.end = at(1.0);
        self
    }

    pub(crate) fn line(self, to: Point) -> Self {
        let from = self.end;
        self.step(
            &format!("L{} {}", to.x, to.y),
            |t| from.lerp(to, t),
            |_| to - from,
        )
    }

    pub(crate) fn cubic(self, [a, b, to]: [Point; 3]) -> Self {
        let curve = CubicBez::new(self.end, a, b, to);
        let data = format!("C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, to.x, to.y);
        self.step(
            &data,
            |t| curve.eval(t),
            |t| curve.deriv().eval(t).to_vec2(),
        )
    }

    /// An arc from the angle `start` on an ellipse. A half turn may state any `share` of its radii.
    pub(crate) fn arc(self, radii: Vec2, degrees: f64, start: f64, sweep: f64, share: f64) -> Self {
        assert!(share == 1.0 || sweep.abs() == PI);
        let shape = Affine::rotate(degrees.to_radians()).pre_scale_non_uniform(radii.x, radii.y);
        let spoke = move |angle: f64| (shape * Vec2::from_angle(angle).to_point()).to_vec2();
        let from = self.end;
        let at = |t: f64| from + (spoke(start + t * sweep) - spoke(start));
        let stated = radii * share;
        let data = format!(
            "A{:e} {:e} {degrees} {} {} {} {}",
            stated.x,
            stated.y,
            u8::from(sweep.abs() > PI),
            u8::from(sweep > 0.0),
            at(1.0).x,
            at(1.0).y
        );
        self.step(&data, at, |t| spoke(start + t * sweep + PI / 2.0) * sweep)
    }

    /// A few lines, cubics and arcs of any radius, about the square from 0 to 100.
    pub(crate) fn random(random: &mut fastrand::Rng) -> Self {
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64_inclusive();
        let mut figure = Self::at(between(20.0, 80.0), between(20.0, 80.0));
        for _ in 0..between(1.0, 5.0) as u32 {
            let points = [(); 3].map(|()| Point::new(between(0.0, 100.0), between(0.0, 100.0)));
            let radii = Vec2::new(between(2.0, 30.0), between(2.0, 30.0));
            let degrees = between(-180.0, 180.0);
            let start = between(0.0, TAU);
            let power = 10f64.powf(between(0.0, 6.0));
            figure = match between(0.0, 6.0) as u32 {
                0 => figure.line(points[0]),
                1 | 2 => figure.cubic(points),
                3 => figure.arc(radii, degrees, start, between(-6.0, 6.0), 1.0),
                4 => figure.arc(radii, degrees, start, PI, power.powi(-3)),
                _ => figure.arc(radii * power, degrees, start, -1.0 / power, 1.0),
            };
        }
        figure
    }

    pub(crate) fn line_under(&self, map: Affine) -> Contour {
        let points: Vec<Point> = self.samples.iter().map(|sample| map * sample.at).collect();
        Contour::polyline(&points, false).unwrap()
    }

    pub(crate) fn dashes(&self, dash: f64, gap: f64, offset: f64) -> Vec<Self> {
        let mut lengths = vec![0.0];
        for pair in self.samples.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + pair[0].at.distance(pair[1].at));
        }
        let total = lengths[lengths.len() - 1];
        let cut = |along: f64| {
            let next = lengths.partition_point(|&length| length < along).max(1);
            let share = (along - lengths[next - 1]) / (lengths[next] - lengths[next - 1]);
            let [a, b] = [self.samples[next - 1], self.samples[next]];
            (
                next,
                Sample {
                    at: a.at.lerp(b.at, share),
                    heading: a.heading.lerp(b.heading, share).normalize(),
                },
            )
        };
        let mut dashes = Vec::new();
        let mut start = -offset;
        while start < total {
            if start + dash > 0.0 {
                let (first, head) = cut(start.max(0.0));
                let (last, tail) = cut(total.min(start + dash));
                dashes.push(Self {
                    samples: [&[head], &self.samples[first..last], &[tail]].concat(),
                    ..self.clone()
                });
            }
            start += dash + gap;
        }
        dashes
    }

    /// The ring round a stroke with round joins. Inside a corner, it visits the vertex.
    pub(crate) fn outline_under(&self, map: Affine, width: f64, has_round_caps: bool) -> Contour {
        let backwards = self.samples.iter().rev().map(|sample| Sample {
            heading: -sample.heading,
            ..*sample
        });
        let trip: Vec<Sample> = self.samples.iter().copied().chain(backwards).collect();
        let mut points = Vec::new();
        for (index, from) in trip.iter().enumerate() {
            let to = trip[(index + 1) % trip.len()];
            let is_cap = (index + 1) % self.samples.len() == 0;
            let turn = if is_cap {
                -PI
            } else {
                from.heading
                    .cross(to.heading)
                    .atan2(from.heading.dot(to.heading))
            };
            let beside = |angle: f64| {
                from.at + Vec2::from_angle(from.heading.atan2() + angle).turn_90() * (width / 2.0)
            };
            points.push(beside(0.0));
            if from.at == to.at && turn >= 0.05 {
                points.push(from.at);
            } else if has_round_caps || !is_cap {
                let count = (turn.abs() / 0.005) as u32;
                points.extend(
                    (1..count).map(|part| beside(turn * f64::from(part) / f64::from(count))),
                );
            }
        }
        Contour::polyline(&points, true).unwrap().transformed(map)
    }
}
