//! The one way from outlines to their refits and conversions, each with its proof.

use kurbo::Point;
use rayon::prelude::*;

use crate::base::limits::Limit;
use crate::geometry::contour::Contour;
use crate::proof::certified::{Certified, Proof};
use crate::proof::measured::Rendered;
use crate::topology::conversion::{REFIT_SHARE, convert_refit};
use crate::topology::network::Network;
use crate::topology::outline::Outline;
use crate::topology::recipe::{Operation, Recipe};

/// How many times a stroke's faults are tightened before that is given up.
const STROKE_ROUNDS: usize = 8;

/// What has to happen to an outline before it can be written.
pub(crate) enum Verdict {
    Freeze,
    /// It has to come closer to its source round these points.
    Tighten(Vec<Point>),
}

/// Redraws outlines, and follows the verdicts of `review` until it has none and no strands cross.
///
/// `review` is told whether tightening may still be asked for. It proves the outlines in the form
/// in which they will be stored, and keeps the proofs. `advance` is told of the segments done.
pub(crate) fn settle(
    outlines: Vec<Outline>,
    recipe: Recipe,
    advance: &(impl Fn(usize) + Sync),
    mut review: impl FnMut(&Network, bool) -> Vec<(usize, Verdict)>,
) -> Result<Network, Limit> {
    let mut network = Network::new(outlines, recipe, advance)?;
    for round in 0.. {
        let mut has_changed = false;
        for (index, verdict) in review(&network, round < STROKE_ROUNDS) {
            match verdict {
                Verdict::Freeze => has_changed |= network.freeze(index),
                Verdict::Tighten(points) => {
                    network.tighten_near(index, &points);
                    has_changed = true;
                }
            }
        }
        if !has_changed && !network.untangle() {
            break;
        }
    }
    Ok(network)
}

/// Every outline, redrawn and proved. The bounds include what reading the sources has cost.
///
/// An outline that is frozen, or for which nothing can be proved, comes back as it was.
pub(crate) fn redraw(outlines: Vec<Outline>, recipe: Recipe) -> Result<Vec<Proof<Contour>>, Limit> {
    let is_wanted: Vec<bool> = outlines.iter().map(|outline| !outline.is_frozen).collect();
    let (network, proofs) = redraw_together(outlines, recipe)?;
    let mut results = Vec::with_capacity(proofs.len());
    for (index, mut proof) in proofs.into_iter().enumerate() {
        let outline = &network.outlines()[index];
        let standing = proof.as_ref().map_or(outline.contour(), Certified::outline);
        if recipe.operation.converts() && is_wanted[index] && standing.has_cubics() {
            // A frozen neighbour has held back a border, so this one goes on its own.
            let alone = Outline {
                is_frozen: false,
                ..outline.clone()
            };
            proof = redraw_together(vec![alone], recipe.by_rule())?.1.remove(0);
        }
        let unchanged = || outline.source.clone().against(outline.tolerance);
        results.push(proof.map_or_else(unchanged, Proof::from));
    }
    Ok(results)
}

/// For each outline, its proved result, unless it is frozen.
type Proofs = Vec<Option<Certified<Contour>>>;

fn redraw_together(outlines: Vec<Outline>, recipe: Recipe) -> Result<(Network, Proofs), Limit> {
    let mut proofs: Proofs = vec![None; outlines.len()];
    let network = settle(outlines, recipe, &|_| {}, |network, may_tighten| {
        let review = |(index, proof): (usize, &mut Option<Certified<Contour>>)| {
            let contour = network.contour(index);
            if proof.as_ref().map(Certified::outline) == contour.as_ref() {
                return None;
            }
            *proof = None;
            match prove(network, index, contour?, recipe, may_tighten) {
                Ok(proved) => *proof = Some(proved),
                Err(verdict) => return Some((index, verdict)),
            }
            None
        };
        proofs
            .par_iter_mut()
            .enumerate()
            .filter_map(review)
            .collect()
    })?;
    Ok((network, proofs))
}

/// The proof of an outline's `contour`, or what has to happen first.
fn prove(
    network: &Network,
    index: usize,
    contour: Contour,
    recipe: Recipe,
    may_tighten: bool,
) -> Result<Certified<Contour>, Verdict> {
    let outline = &network.outlines()[index];
    let source = outline.contour();
    let may_stay = !recipe.operation.converts() || !source.has_cubics();
    if may_stay && network.gains_nothing(index, source.segments().len(), &contour) {
        return Err(Verdict::Freeze);
    }
    let faults = outline.pen.faults(source, &contour, outline.tolerance);
    if !faults.is_empty() && may_tighten {
        return Err(Verdict::Tighten(faults));
    }
    if !faults.is_empty() && may_stay {
        return Err(Verdict::Freeze);
    }
    outline
        .source
        .certify(contour, outline.tolerance)
        .ok_or(Verdict::Freeze)
}

/// Refits outlines and converts each refit, for a format that stores quadratics in its own way.
///
/// `convert` is given a refit and the tolerance for converting it. An outline that gains nothing
/// from a refit, or whose conversion cannot be proved against the source, gives `None`.
#[cfg_attr(
    not(feature = "font"),
    allow(dead_code, reason = "only glyphs are stored so")
)]
pub(crate) fn refit_then_convert<T: Rendered>(
    outlines: &[Outline],
    recipe: Recipe,
    convert: impl Fn(&Contour, f64) -> T,
) -> Result<Vec<Option<Certified<T>>>, Limit> {
    let for_refit = |outline: &Outline| Outline {
        tolerance: REFIT_SHARE * outline.tolerance,
        ..outline.clone()
    };
    let refit = Recipe {
        operation: Operation::Refit,
        ..recipe
    };
    let (network, refits) = redraw_together(outlines.iter().map(for_refit).collect(), refit)?;
    let mut results = Vec::with_capacity(outlines.len());
    for (index, (outline, refit)) in outlines.iter().zip(refits).enumerate() {
        // The conversion is held to the narrowest place too.
        let narrowest = network.outlines()[index].least_allowance();
        let room = outline.tolerance.min(narrowest / REFIT_SHARE);
        let changed = refit.filter(|refit| refit.outline() != outline.contour());
        results.push(changed.and_then(|refit| {
            let at_share = |share: f64| convert(refit.outline(), share * room);
            convert_refit(&outline.source, outline.tolerance, at_share)
        }));
    }
    Ok(results)
}
