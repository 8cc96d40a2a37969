//! What a new CFF table says of its font beside the outlines: its names, its slant and its zones.

use read_fonts::TableProvider;
use read_fonts::types::NameId;

use crate::formats::font::cff::{Cff, dict};
use crate::formats::font::source::{OutlineTable, Source};

/// The specification's limit.
const LONGEST_FONT_NAME: usize = 63;

/// The operators of the top dict's strings, and the names that say the same: the version, notice,
/// copyright, full name, family and weight.
const TEXTS: [(u16, Option<NameId>); 6] = [
    (0, None),
    (1, Some(NameId::TRADEMARK)),
    (0x0c00, Some(NameId::COPYRIGHT_NOTICE)),
    (2, Some(NameId::FULL_NAME)),
    (3, Some(NameId::FAMILY_NAME)),
    (4, None),
];
/// `isFixedPitch`, `ItalicAngle`, `UnderlinePosition` and `UnderlineThickness`.
const NUMBERS: [u16; 4] = [0x0c01, 0x0c02, 0x0c03, 0x0c04];
/// The entries of a Private dict that are lengths: the four lists of zones, the standard stems and their
/// lists, `BlueShift` and `BlueFuzz`.
const LENGTHS: [u16; 10] = [6, 7, 8, 9, 10, 11, 0x0c0c, 0x0c0d, 0x0c0a, 0x0c0b];
/// This one is pixels to a length.
const BLUE_SCALE: u16 = 0x0c09;
/// `ForceBold`, `LanguageGroup` and `ExpansionFactor`.
const UNSCALED: [u16; 3] = [0x0c0e, 0x0c11, 0x0c12];

pub(super) struct Description {
    /// The PostScript name.
    pub(super) name: String,
    /// Strings for the top dict, each after its operator.
    pub(super) texts: Vec<(u16, Vec<u8>)>,
    /// Entries for the top dict, and for the Private dict.
    pub(super) numbers: Vec<u8>,
    pub(super) private: Vec<u8>,
}

impl Description {
    /// What the source's CFF table says, or else what its other tables do.
    pub(super) fn of(source: &Source<'_>) -> Self {
        let cff = match &source.outlines {
            OutlineTable::Cff(cff) => Some(&**cff),
            OutlineTable::TrueType(_) => None,
        };
        let text = |(operator, id): (u16, Option<NameId>)| {
            let own = cff
                .and_then(|cff| cff.top_string(operator))
                .map(<[u8]>::to_vec);
            Some((
                operator,
                own.or_else(|| Some(name(source, id?)?.into_bytes()))?,
            ))
        };
        let number = |(operator, from_post): (u16, Option<f64>)| {
            let own = cff.and_then(|cff| dict::operands(cff.top, operator)?.pop());
            Some(dict::entry(&[own.or(from_post)?], operator))
        };
        let post = numbers_of_post(source);
        let from_post = (0..NUMBERS.len()).map(|index| post.map(|numbers| numbers[index]));
        Self {
            name: font_name(source),
            texts: TEXTS.into_iter().filter_map(text).collect(),
            numbers: NUMBERS
                .into_iter()
                .zip(from_post)
                .filter_map(number)
                .flatten()
                .collect(),
            private: cff.and_then(private).unwrap_or_default(),
        }
    }
}

fn numbers_of_post(source: &Source<'_>) -> Option<[f64; 4]> {
    let post = source.font.post().ok()?;
    let thickness = f64::from(post.underline_thickness().to_i16());
    Some([
        f64::from(post.is_fixed_pitch().min(1)),
        post.italic_angle().to_f64(),
        // `post` gives the top of the line, and CFF its middle.
        f64::from(post.underline_position().to_i16()) - thickness / 2.0,
        thickness,
    ])
}

/// The zones and standard stems of the font dict that has the most glyphs, in font units.
fn private(cff: &Cff<'_>) -> Option<Vec<u8>> {
    let mut counts = vec![0; cff.font_dict_count()];
    for dict in (0..cff.glyph_count()).filter_map(|glyph| cff.font_dict_of(glyph).ok()) {
        counts[dict] += 1;
    }
    let commonest = (0..counts.len()).max_by_key(|&dict| counts[dict])?;
    let scale = cff.upright_scale(commonest)?;
    let factors = (LENGTHS.map(|operator| (operator, scale)).into_iter())
        .chain([(BLUE_SCALE, scale.recip())])
        .chain(UNSCALED.map(|operator| (operator, 1.0)));
    let entry = |(operator, factor): (u16, f64)| {
        let operands = dict::operands(cff.subfonts[commonest].private, operator)?;
        let scaled: Vec<f64> = operands.iter().map(|operand| operand * factor).collect();
        let is_sound = !scaled.is_empty()
            && scaled
                .iter()
                .all(|value| value.abs() <= f64::from(i16::MAX));
        is_sound.then(|| dict::entry(&scaled, operator))
    };
    Some(factors.filter_map(entry).flatten().collect())
}

fn name(source: &Source<'_>, id: NameId) -> Option<String> {
    let table = source.font.name().ok()?;
    let records = table
        .name_record()
        .iter()
        .filter(|record| record.name_id() == id);
    records
        .filter_map(|record| Some(record.string(table.string_data()).ok()?.to_string()))
        .find(|text| !text.is_empty())
}

/// The font's PostScript name, with only the characters that such a name may have.
fn font_name(source: &Source<'_>) -> String {
    let is_allowed =
        |character: &char| character.is_ascii_graphic() && !"[](){}<>/%".contains(*character);
    let given = name(source, NameId::POSTSCRIPT_NAME).unwrap_or_default();
    let name: String = given
        .chars()
        .filter(is_allowed)
        .take(LONGEST_FONT_NAME)
        .collect();
    if name.is_empty() {
        "Untitled".to_owned()
    } else {
        name
    }
}
