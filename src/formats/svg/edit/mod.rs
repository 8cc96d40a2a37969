//! Rewriting the geometry of a document: what both `simplify` and `convert` do.

pub(super) mod element;
pub(super) mod lots;
pub(super) mod proved;
mod review;
mod shape;
pub(super) mod write;

use std::collections::BTreeMap;

use foldhash::HashSet;
use kurbo::Point;
use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::{Reason, Report, Skipped};
use crate::base::warning::WarningKind;
use crate::fit::automatic;
use crate::fit::noise::zigzag::{CLEARLY_MORE, tolerance_over_noise};
use crate::formats::svg::document::{self, Names};
use crate::formats::svg::edit::lots::{LotBudget, Lots, Role};
use crate::formats::svg::edit::review::Review;
use crate::formats::svg::edit::shape::EditedShape;
use crate::formats::svg::instances;
use crate::formats::svg::join::JOINS_FOR_A_HINT;
use crate::formats::svg::prepared::Prepared;
use crate::formats::svg::text::Splice;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// A refit that keeps more than this share of the segments may have been held up by noise.
const LITTLE_GAIN: f64 = 0.25;

pub(super) struct Edited {
    /// In order.
    pub(super) splices: Vec<Splice>,
    pub(super) report: Report,
}

/// Finds the edits to a document, which is the text of `prepared`.
pub(super) fn edit(
    text: &str,
    prepared: &Prepared<'_>,
    options: &Options,
    operation: Operation,
    budget: LotBudget,
) -> Result<Edited> {
    let document = document::parse(text)?;
    let survey = instances::survey(&document)?;
    let asked = options.tolerance.unwrap_or_default();
    let tolerance = prepared.room(asked.resolve(survey.side));

    let mut shapes = Vec::with_capacity(survey.shapes.len());
    let mut segments = 0;
    let mut samples = 0.0;
    for (node, mut usage) in survey.shapes {
        let own_tolerance = prepared.room(instances::tolerance_for(&usage, asked, survey.side));
        if prepared.skips(node) {
            usage.hazard = Some(Reason::Chosen);
        }
        let shape = EditedShape::new(
            node,
            usage,
            own_tolerance,
            operation,
            &survey.selected,
            options.force,
        )?;
        segments += shape.weight();
        samples += shape.samples();
        Limit::Segments.check(segments as f64)?;
        Limit::Samples.check(samples)?;
        shapes.push(shape);
    }

    let advance = |done: usize| options.advance(done as f64 / segments.max(1) as f64);
    redraw_all(
        &mut shapes,
        Recipe {
            keeps_arcs: !options.no_arcs && !operation.converts(),
            ..Recipe::new(operation, options)
        },
        budget,
        &advance,
    )?;

    let mut splices = Vec::new();
    for shape in &shapes {
        if let Some(rewrite) = &shape.rewrite {
            splices.extend(element::splices(shape.node, rewrite));
        }
    }
    splices.sort_by_key(|(range, _)| range.start);
    let mut report = report(&shapes, &prepared.names(&document), operation, tolerance);
    let may_join = operation.refits() && have_ends_in_common(&shapes, tolerance);
    drop(shapes);
    report.suggests_join = may_join && prepared.joining_would_help(&document, options);
    Ok(Edited { splices, report })
}

/// A quick test of whether it is worth looking for strokes to join.
fn have_ends_in_common(shapes: &[EditedShape<'_, '_>], tolerance: f64) -> bool {
    let mut cells = HashSet::default();
    let mut shared = 0;
    for shape in shapes.iter().filter(|shape| shape.usage.pen.is_stroked) {
        for part in shape.parts.iter().filter(|part| !part.subpath.is_closed) {
            for end in [part.subpath.start, part.subpath.end()] {
                let Point { x, y } = shape.usage.placement * end;
                let cell = [x, y].map(|value| (value / tolerance).round() as i64);
                shared += usize::from(!cells.insert(cell));
            }
        }
    }
    // Some ends that meet fall on either side of a cell's border.
    2 * shared >= JOINS_FOR_A_HINT
}

fn redraw_all(
    shapes: &mut [EditedShape<'_, '_>],
    recipe: Recipe,
    budget: LotBudget,
    advance: &(impl Fn(usize) + Sync),
) -> Result<(), Limit> {
    let mut spaces: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for shape in shapes.iter_mut() {
        spaces.entry(shape.usage.space).or_default().push(shape);
    }
    spaces
        .into_par_iter()
        .try_for_each(|(_, mut shapes)| redraw_space(&mut shapes, recipe, budget, advance))?;

    if recipe.operation.converts() {
        // A neighbour that is left alone holds back the borders that it shares, so these go on their own.
        let rest = shapes.par_iter_mut().filter(|shape| shape.is_unconverted());
        rest.try_for_each(|shape| redraw_together(&mut [shape], &[], recipe.by_rule(), &|_| {}))?;
    }
    Ok(())
}

fn redraw_space(
    shapes: &mut [&mut EditedShape<'_, '_>],
    recipe: Recipe,
    budget: LotBudget,
    advance: &(impl Fn(usize) + Sync),
) -> Result<(), Limit> {
    if !shapes.iter().any(|shape| shape.may_change(recipe)) {
        advance(shapes.iter().map(|shape| shape.weight()).sum());
        return Ok(());
    }
    // A conversion cannot leave the borders between lots as they are.
    let lots = if recipe.operation.converts() {
        None
    } else {
        Lots::of(shapes, budget)
    };
    let Some(lots) = lots else {
        return redraw_together(shapes, &[], recipe, advance);
    };
    for lot in 0..lots.count {
        let roles = lots.roles(shapes, lot);
        let mut redrawn = Vec::new();
        let mut neighbours = Vec::new();
        for (shape, role) in shapes.iter_mut().zip(roles) {
            match role {
                Role::Redrawn => redrawn.push(&mut **shape),
                Role::Neighbour => neighbours.push(&**shape),
                Role::Absent => {}
            }
        }
        redraw_together(&mut redrawn, &neighbours, recipe, &|_| {})?;
        advance(redrawn.iter().map(|shape| shape.weight()).sum());
    }
    Ok(())
}

/// Redraws shapes of one space, until each is either proved as written or left as it was.
fn redraw_together(
    shapes: &mut [&mut EditedShape<'_, '_>],
    neighbours: &[&EditedShape<'_, '_>],
    recipe: Recipe,
    advance: &(impl Fn(usize) + Sync),
) -> Result<(), Limit> {
    let mut outlines = Vec::new();
    let mut firsts = Vec::with_capacity(shapes.len());
    for (number, shape) in shapes.iter().enumerate() {
        firsts.push(outlines.len());
        outlines.extend(shape.outlines(number));
    }
    for (number, neighbour) in (shapes.len()..).zip(neighbours) {
        outlines.extend(neighbour.standing_outlines(number));
    }
    pipeline::settle(outlines, recipe, advance, |network, may_tighten| {
        let review = Review {
            network,
            recipe,
            may_tighten,
        };
        shapes
            .par_iter_mut()
            .zip(&firsts)
            .flat_map_iter(|(shape, &first)| review.of(shape, first))
            .collect()
    })?;
    for shape in shapes {
        shape.reviewed = None;
    }
    Ok(())
}

fn report(
    shapes: &[EditedShape<'_, '_>],
    names: &Names,
    operation: Operation,
    tolerance: f64,
) -> Report {
    let mut report = Report {
        tolerance,
        ..Report::default()
    };
    let mut forced = Vec::new();
    for shape in shapes {
        if shape.is_counted() {
            report.before += shape.segments_before();
            report.after += shape.segments_after();
            if shape.rewrite.is_some() && shape.usage.hazard == Some(Reason::UnknownScale) {
                forced.push(names.of(shape.node));
            } else {
                report.bound = report.bound.max(shape.bound());
            }
        }
        let keeps_curves = operation.converts() && shape.has_curves_left();
        if let Some(reason) = shape.reason {
            let name = names.of(shape.node);
            if reason == Reason::BrokenData || keeps_curves && reason != Reason::Chosen {
                let kind = if reason == Reason::BrokenData {
                    WarningKind::BrokenData
                } else {
                    WarningKind::NotConverted
                };
                report.warn_of(
                    kind,
                    format!("{name} is left as it is, because {reason}"),
                    vec![name.clone()],
                );
            }
            report.skipped.push(Skipped { name, reason });
        } else if keeps_curves {
            let name = names.of(shape.node);
            let message =
                format!("{name} keeps cubics or arcs, as no quadratics could be proved to hold");
            report.warn_of(WarningKind::NotConverted, message, vec![name]);
        }
    }
    report.warn_of_unbounded(&Reason::UnknownScale.to_string(), &forced);
    if operation.refits() && report.after as f64 > LITTLE_GAIN * report.before as f64 {
        let contours = shapes.iter().flat_map(EditedShape::editable_contours);
        let for_auto = automatic::tolerance_for(contours.clone());
        report.suggests_auto = for_auto.is_some_and(|needed| needed > CLEARLY_MORE * tolerance);
        report.suggested_tolerance = match for_auto {
            Some(needed) => report.suggests_auto.then_some(needed),
            None => {
                let stretched = contours.map(|(contour, map)| (contour, map.spectral_norm()));
                tolerance_over_noise(stretched, tolerance)
            }
        };
    }
    report
}
