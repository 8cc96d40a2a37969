//! One shape on its way through an edit: whether it may change, and by how much.

use kurbo::{Affine, Point, Rect};

use crate::base::limits::Limit;
use crate::base::report::Reason;
use crate::fit::engine::sampled::sample_count;
use crate::formats::pathdata::found::FoundShape;
use crate::formats::pathdata::proved::ProvedData;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::Subpath;
use crate::proof::measured::{Measured, Rendered, SourceOutline};
use crate::topology::outline::Outline;
use crate::topology::pen::Pen;
use crate::topology::recipe::Recipe;

/// The coarsest grid has at least this many steps to a tolerance.
const STEPS_PER_TOLERANCE: f64 = 4.0;
/// A contour that is left alone is only flattened, which costs about this many samples at most.
const FROZEN_SAMPLES: f64 = 1e4;
/// While it is redrawn, a contour takes about this many bytes, and so many more for each of its
/// segments and samples. They were measured on polygons of 12 and of 400 sides.
const CONTOUR_BYTES: f64 = 8000.0;
const SEGMENT_BYTES: f64 = 400.0;
const SAMPLE_BYTES: f64 = 100.0;

/// A subpath as the file has it, and as a contour.
pub(crate) struct ShapePart {
    pub(crate) subpath: Subpath,
    pub(super) source: Measured<Contour>,
}

pub(crate) struct EditedShape {
    pub(crate) found: FoundShape,
    /// Why the shape is left alone, if that is a loss.
    pub(super) reason: Option<Reason>,
    pub(crate) parts: Vec<ShapePart>,
    /// The redrawn contours as last reviewed.
    pub(super) reviewed: Option<Vec<Option<Contour>>>,
    pub(crate) rewrite: Option<ProvedData>,
}

impl EditedShape {
    pub(super) fn new(
        subpaths: Vec<Subpath>,
        mut found: FoundShape,
        force: bool,
    ) -> Result<Self, Limit> {
        let hazard = found.hazard.filter(|_| !force);
        let reason = found.bar.or(hazard).filter(|_| found.is_candidate);
        let parts = subpaths
            .into_iter()
            .map(|subpath| ShapePart::new(subpath, &found.pen, found.tolerance))
            .collect();
        if force {
            found.pen = Pen {
                is_stroked: found.pen.is_stroked,
                ..Pen::default()
            };
        }
        let shape = Self {
            found,
            reason,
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
        self.found.is_candidate && self.reason.is_none()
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
        Limit::Range.check(part.source.outline().magnitude() / self.found.tolerance)
    }

    pub(super) fn grid(&self) -> Decimals {
        Decimals::at_most(self.found.tolerance / STEPS_PER_TOLERANCE)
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
            .map(|part| sample_count(part.source.outline(), self.found.tolerance).min(most))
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
        boxes.map(|area| self.found.placement.transform_rect_bbox(area))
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
            .map(|part| (part.source.outline(), self.found.placement))
    }

    /// An outline for each subpath. They get the number `shape`.
    pub(super) fn outlines(&self, shape: usize) -> impl Iterator<Item = Outline> {
        self.parts.iter().map(move |part| self.outline(part, shape))
    }

    /// The same for the subpaths that the output has so far, none of which may change.
    pub(super) fn standing_outlines(&self, shape: usize) -> impl Iterator<Item = Outline> {
        self.subpaths().into_iter().map(move |subpath| {
            let part = ShapePart::new(subpath.clone(), &self.found.pen, self.found.tolerance);
            Outline {
                is_frozen: true,
                ..self.outline(&part, shape)
            }
        })
    }

    fn outline(&self, part: &ShapePart, shape: usize) -> Outline {
        let is_measurable =
            self.check_range(part).is_ok() && part.source.bound() < self.found.tolerance;
        let is_dot = part.source.outline().polygon_length() == 0.0 && part.subpath.is_quadratic();
        // A contour that cannot be measured has no place among the others.
        let source = if is_measurable {
            part.source.clone()
        } else {
            SourceOutline::new(Contour::at(Point::ZERO)).into()
        };
        Outline {
            placement: self.found.placement,
            shape,
            grid: Some(self.grid()),
            pen: self.found.pen.clone(),
            is_filled: !self.found.pen.is_stroked,
            is_frozen: !self.is_editable() || !is_measurable || is_dot,
            ..Outline::new(source, self.found.tolerance)
        }
    }

    /// The parts that a rewrite has. Cairo ends each closed path with a move to where it already is,
    /// which draws nothing but a marker.
    pub(super) fn written_parts(&self) -> &[ShapePart] {
        if let [.., ring, last] = self.parts.as_slice()
            && ring.subpath.is_closed
            && last.subpath == Subpath::at(ring.subpath.start)
            && !self.found.pen.has_markers
        {
            return &self.parts[..self.parts.len() - 1];
        }
        &self.parts
    }

    /// The subpaths that the output has.
    fn subpaths(&self) -> Vec<&Subpath> {
        match &self.rewrite {
            Some(rewrite) => rewrite.subpaths().collect(),
            None => self.parts.iter().map(|part| &part.subpath).collect(),
        }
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
            .map_or(0.0, |rewrite| rewrite.bound() * self.found.stretch)
    }

    pub(super) fn has_curves_left(&self) -> bool {
        let is_unread = self.parts.is_empty() && self.reason.is_some();
        self.found.is_candidate
            && (is_unread || !self.subpaths().into_iter().all(Subpath::is_quadratic))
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
