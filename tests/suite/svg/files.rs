//! Files as people save them: only the geometry changes, and the encoding stays.

use std::io::{Read, Write};

use bezfit::{Error, Reason, svg};

use crate::support::{pictures::svg as file, text, within};

const BEFORE: &str = "M 10,10 L 50,10 L 90,10 L 90,90 Z";
const AFTER: &str = "M10 10h80v80z";

#[track_caller]
fn assert_spliced(save: impl Fn(&str) -> Vec<u8>) {
    assert_eq!(
        svg::simplify(&save(BEFORE), &within(0.1)).unwrap().bytes,
        save(AFTER)
    );
}

fn declared(encoding: &str, title: &str, data: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='{encoding}'?>\r\n{}\r\n",
        file(&format!(
            "<title>{title}</title>\r\n<path d='{data}'/><!--{title}--><path d='{data}'/>"
        ))
    )
}

#[test]
fn unicode_with_and_without_a_byte_order_mark() {
    for mark in ["", "\u{feff}"] {
        assert_spliced(|data| format!("{mark}{}", declared("UTF-8", "é😀", data)).into_bytes());
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_spliced(|data| {
                format!("{mark}{}", declared("UTF-16", "é😀", data))
                    .encode_utf16()
                    .flat_map(order)
                    .collect()
            });
        }
    }
}

#[test]
fn legacy_encodings_by_their_declaration() {
    for (label, title) in [
        ("ISO-8859-1", "café"),
        ("windows-1251", "значок"),
        ("Shift_JIS", "表示"),
        ("GBK", "图标"),
        ("ISO-2022-JP", "表示"),
    ] {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        assert_spliced(|data| {
            encoding
                .encode(&declared(label, title, data))
                .0
                .into_owned()
        });
    }
}

#[test]
fn doctypes_entities_and_prefixes() {
    assert_spliced(|data| {
        let doctype = r#"<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns "http://www.w3.org/2000/svg">]>"#;
        format!(r#"{doctype}<s:svg xmlns:s="&ns;" xmlns:x="urn:x"><s:path x:d="{BEFORE}" d = "{data}" /><x:path d="{BEFORE}"/></s:svg>"#).into_bytes()
    });
}

#[test]
fn data_from_an_entity_is_left() {
    let input = format!(
        r#"<!DOCTYPE svg [<!ENTITY d "{BEFORE}">]>{}"#,
        file(r#"<path d="&d;"/>"#)
    );
    let output = svg::simplify(input.as_bytes(), &within(0.1)).unwrap();
    assert_eq!(
        (text(&output.bytes), output.report.skipped[0].reason),
        (&*input, Reason::Entity)
    );
}

#[test]
fn gzip_stays_gzip() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder
        .write_all(declared("UTF-8", "t", BEFORE).as_bytes())
        .unwrap();
    let (output, mut plain) = (
        svg::simplify(&encoder.finish().unwrap(), &within(0.1)).unwrap(),
        String::new(),
    );
    flate2::read::GzDecoder::new(&output.bytes[..])
        .read_to_string(&mut plain)
        .unwrap();
    assert_eq!(plain, declared("UTF-8", "t", AFTER));
}

#[test]
fn a_path_that_would_not_gain_is_not_touched() {
    let input = file(
        r#"<path d="M 10.0 50 A 40 40 0 0 1 90 50 A 40 40 0 0 1 10 50 Z"/><circle r="4"/><path d=""/><path/>"#,
    );
    assert_eq!(
        text(&svg::simplify(input.as_bytes(), &within(0.1)).unwrap().bytes),
        input
    );
}

#[test]
fn nothing_outside_the_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.svg");
    std::fs::write(&other, file(r#"<path id="secret" d="M0 0H9V9z"/>"#)).unwrap();
    let (other, convert) = (other.display(), |input: String| {
        bezfit::export::svg_to_json(input.as_bytes(), &within(0.1))
    });
    let output = convert(file(&format!(
        r#"<image href="{other}" width="9" height="9"/><use href="{other}#secret"/>"#
    )))
    .unwrap();
    assert!(output.report.after == 0 && output.report.warnings[0].contains("images"));
    assert!(
        convert(format!(
            r#"<!DOCTYPE svg [<!ENTITY x SYSTEM "{other}">]>{}"#,
            file("&x;")
        ))
        .is_err()
    );
}

#[test]
fn what_cannot_be_read_says_why() {
    let error = |input: &[u8]| svg::simplify(input, &within(0.1)).unwrap_err();
    assert!(matches!(
        error(b"<svg>\n\n<title>caf\xe9</title></svg>"),
        Error::Line { line: 3, .. }
    ));
    assert!(error(b"<svg><g></svg>").to_string().contains("1:9"));
    assert!(error(b"<html/>").to_string().contains("\"html\""));
    assert!(
        error(b"<?xml version='1.0' encoding='EBCDIC'?><svg/>")
            .to_string()
            .contains("EBCDIC")
    );
    assert!(error(&[0x1f, 0x8b, 8, 0]).to_string().contains("gzip"));
}
