//! Rows that belong to several strokes: grouping them, and noticing that they could be grouped.

use foldhash::HashMap;
use kurbo::{Point, Rect, Size, Vec2};

/// Rows are likely to be separate strokes if the steps from one to another are this many times
/// longer than the steps within each.
const JUMP_IN_STEPS: f64 = 2.0;
/// A column is no longer followed once it has this many values and most of them occur only once.
const FEWEST_TO_GIVE_UP: usize = 1000;
/// Headings of columns that say which stroke a row belongs to. They may end in `id`.
const HEADINGS: [&str; 9] = [
    "stroke", "contour", "curve", "path", "series", "group", "track", "shape", "polyline",
];

pub(super) fn is_heading(heading: &str) -> bool {
    let heading = heading.to_ascii_lowercase();
    let stem = heading.strip_suffix("id").unwrap_or(&heading);
    HEADINGS.contains(&stem.trim_end_matches(['_', '-', ' ']))
}

/// The points of each key in their order, and the keys in the order in which they first occur.
pub(super) fn grouped(points: &[Point], keys: impl Iterator<Item = String>) -> Vec<Vec<Point>> {
    let mut numbers = HashMap::default();
    let mut strokes: Vec<Vec<Point>> = Vec::new();
    for (&point, key) in points.iter().zip(keys) {
        let number = *numbers.entry(key).or_insert(strokes.len());
        if number == strokes.len() {
            strokes.push(Vec::new());
        }
        strokes[number].push(point);
    }
    strokes
}

/// The lengths of some steps. The axes may be in one unit or in two, so each is measured both plainly
/// and in shares of the points' extent.
#[derive(Clone, Copy, Default)]
struct Steps {
    sums: [f64; 2],
    longest: [f64; 2],
    count: f64,
}

impl Steps {
    fn add(&mut self, step: Vec2, extent: Size) {
        let in_extents = Vec2::new(step.x / extent.width, step.y / extent.height);
        for (measure, step) in [step, in_extents].into_iter().enumerate() {
            self.sums[measure] += step.hypot();
            self.longest[measure] = self.longest[measure].max(step.hypot());
        }
        self.count += 1.0;
    }

    fn are_jumps_beside(self, usual: Self) -> bool {
        (0..2).any(|measure| {
            let mean = self.sums[measure] / self.count;
            // In noisy data, any one step may be long by chance.
            let is_chance = self.count == 1.0 && mean <= usual.longest[measure];
            mean > JUMP_IN_STEPS * usual.sums[measure] / usual.count && !is_chance
        })
    }
}

/// One way to group the rows, followed a row at a time.
#[derive(Clone)]
pub(super) struct Grouping<'a> {
    points: &'a [Point],
    /// The size of the box round them.
    extent: Size,
    /// The last row of each key so far.
    last_rows: HashMap<String, usize>,
    rows: usize,
    within: Steps,
    across: Steps,
}

impl<'a> Grouping<'a> {
    pub(super) fn new(points: &'a [Point]) -> Self {
        let boxes = points.iter().map(|&point| Rect::from_points(point, point));
        let size = boxes.reduce(|a, b| a.union(b)).unwrap_or_default().size();
        Self {
            points,
            extent: size.max(Size::new(f64::MIN_POSITIVE, f64::MIN_POSITIVE)),
            last_rows: HashMap::default(),
            rows: 0,
            within: Steps::default(),
            across: Steps::default(),
        }
    }

    fn has_mostly_lone_points(&self) -> bool {
        2 * self.last_rows.len() > self.rows
    }

    /// Takes in the key of the next row.
    pub(super) fn add(&mut self, key: &str) {
        if self.last_rows.len() >= FEWEST_TO_GIVE_UP && self.has_mostly_lone_points() {
            return;
        }
        let row = self.rows;
        self.rows += 1;
        let last = self.last_rows.insert(key.to_owned(), row);
        if let Some(last) = last {
            self.within
                .add(self.points[row] - self.points[last], self.extent);
        }
        if row > 0 && last != Some(row - 1) {
            self.across
                .add(self.points[row] - self.points[row - 1], self.extent);
        }
    }

    /// How many strokes the keys make, if they look like that. Jumps are not needed to show it where a
    /// heading says so.
    pub(super) fn strokes(&self, is_named: bool) -> Option<usize> {
        let has_jumps = self.across.are_jumps_beside(self.within);
        let count = self.last_rows.len();
        (count > 1 && !self.has_mostly_lone_points() && (is_named || has_jumps)).then_some(count)
    }
}
