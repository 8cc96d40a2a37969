//! Command lines that mean something else than they say, and files of the wrong kind.

use crate::support::sandbox::Sandbox;

#[test]
fn an_output_named_for_another_format_is_refused_with_the_formats() {
    let sandbox = Sandbox::new();
    let before = sandbox.list("");
    for (arguments, formats) in [
        ("simplify in/gear.svg -o a.png", "svg, svgz, swf, json"),
        ("simplify in/gear.svg -o a.PDF", "svg, svgz"),
        ("convert in/gear.svg -o a.dxf", "svg, svgz"),
        ("convert Pebble.otf -o a.eot", "ttf, otf, ttc, woff, woff2"),
        ("fit stroke.csv -o a.csv", "svg, json"),
        ("fit stroke.csv -o a.ttf", "svg, json"),
        ("fit stroke.csv -o a.svg --plot a.png", "it writes svg"),
        (
            "simplify in/gear.svg -o a.svg --html a.pdf",
            "it writes html",
        ),
        (
            "compare in/gear.svg in/gear.svg --html a.svg",
            "it writes html",
        ),
        ("icons in -o a.ttf --html a.png", "it writes html"),
        ("icons in -o a.ttf --css a.woff", "it writes css"),
        ("icons in -o a.ttf --codepoints a.csv", "it writes json"),
        ("simplify in -o a.png", "need a folder"),
    ] {
        sandbox.run(arguments).exits(2).says(formats);
    }
    assert_eq!(sandbox.list(""), before);
}

#[test]
fn any_other_name_is_written_and_so_is_a_format_that_is_asked_for() {
    let sandbox = Sandbox::new();
    for output in ["out", "a.tmp", "a.v2", "a.png --to svg"] {
        let arguments = format!("simplify in/gear.svg --effort fast -o {output}");
        sandbox.run(&arguments).exits(0);
        let name = output.split(' ').next().unwrap();
        assert_eq!(sandbox.read(name), sandbox.read("out"));
    }
}

#[test]
fn an_output_given_as_a_second_input_gets_the_flag_that_was_meant() {
    let sandbox = Sandbox::new();
    sandbox.write("old.svg", sandbox.read("in/gear.svg"));
    let before = sandbox.list("");
    for (arguments, hint) in [
        ("simplify in/gear.svg clean.svg", "-o clean.svg"),
        ("simplify in/gear.svg old.svg", "-o old.svg"),
        ("convert Pebble.otf web.woff2", "-o web.woff2"),
        ("simplify in build", "-o build"),
    ] {
        sandbox
            .run(arguments)
            .exits(2)
            .says("second input")
            .says(hint);
    }
    assert_eq!(sandbox.list(""), before);
}

#[test]
fn an_input_that_is_not_read_is_called_what_it_is() {
    let sandbox = Sandbox::new();
    let gpx = "<?xml version='1.0'?>\n<!-- not <svg> -->\n<gpx>\n<trkpt lat='1' lon='2'/></gpx>";
    let files: [(&[u8], &str, &str); 12] = [
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
            "a PNG image",
            "bezfit trace",
        ),
        (b"%PDF-1.7\n1 0 obj", "a PDF", "to SVG"),
        (b"%!PS-AdobeFont-1.0: A 1.0\n", "a Type 1 font", "to OTF"),
        (
            b"\x80\x01\x10\0\0\0%!PS-AdobeFont",
            "a Type 1 font",
            "to OTF",
        ),
        (
            b"999\nmade by\n  0\r\nSECTION\r\n  2\r\n",
            "a DXF",
            "--join",
        ),
        (b"PK\x03\x04\0[Content_Types].xml", "a spreadsheet", "CSV"),
        (b"$GPGSV,2,1\n$GPGGA,,,N\n", "an NMEA log", "GPSBabel"),
        (b"\x0e\x10\0\0\0\0\0\0.FIT", "a FIT track", "GPSBabel"),
        (
            br#"{"type": "FeatureCollection", "features": [{}]}"#,
            "a GeoJSON file",
            "to SVG",
        ),
        (b"G21\nG1 X1 Y2\nG1 X3 Y4\n", "G-code", "--join"),
        (gpx.as_bytes(), "a GPX track", "bezfit fit"),
        (
            b"<!DOCTYPE html>\n<html><br></html>",
            "an HTML page",
            "svg element",
        ),
    ];
    for (bytes, what, advice) in files {
        sandbox.write("file", bytes);
        for command in [
            "simplify",
            "convert -o a.json",
            "fit",
            "compare file",
            "icons -o a.ttf",
        ] {
            let run = sandbox.run(&format!("{command} file"));
            run.exits(2)
                .says(&format!("file: it is {what}"))
                .says(advice);
        }
    }

    sandbox.write("pairs.json", "[[1, 2], [3, 4]]");
    sandbox.write("A.ufo/metainfo.plist", "<plist/>");
    for (arguments, words) in [
        ("simplify stroke.csv", "use bezfit fit"),
        ("convert pairs.json", "use bezfit fit"),
        ("fit in/gear.svg", "it is an SVG file; to refit"),
        ("fit Pebble.otf", "it is a font; to refit"),
        ("convert A.ufo", "UFO format"),
        ("convert A.ufo -o a.ttf", "fontmake"),
    ] {
        sandbox.run(arguments).exits(2).says(words);
    }
}
