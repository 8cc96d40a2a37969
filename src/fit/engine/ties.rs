//! The chain under construction: a linked list of knots, each tied to a place on the source.

use std::ops::{Index, IndexMut};

use kurbo::CubicBez;

use crate::fit::chain::knot::{Knot, segment};

/// A knot, its place on the source, and what the engine knows of the segment that leaves it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub(super) knot: Knot,
    /// The segment stands for the source from `place` to `place + extent`.
    pub(super) place: f64,
    pub(super) extent: f64,
    /// Its distance from that stretch, once it is proved to be within the tolerance.
    pub(super) bound: Option<f64>,
    /// The source is straight here, so the segment has to stay a line.
    pub(super) is_straight: bool,
    /// Removing the knot has failed, and nothing near it has changed since.
    pub(super) is_settled: bool,
}

impl Tie {
    pub(super) fn new(knot: Knot, place: f64) -> Self {
        Self {
            knot,
            place,
            extent: 0.0,
            bound: None,
            is_straight: false,
            is_settled: false,
        }
    }

    pub(super) fn end(&self) -> f64 {
        self.place + self.extent
    }

    pub(super) fn is_line(&self) -> bool {
        self.knot.starts_line
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Id(usize);

#[derive(Clone, Debug)]
struct Entry {
    tie: Tie,
    previous: Option<Id>,
    next: Option<Id>,
    is_live: bool,
}

/// Edits take constant time, and an [`Id`] stays valid until its own knot is replaced.
#[derive(Clone, Debug)]
pub(super) struct Ties {
    entries: Vec<Entry>,
    first: Id,
    count: usize,
}

impl Ties {
    /// A chain of `ties`, of which the last closes a ring and is not kept, or ends an open chain.
    pub(super) fn new(ties: &[Tie], is_ring: bool) -> Self {
        let count = ties.len() - usize::from(is_ring);
        let mut entries = Vec::with_capacity(count);
        for (index, &tie) in ties[..count].iter().enumerate() {
            let extent = ties
                .get(index + 1)
                .map_or(0.0, |next| next.place - tie.place);
            entries.push(Entry {
                tie: Tie { extent, ..tie },
                previous: (index > 0 || is_ring).then_some(Id((index + count - 1) % count)),
                next: (index + 1 < count || is_ring).then_some(Id((index + 1) % count)),
                is_live: true,
            });
        }
        Self {
            entries,
            first: Id(0),
            count,
        }
    }

    /// The number of knots.
    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn next(&self, id: Id) -> Option<Id> {
        self.entries[id.0].next
    }

    pub(super) fn previous(&self, id: Id) -> Option<Id> {
        self.entries[id.0].previous
    }

    pub(super) fn is_live(&self, id: Id) -> bool {
        self.entries[id.0].is_live
    }

    /// A knot and those after it. Round a ring, they never end.
    pub(super) fn onwards(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        std::iter::successors(Some(id), |&id| self.next(id))
    }

    /// The knots in order.
    pub(super) fn ids(&self) -> Vec<Id> {
        self.onwards(self.first).take(self.count).collect()
    }

    /// The segment that leaves a knot.
    pub(super) fn curve(&self, id: Id) -> Option<CubicBez> {
        Some(segment(&self[id].knot, &self[self.next(id)?].knot))
    }

    /// Puts `ties` in place of the `segments` segments after `from`, and returns their ids.
    ///
    /// The first and last of `ties` stand for the knots at the ends, which keep their ids.
    pub(super) fn replace(&mut self, from: Id, segments: usize, ties: &[Tie]) -> Vec<Id> {
        let new_segments = ties.len() - 1;
        let mut ids: Vec<Id> = self.onwards(from).take(segments + 1).collect();
        let to = ids.pop().unwrap_or(from);
        self[to] = Tie {
            extent: self[to].extent,
            ..ties[new_segments]
        };
        self.count = self.count + new_segments - segments;

        for dropped in ids.drain(ids.len().min(new_segments)..) {
            self.entries[dropped.0].is_live = false;
            if dropped == self.first {
                self.first = from;
            }
        }
        while ids.len() < new_segments {
            ids.push(Id(self.entries.len()));
            self.entries.push(Entry {
                tie: ties[0],
                previous: None,
                next: None,
                is_live: true,
            });
        }
        ids.push(to);

        for (ids, pair) in ids.windows(2).zip(ties.windows(2)) {
            self[ids[0]] = Tie {
                extent: pair[1].place - pair[0].place,
                ..pair[0]
            };
            self.entries[ids[0].0].next = Some(ids[1]);
            self.entries[ids[1].0].previous = Some(ids[0]);
        }
        ids
    }
}

impl Index<Id> for Ties {
    type Output = Tie;

    fn index(&self, id: Id) -> &Tie {
        &self.entries[id.0].tie
    }
}

impl IndexMut<Id> for Ties {
    fn index_mut(&mut self, id: Id) -> &mut Tie {
        &mut self.entries[id.0].tie
    }
}
