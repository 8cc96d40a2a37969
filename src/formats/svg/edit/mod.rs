//! Rewriting the geometry of a document: what both `simplify` and `convert` do.

mod element;
mod shape;
mod write;

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::base::effort::Effort;
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::{Reason, Report, Skipped};
use crate::fit::engine;
use crate::formats::svg::edit::shape::{Shape, Verdict};
use crate::formats::svg::text::Splice;
use crate::formats::svg::{document, instances};
use crate::topology::Scene;
use crate::topology::holes::mark_outermost;
use crate::topology::recipe::{Operation, Recipe};
use crate::topology::walls::hold_walls;

/// How many times a stroke's faults are tightened before its path is left alone.
const STROKE_ROUNDS: usize = 8;

pub(super) struct Edited {
    /// In order.
    pub(super) splices: Vec<Splice>,
    pub(super) report: Report,
    /// The root's `viewBox`, or else its size, if it has either.
    pub(super) view: Option<kurbo::Rect>,
    /// For each shape whose arcs remain, their largest radius and the shape's stretch.
    pub(super) arcs_left: Vec<(f64, f64)>,
    /// The elements and the segments that there would be with every reference replaced by a copy.
    pub(super) flat_size: (f64, f64),
}

/// Finds the edits to a document, using `share` of the tolerance.
pub(super) fn edit(
    text: &str,
    options: &Options,
    operation: Operation,
    share: f64,
) -> Result<Edited> {
    let document = document::parse(text)?;
    let survey = instances::survey(&document)?;
    let tolerance = options.tolerance.unwrap_or_default().resolve(survey.side);
    let mut shapes = Vec::with_capacity(survey.shapes.len());
    let (mut segments, mut samples) = (0, 0.0);
    for (node, usage) in survey.shapes {
        let shape = Shape::new(
            node,
            usage,
            tolerance * share,
            operation,
            &survey.selected,
            options.force,
        )?;
        (segments, samples) = (segments + shape.weight(), samples + shape.samples());
        Limit::Segments.check(segments as f64)?;
        Limit::Samples.check(samples)?;
        shapes.push(shape);
    }
    let mut spaces: BTreeMap<usize, Vec<&mut Shape<'_, '_>>> = BTreeMap::new();
    shapes
        .iter_mut()
        .for_each(|shape| spaces.entry(shape.usage.space).or_default().push(shape));
    let advance = |done: usize| options.advance(done as f64 / segments.max(1) as f64);
    spaces
        .into_par_iter()
        .try_for_each(|(_, mut shapes)| refit(&mut shapes, options, operation, &advance))?;
    if operation != Operation::Refit {
        // A neighbour that is left alone holds back the borders that it shares, so these go on their own.
        let by_rule = options.clone().with_effort(Effort::Fast);
        let rest = shapes.par_iter_mut().filter(|shape| shape.is_unconverted());
        rest.try_for_each(|shape| refit(&mut [shape], &by_rule, Operation::Convert, &|_| {}))?;
    }

    let mut report = Report {
        tolerance,
        ..Report::default()
    };
    let names = document::Names::new(&document);
    for shape in &shapes {
        let (before, after, bound) = shape.figures();
        (report.before, report.after, report.bound) = (
            report.before + before,
            report.after + after,
            report.bound.max(bound),
        );
        let Some(reason) = shape.reason else { continue };
        let name = names.of(shape.node);
        if reason == Reason::BrokenData || operation != Operation::Refit && shape.has_curves_left()
        {
            report
                .warnings
                .push(format!("{name} is left as it is, because {reason}"));
        }
        report.skipped.push(Skipped { name, reason });
    }
    for shape in shapes
        .iter()
        .filter(|shape| operation != Operation::Refit && shape.is_unconverted())
    {
        report.warnings.push(format!(
            "{} keeps cubics or arcs, as no quadratics could be proved to hold",
            names.of(shape.node)
        ));
    }
    if operation != Operation::Convert && 4 * report.after > report.before {
        report.suggested_tolerance =
            engine::noise::tolerance_over_noise(shapes.iter().flat_map(Shape::contours), tolerance);
    }
    let flat_size = (
        survey.copies,
        shapes
            .iter()
            .map(|shape| shape.usage.copies * shape.figures().1 as f64)
            .sum(),
    );
    let arcs_left = shapes.iter().filter_map(Shape::arcs_left).collect();
    let mut splices: Vec<Splice> = shapes.into_iter().flat_map(Shape::into_splices).collect();
    splices.sort_by_key(|splice| splice.0.start);
    Ok(Edited {
        splices,
        report,
        view: survey.view,
        arcs_left,
        flat_size,
    })
}

/// Refits the shapes of one space together, until each is either proved as written or left as it was.
fn refit(
    shapes: &mut [&mut Shape<'_, '_>],
    options: &Options,
    operation: Operation,
    advance: &(impl Fn(usize) + Sync),
) -> Result<(), Limit> {
    let (mut outlines, mut firsts) = (Vec::new(), Vec::new());
    for shape in shapes.iter() {
        let first = outlines.len();
        firsts.push(first);
        outlines.extend(shape.outlines());
        mark_outermost(&mut outlines[first..]);
        if operation != Operation::Convert {
            hold_walls(&mut outlines[first..]);
        }
    }
    let mut scene = Scene::with_progress(outlines, Recipe::new(operation, options), advance)?;
    for round in 0.. {
        let review = |(shape, &first): (&mut &mut Shape<'_, '_>, &usize)| {
            shape.review(
                |part| scene.contour(first + part),
                operation,
                round < STROKE_ROUNDS,
            )
        };
        let verdicts: Vec<Vec<(usize, Verdict)>> =
            shapes.par_iter_mut().zip(&firsts).map(review).collect();
        let mut has_changed = false;
        for (part, verdict) in verdicts
            .into_iter()
            .zip(&firsts)
            .flat_map(|(verdicts, first)| {
                verdicts
                    .into_iter()
                    .map(move |(part, verdict)| (first + part, verdict))
            })
        {
            has_changed |= match verdict {
                Verdict::Freeze => scene.freeze(part),
                Verdict::Tighten(points) => {
                    scene.tighten_near(part, &points);
                    true
                }
            };
        }
        if !has_changed && !scene.untangle() {
            break;
        }
    }
    Ok(())
}
