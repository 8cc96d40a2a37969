//! The vertices of earlier contours, by place.

use foldhash::HashMap;
use kurbo::Point;

use crate::topology::borders::track::Track;

/// A cell holds no more vertices than this, which keeps the search linear at any tolerance.
const CELL_CAPACITY: usize = 8;
/// A cell is this many times the reach, so that most searches look into only one.
const CELL_REACHES: f64 = 8.0;
/// Cells are shifted by this share, to keep whole numbers, where vertices like to be, off their edges.
const CELL_SHIFT: f64 = 0.43;

/// A vertex at which a border may start.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub(super) outline: usize,
    pub(super) vertex: isize,
    at: Point,
}

/// Where vertices crowd, those that do not fit a cell can still be found from exactly their place.
pub(super) struct Vertices {
    loose: VertexGrid,
    exact: VertexGrid,
}

impl Vertices {
    pub(super) fn new(loose_reach: f64, exact_reach: f64) -> Self {
        Self {
            loose: VertexGrid::new(loose_reach),
            exact: VertexGrid::new(exact_reach),
        }
    }

    /// Adds the vertices of a track that have a free segment beside them.
    pub(super) fn add(&mut self, outline: usize, track: &Track) {
        let count = track.curves.len() + usize::from(!track.is_ring);
        for vertex in 0..count as isize {
            let Some(curve) = track
                .free_segment(vertex, 1)
                .or_else(|| track.free_segment(vertex, -1))
            else {
                continue;
            };
            let seed = Seed {
                outline,
                vertex,
                at: curve.p0,
            };
            if !self.loose.add(seed) {
                self.exact.add(seed);
            }
        }
    }

    pub(super) fn near(&self, point: Point) -> impl Iterator<Item = Seed> + '_ {
        self.loose.near(point).chain(self.exact.near(point))
    }
}

struct VertexGrid {
    reach: f64,
    /// The index of each cell's last entry.
    cells: HashMap<[i64; 2], usize>,
    entries: Vec<VertexEntry>,
}

struct VertexEntry {
    seed: Seed,
    /// The entry before it in its cell.
    previous: Option<usize>,
}

impl VertexGrid {
    fn new(reach: f64) -> Self {
        Self {
            reach,
            cells: HashMap::default(),
            entries: Vec::new(),
        }
    }

    fn key(&self, coordinate: f64) -> i64 {
        (coordinate / (CELL_REACHES * self.reach) + CELL_SHIFT).floor() as i64
    }

    /// False if the seed's cell is full.
    fn add(&mut self, seed: Seed) -> bool {
        let cell = [self.key(seed.at.x), self.key(seed.at.y)];
        if self.in_cell(cell).count() >= CELL_CAPACITY {
            return false;
        }
        let previous = self.cells.insert(cell, self.entries.len());
        self.entries.push(VertexEntry { seed, previous });
        true
    }

    fn in_cell(&self, cell: [i64; 2]) -> impl Iterator<Item = Seed> + '_ {
        let last = self.cells.get(&cell).map(|&last| &self.entries[last]);
        std::iter::successors(last, |entry| Some(&self.entries[entry.previous?]))
            .map(|entry| entry.seed)
    }

    fn near(&self, point: Point) -> impl Iterator<Item = Seed> + '_ {
        let keys = move |coordinate: f64| {
            self.key(coordinate - self.reach)..=self.key(coordinate + self.reach)
        };
        let cells = keys(point.x).flat_map(move |x| keys(point.y).map(move |y| [x, y]));
        let seeds = cells.flat_map(|cell| self.in_cell(cell));
        seeds.filter(move |seed| seed.at.distance_squared(point) <= self.reach * self.reach)
    }
}
