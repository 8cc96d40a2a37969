//! Making neighbouring strands agree: one radius, one centre, one line across a gap, one shape that repeats.

use rayon::prelude::*;
use rayon::vec::IntoIter;

use crate::fit::drawing::Draft;
use crate::fit::drawing::regular::regularise;
use crate::topology::outline::Outline;
use crate::topology::strand::Strand;

/// Strands are compared among so many that follow one another, which keeps the work linear.
const LARGEST_FAMILY: usize = 32;

/// Holds the strands' drafts to the values that they agree on.
pub(super) fn harmonise(strands: &mut [Strand], outlines: &[Outline]) {
    families(strands, outlines).for_each(|family| {
        let mut drafts: Vec<&mut Draft> = family.iter_mut().filter_map(Strand::draft).collect();
        regularise(&mut drafts);
    });
}

/// Gives each finished ring that repeats an earlier one a copy of that.
pub(super) fn repeat(strands: &mut [Strand], outlines: &[Outline]) {
    families(strands, outlines).for_each(|family| {
        let mut originals = Vec::new();
        for strand in family {
            strand.repeat(&mut originals);
        }
    });
}

/// Runs of strands that are in the same coordinates.
fn families<'a>(strands: &'a mut [Strand], outlines: &[Outline]) -> IntoIter<&'a mut [Strand]> {
    let placement = |strand: &Strand| outlines[strand.owner].placement;
    let alike = strands.chunk_by_mut(|a, b| placement(a) == placement(b));
    let families = alike.flat_map(|alike| alike.chunks_mut(LARGEST_FAMILY));
    families.collect::<Vec<_>>().into_par_iter()
}
