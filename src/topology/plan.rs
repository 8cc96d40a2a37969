//! Cutting contours into strands, and routing each contour along them.

use foldhash::HashMap;
use kurbo::{ParamCurve, Point};

use crate::fit::chain::knot::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::topology::borders::Border;
use crate::topology::cuts::{Cuts, own_cuts, smooth_cone, wrap};
use crate::topology::outline::Outline;
use crate::topology::strand::Strand;

/// An outline, and one of its vertices.
type Vertex = (usize, usize);

/// A strand as one contour travels it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    pub(super) strand: usize,
    pub(super) is_reversed: bool,
}

pub(super) fn plan(outlines: &[Outline], borders: &[Border]) -> (Vec<Strand>, Vec<Vec<Passage>>) {
    let mut plan = Plan {
        outlines,
        cuts: outlines.iter().map(own_cuts).collect(),
        junctions: HashMap::default(),
        strands: Vec::new(),
        strand_at: HashMap::default(),
    };
    borders.iter().for_each(|border| plan.cut_border(border));
    let mut rest = borders;
    let mut route = |index: usize| {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|border| border.follower == index));
        plan.route(index, own)
    };
    let routes = (0..outlines.len()).map(&mut route).collect();
    (plan.strands, routes)
}

fn point(contour: &Contour, vertex: usize) -> Point {
    contour
        .segments()
        .get(vertex)
        .map_or(contour.end(), ParamCurve::start)
}

struct Plan<'a> {
    outlines: &'a [Outline],
    cuts: Vec<Cuts>,
    /// Each vertex of a junction leads, in one or more steps, to the one that gives the junction's place.
    junctions: HashMap<Vertex, Vertex>,
    strands: Vec<Strand>,
    /// The strand that starts at a vertex, and its number of segments.
    strand_at: HashMap<Vertex, (usize, usize)>,
}

impl Plan<'_> {
    fn is_whole_ring(&self, border: &Border) -> bool {
        let (first, last) = (border.pairs[0], border.pairs[border.pairs.len() - 1]);
        [border.follower, border.leader]
            .into_iter()
            .enumerate()
            .all(|(side, index)| {
                let contour = &self.outlines[index].contour;
                contour.is_closed() && first[side].abs_diff(last[side]) == contour.segments().len()
            })
    }

    fn cut_border(&mut self, border: &Border) {
        let (follower, leader) = (
            &self.outlines[border.follower],
            &self.outlines[border.leader],
        );
        let (first, last) = (border.pairs[0], border.pairs[border.pairs.len() - 1]);
        let to_leader = leader.to_scene.inverse() * follower.to_scene;
        let carry = |cone: Option<Cone>| {
            cone.and_then(|cone| {
                Some(Cone {
                    axis: cubic::unit(to_leader * cone.axis.to_point() - to_leader * Point::ZERO)?,
                    ..cone
                })
            })
        };
        for pair in &border.pairs {
            let Some(&cones) = self.cuts[border.follower].get(&wrap(&follower.contour, pair[0]))
            else {
                continue;
            };
            let [arriving, leaving] = [
                cones[0].filter(|_| *pair != first || self.is_whole_ring(border)),
                cones[1].filter(|_| *pair != last),
            ]
            .map(carry);
            let cones = if last[1] > first[1] {
                [arriving, leaving]
            } else {
                [leaving, arriving].map(|cone| cone.map(Cone::reversed))
            };
            let held = self.cuts[border.leader]
                .entry(wrap(&leader.contour, pair[1]))
                .or_default();
            *held = [held[0].or(cones[0]), held[1].or(cones[1])];
        }
        if self.is_whole_ring(border)
            && self.cuts[border.follower].is_empty()
            && self.cuts[border.leader].is_empty()
        {
            return;
        }
        for pair in [first, last] {
            let ends = [
                (border.follower, wrap(&follower.contour, pair[0])),
                (border.leader, wrap(&leader.contour, pair[1])),
            ];
            for (index, vertex) in ends {
                let cone = smooth_cone(&self.outlines[index].contour, vertex);
                self.cuts[index].entry(vertex).or_insert([cone; 2]);
            }
            let [a, b] = ends.map(|end| self.junction(end).unwrap_or(end));
            self.junctions
                .extend([(a.max(b), a.min(b)), (a.min(b), a.min(b))]);
        }
    }

    fn junction(&self, vertex: Vertex) -> Option<Vertex> {
        let mut at = *self.junctions.get(&vertex)?;
        while let Some(&next) = self.junctions.get(&at).filter(|&&next| next != at) {
            at = next;
        }
        Some(at)
    }

    /// Where a strand ends. A junction keeps the source's digits, so it is the same for all that meet there.
    fn end(&self, index: usize, vertex: usize) -> Option<Point> {
        let (owner, vertex) = self.junction((index, vertex))?;
        let (ours, theirs) = (&self.outlines[index], &self.outlines[owner]);
        let at = point(&theirs.contour, vertex);
        Some(if ours.to_scene == theirs.to_scene {
            at
        } else {
            ours.to_scene.inverse() * (theirs.to_scene * at)
        })
    }

    fn route(&mut self, index: usize, borders: &[Border]) -> Vec<Passage> {
        let outline = &self.outlines[index];
        let (contour, count) = (&outline.contour, outline.contour.segments().len());
        let starts: HashMap<usize, &Border> = borders
            .iter()
            .map(|border| (wrap(contour, border.pairs[0][0]), border))
            .collect();
        let length =
            |border: &Border| border.pairs[0][0].abs_diff(border.pairs[border.pairs.len() - 1][0]);
        let covers_start = borders.iter().find(|border| {
            contour.is_closed()
                && (border.pairs[0][0] < 0 || border.pairs[0][0] as usize + length(border) > count)
        });
        let first = covers_start
            .or(borders.first().filter(|_| contour.is_closed()))
            .map(|border| wrap(contour, border.pairs[0][0]));
        let Some(first) = first
            .or_else(|| self.cuts[index].keys().next().copied())
            .filter(|_| count > 0)
        else {
            return vec![self.add_strand(
                index,
                0,
                Strand::new(index, outline, contour.clone(), [None; 2], [None; 2]),
            )];
        };
        let (mut route, mut done) = (Vec::new(), 0);
        while done < count {
            let from = wrap(contour, (first + done) as isize);
            if let Some(border) = starts.get(&from) {
                route.extend(self.follow(border));
                done += length(border);
                continue;
            }
            let cuts = &self.cuts[index];
            let next = cuts
                .range(from + 1..)
                .next()
                .map(|(&vertex, _)| vertex)
                .or_else(|| cuts.keys().next().map(|vertex| vertex + count));
            let (steps, to) = next.map_or((count, from), |next| {
                (next - from, wrap(contour, next as isize))
            });
            let source = Contour::from_segments(
                point(contour, from),
                (from..from + steps).map(|i| contour.segments()[i % count]),
            );
            let cones = [(from, 1), (to, 0)]
                .map(|(vertex, side)| cuts.get(&vertex).and_then(|cones| cones[side]));
            route.push(self.add_strand(
                index,
                from,
                Strand::new(
                    index,
                    outline,
                    source,
                    cones,
                    [from, to].map(|vertex| self.end(index, vertex)),
                ),
            ));
            done += steps;
        }
        route
    }

    fn add_strand(&mut self, index: usize, from: usize, strand: Strand) -> Passage {
        self.strand_at.insert(
            (index, from),
            (self.strands.len(), strand.source.segments().len()),
        );
        self.strands.push(strand);
        Passage {
            strand: self.strands.len() - 1,
            is_reversed: false,
        }
    }

    /// The leader's strands along a border, held close enough to suit the follower too.
    fn follow(&mut self, border: &Border) -> Vec<Passage> {
        let (follower, leader) = (
            &self.outlines[border.follower],
            &self.outlines[border.leader],
        );
        let (first, last) = (border.pairs[0][1], border.pairs[border.pairs.len() - 1][1]);
        let mismatch = border.mismatch * follower.to_scene.inverse().spectral_norm();
        let tolerance = (follower.tolerance - mismatch)
            / (follower.to_scene.inverse() * leader.to_scene).spectral_norm();
        // A ring that is shared whole may start anywhere.
        let start = if self
            .strand_at
            .contains_key(&(border.leader, wrap(&leader.contour, first.min(last))))
        {
            first.min(last)
        } else {
            self.cuts[border.leader]
                .keys()
                .next()
                .map_or(0, |&vertex| vertex as isize)
        };
        let (mut passages, mut done) = (Vec::new(), 0);
        while let Some(&(strand, steps)) = self
            .strand_at
            .get(&(border.leader, wrap(&leader.contour, start + done as isize)))
            .filter(|_| done < first.abs_diff(last))
        {
            self.strands[strand].share(tolerance);
            passages.push(Passage {
                strand,
                is_reversed: last < first,
            });
            done += steps;
        }
        if last < first {
            passages.reverse();
        }
        passages
    }
}
