//! The parts of a stroke that depend on tangents: caps, joins and the markers at its ends.
//!
//! With round caps and joins, a stroke is its path swept by a disc, and moves no more than the path
//! does. Any other cap turns with the end tangent, and any other join grows with the angle.

use kurbo::{ParamCurve, PathSeg, Point, Vec2};

use crate::fit::chain::knot::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::topology::outline::Stop;

/// How far an oriented marker may turn, in radians. A point 100 tolerances out then moves by 0.2.
const MARKER_TURN: f64 = 0.002;
/// A tip may move by its vertex's tolerance, and by as much again as its tangents turn.
const TIP_TOLERANCES: f64 = 2.0;

/// The most demanding way in which any instance of a shape is drawn along its outline.
#[derive(Clone, Debug, Default)]
pub(super) struct Pen {
    pub(super) is_stroked: bool,
    pub(super) half_width: f64,
    pub(super) has_flat_caps: bool,
    /// One for each kind of join that is not round. A bevel is a miter with a limit of one.
    pub(super) miter_limits: Vec<f64>,
    pub(super) has_markers: bool,
    pub(super) aims_markers: bool,
}

/// A join between two segments that have a direction.
struct Join {
    vertex: usize,
    at: Point,
    arriving: Vec2,
    leaving: Vec2,
}

impl Join {
    fn turn(&self) -> f64 {
        cubic::turn(self.arriving, self.leaving).abs()
    }
}

fn joins(contour: &Contour) -> Vec<Join> {
    let curves = contour.cubics();
    let mut arriving = curves
        .iter()
        .rev()
        .find_map(cubic::arriving)
        .filter(|_| contour.is_closed());
    let join = |(vertex, curve)| {
        let leaving = cubic::leaving(curve)?;
        Some(Join {
            vertex,
            at: curve.p0,
            arriving: std::mem::replace(&mut arriving, cubic::arriving(curve))?,
            leaving,
        })
    };
    curves.iter().enumerate().filter_map(join).collect()
}

fn end_tangents(contour: &Contour) -> [Option<Vec2>; 2] {
    let curves = || contour.segments().iter().map(cubic::raise);
    [
        curves().find_map(|curve| cubic::leaving(&curve)),
        curves().rev().find_map(|curve| cubic::arriving(&curve)),
    ]
}

impl Pen {
    pub(super) fn merge(&mut self, other: Self) {
        self.is_stroked |= other.is_stroked;
        self.half_width = self.half_width.max(other.half_width);
        self.has_flat_caps |= other.has_flat_caps;
        self.has_markers |= other.has_markers;
        self.aims_markers |= other.aims_markers;
        self.miter_limits.extend(other.miter_limits);
        self.miter_limits.sort_by(f64::total_cmp);
        self.miter_limits.dedup();
    }

    /// Whether a path that merely ends where it starts may be closed and started elsewhere.
    pub(super) fn ignores_seams(&self) -> bool {
        !self.is_stroked && !self.has_markers
    }

    /// How far the tangents at a contour's ends may turn, if that matters.
    fn end_play(&self, contour: &Contour, tolerance: f64) -> Option<f64> {
        let caps = (self.has_flat_caps && !contour.is_closed() && self.half_width > tolerance)
            .then(|| 0.7 * tolerance / self.half_width);
        caps.into_iter()
            .chain(self.aims_markers.then_some(MARKER_TURN))
            .reduce(f64::min)
    }

    /// The outermost point of a join, and how far that is from where a round join would have it.
    fn tip(&self, join: &Join, miter_limit: f64) -> (Point, f64) {
        let cosine = (join.turn() / 2.0).cos();
        let reach = self.half_width
            * if cosine * miter_limit >= 1.0 {
                1.0 / cosine
            } else {
                cosine
            };
        (
            join.at + cubic::unit(join.arriving - join.leaving).unwrap_or_default() * reach,
            (reach - self.half_width).abs(),
        )
    }

    /// How many segments from the start of a contour make its stroke reach out past a flat cap.
    ///
    /// That happens where the path turns more tightly than the stroke's half width, close to its end.
    fn overhanging(&self, contour: &Contour, tolerance: f64) -> usize {
        let inwards = end_tangents(contour)[0]
            .filter(|_| self.has_flat_caps && !contour.is_closed() && self.half_width > tolerance);
        let Some(inwards) = inwards else { return 0 };
        let overhangs = |segment: &PathSeg| {
            let curve = Polynomial::new(&cubic::raise(segment));
            (0..=16)
                .map(|i| (f64::from(i) / 16.0).powi(2))
                .flat_map(|t| [t, 1.0 - t])
                .any(|t| {
                    let (offset, direction) = (
                        curve.at(t) - contour.start(),
                        cubic::unit(curve.velocity(t)).unwrap_or(inwards),
                    );
                    let swing = if direction.dot(inwards) < 0.0 {
                        1.0
                    } else {
                        direction.cross(inwards).abs()
                    };
                    offset.hypot() < self.half_width
                        && self.half_width * swing - offset.dot(inwards)
                            > TIP_TOLERANCES * tolerance
                })
        };
        let near = contour
            .segments()
            .iter()
            .take_while(|segment| segment.start().distance(contour.start()) < self.half_width);
        near.enumerate()
            .filter(|(_, segment)| overhangs(segment))
            .last()
            .map_or(0, |(index, _)| index + 1)
    }

    /// [`Self::overhanging`] at the start and at the end.
    fn overhangs(&self, contour: &Contour, tolerance: f64) -> [usize; 2] {
        if self.has_flat_caps {
            [contour, &contour.reversed()].map(|contour| self.overhanging(contour, tolerance))
        } else {
            [0; 2]
        }
    }

    /// The vertices that have to stay, with their tangents.
    pub(super) fn stops(&self, contour: &Contour, tolerance: f64) -> Vec<Stop> {
        let mut stops = Vec::new();
        for join in if self.miter_limits.is_empty() {
            Vec::new()
        } else {
            joins(contour)
        } {
            if self
                .miter_limits
                .iter()
                .any(|&limit| self.tip(&join, limit).1 > tolerance)
            {
                // A tip moves by the half width over this squared cosine for each radian, and leaps at the limit.
                let steady =
                    0.5 * tolerance * (join.turn() / 2.0).cos().powi(2).max(0.01) / self.half_width;
                let margins = self
                    .miter_limits
                    .iter()
                    .map(|limit| (join.turn() - 2.0 * limit.recip().min(1.0).acos()).abs() / 2.5);
                let cone = |axis| {
                    Some(Cone {
                        axis,
                        half_angle: margins.clone().fold(steady, f64::min).max(1e-5),
                    })
                };
                stops.push(Stop {
                    vertex: join.vertex,
                    arriving: cone(join.arriving),
                    leaving: cone(join.leaving),
                });
            }
        }
        let ([head, tail], count) = (self.overhangs(contour, tolerance), contour.segments().len());
        let kept = (1..=head)
            .chain(count - tail..count)
            .filter(|&vertex| vertex > 0 && vertex < count);
        stops.splice(
            0..0,
            kept.map(|vertex| Stop {
                vertex,
                arriving: None,
                leaving: None,
            }),
        );
        let play = self.end_play(contour, tolerance);
        let [leaving, arriving] = end_tangents(contour).map(|axis| {
            Some(Cone {
                axis: axis?,
                half_angle: play?,
            })
        });
        if !contour.is_closed() && play.is_some() {
            stops.extend([
                Stop {
                    vertex: 0,
                    arriving: None,
                    leaving,
                },
                Stop {
                    vertex: contour.segments().len(),
                    arriving,
                    leaving: None,
                },
            ]);
        } else if contour.is_closed()
            && self.has_markers
            && (play.is_some() || stops.first().is_none_or(|stop| stop.vertex > 0))
        {
            stops.push(Stop {
                vertex: 0,
                arriving,
                leaving,
            });
        }
        stops
    }

    /// The vertices of either contour at which the stroke of the other looks different.
    pub(super) fn faults(&self, source: &Contour, result: &Contour, tolerance: f64) -> Vec<Point> {
        let mut faults = Vec::new();
        if let Some(play) = self.end_play(source, tolerance) {
            let tangents = end_tangents(source).into_iter().zip(end_tangents(result));
            let has_turned = tangents.map(|pair| {
                if let (Some(old), Some(new)) = pair {
                    cubic::turn(old, new).abs() > 1.2 * play
                } else {
                    pair.0 != pair.1
                }
            });
            faults.extend(
                has_turned
                    .zip([result.start(), result.end()])
                    .filter(|end| end.0)
                    .map(|end| end.1),
            );
        }
        let overhangs = self
            .overhangs(source, tolerance)
            .into_iter()
            .zip(self.overhangs(result, tolerance));
        faults.extend(
            overhangs
                .zip([result.start(), result.end()])
                .filter(|((old, new), _)| (*old == 0) != (*new == 0))
                .map(|end| end.1),
        );
        if self.has_markers && source.start().distance(result.start()) > tolerance {
            faults.push(source.start());
        }
        for &limit in &self.miter_limits {
            let tips = [source, result].map(|contour| {
                let mut tips: Vec<_> = joins(contour)
                    .iter()
                    .map(|join| (join.at, self.tip(join, limit)))
                    .collect();
                tips.sort_by(|a, b| a.1.0.x.total_cmp(&b.1.0.x));
                tips
            });
            let reach = TIP_TOLERANCES * tolerance;
            for (ours, theirs) in [(&tips[0], &tips[1]), (&tips[1], &tips[0])] {
                let is_matched = |tip: Point| {
                    let near = theirs
                        [theirs.partition_point(|other| other.1.0.x < tip.x - reach)..]
                        .iter()
                        .map(|other| other.1.0);
                    near.take_while(|other| other.x <= tip.x + reach)
                        .any(|other| other.distance(tip) <= reach)
                };
                faults.extend(
                    ours.iter()
                        .filter(|&&(_, (tip, excess))| excess > tolerance && !is_matched(tip))
                        .map(|join| join.0),
                );
            }
        }
        faults
    }
}
