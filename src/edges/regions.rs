//! The connected regions of one colour.

use std::ops::Range;

use crate::edges::labels::{Labelled, Place};
use crate::edges::palette::Label;

/// For each label, the one whose colour it is painted in. Neighbours that are painted alike are one region.
pub(super) type Inks = [Label; 256];

/// Pixels of one ink in a row.
#[derive(Clone, Copy, Debug)]
struct Run {
    first: u32,
    region: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) ink: Label,
    /// Its first pixel, in reading order.
    pub(super) first: Place,
    pub(super) area: usize,
}

/// The regions of an image, in the order of their first pixels.
pub(super) struct Regions<'a> {
    pub(super) image: &'a Labelled,
    inks: Inks,
    pub(super) all: Vec<Region>,
    runs: Vec<Run>,
    /// The first run of each row, and then the end of the last.
    rows: Vec<usize>,
}

/// Each label is painted in its own colour.
pub(super) fn own_inks() -> Inks {
    std::array::from_fn(|label| label as Label)
}

impl<'a> Regions<'a> {
    pub(super) fn new(image: &'a Labelled, inks: Inks) -> Self {
        let mut regions = Self {
            image,
            inks,
            all: Vec::new(),
            runs: Vec::new(),
            rows: vec![0],
        };
        for (y, row) in image.labels.chunks(image.raster.width).enumerate() {
            let mut first = 0;
            for run in row.chunk_by(|&a, &b| a == b || inks[usize::from(a)] == inks[usize::from(b)])
            {
                // Until all are connected, each run leads to an earlier one of its region, or to itself.
                regions.runs.push(Run {
                    first,
                    region: regions.runs.len() as u32,
                });
                first += run.len() as u32;
            }
            regions.rows.push(regions.runs.len());
            if y > 0 {
                regions.connect_to_row_above(y);
            }
        }
        regions.number();
        regions
    }

    pub(super) fn ink(&self, place: Place) -> Label {
        self.inks[usize::from(self.image.label(place))]
    }

    /// The region of a pixel, unless it is outside the image.
    pub(super) fn at(&self, [x, y]: Place) -> Option<usize> {
        self.image.index([x, y])?;
        let row = &self.runs[self.rows[y as usize]..self.rows[y as usize + 1]];
        Some(row[row.partition_point(|run| run.first <= x as u32) - 1].region as usize)
    }

    /// Each run of pixels as its region, its row and its columns.
    pub(super) fn runs(&self) -> impl Iterator<Item = (usize, i32, Range<i32>)> {
        (0..self.rows.len() - 1).flat_map(move |y| {
            let runs = self.rows[y]..self.rows[y + 1];
            runs.map(move |run| {
                (
                    self.runs[run].region as usize,
                    y as i32,
                    self.columns(y, run),
                )
            })
        })
    }

    /// Whether two pixels of one ink that meet only at a corner are connected there.
    ///
    /// If the other two are alike as well, the ink that is rarer round there is a line across the other.
    pub(super) fn are_linked(&self, a: Place, b: Place) -> bool {
        /// So many pixels count on each side of the corner.
        const REACH: i32 = 3;
        let (own, other) = (self.ink(a), self.ink([a[0], b[1]]));
        if other != self.ink([b[0], a[1]]) {
            return true;
        }
        let [x, y] = [a[0].max(b[0]), a[1].max(b[1])];
        let mut lead = 0;
        for row in y - REACH..y + REACH {
            for column in x - REACH..x + REACH {
                let ink = self.ink([column, row]);
                lead += i32::from(ink == own) - i32::from(ink == other);
            }
        }
        lead < 0 || lead == 0 && own >= other
    }

    fn columns(&self, y: usize, run: usize) -> Range<i32> {
        let is_last = run + 1 == self.rows[y + 1];
        let end = if is_last {
            self.image.raster.width as u32
        } else {
            self.runs[run + 1].first
        };
        self.runs[run].first as i32..end as i32
    }

    fn connect_to_row_above(&mut self, y: usize) {
        let row = y as i32;
        let mut first_above = self.rows[y - 1];
        for run in self.rows[y]..self.rows[y + 1] {
            let own = self.columns(y, run);
            while self.columns(y - 1, first_above).end < own.start {
                first_above += 1;
            }
            for above in first_above..self.rows[y] {
                let other = self.columns(y - 1, above);
                if other.start > own.end {
                    break;
                }
                let is_connected = if self.ink([other.start, row - 1]) != self.ink([own.start, row])
                {
                    false
                } else if other.end == own.start {
                    self.are_linked([other.end - 1, row - 1], [own.start, row])
                } else if other.start == own.end {
                    self.are_linked([other.start, row - 1], [own.end - 1, row])
                } else {
                    true
                };
                if is_connected {
                    let [a, b] = [above, run].map(|run| self.root(run));
                    self.runs[a.max(b)].region = a.min(b) as u32;
                }
            }
        }
    }

    fn root(&mut self, mut run: usize) -> usize {
        while self.runs[run].region as usize != run {
            let parent = self.runs[run].region as usize;
            self.runs[run].region = self.runs[parent].region;
            run = parent;
        }
        run
    }

    /// Replaces the run that each leads to by the number of their region.
    fn number(&mut self) {
        for y in 0..self.rows.len() - 1 {
            for run in self.rows[y]..self.rows[y + 1] {
                let columns = self.columns(y, run);
                let parent = self.runs[run].region as usize;
                let region = if parent == run {
                    let first = [columns.start, y as i32];
                    self.all.push(Region {
                        ink: self.ink(first),
                        first,
                        area: 0,
                    });
                    self.all.len() as u32 - 1
                } else {
                    self.runs[parent].region
                };
                self.runs[run].region = region;
                self.all[region as usize].area += columns.len();
            }
        }
    }
}
