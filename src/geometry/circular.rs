//! Finding the circular arcs in a contour again.
//!
//! Contours hold an arc as the cubics that [`Subpath::contour`] gives for it. Those have a form that
//! no fitted or hand-drawn cubic has to ten digits, so the arc can be read back from them exactly.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kurbo::{CubicBez, ParamCurve, PathSeg, Point, Vec2};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::{Arc, PathCommand, Subpath};

/// The cubics of an arc agree with it to this share of their size,
const EXACT: f64 = 1e-9;
/// and to this share of their coordinates.
const ROUNDING: f64 = 1e-13;
/// A node within so many radians of an extreme of its circle counts as at it.
const NEAR_EXTREME: f64 = 0.02;

/// Where an arc is written as two, although one command could draw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "svg"), allow(dead_code, reason = "only SVG has arcs"))]
pub(crate) enum ArcBreaks {
    Nowhere,
    /// In the middle of any that turns about half way round, which browsers draw least truly.
    InHalfTurns,
    AtExtremes,
}

/// A stretch of a circle.
#[derive(Clone, Copy)]
struct Bend {
    centre: Point,
    radius: f64,
    /// The signed angle that it turns through.
    sweep: f64,
    /// How far rounding may have moved the centre.
    doubt: f64,
}

impl Bend {
    /// The arc that a segment stands for, if it is such a cubic.
    fn of(segment: &PathSeg) -> Option<Self> {
        let &PathSeg::Cubic(CubicBez { p0, p1, p2, p3 }) = segment else {
            return None;
        };
        let chord = p0.distance(p3);
        let slack = EXACT * chord + ROUNDING * p0.to_vec2().hypot();
        let leaving = p1 - p0;
        if (leaving.hypot() - p2.distance(p3)).abs() > slack {
            return None;
        }
        let sweep = 2.0 * cubic::turn(leaving, p3 - p0);
        let signed_radius = chord / (2.0 * math::sin(sweep / 2.0));
        let handle = 4.0 / 3.0 * signed_radius * math::tan(sweep / 4.0);
        let direction = cubic::unit(leaving)?;
        let arriving = direction.rotate_scale(math::direction(sweep)) * handle;
        let is_arc =
            (leaving.hypot() - handle).abs() <= slack && (p3 - arriving).distance(p2) <= slack;
        let radius = signed_radius.abs();
        let lever = radius / chord;
        is_arc.then_some(Self {
            centre: p0 + direction.turn_90() * signed_radius,
            radius,
            sweep,
            doubt: slack * (1.0 + lever * lever),
        })
    }

    /// Whether `next` goes on round the same circle, and leaves some of it open.
    fn continues_in(self, next: Self) -> bool {
        /// A whole circle has no chord to be written by, and is best as two halves.
        const OPEN: f64 = 0.8 * TAU;
        self.centre.distance(next.centre) <= self.doubt + next.doubt
            && (self.sweep + next.sweep).abs() < OPEN
            && self.sweep * next.sweep > 0.0
    }

    /// The arc with its radius to `finest`, or for half a turn to `grid`.
    fn arc(self, grid: Decimals, finest: Decimals) -> Arc {
        // Any radius up to half of the chord gives half a circle.
        let is_half = (self.sweep.abs() - PI).abs() < EXACT.sqrt();
        let mut radius = finest.round(self.radius);
        if is_half {
            let grid = grid.max(Decimals::at_most(self.radius / 100.0)).min(finest);
            let floor =
                |grid: Decimals| ((self.radius + self.doubt) * grid.scale()).floor() / grid.scale();
            let exact = floor(grid.finer(1).min(finest));
            radius = if self.radius - exact <= self.doubt {
                exact
            } else {
                floor(grid)
            };
        }
        Arc {
            radii: Vec2::new(radius, radius),
            degrees: 0.0,
            is_large: !is_half && self.sweep.abs() > PI,
            sweeps: self.sweep > 0.0,
        }
    }
}

/// Some segments in a row that are one command: an arc, or any one segment that is none.
struct Run {
    last: usize,
    bend: Option<Bend>,
}

fn runs(contour: &Contour, breaks: ArcBreaks) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::with_capacity(contour.segments().len());
    let mut first = 0;
    let bends: Vec<Option<Bend>> = contour.segments().iter().map(Bend::of).collect();
    while first < bends.len() {
        let mut run = Run {
            last: first,
            bend: bends[first],
        };
        while let Some(bend) = &mut run.bend
            && let Some(&Some(next)) = bends.get(run.last + 1)
            && bend.continues_in(next)
            && !is_half_of_whole(*bend, &bends[run.last + 1..])
            && !is_break(breaks, *bend, &contour.segments()[run.last + 1])
        {
            bend.sweep += next.sweep;
            run.last += 1;
        }
        first = run.last + 1;
        runs.push(run);
    }
    runs
}

/// Whether an arc that has come as far as `bend` ends before the segment `next`.
fn is_break(breaks: ArcBreaks, bend: Bend, next: &PathSeg) -> bool {
    /// An arc's cubics turn by 100° at most, so one that ends after this much stays well short of 180°.
    const SAFE_TURN: f64 = 1.1;
    match breaks {
        ArcBreaks::Nowhere => false,
        ArcBreaks::InHalfTurns => bend.sweep.abs() > SAFE_TURN,
        ArcBreaks::AtExtremes => {
            let spoke = next.start() - bend.centre;
            spoke.x.abs().min(spoke.y.abs()) <= NEAR_EXTREME * bend.radius
        }
    }
}

/// The parts of a segment between its extremes, if it stands for an arc. An extreme that is
/// within `slack` of the height of an end makes no part.
pub(crate) fn between_extremes(segment: &PathSeg, slack: f64) -> Option<Vec<CubicBez>> {
    let Bend {
        centre,
        radius,
        sweep,
        ..
    } = Bend::of(segment)?;
    let sense = sweep.signum();
    let margin = (2.0 * slack / radius).sqrt().min(NEAR_EXTREME);
    // Angles are counted the way that the arc turns.
    let first = sense * math::angle_of(segment.start() - centre);
    let last = first + sweep.abs();
    let mut stops = vec![(first, segment.start())];
    let mut angle = FRAC_PI_2 * math::ceil((first + margin) / FRAC_PI_2);
    while angle < last - margin {
        stops.push((
            angle,
            centre + math::direction(sense * angle).round() * radius,
        ));
        angle += FRAC_PI_2;
    }
    if stops.len() == 1 {
        return Some(vec![cubic::raise(segment)]);
    }
    stops.push((last, segment.end()));
    let part = |pair: &[(f64, Point)]| {
        let [(from_angle, from), (to_angle, to)] = [pair[0], pair[1]];
        let handle = sense * 4.0 / 3.0 * math::tan((to_angle - from_angle) / 4.0);
        let [leaving, arriving] = [from, to].map(|end| (end - centre).turn_90() * handle);
        CubicBez::new(from, from + leaving, to - arriving, to)
    };
    Some(stops.windows(2).map(part).collect())
}

/// Whether a bend has come half of the way that its circle goes on for, and that is too far for one arc.
fn is_half_of_whole(bend: Bend, rest: &[Option<Bend>]) -> bool {
    let on_circle = rest.iter().map_while(|&next| {
        next.filter(|next| next.centre.distance(bend.centre) <= next.doubt + bend.doubt)
    });
    let sweep: f64 = on_circle.map(|next| next.sweep).sum();
    let all = Bend { sweep, ..bend };
    !bend.continues_in(all) && bend.sweep.abs() >= sweep.abs() * (1.0 - EXACT.sqrt())
}

/// Whether a segment stands for an arc, or for part of one.
pub(crate) fn is_arc(segment: &PathSeg) -> bool {
    Bend::of(segment).is_some()
}

pub(crate) fn has_arcs(contour: &Contour) -> bool {
    contour.segments().iter().any(is_arc)
}

/// How many commands a contour takes if its arcs are written as arcs.
pub(crate) fn count_commands(contour: &Contour) -> usize {
    runs(contour, ArcBreaks::Nowhere).len()
}

/// How many numbers it then takes: two for each point, and one for each radius.
pub(crate) fn count_numbers(contour: &Contour) -> usize {
    let numbers = |run: Run| match (run.bend, contour.segments()[run.last]) {
        (Some(_), _) => 3,
        (None, PathSeg::Line(_)) => 2,
        (None, PathSeg::Quad(_)) => 4,
        (None, PathSeg::Cubic(_)) => 6,
    };
    runs(contour, ArcBreaks::Nowhere)
        .into_iter()
        .map(numbers)
        .sum()
}

impl Subpath {
    /// The subpath for a contour, with its arcs as arcs. Their radii have no more digits than `finest`.
    #[cfg_attr(not(feature = "svg"), allow(dead_code, reason = "only SVG has arcs"))]
    pub(crate) fn with_arcs(
        contour: &Contour,
        grid: Decimals,
        finest: Decimals,
        breaks: ArcBreaks,
    ) -> Self {
        let plain = Self::from_contour(contour);
        let command = |run: Run| match run.bend {
            Some(bend) => PathCommand::Arc(bend.arc(grid, finest), plain.commands[run.last].end()),
            None => plain.commands[run.last],
        };
        Self {
            commands: runs(contour, breaks).into_iter().map(command).collect(),
            ..plain
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arc(radius: f64, is_large: bool, sweeps: bool, end: (f64, f64)) -> PathCommand {
        PathCommand::Arc(
            Arc {
                radii: Vec2::new(radius, radius),
                degrees: 0.0,
                is_large,
                sweeps,
            },
            end.into(),
        )
    }

    #[test]
    fn arcs_come_back_from_their_cubics() {
        let circle = vec![
            arc(7.5, false, true, (115.0, 3.0)),
            arc(7.5, false, true, (100.0, 3.0)),
        ];
        let mixed = vec![
            arc(30.25, true, false, (140.0, 9.0)),
            PathCommand::Cubic(
                Point::new(140.0, 14.523),
                Point::new(144.477, 19.0),
                Point::new(150.0, 19.0),
            ),
            arc(900.0, false, true, (190.0, 20.0)),
        ];
        for commands in [circle, mixed] {
            let subpath = Subpath {
                commands,
                ..Subpath::at(Point::new(100.0, 3.0))
            };
            for accuracy in [1.0, 1e-4] {
                assert_eq!(
                    Subpath::with_arcs(
                        subpath.contour(accuracy).outline(),
                        Decimals::at_most(0.1),
                        Decimals::at_most(1e-5),
                        ArcBreaks::Nowhere,
                    ),
                    subpath
                );
            }
        }
    }
}
