//! The parts of a stroke that depend on tangents: caps, joins and the markers at its ends.
//!
//! With round caps and joins, a stroke is its path swept by a disc, and moves no more than the path
//! does. Any other cap turns with the end tangent, and any other join grows with the angle.

use kurbo::{ParamCurve, PathSeg, Point, Vec2};

use crate::base::math;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};

/// How far an oriented marker may turn, in radians. A point 100 tolerances out then moves by 0.2.
const MARKER_TURN: f64 = 0.002;
/// The corner of a flat cap may swing by this share of the tolerance.
const CAP_SWING: f64 = 0.7;
/// Rounding may turn an end by this many times what the fit was held to.
const ROUNDED_PLAY: f64 = 1.2;
/// A tip may move by its vertex's tolerance, and by as much again as its tangents turn.
const TIP_TOLERANCES: f64 = 2.0;
/// A join sharper than this squared cosine of half its turn, about 11°, is held no more tightly.
const SHARPEST_JOIN: f64 = 0.01;
/// Each tangent of a join may use one part in this many of the turn that is left before the miter
/// limit. With two tangents, that leaves a fifth spare.
const MARGIN_PARTS: f64 = 2.5;
/// The narrowest cone, in radians, that rounded control points can still meet.
const NARROWEST_CONE: f64 = 1e-5;

/// The most demanding way in which any instance of a shape is drawn along its outline.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pen {
    pub(crate) is_stroked: bool,
    pub(crate) half_width: f64,
    pub(crate) has_flat_caps: bool,
    /// One for each kind of join that is not round. A bevel is a miter with a limit of one.
    pub(crate) miter_limits: Vec<f64>,
    pub(crate) has_markers: bool,
    pub(crate) aims_markers: bool,
}

/// A vertex that has to stay, counted in segments from the start, and the tangents allowed there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub(super) vertex: usize,
    pub(super) arriving: Option<Cone>,
    pub(super) leaving: Option<Cone>,
}

/// A join between two segments that have a direction.
struct StrokeJoin {
    vertex: usize,
    at: Point,
    arriving: Vec2,
    leaving: Vec2,
}

/// The outermost point of a stroke at a join.
#[derive(Clone, Copy)]
struct MiterTip {
    join: Point,
    at: Point,
    /// How far that is from where a round join would have it.
    excess: f64,
}

impl StrokeJoin {
    fn turn(&self) -> f64 {
        cubic::turn(self.arriving, self.leaving).abs()
    }

    /// The cosine of half its turn.
    fn half_cosine(&self) -> f64 {
        (self.arriving + self.leaving).hypot() / 2.0
    }
}

fn joins(contour: &Contour) -> impl Iterator<Item = StrokeJoin> {
    let [_, at_end] = end_tangents(contour);
    let mut last_direction = at_end.filter(|_| contour.is_closed());
    let segments = contour.segments().iter().enumerate();
    segments.filter_map(move |(vertex, segment)| {
        let curve = cubic::raise(segment);
        let leaving = cubic::leaving(&curve)?;
        let arriving = std::mem::replace(&mut last_direction, cubic::arriving(&curve))?;
        Some(StrokeJoin {
            vertex,
            at: curve.p0,
            arriving,
            leaving,
        })
    })
}

/// The directions of travel at the start and at the end.
fn end_tangents(contour: &Contour) -> [Option<Vec2>; 2] {
    let curves = || contour.segments().iter().map(cubic::raise);
    [
        curves().find_map(|curve| cubic::leaving(&curve)),
        curves().rev().find_map(|curve| cubic::arriving(&curve)),
    ]
}

impl Pen {
    /// Takes in another way in which the same outline is drawn.
    #[cfg_attr(not(feature = "svg"), allow(dead_code))]
    pub(crate) fn merge(&mut self, other: Self) {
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
    #[cfg_attr(not(feature = "svg"), allow(dead_code))]
    pub(crate) fn ignores_seams(&self) -> bool {
        !self.is_stroked && !self.has_markers
    }

    /// Whether a turn of a tangent could move a cap, a join or a marker by more than the tolerance.
    pub(super) fn shows_tangents(&self, tolerance: f64) -> bool {
        let longest_miter = self.miter_limits.iter().copied().fold(1.0, f64::max);
        let is_pointed = self.has_flat_caps || !self.miter_limits.is_empty();
        self.aims_markers || is_pointed && self.half_width * longest_miter > tolerance
    }

    /// Whether a contour has flat caps that are wide enough for their direction to show.
    fn shows_caps(&self, contour: &Contour, tolerance: f64) -> bool {
        self.has_flat_caps && !contour.is_closed() && self.half_width > tolerance
    }

    /// How far the tangents at a contour's ends may turn, if that matters.
    fn end_play(&self, contour: &Contour, tolerance: f64) -> Option<f64> {
        let for_caps = CAP_SWING * tolerance / self.half_width;
        match (self.shows_caps(contour, tolerance), self.aims_markers) {
            (true, true) => Some(for_caps.min(MARKER_TURN)),
            (true, false) => Some(for_caps),
            (false, true) => Some(MARKER_TURN),
            (false, false) => None,
        }
    }

    fn tip(&self, join: &StrokeJoin, miter_limit: f64) -> MiterTip {
        let cosine = join.half_cosine();
        let is_mitered = cosine * miter_limit >= 1.0;
        let reach = self.half_width * if is_mitered { 1.0 / cosine } else { cosine };
        let outwards = cubic::unit(join.arriving - join.leaving).unwrap_or_default();
        MiterTip {
            join: join.at,
            at: join.at + outwards * reach,
            excess: (reach - self.half_width).abs(),
        }
    }

    fn tips(&self, contour: &Contour, miter_limit: f64) -> impl Iterator<Item = MiterTip> {
        joins(contour).map(move |join| self.tip(&join, miter_limit))
    }

    /// Whether the stroke of a segment reaches out past the flat cap at `cap`, which faces `inwards`.
    fn overhangs(&self, segment: &PathSeg, cap: Point, inwards: Vec2, tolerance: f64) -> bool {
        const PROBES: u32 = 16;
        let curve = Polynomial::new(&cubic::raise(segment));
        let overhangs_at = |t: f64| {
            let offset = curve.at(t) - cap;
            let direction = cubic::unit(curve.velocity(t)).unwrap_or(inwards);
            let swing = if direction.dot(inwards) < 0.0 {
                1.0
            } else {
                direction.cross(inwards).abs()
            };
            offset.hypot() < self.half_width
                && self.half_width * swing - offset.dot(inwards) > TIP_TOLERANCES * tolerance
        };
        // The probes crowd towards both ends, where a short handle turns the tangent quickly.
        (0..=PROBES).any(|probe| {
            let t = math::power(f64::from(probe) / f64::from(PROBES), 2);
            overhangs_at(t) || overhangs_at(1.0 - t)
        })
    }

    /// How many segments from the start of a contour make its stroke reach out past a flat cap.
    ///
    /// That happens where the path turns more tightly than the stroke's half width, close to its end.
    fn overhanging_from_start(&self, contour: &Contour, tolerance: f64) -> usize {
        let [Some(inwards), _] = end_tangents(contour) else {
            return 0;
        };
        let mut count = 0;
        for (index, segment) in contour.segments().iter().enumerate() {
            if segment.start().distance(contour.start()) >= self.half_width {
                break;
            }
            if self.overhangs(segment, contour.start(), inwards, tolerance) {
                count = index + 1;
            }
        }
        count
    }

    /// [`Self::overhanging_from_start`], and the same from the end.
    fn overhanging(&self, contour: &Contour, tolerance: f64) -> [usize; 2] {
        if !self.shows_caps(contour, tolerance) {
            return [0; 2];
        }
        [
            self.overhanging_from_start(contour, tolerance),
            self.overhanging_from_start(&contour.reversed(), tolerance),
        ]
    }

    /// The vertices that have to stay, with their tangents. Of two at one vertex, the later counts.
    pub(super) fn stops(&self, contour: &Contour, tolerance: f64) -> Vec<Stop> {
        let count = contour.segments().len();
        let mut stops = Vec::new();
        let [head, tail] = self.overhanging(contour, tolerance);
        for vertex in (1..=head).chain(count - tail..count) {
            if vertex > 0 && vertex < count {
                stops.push(Stop {
                    vertex,
                    arriving: None,
                    leaving: None,
                });
            }
        }
        if !self.miter_limits.is_empty() {
            stops.extend(joins(contour).filter_map(|join| self.stop_at_join(&join, tolerance)));
        }

        let play = self.end_play(contour, tolerance);
        let [leaving, arriving] = end_tangents(contour).map(|axis| {
            Some(Cone {
                axis: axis?,
                half_angle: play?,
            })
        });
        let stops_at_start = stops.first().is_some_and(|stop| stop.vertex == 0);
        if !contour.is_closed() && play.is_some() {
            stops.push(Stop {
                vertex: 0,
                arriving: None,
                leaving,
            });
            stops.push(Stop {
                vertex: count,
                arriving,
                leaving: None,
            });
        } else if contour.is_closed() && self.has_markers && (play.is_some() || !stops_at_start) {
            stops.push(Stop {
                vertex: 0,
                arriving,
                leaving,
            });
        }
        stops
    }

    /// The stop that holds a join's tip, if that differs visibly from a round join's.
    fn stop_at_join(&self, join: &StrokeJoin, tolerance: f64) -> Option<Stop> {
        if !self
            .miter_limits
            .iter()
            .any(|&limit| self.tip(join, limit).excess > tolerance)
        {
            return None;
        }
        // For each radian that a tangent turns, a tip moves by the half width over this squared
        // cosine. Each of the two tangents gets half of the tolerance.
        let squared_cosine = math::power(join.half_cosine(), 2).max(SHARPEST_JOIN);
        let mut half_angle = 0.5 * tolerance * squared_cosine / self.half_width;
        for limit in &self.miter_limits {
            // At this turn the miter becomes a bevel, and the tip leaps.
            let critical_turn = 2.0 * math::acos(limit.recip().min(1.0));
            half_angle = half_angle.min((join.turn() - critical_turn).abs() / MARGIN_PARTS);
        }
        let cone = |axis| {
            Some(Cone {
                axis,
                half_angle: half_angle.max(NARROWEST_CONE),
            })
        };
        Some(Stop {
            vertex: join.vertex,
            arriving: cone(join.arriving),
            leaving: cone(join.leaving),
        })
    }

    /// The vertices of either contour at which the stroke of the other looks different.
    pub(crate) fn faults(&self, source: &Contour, result: &Contour, tolerance: f64) -> Vec<Point> {
        let mut faults = Vec::new();
        let ends = [result.start(), result.end()];
        if let Some(play) = self.end_play(source, tolerance) {
            let old = end_tangents(source);
            let new = end_tangents(result);
            for end in 0..2 {
                let has_turned = match (old[end], new[end]) {
                    (Some(old), Some(new)) => cubic::turn(old, new).abs() > ROUNDED_PLAY * play,
                    (old, new) => old != new,
                };
                if has_turned {
                    faults.push(ends[end]);
                }
            }
        }

        let old = self.overhanging(source, tolerance);
        let new = self.overhanging(result, tolerance);
        for end in 0..2 {
            if (old[end] == 0) != (new[end] == 0) {
                faults.push(ends[end]);
            }
        }

        if self.has_markers && source.start().distance(result.start()) > tolerance {
            faults.push(source.start());
        }
        for &limit in &self.miter_limits {
            let (lost, gained) = rayon::join(
                || self.unmatched_joins(source, result, limit, tolerance),
                || self.unmatched_joins(result, source, limit, tolerance),
            );
            faults.extend(lost);
            faults.extend(gained);
        }
        faults
    }

    /// The joins of a contour whose tips show, and have no tip of the `other` near them.
    fn unmatched_joins(
        &self,
        contour: &Contour,
        other: &Contour,
        miter_limit: f64,
        tolerance: f64,
    ) -> Vec<Point> {
        let reach = TIP_TOLERANCES * tolerance;
        let tips = self.tips(contour, miter_limit);
        let mut shown: Vec<MiterTip> = tips.filter(|tip| tip.excess > tolerance).collect();
        if shown.is_empty() {
            return Vec::new();
        }
        shown.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        let mut is_matched = vec![false; shown.len()];
        for MiterTip { at, .. } in self.tips(other, miter_limit) {
            let first = shown.partition_point(|tip| tip.at.x < at.x - reach);
            for (tip, is_matched) in shown[first..].iter().zip(&mut is_matched[first..]) {
                if tip.at.x > at.x + reach {
                    break;
                }
                *is_matched |= tip.at.distance(at) <= reach;
            }
        }
        let unmatched = (0..shown.len()).filter(|&index| !is_matched[index]);
        unmatched.map(|index| shown[index].join).collect()
    }
}
