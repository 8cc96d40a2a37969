//! Cutting contours into strands, and routing each contour along them.

use foldhash::HashMap;
use kurbo::{Affine, Point};
use rayon::prelude::*;

use crate::geometry::circular;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::topology::borders::border::{Border, Match};
use crate::topology::contacts;
use crate::topology::cut::{Cut, Cuts};
use crate::topology::cuts::{own_cuts, wrap};
use crate::topology::outline::Outline;
use crate::topology::recipe::Recipe;
use crate::topology::strand::Strand;

/// Outlines, and the strands that they are made of.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) outlines: Vec<Outline>,
    pub(super) strands: Vec<Strand>,
    /// For each outline, the strands that make it up.
    pub(super) routes: Vec<Vec<Passage>>,
}

/// A strand as one contour travels it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    pub(super) strand: usize,
    pub(super) is_reversed: bool,
}

impl Layout {
    /// An outline as it stands, in its own coordinates, unless it is frozen.
    pub(super) fn contour(&self, index: usize) -> Option<Contour> {
        let outline = &self.outlines[index];
        if outline.is_frozen {
            return None;
        }
        let mut whole: Option<Contour> = None;
        for passage in &self.routes[index] {
            let mut part = self.strand_in(index, passage.strand);
            if passage.is_reversed {
                part = part.reversed();
            }
            match &mut whole {
                Some(whole) => whole.extend(part.segments().iter().copied()),
                None => whole = Some(part),
            }
        }
        Some(whole?.closed_exactly(outline.contour().is_closed()))
    }

    /// A strand as it stands, in the coordinates of an outline that travels it.
    pub(super) fn strand_in(&self, outline: usize, strand: usize) -> Contour {
        let strand = &self.strands[strand];
        match self.outlines[outline].map_from(&self.outlines[strand.owner]) {
            Some(map) => strand.contour().transformed(map),
            None => strand.contour().clone(),
        }
    }
}

/// `borders` are ordered by follower.
pub(super) fn plan(mut outlines: Vec<Outline>, borders: &[Border], recipe: Recipe) -> Layout {
    let cuts = outlines.par_iter().map(own_cuts).collect();
    for border in borders {
        hold_leader(&mut outlines, border);
    }
    let mut cut_grids: Vec<Option<Decimals>> = outlines.par_iter().map(cut_grid).collect();
    for border in borders {
        // The outline on the other side may be frozen, and then the digits here have to stay as they are.
        cut_grids[border.follower] = None;
        cut_grids[border.leader] = None;
    }
    let mut planner = Planner {
        outlines: &outlines,
        recipe,
        cuts,
        cut_grids,
        junctions: HashMap::default(),
        strands: Vec::new(),
        strand_at: HashMap::default(),
    };
    if recipe.operation.refits() {
        for (outline, vertex) in contacts::find(&outlines) {
            planner.pin(planner.vertex(outline, vertex as isize));
        }
    }
    for border in borders {
        planner.hand_cuts_to_leader(border);
        planner.join_ends(border);
    }
    let mut routes = Vec::with_capacity(outlines.len());
    let mut rest = borders;
    for index in 0..outlines.len() {
        let (own, later) = rest.split_at(rest.partition_point(|border| border.follower == index));
        routes.push(planner.route(index, own));
        rest = later;
    }
    let strands = planner.strands;
    Layout {
        outlines,
        strands,
        routes,
    }
}

/// The leader's strands stand for the follower too, so they have to be close enough to suit it.
fn hold_leader(outlines: &mut [Outline], border: &Border) {
    let follower = &outlines[border.follower];
    let stretch = follower
        .map_from(&outlines[border.leader])
        .map_or(1.0, Affine::spectral_norm);
    let mismatch = border.mismatch * follower.placement.inverse().spectral_norm();
    let room = follower.room() - mismatch;
    for pair in border.matches.windows(2) {
        let follower = &outlines[border.follower];
        let ours = (pair[0].follower..pair[1].follower)
            .map(|segment| follower.allowance(wrap(follower.contour(), segment)));
        let allowance = ours.fold(room, f64::min) / stretch;
        let leader = &mut outlines[border.leader];
        for segment in pair[0].leader.min(pair[1].leader)..pair[0].leader.max(pair[1].leader) {
            leader.restrict(wrap(leader.contour(), segment), allowance);
        }
    }
}

/// One of an outline's vertices, counted in segments from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct VertexId {
    outline: usize,
    index: usize,
}

struct Planner<'a> {
    outlines: &'a [Outline],
    recipe: Recipe,
    cuts: Vec<Cuts>,
    /// What the cuts of each outline are rounded to, unless they keep their digits.
    cut_grids: Vec<Option<Decimals>>,
    /// Each vertex of a junction leads, in one or more steps, to the one that gives its place.
    junctions: HashMap<VertexId, VertexId>,
    strands: Vec<Strand>,
    /// The strand that starts at a vertex.
    strand_at: HashMap<VertexId, usize>,
}

impl Planner<'_> {
    /// The vertex at a count that may have gone round a ring.
    fn vertex(&self, outline: usize, count: isize) -> VertexId {
        VertexId {
            outline,
            index: wrap(self.outlines[outline].contour(), count),
        }
    }

    /// Cuts a contour at a vertex that keeps its place and its digits.
    fn pin(&mut self, vertex: VertexId) {
        let cut = Cut::keeping_smooth(self.outlines[vertex.outline].contour(), vertex.index);
        self.cuts[vertex.outline].entry(vertex.index).or_insert(cut);
        self.cut_grids[vertex.outline] = None;
        self.junctions.insert(vertex, vertex);
    }

    fn is_whole_ring(&self, border: &Border) -> bool {
        let goes_round = |outline: usize, steps: usize| {
            let contour = self.outlines[outline].contour();
            contour.is_closed() && steps == contour.segments().len()
        };
        goes_round(border.follower, border.follower_steps())
            && goes_round(border.leader, border.leader_steps())
    }

    /// The leader's strands stand for the follower too, so they have to end where it needs a cut.
    fn hand_cuts_to_leader(&mut self, border: &Border) {
        let to_leader = self.outlines[border.leader].map_from(&self.outlines[border.follower]);
        let carry = |cone: Option<Cone>| carried(cone?, to_leader.unwrap_or_default());
        for &Match { follower, leader } in &border.matches {
            let ours = self.vertex(border.follower, follower);
            let Some(mut cut) = self.cuts[ours.outline].get(&ours.index).copied() else {
                continue;
            };
            // At the border's ends, one side of the cut is not on the border.
            if follower == border.first().follower && !self.is_whole_ring(border) {
                cut.arriving = None;
            }
            if follower == border.last().follower {
                cut.leaving = None;
            }
            cut = Cut {
                arriving: carry(cut.arriving),
                leaving: carry(cut.leaving),
            };
            if border.is_reversed() {
                cut = cut.reversed();
            }
            let theirs = self.vertex(border.leader, leader);
            let held = self.cuts[theirs.outline].entry(theirs.index).or_default();
            held.arriving = held.arriving.or(cut.arriving);
            held.leaving = held.leaving.or(cut.leaving);
        }
    }

    /// Cuts both contours at each end of a border, and makes a junction there.
    fn join_ends(&mut self, border: &Border) {
        let is_uncut = self.cuts[border.follower].is_empty() && self.cuts[border.leader].is_empty();
        if is_uncut && self.is_whole_ring(border) {
            return;
        }
        for end in [border.first(), border.last()] {
            let sides = [
                self.vertex(border.follower, end.follower),
                self.vertex(border.leader, end.leader),
            ];
            for VertexId { outline, index } in sides {
                let cut = Cut::keeping_smooth(self.outlines[outline].contour(), index);
                self.cuts[outline].entry(index).or_insert(cut);
            }
            let [a, b] = sides.map(|side| self.junction(side).unwrap_or(side));
            self.junctions.insert(a.max(b), a.min(b));
            self.junctions.insert(a.min(b), a.min(b));
        }
    }

    /// The vertex that gives the place of the junction that `vertex` is in, if it is in one.
    fn junction(&self, vertex: VertexId) -> Option<VertexId> {
        let mut at = *self.junctions.get(&vertex)?;
        loop {
            match self.junctions.get(&at) {
                Some(&next) if next != at => at = next,
                _ => return Some(at),
            }
        }
    }

    /// Where the strands that meet at a cut have to end, unless there is only one.
    fn end_point(&self, vertex: VertexId) -> Option<Point> {
        let outline = &self.outlines[vertex.outline];
        // A junction keeps the source's digits, so it is the same for all that meet there.
        if let Some(junction) = self.junction(vertex) {
            let owner = &self.outlines[junction.outline];
            let at = owner.contour().vertex(junction.index);
            return Some(outline.map_from(owner).map_or(at, |map| map * at));
        }
        let contour = outline.contour();
        let at = contour.vertex(vertex.index);
        let cuts = &self.cuts[vertex.outline];
        let is_plain_stroke = !contour.is_closed() && cuts.len() == 2;
        if is_plain_stroke && cuts.values().all(Cut::is_free) {
            return None;
        }
        Some(self.cut_grids[vertex.outline].map_or(at, |grid| grid.round_point(at)))
    }

    /// The strands of an outline, given the borders along which it follows others.
    fn route(&mut self, outline: usize, borders: &[Border]) -> Vec<Passage> {
        let contour = self.outlines[outline].contour();
        let Some(first) = self.first_cut(outline, borders) else {
            let strand = Strand::new(
                outline,
                &self.outlines[outline],
                contour.clone(),
                0,
                self.recipe,
            );
            return vec![self.add_strand(VertexId { outline, index: 0 }, strand)];
        };
        let mut border_at = HashMap::default();
        for border in borders {
            border_at.insert(wrap(contour, border.first().follower), border);
        }
        let mut route = Vec::new();
        let mut done = 0;
        while done < contour.segments().len() {
            let from = self.vertex(outline, (first + done) as isize);
            if let Some(border) = border_at.get(&from.index) {
                route.extend(self.follow(border));
                done += border.follower_steps();
            } else {
                let strand = self.own_strand(from);
                done += strand.source.segments().len();
                route.push(self.add_strand(from, strand));
            }
        }
        route
    }

    /// The vertex at which an outline's route starts, unless it is not cut at all.
    fn first_cut(&self, outline: usize, borders: &[Border]) -> Option<usize> {
        let contour = self.outlines[outline].contour();
        let count = contour.segments().len() as isize;
        if count == 0 {
            return None;
        }
        if contour.is_closed() {
            let covers_start =
                |border: &&Border| border.first().follower < 0 || border.last().follower > count;
            if let Some(border) = borders.iter().find(covers_start).or(borders.first()) {
                return Some(wrap(contour, border.first().follower));
            }
        }
        self.cuts[outline].keys().next().copied()
    }

    /// The strand from a vertex to the next cut.
    fn own_strand(&self, from: VertexId) -> Strand {
        let outline = &self.outlines[from.outline];
        let segments = outline.contour().segments();
        let cuts = &self.cuts[from.outline];
        let next = match cuts.range(from.index + 1..).next() {
            Some((&index, _)) => index,
            None => cuts.keys().next().unwrap_or(&from.index) + segments.len(),
        };
        let to = self.vertex(from.outline, next as isize);
        let stretch = (from.index..next).map(|index| segments[index % segments.len()]);
        let source = Contour::from_segments(outline.contour().vertex(from.index), stretch);
        let mut strand = Strand::new(from.outline, outline, source, from.index, self.recipe);
        strand.terms.cones = [
            cuts.get(&from.index).and_then(|cut| cut.leaving),
            cuts.get(&to.index).and_then(|cut| cut.arriving),
        ];
        strand.terms.ends = [from, to].map(|end| self.end_point(end));
        if strand.terms.ends[0].is_some() {
            strand.plain_grid = self.cut_grids[from.outline];
        }
        strand
    }

    fn add_strand(&mut self, from: VertexId, strand: Strand) -> Passage {
        let index = self.strands.len();
        self.strand_at.insert(from, index);
        self.strands.push(strand);
        Passage {
            strand: index,
            is_reversed: false,
        }
    }

    /// The leader's strands along a border.
    fn follow(&mut self, border: &Border) -> Vec<Passage> {
        let mut start = border.first().leader.min(border.last().leader);
        if !self
            .strand_at
            .contains_key(&self.vertex(border.leader, start))
        {
            // A ring that is shared whole may start anywhere.
            start = self.cuts[border.leader]
                .keys()
                .next()
                .map_or(0, |&index| index as isize);
        }
        let mut passages = Vec::new();
        let mut done = 0;
        while done < border.leader_steps() {
            let from = self.vertex(border.leader, start + done as isize);
            let Some(&strand) = self.strand_at.get(&from) else {
                break;
            };
            self.strands[strand].is_shared = true;
            passages.push(Passage {
                strand,
                is_reversed: border.is_reversed(),
            });
            done += self.strands[strand].source.segments().len();
        }
        if border.is_reversed() {
            passages.reverse();
        }
        passages
    }
}

/// The grid for all the cuts of an outline, so that a level line between two of them stays level.
fn cut_grid(outline: &Outline) -> Option<Decimals> {
    /// Rounding then turns the shortest drawn line by under a degree.
    const STEPS: f64 = 8.0;
    // Rounding would make plain cubics of the arcs that stay.
    if outline.pen.shows_tangents(outline.tolerance) || circular::has_arcs(outline.contour()) {
        return None;
    }
    Some(
        outline
            .grid?
            .max(Decimals::at_most(outline.least_allowance() / STEPS)),
    )
}

/// A cone with its axis under a map, unless the map flattens it.
fn carried(cone: Cone, map: Affine) -> Option<Cone> {
    let axis = cubic::unit(map * cone.axis.to_point() - map * Point::ZERO)?;
    Some(Cone { axis, ..cone })
}
