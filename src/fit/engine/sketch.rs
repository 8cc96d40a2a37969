//! The first chain: knots at corners, at the ends of straights, and often enough in between.

use kurbo::Point;

use crate::fit::chain::knot::{Freedom, Knot, SegmentKind};
use crate::fit::engine::corners::{self, Corner};
use crate::fit::engine::sampled::Sampled;
use crate::fit::engine::straights::{self, Straight};
use crate::fit::engine::ties::{Tie, Ties};
use crate::fit::engine::{Rules, roughness};
use crate::geometry::cubic::turn;

/// One cubic seldom follows more turning than this, in radians.
const MOST_TURNING: f64 = 2.2;
/// Two straights that are closer than this, in tolerances, meet with no curve between them.
const SHORTEST_GAP: f64 = 2.5;
/// A stretch with this share of a ring's length is all of it but for rounding.
const WHOLE_RING: f64 = 0.999;

/// Builds the chain. An open one is pinned at `ends`, and `snap` moves a point on to the output's grid.
pub(super) fn sketch(
    source: &Sampled,
    rules: &Rules,
    ends: [Point; 2],
    snap: impl Fn(Point) -> Point,
) -> Ties {
    let corners = run_ends(source, rules);
    let mut sketch = Sketch {
        source,
        rules,
        stations: Vec::new(),
    };
    for run in corners.windows(2) {
        sketch.add_run(run[0], run[1]);
    }
    match corners.last() {
        Some(last) => sketch.push_corner(source.along(last.sample)),
        None => sketch.add_smooth_ring(),
    }

    let mut ties = sketch.ties(&snap);
    let last = ties.len() - 1;
    if !source.is_ring {
        for (end, index) in [0, last].into_iter().enumerate() {
            let knot = &mut ties[index].knot;
            knot.at = ends[end];
            knot.freedom = Freedom::Pinned(rules.cones[end]);
            if let Some(cone) = rules.cones[end] {
                knot.arrive.direction = cone.axis;
                knot.leave.direction = cone.axis;
            }
        }
    }
    // Pinning an end may have taken a line off its axis.
    for index in 0..last {
        if ties[index].knot.is_askew(&ties[index + 1].knot) {
            ties[index].knot.next = SegmentKind::Line;
        }
    }
    Ties::new(&ties, source.is_ring)
}

/// The corners, with the ends of an open source, or with a ring's first corner again at its end.
fn run_ends(source: &Sampled, rules: &Rules) -> Vec<Corner> {
    let mut corners = Vec::new();
    if rules.allows_corners() {
        corners = corners::find(source, rules.noise, rules.corner_angle);
    }
    let count = source.len() as isize;
    if !source.is_ring {
        corners.insert(
            0,
            Corner {
                sample: 0,
                reach: SHORTEST_GAP,
            },
        );
        corners.push(Corner {
            sample: count,
            reach: SHORTEST_GAP,
        });
    } else if let Some(&first) = corners.first() {
        corners.push(Corner {
            sample: first.sample + count,
            ..first
        });
    }
    corners
}

/// Where a knot will be, as a length along the source, and the straight that follows it.
#[derive(Clone, Copy)]
struct Station {
    distance: f64,
    is_smooth: bool,
    straight: Option<Straight>,
}

struct Sketch<'a> {
    source: &'a Sampled,
    rules: &'a Rules,
    stations: Vec<Station>,
}

impl Sketch<'_> {
    fn push_smooth(&mut self, distance: f64) {
        self.stations.push(Station {
            distance,
            is_smooth: true,
            straight: None,
        });
    }

    fn push_corner(&mut self, distance: f64) {
        self.stations.push(Station {
            distance,
            is_smooth: false,
            straight: None,
        });
    }

    fn last(&mut self) -> &mut Station {
        let last = self.stations.len() - 1;
        &mut self.stations[last]
    }

    /// Adds the stations from one corner up to, but not at, the next.
    fn add_run(&mut self, from: Corner, to: Corner) {
        let end = self.source.along(to.sample);
        self.push_corner(self.source.along(from.sample));
        let straights = straights::find(self.source, [from.sample, to.sample], false, self.rules);
        self.add_straights(&straights, from.reach.max(SHORTEST_GAP));
        match straights.last() {
            // The last straight runs on to the corner.
            Some(last) if end - last.to <= to.reach.max(SHORTEST_GAP) => {
                self.stations.truncate(self.stations.len() - 1);
            }
            _ => self.add_curves(end),
        }
    }

    fn add_smooth_ring(&mut self) {
        let straights = straights::find(
            self.source,
            [0, self.source.len() as isize],
            true,
            self.rules,
        );
        let start = straights.first().map_or(0.0, |first| first.from);
        self.push_smooth(start);
        self.add_straights(&straights, SHORTEST_GAP);
        self.add_curves(start + self.source.length());
        self.push_smooth(start + self.source.length());
    }

    /// Adds straights and the curves before each. The first starts at the last station if within `reach`.
    fn add_straights(&mut self, straights: &[Straight], reach: f64) {
        for (index, &straight) in straights.iter().enumerate() {
            let gap = straight.from - self.last().distance;
            let shortest_gap = if index == 0 { reach } else { SHORTEST_GAP };
            if gap > shortest_gap {
                self.add_curves(straight.from);
                self.push_smooth(straight.from);
            } else if index > 0 {
                if !self.rules.allows_corners() {
                    continue;
                }
                self.stations.pop();
                self.push_corner(straight.from - gap / 2.0);
            }
            self.last().straight = Some(straight);
            self.push_smooth(straight.to);
        }
    }

    /// Adds smooth stations between the last one and the length `end`, at equal amounts of turning.
    fn add_curves(&mut self, end: f64) {
        let source = self.source;
        let start = self.last().distance;
        let from = source.place_at(start).ceil() as isize;
        let to = source.place_at(end).floor() as isize;
        let polygon = roughness::polygon(source, from, to.max(from), 1.0 + self.rules.noise);
        let side = |pair: &[isize]| source.sample(pair[1]) - source.sample(pair[0]);
        let turns: Vec<f64> = polygon
            .windows(3)
            .map(|three| turn(side(&three[..2]), side(&three[1..])).abs())
            .collect();
        let total: f64 = turns.iter().sum();
        let step = total / (total / MOST_TURNING).ceil();

        let stations_before = self.stations.len();
        let mut turned = 0.0;
        let mut next = step;
        for (size, &vertex) in turns.iter().zip(&polygon[1..]) {
            turned += size;
            if turned >= next && next < total - step / 2.0 {
                self.push_smooth(source.along(vertex));
                next += step;
            }
        }
        // A ring needs two knots.
        if source.is_ring
            && self.stations.len() == stations_before
            && end - start > WHOLE_RING * source.length()
        {
            self.push_smooth((start + end) / 2.0);
        }
    }

    fn ties(&self, snap: &impl Fn(Point) -> Point) -> Vec<Tie> {
        let places: Vec<f64> = self
            .stations
            .iter()
            .map(|station| self.source.place_at(station.distance))
            .collect();
        let mut ties: Vec<Tie> = (0..places.len())
            .map(|index| self.tie(index, &places, snap))
            .collect();
        let last = ties.len() - 1;
        let lap = self.source.len() as f64;
        if self.source.is_ring {
            ties[last] = Tie {
                place: places[0] + lap,
                ..ties[0]
            };
        } else {
            ties[last].place = lap;
        }
        ties
    }

    fn tie(&self, index: usize, places: &[f64], snap: &impl Fn(Point) -> Point) -> Tie {
        let source = self.source;
        let station = self.stations[index];
        let place = places[index];
        let (earlier, straight_before) = if index > 0 {
            (places[index - 1], self.stations[index - 1].straight)
        } else if source.is_ring {
            let before = places.len() - 2;
            (
                places[before] - source.len() as f64,
                self.stations[before].straight,
            )
        } else {
            (place, None)
        };
        let later = places.get(index + 1).copied().unwrap_or(place);

        let tangent = |range: [f64; 2]| self.rules.tangent(source, place, range);
        let mut knot = Knot::new(source.point(place), tangent([earlier, later]));
        if !station.is_smooth {
            knot.is_smooth = false;
            knot.arrive.direction = tangent([earlier, place]);
            knot.leave.direction = tangent([place, later]);
        }
        for straight in [straight_before, station.straight].into_iter().flatten() {
            match straight.axis {
                Some(axis) => *axis.across(&mut knot.at) = axis.offset(snap(straight.centre)),
                None if station.is_smooth => knot.at = straight.foot(knot.at),
                None => {}
            }
        }
        knot.next = match station.straight {
            Some(Straight {
                axis: Some(axis), ..
            }) => SegmentKind::Held(axis),
            Some(_) => SegmentKind::Line,
            None => SegmentKind::Curve,
        };
        Tie {
            is_straight: station.straight.is_some_and(|straight| straight.is_firm()),
            ..Tie::new(knot, place)
        }
    }
}
