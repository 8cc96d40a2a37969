//! The CFF and CFF2 tables.

use super::{Entry, Flavour, Font, charstring, words};

const BLEND: u8 = 23;
const FIRST_OWN_STRING: usize = 391;
/// `nominalWidthX 0`, so that the Private DICT is not empty. CFF2 has no widths, and takes `BlueFuzz 0`.
const PRIVATE: [&[u8]; 2] = [&[139, 21], &[139, 12, 11]];

fn index(items: &[Vec<u8>], is_cff2: bool) -> Vec<u8> {
    let mut bytes = (items.len() as u32).to_be_bytes()[if is_cff2 { 0 } else { 2 }..].to_vec();
    if !items.is_empty() {
        let mut offset = 1;
        bytes.extend([4, 0, 0, 0, 1]);
        for item in items {
            offset += item.len() as u32;
            bytes.extend(offset.to_be_bytes());
        }
    }
    [bytes, items.concat()].concat()
}

/// A DICT entry. Its operands take five bytes each, so offsets do not change its size.
fn entry(operands: &[usize], operator: &[u8]) -> Vec<u8> {
    let operand = |&value: &usize| [29].into_iter().chain((value as u32).to_be_bytes());
    operands
        .iter()
        .flat_map(operand)
        .chain(operator.iter().copied())
        .collect()
}

fn real(value: f64) -> Vec<u8> {
    let nibble = |byte: u8| match byte {
        b'.' => 10,
        b'-' => 14,
        digit => digit - b'0',
    };
    let nibbles: Vec<u8> = value
        .to_string()
        .bytes()
        .map(nibble)
        .chain([15, 15])
        .collect();
    let pairs = nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]);
    [30].into_iter().chain(pairs).collect()
}

fn matrix_entry(matrix: Option<[f64; 6]>) -> Vec<u8> {
    matrix.map_or(Vec::new(), |matrix| {
        [matrix.map(real).concat(), vec![12, 7]].concat()
    })
}

fn private_dict(entries: &[Entry], is_cff2: bool) -> Vec<u8> {
    let number = |value: f64| match value.fract() == 0.0 {
        true => [&[28][..], &(value as i16).to_be_bytes()].concat(),
        false => real(value),
    };
    let mut bytes = PRIVATE[usize::from(is_cff2)].to_vec();
    for (operator, masters) in entries {
        bytes.extend(
            charstring::blended(&masters[0], &masters[1..])
                .into_iter()
                .flat_map(number),
        );
        bytes.extend((masters.len() > 1).then_some(BLEND));
        bytes.extend(*operator);
    }
    bytes
}

/// The table that gives each glyph its font dict.
fn selection(font: &Font) -> Vec<u8> {
    let mut ranges = Vec::new();
    let mut first = 0;
    for run in font.glyphs.chunk_by(|a, b| a.font_dict == b.font_dict) {
        ranges.push([words(&[first]), vec![run[0].font_dict]].concat());
        first += run.len() as i32;
    }
    [
        vec![3],
        words(&[ranges.len() as i32]),
        ranges.concat(),
        words(&[first]),
    ]
    .concat()
}

/// The font's own strings, and its charset.
fn strings_and_charset(font: &Font) -> (Vec<Vec<u8>>, Vec<u8>) {
    if font.flavour == Flavour::Cid {
        let charset = [vec![2], words(&[1, font.glyphs.len() as i32 - 2])].concat();
        return (vec![b"Adobe".to_vec(), b"Identity".to_vec()], charset);
    }
    let mut strings = Vec::new();
    let mut id = |name: &str| match name.as_bytes() {
        b"space" => 1,
        b"acute" => 125,
        [letter] if letter.is_ascii_alphabetic() => i32::from(*letter) - 31,
        own => {
            strings.push(own.to_vec());
            (FIRST_OWN_STRING + strings.len() - 1) as i32
        }
    };
    let ids: Vec<i32> = font.glyphs[1..]
        .iter()
        .map(|glyph| id(&glyph.name))
        .collect();
    (strings, [vec![0], words(&ids)].concat())
}

pub(super) fn table(font: &Font) -> Vec<u8> {
    let is_cff2 = font.flavour == Flavour::Cff2;
    let (mut strings, charset) = if is_cff2 {
        Default::default()
    } else {
        strings_and_charset(font)
    };
    let programs: Vec<_> = font
        .glyphs
        .iter()
        .map(|glyph| charstring::of(glyph, font.regions.len(), is_cff2))
        .collect();
    let store = if font.regions.is_empty() {
        Vec::new()
    } else {
        font.store(&[])
    };
    let mut description = Vec::new();
    if let Some((notice, angle)) = font.description {
        description = [
            entry(&[FIRST_OWN_STRING + strings.len()], &[1]),
            real(angle),
            vec![12, 2],
        ]
        .concat();
        strings.push(notice.into());
    }
    let privates: Vec<Vec<u8>> = (0..font.privates.len().max(1))
        .map(|dict| private_dict(font.privates.get(dict).map_or(&[], Vec::as_slice), is_cff2))
        .collect();
    let parts = [
        index(&programs, is_cff2),
        charset,
        selection(font),
        [words(&[store.len() as i32]), store].concat(),
        privates.concat(),
    ];
    let offsets = |start: usize| -> [usize; 6] {
        std::array::from_fn(|i| start + parts[..i].iter().map(Vec::len).sum::<usize>())
    };
    let front = |[
        programs,
        charset,
        selection,
        store,
        private_dict,
        font_dicts,
    ]: [usize; 6]| {
        let mut top = match font.flavour {
            Flavour::Named => [
                entry(&[charset], &[15]),
                entry(&[privates[0].len(), private_dict], &[18]),
            ]
            .concat(),
            Flavour::Cid => {
                let registry = entry(&[FIRST_OWN_STRING, FIRST_OWN_STRING + 1, 0], &[12, 30]);
                [
                    registry,
                    entry(&[charset], &[15]),
                    entry(&[selection], &[12, 37]),
                ]
                .concat()
            }
            Flavour::Cff2 if font.regions.is_empty() => Vec::new(),
            Flavour::Cff2 => entry(&[store], &[24]),
        };
        top.extend([entry(&[programs], &[17]), matrix_entry(font.top_matrix)].concat());
        top.extend(&description);
        if font.flavour != Flavour::Named {
            top.extend(entry(&[font_dicts], &[12, 36]));
        }
        let subroutines = index(&font.subroutines, is_cff2);
        if is_cff2 {
            return [vec![2, 0, 5], words(&[top.len() as i32]), top, subroutines].concat();
        }
        let name = format!("{}-Regular", font.family).into_bytes();
        [
            vec![1, 0, 4, 4],
            index(&[name], false),
            index(&[top], false),
            index(&strings, false),
            subroutines,
        ]
        .concat()
    };
    let offsets = offsets(front([0; 6]).len());
    let mut start = offsets[4];
    let mut font_dicts = Vec::new();
    for private in &privates {
        font_dicts.push(
            [
                matrix_entry(font.dict_matrix),
                entry(&[private.len(), start], &[18]),
            ]
            .concat(),
        );
        start += private.len();
    }
    [front(offsets), parts.concat(), index(&font_dicts, is_cff2)].concat()
}
