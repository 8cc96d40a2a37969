//! Fonts in and out of their files: plain, collections and WOFF, and out of WOFF2.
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

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::font::settings::Container;

/// A font's tables. Faces of a collection borrow the ones that they share.
pub(super) type Tables<'a> = BTreeMap<Tag, Cow<'a, [u8]>>;

const TRUETYPE: [u8; 4] = [0, 1, 0, 0];
/// No real collection has nearly this many faces.
const MOST_FACES: u32 = 1024;
/// Each face of a collection may get outlines of its own, so the output may be this many times the limit.
const COLLECTION_GROWTH: f64 = 8.0;

// Where a web font's header has the file's length and the count of tables.
const WEB_LENGTH: usize = 8;
const WEB_TABLE_COUNT: usize = 12;
// Where it has the lengths of its metadata and its private data.
const WOFF_BLOCK_LENGTHS: [usize; 2] = [28, 40];
const WOFF2_BLOCK_LENGTHS: [usize; 2] = [32, 44];
const WOFF_HEADER_BYTES: usize = 44;
/// A tag, an offset, the packed length, the full length and a checksum.
const WOFF_RECORD_BYTES: usize = 20;

/// The 32 bits at an offset, or zero past the end.
fn field(input: &[u8], offset: usize) -> u32 {
    let bytes = input.get(offset..).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |&bytes| u32::from_be_bytes(bytes))
}

/// The size of a face's header and its list of tables.
pub(super) fn directory_bytes(tables: usize) -> usize {
    12 + 16 * tables
}

/// Whether `bytes` start as a font does.
fn is_font(bytes: &[u8]) -> bool {
    [&TRUETYPE, b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2"]
        .iter()
        .any(|magic| bytes.starts_with(*magic))
}

/// Whether a web font has a block of metadata or of private data beside its tables.
pub(super) fn has_extra_blocks(input: &[u8]) -> bool {
    let lengths = match Container::of(input) {
        Container::Woff => WOFF_BLOCK_LENGTHS,
        Container::Woff2 => WOFF2_BLOCK_LENGTHS,
        _ => return false,
    };
    lengths.into_iter().any(|offset| field(input, offset) != 0)
}

/// A plain font or collection, out of any web wrapper.
pub(super) fn unwrapped(input: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !is_font(input) {
        return Err(Error::Malformed(
            "not an OpenType, WOFF or WOFF2 font".into(),
        ));
    }
    let unpacked = match Container::of(input) {
        Container::Single | Container::Collection => return Ok(Cow::Borrowed(input)),
        Container::Woff => {
            Limit::FileBytes.check(woff_size(input))?;
            wuff::decompress_woff1_with_custom_z(input, &mut inflate)
        }
        Container::Woff2 => wuff::decompress_woff2(input),
    };
    let is_cut_short =
        input.len() < WEB_TABLE_COUNT || input.len() < field(input, WEB_LENGTH) as usize;
    match unpacked {
        Ok(font) => Ok(Cow::Owned(font)),
        Err(_) if is_cut_short => Err(Error::Malformed(
            "the web font is damaged: it is shorter than its header says".into(),
        )),
        Err(_) => Err(Error::Malformed(format!(
            "the web font is damaged, or is past the limit of {}",
            Limit::FileBytes
        ))),
    }
}

/// How many bytes a WOFF file says that its tables have.
fn woff_size(input: &[u8]) -> f64 {
    let count = field(input, WEB_TABLE_COUNT) as usize >> 16;
    let mut total = 0.0;
    for table in 0..count {
        let record = WOFF_HEADER_BYTES + WOFF_RECORD_BYTES * table;
        let packed = field(input, record + 8);
        let full = field(input, record + 12);
        total += f64::from(packed.max(full));
    }
    total
}

fn inflate(packed: &[u8], size: usize) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut table = Vec::new();
    ZlibDecoder::new(packed)
        .take(size as u64)
        .read_to_end(&mut table)?;
    Ok(table)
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
    for (&tag, data) in tables {
        builder.add_raw(tag, &data[..]);
    }
    builder.build()
}

/// A collection in which equal tables are stored once.
pub(super) fn collection(faces: &[Tables<'_>]) -> Result<Vec<u8>> {
    let mut front = [&b"ttcf"[..], &TRUETYPE, &(faces.len() as u32).to_be_bytes()].concat();
    let mut front_bytes = front.len() + 4 * faces.len();
    for face in faces {
        front.extend((front_bytes as u32).to_be_bytes());
        front_bytes += directory_bytes(face.len());
    }
    let mut file = vec![0; front_bytes];
    let mut stored = HashMap::new();
    for face in faces {
        front.extend(face_header(face));
        for (tag, data) in face {
            let (offset, checksum) = *stored.entry(&data[..]).or_insert_with(|| {
                let offset = file.len();
                file.extend(&data[..]);
                file.resize(file.len().next_multiple_of(4), 0);
                (offset as u32, compute_checksum(data))
            });
            front.extend(tag.to_be_bytes());
            front.extend(
                [checksum, offset, data.len() as u32]
                    .map(u32::to_be_bytes)
                    .as_flattened(),
            );
            Limit::FileBytes.check(file.len() as f64 / COLLECTION_GROWTH)?;
        }
    }
    file[..front_bytes].copy_from_slice(&front);
    Ok(file)
}

/// The kind of outlines, the count of tables, and three numbers for a binary search among them.
fn face_header(face: &Tables<'_>) -> Vec<u8> {
    let version = if face.contains_key(&Tag::new(b"CFF ")) {
        *b"OTTO"
    } else {
        TRUETYPE
    };
    let count = face.len() as u16;
    let entry_selector = count.max(1).ilog2() as u16;
    let search_range = 16u16.wrapping_shl(entry_selector.into());
    let range_shift = count.wrapping_mul(16).wrapping_sub(search_range);
    let numbers = [count, search_range, entry_selector, range_shift].map(u16::to_be_bytes);
    [&version[..], numbers.as_flattened()].concat()
}

/// Packs a plain font as WOFF.
pub(super) fn woff(font: &[u8]) -> Result<Vec<u8>> {
    let face = &faces(font, None)?.0[0];
    let records = face.table_directory().table_records();
    let start = WOFF_HEADER_BYTES + WOFF_RECORD_BYTES * records.len();
    let mut directory = Vec::new();
    let mut body = Vec::new();
    for (record, table) in records.iter().zip(tables(face)?.values()) {
        let data = deflated_if_shorter(table);
        directory.extend(record.tag().to_be_bytes());
        for field in [
            (start + body.len()) as u32,
            data.len() as u32,
            record.length(),
            record.checksum(),
        ] {
            directory.extend(field.to_be_bytes());
        }
        body.extend(&data[..]);
        body.resize(body.len().next_multiple_of(4), 0);
    }
    let mut header = [b"wOFF", &font[..4]].concat();
    // The count of tables has 16 bits, and the 16 after it are reserved.
    for field in [start + body.len(), records.len() << 16, font.len()] {
        header.extend((field as u32).to_be_bytes());
    }
    header.resize(WOFF_HEADER_BYTES, 0);
    Ok([header, directory, body].concat())
}

fn deflated_if_shorter(table: &[u8]) -> Cow<'_, [u8]> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    match encoder.write_all(table).and_then(|()| encoder.finish()) {
        Ok(packed) if packed.len() < table.len() => Cow::Owned(packed),
        _ => Cow::Borrowed(table),
    }
}
