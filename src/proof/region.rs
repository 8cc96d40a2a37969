//! Painted regions, and their unions and intersections.
//!
//! Outlines become polygons on a fine grid of whole numbers, where i_overlay combines them with exact
//! arithmetic. Moving an outline by e changes the winding number only within e of it. So a region's *blur*
//! says this: a point that is further than that from every edge that went in is inside the region if and
//! only if it is inside the exact one. That is weaker than a Fréchet distance, as edges that are closer
//! than the blur may merge or part.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use kurbo::Point;

use crate::base::limits::Limit;
use crate::geometry::contour::Contour;
use crate::geometry::sample::flatten;
use crate::proof::measured::{Measured, SourceOutline, largest_bound};

/// The grid has this many steps to the accuracy.
const STEPS: f64 = 4096.0;

/// An operation moves an edge to the grid points of its crossings, by a step or two in each of a few passes.
/// This many steps are charged for that.
const SNAP_STEPS: f64 = 64.0;

type Polygon = Vec<IntPoint<i64>>;

/// Rings that do not cross. Those round paint turn from the x axis to the y axis, and holes the other way.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    rings: Vec<Polygon>,
    step: f64,
    blur: f64,
}

impl Region {
    /// What some contours fill, to about `accuracy`. Regions that are to be combined need the same accuracy.
    pub(crate) fn filled(
        contours: &[Measured<Contour>],
        is_even_odd: bool,
        accuracy: f64,
    ) -> Result<Self, Limit> {
        let step = accuracy / STEPS;
        let mut polygons: Vec<Polygon> = Vec::new();
        let mut vertices = 0;
        for contour in contours {
            Limit::Range.check(contour.outline.magnitude() / accuracy)?;
            let points = flatten(&contour.outline.cubics(), accuracy)?;
            vertices += points.len();
            Limit::Samples.check(vertices as f64)?;
            let on_grid = |point: Point| {
                IntPoint::new(
                    (point.x / step).round() as i64,
                    (point.y / step).round() as i64,
                )
            };
            polygons.push(points.into_iter().map(on_grid).collect());
        }
        let rule = if is_even_odd {
            FillRule::EvenOdd
        } else {
            FillRule::NonZero
        };
        let rings = Overlay::from_subj(&polygons)
            .overlay(OverlayRule::Subject, rule)
            .concat();
        Ok(Self {
            rings,
            step,
            blur: largest_bound(contours) + accuracy + SNAP_STEPS * step,
        })
    }

    /// The union of some regions, unless there are none.
    pub(crate) fn union(mut regions: Vec<Self>) -> Option<Self> {
        let mut all = regions.pop()?;
        if regions.is_empty() {
            return Some(all);
        }
        for region in regions {
            all.rings.extend(region.rings);
            all.blur = all.blur.max(region.blur);
        }
        // Each region adds one to the winding number inside it.
        let rings = Overlay::from_subj(&all.rings)
            .overlay(OverlayRule::Subject, FillRule::NonZero)
            .concat();
        Some(Self {
            rings,
            step: all.step,
            blur: all.blur + SNAP_STEPS * all.step,
        })
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let rings = Overlay::from_subj_and_clip(&self.rings, &other.rings)
            .overlay(OverlayRule::Intersect, FillRule::NonZero)
            .concat();
        Self {
            rings,
            step: self.step,
            blur: self.blur.max(other.blur) + SNAP_STEPS * self.step,
        }
    }

    pub(crate) fn vertices(&self) -> usize {
        self.rings.iter().map(Vec::len).sum()
    }

    pub(crate) fn blur(&self) -> f64 {
        self.blur
    }

    /// The rings, as the sources of what follows. They run as in TrueType: clockwise round the paint, with y up.
    pub(crate) fn outlines(&self) -> Vec<SourceOutline> {
        let mut outlines = Vec::new();
        for ring in &self.rings {
            let points: Vec<Point> = ring
                .iter()
                .rev()
                .map(|point| Point::new(point.x as f64 * self.step, point.y as f64 * self.step))
                .collect();
            outlines.extend(Contour::polyline(&points, true).map(SourceOutline::new));
        }
        outlines
    }
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn filled(data: &str, is_even_odd: bool) -> Region {
        let contours = Contour::from_path(&BezPath::from_svg(data).unwrap());
        Region::filled(
            &contours
                .into_iter()
                .map(SourceOutline::new)
                .map(Measured::from)
                .collect::<Vec<_>>(),
            is_even_odd,
            1.0 / 64.0,
        )
        .unwrap()
    }

    fn areas(region: &Region) -> Vec<f64> {
        region
            .outlines()
            .iter()
            .map(|ring| ring.outline.area())
            .collect()
    }

    #[test]
    fn holes_follow_the_rule_and_turn_the_other_way() {
        let nested = "M0 0V4H4V0zM1 1V3H3V1z";
        assert_eq!(areas(&filled(nested, false)), [-16.0]);
        assert_eq!(areas(&filled(nested, true)), [-16.0, 4.0]);
    }

    #[test]
    fn regions_of_opposite_directions_do_not_cancel() {
        let squares = [filled("M0 0H4V4H0z", false), filled("M2 2V6H6V2z", false)];
        assert_eq!(areas(&squares[0].intersection(&squares[1])), [-4.0]);
        assert_eq!(areas(&Region::union(squares.to_vec()).unwrap()), [-28.0]);
    }
}
