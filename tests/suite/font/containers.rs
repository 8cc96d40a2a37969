//! Collections and web fonts.

use bezfit::kurbo::Affine;
use bezfit::{
    Output,
    font::{self, Container, Settings},
};
use read_fonts::tables::glyf::{CompositeGlyphFlags, Glyph as Entry};
use read_fonts::{FontRef, TableProvider, types::Tag};

use crate::support::{
    faces::{self, D, assert_draws, collection, drawn_at, two_letters},
    otf::{Font, Glyph},
    sample,
    shapes::path,
    within,
};

fn convert(input: &[u8], settings: Settings) -> Output {
    font::convert(input, &within(1.0), &settings).unwrap()
}

#[test]
fn a_collection_converts_shared_outlines_once_and_passes_truetype_through() {
    let mut twin = two_letters();
    twin.tables.insert(b"Zzzz", vec![1; 4]);
    let other = faces::convert(&Font::new([Glyph::new("D", path(D))]), &within(1.0));
    let output = convert(
        &collection(&[two_letters().build(), twin.build(), other.bytes]),
        Settings::default(),
    );
    let all = [0, 1, 2].map(|index| FontRef::from_index(&output.bytes, index).unwrap());
    let glyf = |face: &FontRef<'_>| {
        face.table_data(Tag::new(b"glyf"))
            .unwrap()
            .as_bytes()
            .as_ptr()
    };
    assert_eq!(glyf(&all[0]), glyf(&all[1]));
    assert_eq!(
        output.report.after,
        faces::convert(&two_letters(), &within(1.0)).report.after + other.report.after
    );
    for (face, glyph) in all.iter().zip([2, 2, 1]) {
        assert_draws(&drawn_at(face, glyph, &[]), &path(D), 1.0);
    }
}

#[test]
fn one_face_can_be_chosen() {
    let input = collection(&[sample("Pebble.otf"), two_letters().build()]);
    assert_eq!(
        convert(&input, Settings::default().with_face_index(1)).bytes,
        convert(&two_letters().build(), Settings::default()).bytes
    );
    for (settings, words) in [
        (Settings::default().with_face_index(2), "no face 2"),
        (
            Settings::default().with_container(Container::Woff2),
            "2 faces",
        ),
    ] {
        assert!(
            font::convert(&input, &within(1.0), &settings)
                .unwrap_err()
                .to_string()
                .contains(words)
        );
    }
}

#[test]
fn truetype_passes_through_with_a_note() {
    let ttf = convert(&two_letters().build(), Settings::default()).bytes;
    let again = convert(&ttf, Settings::default());
    assert!(again.bytes == ttf && again.report.notes[0].contains("already TrueType"));
}

#[test]
fn web_fonts_hold_the_same_points_and_overlap_flags() {
    for input in [two_letters().build(), sample("Pebble.otf")] {
        let plain = convert(&input, Settings::default()).bytes;
        for (container, magic) in [(Container::Woff, b"wOFF"), (Container::Woff2, b"wOF2")] {
            let web = convert(&input, Settings::default().with_container(container)).bytes;
            assert!(web.starts_with(magic));
            let back = convert(&web, Settings::default()).bytes;
            assert_eq!(faces::points(&back, 2), faces::points(&plain, 2));
            let is_flagged = |file| matches!(faces::stored(file, 2), Some(read_fonts::tables::glyf::Glyph::Simple(glyph)) if glyph.has_overlapping_contours());
            assert_eq!(is_flagged(&back), is_flagged(&plain));
        }
    }
}

#[test]
fn cff_outlines_come_out_of_a_woff() {
    let otf = two_letters().build();
    let records = FontRef::new(&otf)
        .unwrap()
        .table_directory()
        .table_records()
        .to_vec();
    let shift = (44 + 20 * records.len()) as u32;
    let header = [
        otf.len() as u32 + shift,
        (records.len() as u32) << 16,
        otf.len() as u32,
        0,
        0,
        0,
        0,
        0,
        0,
    ];
    let entries = records.iter().flat_map(|r| {
        [
            u32::from_be_bytes(r.tag().to_be_bytes()),
            r.offset() + shift,
            r.length(),
            r.length(),
            r.checksum(),
        ]
    });
    let woff = [
        b"wOFFOTTO".to_vec(),
        header
            .into_iter()
            .chain(entries)
            .flat_map(u32::to_be_bytes)
            .collect(),
        otf,
    ]
    .concat();
    assert_draws(
        &faces::drawn(&convert(&woff, Settings::default()).bytes, 2),
        &path(D),
        1.0,
    );
}

#[test]
fn a_web_font_that_loses_its_private_data_says_so() {
    let mut woff = convert(
        &two_letters().build(),
        Settings::default().with_container(Container::Woff),
    )
    .bytes;
    assert_eq!(convert(&woff, Settings::default()).report.warnings, [""; 0]);
    let end = woff.len() as u32;
    woff.extend(b"mine");
    for (offset, value) in [(8, end + 4), (36, end), (40, 4)] {
        woff[offset..offset + 4].copy_from_slice(&value.to_be_bytes());
    }
    assert!(convert(&woff, Settings::default()).report.warnings[0].contains("private data"));
}

#[test]
fn woff2_transforms_steps_of_every_size_and_keeps_both_kinds_of_overlap_flag() {
    let sizes = [
        0, 1, 16, 17, 64, 65, 256, 257, 768, 769, 1279, 1280, 4095, 4096,
    ];
    let mut zigzag = "M0 0".to_owned();
    for x in sizes {
        for y in sizes {
            zigzag += &format!("l{x} {y}l-{x} -{y}l{x} -{y}l-{x} {y}");
        }
    }
    let font = Font::new([
        Glyph::new("zigzag", path(&(zigzag + "z"))),
        Glyph::new("D", path(D)),
        Glyph::new(
            "doubled",
            path(D)
                .into_iter()
                .chain(Affine::translate((9.0, 9.0)) * path(D))
                .collect(),
        ),
    ]);
    let plain = convert(&font.build(), Settings::default()).bytes;
    let web = convert(&plain, Settings::default().with_container(Container::Woff2)).bytes;
    let back = wuff::decompress_woff2(&web).unwrap();
    assert_eq!(faces::points(&back, 1), faces::points(&plain, 1));
    assert_eq!(faces::table(&back, b"hmtx"), faces::table(&plain, b"hmtx"));
    let overlaps = |glyph: u32| match faces::stored(&back, glyph).unwrap() {
        Entry::Simple(glyph) => glyph.has_overlapping_contours(),
        Entry::Composite(glyph) => glyph
            .components()
            .next()
            .unwrap()
            .flags
            .contains(CompositeGlyphFlags::OVERLAP_COMPOUND),
    };
    assert_eq!([1, 2, 3].map(overlaps), [true, false, true]);
    assert_eq!(faces::components(&back, 3).len(), 2);
    let flags = FontRef::new(&back).unwrap().head().unwrap().flags();
    assert_ne!(flags.bits() & 1 << 11, 0);
}

#[test]
fn repacking_makes_no_font_larger() {
    let web = Settings::default().with_container(Container::Woff2);
    let first = convert(&sample("Pebble.otf"), web).bytes;
    let unpacked = convert(&first, Settings::default()).bytes;
    assert!(convert(&unpacked, web).bytes.len() <= first.len());
    assert!(convert(&first, web).bytes == first);
}
