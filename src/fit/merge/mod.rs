//! Sparing nodes among curves that somebody drew, by merging neighbours.
//!
//! The [engine](super::engine) samples a source and fits it afresh. On an artist's curves it finds
//! about the nodes that were there, and nearly all of its edits fail. This starts from those nodes
//! instead. A run of segments becomes one line, arc or cubic wherever that holds. Everything else
//! stays as it was drawn, but for needless [digits].

mod digits;
mod part;
mod probes;
mod run;

use std::ops::Range;

use kurbo::{ParamCurve, PathSeg, Point, Vec2};

use crate::base::math;
pub(crate) use crate::fit::merge::digits::{is_printed, reprinted};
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
/// A handle that is turned ends on a grid with this many steps to an allowance.
const NODE_STEPS: f64 = 4.0;

/// A contour with the nodes that merging can spare taken out, and with straight curves as lines.
///
/// `plain` is the source as it will be written wherever nothing is merged. It has the same segments.
pub(crate) fn merge(source: &Contour, plain: &Contour, terms: &FitTerms<'_>) -> Contour {
    let row = PartRow::new(source, plain, terms);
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
    row.has_smoothed || (0..row.len()).any(|first| merger.replacement(first).is_some())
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
    has_smoothed: bool,
}

impl<'a> PartRow<'a> {
    fn new(source: &Contour, plain: &Contour, terms: &'a FitTerms<'a>) -> Self {
        let part = |(index, segment)| Part::new(segment, terms.allowance(index));
        let mut row = Self {
            parts: source.segments().iter().enumerate().map(part).collect(),
            kept: digits::shortened(plain, terms).unwrap_or_else(|| plain.segments().to_vec()),
            is_ring: source.is_closed(),
            terms,
            corner_cosine: math::cos(terms.corner_angle),
            has_smoothed: false,
        };
        if row.is_ring
            && let Some(corner) = (0..row.len()).find(|&node| row.is_corner(node))
        {
            row.parts.rotate_left(corner);
            row.kept.rotate_left(corner);
        }
        row.smooth_kinks();
        row
    }

    fn len(&self) -> usize {
        self.parts.len()
    }

    /// Turns the handles at each node that misses being smooth by less than a corner does.
    fn smooth_kinks(&mut self) {
        /// In radians: two degrees.
        const LEAST_KINK: f64 = 0.035;
        for node in usize::from(!self.is_ring)..self.len() {
            let before = (node + self.len() - 1) % self.len();
            let [mut first, mut second] =
                [before, node].map(|index| cubic::raise(&self.kept[index]));
            let handles = [first.p3 - first.p2, second.p1 - second.p0];
            let (Some(arriving), Some(leaving)) =
                (cubic::arriving(&first), cubic::leaving(&second))
            else {
                continue;
            };
            let kink = arriving.cross(leaving).abs();
            let reaches = [self.reach(before, handles[0]), self.reach(node, handles[1])];
            if arriving.dot(leaving) <= self.corner_cosine
                || !(LEAST_KINK..reaches[0] + reaches[1]).contains(&kink)
            {
                continue;
            }
            self.has_smoothed = true;
            // One handle turns if that will do.
            let share = match reaches {
                [_, own] if own > kink => 0.0,
                [own, _] if own > kink => 1.0,
                [own, other] => own / (own + other),
            };
            let direction = arriving.lerp(leaving, share).normalize();
            if share > 0.0 {
                first.p2 = self.handle_end(before, first.p3, -direction * handles[0].hypot());
                self.kept[before] = first.into();
            }
            if share < 1.0 {
                second.p1 = self.handle_end(node, second.p0, direction * handles[1].hypot());
                self.kept[node] = second.into();
            }
        }
    }

    /// How far a handle of a part may turn, in radians.
    fn reach(&self, part: usize, handle: Vec2) -> f64 {
        /// The two handles may move by so many allowances in all. Their cubic moves by 4/9 of that at most.
        const MOST_MOVE: f64 = 2.1;
        let Part {
            curve,
            kind,
            allowance,
        } = self.parts[part];
        let kept = cubic::raise(&self.kept[part]);
        let left = MOST_MOVE * allowance - kept.p1.distance(curve.p1) - kept.p2.distance(curve.p2);
        let may_turn = matches!(kind, PartKind::Curve | PartKind::Round) && handle != Vec2::ZERO;
        if may_turn {
            left.max(0.0) / handle.hypot()
        } else {
            0.0
        }
    }

    fn handle_end(&self, part: usize, node: Point, offset: Vec2) -> Point {
        let needed = Decimals::at_most(self.parts[part].allowance / NODE_STEPS);
        let rounded = |grid: Decimals| rounded_handle(node, offset, grid.max(needed));
        self.terms.grid.map_or(node + offset, rounded)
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

    /// One command for as many parts from `first` on as it can take. For one part, that is a line.
    fn replacement(&mut self, first: usize) -> Option<Replacement> {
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
}
