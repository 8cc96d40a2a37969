//! The formats of images, and those that are damaged.

use bezfit::{
    Error, Limit, Options, WarningKind,
    bitmap::{self, Settings},
};
use png::{BitDepth, ColorType};

use super::{assert_near, found, numbers, on_white, trace};
use crate::support::{bitmaps::Image, pictures::svg, text};

const DISC: &str = r#"<circle cx="35.3" cy="30.6" r="20"/>"#;

fn disc() -> Image {
    Image::of(&on_white(DISC), 100)
}

fn each_format() -> [(&'static str, Vec<u8>); 5] {
    let disc = disc();
    [
        ("PNG", disc.png()),
        ("JPEG", disc.jpeg(90, 1)),
        ("WebP", disc.webp()),
        ("GIF", disc.gif(1)),
        ("BMP", disc.bmp()),
    ]
}

fn refusal(image: &[u8]) -> Error {
    bitmap::trace(image, &Options::default(), &Settings::default()).unwrap_err()
}

#[test]
fn each_format_gives_the_drawing() {
    for (name, image) in each_format() {
        let output = trace(&image);
        assert_eq!(found(&output).palette.len(), 2, "{name}");
        assert_near(
            numbers(&output, "circle", ["cx", "cy", "r"]),
            [35.3, 30.6, 20.0],
            0.06,
        );
    }
}

#[test]
fn each_depth_of_png_gives_the_drawing() {
    let image = disc();
    let greys = image.greens();
    let packed = |bits: usize| -> Vec<u8> {
        let byte = |greys: &[u8]| {
            let level = |grey: u8| ((usize::from(grey) * ((1 << bits) - 1) + 127) / 255) as u8;
            greys
                .iter()
                .enumerate()
                .map(|(place, &grey)| level(grey) << (8 - bits * (place + 1)))
                .sum::<u8>()
        };
        greys
            .chunks(100)
            .flat_map(|row| row.chunks(8 / bits).map(byte))
            .collect()
    };
    let spread = |samples: &dyn Fn(u8) -> Vec<u8>| -> Vec<u8> {
        greys.iter().flat_map(|&grey| samples(grey)).collect()
    };
    for (colour, depth, samples, slack) in [
        (ColorType::Grayscale, BitDepth::One, packed(1), 0.3),
        (ColorType::Grayscale, BitDepth::Two, packed(2), 0.1),
        (ColorType::Grayscale, BitDepth::Four, packed(4), 0.06),
        (
            ColorType::Grayscale,
            BitDepth::Sixteen,
            spread(&|grey| vec![grey; 2]),
            0.06,
        ),
        (
            ColorType::GrayscaleAlpha,
            BitDepth::Eight,
            spread(&|grey| vec![grey / 255 * 99, 255 - grey]),
            0.06,
        ),
        (
            ColorType::Rgb,
            BitDepth::Sixteen,
            spread(&|grey| vec![grey; 6]),
            0.06,
        ),
        (ColorType::Indexed, BitDepth::Eight, greys.clone(), 0.06),
    ] {
        let file = image.png_of(&samples, |encoder| {
            encoder.set_color(colour);
            encoder.set_depth(depth);
            if colour == ColorType::Indexed {
                encoder.set_palette(vec![0; 3 * 256]);
                encoder.set_trns((0..=255).rev().collect::<Vec<u8>>());
            }
        });
        assert_near(
            numbers(&trace(&file), "circle", ["cx", "cy", "r"]),
            [35.3, 30.6, 20.0],
            slack,
        );
    }
}

#[test]
fn a_bmp_of_one_bit_is_read_with_the_padding_of_its_rows() {
    let mut rows = Vec::new();
    for row in disc().greens().chunks(100).rev() {
        let byte = |greys: &[u8]| {
            (0..)
                .zip(greys)
                .map(|(place, grey)| (grey & 0x80) >> place)
                .sum::<u8>()
        };
        rows.extend(row.chunks(8).map(byte));
        rows.resize(rows.len().next_multiple_of(4), 0);
    }
    let size = rows.len() as u32;
    let fields = [
        62 + size,
        0,
        62,
        40,
        100,
        100,
        1 << 16 | 1,
        0,
        size,
        0,
        0,
        2,
        0,
        0,
        0xff_ffff,
    ];
    let file = [b"BM", fields.map(u32::to_le_bytes).as_flattened(), &rows].concat();
    assert_near(
        numbers(&trace(&file), "circle", ["cx", "cy", "r"]),
        [35.3, 30.6, 20.0],
        0.3,
    );
}

#[test]
fn a_jpeg_is_turned_as_its_exif_data_says() {
    let wide = Image::of(&on_white(DISC).replace("0 0 100 100", "0 0 100 70"), 100);
    let (left, right, top, bottom) = (35.3, 64.7, 30.6, 39.4);
    let centres = [
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
        [top, left],
        [bottom, left],
        [bottom, right],
        [top, right],
    ];
    for (orientation, centre) in (1..).zip(centres) {
        let output = trace(&wide.jpeg(90, orientation));
        assert_near(numbers(&output, "circle", ["cx", "cy"]), centre, 0.06);
        assert!(text(&output.bytes).contains(if orientation < 5 {
            "0 0 100 70"
        } else {
            "0 0 70 100"
        }));
    }
}

#[test]
fn an_animation_warns_that_only_one_frame_is_traced() {
    assert_eq!(
        trace(&disc().gif(2)).report.coded_warnings[0].kind,
        WarningKind::ContentLeftOut
    );
}

#[test]
fn an_image_that_is_cut_off_anywhere_is_refused() {
    for (name, image) in each_format() {
        for length in (12..image.len() - 2).step_by(image.len() / 60 + 1) {
            let result = bitmap::trace(&image[..length], &Options::default(), &Settings::default());
            let message = result
                .err()
                .unwrap_or_else(|| panic!("{length} bytes of {name} pass"))
                .to_string();
            assert!(
                message.starts_with(&format!("the {name} image is damaged or cut off: ")),
                "{message}"
            );
        }
    }
}

#[test]
fn an_image_past_the_limit_is_refused_by_its_header_alone() {
    let mut png = Vec::new();
    drop(
        png::Encoder::new(&mut png, 9000, 9000)
            .write_header()
            .unwrap(),
    );
    let [mut gif, mut bmp, mut jpeg] = [disc().gif(1), disc().bmp(), disc().jpeg(90, 1)];
    gif[6..10].fill(0x70);
    (bmp[19], bmp[23]) = (0x70, 0x70);
    let frame = jpeg
        .windows(2)
        .position(|marker| marker == [0xff, 0xc0])
        .unwrap();
    jpeg[frame + 5..frame + 9].fill(0x70);
    for image in [png, gif, bmp, jpeg] {
        assert_eq!(refusal(&image), Error::Limit(Limit::Pixels));
    }
}

#[test]
fn another_kind_of_file_is_named() {
    assert!(
        refusal(svg(DISC).as_bytes())
            .to_string()
            .contains("use bezfit simplify")
    );
    assert!(
        refusal(b"II*\0\x08\0\0\0")
            .to_string()
            .contains("TIFF image; save it as PNG")
    );
}
