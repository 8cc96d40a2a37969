//! A variable font's design space: its regions, and the places at which errors are worst.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/otvaroverview>

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use kurbo::Vec2;
use read_fonts::tables::variations::ItemVariationStore;
use read_fonts::{FontRef, TableProvider};

use crate::base::error::Result;
use crate::formats::font::damaged;
use crate::formats::font::region::{Region, scalar};

/// A coordinate of one, in 2.14 fixed point.
const ONE: i16 = 1 << 14;
/// With more places than this times regions, the sum over regions bounds the error instead.
const LARGEST_GRID: usize = 1 << 14;

/// The weights of a glyph's layers, the default and then each region, at the places that matter.
///
/// Each weight is linear along any axis between the regions' starts, peaks and ends. So the length of
/// a weighted sum of vectors is convex there, and is greatest on the grid of those breakpoints.
#[derive(Debug)]
pub(super) struct Places {
    /// The weights at each region's peak.
    pub(super) peaks: Vec<Vec<f64>>,
    /// The weights at each point of the grid, unless there are too many.
    pub(super) grid: Option<Vec<Vec<f64>>>,
}

impl Places {
    fn new(regions: &[Region]) -> Self {
        let at_peak = |peak: &Region| {
            [1.0]
                .into_iter()
                .chain(regions.iter().map(|region| region.scalar_at_peak_of(peak)))
                .collect()
        };
        let axes = regions.first().map_or(0, |region| region.0.len());
        let grid = (0..axes).try_fold(vec![vec![1.0; regions.len() + 1]], |grid, axis| {
            let stops = breakpoints(regions, axis);
            (grid.len() * stops.len() * regions.len() <= 16 * LARGEST_GRID).then_some(())?;
            let moved = |weights: &Vec<f64>, at: i16| {
                [1.0]
                    .into_iter()
                    .chain(
                        regions
                            .iter()
                            .zip(&weights[1..])
                            .map(|(region, weight)| weight * scalar(region.0[axis], at)),
                    )
                    .collect()
            };
            let mut grid: Vec<Vec<f64>> = grid
                .iter()
                .flat_map(|weights| stops.iter().map(move |&at| moved(weights, at)))
                .collect();
            grid.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            grid.dedup();
            (grid.len() * regions.len() <= LARGEST_GRID).then_some(grid)
        });
        Self {
            peaks: regions.iter().map(at_peak).collect(),
            grid,
        }
    }

    /// A bound on the length of the weighted sum of one vector from each layer, all over the space.
    pub(super) fn longest(&self, vectors: &[Vec2]) -> f64 {
        let Some(grid) = &self.grid else {
            return vectors.iter().map(|vector| vector.hypot()).sum();
        };
        let sums = grid.iter().map(|weights| {
            weights
                .iter()
                .zip(vectors)
                .map(|(&weight, &vector)| vector * weight)
                .sum::<Vec2>()
        });
        sums.map(Vec2::hypot2).fold(0.0, f64::max).sqrt()
    }
}

fn breakpoints(regions: &[Region], axis: usize) -> Vec<i16> {
    let mut stops = vec![0];
    for [start, peak, end] in regions.iter().map(|region| region.0[axis]) {
        // A region that starts or ends at its peak jumps there, so the coordinate next to it counts too.
        stops.extend(
            [
                start.min(peak.saturating_sub(i16::from(peak != 0))),
                peak,
                end.max(peak.saturating_add(i16::from(peak != 0))),
            ]
            .map(|at| at.clamp(-ONE, ONE)),
        );
    }
    stops.sort_unstable();
    stops.dedup();
    stops
}

pub(in crate::formats::font) struct DesignSpace {
    /// The regions of the CFF2 table's store.
    pub(super) regions: Vec<Region>,
    known: Mutex<HashMap<Vec<Region>, Arc<Places>>>,
}

impl DesignSpace {
    pub(in crate::formats::font) fn new(
        font: &FontRef<'_>,
        store: Option<&ItemVariationStore<'_>>,
    ) -> Result<Self> {
        let axes = font.fvar().map_err(damaged("fvar"))?.axis_count().into();
        Ok(Self {
            regions: store.map_or(Ok(Vec::new()), |store| Region::all(store, axes))?,
            known: Mutex::default(),
        })
    }

    /// The places for a glyph that varies in `regions`. Most glyphs of a font have the same ones.
    pub(super) fn places(&self, regions: &[Region]) -> Arc<Places> {
        match self.known.lock() {
            Ok(mut known) if known.len() < 256 || known.contains_key(regions) => known
                .entry(regions.to_vec())
                .or_insert_with(|| Arc::new(Places::new(regions)))
                .clone(),
            _ => Arc::new(Places::new(regions)),
        }
    }
}
