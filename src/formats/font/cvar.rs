//! The `cvar` table, which varies the control values.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/cvar>

use crate::formats::font::variable::packing::add_deltas;
use crate::proof::space::Region;

/// The count of tuples has 12 bits.
const MOST_TUPLES: usize = 4095;
/// Each tuple has its own peak, start and end, and its own list of values.
const FLAGS: u16 = 0xe000;
/// A list of no values stands for all of them.
const ALL_VALUES: u8 = 0;

/// The table for a delta of every value in each of some regions, unless they are too many for it.
pub(super) fn table(tuples: &[(&Region, Vec<i16>)]) -> Option<Vec<u8>> {
    if tuples.len() > MOST_TUPLES {
        return None;
    }
    let mut headers: Vec<u16> = Vec::new();
    let mut data = Vec::new();
    for (region, deltas) in tuples {
        let start = data.len();
        data.push(ALL_VALUES);
        add_deltas(deltas, &mut data);
        headers.extend([u16::try_from(data.len() - start).ok()?, FLAGS]);
        headers.extend(region.0.iter().map(|tent| tent.peak as u16));
        headers.extend(region.0.iter().map(|tent| tent.start as u16));
        headers.extend(region.0.iter().map(|tent| tent.end as u16));
    }
    // The offset to the data counts the version, the count and itself.
    let offset = u16::try_from(2 * (4 + headers.len())).ok()?;
    let words = [1, 0, tuples.len() as u16, offset]
        .into_iter()
        .chain(headers);
    Some(words.flat_map(u16::to_be_bytes).chain(data).collect())
}
