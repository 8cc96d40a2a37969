//! Builds OpenType fonts with CFF or CFF2 outlines, for the tests and for the sample font.

// The tests and the sample each use a part of this.
#![allow(dead_code)]

mod cff;
mod charstring;

use std::collections::BTreeMap;

use bezfit::kurbo::{BezPath, Rect, Shape};
use write_fonts::{
    FontBuilder,
    tables::cmap::Cmap,
    types::{GlyphId, Tag},
};

/// The start, peak and end of a region on each axis.
pub(crate) type Region = Vec<[f64; 3]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Glyph {
    pub(crate) name: String,
    pub(crate) character: Option<char>,
    pub(crate) advance: u16,
    pub(crate) outline: BezPath,
    /// For each region, the outline with that region's deltas added.
    pub(crate) masters: Vec<BezPath>,
    /// For each region, the change in the advance.
    pub(crate) advance_deltas: Vec<i16>,
    /// A charstring to store in place of the outline.
    pub(crate) program: Option<Vec<u8>>,
    pub(crate) hints: Hints,
    pub(crate) font_dict: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// The two heights of each level stem.
    pub(crate) stems: Vec<[f64; 2]>,
    /// For each region, the stems with that region's deltas added.
    pub(crate) masters: Vec<Vec<[f64; 2]>>,
    /// The stems of a counter mask, with the first in the lowest bit.
    pub(crate) counters: Option<u128>,
    /// Each hint mask, after the count of the moves and segments that come before it.
    pub(crate) masks: Vec<(usize, u128)>,
}

/// An entry of a Private dict: its operator, and its operands in the default and then in each master.
pub(crate) type Entry = (&'static [u8], Vec<Vec<f64>>);

impl Glyph {
    /// A glyph that is mapped from its name, if that is one character.
    pub(crate) fn new(name: &str, outline: BezPath) -> Self {
        Self {
            name: name.into(),
            character: name.parse().ok(),
            advance: 600,
            outline,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Flavour {
    #[default]
    Named,
    Cid,
    Cff2,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Font {
    pub(crate) family: String,
    pub(crate) em: u16,
    pub(crate) flavour: Flavour,
    pub(crate) glyphs: Vec<Glyph>,
    pub(crate) top_matrix: Option<[f64; 6]>,
    pub(crate) dict_matrix: Option<[f64; 6]>,
    pub(crate) subroutines: Vec<Vec<u8>>,
    /// The entries of each font dict's Private dict. With none, there is one that has no zones.
    pub(crate) privates: Vec<Vec<Entry>>,
    /// The top dict's notice and italic angle.
    pub(crate) description: Option<(&'static str, f64)>,
    pub(crate) regions: Vec<Region>,
    /// Tables to add, or to put in place of the usual ones.
    pub(crate) tables: BTreeMap<&'static [u8; 4], Vec<u8>>,
}

/// Big-endian 16-bit words, signed or not.
pub(crate) fn words(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&value| (value as u16).to_be_bytes())
        .collect()
}

/// A list of zones as an entry, which stores each height as a step from the last.
pub(crate) fn zones(operator: &'static [u8], masters: &[&[f64]]) -> Entry {
    let steps = |heights: &&[f64]| {
        let before = [&0.0].into_iter().chain(*heights);
        heights
            .iter()
            .zip(before)
            .map(|(height, last)| height - last)
            .collect()
    };
    (operator, masters.iter().map(steps).collect())
}

impl Font {
    /// A font of 1000 units with an empty `.notdef` and then `glyphs`.
    pub(crate) fn new(glyphs: impl IntoIterator<Item = Glyph>) -> Self {
        let glyphs = [Glyph::new(".notdef", BezPath::new())]
            .into_iter()
            .chain(glyphs)
            .collect();
        Self {
            family: "Test".into(),
            em: 1000,
            glyphs,
            ..Self::default()
        }
    }

    pub(crate) fn build(&self) -> Vec<u8> {
        let count = self.glyphs.len() as i32;
        let em = i32::from(self.em);
        let ink = self
            .glyphs
            .iter()
            .fold(Rect::ZERO, |ink, glyph| {
                ink.union(glyph.outline.bounding_box())
            })
            .expand();
        let [x0, y0, x1, y1] = [ink.x0, ink.y0, ink.x1, ink.y1].map(|side| side as i32);
        let ascent = em * 9 / 10;
        let descent = em * 3 / 10;
        let widest = self
            .glyphs
            .iter()
            .map(|glyph| i32::from(glyph.advance))
            .max()
            .unwrap_or(0);
        let metric = |glyph: &Glyph| [glyph.advance.into(), glyph.outline.bounding_box().x0 as i32];
        let head = [
            &[1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 3, em][..],
            &[0; 8],
            &[x0, y0, x1, y1, 0, 6, 2, 0, 0],
        ];
        let hhea = [
            1, 0, ascent, -descent, 0, widest, x0, 0, x1, 1, 0, 0, 0, 0, 0, 0, 0, count,
        ];
        let os2 = [
            &[2, 500, 400, 5][..],
            &[0; 27],
            &[0x40, 32, 126, ascent, -descent, 0, ascent, descent],
            &[0; 9],
        ];
        let mut tables = BTreeMap::from([
            (
                if self.flavour == Flavour::Cff2 {
                    b"CFF2"
                } else {
                    b"CFF "
                },
                cff::table(self),
            ),
            (b"head", words(&head.concat())),
            (b"hhea", words(&hhea)),
            (
                b"hmtx",
                words(&self.glyphs.iter().flat_map(metric).collect::<Vec<_>>()),
            ),
            (b"maxp", words(&[0, 0x5000, count])),
            (b"OS/2", words(&os2.concat())),
            (
                b"post",
                words(&[&[3, 0, 0, 0, -100, 50][..], &[0; 10]].concat()),
            ),
            (b"cmap", self.cmap()),
            (b"name", self.name()),
        ]);
        if !self.regions.is_empty() {
            tables.extend([(b"fvar", self.fvar()), (b"HVAR", self.hvar())]);
        }
        tables.extend(self.tables.clone());
        let mut builder = FontBuilder::new();
        for (tag, data) in tables {
            builder.add_raw(Tag::new(tag), data);
        }
        builder.build()
    }

    fn cmap(&self) -> Vec<u8> {
        let mapped = self
            .glyphs
            .iter()
            .zip(0..)
            .filter_map(|(glyph, id)| Some((glyph.character?, GlyphId::new(id))));
        let cmap = Cmap::from_mappings(mapped).expect("each character has one glyph");
        write_fonts::dump_table(&cmap).expect("a cmap can be written")
    }

    fn name(&self) -> Vec<u8> {
        let full = format!("{}-Regular", self.family);
        let names = [
            (1, &*self.family),
            (2, "Regular"),
            (3, &full),
            (4, &full),
            (5, "Version 1.0"),
            (6, &full),
        ];
        let mut records = words(&[0, 6, 78]);
        let mut text = Vec::new();
        for (id, name) in names {
            records.extend(words(&[
                3,
                1,
                0x409,
                id,
                2 * name.len() as i32,
                text.len() as i32,
            ]));
            text.extend(name.encode_utf16().flat_map(u16::to_be_bytes));
        }
        [records, text].concat()
    }

    /// Each axis runs from −1 to 1, so user and normalised coordinates agree.
    fn fvar(&self) -> Vec<u8> {
        let axes = self.regions[0].len() as i32;
        let axis = |index: i32| words(&[0x4158, 0x4941 + index, -1, 0, 0, 0, 1, 0, 0, 2]);
        words(&[1, 0, 16, 2, axes, 20, 0, 4 + 4 * axes])
            .into_iter()
            .chain((0..axes).flat_map(axis))
            .collect()
    }

    fn hvar(&self) -> Vec<u8> {
        let row = |glyph: &Glyph| -> Vec<i32> {
            (0..self.regions.len())
                .map(|i| glyph.advance_deltas.get(i).map_or(0, |&delta| delta.into()))
                .collect()
        };
        [
            words(&[1, 0, 0, 20, 0, 0, 0, 0, 0, 0]),
            self.store(&self.glyphs.iter().map(row).collect::<Vec<_>>()),
        ]
        .concat()
    }

    /// An item variation store over all the regions, with a row of deltas for each item.
    fn store(&self, rows: &[Vec<i32>]) -> Vec<u8> {
        let count = self.regions.len() as i32;
        let tents = self
            .regions
            .iter()
            .flatten()
            .flatten()
            .map(|place| (place * 16384.0).round() as i32);
        let list: Vec<i32> = [self.regions[0].len() as i32, count]
            .into_iter()
            .chain(tents)
            .collect();
        let data = [
            rows.len() as i32,
            if rows.is_empty() { 0 } else { count },
            count,
        ]
        .into_iter()
        .chain(0..count);
        words(
            &[
                vec![1, 0, 12, 1, 0, 12 + 2 * list.len() as i32],
                list,
                data.collect(),
                rows.concat(),
            ]
            .concat(),
        )
    }
}

/// A GSUB or GPOS table whose one feature has one lookup of one subtable.
pub(crate) fn layout_table(feature: &[u8; 4], lookup_type: i32, subtable: &[i32]) -> Vec<u8> {
    let scripts = [
        words(&[1]),
        b"DFLT".to_vec(),
        words(&[8, 4, 0, 0, 0xffff, 1, 0]),
    ]
    .concat();
    let features = [words(&[1]), feature.to_vec(), words(&[8, 0, 1, 0])].concat();
    [
        words(&[1, 0, 10, 30, 44]),
        scripts,
        features,
        words(&[1, 4, lookup_type, 0, 1, 8]),
        words(subtable),
    ]
    .concat()
}

/// A GPOS table that kerns one pair of glyphs.
pub(crate) fn kerning([first, second]: [i32; 2], amount: i32) -> Vec<u8> {
    layout_table(
        b"kern",
        2,
        &[1, 18, 4, 0, 1, 12, 1, second, amount, 1, 1, first],
    )
}
