//! The alignment zones of a Private dict, as the heights that the hinter needs of them.
//!
//! <https://adobe-type-tools.github.io/font-tech-notes/pdfs/T1_SPEC.pdf>, chapter 5

use read_fonts::ps::{Blues, HintingParams};

use crate::formats::font::hints::height::Height;

// Where each height is among the control values of a set of zones, and of one zone.
pub(super) const OVERSHOOT_LIMIT: i16 = 0;
pub(super) const EM_BOX: [i16; 2] = [1, 2];
pub(super) const LOWEST: i16 = 0;
pub(super) const HIGHEST: i16 = 1;
pub(super) const FLAT: i16 = 2;
pub(super) const FAMILY_FLAT: i16 = 3;
pub(super) const SHIFTED: i16 = 4;

/// The overshoot limit is a small height that has to be exact, so it is stored this many times too large.
pub(super) const LIMIT_STEPS: i16 = 16;
/// At the smallest sizes a zone is pushed outwards by this many pixels before it is rounded, and by less
/// and less up to the size at which overshoots appear.
pub(super) const BOOST: f64 = 0.6;
/// An ideographic font with no real zones is hinted as if it had ghost stems at these heights.
const IDEOGRAPHIC_BOX: [f64; 2] = [-120.0, 880.0];
/// A limit of more ems would keep overshoots off only at sizes too small to read.
const LARGEST_LIMIT: f64 = 0.125;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Bottom,
    Top,
}

impl Side {
    pub(super) fn outwards(self) -> f64 {
        match self {
            Self::Bottom => -1.0,
            Self::Top => 1.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Zone {
    /// Which edges of stems it takes.
    pub(super) side: Side,
    /// Its extent, with `BlueFuzz`.
    pub(super) lowest: Height,
    pub(super) highest: Height,
    /// Where flat letters end, in this font and in the family's nearest zone.
    pub(super) flat: Height,
    pub(super) family_flat: Height,
    /// An edge that is this far out, by `BlueShift`, overshoots by a whole pixel if at all.
    pub(super) shifted: Height,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Zones {
    /// Overshoots are suppressed while this height, over [`LIMIT_STEPS`], is under a pixel.
    pub(super) overshoot_limit: Height,
    /// Only if there are no zones.
    pub(super) em_box: Option<[Height; 2]>,
    /// In the order in which they are tried.
    pub(super) zones: Vec<Zone>,
}

pub(super) fn offset_of_zone(index: usize) -> i16 {
    1 + (SHIFTED + 1) * index as i16
}

impl Zones {
    /// `masters` are the default, and then that with each region's deltas added. `scale` takes their
    /// heights to font units.
    pub(super) fn new(masters: &[HintingParams], scale: f64, em: f64) -> Self {
        let default = &masters[0];
        let height = |of: &dyn Fn(&HintingParams) -> f64| {
            Height::of_masters(masters.iter().map(|master| scale * of(master)))
        };
        let limit = |master| {
            let units = (scale * overshoot_limit(master)).min(LARGEST_LIMIT * em);
            (units * f64::from(LIMIT_STEPS)).round()
        };
        let overshoot_limit = Height::of_masters(masters.iter().map(limit));
        if has_em_box(default) {
            return Self {
                overshoot_limit,
                em_box: Some(IDEOGRAPHIC_BOX.map(|edge| height(&|_| edge))),
                zones: Vec::new(),
            };
        }
        let mut zones = Vec::new();
        for (index, band) in own_bands(default).iter().enumerate() {
            let own = |master: &HintingParams| *own_bands(master).get(index).unwrap_or(band);
            let relative = band.nearest(&family_bands(default));
            let family = |master: &HintingParams| {
                let found = relative.and_then(|index| family_bands(master).get(index).copied());
                found.unwrap_or(own(master))
            };
            let shift = |master: &HintingParams| band.side.outwards() * master.blue_shift.to_f64();
            if band.bottom <= band.top {
                zones.push(Zone {
                    side: band.side,
                    lowest: height(&|master| own(master).bottom - master.blue_fuzz.to_f64()),
                    highest: height(&|master| own(master).top + master.blue_fuzz.to_f64()),
                    flat: height(&|master| own(master).flat()),
                    family_flat: height(&|master| family(master).flat()),
                    shifted: height(&|master| own(master).flat() + shift(master)),
                });
            }
        }
        Self {
            overshoot_limit,
            em_box: None,
            zones,
        }
    }

    /// Its control values, in order.
    pub(super) fn heights(&self) -> impl Iterator<Item = &Height> {
        let of_zones = self.zones.iter().flat_map(|zone| {
            [
                &zone.lowest,
                &zone.highest,
                &zone.flat,
                &zone.family_flat,
                &zone.shifted,
            ]
        });
        let own = [&self.overshoot_limit].into_iter();
        own.chain(self.em_box.iter().flatten()).chain(of_zones)
    }
}

/// A zone as a Private dict gives it.
#[derive(Clone, Copy)]
struct Band {
    side: Side,
    bottom: f64,
    top: f64,
}

impl Band {
    fn flat(self) -> f64 {
        match self.side {
            Side::Bottom => self.top,
            Side::Top => self.bottom,
        }
    }

    /// Which of some others of its side has the nearest flat edge.
    fn nearest(self, others: &[Self]) -> Option<usize> {
        let gap = |index: &usize| (others[*index].flat() - self.flat()).abs();
        (0..others.len())
            .filter(|&index| others[index].side == self.side)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }
}

fn own_bands(params: &HintingParams) -> Vec<Band> {
    bands(&params.blues, &params.other_blues)
}

fn family_bands(params: &HintingParams) -> Vec<Band> {
    bands(&params.family_blues, &params.family_other_blues)
}

/// The first of `blues` is the baseline's, and the rest are for tops. All `others` are for bottoms.
fn bands(blues: &Blues, others: &Blues) -> Vec<Band> {
    let tops = 1..blues.values().len();
    let pairs = blues.values().iter().chain(others.values()).enumerate();
    pairs
        .map(|(index, (bottom, top))| Band {
            side: if tops.contains(&index) {
                Side::Top
            } else {
                Side::Bottom
            },
            bottom: bottom.to_f64(),
            top: top.to_f64(),
        })
        .collect()
}

/// Overshoots appear once any zone is a pixel tall, even if `BlueScale` says later.
fn overshoot_limit(params: &HintingParams) -> f64 {
    let heights = own_bands(params)
        .into_iter()
        .map(|band| band.top - band.bottom);
    heights.fold(params.blue_scale.to_f64().max(0.0).recip(), f64::max)
}

/// Ideographic fonts have no zones, or two for form's sake that lie outside the em box.
fn has_em_box(params: &HintingParams) -> bool {
    let are_outside = match params.blues.values() {
        [] => true,
        [below, above] => {
            below.0.max(below.1).to_f64() < IDEOGRAPHIC_BOX[0]
                && above.0.min(above.1).to_f64() > IDEOGRAPHIC_BOX[1]
        }
        _ => false,
    };
    params.language_group == 1 && are_outside
}
