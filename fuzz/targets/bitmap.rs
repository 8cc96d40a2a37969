//! No image may panic, and what `trace` writes has to hold and to open again.

#![no_main]

use bezfit::{Options, Outlines, bitmap};

/// Mutated bytes seldom get past a checksum, so the input is also taken as the pixels of a BMP file.
fn as_bmp(pixels: &[u8]) -> Vec<u8> {
    // Over 64 pixels, an image is looked at for texture too. Rows of four pixels need no padding.
    let width = 4 * (1 + pixels.first().map_or(0, |&byte| usize::from(byte)) % 18);
    let height = pixels.len() / (3 * width);
    let pixels = &pixels[..3 * width * height];
    let fields = [
        54 + pixels.len(),
        0,
        54,
        40,
        width,
        height,
        24 << 16 | 1,
        0,
        pixels.len(),
        0,
        0,
        0,
        0,
    ];
    let header = fields.map(|field| (field as u32).to_le_bytes());
    [b"BM", header.as_flattened(), pixels].concat()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let settings = bitmap::Settings::default().with_cutout(input.len() % 2 == 1);
    for image in [input, &as_bmp(input)] {
        if let Ok(output) = bitmap::trace(image, &Options::default(), &settings) {
            assert!(output.report.bound <= output.report.tolerance);
            assert!(Outlines::read(&output.bytes).is_ok());
        }
    }
});
