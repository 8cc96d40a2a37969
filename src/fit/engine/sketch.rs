//! The first chain: knots at corners, at the ends of straight edges, and often enough in between.

use kurbo::{Point, Vec2};

use crate::fit::chain::knot::{Freedom, Knot, Shape};
use crate::fit::engine::corners::{self, Corner};
use crate::fit::engine::edges::{self, Edge};
use crate::fit::engine::guide::Guide;
use crate::fit::engine::links::{Link, Links};
use crate::fit::engine::{Rules, noise};
use crate::geometry::cubic::turn;

/// One cubic seldom follows more turning than this, in radians.
const MOST_TURNING: f64 = 2.2;
/// Two edges that are closer than this, in tolerances, meet with no curve between them.
const SHORTEST_GAP: f64 = 2.5;

/// Builds the chain. An open one is pinned at `ends`, and `snap` moves a point on to the output's grid.
pub(super) fn sketch(
    guide: &Guide,
    rules: &Rules,
    ends: [Point; 2],
    snap: impl Fn(Point) -> Point,
) -> Links {
    let mut corners = if rules.allows_corners() {
        corners::find(guide, rules.noise, rules.corner_angle)
    } else {
        Vec::new()
    };
    let count = guide.len() as isize;
    if !guide.is_ring {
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
    let mut sketch = Sketch {
        guide,
        rules,
        stations: Vec::new(),
    };
    for run in corners.windows(2) {
        sketch.add_run(run[0], run[1]);
    }
    match corners.last() {
        Some(last) => sketch.push(guide.along(last.sample), false),
        None => sketch.add_smooth_ring(),
    }
    let mut links = sketch.links(&snap);
    if !guide.is_ring {
        for (index, end) in [(0, 0), (links.len() - 1, 1)] {
            let knot = &mut links[index].knot;
            (knot.at, knot.freedom) = (ends[end], Freedom::Pinned(rules.cones[end]));
            if let Some(cone) = rules.cones[end] {
                (knot.arrive.direction, knot.leave.direction) = (cone.axis, cone.axis);
            }
        }
    }
    for i in 0..links.len() - 1 {
        if links[i]
            .knot
            .next
            .axis()
            .is_some_and(|axis| axis.offset(links[i].knot.at) != axis.offset(links[i + 1].knot.at))
        {
            links[i].knot.next = Shape::Line;
        }
    }
    Links::new(&links, guide.is_ring)
}

/// Where a knot will be, as a length along the source, and the edge that follows it.
#[derive(Clone, Copy)]
struct Station {
    distance: f64,
    is_smooth: bool,
    edge: Option<Edge>,
}

struct Sketch<'a> {
    guide: &'a Guide,
    rules: &'a Rules,
    stations: Vec<Station>,
}

impl Sketch<'_> {
    fn push(&mut self, distance: f64, is_smooth: bool) {
        self.stations.push(Station {
            distance,
            is_smooth,
            edge: None,
        });
    }

    /// Adds the stations from one corner up to, but not at, the next.
    fn add_run(&mut self, from: Corner, to: Corner) {
        let end = self.guide.along(to.sample);
        self.push(self.guide.along(from.sample), false);
        let edges = edges::find(self.guide, [from.sample, to.sample], false, self.rules);
        self.add_edges(&edges, from.reach.max(SHORTEST_GAP));
        if !edges
            .last()
            .is_some_and(|edge| end - edge.to <= to.reach.max(SHORTEST_GAP))
        {
            return self.add_curves(end);
        }
        self.stations.pop();
    }

    fn add_smooth_ring(&mut self) {
        let edges = edges::find(self.guide, [0, self.guide.len() as isize], true, self.rules);
        let start = edges.first().map_or(0.0, |edge| edge.from);
        self.push(start, true);
        self.add_edges(&edges, SHORTEST_GAP);
        self.add_curves(start + self.guide.length());
        self.push(start + self.guide.length(), true);
    }

    /// Adds edges and the curves before each. The first edge starts at the last station if within `reach`.
    fn add_edges(&mut self, edges: &[Edge], reach: f64) {
        for (i, &edge) in edges.iter().enumerate() {
            let last = self.stations.len() - 1;
            let gap = edge.from - self.stations[last].distance;
            if gap > if i == 0 { reach } else { SHORTEST_GAP } {
                self.add_curves(edge.from);
                self.push(edge.from, true);
            } else if i > 0 && self.rules.allows_corners() {
                self.stations[last] = Station {
                    distance: edge.from - gap / 2.0,
                    is_smooth: false,
                    edge: None,
                };
            } else if i > 0 {
                continue;
            }
            let last = self.stations.len() - 1;
            self.stations[last].edge = Some(edge);
            self.push(edge.to, true);
        }
    }

    /// Adds smooth stations between the last one and the length `end`, at equal amounts of turning.
    fn add_curves(&mut self, end: f64) {
        let guide = self.guide;
        let start = self.stations[self.stations.len() - 1].distance;
        let [from, to] =
            [guide.place_at(start).ceil(), guide.place_at(end).floor()].map(|place| place as isize);
        let polygon = noise::polygon(guide, from, to.max(from), 1.0 + self.rules.noise);
        let side = |pair: &[isize]| guide.sample(pair[1]) - guide.sample(pair[0]);
        let turns: Vec<f64> = polygon
            .windows(3)
            .map(|three| turn(side(&three[..2]), side(&three[1..])).abs())
            .collect();
        let total: f64 = turns.iter().sum();
        let step = total / (total / MOST_TURNING).ceil();
        let (mut turned, mut next, before) = (0.0, step, self.stations.len());
        for (size, &vertex) in turns.iter().zip(&polygon[1..]) {
            turned += size;
            if turned >= next && next < total - step / 2.0 {
                self.push(guide.along(vertex), true);
                next += step;
            }
        }
        if self.stations.len() == before && end - start > 0.999 * guide.length() && guide.is_ring {
            self.push((start + end) / 2.0, true);
        }
    }

    fn links(&self, snap: &impl Fn(Point) -> Point) -> Vec<Link> {
        let (guide, last) = (self.guide, self.stations.len() - 1);
        let places: Vec<f64> = self
            .stations
            .iter()
            .map(|station| guide.place_at(station.distance))
            .collect();
        let link = |i: usize| {
            let (station, place) = (self.stations[i], places[i]);
            let before = i.checked_sub(1).or(guide.is_ring.then(|| last - 1));
            let earlier = before.map_or(place, |j| {
                places[j] - if i == 0 { guide.len() as f64 } else { 0.0 }
            });
            let later = places.get(i + 1).copied().unwrap_or(place);
            let tangent = |range: [f64; 2]| -> Vec2 { self.rules.tangent(guide, place, range) };
            let mut knot = Knot::new(guide.point(place), tangent([earlier, later]));
            if !station.is_smooth {
                knot.is_smooth = false;
                (knot.arrive.direction, knot.leave.direction) =
                    (tangent([earlier, place]), tangent([place, later]));
            }
            for edge in [before.and_then(|j| self.stations[j].edge), station.edge]
                .into_iter()
                .flatten()
            {
                match edge.axis {
                    Some(axis) => *axis.across(&mut knot.at) = axis.offset(snap(edge.centre)),
                    None if station.is_smooth => knot.at = edge.foot(knot.at),
                    None => {}
                }
            }
            knot.next = station.edge.map_or(Shape::Curve, |edge| {
                edge.axis.map_or(Shape::Line, Shape::Held)
            });
            Link {
                is_edge: station.edge.is_some_and(|edge| edge.is_firm()),
                ..Link::new(knot, place)
            }
        };
        let mut links: Vec<Link> = (0..=last).map(link).collect();
        if guide.is_ring {
            links[last] = Link {
                place: places[0] + guide.len() as f64,
                ..links[0]
            };
        } else {
            links[last].place = guide.len() as f64;
        }
        links
    }
}
