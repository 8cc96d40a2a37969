//! Sparing nodes among curves that somebody drew, by merging neighbours.
//!
//! The [engine](super::engine) samples a source and fits it afresh. On an artist's curves it finds
//! about the nodes that were there, and nearly all of its edits fail. This starts from those nodes
//! instead. A run of segments becomes one line, arc or cubic wherever that holds, and three curves
//! become two. Everything else stays as it was drawn, but for needless [digits].

mod digits;
mod part;
mod probes;
mod run;

use std::ops::Range;

use kurbo::{CubicBez, ParamCurve, PathSeg, Vec2};

use crate::base::effort::Effort;
use crate::base::math;
pub(crate) use crate::fit::merge::digits::are_printed;
use crate::fit::merge::part::{Part, PartKind, Tip};
use crate::fit::merge::probes::Probes;
use crate::fit::merge::run::MergeRun;
use crate::fit::terms::FitTerms;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::rounding::rounded_handle;

/// No more segments than this become one, which keeps the work linear.
const LONGEST_RUN: usize = 12;
/// A join is smooth if the cosine of its turn is over this: it turns by under 3°.
const SMOOTH: f64 = 0.9986;
/// Each side of a smooth join may turn by this many radians, about half a degree.
const SMOOTH_CONE: f64 = 0.01;
/// A segment shorter than this, in allowances, is detail, which may go with its corners.
const DETAIL: f64 = 3.0;
/// A ring of up to this many curves may be an ellipse, which fewer cubics would make an egg.
const ELLIPSE: usize = 4;
/// Of three curves that become two, the middle one is cut at one of these parameters.
const CUTS: [f64; 3] = [0.5, 0.3, 0.7];
/// A new node is on a grid with this many steps to an allowance.
const NODE_STEPS: f64 = 4.0;

/// A contour with the nodes that merging can spare taken out, and with straight curves as lines.
///
/// `plain` is the source as it will be written wherever nothing is merged. It has the same segments.
pub(crate) fn merge(source: &Contour, plain: &Contour, terms: &FitTerms<'_>) -> Contour {
    let mut row = PartRow::new(source, plain, terms);
    row.smooth_kinks();
    let mut merger = Merger::new(&row);
    let mut merged = Contour::with_capacity(
        row.kept.first().map_or(plain.start(), ParamCurve::start),
        row.len(),
    );
    let mut first = 0;
    while first < row.len() {
        if let Some(Replacement { contour, end }) = merger.replacement(first) {
            merged.extend(contour.segments().iter().copied());
            first = end;
        } else {
            merged.extend([row.kept[first]]);
            first += 1;
        }
    }
    // A ring was turned to start at a corner. It starts where it did, if that node is still there.
    let is_start = |segment: &PathSeg| segment.start() == plain.start();
    if let Some(start) = merged
        .segments()
        .iter()
        .position(is_start)
        .filter(|_| row.is_ring)
    {
        let (before, after) = merged.segments().split_at(start);
        merged = Contour::from_segments(plain.start(), after.iter().chain(before).copied());
    }
    merged.closed_exactly(source.is_closed())
}

/// Whether [`merge`] would change any segment.
pub(crate) fn can_merge(source: &Contour, terms: &FitTerms<'_>) -> bool {
    let row = PartRow::new(source, source, terms);
    let mut merger = Merger::new(&row);
    (0..row.len()).any(|first| merger.replacement(first).is_some())
}

/// The segments of a contour. Those of a ring start at a corner, if it has one.
struct PartRow<'a> {
    parts: Vec<Part>,
    /// What is written for each part that stays.
    kept: Vec<PathSeg>,
    is_ring: bool,
    terms: &'a FitTerms<'a>,
    /// The cosine of the least turn that is a corner.
    corner_cosine: f64,
}

impl<'a> PartRow<'a> {
    fn new(source: &Contour, plain: &Contour, terms: &'a FitTerms<'a>) -> Self {
        let part = |(index, segment)| Part::new(segment, terms.allowance(index));
        let mut row = Self {
            parts: source.segments().iter().enumerate().map(part).collect(),
            kept: plain.segments().to_vec(),
            is_ring: source.is_closed(),
            terms,
            corner_cosine: math::cos(terms.corner_angle),
        };
        if let Some(grid) = terms.grid {
            digits::shorten(&mut row.kept, &row.parts, row.is_ring, grid);
        }
        if row.is_ring
            && let Some(corner) = (0..row.len()).find(|&node| row.is_corner(node))
        {
            row.parts.rotate_left(corner);
            row.kept.rotate_left(corner);
        }
        row
    }

    fn len(&self) -> usize {
        self.parts.len()
    }

    /// Turns a handle at each node that misses being smooth by a few degrees, as rounding leaves them.
    fn smooth_kinks(&mut self) {
        /// In radians: from 1° to 11°.
        const KINKS: Range<f64> = 0.017..0.2;
        /// The end of the handle may move by so many allowances. Two that do so move their cubic by
        /// three quarters of that.
        const MOST_MOVE: f64 = 1.2;
        for node in usize::from(!self.is_ring)..self.len() {
            let before = (node + self.len() - 1) % self.len();
            let curves = [before, node].map(|index| cubic::raise(&self.kept[index]));
            let (Some(arriving), Some(leaving)) =
                (cubic::arriving(&curves[0]), cubic::leaving(&curves[1]))
            else {
                continue;
            };
            let kink = arriving.cross(leaving).abs();
            if arriving.dot(leaving) < 0.0 || !KINKS.contains(&kink) {
                continue;
            }
            let lengths = [
                curves[0].p3.distance(curves[0].p2),
                curves[1].p0.distance(curves[1].p1),
            ];
            let may_turn = |index: usize, length: f64| {
                matches!(self.parts[index].kind, PartKind::Curve | PartKind::Round)
                    && length > 0.0
                    && length * kink < MOST_MOVE * self.parts[index].allowance
            };
            let handle = |index: usize, offset: Vec2| match self.terms.grid {
                Some(grid) => rounded_handle(
                    curves[1].p0,
                    offset,
                    grid.max(Decimals::at_most(self.parts[index].allowance / NODE_STEPS)),
                ),
                None => curves[1].p0 + offset,
            };
            if may_turn(node, lengths[1]) {
                self.kept[node] = CubicBez {
                    p1: handle(node, arriving * lengths[1]),
                    ..curves[1]
                }
                .into();
            } else if may_turn(before, lengths[0]) {
                self.kept[before] = CubicBez {
                    p2: handle(before, -leaving * lengths[0]),
                    ..curves[0]
                }
                .into();
            }
        }
    }

    /// The directions in which the contour reaches a node and leaves it, seen past a speck.
    fn directions(&self, node: usize) -> [Option<Vec2>; 2] {
        let solid = |offsets: [isize; 2]| {
            offsets.into_iter().find_map(|offset| {
                let index = node as isize + offset;
                let index = if self.is_ring {
                    index.rem_euclid(self.len() as isize)
                } else {
                    index
                };
                let part = self.parts.get(usize::try_from(index).ok()?)?;
                (part.kind != PartKind::Speck).then(|| cubic::raise(&self.kept[index as usize]))
            })
        };
        [
            solid([-1, -2]).and_then(|curve| cubic::arriving(&curve)),
            solid([0, 1]).and_then(|curve| cubic::leaving(&curve)),
        ]
    }

    /// Whether a node is a corner between two segments that are large enough to show it.
    fn is_corner(&self, node: usize) -> bool {
        let [Some(arriving), Some(leaving)] = self.directions(node) else {
            return false;
        };
        let shows = |part: Part| part.curve.p0.distance(part.curve.p3) >= DETAIL * part.allowance;
        arriving.dot(leaving) <= self.corner_cosine
            && shows(self.parts[(node + self.len() - 1) % self.len()])
            && shows(self.parts[node])
    }

    /// The start of a stretch, with `side` 0, or its end, with `side` 1.
    fn tip(&self, node: usize, side: usize) -> Option<Tip> {
        let at = self
            .kept
            .get(node)
            .map_or(self.kept[self.len() - 1].end(), ParamCurve::start);
        let directions = self.directions(node);
        let own = directions[1 - side]?;
        let is_end = !self.is_ring && node == [0, self.len()][side];
        let cone = if is_end {
            self.terms.cones[side]
        } else {
            let is_smooth = directions[side].is_some_and(|other| other.dot(own) > SMOOTH);
            is_smooth.then_some(Cone {
                axis: own,
                half_angle: SMOOTH_CONE,
            })
        };
        Some(Tip {
            at,
            direction: cone.map_or(own, |cone| cone.axis),
            cone,
        })
    }

    fn stretch(&self, run: Range<usize>) -> Option<MergeRun<'_>> {
        Some(MergeRun {
            tips: [self.tip(run.start, 0)?, self.tip(run.end, 1)?],
            parts: &self.parts[run],
            grid: self.terms.grid,
        })
    }

    fn may_be_ellipse(&self) -> bool {
        self.is_ring
            && self
                .parts
                .iter()
                .filter(|part| part.kind != PartKind::Speck)
                .nth(ELLIPSE)
                .is_none()
    }
}

/// What stands for the parts up to `end`.
struct Replacement {
    contour: Contour,
    end: usize,
}

struct Merger<'a> {
    row: &'a PartRow<'a>,
    probes: Probes,
}

impl<'a> Merger<'a> {
    fn new(row: &'a PartRow<'a>) -> Self {
        let probes = Probes::default();
        Self { row, probes }
    }

    fn replacement(&mut self, first: usize) -> Option<Replacement> {
        self.longest_run(first).or_else(|| self.three_as_two(first))
    }

    /// One command for as many parts from `first` on as it can take. For one part, that is a line.
    fn longest_run(&mut self, first: usize) -> Option<Replacement> {
        let row = self.row;
        let mut longest = None;
        for end in first + 2..=row.len().min(first + LONGEST_RUN) {
            if row.is_corner(end - 1) {
                break;
            }
            match self.one_command(first..end) {
                Some(contour) => longest = Some(Replacement { contour, end }),
                None => break,
            }
        }
        longest.or_else(|| {
            let is_straight_curve =
                row.parts[first].is_straight() && !matches!(row.kept[first], PathSeg::Line(_));
            if !is_straight_curve {
                return None;
            }
            let contour = row.stretch(first..first + 1)?.line()?;
            Some(Replacement {
                contour,
                end: first + 1,
            })
        })
    }

    fn one_command(&mut self, run: Range<usize>) -> Option<Contour> {
        let stretch = self.row.stretch(run)?;
        if let Some(line) = stretch.line() {
            return Some(line);
        }
        self.probes.lay(stretch.parts);
        if self.row.terms.keeps_arcs
            && let Some(arc) = stretch.arc(&self.probes)
        {
            return Some(arc);
        }
        if self.row.may_be_ellipse() || !stretch.may_be_cubic() {
            return None;
        }
        stretch.rounded(self.probes.cubic(stretch.tips)?)
    }

    /// Two cubics for the three parts from `first` on, which meet on the middle one.
    fn three_as_two(&mut self, first: usize) -> Option<Replacement> {
        let row = self.row;
        let end = first + 3;
        let &[before, middle, after] = row.parts.get(first..end)? else {
            return None;
        };
        let is_worth_trying = row.terms.effort > Effort::Fast
            && [before, middle, after]
                .iter()
                .all(|part| part.kind == PartKind::Curve)
            && !row.is_corner(first + 1)
            && !row.is_corner(first + 2)
            && !row.may_be_ellipse();
        if !is_worth_trying {
            return None;
        }
        let whole = row.stretch(first..end)?;
        // A half that fails would fail with more of the middle too.
        let mut open = 0.0..1.0;
        for t in CUTS {
            if !open.contains(&t) {
                continue;
            }
            let [head, tail] = middle.split(t);
            let tip = new_tip(&tail, row.terms.grid)?;
            let halves = [
                MergeRun {
                    parts: &[before, head],
                    tips: [whole.tips[0], tip],
                    ..whole
                },
                MergeRun {
                    parts: &[tail, after],
                    tips: [tip, whole.tips[1]],
                    ..whole
                },
            ];
            let Some(earlier) = self.forecast(&halves[0]) else {
                open.end = t;
                continue;
            };
            let Some(later) = self.forecast(&halves[1]) else {
                open.start = t;
                continue;
            };
            let mut contour = halves[0].rounded(earlier)?;
            contour.extend(halves[1].rounded(later)?.segments().iter().copied());
            return Some(Replacement { contour, end });
        }
        None
    }

    fn forecast(&mut self, stretch: &MergeRun<'_>) -> Option<CubicBez> {
        if !stretch.may_be_cubic() {
            return None;
        }
        self.probes.lay(stretch.parts);
        self.probes.cubic(stretch.tips)
    }
}

/// A smooth node at the start of a part.
fn new_tip(part: &Part, grid: Option<Decimals>) -> Option<Tip> {
    let direction = cubic::leaving(&part.curve)?;
    let grid = grid.map(|grid| grid.max(Decimals::at_most(part.allowance / NODE_STEPS)));
    Some(Tip {
        at: grid.map_or(part.curve.p0, |grid| grid.round_point(part.curve.p0)),
        direction,
        cone: Some(Cone {
            axis: direction,
            half_angle: SMOOTH_CONE,
        }),
    })
}
