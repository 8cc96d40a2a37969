//! Drawings as pixels, for the samples and for the benchmark of tracing.

use anyhow::{Context, Result};
use resvg::{
    tiny_skia::{Color, Pixmap, Transform},
    usvg::{Options, Resolvers, Tree},
};

/// A drawing on white, scaled so that its larger side has so many pixels.
pub(crate) fn painted(svg: &[u8], side: u32) -> Result<Pixmap> {
    let tree = Tree::from_data(svg, &Options::default(), &Resolvers::default())?;
    let size = tree.size();
    let scale = side as f32 / size.width().max(size.height());
    let [width, height] = [size.width(), size.height()].map(|own| (own * scale).round() as u32);
    let mut pixels = Pixmap::new(width, height).context("no room for the picture")?;
    pixels.fill(Color::WHITE);
    resvg::render(
        &tree,
        Transform::from_scale(scale, scale),
        &mut pixels.as_mut(),
    );
    Ok(pixels)
}

/// An opaque image.
pub(crate) struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Red, green and blue for each pixel.
    pub(crate) samples: Vec<u8>,
}

impl Image {
    /// Each pixel is the mean of sixteen, as resvg's own edges have only a few levels.
    pub(crate) fn of(svg: &[u8], side: u32) -> Result<Self> {
        const TIMES: u32 = 4;
        let fine = painted(svg, TIMES * side)?;
        let (width, height) = (fine.width() / TIMES, fine.height() / TIMES);
        let mut samples = Vec::new();
        for pixel in 0..width * height {
            for channel in 0..3 {
                let part = |part: u32| {
                    let x = pixel % width * TIMES + part % TIMES;
                    let y = pixel / width * TIMES + part / TIMES;
                    u32::from(fine.data()[(4 * (y * fine.width() + x) + channel) as usize])
                };
                let sum: u32 = (0..TIMES * TIMES).map(part).sum();
                samples.push(((sum + TIMES * TIMES / 2) / (TIMES * TIMES)) as u8);
            }
        }
        Ok(Self {
            width,
            height,
            samples,
        })
    }

    pub(crate) fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.samples)?;
        writer.finish()?;
        Ok(bytes)
    }

    pub(crate) fn ppm(&self) -> Vec<u8> {
        let header = format!("P6 {} {} 255\n", self.width, self.height);
        [header.as_bytes(), &self.samples].concat()
    }
}
