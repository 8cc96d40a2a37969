//! What the [hinter](super::hinter) does at one size, for telling whether two programs draw the same.
//!
//! The rules are those of FreeType's CFF hinter. Everything here is in pixels.

use crate::formats::font::cff::stems::Mask;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::program::{Program, Restoration, Stem};
use crate::formats::font::hints::zones::{BOOST, LIMIT_STEPS, Side, Zone, Zones};

/// Stems stay this far apart, and the em box this far outside the grid.
const LEAST_COUNTER: f64 = 0.5;
/// The smallest step of the hinter's positions.
const STEP: f64 = 1.0 / 65_536.0;

/// A size and a place in the design space.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    /// Pixels to the font unit.
    pub(super) scale: f64,
    pub(super) weights: &'a [f64],
}

impl Instance<'_> {
    pub(super) fn of(&self, height: &Height) -> f64 {
        self.scale * height.at(self.weights)
    }
}

/// A stem, which moves as a whole.
#[derive(Clone, Copy)]
struct Bar {
    low: f64,
    high: f64,
    shift: f64,
    is_locked: bool,
}

impl Bar {
    fn ghost(at: f64, to: f64) -> Self {
        Self {
            low: at,
            high: at,
            shift: to - at,
            is_locked: true,
        }
    }

    fn bottom(&self) -> f64 {
        self.low + self.shift
    }

    fn top(&self) -> f64 {
        self.high + self.shift
    }

    fn is_clear_below(&self, above: &Self) -> bool {
        self.high < above.low && self.top() <= above.bottom()
    }
}

/// Runs a program on the heights of a glyph's points.
pub(super) fn run(program: &Program, zones: &Zones, instance: Instance<'_>, points: &mut [f64]) {
    for part in &program.restorations {
        restore(part, instance, points);
    }
    if program.stems.is_empty() {
        return;
    }
    let mut glyph = Bars::new(&program.stems, zones, instance);
    let mut first = program.first;
    for pass in &program.passes {
        move_between(&glyph.pass(pass.mask), &mut points[first..][..pass.points]);
        first += pass.points;
    }
}

pub(super) fn restore(part: &Restoration, instance: Instance<'_>, points: &mut [f64]) {
    let points = &mut points[part.first..][..part.points];
    let edge =
        |(point, height): &(usize, Height)| [points[*point], instance.of(height) - points[*point]];
    let edges: Vec<_> = part.anchors.iter().map(edge).collect();
    move_between(&edges, points);
}

/// The first zone that takes an edge of a stem, and that edge.
pub(super) fn capture<'a>(
    stem: &'a Stem,
    zones: &'a Zones,
    weights: &[f64],
) -> Option<(&'a Zone, &'a Height)> {
    zones.zones.iter().find_map(|zone| {
        let edge = match zone.side {
            Side::Bottom => stem.bottom.as_ref()?,
            Side::Top => stem.top.as_ref()?,
        };
        let extent = zone.lowest.at(weights)..=zone.highest.at(weights);
        extent.contains(&edge.at(weights)).then_some((zone, edge))
    })
}

/// Where an edge in a zone goes.
fn aligned(edge: f64, zone: &Zone, zones: &Zones, instance: Instance<'_>) -> f64 {
    let outwards = zone.side.outwards();
    let [own, family] = [&zone.flat, &zone.family_flat].map(|flat| instance.of(flat));
    let flat = if (own - family).abs() < 1.0 {
        family
    } else {
        own
    };
    let shortfall = 1.0 - instance.of(&zones.overshoot_limit) / f64::from(LIMIT_STEPS);
    let flat = round(flat + outwards * (BOOST * shortfall).clamp(0.0, 0.5 - STEP));
    if shortfall > 0.0 {
        flat
    } else if outwards * (edge - instance.of(&zone.shifted)) < 0.0 {
        round(edge)
    } else {
        outwards * (outwards * round(edge)).max(outwards * flat + 1.0)
    }
}

fn round(position: f64) -> f64 {
    (position + 0.5).floor()
}

/// Each edge is a height and its shift, from the bottom up.
fn shift_at(edges: &[[f64; 2]], height: f64) -> f64 {
    let above = edges.partition_point(|edge| edge[0] <= height);
    match (edges[..above].last(), edges.get(above)) {
        (Some(from), Some(to)) => {
            from[1] + (to[1] - from[1]) * (height - from[0]) / (to[0] - from[0])
        }
        (Some(only), None) | (None, Some(only)) => only[1],
        (None, None) => 0.0,
    }
}

fn move_between(edges: &[[f64; 2]], points: &mut [f64]) {
    for point in points {
        *point += shift_at(edges, *point);
    }
}

/// A glyph's stems, and after them those of the em box.
struct Bars {
    bars: Vec<Bar>,
    own: usize,
    /// The indices of those in use, from the bottom up.
    map: Vec<usize>,
}

impl Bars {
    fn new(stems: &[Stem], zones: &Zones, instance: Instance<'_>) -> Self {
        let bar = |stem: &Stem| {
            let [low, high] = stem
                .span(instance.weights)
                .map(|units| units * instance.scale);
            let shift = capture(stem, zones, instance.weights).map(|(zone, edge)| {
                aligned(instance.of(edge), zone, zones, instance) - instance.of(edge)
            });
            Bar {
                low,
                high,
                shift: shift.unwrap_or(0.0),
                is_locked: shift.is_some(),
            }
        };
        let mut bars: Vec<Bar> = stems.iter().map(bar).collect();
        for (edge, outwards) in zones.em_box.iter().flatten().zip([-1.0, 1.0]) {
            let at = instance.of(edge) + outwards * STEP;
            bars.push(Bar::ghost(at, round(at) + outwards * LEAST_COUNTER));
        }
        let mut glyph = Self {
            bars,
            own: stems.len(),
            map: Vec::new(),
        };
        glyph.place_between_zones();
        glyph
    }

    fn place_between_zones(&mut self) {
        self.start_map(Mask::MAX);
        let mut edges = self.edges();
        let bars = || self.map.iter().map(|&index| &self.bars[index]);
        if bars().all(|bar| bar.low > 0.0 && bar.bottom() >= 0.0) {
            edges.insert(0, [0.0; 2]);
        } else if bars().all(|bar| bar.high < 0.0 && bar.top() <= 0.0) {
            edges.push([0.0; 2]);
        }
        for bar in self.bars.iter_mut().filter(|bar| !bar.is_locked) {
            bar.shift = shift_at(&edges, bar.low.midpoint(bar.high));
        }
    }

    /// Makes a map of the em box and the locked stems of a mask.
    fn start_map(&mut self, mask: Mask) {
        self.map = (self.own..self.bars.len()).collect();
        self.insert_all(mask, true);
    }

    fn insert_all(&mut self, mask: Mask, is_locked: bool) {
        for index in (0..self.own).filter(|index| mask >> index & 1 == 1) {
            let bar = &self.bars[index];
            let place = self
                .map
                .partition_point(|&other| self.bars[other].high < bar.low);
            let fits = self.map[..place]
                .last()
                .is_none_or(|&below| self.bars[below].is_clear_below(bar))
                && self
                    .map
                    .get(place)
                    .is_none_or(|&above| bar.is_clear_below(&self.bars[above]));
            if bar.is_locked == is_locked && fits {
                self.map.insert(place, index);
            }
        }
    }

    fn edges(&self) -> Vec<[f64; 2]> {
        let bars = self.map.iter().map(|&index| self.bars[index]);
        bars.flat_map(|bar| [[bar.low, bar.shift], [bar.high, bar.shift]])
            .collect()
    }

    /// How far the stem at a place in the map may move down and up.
    fn room(&self, place: usize) -> [f64; 2] {
        let bar = &self.bars[self.map[place]];
        let below = self.map[..place]
            .last()
            .map(|&below| bar.bottom() - self.bars[below].top());
        let above = self
            .map
            .get(place + 1)
            .map(|&above| self.bars[above].bottom() - bar.top());
        [below, above].map(|gap| gap.unwrap_or(f64::INFINITY) - LEAST_COUNTER)
    }

    /// Fits the stems of a mask to the grid, and returns its edges.
    fn pass(&mut self, mask: Mask) -> Vec<[f64; 2]> {
        self.start_map(mask);
        self.insert_all(mask, false);
        let mut wishes = Vec::new();
        for place in 0..self.map.len() {
            let room = self.room(place);
            let above = self.map.get(place + 1);
            let may_get_room = above.is_some_and(|&above| !self.bars[above].is_locked);
            let bar = &mut self.bars[self.map[place]];
            if bar.is_locked {
                continue;
            }
            let [down, up] = [f64::floor, f64::ceil].map(|to_grid| {
                let [a, b] = [bar.bottom(), bar.top()].map(|edge| (to_grid(edge) - edge).abs());
                a.min(b)
            });
            let step = match [down <= room[0], up <= room[1]] {
                [true, true] if down < up => -down,
                [_, true] => up,
                [true, false] => -down,
                [false, false] => 0.0,
            };
            if up > room[1] && (down > room[0] || up < down) && may_get_room {
                wishes.push((place, up - step));
            }
            bar.shift += step;
            bar.is_locked = true;
        }
        for (place, wish) in wishes.into_iter().rev() {
            if wish <= self.room(place)[1] {
                self.bars[self.map[place]].shift += wish;
            }
        }
        self.edges()
    }
}
