//! Where a region is hidden by those on top of it.

use kurbo::{Point, Rect};

use crate::base::math;
use crate::edges::cracks::corner;
use crate::edges::raster::Raster;
use crate::edges::regions::Regions;

/// A hidden outline keeps this far from where it would show, in pixels. The fit may then move it, and the
/// antialiasing of the edge above does not let it through.
const MARGIN: f64 = 0.8;
/// This near to a junction nothing is hidden, and this near nothing is hidden well. In pixels.
const AT_JUNCTION: f64 = 1.5;
const NEAR_JUNCTION: f64 = 4.0;

/// What covers one region.
#[derive(Clone, Copy)]
pub(super) struct Cover<'a> {
    pub(super) regions: &'a Regions<'a>,
    /// For each region, its place from the bottom. It is zero for one that hides nothing.
    pub(super) heights: &'a [usize],
    pub(super) region: usize,
    pub(super) height: usize,
}

impl Cover<'_> {
    pub(super) fn includes(&self, region: usize) -> bool {
        self.heights[region] > self.height
    }

    /// Whether another region neither covers this one nor lies under it.
    pub(super) fn is_beside(&self, region: usize) -> bool {
        !self.includes(region) && (self.heights[self.region] == 0 || self.heights[region] == 0)
    }

    /// Nothing shows outside the frame, so a cover that reaches it counts as going on.
    pub(super) fn hides(&self, point: Point) -> bool {
        let Raster { width, height, .. } = self.regions.image.raster;
        let place = [
            (point.x as usize).min(width - 1),
            (point.y as usize).min(height - 1),
        ]
        .map(|value| value as i32);
        self.regions
            .at(place)
            .is_some_and(|region| self.includes(region))
    }

    pub(super) fn hides_well(&self, point: Point) -> bool {
        let corners = [
            (-1.0, -1.0),
            (1.0, -1.0),
            (-1.0, 1.0),
            (1.0, 1.0),
            (0.0, 0.0),
        ];
        corners
            .into_iter()
            .all(|(x, y)| self.hides(point + (MARGIN * x, MARGIN * y)))
    }

    /// Whether a line is well hidden, but for where it comes up to some junctions.
    pub(super) fn hides_line(&self, from: Point, to: Point, junctions: &[Point]) -> bool {
        let steps = math::ceil(from.distance(to)).max(1.0);
        (0..=steps as usize).all(|step| {
            let point = from.lerp(to, step as f64 / steps);
            let distances = junctions.iter().map(|junction| junction.distance(point));
            match distances.fold(f64::INFINITY, f64::min) {
                ..AT_JUNCTION => true,
                AT_JUNCTION..NEAR_JUNCTION => self.hides(point),
                _ => self.hides_well(point),
            }
        })
    }

    /// Whether all that is inside a hidden polygon is covered, as no other region shows through there.
    pub(super) fn hides_inside(&self, polygon: &[Point]) -> bool {
        let start = Rect::from_points(polygon[0], polygon[0]);
        let bounds = polygon
            .iter()
            .fold(start, |bounds, &point| bounds.union_pt(point));
        let all = &self.regions.all;
        let [first, end] = [bounds.y0 - 1.0, bounds.y1]
            .map(|y| all.partition_point(|region| f64::from(region.first[1]) < y));
        (first..end).all(|region| {
            let point = corner(all[region].first) + (0.5, 0.5);
            region == self.region
                || self.includes(region)
                || !bounds.contains(point)
                || !encloses(polygon, point)
        })
    }
}

fn encloses(polygon: &[Point], point: Point) -> bool {
    let mut winding = 0;
    let mut from = polygon[polygon.len() - 1];
    for &to in polygon {
        let is_left = (to - from).cross(point - from) > 0.0;
        winding += match (from.y <= point.y, to.y <= point.y) {
            (true, false) => i32::from(is_left),
            (false, true) => -i32::from(!is_left),
            _ => 0,
        };
        from = to;
    }
    winding != 0
}
