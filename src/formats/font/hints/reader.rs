//! The hints of a face, read into programs for its TrueType glyphs.

use crate::base::error::Result;
use crate::formats::font::cff::Cff;
use crate::formats::font::cff::stems::{HintedOutline, Mask};
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::program::{LARGEST_REACH, Program, Stem};
use crate::formats::font::hints::zones::Zones;
use crate::formats::font::hints::{model, passes};
use crate::quadratic::spline::NodeChain;

/// A stem of one of these widths is a ghost, which has only its bottom or its top.
const GHOST_BOTTOM: f64 = -21.0;
const GHOST_TOP: f64 = -20.0;

/// Real glyphs have under a hundred masks, and instructions could not move the points of more segments. Planning
/// takes the square of each, so a glyph with more is given up at once.
const MOST_MASKS: usize = 256;
const MOST_SEGMENTS: usize = 5000;

pub(super) struct Reader<'a> {
    cff: &'a Cff<'a>,
    pub(super) em: f64,
    regions: usize,
    /// The distinct sets of zones.
    pub(super) sets: Vec<Zones>,
    /// For each font dict, its set and the scale of its heights. `None` if its hints cannot be used.
    dicts: Vec<Option<(usize, f64)>>,
}

/// The hints that act on some of a glyph's contours. An accented glyph has two such groups.
pub(super) struct Group {
    pub(super) outline: HintedOutline,
    stems: Vec<Stem>,
    zones: usize,
    /// The glyph has hints that no program can carry.
    pub(super) is_lost: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(cff: &'a Cff<'a>, em: f64, regions: usize) -> Self {
        let mut reader = Self {
            cff,
            em,
            regions,
            sets: Vec::new(),
            dicts: Vec::new(),
        };
        for dict in 0..cff.font_dict_count() {
            let found = reader.add_zones(dict);
            reader.dicts.push(found);
        }
        reader
    }

    fn masters(&self) -> impl Iterator<Item = Option<usize>> + use<> {
        [None].into_iter().chain((0..self.regions).map(Some))
    }

    pub(super) fn is_in_reach(&self, height: &Height) -> bool {
        height.reach() <= (LARGEST_REACH * self.em).min(i16::MAX.into())
    }

    fn add_zones(&mut self, dict: usize) -> Option<(usize, f64)> {
        let scale = self.cff.upright_scale(dict)?;
        let masters = self.masters().map(|region| self.cff.zones(dict, region));
        let zones = Zones::new(&masters.collect::<Option<Vec<_>>>()?, scale, self.em);
        if !zones.heights().all(|height| self.is_in_reach(height)) {
            return None;
        }
        let set = self
            .sets
            .iter()
            .position(|known| *known == zones)
            .unwrap_or_else(|| {
                self.sets.push(zones);
                self.sets.len() - 1
            });
        Some((set, scale))
    }

    /// A glyph's groups, in the order of its contours.
    pub(super) fn groups(&self, glyph: usize) -> Result<Vec<Group>> {
        let dict = self.dicts[self.cff.font_dict_of(glyph)?];
        let outlines = self.cff.hints(glyph, None)?;
        let mut masters = Vec::new();
        if outlines.iter().any(|outline| !outline.stems.is_empty()) {
            for region in self.masters().skip(1) {
                masters.push(self.cff.hints(glyph, region)?);
            }
        }
        let group = |(index, outline): (usize, HintedOutline)| {
            let (zones, scale) = dict.unwrap_or_default();
            let stem = |number: usize| {
                let default = outline.stems[number];
                let others = (masters.iter())
                    .map(|master| master.get(index).and_then(|own| own.stems.get(number)))
                    .map(|found| *found.unwrap_or(&default));
                stem(
                    &[default].into_iter().chain(others).collect::<Vec<_>>(),
                    scale,
                )
            };
            let mut stems: Vec<Stem> = (0..outline.stems.len()).map(stem).collect();
            let is_usable = |height| dict.is_some() && self.is_in_reach(height);
            let segments: usize = outline.contours.iter().map(|own| own.masks.len()).sum();
            let is_too_large = outline.masks.len() > MOST_MASKS || segments > MOST_SEGMENTS;
            let is_lost = (is_too_large && !stems.is_empty())
                || !stems.iter().flat_map(Stem::edges).all(is_usable);
            if is_lost {
                stems.clear();
            }
            Group {
                outline,
                stems,
                zones,
                is_lost,
            }
        };
        Ok(outlines.into_iter().enumerate().map(group).collect())
    }

    /// The program for some new contours, each with the index of its source in the group. Their points are
    /// numbered from `first`.
    pub(super) fn program(
        &self,
        group: &Group,
        contours: &[(usize, &NodeChain)],
        first: usize,
    ) -> Program {
        if group.stems.is_empty() {
            return Program::default();
        }
        let mut points = Vec::new();
        for &(source, chain) in contours {
            let masks = passes::masks_of_nodes(&chain.nodes, &group.outline.contours[source]);
            points.extend(chain.nodes.iter().map(|node| node.at.y).zip(masks));
        }
        // Elsewhere in a design space, the stems may lie otherwise among the points and the zones.
        let is_static = self.regions == 0;
        let default = [1.0];
        let mut free: Mask = 0;
        for (index, stem) in group.stems.iter().enumerate() {
            let is_locked =
                is_static && model::capture(stem, &self.sets[group.zones], &default).is_some();
            free |= Mask::from(!is_locked) << index;
        }
        let spans: Vec<_> = group.stems.iter().map(|stem| stem.span(&default)).collect();
        let mut edges = spans.concat();
        edges.sort_by(f64::total_cmp);
        let rank = |point: &(f64, Mask)| edges.partition_point(|&edge| edge <= point.0);
        Program {
            crossings: points
                .windows(2)
                .map(|pair| rank(&pair[0]).abs_diff(rank(&pair[1])))
                .sum(),
            restorations: Vec::new(),
            zones: group.zones,
            stems: group.stems.clone(),
            first,
            passes: passes::plan(
                &points,
                &group.outline.masks,
                free,
                is_static.then_some(&spans),
            ),
        }
    }
}

/// From a stem's two heights in the default and then in each master.
fn stem(masters: &[[f64; 2]], scale: f64) -> Stem {
    let edge = |end: usize| {
        Some(Height::of_masters(
            masters.iter().map(|pair| scale * pair[end]),
        ))
    };
    let width = masters[0][1] - masters[0][0];
    let (bottom, top) = if width == GHOST_BOTTOM {
        (edge(1), None)
    } else if width == GHOST_TOP {
        (None, edge(0))
    } else if width < 0.0 {
        (edge(1), edge(0))
    } else {
        (edge(0), edge(1))
    };
    Stem { bottom, top }
}
