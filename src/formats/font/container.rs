//! Fonts in and out of their files: plain, collections, WOFF and WOFF2.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/otff>, <https://www.w3.org/TR/WOFF/>

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use read_fonts::tables::compute_checksum;
use read_fonts::types::Tag;
use read_fonts::{FileRef, FontRef};
use write_fonts::FontBuilder;

use crate::base::effort::Effort;
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::font::settings::Container;

/// A font's tables. Faces of a collection borrow the ones that they share.
pub(super) type Tables<'a> = BTreeMap<Tag, Cow<'a, [u8]>>;

const TRUETYPE: [u8; 4] = [0, 1, 0, 0];
/// No real collection has nearly this many faces.
const MOST_FACES: u32 = 1024;

/// Whether `bytes` start as a font does.
fn is_font(bytes: &[u8]) -> bool {
    [&TRUETYPE, b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2"]
        .iter()
        .any(|magic| bytes.starts_with(*magic))
}

/// Whether a web font has a block of metadata or of private data beside its tables.
pub(super) fn has_extra_blocks(input: &[u8]) -> bool {
    let length_offsets: &[usize] = match Container::of(input) {
        Container::Woff => &[28, 40],
        Container::Woff2 => &[32, 44],
        _ => &[],
    };
    length_offsets.iter().any(|&offset| {
        input
            .get(offset..offset + 4)
            .is_some_and(|length| length != [0; 4])
    })
}

/// A plain font or collection, out of any web wrapper.
pub(super) fn unwrap(input: &[u8]) -> Result<Cow<'_, [u8]>> {
    Limit::FileBytes.check(input.len() as f64)?;
    let mut total = 0.0;
    let mut inflate = |packed: &[u8], size: usize| -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mut table = Vec::new();
        ZlibDecoder::new(packed)
            .take(size as u64)
            .read_to_end(&mut table)?;
        Ok(table)
    };
    let unpacked = match input.get(..4) {
        Some(b"wOFF") => {
            let number = |offset: usize, size: usize| {
                input
                    .iter()
                    .skip(offset)
                    .take(size)
                    .fold(0.0, |sum, &byte| sum * 256.0 + f64::from(byte))
            };
            (0..number(12, 2) as usize).for_each(|table| {
                total += number(44 + 20 * table + 12, 4).max(number(44 + 20 * table + 8, 4))
            });
            Limit::FileBytes.check(total)?;
            wuff::decompress_woff1_with_custom_z(input, &mut inflate)
        }
        Some(b"wOF2") => wuff::decompress_woff2(input),
        _ if is_font(input) => return Ok(Cow::Borrowed(input)),
        _ => {
            return Err(Error::Malformed(
                "not an OpenType, WOFF or WOFF2 font".into(),
            ));
        }
    };
    let is_cut_short = input
        .get(8..12)
        .is_none_or(|length| length > &(input.len() as u32).to_be_bytes()[..]);
    unpacked.map(Cow::Owned).map_err(|_| match is_cut_short {
        true => {
            Error::Malformed("the web font is damaged: it is shorter than its header says".into())
        }
        false => Error::Malformed(format!(
            "the web font is damaged, or is past the limit of {}",
            Limit::FileBytes
        )),
    })
}

/// The chosen faces, and whether they are a whole collection.
pub(super) fn faces(bytes: &[u8], index: Option<u32>) -> Result<(Vec<FontRef<'_>>, bool)> {
    let damaged =
        |error| Error::Malformed(format!("the font's table directory is damaged: {error}"));
    let (faces, is_collection) = match FileRef::new(bytes).map_err(damaged)? {
        FileRef::Font(font) => (vec![font], false),
        FileRef::Collection(all) if (1..=MOST_FACES).contains(&all.len()) => {
            (all.iter().collect::<Result<_, _>>().map_err(damaged)?, true)
        }
        FileRef::Collection(all) => {
            return Err(Error::Malformed(format!(
                "a collection has from 1 to {MOST_FACES} faces, not {}",
                all.len()
            )));
        }
    };
    match index.map(|index| (index, faces.get(index as usize))) {
        None => Ok((faces, is_collection)),
        Some((_, Some(face))) => Ok((vec![face.clone()], false)),
        Some((index, None)) => Err(Error::Argument(format!(
            "there is no face {index}: the last is {}",
            faces.len() - 1
        ))),
    }
}

/// Every table of a face.
pub(super) fn tables<'a>(font: &FontRef<'a>) -> Result<Tables<'a>> {
    let records = font.table_directory().table_records();
    Limit::FileBytes.check(
        records
            .iter()
            .map(|record| f64::from(record.length()))
            .sum(),
    )?;
    let table = |tag: Tag| {
        let data = font.table_data(tag).ok_or_else(|| {
            Error::Malformed(format!(
                "the font's {tag} table lies beyond the end of the file"
            ))
        })?;
        Ok((tag, Cow::Borrowed(data.as_bytes())))
    };
    records.iter().map(|record| table(record.tag())).collect()
}

pub(super) fn single(tables: &Tables<'_>) -> Vec<u8> {
    let mut builder = FontBuilder::new();
    tables
        .iter()
        .for_each(|(&tag, data)| _ = builder.add_raw(tag, &data[..]));
    builder.build()
}

/// A collection in which equal tables are stored once.
pub(super) fn collection(faces: &[Tables<'_>]) -> Result<Vec<u8>> {
    let directory_size = |face: &Tables<'_>| 12 + 16 * face.len();
    let mut head = [&b"ttcf"[..], &TRUETYPE, &(faces.len() as u32).to_be_bytes()].concat();
    let mut offset = 12 + 4 * faces.len();
    for face in faces {
        head.extend((offset as u32).to_be_bytes());
        offset += directory_size(face);
    }
    let (mut file, mut stored) = (vec![0; offset], HashMap::new());
    for face in faces {
        let (count, power) = (face.len() as u16, face.len().max(1).ilog2() as u16);
        head.extend(TRUETYPE);
        let search_range = 16u16.wrapping_shl(power.into());
        head.extend(
            [
                count,
                search_range,
                power,
                count.wrapping_mul(16).wrapping_sub(search_range),
            ]
            .map(u16::to_be_bytes)
            .as_flattened(),
        );
        for (tag, data) in face {
            let (offset, checksum) = *stored.entry(&data[..]).or_insert_with(|| {
                let offset = file.len();
                file.extend(&data[..]);
                file.resize(file.len().next_multiple_of(4), 0);
                (offset as u32, compute_checksum(data))
            });
            head.extend(tag.to_be_bytes());
            head.extend(
                [checksum, offset, data.len() as u32]
                    .map(u32::to_be_bytes)
                    .as_flattened(),
            );
            Limit::FileBytes.check(file.len() as f64 / 8.0)?;
        }
    }
    file[..head.len()].copy_from_slice(&head);
    Ok(file)
}

pub(super) fn woff(font: &[u8]) -> Result<Vec<u8>> {
    let face = &faces(font, None)?.0[0];
    let (tables, records) = (tables(face)?, face.table_directory().table_records());
    let start = 44 + 20 * records.len();
    let (mut directory, mut body) = (Vec::new(), Vec::new());
    for (record, table) in records.iter().zip(tables.values()) {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
        let packed = encoder
            .write_all(table)
            .and_then(|()| encoder.finish())
            .ok()
            .filter(|packed| packed.len() < table.len());
        let data = packed.as_deref().unwrap_or(table);
        directory.extend(record.tag().to_be_bytes());
        directory.extend(
            [
                (start + body.len()) as u32,
                data.len() as u32,
                record.length(),
                record.checksum(),
            ]
            .map(u32::to_be_bytes)
            .as_flattened(),
        );
        body.extend(data);
        body.resize(body.len().next_multiple_of(4), 0);
    }
    let sizes = [
        (start + body.len()) as u32,
        (records.len() as u32) << 16,
        font.len() as u32,
    ]
    .map(u32::to_be_bytes);
    Ok([
        &b"wOFF"[..],
        &TRUETYPE,
        sizes.as_flattened(),
        &[0; 24],
        &directory,
        &body,
    ]
    .concat())
}

/// The encoder's transform of `glyf` drops overlap flags, so a font that has any goes without it.
pub(super) fn woff2(font: &[u8], has_overlaps: bool, effort: Effort) -> Result<Vec<u8>> {
    let quality = ttf2woff2::BrotliQuality::from(if effort == Effort::Fast { 6 } else { 11 });
    let encoded = if has_overlaps {
        ttf2woff2::encode_no_transform(font, quality)
    } else {
        ttf2woff2::encode(font, quality)
    };
    encoded.map_err(|error| Error::Unsupported(format!("cannot write WOFF2: {error}")))
}
