//! The tables that depend on the outlines. All others are copied.

use std::borrow::Cow;

use read_fonts::TableProvider;
use read_fonts::types::{Tag, Version16Dot16};
use write_fonts::FontWrite;
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::gasp::{Gasp, GaspRange, GaspRangeBehavior};
use write_fonts::tables::glyf::Bbox;
use write_fonts::tables::head::{Flags, Head};
use write_fonts::tables::loca::{Loca, LocaFormat};
use write_fonts::tables::maxp::Maxp;
use write_fonts::tables::post::Post;
use write_fonts::validate::Validate;

use crate::base::error::{Error, Result};
use crate::formats::font::container::{self, Tables};
use crate::formats::font::damaged;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::metrics::{horizontal, vertical};
use crate::formats::font::settings::PostFormat;
use crate::formats::font::source::Source;

/// CFF's own tables, and those that hold a signature or pixel measures of the old outlines.
const DROPPED: [&[u8; 4]; 7] = [
    b"CFF ", b"CFF2", b"VORG", b"DSIG", b"hdmx", b"LTSH", b"VDMX",
];
/// `PUSHW 511, SCANCTRL, PUSHB 4, SCANTYPE`: dropout control at every size.
const DROPOUT_CONTROL: &[u8] = &[0xb8, 0x01, 0xff, 0x85, 0xb0, 0x04, 0x8d];

/// Glyphs, and the tables that hold them. Faces that shared their outlines share these.
pub(super) struct GlyphSet {
    pub(super) glyphs: Vec<Glyph>,
    glyf: Vec<u8>,
    loca: Vec<u8>,
    is_long: bool,
}

impl GlyphSet {
    pub(super) fn new(mut glyphs: Vec<Glyph>) -> Result<Self> {
        let (mut glyf, mut offsets) = (
            Vec::with_capacity(glyphs.iter().map(|glyph| glyph.bytes.len() + 1).sum()),
            vec![0],
        );
        for glyph in &mut glyphs {
            glyf.extend(std::mem::take(&mut glyph.bytes));
            glyf.resize(glyf.len().next_multiple_of(2), 0);
            offsets.push(u32::try_from(glyf.len()).map_err(|_| {
                Error::Unsupported("the outlines are too large for a glyf table".into())
            })?);
        }
        // Sanitisers refuse a table of no length.
        glyf.resize(glyf.len().max(2), 0);
        let loca = Loca::new(offsets);
        Ok(Self {
            glyphs,
            glyf,
            is_long: loca.format() == LocaFormat::Long,
            loca: dump(&loca)?.into_owned(),
        })
    }
}

pub(super) fn dump<T: FontWrite + Validate>(table: &T) -> Result<Cow<'static, [u8]>> {
    write_fonts::dump_table(table)
        .map(Cow::Owned)
        .map_err(|error| Error::Unsupported(format!("a table cannot be written: {error}")))
}

/// All the tables of a face that has new glyphs.
pub(super) fn build<'a>(
    source: &Source<'a>,
    set: &'a GlyphSet,
    post_format: PostFormat,
) -> Result<Tables<'a>> {
    let mut tables = container::tables(&source.font)?;
    tables.retain(|tag, _| !DROPPED.contains(&&tag.to_be_bytes()));
    let mut put = |tag: &[u8; 4], data: Cow<'a, [u8]>| _ = tables.insert(Tag::new(tag), data);
    put(b"glyf", Cow::Borrowed(&set.glyf));
    put(b"loca", Cow::Borrowed(&set.loca));
    put(b"head", dump(&head(source, set)?)?);
    put(b"maxp", dump(&maxp(source, &set.glyphs)?)?);
    let (hhea, hmtx) = horizontal(source, &set.glyphs)?;
    put(b"hhea", dump(&hhea)?);
    put(b"hmtx", hmtx.into());
    if source.font.table_data(Tag::new(b"vmtx")).is_some() {
        let (vhea, vmtx) = vertical(source, &set.glyphs)?;
        // write-fonts gives every vhea one version, and the versions name its fields differently.
        let version = source
            .font
            .vhea()
            .map_err(damaged("vhea"))?
            .version()
            .to_be_bytes();
        put(b"vhea", [&version[..], &dump(&vhea)?[4..]].concat().into());
        put(b"vmtx", vmtx.into());
    }
    if !source.is_truetype() || post_format == PostFormat::NoNames {
        put(b"post", post(source, post_format)?);
    }
    if !source.is_truetype() {
        let smooth = GaspRangeBehavior::GASP_DOGRAY | GaspRangeBehavior::GASP_SYMMETRIC_SMOOTHING;
        put(
            b"gasp",
            dump(&Gasp::new(
                1,
                1,
                vec![GaspRange::new(
                    u16::MAX,
                    smooth
                        | GaspRangeBehavior::GASP_GRIDFIT
                        | GaspRangeBehavior::GASP_SYMMETRIC_GRIDFIT,
                )],
            ))?,
        );
        put(b"prep", Cow::Borrowed(DROPOUT_CONTROL));
    }
    Ok(tables)
}

fn head(source: &Source<'_>, set: &GlyphSet) -> Result<Head> {
    let old: Head = source
        .font
        .head()
        .map_err(damaged("head"))?
        .to_owned_table();
    let Bbox {
        x_min,
        y_min,
        x_max,
        y_max,
    } = set
        .glyphs
        .iter()
        .filter_map(|glyph| glyph.bounds)
        .reduce(Bbox::union)
        .unwrap_or_default();
    let flags = if source.is_truetype() {
        old.flags
    } else {
        old.flags | Flags::from_bits_truncate(0b10)
    };
    Ok(Head {
        x_min,
        y_min,
        x_max,
        y_max,
        flags,
        checksum_adjustment: 0,
        index_to_loc_format: set.is_long.into(),
        ..old
    })
}

fn maxp(source: &Source<'_>, glyphs: &[Glyph]) -> Result<Maxp> {
    let old: Maxp = source
        .font
        .maxp()
        .map_err(damaged("maxp"))?
        .to_owned_table();
    let most =
        |measure: fn(&Glyph) -> usize| Some(glyphs.iter().map(measure).max().unwrap_or(0) as u16);
    let kept = |value: Option<u16>, least: u16| {
        Some(value.filter(|_| source.is_truetype()).unwrap_or(least))
    };
    Ok(Maxp {
        num_glyphs: old.num_glyphs,
        max_points: most(|glyph| glyph.points),
        max_contours: most(|glyph| glyph.contours),
        // Refitting only ever takes points away, so the old figures for composites still bound them.
        max_composite_points: kept(old.max_composite_points, 0),
        max_composite_contours: kept(old.max_composite_contours, 0),
        max_zones: kept(old.max_zones, 1),
        max_twilight_points: kept(old.max_twilight_points, 0),
        max_storage: kept(old.max_storage, 0),
        max_function_defs: kept(old.max_function_defs, 0),
        max_instruction_defs: kept(old.max_instruction_defs, 0),
        max_stack_elements: kept(old.max_stack_elements, 1),
        max_size_of_instructions: kept(old.max_size_of_instructions, 0),
        max_component_elements: kept(old.max_component_elements, 0),
        max_component_depth: kept(old.max_component_depth, 0),
    })
}

/// The old header, with the glyphs' names if they are wanted and fit.
fn post(source: &Source<'_>, format: PostFormat) -> Result<Cow<'static, [u8]>> {
    const HEADER: usize = 32;
    let fit = |names: &&Vec<String>| {
        names.len() + 258 <= usize::from(u16::MAX)
            && names
                .iter()
                .all(|name| name.is_ascii() && name.len() <= 255)
    };
    let mut table = match source
        .names
        .as_ref()
        .filter(fit)
        .filter(|_| format == PostFormat::Names)
    {
        Some(names) => dump(&Post::new_v2(names.iter().map(String::as_str)))?,
        None => dump(&Post {
            version: Version16Dot16::VERSION_3_0,
            ..Post::default()
        })?,
    };
    if let Some(header) = source
        .font
        .table_data(Tag::new(b"post"))
        .and_then(|old| old.as_bytes().get(4..HEADER))
    {
        table.to_mut()[4..HEADER].copy_from_slice(header);
    }
    Ok(table)
}
