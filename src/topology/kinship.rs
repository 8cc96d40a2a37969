//! Making the drawings of neighbouring strands agree: one radius, one centre, one line across a gap,
//! and one shape for rings that repeat.

use rayon::prelude::*;

use crate::fit::engine::window::Scratch;
use crate::fit::recovery::Precedents;
use crate::geometry::circular;
use crate::topology::outline::Outline;
use crate::topology::recipe::Recipe;
use crate::topology::strand::Strand;

/// Drawings are compared among so many that follow one another, which keeps the work linear.
const LARGEST_FAMILY: usize = 32;

pub(super) fn harmonise(strands: &mut [Strand], outlines: &[Outline], recipe: Recipe) {
    let mut drawings: Vec<&mut Strand> = strands
        .iter_mut()
        .filter(|strand| strand.has_kin())
        .collect();
    let families: Vec<&mut [&mut Strand]> = drawings
        .chunk_by_mut(|a, b| outlines[a.owner].placement == outlines[b.owner].placement)
        .flat_map(|alike| alike.chunks_mut(LARGEST_FAMILY))
        .filter(|family| family.len() > 1 && family.iter().any(|strand| strand.sketch().is_some()))
        .collect();
    families.into_par_iter().for_each(|family| {
        follow_the_longest(family, recipe);
        repeat_the_simplest(family, recipe);
    });
}

/// The longest drawing decides a value best, so it leads.
fn follow_the_longest(family: &mut [&mut Strand], recipe: Recipe) {
    let length = |strand: &Strand| strand.contour().polygon_length();
    family.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let mut precedents = Precedents::default();
    let mut scratch = Scratch::default();
    for strand in family {
        strand.follow(&precedents, recipe, &mut scratch);
        if let Some(sketch) = strand.sketch() {
            sketch.set_precedents(&mut precedents);
        }
    }
}

/// Chains come last, as they may copy any drawing and none copies them.
fn repeat_the_simplest(family: &mut [&mut Strand], recipe: Recipe) {
    family.sort_by_cached_key(|strand| {
        (
            strand.sketch().is_none(),
            circular::count_commands(strand.contour()),
        )
    });
    for index in 1..family.len() {
        let (earlier, later) = family.split_at_mut(index);
        later[0].repeat(earlier.iter().filter_map(|strand| strand.sketch()), recipe);
    }
}
