//! The regions of a variation store.

use read_fonts::tables::variations::{ItemVariationStore, RegionAxisCoordinates};

use crate::base::error::{Error, Result};
use crate::formats::font::damaged;
use crate::proof::space::{Region, Tent};

/// The regions of a store, in its order.
pub(super) fn of_store(store: &ItemVariationStore<'_>, axes: usize) -> Result<Vec<Region>> {
    let list = store
        .variation_region_list()
        .map_err(damaged("variation store"))?;
    if usize::from(list.axis_count()) != axes && list.region_count() > 0 {
        return Err(Error::Malformed(format!(
            "a variation store has {} axes, and the fvar table {axes}",
            list.axis_count()
        )));
    }
    let mut regions = Vec::new();
    for region in list.variation_regions().iter() {
        let region = region.map_err(damaged("variation store"))?;
        regions.push(Region(region.region_axes().iter().map(tent).collect()));
    }
    Ok(regions)
}

/// The specification has readers ignore an axis whose tent is out of order, or spans zero.
fn tent(axis: &RegionAxisCoordinates) -> Tent {
    let start = axis.start_coord().to_bits();
    let peak = axis.peak_coord().to_bits();
    let end = axis.end_coord().to_bits();
    if start > peak || peak > end || start < 0 && end > 0 || peak == 0 {
        return Tent::default();
    }
    Tent { start, peak, end }
}
