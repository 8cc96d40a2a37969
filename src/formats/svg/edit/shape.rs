//! One shape element on its way through an edit: whether it may change, and by how much.

use kurbo::{Affine, Point, Rect};
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::base::report::Reason;
use crate::fit::engine::sampled::sample_count;
use crate::formats::svg::document::name;
use crate::formats::svg::edit::element;
use crate::formats::svg::edit::proved::ProvedData;
use crate::formats::svg::shapes::{Geometry, geometry, is_path};
use crate::formats::svg::usage::{Usage, allows_conversion};
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::Subpath;
use crate::proof::measured::{Measured, Rendered, SourceOutline};
use crate::topology::outline::Outline;
use crate::topology::pen::Pen;
use crate::topology::recipe::{Operation, Recipe};

/// The coarsest grid has at least this many steps to a tolerance.
const STEPS_PER_TOLERANCE: f64 = 4.0;
/// Where paint is laid out on a shape's box, the tolerance is at most this share of its shorter side.
const BOX_SHARE: f64 = 0.02;
/// A box that is thinner than this share of the tolerance is flat.
const FLAT_BOX: f64 = 1e-3;
/// A contour that is left alone is only flattened, which costs about this many samples at most.
const FROZEN_SAMPLES: f64 = 1e4;
/// While it is redrawn, a contour takes about this many bytes, and so many more for each of its
/// segments and samples. They were measured on polygons of 12 and of 400 sides.
const CONTOUR_BYTES: f64 = 8000.0;
const SEGMENT_BYTES: f64 = 400.0;
const SAMPLE_BYTES: f64 = 100.0;

/// A subpath as the file has it, and as a contour.
pub(super) struct ShapePart {
    pub(super) subpath: Subpath,
    pub(super) source: Measured<Contour>,
}

pub(super) struct EditedShape<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) usage: Usage,
    /// Why the shape is left alone, if that is a loss.
    pub(super) reason: Option<Reason>,
    /// The job applies to this kind of shape.
    is_candidate: bool,
    /// In the shape's own coordinates.
    pub(super) tolerance: f64,
    pub(super) parts: Vec<ShapePart>,
    /// The redrawn contours as last reviewed.
    pub(super) reviewed: Option<Vec<Option<Contour>>>,
    pub(super) rewrite: Option<ProvedData>,
}

impl<'a, 'input> EditedShape<'a, 'input> {
    /// `tolerance` is in root units, and `selected` has the element names that style sheets select by.
    pub(super) fn new(
        node: Node<'a, 'input>,
        mut usage: Usage,
        tolerance: f64,
        operation: Operation,
        selected: &[&str],
        force: bool,
    ) -> Result<Self, Limit> {
        let geometry = geometry(node, usage.viewport);
        let is_drawn = usage.stretch > 0.0;
        let is_candidate = is_drawn && applies(operation, node, &geometry);
        let mut tolerance = if is_drawn {
            tolerance / usage.stretch
        } else {
            tolerance
        };

        let mut hazard = usage
            .hazard
            .filter(|&hazard| operation.refits() || !allows_conversion(hazard));
        if usage.uses_box
            && let Some(bounds) = geometry.bounds()
        {
            let thickness = bounds.size().min_side();
            if thickness < FLAT_BOX * tolerance {
                hazard = hazard.or(Some(Reason::FlatBox));
            } else if !force {
                tolerance = tolerance.min(BOX_SHARE * thickness);
            }
        }
        if selected.contains(&name(node)) {
            hazard = hazard.or(Some(Reason::Selected));
        }
        let reason = if !is_candidate {
            None
        } else if usage.hazard == Some(Reason::Chosen) {
            usage.hazard
        } else if geometry.flaw.is_some() {
            geometry.flaw
        } else if !element::is_spliceable(node) {
            Some(Reason::Entity)
        } else if force {
            None
        } else {
            hazard
        };

        let parts = geometry
            .subpaths
            .into_iter()
            .map(|subpath| ShapePart::new(subpath, &usage.pen, tolerance))
            .collect();
        if force {
            usage.pen = Pen {
                is_stroked: usage.pen.is_stroked,
                ..Pen::default()
            };
        }
        let shape = Self {
            node,
            usage,
            reason,
            is_candidate,
            tolerance,
            parts,
            reviewed: None,
            rewrite: None,
        };
        if shape.is_editable() {
            for part in &shape.parts {
                shape.check_range(part)?;
            }
        }
        Ok(shape)
    }

    fn is_editable(&self) -> bool {
        self.is_candidate && self.reason.is_none()
    }

    /// A refit can spare nothing of subpaths with one segment each, as plotters write them.
    pub(super) fn may_change(&self, recipe: Recipe) -> bool {
        let is_chain = |part: &ShapePart| part.source.outline().segments().len() > 1;
        self.is_editable()
            && (recipe.operation.converts()
                || recipe.has_extremes
                || self.parts.iter().any(is_chain))
    }

    fn check_range(&self, part: &ShapePart) -> Result<(), Limit> {
        Limit::Range.check(part.source.outline().magnitude() / self.tolerance)
    }

    pub(super) fn grid(&self) -> Decimals {
        Decimals::at_most(self.tolerance / STEPS_PER_TOLERANCE)
    }

    /// The segments of its contours, which measure the work on it.
    pub(super) fn weight(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.source.outline().segments().len().max(1))
            .sum()
    }

    pub(super) fn samples(&self) -> f64 {
        let most = if self.is_editable() {
            f64::INFINITY
        } else {
            FROZEN_SAMPLES
        };
        self.parts
            .iter()
            .map(|part| sample_count(part.source.outline(), self.tolerance).min(most))
            .sum()
    }

    /// About how much memory it takes to redraw the shape.
    pub(super) fn working_bytes(&self) -> f64 {
        CONTOUR_BYTES * self.parts.len() as f64
            + SEGMENT_BYTES * self.weight() as f64
            + SAMPLE_BYTES * self.samples()
    }

    /// A box round each segment of the source and round each line that a fill adds, as they are drawn.
    pub(super) fn placed_boxes(&self) -> impl Iterator<Item = Rect> {
        let boxes = self.parts.iter().flat_map(|part| {
            let contour = part.source.outline();
            let hulls = contour
                .segments()
                .iter()
                .map(|segment| cubic::hull_box(&cubic::raise(segment)));
            hulls.chain([Rect::from_points(contour.start(), contour.end())])
        });
        boxes.map(|area| self.usage.placement.transform_rect_bbox(area))
    }

    /// The contours that may be refitted, each with its stretch.
    pub(super) fn editable_contours(&self) -> impl Iterator<Item = (&Contour, Affine)> + Clone {
        let parts = if self.is_editable() {
            self.parts.as_slice()
        } else {
            &[]
        };
        parts
            .iter()
            .map(|part| (part.source.outline(), self.usage.placement))
    }

    /// An outline for each subpath. They get the number `shape`.
    pub(super) fn outlines(&self, shape: usize) -> impl Iterator<Item = Outline> {
        self.parts.iter().map(move |part| self.outline(part, shape))
    }

    /// The same for the subpaths that the output has so far, none of which may change.
    pub(super) fn standing_outlines(&self, shape: usize) -> impl Iterator<Item = Outline> {
        self.subpaths().into_iter().map(move |subpath| {
            let part = ShapePart::new(subpath.clone(), &self.usage.pen, self.tolerance);
            Outline {
                is_frozen: true,
                ..self.outline(&part, shape)
            }
        })
    }

    fn outline(&self, part: &ShapePart, shape: usize) -> Outline {
        let is_measurable = self.check_range(part).is_ok() && part.source.bound() < self.tolerance;
        let is_dot = part.source.outline().polygon_length() == 0.0 && part.subpath.is_quadratic();
        // A contour that cannot be measured has no place among the others.
        let source = if is_measurable {
            part.source.clone()
        } else {
            SourceOutline::new(Contour::at(Point::ZERO)).into()
        };
        Outline {
            placement: self.usage.placement,
            shape,
            grid: Some(self.grid()),
            pen: self.usage.pen.clone(),
            is_filled: !self.usage.pen.is_stroked,
            is_frozen: !self.is_editable() || !is_measurable || is_dot,
            ..Outline::new(source, self.tolerance)
        }
    }

    /// The subpaths that the output has.
    fn subpaths(&self) -> Vec<&Subpath> {
        match &self.rewrite {
            Some(rewrite) => rewrite.subpaths().collect(),
            None => self.parts.iter().map(|part| &part.subpath).collect(),
        }
    }

    /// Whether a report counts its segments. A basic shape counts only where the job applies to it.
    pub(super) fn is_counted(&self) -> bool {
        self.is_candidate || is_path(self.node)
    }

    pub(super) fn segments_before(&self) -> usize {
        self.parts.iter().map(|part| part.subpath.segments()).sum()
    }

    pub(super) fn segments_after(&self) -> usize {
        self.subpaths().into_iter().map(Subpath::segments).sum()
    }

    /// In root units.
    pub(super) fn bound(&self) -> f64 {
        self.rewrite
            .as_ref()
            .map_or(0.0, |rewrite| rewrite.bound() * self.usage.stretch)
    }

    pub(super) fn has_curves_left(&self) -> bool {
        let is_unread = self.parts.is_empty() && self.reason.is_some();
        self.is_candidate && (is_unread || !self.subpaths().into_iter().all(Subpath::is_quadratic))
    }

    /// Whether the shape still has cubics or arcs, with no reason to keep them.
    pub(super) fn is_unconverted(&self) -> bool {
        self.reason.is_none() && self.has_curves_left()
    }
}

impl ShapePart {
    fn new(subpath: Subpath, pen: &Pen, tolerance: f64) -> Self {
        let comes_back = subpath.end() == subpath.start && subpath.commands.len() > 1;
        let source = if comes_back && !subpath.is_closed && pen.ignores_seams() {
            Subpath {
                is_closed: true,
                ..subpath.clone()
            }
            .rendered(tolerance)
        } else {
            subpath.rendered(tolerance)
        };
        Self { subpath, source }
    }
}

/// A refit is for paths, and a conversion for any shape that has or may have cubics or arcs.
fn applies(operation: Operation, node: Node<'_, '_>, geometry: &Geometry) -> bool {
    let may_hide_curves = geometry.flaw.is_some() && name(node) != "line";
    let has_curves = may_hide_curves || !geometry.subpaths.iter().all(Subpath::is_quadratic);
    operation.refits() && is_path(node) || operation.converts() && has_curves
}
