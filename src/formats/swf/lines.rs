//! Which strokes a player draws as SVG does. The rest have to be outlined.

use kurbo::{Affine, Join, Vec2};

use crate::formats::flat::paint::Paint;
use crate::formats::flat::stroke::Stroke;
use crate::formats::swf::grid::Grid;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::proof::measured::Measured;
use crate::proof::stroke::outline::Nib;

/// The greatest miter limit that a line style holds.
pub(super) const GREATEST_MITER_LIMIT: f64 = 127.0;

/// A miter has to be within this share of its limit, so that rounding cannot take it past.
const MITER_MARGIN: f64 = 0.9;

/// A contour that spans fewer twips than this may be rounded to a point, for which players draw nothing.
const LEAST_SPAN: f64 = 2.0;

impl Grid {
    /// Whether a line style along `contours` paints what the stroke does.
    pub(crate) fn can_draw(self, stroke: &Stroke, contours: &[Measured<Contour>]) -> bool {
        let width = stroke.nib().width * self.to_twips.spectral_norm();
        // A line style's width has 16 bits, and is the same every way.
        let fits = width <= f64::from(u16::MAX) && width - stroke.least_width(self.to_twips) <= 1.0;
        // Players draw no line thinner than a pixel.
        let is_hairline = stroke.least_width(self.stage.to_pixels) < 1.0 - f64::EPSILON.sqrt();
        let is_drawn_alike = |contour: &Measured<Contour>| {
            !has_seam_or_no_length(contour.outline(), self.to_twips)
                && !has_blunt_miter(stroke.nib(), contour.outline())
        };
        fits && !is_hairline && is_opaque(&stroke.paint) && contours.iter().all(is_drawn_alike)
    }
}

/// Players paint a line in pieces, so one that is not opaque is darker where they overlap.
fn is_opaque(paint: &Paint) -> bool {
    match paint {
        Paint::Solid(colour) => colour.alpha == u8::MAX,
        Paint::Gradient(gradient) => gradient
            .stops
            .iter()
            .all(|stop| stop.colour.alpha == u8::MAX),
    }
}

/// Players join the ends of a line that comes back to its start, where SVG gives an open one its caps.
fn has_seam_or_no_length(contour: &Contour, to_twips: Affine) -> bool {
    let has_seam = !contour.is_closed()
        && (to_twips * contour.start()).round() == (to_twips * contour.end()).round();
    has_seam
        || to_twips
            .transform_rect_bbox(contour.control_box())
            .size()
            .max_side()
            < LEAST_SPAN
}

/// Past its limit, SVG bevels a miter. Players cut it off at the limit instead, which leaves a spike.
fn has_blunt_miter(nib: Nib, contour: &Contour) -> bool {
    if nib.join != Join::Miter {
        return false;
    }
    let wary = Nib {
        miter_limit: (MITER_MARGIN * nib.miter_limit.min(GREATEST_MITER_LIMIT)).max(1.0),
        ..nib
    };
    let curves = contour.cubics();
    let mut heading: Option<Vec2> = None;
    if contour.is_closed() {
        heading = curves.iter().rev().find_map(cubic::arriving);
    }
    for curve in &curves {
        if let (Some(from), Some(to)) = (heading, cubic::leaving(curve))
            && !wary.has_tip(cubic::turn(from, to))
        {
            return true;
        }
        heading = cubic::arriving(curve).or(heading);
    }
    false
}
