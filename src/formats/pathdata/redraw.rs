//! Redrawing all the shapes of a file, space by space.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::formats::pathdata::found::FoundShape;
use crate::formats::pathdata::lots::{LotBudget, Lots, Role};
use crate::formats::pathdata::review::Review;
use crate::formats::pathdata::shape::EditedShape;
use crate::geometry::circular::ArcBreaks;
use crate::geometry::subpath::Subpath;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// The shapes in the order in which they were `found`, each with its new data if it gains from any.
pub(crate) fn redraw(
    found: impl Iterator<Item = (Vec<Subpath>, FoundShape)>,
    options: &Options,
    operation: Operation,
) -> Result<Vec<EditedShape>, Limit> {
    let mut shapes = Vec::with_capacity(found.size_hint().0);
    let mut segments = 0;
    let mut samples = 0.0;
    for (subpaths, found) in found {
        let shape = EditedShape::new(subpaths, found, options.force)?;
        segments += shape.weight();
        samples += shape.samples();
        Limit::Segments.check(segments as f64)?;
        Limit::Samples.check(samples)?;
        shapes.push(shape);
    }

    let recipe = Recipe {
        keeps_arcs: !options.no_arcs && !operation.converts(),
        ..Recipe::new(operation, options)
    };
    let advance = |done: usize| options.advance(done as f64 / segments.max(1) as f64);
    redraw_all(&mut shapes, recipe, LotBudget::USUAL, &advance)?;
    Ok(shapes)
}

fn redraw_all(
    shapes: &mut [EditedShape],
    recipe: Recipe,
    budget: LotBudget,
    advance: &(impl Fn(usize) + Sync),
) -> Result<(), Limit> {
    let mut spaces: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for shape in shapes.iter_mut() {
        spaces.entry(shape.found.space).or_default().push(shape);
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
    shapes: &mut [&mut EditedShape],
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
    shapes: &mut [&mut EditedShape],
    neighbours: &[&EditedShape],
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
    let mut border_breaks = ArcBreaks::Nowhere;
    pipeline::settle(outlines, recipe, advance, |network, may_tighten| {
        loop {
            let review = Review {
                network,
                recipe,
                may_tighten,
                border_breaks,
                needs_breaks: AtomicBool::new(false),
            };
            let verdicts = shapes
                .par_iter_mut()
                .zip(&firsts)
                .flat_map_iter(|(shape, &first)| review.of(shape, first))
                .collect();
            if border_breaks != ArcBreaks::Nowhere || !review.needs_breaks.into_inner() {
                return verdicts;
            }
            border_breaks = ArcBreaks::InHalfTurns;
            forget_reviews(shapes);
        }
    })?;
    forget_reviews(shapes);
    Ok(())
}

fn forget_reviews(shapes: &mut [&mut EditedShape]) {
    for shape in shapes {
        shape.reviewed = None;
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Affine, BezPath, Shape};

    use super::*;
    use crate::base::math;
    use crate::formats::pathdata::read;
    use crate::formats::pathdata::syntax::Syntax;
    use crate::topology::pen::Pen;

    const TOLERANCE: f64 = 0.6;

    /// One of a row of twelve tiles that fill 600 by 100, with a wavy border of its own between each two.
    fn tile(number: u32) -> EditedShape {
        let border = |number: u32| -> Vec<String> {
            let sway = if number.is_multiple_of(12) { 0.0 } else { 9.0 };
            let point = |step: u32| {
                let wave = math::sin(f64::from(step) / 14.0 + f64::from(number));
                format!("{:.3} {step}", f64::from(50 * number) + sway * wave)
            };
            (0..=100).map(point).collect()
        };
        let mut points = border(number);
        points.extend(border(number + 1).into_iter().rev());
        let data = format!("M{}Z", points.join(" "));
        let found = FoundShape {
            stretch: 1.0,
            placement: Affine::IDENTITY,
            space: 0,
            has_unknown_scale: false,
            pen: Pen::default(),
            before_stroking: None,
            tolerance: TOLERANCE,
            is_candidate: true,
            is_counted: true,
            bar: None,
            hazard: None,
            syntax: Syntax::Svg,
            room: data.len(),
        };
        EditedShape::new(read::parse(&data).0, found, false).unwrap()
    }

    #[test]
    fn lots_leave_no_gaps_and_cost_only_the_borders_between_them() {
        let segments = |whole: f64| -> usize {
            let mut shapes: Vec<EditedShape> = (0..12).map(tile).collect();
            let recipe = Recipe::new(Operation::Refit, &Options::default());
            redraw_all(&mut shapes, recipe, LotBudget { whole, lot: 4e5 }, &|_| {}).unwrap();
            let mut total = 0.0;
            for shape in &shapes {
                assert!(shape.bound() <= TOLERANCE);
                let data = shape.rewrite.as_ref().unwrap().text();
                total += BezPath::from_svg(data).unwrap().area().abs();
            }
            assert!((total - 60_000.0).abs() < 1e-6, "{total}");
            shapes.iter().map(EditedShape::segments_after).sum()
        };
        let whole = segments(f64::INFINITY);
        let in_lots = segments(0.0);
        assert!(whole + 100 < in_lots && in_lots < 900, "{whole} {in_lots}");
    }
}
