//! WOFF2's transforms, which sort `glyf` into streams of like data, and drop what can be worked out.
//!
//! <https://www.w3.org/TR/WOFF2/#glyf_table_format>

use std::collections::BTreeMap;

use read_fonts::tables::glyf::{CompositeGlyph, CompositeGlyphFlags, Glyph as Entry, SimpleGlyph};
use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};

use crate::formats::font::glyf::HEADER_BYTES;
use crate::formats::font::truetype::Glyf;

/// Short offsets count pairs of bytes in 16 bits.
const REACH_OF_SHORT_OFFSETS: usize = 2 * u16::MAX as usize;
/// A decoder packs each glyph anew and pads it to four bytes, which adds no more than this.
const DECODER_GROWTH: usize = 6;
const HAS_OVERLAP_BITMAP: u16 = 1;
const OFF_CURVE: u8 = 0x80;
/// The flags of an `hmtx` table that has neither of its two lists of side bearings.
const NO_BEARINGS: u8 = 0b11;

pub(super) struct Transformed {
    pub(super) tables: BTreeMap<Tag, TransformedTable>,
    pub(super) has_long_offsets: bool,
}

pub(super) struct TransformedTable {
    pub(super) data: Vec<u8>,
    /// The length of the table that it stands for.
    pub(super) length: usize,
}

/// `None` if the font has no `glyf` table, or one that cannot be read in full.
pub(super) fn transform(font: &FontRef<'_>) -> Option<Transformed> {
    let glyf = Glyf::new(font).ok()?;
    let count = usize::from(font.maxp().ok()?.num_glyphs());
    let mut streams = Streams {
        has_box: vec![0; 4 * count.div_ceil(32)],
        has_overlap: vec![0; count.div_ceil(8)],
        ..Streams::default()
    };
    let mut lefts = Vec::new();
    let mut length = 0;
    for index in 0..count {
        let bytes = glyf.bytes(index).ok()?;
        let entry = glyf.glyph(index).ok()?;
        let mut left = entry.as_ref().map_or(0, Entry::x_min);
        match entry {
            Some(Entry::Simple(glyph)) if glyph.number_of_contours() > 0 => {
                streams.add_simple(index, &glyph, bytes)?;
            }
            Some(Entry::Composite(glyph)) => streams.add_composite(index, &glyph, bytes)?,
            _ => {
                streams.contour_counts.extend([0, 0]);
                left = 0;
            }
        }
        lefts.push(left);
        length += bytes.len().next_multiple_of(4);
    }
    let has_long_offsets = length + DECODER_GROWTH * count > REACH_OF_SHORT_OFFSETS;
    let offset_bytes = if has_long_offsets { 4 } else { 2 };
    let mut tables = BTreeMap::new();
    tables.insert(
        Tag::new(b"glyf"),
        TransformedTable {
            data: streams.finish(count, has_long_offsets),
            length: length.max(4),
        },
    );
    tables.insert(
        Tag::new(b"loca"),
        TransformedTable {
            data: Vec::new(),
            length: offset_bytes * (count + 1),
        },
    );
    if let Some(advances) = advances_alone(font, &lefts) {
        tables.insert(Tag::new(b"hmtx"), advances);
    }
    Some(Transformed {
        tables,
        has_long_offsets,
    })
}

/// The `hmtx` table without its side bearings, if each is the left of its glyph's box.
fn advances_alone(font: &FontRef<'_>, lefts: &[i16]) -> Option<TransformedTable> {
    let hmtx = font.hmtx().ok()?;
    let long = hmtx.h_metrics();
    let follows_box =
        |(glyph, &left): (usize, &i16)| hmtx.side_bearing(GlyphId::new(glyph as u32)) == Some(left);
    if !(1..=lefts.len()).contains(&long.len()) || !lefts.iter().enumerate().all(follows_box) {
        return None;
    }
    let mut data = vec![NO_BEARINGS];
    data.extend(
        long.iter()
            .flat_map(|metric| metric.advance().to_be_bytes()),
    );
    Some(TransformedTable {
        data,
        length: 2 * (long.len() + lefts.len()),
    })
}

#[derive(Default)]
struct Streams {
    contour_counts: Vec<u8>,
    point_counts: Vec<u8>,
    flags: Vec<u8>,
    steps: Vec<u8>,
    components: Vec<u8>,
    /// A bit for each glyph.
    has_box: Vec<u8>,
    boxes: Vec<u8>,
    instructions: Vec<u8>,
    /// A bit for each glyph.
    has_overlap: Vec<u8>,
}

fn set_bit(bits: &mut [u8], index: usize) {
    bits[index / 8] |= 0x80 >> (index % 8);
}

impl Streams {
    fn add_simple(&mut self, index: usize, glyph: &SimpleGlyph<'_>, bytes: &[u8]) -> Option<()> {
        self.contour_counts
            .extend(glyph.number_of_contours().to_be_bytes());
        let mut total = 0;
        for end in glyph.end_pts_of_contours() {
            let count = end.get().checked_add(1)?.checked_sub(total)?;
            add_short_number(count, &mut self.point_counts);
            total += count;
        }
        let points: Vec<_> = glyph.points().collect();
        if points.len() != usize::from(total) {
            return None;
        }
        let mut last = [0, 0];
        for point in &points {
            let at = [i32::from(point.x), i32::from(point.y)];
            let form = add_step(at[0] - last[0], at[1] - last[1], &mut self.steps);
            self.flags.push(if point.on_curve {
                form
            } else {
                form | OFF_CURVE
            });
            last = at;
        }
        self.add_instructions(glyph.instructions());
        let xs = || points.iter().map(|point| point.x);
        let ys = || points.iter().map(|point| point.y);
        let worked_out = [xs().min()?, ys().min()?, xs().max()?, ys().max()?];
        if worked_out != [glyph.x_min(), glyph.y_min(), glyph.x_max(), glyph.y_max()] {
            self.add_box(index, bytes);
        }
        if glyph.has_overlapping_contours() {
            set_bit(&mut self.has_overlap, index);
        }
        Some(())
    }

    fn add_composite(
        &mut self,
        index: usize,
        glyph: &CompositeGlyph<'_>,
        bytes: &[u8],
    ) -> Option<()> {
        self.contour_counts.extend((-1i16).to_be_bytes());
        let flags: Vec<_> = glyph
            .components()
            .map(|component| component.flags)
            .collect();
        if flags.last()?.contains(CompositeGlyphFlags::MORE_COMPONENTS) {
            return None;
        }
        let length: usize = flags.iter().copied().map(component_bytes).sum();
        self.components
            .extend(bytes.get(HEADER_BYTES..HEADER_BYTES + length)?);
        if flags
            .iter()
            .any(|flags| flags.contains(CompositeGlyphFlags::WE_HAVE_INSTRUCTIONS))
        {
            self.add_instructions(glyph.instructions()?);
        }
        self.add_box(index, bytes);
        Some(())
    }

    fn add_instructions(&mut self, instructions: &[u8]) {
        add_short_number(instructions.len() as u16, &mut self.steps);
        self.instructions.extend(instructions);
    }

    /// The box is the header but for its count of contours.
    fn add_box(&mut self, index: usize, glyph: &[u8]) {
        set_bit(&mut self.has_box, index);
        self.boxes.extend(&glyph[2..HEADER_BYTES]);
    }

    fn finish(self, count: usize, has_long_offsets: bool) -> Vec<u8> {
        let has_overlaps = self.has_overlap.iter().any(|&bits| bits != 0);
        let options = if has_overlaps { HAS_OVERLAP_BITMAP } else { 0 };
        let streams = [
            self.contour_counts,
            self.point_counts,
            self.flags,
            self.steps,
            self.components,
            [self.has_box, self.boxes].concat(),
            self.instructions,
        ];
        let mut table = [0, options, count as u16, has_long_offsets.into()]
            .map(u16::to_be_bytes)
            .concat();
        table.extend(
            streams
                .iter()
                .flat_map(|stream| (stream.len() as u32).to_be_bytes()),
        );
        table.extend(streams.concat());
        if has_overlaps {
            table.extend(self.has_overlap);
        }
        table
    }
}

/// The flags, the glyph, the offset and any matrix.
fn component_bytes(flags: CompositeGlyphFlags) -> usize {
    let offset = if flags.contains(CompositeGlyphFlags::ARG_1_AND_2_ARE_WORDS) {
        4
    } else {
        2
    };
    let matrix = if flags.contains(CompositeGlyphFlags::WE_HAVE_A_SCALE) {
        2
    } else if flags.contains(CompositeGlyphFlags::WE_HAVE_AN_X_AND_Y_SCALE) {
        4
    } else if flags.contains(CompositeGlyphFlags::WE_HAVE_A_TWO_BY_TWO) {
        8
    } else {
        0
    };
    4 + offset + matrix
}

/// The specification's 255UInt16.
fn add_short_number(value: u16, bytes: &mut Vec<u8>) {
    match value {
        0..253 => bytes.push(value as u8),
        253..506 => bytes.extend([255, (value - 253) as u8]),
        506..762 => bytes.extend([254, (value - 506) as u8]),
        _ => bytes.extend([253, (value >> 8) as u8, value as u8]),
    }
}

/// Adds a step in the first form that holds it, and returns that form's row in the specification's table.
///
/// The forms are: along y alone, along x alone, and then both with 4, 8, 12 and 16 bits each. In the short
/// ones, the row carries the higher bits of the sizes. Its lowest bits are always the signs.
fn add_step(dx: i32, dy: i32, bytes: &mut Vec<u8>) -> u8 {
    let x = dx.unsigned_abs();
    let y = dy.unsigned_abs();
    let x_sign = u32::from(dx >= 0);
    let y_sign = u32::from(dy >= 0);
    let signs = x_sign + 2 * y_sign;
    let row = match (x, y) {
        (0, 0..1280) => {
            bytes.push(y as u8);
            2 * (y >> 8) + y_sign
        }
        (0..1280, 0) => {
            bytes.push(x as u8);
            10 + 2 * (x >> 8) + x_sign
        }
        (1..=64, 1..=64) => {
            bytes.push(((x - 1) << 4 | (y - 1) & 0xf) as u8);
            20 + 16 * ((x - 1) >> 4) + 4 * ((y - 1) >> 4) + signs
        }
        (1..=768, 1..=768) => {
            bytes.extend([(x - 1) as u8, (y - 1) as u8]);
            84 + 12 * ((x - 1) >> 8) + 4 * ((y - 1) >> 8) + signs
        }
        (0..4096, 0..4096) => {
            bytes.extend(&(x << 12 | y).to_be_bytes()[1..]);
            120 + signs
        }
        _ => {
            bytes.extend((x << 16 | y).to_be_bytes());
            124 + signs
        }
    };
    row as u8
}
