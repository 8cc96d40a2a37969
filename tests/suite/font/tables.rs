//! Everything in a font but its outlines.

use bezfit::font::{self, PostFormat};
use read_fonts::{
    FontRef, TableProvider,
    types::{GlyphId, GlyphId16},
};

use crate::support::{
    faces::{self, convert, shaped, table, two_letters},
    otf::{self, Flavour, Font, words},
    sample, within,
};

#[test]
fn shaping_is_unchanged() {
    let mut font = two_letters();
    font.tables.insert(b"GPOS", otf::kerning([2, 1], -45));
    font.tables.insert(
        b"GSUB",
        otf::layout_table(b"liga", 4, &[1, 18, 1, 8, 1, 4, 2, 2, 1, 1, 1, 1]),
    );
    let output = convert(&font, &within(1.0));
    assert_eq!(
        shaped(&output.bytes, "DoDoo"),
        [(2, 555), (1, 600), (2, 600), (2, 600)]
    );
    assert_eq!(
        shaped(&output.bytes, "DoDoo"),
        shaped(&font.build(), "DoDoo")
    );

    let pebble = font::convert(
        &sample("Pebble.otf"),
        &within(1.0),
        &font::Settings::default(),
    )
    .unwrap();
    assert_eq!(
        shaped(&pebble.bytes, "quick fox"),
        shaped(&sample("Pebble.otf"), "quick fox")
    );
}

#[test]
fn other_tables_are_copied_and_cff_tables_are_dropped() {
    let mut font = two_letters();
    font.tables
        .extend([(b"Zzzz", b"mine".to_vec()), (b"DSIG", words(&[0, 1, 0, 0]))]);
    let before = font.build();
    let after = convert(&font, &within(1.0)).bytes;
    for tag in [b"Zzzz", b"cmap", b"name", b"OS/2"] {
        assert_eq!(table(&after, tag).unwrap(), table(&before, tag).unwrap());
    }
    assert_eq!(
        [b"CFF ", b"DSIG", b"gasp", b"prep"].map(|tag| table(&after, tag).is_some()),
        [false, false, true, false]
    );
    assert_eq!(read_fonts::tables::compute_checksum(&after), 0xb1b0_afba);
}

#[test]
fn boxes_and_maxima_follow_the_new_points() {
    let output = convert(&two_letters(), &within(1.0));
    let face = FontRef::new(&output.bytes).unwrap();
    let head = face.head().unwrap();
    let maxp = face.maxp().unwrap();
    assert_eq!(
        [head.x_min(), head.y_min(), head.x_max(), head.y_max()],
        [50, -12, 560, 700]
    );
    assert_eq!(
        maxp.max_points().map(usize::from),
        Some(faces::points(&output.bytes, 1).len())
    );
    assert_eq!(maxp.max_contours(), Some(2));
    assert_eq!(face.hmtx().unwrap().side_bearing(GlyphId::new(2)), Some(80));
}

#[test]
fn the_vertical_origin_stays_with_or_without_vorg() {
    for (vorg, origin) in [(None, 130 + 700), (Some(words(&[1, 0, 880, 0])), 880)] {
        let mut font = two_letters();
        font.tables.insert(
            b"vhea",
            words(&[
                1, 0x1000, 500, -500, 0, 1000, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1,
            ]),
        );
        font.tables.insert(b"vmtx", words(&[1000, 0, 300, 130]));
        font.tables.extend(vorg.map(|vorg| (b"VORG", vorg)));
        let output = convert(&font, &within(1.0));
        let vmtx = FontRef::new(&output.bytes).unwrap().vmtx().unwrap();
        assert_eq!(
            vmtx.side_bearing(GlyphId::new(2)).unwrap()
                + faces::stored(&output.bytes, 2).unwrap().y_max(),
            origin
        );
        assert_eq!(
            (vmtx.advance(GlyphId::new(2)), table(&output.bytes, b"VORG")),
            (Some(1000), None)
        );
    }
}

#[test]
fn glyph_names_are_kept_where_there_are_any() {
    let name = |font: Font, format: PostFormat| {
        let output = font::convert(
            &font.build(),
            &within(1.0),
            &font::Settings::default().with_post_format(format),
        )
        .unwrap();
        FontRef::new(&output.bytes)
            .unwrap()
            .post()
            .unwrap()
            .glyph_name(GlyphId16::new(2))
            .map(str::to_owned)
    };
    assert_eq!(name(two_letters(), PostFormat::Names).as_deref(), Some("D"));
    assert_eq!(name(two_letters(), PostFormat::NoNames), None);
    assert_eq!(
        name(
            Font {
                flavour: Flavour::Cid,
                ..two_letters()
            },
            PostFormat::Names
        ),
        None
    );
}

#[test]
fn an_anchor_on_a_point_number_gets_a_warning() {
    for (anchor_format, warnings) in [(1, 0), (2, 1)] {
        let mut font = two_letters();
        font.tables.insert(
            b"GPOS",
            otf::layout_table(
                b"curs",
                3,
                &[1, 10, 1, 16, 0, 1, 1, 1, anchor_format, 10, 10, 3],
            ),
        );
        assert_eq!(
            convert(&font, &within(1.0))
                .report
                .warnings
                .iter()
                .filter(|text| text.contains("GPOS"))
                .count(),
            warnings
        );
    }
}

#[test]
fn a_name_that_cannot_be_stored_costs_only_itself() {
    let mut font = two_letters();
    font.glyphs[1].name = "naïve".into();
    let output = convert(&font, &within(1.0));
    let post = FontRef::new(&output.bytes).unwrap().post().unwrap();
    assert_eq!(
        [1, 2].map(|id| post.glyph_name(GlyphId16::new(id))),
        [Some("gid1"), Some("D")]
    );
    assert_eq!(
        output.report.coded_warnings[0].kind,
        bezfit::WarningKind::MetadataLost
    );
    assert_eq!(output.report.coded_warnings[0].subjects.len(), 1);
}
