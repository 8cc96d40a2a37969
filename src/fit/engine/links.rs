//! The chain under construction: a linked list of knots, each tied to a place on the source.

use std::ops::{Index, IndexMut};

use kurbo::CubicBez;

use crate::fit::chain::knot::{Knot, segment};

/// A knot, and what the engine knows of the segment that leaves it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) knot: Knot,
    /// The segment stands for the source from `place` to `place + extent`.
    pub(super) place: f64,
    pub(super) extent: f64,

    /// Its distance from that stretch, once it is proved to be within the tolerance.
    pub(super) bound: Option<f64>,
    /// The source is straight here, so the segment has to stay a line.
    pub(super) is_edge: bool,
    /// Removing the knot has failed, and nothing near it has changed since.
    pub(super) is_settled: bool,
}

impl Link {
    pub(super) fn new(knot: Knot, place: f64) -> Self {
        Self {
            knot,
            place,
            extent: 0.0,
            bound: None,
            is_edge: false,
            is_settled: false,
        }
    }

    pub(super) fn end(&self) -> f64 {
        self.place + self.extent
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Id(usize);

#[derive(Clone, Debug)]
struct Entry {
    link: Link,
    previous: Option<Id>,
    next: Option<Id>,
    is_live: bool,
}

/// Edits take constant time, and an [`Id`] stays valid until its own knot is replaced.
#[derive(Clone, Debug)]
pub(super) struct Links {
    entries: Vec<Entry>,
    first: Id,
    count: usize,
}

impl Links {
    /// A chain of `links`, of which the last closes a ring and is not kept, or ends an open chain.
    pub(super) fn new(links: &[Link], is_ring: bool) -> Self {
        let count = links.len() - usize::from(is_ring);
        let entries = (0..count).map(|i| Entry {
            link: Link {
                extent: links
                    .get(i + 1)
                    .map_or(0.0, |next| next.place - links[i].place),
                ..links[i]
            },
            previous: (i > 0 || is_ring).then(|| Id((i + count - 1) % count)),
            next: (i + 1 < count || is_ring).then(|| Id((i + 1) % count)),
            is_live: true,
        });
        Self {
            entries: entries.collect(),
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

    /// The knots in order.
    pub(super) fn ids(&self) -> Vec<Id> {
        std::iter::successors(Some(self.first), |&id| self.next(id))
            .take(self.count)
            .collect()
    }

    /// The segment that leaves a knot.
    pub(super) fn curve(&self, id: Id) -> Option<CubicBez> {
        Some(segment(&self[id].knot, &self[self.next(id)?].knot))
    }

    /// Puts `links` in place of the `segments` segments after `from`, and returns their ids.
    ///
    /// The first and last of `links` stand for the knots at the ends, which keep their ids.
    pub(super) fn replace(&mut self, from: Id, segments: usize, links: &[Link]) -> Vec<Id> {
        let mut old: Vec<Id> = std::iter::successors(Some(from), |&id| self.next(id))
            .take(segments + 1)
            .collect();
        let to = old.pop().unwrap_or(from);
        self[to] = Link {
            extent: self[to].extent,
            ..links[links.len() - 1]
        };
        self.count = self.count + links.len() - 1 - segments;
        for dropped in old.drain(old.len().min(links.len() - 1)..) {
            self.entries[dropped.0].is_live = false;
            if dropped == self.first {
                self.first = from;
            }
        }
        while old.len() + 1 < links.len() {
            old.push(Id(self.entries.len()));
            self.entries.push(Entry {
                link: links[0],
                previous: None,
                next: None,
                is_live: true,
            });
        }
        old.push(to);
        for (ids, pair) in old.windows(2).zip(links.windows(2)) {
            self[ids[0]] = Link {
                extent: pair[1].place - pair[0].place,
                ..pair[0]
            };
            self.entries[ids[0].0].next = Some(ids[1]);
            self.entries[ids[1].0].previous = Some(ids[0]);
        }
        old
    }
}

impl Index<Id> for Links {
    type Output = Link;

    fn index(&self, id: Id) -> &Link {
        &self.entries[id.0].link
    }
}

impl IndexMut<Id> for Links {
    fn index_mut(&mut self, id: Id) -> &mut Link {
        &mut self.entries[id.0].link
    }
}
