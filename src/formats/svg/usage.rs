//! What all the instances of a shape, taken together, ask of its outline.

use kurbo::{Affine, Size};

use crate::base::report::Reason;
use crate::formats::svg::document::{Ids, attribute};
use crate::formats::svg::style::{Inherited, Property};
use crate::formats::svg::viewport::length;
use crate::topology::pen::Pen;

#[derive(Clone, Debug)]
pub(super) struct Usage {
    /// The most that any instance stretches a length, on the way to root units.
    pub(super) stretch: f64,
    /// The map of the instance that is stretched most.
    pub(super) placement: Affine,
    /// Shapes with the same number are drawn in one space, so their placements can be compared.
    pub(super) space: usize,
    /// What percentages are of, if that is the same for all instances.
    pub(super) viewport: Option<Size>,
    pub(super) hazard: Option<Reason>,
    pub(super) pen: Pen,
    /// Some paint or effect is laid out on its bounding box.
    pub(super) uses_box: bool,
    /// How many times it is drawn.
    pub(super) copies: f64,
}

impl Usage {
    /// Takes in another instance.
    pub(super) fn merge(&mut self, other: Self) {
        if other.stretch > self.stretch {
            (self.stretch, self.placement, self.space) =
                (other.stretch, other.placement, other.space);
        }
        self.viewport = self.viewport.filter(|_| self.viewport == other.viewport);
        self.hazard = self.hazard.into_iter().chain(other.hazard).min();
        self.pen.merge(other.pen);
        self.uses_box |= other.uses_box;
        self.copies += other.copies;
    }
}

/// The widest stroke that a style allows, whether or not it is painted. `None` if it is not known.
pub(super) fn stroke_width(style: &Inherited<'_>, viewport: Option<Size>) -> Option<f64> {
    let diagonal = viewport.map(|size| size.to_vec2().hypot() / std::f64::consts::SQRT_2);
    style
        .values(Property::StrokeWidth)
        .iter()
        .try_fold(0.0, |widest: f64, value| {
            Some(widest.max(length(value, diagonal)?))
        })
}

/// How a style draws along an outline, and what in it depends on more than the outline's course.
pub(super) fn pen(
    style: &Inherited<'_>,
    width: Option<f64>,
    ids: &Ids<'_, '_>,
) -> (Pen, Option<Reason>) {
    let mut pen = Pen::default();
    for value in [Property::MarkerStart, Property::MarkerEnd]
        .into_iter()
        .flat_map(|end| style.values(end))
        .filter(|&&value| value != "none")
    {
        pen.has_markers = true;
        pen.aims_markers |= ids.in_value(value).next().is_none_or(|marker| {
            attribute(marker, "orient").is_some_and(|orient| orient.contains("auto"))
        });
    }
    let mut hazard = style.has(Property::MarkerMid).then_some(Reason::Markers);
    if style.has(Property::Stroke) {
        let is_gapless = |dashes: &&str| {
            *dashes == "none"
                || dashes
                    .split([',', ' '])
                    .all(|dash| dash.is_empty() || length(dash, Some(1.0)) == Some(0.0))
        };
        hazard = hazard
            .or((!style.values(Property::DashArray).iter().all(is_gapless))
                .then_some(Reason::Dashes));
        (pen.is_stroked, pen.half_width) = (true, width.unwrap_or(0.0) / 2.0);
        pen.has_flat_caps = style
            .values(Property::LineCap)
            .iter()
            .any(|&cap| cap != "round");
        for &join in style
            .values(Property::LineJoin)
            .iter()
            .filter(|&&join| join != "round")
        {
            let limits = style
                .values(Property::MiterLimit)
                .iter()
                .map(|limit| limit.parse().unwrap_or(f64::INFINITY));
            pen.miter_limits
                .extend(limits.map(|limit| if join == "bevel" { 1.0 } else { limit }));
        }
        hazard = hazard.or((width.is_none()
            && (pen.has_flat_caps || !pen.miter_limits.is_empty()))
        .then_some(Reason::Stroke));
    }
    (pen, hazard)
}
