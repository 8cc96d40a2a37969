//! Straight edges, found at the scale of the tolerance.
//!
//! Any short piece of a curve lies in a narrow band. What marks an edge is how suddenly the source
//! leaves it. A circle takes 0.7 of the length inside the band to get three band widths away from it,
//! and an inflection takes 0.4. A true edge takes much less, whatever the scale.

use kurbo::{Point, Vec2};

use crate::base::effort::Effort;
use crate::fit::chain::knot::Axis;
use crate::fit::engine::guide::Guide;
use crate::fit::engine::{Rules, noise};
use crate::geometry::cubic::unit;

/// The widths of the bands, in tolerances, each with the shortest edge that it may find. They are for
/// clean sources, for traced ones, and for the long edges that a tracer has bowed.
const BANDS: [(f64, f64); 3] = [(0.25, 6.0), (1.3, 18.0), (1.8, LONG)];
/// A stretch of this many tolerances that stays in a band looks straight, unless it is an inflection.
const LONG: f64 = 100.0;
/// The greatest share of an edge's length that the source may take to leave it: a short edge, and a long one.
const SUDDEN: [f64; 2] = [0.27, 0.5];
/// An edge's middle may stand off from its ends by this share of the band, or of its length if that is more.
const GREATEST_BOW: (f64, f64) = (0.25, 0.005);
/// A shorter edge, in tolerances, may be chance: one that is level or upright, and one that slants.
const SHORTEST_FIRM: [f64; 2] = [35.0, 80.0];

/// A straight stretch of the source. Its ends are lengths along the guide.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) centre: Point,
    pub(super) direction: Vec2,
    /// Set where the source itself is exactly level or upright. Then `centre` is on it.
    pub(super) axis: Option<Axis>,
}

impl Edge {
    /// The point of the edge's line that is nearest to `point`.
    pub(super) fn foot(&self, point: Point) -> Point {
        self.centre + self.direction * (point - self.centre).dot(self.direction)
    }

    /// Whether the edge has to stay a line. Any other starts as one, and may give way to save a segment.
    pub(super) fn is_firm(&self) -> bool {
        let slants = self.direction.x.abs().min(self.direction.y.abs()) > 0.01;
        self.to - self.from >= SHORTEST_FIRM[usize::from(slants)]
    }

    fn offset(&self, point: Point) -> f64 {
        self.direction.cross(point - self.centre)
    }
}

/// The edges that lie between the samples `from` and `to`, in order and apart.
///
/// If `is_cyclic`, those samples are one place on a ring, and an edge may run across it.
pub(super) fn find(
    guide: &Guide,
    [from, to]: [isize; 2],
    is_cyclic: bool,
    rules: &Rules,
) -> Vec<Edge> {
    let is_hasty = rules.effort == Effort::Fast;
    let margin = if is_cyclic { (to - from) / 2 } else { 0 };
    let search = Search {
        guide,
        first: from - margin,
        last: to + margin,
        is_hasty,
    };
    let mut edges: Vec<Edge> = Vec::new();
    for (band, shortest) in BANDS
        .into_iter()
        .take(BANDS.len() - usize::from(is_hasty))
        .filter(|&(band, _)| band >= 2.0 * rules.noise || band > 1.0)
    {
        if guide.along(to) - guide.along(from) < shortest {
            continue;
        }
        let mut reached = f64::NEG_INFINITY;
        for side in noise::polygon(guide, from, to, band).windows(2) {
            let (start, end) = (guide.along(side[0]), guide.along(side[1]));
            if end - start >= 0.5 * shortest && (start + end) / 2.0 > reached {
                let edge = search
                    .grow([side[0], side[1]], band)
                    .filter(|edge| edge.to - edge.from >= shortest);
                reached = edge.map_or(reached, |edge| edge.to);
                edges.extend(edge);
            }
        }
    }
    keep_apart(edges, is_cyclic.then(|| guide.length()))
}

/// Of two edges that overlap, keeps the one found first unless the other is much longer.
fn keep_apart(edges: Vec<Edge>, lap: Option<f64>) -> Vec<Edge> {
    let mut ranked: Vec<(usize, Edge)> = edges.into_iter().enumerate().collect();
    ranked.sort_by(|a, b| a.1.from.total_cmp(&b.1.from));
    let mut kept: Vec<(usize, Edge)> = Vec::new();
    let length = |edge: &Edge| edge.to - edge.from;
    'edges: for (rank, mut edge) in ranked {
        while let Some((other_rank, other)) =
            kept.last_mut().filter(|(_, other)| other.to > edge.from)
        {
            if other.to - edge.from < 0.3 * length(other).min(length(&edge)) {
                let middle = (other.to + edge.from) / 2.0;
                (other.to, edge.from) = (middle, middle);
            } else if length(&edge)
                > length(other) * if rank < *other_rank { 1.0 / 1.5 } else { 1.5 }
            {
                kept.pop();
            } else {
                continue 'edges;
            }
        }
        kept.push((rank, edge));
    }
    while lap.is_some_and(|lap| kept.len() > 1 && kept[kept.len() - 1].1.to > kept[0].1.from + lap)
    {
        kept.pop();
    }
    kept.into_iter().map(|(_, edge)| edge).collect()
}

struct Search<'a> {
    guide: &'a Guide,
    first: isize,
    last: isize,
    is_hasty: bool,
}

impl Search<'_> {
    /// The edge that the stretch between two samples is a part of, if there is one.
    fn grow(&self, ends: [isize; 2], band: f64) -> Option<Edge> {
        let [mut from, mut to] = ends.map(|end| self.guide.along(end));
        let middle = self
            .guide
            .walk_to((from + to) / 2.0, &mut ends[0].midpoint(ends[1]));
        let mut edge = None;
        // The line is fitted once for each of these, with that share of the stretch left out at each end.
        let trims: &[f64] = if self.is_hasty { &[0.15] } else { &[0.2, 0.1] };
        for trim in trims {
            let line_through = if self.is_hasty {
                Self::line_through::<9>
            } else {
                Self::line_through::<18>
            };
            let line = line_through(
                self,
                from + (to - from) * trim,
                to - (to - from) * trim,
                ends[0],
                band,
            )?;
            [from, to] = [-1, 1].map(|sense| self.departure(&line, middle, sense, band / 2.0));
            edge = Some(line);
        }
        let edge = edge?;
        let leaving = [
            from - self.departure(&edge, middle, -1, 3.5 * band),
            self.departure(&edge, middle, 1, 3.5 * band) - to,
        ];
        // The band reaches past the point where an arc sets off, by about 0.6 of the arc's departure.
        let bounded = Edge {
            from: from + 0.6 * leaving[0],
            to: to - 0.6 * leaving[1],
            ..edge
        };
        let shares = leaving.map(|length| length / (to - from));
        let side = |distance: f64| edge.offset(self.guide.point(self.guide.place_at(distance)));
        let is_inflection = || {
            shares.iter().all(|&share| share > SUDDEN[0] / 2.0)
                && side(from - leaving[0]) * side(to + leaving[1]) < 0.0
        };
        let is_sudden = |most: f64| shares.iter().all(|&share| share <= most);
        (is_sudden(SUDDEN[0]) || to - from > LONG && is_sudden(SUDDEN[1]) && !is_inflection())
            .then_some(bounded)
    }

    /// The line of least squares through `COUNT` points of a stretch that starts near the sample `index`,
    /// unless the stretch is bowed.
    fn line_through<const COUNT: usize>(
        &self,
        from: f64,
        to: f64,
        mut index: isize,
        band: f64,
    ) -> Option<Edge> {
        let (guide, step) = (self.guide, (to - from) / (COUNT - 1) as f64);
        let points: [Point; COUNT] = std::array::from_fn(|i| {
            let share = guide.walk_to(from + step * i as f64, &mut index) - index as f64;
            guide.sample(index).lerp(guide.sample(index + 1), share)
        });
        let centre =
            points[0] + points.iter().map(|&point| point - points[0]).sum::<Vec2>() / COUNT as f64;
        let slope = points
            .iter()
            .enumerate()
            .map(|(i, &point)| (point - centre) * (i as f64 - (COUNT - 1) as f64 / 2.0));
        let is_constant = |axis: Axis| {
            points
                .iter()
                .all(|&point| (axis.offset(point) - axis.offset(points[0])).abs() < 1e-7)
        };
        let axis = [Axis::Level, Axis::Upright]
            .into_iter()
            .find(|&axis| is_constant(axis));
        let edge = Edge {
            from,
            to,
            centre,
            direction: unit(slope.sum())?,
            axis,
        };
        let middle_third: f64 = points[COUNT / 3..2 * COUNT / 3]
            .iter()
            .map(|&point| edge.offset(point))
            .sum();
        // The offsets sum to zero, and on a parabola the middle third's mean is 0.3 of the sagitta.
        let sagitta = (middle_third / (COUNT / 3) as f64).abs() / 0.3;
        (sagitta <= (GREATEST_BOW.0 * band).max(GREATEST_BOW.1 * (to - from))).then_some(edge)
    }

    /// The length up to where, going on from `place`, the source is `width` away from the edge or turns back.
    fn departure(&self, edge: &Edge, place: f64, sense: isize, width: f64) -> f64 {
        let guide = self.guide;
        let start = guide.distance_to(place);
        let mut index = if sense > 0 {
            place.ceil()
        } else {
            place.floor()
        } as isize;
        let (mut last, mut furthest) = ((start, 0.0), f64::NEG_INFINITY);
        while (self.first..=self.last).contains(&index) {
            let (point, along) = (guide.sample(index), guide.along(index));
            let (offset, ahead) = (
                edge.offset(point),
                edge.direction.dot(point - edge.centre) * sense as f64,
            );
            if ahead < furthest - width {
                break;
            }
            if offset.abs() > width {
                return last.0
                    + (along - last.0) * (width.copysign(offset) - last.1) / (offset - last.1);
            }
            (last, furthest) = ((along, offset), furthest.max(ahead));
            index += sense;
        }
        last.0
    }
}
