//! The part of a variable font's design space in which a set of deltas applies.

use read_fonts::tables::variations::ItemVariationStore;

use crate::base::error::{Error, Result};
use crate::formats::font::damaged;

/// The start, peak and end on each axis. An axis that has no say is all zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Region(pub(super) Vec<[i16; 3]>);

impl Region {
    /// The regions of a store, in its order.
    pub(super) fn all(store: &ItemVariationStore<'_>, axes: usize) -> Result<Vec<Self>> {
        let list = store
            .variation_region_list()
            .map_err(damaged("variation store"))?;
        if usize::from(list.axis_count()) != axes && list.region_count() > 0 {
            return Err(Error::Malformed(format!(
                "a variation store has {} axes, and the fvar table {axes}",
                list.axis_count()
            )));
        }
        let tent = |axis: &read_fonts::tables::variations::RegionAxisCoordinates| {
            let [start, peak, end] = [axis.start_coord(), axis.peak_coord(), axis.end_coord()]
                .map(|value| value.to_bits());
            if start > peak || peak > end || start < 0 && end > 0 || peak == 0 {
                [0; 3]
            } else {
                [start, peak, end]
            }
        };
        list.variation_regions()
            .iter()
            .map(|region| {
                Ok(Self(
                    region
                        .map_err(damaged("variation store"))?
                        .region_axes()
                        .iter()
                        .map(tent)
                        .collect(),
                ))
            })
            .collect()
    }

    /// Regions of fewer axes and wider reach come first, as the others are corrections to them.
    pub(super) fn rank(&self) -> (usize, i32) {
        (
            self.0.iter().filter(|tent| tent[1] != 0).count(),
            self.0
                .iter()
                .map(|tent| i32::from(tent[0]) - i32::from(tent[2]))
                .sum(),
        )
    }

    pub(super) fn scalar_at_peak_of(&self, other: &Self) -> f64 {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(&tent, other)| scalar(tent, other[1]))
            .product()
    }
}

/// The weight of a region along one axis.
pub(super) fn scalar([start, peak, end]: [i16; 3], at: i16) -> f64 {
    let ratio = |from: i16| (f64::from(at) - f64::from(from)) / (f64::from(peak) - f64::from(from));
    match at {
        _ if peak == 0 || at == peak => 1.0,
        _ if at <= start || at >= end => 0.0,
        _ => ratio(if at < peak { start } else { end }),
    }
}
