//! Writing WOFF2.
//!
//! The encoder that there is in Rust drops the overlap flags when it transforms `glyf`, and without the
//! transform a font is a fifth larger.
//!
//! <https://www.w3.org/TR/WOFF2/>

mod transform;

use std::borrow::Cow;

use brotli::enc::BrotliEncoderParams;
use brotli::enc::backward_references::BrotliEncoderMode;
use read_fonts::types::Tag;

use crate::base::effort::Effort;
use crate::base::error::{Error, Result};
use crate::formats::font::container::{self, directory_bytes};

/// The tags that a directory names by their index, four letters each.
const KNOWN_TAGS: &[u8; 4 * 63] =
    b"cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDT\
    EBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATH\
    CBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvar\
    gvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill";
/// In place of an index, this says that the tag follows.
const OWN_TAG: u8 = 63;
/// The version of a table's transform is in the top two bits of its flags.
const VERSION_SHIFT: u8 = 6;
const HEADER_BYTES: usize = 48;
/// Where `head` has the upper byte of its flags, and the lower of its `indexToLocFormat`.
const HEAD_FLAGS: usize = 16;
const HEAD_LOCA_FORMAT: usize = 51;
/// Bit 11 of `head.flags`, in that byte: the font has been through a lossless transform.
const TRANSFORMED: u8 = 0x08;
const FAST_QUALITY: i32 = 6;
const BEST_QUALITY: i32 = 11;

struct TableEntry<'a> {
    tag: Tag,
    /// What a decoder makes of `data` has this many bytes.
    length: usize,
    data: Cow<'a, [u8]>,
    is_transformed: bool,
}

impl TableEntry<'_> {
    fn write_to(&self, directory: &mut Vec<u8>) {
        let tag = self.tag.to_be_bytes();
        let version = match (&tag, self.is_transformed) {
            (b"glyf" | b"loca", true) => 0,
            (b"glyf" | b"loca", false) => 3,
            (_, true) => 1,
            (_, false) => 0,
        };
        match KNOWN_TAGS.chunks(4).position(|known| known == tag) {
            Some(index) => directory.push(version << VERSION_SHIFT | index as u8),
            None => {
                directory.push(OWN_TAG);
                directory.extend(tag);
            }
        }
        add_base_128(self.length, directory);
        if self.is_transformed {
            add_base_128(self.data.len(), directory);
        }
    }
}

/// Seven bits to a byte, the highest first. The top bit says that more follow.
fn add_base_128(value: usize, bytes: &mut Vec<u8>) {
    for place in (1..=value.max(1).ilog2() / 7).rev() {
        bytes.push((value >> (7 * place)) as u8 | 0x80);
    }
    bytes.push(value as u8 & 0x7f);
}

/// Packs a plain font.
pub(super) fn encode(font: &[u8], effort: Effort) -> Result<Vec<u8>> {
    let entries = entries(font)?;
    let mut directory = Vec::new();
    let mut data = Vec::new();
    let mut unpacked_size = directory_bytes(entries.len());
    for entry in &entries {
        entry.write_to(&mut directory);
        data.extend(&entry.data[..]);
        unpacked_size += entry.length.next_multiple_of(4);
    }
    let parameters = BrotliEncoderParams {
        quality: if effort == Effort::Fast {
            FAST_QUALITY
        } else {
            BEST_QUALITY
        },
        mode: BrotliEncoderMode::BROTLI_MODE_FONT,
        size_hint: data.len(),
        ..BrotliEncoderParams::default()
    };
    let mut packed = Vec::new();
    brotli::BrotliCompress(&mut &data[..], &mut packed, &parameters)
        .map_err(|error| Error::Unsupported(format!("cannot write WOFF2: {error}")))?;

    let length = (HEADER_BYTES + directory.len() + packed.len()).next_multiple_of(4);
    let mut file = [b"wOF2", &font[..4]].concat();
    // The count of tables has 16 bits, and the 16 after it are reserved.
    for field in [length, entries.len() << 16, unpacked_size, packed.len()] {
        file.extend((field as u32).to_be_bytes());
    }
    file.resize(HEADER_BYTES, 0);
    file.extend(directory);
    file.extend(packed);
    file.resize(length, 0);
    Ok(file)
}

/// The tables in the order of their tags, but with `loca` straight after `glyf`.
fn entries(font: &[u8]) -> Result<Vec<TableEntry<'_>>> {
    let face = container::faces(font, None)?.0.remove(0);
    // A font whose glyphs the transform cannot take is packed as it is.
    let mut transformed = transform::transform(&face);
    let mut entries = Vec::new();
    for (tag, data) in container::tables(&face)? {
        let mut entry = TableEntry {
            tag,
            length: data.len(),
            data,
            is_transformed: false,
        };
        if tag == Tag::new(b"head") && entry.length > HEAD_LOCA_FORMAT {
            let head = entry.data.to_mut();
            head[HEAD_FLAGS] |= TRANSFORMED;
            if let Some(transformed) = &transformed {
                head[HEAD_LOCA_FORMAT] = transformed.has_long_offsets.into();
            }
        }
        if let Some(transformed) = &mut transformed
            && let Some(table) = transformed.tables.remove(&tag)
        {
            entry = TableEntry {
                tag,
                length: table.length,
                data: table.data.into(),
                is_transformed: true,
            };
        }
        entries.push(entry);
    }
    entries.sort_by_key(|entry| {
        if entry.tag == Tag::new(b"loca") {
            Tag::new(b"glyf")
        } else {
            entry.tag
        }
    });
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn base_128_has_no_leading_zeros() {
        for (value, expected) in [
            (0, &[0][..]),
            (127, &[0x7f]),
            (128, &[0x81, 0]),
            (16_384, &[0x81, 0x80, 0]),
        ] {
            let mut bytes = Vec::new();
            add_base_128(value, &mut bytes);
            assert_eq!(bytes, expected);
        }
    }
}
