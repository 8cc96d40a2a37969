//! One shape element on its way through an edit.

use kurbo::Point;
use rayon::prelude::*;
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::base::report::Reason;
use crate::fit::engine::guide::sample_count;
use crate::formats::svg::data::{self, Subpath};
use crate::formats::svg::document::name;
use crate::formats::svg::edit::element;
use crate::formats::svg::edit::write::write;
use crate::formats::svg::shapes::geometry;
use crate::formats::svg::text::Splice;
use crate::formats::svg::usage::Usage;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;
use crate::topology::outline::Outline;
use crate::topology::recipe::Operation;

/// The share of the tolerance that turning an arc into cubics may cost.
const ARC_SHARE: f64 = 0.001;
/// The coarsest grid has at least this many steps to a tolerance.
const STEPS_PER_TOLERANCE: f64 = 4.0;
/// Numbers that are not refitted keep this many more digits than the coarsest grid has.
const SPARE_DIGITS: u8 = 5;
/// Where paint is laid out on a shape's box, the tolerance is at most this share of the box's shorter side.
const BOX_SHARE: f64 = 0.02;

/// What has to happen to a subpath before its shape can be written.
pub(super) enum Verdict {
    Freeze,
    Tighten(Vec<Point>),
}

struct Part {
    subpath: Subpath,
    contour: Contour,
    /// How far the contour may be from the subpath.
    arc_error: f64,
}

/// New geometry for a shape.
struct Rewrite {
    splices: Vec<Splice>,
    /// The subpaths as they read back, each proved against its source.
    subpaths: Vec<Certified<Subpath>>,
}

pub(super) struct Shape<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) usage: Usage,
    /// Why the shape is left alone, if that is a loss.
    pub(super) reason: Option<Reason>,
    /// The job applies to this kind of shape.
    is_candidate: bool,
    /// In the shape's own coordinates.
    tolerance: f64,
    parts: Vec<Part>,
    /// The refitted contours as last reviewed.
    reviewed: Option<Vec<Option<Contour>>>,
    rewrite: Option<Rewrite>,
}

impl<'a, 'input> Shape<'a, 'input> {
    pub(super) fn new(
        node: Node<'a, 'input>,
        usage: Usage,
        tolerance: f64,
        operation: Operation,
        selected: &[&str],
        force: bool,
    ) -> Result<Self, Limit> {
        let geometry = geometry(node, usage.viewport);
        let is_path = matches!(name(node), "path" | "polyline" | "polygon");
        let has_curves = !geometry.subpaths.iter().all(Subpath::is_quadratic)
            || geometry.flaw.is_some() && name(node) != "line";
        let is_candidate = usage.stretch > 0.0
            && (is_path && operation != Operation::Convert
                || has_curves && operation != Operation::Refit);
        let mut tolerance = if usage.stretch > 0.0 {
            tolerance / usage.stretch
        } else {
            tolerance
        };
        let thickness = usage
            .uses_box
            .then(|| geometry.bounds())
            .flatten()
            .map(|bounds| bounds.size().min_side());
        let is_flat = thickness.is_some_and(|thickness| thickness < 1e-3 * tolerance);
        tolerance = thickness
            .filter(|_| !is_flat && !force)
            .map_or(tolerance, |thickness| tolerance.min(BOX_SHARE * thickness));
        // Conversion follows the curve so closely that lengths along it hardly change.
        let matters = |reason: &Reason| {
            operation != Operation::Convert
                || !matches!(
                    reason,
                    Reason::Dashes | Reason::Followed | Reason::Stroke | Reason::Outside
                )
        };
        let hazards = [
            usage.hazard.filter(matters),
            is_flat.then_some(Reason::FlatBox),
            selected.contains(&name(node)).then_some(Reason::Selected),
        ];
        let obstacles = [
            geometry.flaw,
            (!element::is_spliceable(node)).then_some(Reason::Entity),
        ];
        let reason = obstacles
            .into_iter()
            .chain(hazards.into_iter().filter(|_| !force))
            .flatten()
            .next()
            .filter(|_| is_candidate);
        let part = |subpath: Subpath| {
            let is_ring = subpath.end() == subpath.start
                && subpath.commands.len() > 1
                && usage.pen.ignores_seams();
            let arc_error = if subpath.arc_radius().is_some() {
                ARC_SHARE * tolerance
            } else {
                0.0
            };
            Part {
                contour: subpath.contour(ARC_SHARE * tolerance).closed_if(is_ring),
                subpath,
                arc_error,
            }
        };
        let parts: Vec<Part> = geometry.subpaths.into_iter().map(part).collect();
        let mut shape = Self {
            node,
            usage,
            reason,
            is_candidate,
            tolerance,
            parts,
            reviewed: None,
            rewrite: None,
        };
        if force {
            shape.usage.pen = crate::formats::svg::stroke::Pen::default();
        }
        shape
            .parts
            .iter()
            .filter(|_| shape.is_open())
            .try_for_each(|part| Limit::Range.check(part.contour.magnitude() / tolerance))?;
        Ok(shape)
    }

    /// Whether the shape may be rewritten.
    fn is_open(&self) -> bool {
        self.is_candidate && self.reason.is_none()
    }

    fn grid(&self) -> Decimals {
        Decimals::at_most(self.tolerance / STEPS_PER_TOLERANCE)
    }

    /// The segments of its contours, which measure the work on it.
    pub(super) fn weight(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.contour.segments().len().max(1))
            .sum()
    }

    pub(super) fn samples(&self) -> f64 {
        self.parts
            .iter()
            .map(|part| {
                sample_count(&part.contour, self.tolerance).min(if self.is_open() {
                    f64::INFINITY
                } else {
                    1e4
                })
            })
            .sum()
    }

    /// The contours that may be refitted, each with its stretch.
    pub(super) fn contours(&self) -> impl Iterator<Item = (&Contour, f64)> {
        self.parts
            .iter()
            .filter(|_| self.is_open())
            .map(|part| (&part.contour, self.usage.stretch))
    }

    pub(super) fn outlines(&self) -> impl Iterator<Item = Outline> {
        self.parts.iter().map(|part| Outline {
            // A contour that cannot be measured has no place among the others.
            contour: if Limit::Range
                .check(part.contour.magnitude() / self.tolerance)
                .is_ok()
            {
                part.contour.clone()
            } else {
                Contour::at(Point::ZERO)
            },
            to_scene: self.usage.placement,
            tolerance: self.tolerance - part.arc_error,
            grid: Some(self.grid()),
            stops: self.usage.pen.stops(&part.contour, self.tolerance),
            is_outermost: false,
            is_frozen: !self.is_open()
                || part.contour.polygon_length() == 0.0 && part.subpath.is_quadratic(),
        })
    }

    /// Writes the shape with its refitted contours and proves what was written, or says what stops that.
    pub(super) fn review(
        &mut self,
        refitted: impl Fn(usize) -> Option<Contour>,
        operation: Operation,
        may_tighten: bool,
    ) -> Vec<(usize, Verdict)> {
        let contours: Vec<Option<Contour>> = (0..self.parts.len()).map(refitted).collect();
        if self.reviewed.as_ref() == Some(&contours) {
            return Vec::new();
        }
        let mut verdicts = self.inspect(&contours, operation, may_tighten);
        self.rewrite = None;
        if verdicts.is_empty() && contours.iter().any(Option::is_some) {
            match self.rewritten(&contours, operation) {
                Ok(rewrite) => self.rewrite = Some(rewrite),
                Err(failed) => {
                    verdicts = failed
                        .into_iter()
                        .map(|part| (part, Verdict::Freeze))
                        .collect()
                }
            }
        }
        self.reviewed = verdicts.is_empty().then_some(contours);
        verdicts
    }

    /// Finds the subpaths that gain nothing, and those whose stroke would look different.
    fn inspect(
        &mut self,
        contours: &[Option<Contour>],
        operation: Operation,
        may_tighten: bool,
    ) -> Vec<(usize, Verdict)> {
        let mut verdicts = Vec::new();
        for (index, (part, contour)) in self.parts.iter().zip(contours).enumerate() {
            let Some(contour) = contour else { continue };
            let is_needless = operation == Operation::Refit || part.subpath.is_quadratic();
            let (before, after) = (part.subpath.segments(), contour.segments().len());
            // A border that a neighbour refitted is followed even at no gain, as long as the path gains.
            if is_needless && (after > before || after == before && *contour == part.contour) {
                verdicts.push((index, Verdict::Freeze));
                continue;
            }
            let faults = self
                .usage
                .pen
                .faults(&part.contour, contour, self.tolerance);
            if !faults.is_empty() && may_tighten {
                verdicts.push((index, Verdict::Tighten(faults)));
            } else if !faults.is_empty() && is_needless {
                self.reason = Some(Reason::Stroke);
                verdicts.push((index, Verdict::Freeze));
            }
        }
        verdicts
    }

    /// The new geometry, or else the subpaths that have to stay as they were.
    fn rewritten(
        &self,
        contours: &[Option<Contour>],
        operation: Operation,
    ) -> Result<Rewrite, Vec<usize>> {
        let all = || {
            (0..contours.len())
                .filter(|&part| contours[part].is_some())
                .collect::<Vec<_>>()
        };
        let subpaths: Vec<Option<Subpath>> = contours
            .iter()
            .map(|contour| contour.as_ref().map(Subpath::from_contour))
            .collect();
        let chosen: Vec<&Subpath> = subpaths
            .iter()
            .zip(&self.parts)
            .map(|(new, part)| new.as_ref().unwrap_or(&part.subpath))
            .collect();
        let text = write(&chosen, self.grid().finer(SPARE_DIGITS));
        let (written, is_sound) = data::parse(&text);
        let splices = element::splices(self.node, text);
        let has_fewer = written.iter().map(Subpath::segments).sum::<usize>()
            < self.parts.iter().map(|part| part.subpath.segments()).sum();
        let is_shorter = splices.iter().map(|splice| splice.1.len()).sum::<usize>()
            <= splices.iter().map(|splice| splice.0.len()).sum();
        let is_needless = operation == Operation::Refit
            || self.parts.iter().all(|part| part.subpath.is_quadratic());
        if !is_sound
            || written.len() != self.parts.len()
            || is_needless && !(has_fewer && is_shorter)
        {
            return Err(all());
        }
        let prove = |(subpath, part): (Subpath, &Part)| {
            let drawn = subpath
                .contour(ARC_SHARE * self.tolerance)
                .closed_if(part.contour.is_closed() && subpath.end() == subpath.start);
            let arc_error = part.arc_error
                + if subpath.arc_radius().is_some() {
                    ARC_SHARE * self.tolerance
                } else {
                    0.0
                };
            Certified::prove(subpath, &drawn, &part.contour, self.tolerance - arc_error)
                .map(|proof| proof.widened(arc_error, self.tolerance))
        };
        let proofs: Vec<_> = written
            .into_par_iter()
            .zip(&self.parts)
            .map(prove)
            .collect();
        let failed: Vec<usize> = (0..proofs.len())
            .filter(|&part| proofs[part].is_none())
            .collect();
        match proofs.into_iter().collect() {
            Some(subpaths) => Ok(Rewrite { splices, subpaths }),
            None if failed.iter().all(|&part| contours[part].is_some()) => Err(failed),
            None => Err(all()),
        }
    }

    fn subpaths(&self) -> Vec<&Subpath> {
        match &self.rewrite {
            Some(rewrite) => rewrite.subpaths.iter().map(Certified::outline).collect(),
            None => self.parts.iter().map(|part| &part.subpath).collect(),
        }
    }

    /// The segments before and after, and the bound in root units.
    pub(super) fn figures(&self) -> (usize, usize, f64) {
        if !self.is_candidate && !matches!(name(self.node), "path" | "polyline" | "polygon") {
            return (0, 0, 0.0);
        }
        let bound = self
            .rewrite
            .iter()
            .flat_map(|rewrite| &rewrite.subpaths)
            .map(Certified::bound)
            .fold(0.0, f64::max);
        let before = self.parts.iter().map(|part| part.subpath.segments()).sum();
        (
            before,
            self.subpaths()
                .iter()
                .map(|subpath| subpath.segments())
                .sum(),
            bound * self.usage.stretch,
        )
    }

    pub(super) fn has_curves_left(&self) -> bool {
        self.is_candidate
            && (self.parts.is_empty() && self.reason.is_some()
                || !self.subpaths().iter().all(|subpath| subpath.is_quadratic()))
    }

    /// Whether the shape still has cubics or arcs, with no reason to keep them.
    pub(super) fn is_unconverted(&self) -> bool {
        self.reason.is_none() && self.has_curves_left()
    }

    pub(super) fn arcs_left(&self) -> Option<(f64, f64)> {
        Some((
            self.subpaths()
                .iter()
                .filter_map(|subpath| subpath.arc_radius())
                .reduce(f64::max)?,
            self.usage.stretch,
        ))
    }

    pub(super) fn into_splices(self) -> Vec<Splice> {
        self.rewrite
            .map(|rewrite| rewrite.splices)
            .unwrap_or_default()
    }
}
