//! Rings of a trace that are one shape, moved, turned by quarters or mirrored.

use kurbo::{Affine, ParamCurve, Point, Vec2};

use crate::fit::drawing::PROVED_SHARE;
use crate::fit::terms::FitTerms;
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::frechet::within;

/// Two fits of one shape are within so many pixels of each other.
const ALIKE: f64 = 0.8;

/// The maps that take the pixel grid to itself.
const TURNS_AND_MIRRORS: [[f64; 4]; 8] = [
    [1.0, 0.0, 0.0, 1.0],
    [-1.0, 0.0, 0.0, 1.0],
    [1.0, 0.0, 0.0, -1.0],
    [-1.0, 0.0, 0.0, -1.0],
    [0.0, 1.0, -1.0, 0.0],
    [0.0, -1.0, 1.0, 0.0],
    [0.0, 1.0, 1.0, 0.0],
    [0.0, -1.0, -1.0, 0.0],
];

/// A finished ring, with what it takes to tell quickly that another is no copy of it.
pub(crate) struct Original {
    contour: Contour,
    area: f64,
    centre: Point,
    /// How far its box reaches from the centre, towards the least and the greatest coordinates.
    corners: [Vec2; 2],
}

impl Original {
    pub(crate) fn new(contour: Contour) -> Self {
        /// Each curve counts as so many chords.
        const CHORDS: u32 = 6;
        let origin = contour.start();
        let (mut area, mut moment) = (0.0, Vec2::ZERO);
        let mut bounds = kurbo::Rect::ZERO;
        let mut from = Vec2::ZERO;
        for segment in contour.segments() {
            for chord in 1..=CHORDS {
                let to = segment.eval(f64::from(chord) / f64::from(CHORDS)) - origin;
                area += from.cross(to) / 2.0;
                moment += (from + to) * (from.cross(to) / 6.0);
                bounds = bounds.union_pt(to.to_point());
                from = to;
            }
        }
        let centre = moment / area;
        Self {
            contour,
            area,
            centre: origin + centre,
            corners: [
                Vec2::new(bounds.x0, bounds.y0) - centre,
                Vec2::new(bounds.x1, bounds.y1) - centre,
            ],
        }
    }

    /// This ring in the place of `other`, if they differ only by noise and it suits the other's source.
    pub(crate) fn copy_for(
        &self,
        other: &Self,
        source: &Contour,
        terms: &FitTerms<'_>,
    ) -> Option<Contour> {
        let pixel = terms.trace?.pixel;
        let reach = ALIKE * pixel;
        let grid = terms
            .grid
            .map(|grid| grid.max(Decimals::at_most(pixel / 4.0)));
        for [a, b, c, d] in TURNS_AND_MIRRORS {
            let turn = Affine::new([a, b, c, d, 0.0, 0.0]);
            let [first, second] = self.corners.map(|corner| turn * corner.to_point());
            let bounds = kurbo::Rect::from_points(first, second);
            let [least, most] = other.corners;
            let gaps = [
                bounds.x0 - least.x,
                bounds.y0 - least.y,
                bounds.x1 - most.x,
                bounds.y1 - most.y,
            ];
            if !gaps.iter().all(|gap| gap.abs() < reach) {
                continue;
            }
            // Copies in a row stay in line.
            let aligned = |shift: f64| {
                if shift.abs() < reach / 4.0 {
                    0.0
                } else {
                    shift
                }
            };
            let shift = other.centre - turn * self.centre;
            let shift = Point::new(aligned(shift.x), aligned(shift.y));
            let shift = grid.map_or(shift, |grid| grid.round_point(shift));
            let mut copy = self
                .contour
                .transformed(turn.then_translate(shift.to_vec2()));
            if self.area * other.area * turn.determinant() < 0.0 {
                copy = copy.reversed();
            }
            let is_simple =
                circular::count_commands(&copy) <= circular::count_commands(&other.contour) + 1;
            if is_simple
                && within(&other.contour, &copy, reach).is_some()
                && within(source, &copy, PROVED_SHARE * terms.least_allowance()).is_some()
            {
                return Some(copy);
            }
        }
        None
    }
}
