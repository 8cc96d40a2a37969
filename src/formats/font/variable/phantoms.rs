//! The deltas of a glyph's metrics, which TrueType keeps on four points after the glyph's own.

use std::collections::BTreeMap;

use read_fonts::tables::variations::{DeltaSetIndex, DeltaSetIndexMap, ItemVariationStore};
use read_fonts::{FontRef, ReadError, TableProvider};

use crate::base::error::Result;
use crate::formats::font::variable::packing::Delta;
use crate::formats::font::variable::regions;
use crate::formats::font::{damaged, out_of_range};
use crate::proof::space::Region;

/// Left, right, top and bottom.
pub(super) const PHANTOMS: usize = 4;

/// For each region in which a glyph's metrics vary, the deltas of its phantom points.
pub(super) type Phantoms = BTreeMap<Region, [Delta; PHANTOMS]>;

/// How each phantom point moves when a metric grows by one.
type PhantomMoves = [[i64; 2]; PHANTOMS];
const BY_WIDTH: PhantomMoves = [[0, 0], [1, 0], [0, 0], [0, 0]];
const BY_HEIGHT: PhantomMoves = [[0, 0], [0, 0], [0, 0], [0, -1]];
const BY_VERTICAL_ORIGIN: PhantomMoves = [[0, 0], [0, 0], [0, 1], [0, 1]];

/// One metric's deltas, from `HVAR` or `VVAR`.
struct VariedMetric<'a> {
    store: ItemVariationStore<'a>,
    regions: Vec<Region>,
    map: Option<DeltaSetIndexMap<'a>>,
    moves: PhantomMoves,
}

impl<'a> VariedMetric<'a> {
    fn new(
        store: Result<ItemVariationStore<'a>, ReadError>,
        map: Option<Result<DeltaSetIndexMap<'a>, ReadError>>,
        moves: PhantomMoves,
        axes: usize,
    ) -> Result<Self> {
        let store = store.map_err(damaged("HVAR or VVAR"))?;
        Ok(Self {
            regions: regions::of_store(&store, axes)?,
            store,
            map: map.transpose().map_err(damaged("HVAR or VVAR"))?,
            moves,
        })
    }

    /// `None` if the table has no entry for the glyph.
    fn deltas(&self, glyph: usize) -> Option<Vec<(&Region, i32)>> {
        let index = match &self.map {
            Some(map) => map.get(glyph as u32).ok()?,
            None => DeltaSetIndex {
                outer: 0,
                inner: glyph as u16,
            },
        };
        let data = self
            .store
            .item_variation_data()
            .get(index.outer.into())?
            .ok()?;
        if index.inner >= data.item_count() {
            return None;
        }
        let mut deltas = Vec::new();
        for (region, delta) in data
            .region_indexes()
            .iter()
            .zip(data.delta_set(index.inner))
        {
            deltas.push((self.regions.get(usize::from(region.get()))?, delta));
        }
        Some(deltas)
    }
}

/// All the metrics of a font that vary.
pub(super) struct MetricDeltas<'a>(Vec<VariedMetric<'a>>);

impl<'a> MetricDeltas<'a> {
    pub(super) fn new(font: &FontRef<'a>, axes: usize) -> Result<Self> {
        let mut metrics = Vec::new();
        if let Ok(hvar) = font.hvar() {
            metrics.push(VariedMetric::new(
                hvar.item_variation_store(),
                hvar.advance_width_mapping(),
                BY_WIDTH,
                axes,
            )?);
        }
        if let Ok(vvar) = font.vvar() {
            metrics.push(VariedMetric::new(
                vvar.item_variation_store(),
                vvar.advance_height_mapping(),
                BY_HEIGHT,
                axes,
            )?);
            if let Some(map) = vvar.v_org_mapping() {
                metrics.push(VariedMetric::new(
                    vvar.item_variation_store(),
                    Some(map),
                    BY_VERTICAL_ORIGIN,
                    axes,
                )?);
            }
        }
        Ok(Self(metrics))
    }

    pub(super) fn of(&self, glyph: usize) -> Result<Phantoms> {
        let mut phantoms = Phantoms::new();
        for metric in &self.0 {
            for (region, delta) in metric.deltas(glyph).unwrap_or_default() {
                if delta == 0 {
                    continue;
                }
                let sums = phantoms
                    .entry(region.clone())
                    .or_default()
                    .as_flattened_mut();
                for (sum, sense) in sums.iter_mut().zip(metric.moves.as_flattened()) {
                    let total = i64::from(*sum) + sense * i64::from(delta);
                    *sum = total
                        .try_into()
                        .map_err(|_| out_of_range("a metric's delta"))?;
                }
            }
        }
        Ok(phantoms)
    }
}
