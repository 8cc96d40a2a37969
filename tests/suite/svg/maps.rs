//! On a whole map, no gap opens between neighbours and no contour comes to cross itself.

use std::collections::HashMap;

use bezfit::kurbo::{Line, ParamCurve, PathSeg, Point, Vec2};
use bezfit::{Contour, Options, svg};
use fastrand::Rng;

use crate::support::pictures::{contours, svg as file};
use crate::support::{text, within};

/// The regions on each side of the map.
const SIDE: usize = 7;

/// A border that wanders by less than a quarter of its length, and never doubles back.
fn border(from: Point, to: Point, chance: &mut Rng) -> Vec<Point> {
    let steps = chance.u32(2..70);
    let aside = (to - from).turn_90();
    let mut drift = 0.0;
    let mut points = vec![from];
    for step in 1..steps {
        let share = f64::from(step) / f64::from(steps);
        let room = 0.3 * share.min(1.0 - share);
        drift = (drift + 0.03 * (chance.f64() - 0.5)).clamp(-room, room);
        points.push(from.lerp(to, share) + aside * drift);
    }
    points.push(to);
    points
}

/// Regions in a grid. One row and one column are far narrower than the tolerance, which makes jogs.
fn map(seed: u64) -> String {
    let mut chance = Rng::with_seed(seed);
    let cuts = [5.0, 20.0, 23.0, 40.0, 40.02, 60.0, 61.0, 95.0];
    let junction = |column: usize, row: usize| Point::new(cuts[column], cuts[row]);
    let mut borders = HashMap::new();
    for column in 0..=SIDE {
        for row in 0..=SIDE {
            for (across, down) in [(1, 0), (0, 1)] {
                if column + across > SIDE || row + down > SIDE {
                    continue;
                }
                // A border wanders no further than the regions beside it are wide.
                let beside = if across == 1 { row } else { column };
                let width = (cuts[(beside + 1).min(SIDE)] - cuts[beside])
                    .max(0.01)
                    .min((cuts[beside] - cuts[beside.max(1) - 1]).max(0.01));
                let from = junction(column, row);
                let to = junction(column + across, row + down);
                let squeeze = (width / from.distance(to)).min(1.0);
                let scale = if across == 1 {
                    Vec2::new(1.0, squeeze)
                } else {
                    Vec2::new(squeeze, 1.0)
                };
                let place = |point: Point| {
                    from + Vec2::new((point.x - from.x) * scale.x, (point.y - from.y) * scale.y)
                };
                borders.insert(
                    (column, row, across),
                    border(from, to, &mut chance)
                        .into_iter()
                        .map(place)
                        .collect::<Vec<_>>(),
                );
            }
        }
    }

    let mut body = String::new();
    for column in 0..SIDE {
        for row in 0..SIDE {
            let mut ring = borders[&(column, row, 1)].clone();
            ring.extend(&borders[&(column + 1, row, 0)][1..]);
            ring.extend(borders[&(column, row + 1, 1)].iter().rev().skip(1));
            ring.extend(borders[&(column, row, 0)][1..].iter().rev().skip(1));
            let data: String = ring
                .iter()
                .map(|point| format!("{:.5} {:.5} ", point.x, point.y))
                .collect();
            // A few regions are left alone, and their neighbours have to keep to them.
            let style = if chance.u8(..9) == 0 {
                r#"stroke="red" stroke-dasharray="1""#
            } else {
                ""
            };
            body += &format!(r#"<path {style} d="M{data}Z"/>"#);
        }
    }
    file(&body)
}

/// Every segment that is not on the map's rim has a twin, which a neighbour travels the other way.
fn unshared_segments(regions: &[Contour]) -> usize {
    let marks = |segment: &PathSeg| [0.0, 0.3, 0.7, 1.0].map(|t| segment.eval(t));
    let all: Vec<[Point; 4]> = regions
        .iter()
        .flat_map(|region| region.segments().iter().map(marks))
        .collect();
    let is_inner = |point: &Point| (5.1..94.9).contains(&point.x) && (5.1..94.9).contains(&point.y);
    let has_twin = |own: &[Point; 4]| {
        all.iter().any(|other| {
            own.iter()
                .zip(other.iter().rev())
                .all(|(a, b)| a.distance(*b) < 5e-5)
        })
    };
    all.iter()
        .filter(|own| own.iter().any(is_inner) && !has_twin(own))
        .count()
}

fn crosses_itself(ring: &Contour) -> bool {
    let mut points: Vec<Point> = ring
        .segments()
        .iter()
        .flat_map(|segment| (0..8).map(|i| segment.eval(f64::from(i) / 8.0)))
        .collect();
    points.push(ring.start());
    let edges: Vec<Line> = points
        .windows(2)
        .map(|pair| Line::new(pair[0], pair[1]))
        .collect();
    let parts = |line: Line, other: Line| {
        let side = |point: Point| (line.p1 - line.p0).cross(point - line.p0);
        side(other.p0) * side(other.p1) < -1e-20
    };
    (0..edges.len()).any(|i| {
        edges[i + 1..]
            .iter()
            .any(|&other| parts(edges[i], other) && parts(other, edges[i]))
    })
}

#[test]
fn neighbours_stay_joined_and_regions_stay_simple() {
    for seed in 0..4 {
        let source = map(seed);
        assert_eq!(unshared_segments(&contours(source.as_bytes())), 0);
        for options in [Options::default(), within(0.3), within(2.0)] {
            let output = svg::simplify(source.as_bytes(), &options).unwrap();
            assert!(
                4 * output.report.after < 3 * output.report.before,
                "{:?}",
                output.report
            );
            let regions = contours(&output.bytes);
            assert_eq!(unshared_segments(&regions), 0, "{}", text(&output.bytes));
            assert!(
                !regions.iter().any(crosses_itself),
                "{}",
                text(&output.bytes)
            );
        }
    }
}

#[test]
fn a_tiny_edge_between_two_junctions_stays() {
    // Two regions share only the edge from (50, 50) to (50, 50.006). The dashed one is left alone.
    let regions = [
        ("", "M10 10H30H50V50H10Z"),
        (
            r#"stroke="red" stroke-dasharray="1""#,
            "M50 50.006L90 50V90H50Z",
        ),
        ("", "M10 50H50V50.006V90H30H10Z"),
        ("", "M50 50V10H70H90V50L50 50.006Z"),
    ];
    let body: String = regions
        .iter()
        .map(|(style, data)| format!(r#"<path {style} d="{data}"/>"#))
        .collect();
    let output = svg::simplify(file(&body).as_bytes(), &Options::default()).unwrap();
    assert!(output.report.after < output.report.before);
    let is_inner = |segment: &PathSeg| segment.eval(0.5).distance(Point::new(50.0, 50.0)) < 25.0;
    let inner: Vec<PathSeg> = contours(&output.bytes)
        .iter()
        .flat_map(|region| region.segments().to_vec())
        .filter(is_inner)
        .collect();
    assert_eq!(inner.len(), 10, "{}", text(&output.bytes));
    assert!(
        inner
            .iter()
            .all(|segment| inner.contains(&segment.reverse())),
        "{}",
        text(&output.bytes)
    );
}
