//! Pictures that are drawn, rendered to pixels and traced by visioncortex, the library behind vtracer.

use anyhow::Result;
use visioncortex::{BinaryImage, PathSimplifyMode, PointF64};

use crate::raster::painted;

const SIDE: u32 = 512;

const LEAF: &str = r#"<path d="M452 52C250 40 84 130 96 320c2 32 14 62 34 84C330 470 470 330 452 52z"/>
<g fill="none" stroke="white" stroke-width="14" stroke-linecap="round">
<path d="M170 360Q250 240 380 130M236 274l-14-104M236 274l110 14M300 204l-4-74M300 204l84 8"/></g>
<path d="M140 392Q100 430 60 464" stroke="black" stroke-width="24" stroke-linecap="round" fill="none"/>"#;

const KEY: &str = r#"<circle cx="146" cy="256" r="112"/><path d="M240 226h214l30 30-30 30v62h-44v-62h-34v44h-44v-44h-92z"/>
<circle cx="122" cy="256" r="44" fill="white"/>"#;

fn gear() -> String {
    let tooth = |i: u32| {
        format!(
            r#"<path transform="rotate({} 256 256)" d="M204 116l18-84h68l18 84z"/>"#,
            45 * i
        )
    };
    let wheel =
        r#"<circle cx="256" cy="256" r="166"/><circle cx="256" cy="256" r="78" fill="white"/>"#;
    (0..8).map(tooth).collect::<String>() + wheel
}

/// Each icon's name and file. The key is traced as a pixel staircase, and the others as curves.
pub(super) fn traced() -> Result<[(&'static str, String); 3]> {
    Ok([
        ("gear", trace(&gear(), PathSimplifyMode::Spline)?),
        ("leaf", trace(LEAF, PathSimplifyMode::Spline)?),
        ("key", trace(KEY, PathSimplifyMode::None)?),
    ])
}

fn document(body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {SIDE} {SIDE}\">\n{body}</svg>\n"
    )
}

fn trace(picture: &str, mode: PathSimplifyMode) -> Result<String> {
    let pixels = painted(document(picture).as_bytes(), SIDE)?;
    let mut image = BinaryImage::new_w_h(SIDE as usize, SIDE as usize);
    for (i, pixel) in pixels.pixels().iter().enumerate() {
        image.set_pixel(i % SIDE as usize, i / SIDE as usize, pixel.red() < 128);
    }
    let path = |cluster: &visioncortex::clusters::Cluster| {
        // These are vtracer's default settings.
        let outline =
            cluster.to_compound_path(mode, 60f64.to_radians(), 4.0, 10, 45f64.to_radians());
        let (data, offset) = outline.to_svg_string(true, PointF64::default(), Some(3));
        format!(
            "<path transform=\"translate({} {})\" d=\"{}\"/>\n",
            offset.x,
            offset.y,
            data.trim()
        )
    };
    Ok(document(
        &image
            .to_clusters(false)
            .iter()
            .map(path)
            .collect::<String>(),
    ))
}
