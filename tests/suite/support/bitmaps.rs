//! Images for the tests of tracing: painted from SVG, spoilt in various ways, and encoded.

use fastrand::Rng;
use resvg::{
    tiny_skia::{Pixmap, Transform},
    usvg::{Options, Resolvers, Tree},
};

/// Red, green, blue and alpha from 0 to 255. The colours are multiplied by the alpha.
pub(crate) type Pixel = [f32; 4];

#[derive(Clone)]
pub(crate) struct Image {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<Pixel>,
}

impl Image {
    pub(crate) fn from_fn(
        width: usize,
        height: usize,
        mut pixel: impl FnMut(usize, usize) -> Pixel,
    ) -> Self {
        let pixels = (0..width * height)
            .map(|index| pixel(index % width, index / width))
            .collect();
        Self {
            width,
            height,
            pixels,
        }
    }

    /// A file as resvg paints it, with so many pixels across.
    pub(crate) fn painted(svg: &[u8], width: usize) -> Self {
        let tree = Tree::from_data(svg, &Options::default(), &Resolvers::default()).unwrap();
        let scale = width as f32 / tree.size().width();
        let height = (tree.size().height() * scale).round() as usize;
        let mut pixels = Pixmap::new(width as u32, height as u32).unwrap();
        resvg::render(
            &tree,
            Transform::from_scale(scale, scale),
            &mut pixels.as_mut(),
        );
        Self::from_fn(width, height, |x, y| {
            std::array::from_fn(|channel| pixels.data()[4 * (y * width + x) + channel].into())
        })
    }

    /// The same with finer antialiasing than resvg's own.
    pub(crate) fn of(svg: &str, width: usize) -> Self {
        let fine = Self::painted(svg.as_bytes(), 4 * width);
        Self::from_fn(width, fine.height / 4, |x, y| {
            fine.mean(4 * x..4 * x + 4, 4 * y..4 * y + 4)
        })
    }

    pub(crate) fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[y.min(self.height - 1) * self.width + x.min(self.width - 1)]
    }

    fn mean(&self, columns: std::ops::Range<usize>, rows: std::ops::Range<usize>) -> Pixel {
        let count = (columns.len() * rows.len()) as f32;
        let mut sum = [0.0; 4];
        for y in rows {
            for x in columns.clone() {
                let pixel = self.at(x, y);
                sum = std::array::from_fn(|channel| sum[channel] + pixel[channel] / count);
            }
        }
        sum
    }

    /// The image with its red, green and blue changed. `change` is also told the column.
    pub(crate) fn recoloured(&self, mut change: impl FnMut(usize, [f32; 3]) -> [f32; 3]) -> Self {
        Self::from_fn(self.width, self.height, |x, y| {
            let [red, green, blue, alpha] = self.at(x, y);
            let [red, green, blue] = change(x, [red, green, blue]);
            [red, green, blue, alpha]
        })
    }

    pub(crate) fn blurred(&self, reach: usize) -> Self {
        let round = |place: usize| place.saturating_sub(reach)..place + reach + 1;
        Self::from_fn(self.width, self.height, |x, y| {
            self.mean(round(x), round(y))
        })
    }

    /// With noise of about this deviation.
    pub(crate) fn grainy(&self, deviation: f32) -> Self {
        let mut chance = Rng::with_seed(3);
        self.recoloured(|_, colour| {
            let noise = 2.0 * deviation * (chance.f32() + chance.f32() + chance.f32() - 1.5);
            colour.map(|value| value + noise)
        })
    }

    /// With its pixels repeated.
    pub(crate) fn enlarged(&self, width: usize) -> Self {
        let back = |place: usize| (2 * place + 1) * self.width / (2 * width);
        Self::from_fn(width, self.height * width / self.width, |x, y| {
            self.at(back(x), back(y))
        })
    }

    /// Four bytes for each pixel, as files have them.
    pub(crate) fn rgba(&self) -> Vec<u8> {
        let bytes = |&[red, green, blue, alpha]: &Pixel| {
            let [red, green, blue] = [red, green, blue].map(|value| value * 255.0 / alpha);
            [red, green, blue, alpha].map(|value| value.round() as u8)
        };
        self.pixels.iter().flat_map(bytes).collect()
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        self.png_of(&self.rgba(), |encoder| {
            encoder.set_color(png::ColorType::Rgba);
        })
    }

    /// A PNG file of this size, with other samples.
    pub(crate) fn png_of(
        &self,
        samples: &[u8],
        set_up: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>),
    ) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        set_up(&mut encoder);
        let mut writer = encoder.write_header().unwrap();
        writer.write_image_data(samples).unwrap();
        writer.finish().unwrap();
        bytes
    }

    /// A JPEG file with its hue at half the resolution, and with an EXIF orientation.
    pub(crate) fn jpeg(&self, quality: u8, orientation: u8) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, quality);
        encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::R_4_2_0);
        let field = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
        encoder
            .add_app_segment(
                1,
                [&b"Exif\0\0MM\0*\0\0\0\x08\0\x01"[..], &field, &[0; 4]].concat(),
            )
            .unwrap();
        let (width, height) = (self.width as u16, self.height as u16);
        encoder
            .encode(&self.rgba(), width, height, jpeg_encoder::ColorType::Rgba)
            .unwrap();
        bytes
    }

    pub(crate) fn webp(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let (width, height) = (self.width as u32, self.height as u32);
        image_webp::WebPEncoder::new(&mut bytes)
            .encode(&self.rgba(), width, height, image_webp::ColorType::Rgba8)
            .unwrap();
        bytes
    }

    /// A GIF file of so many frames, in the greys of its green.
    pub(crate) fn gif(&self, frames: usize) -> Vec<u8> {
        let greys: Vec<u8> = (0..=255).flat_map(|grey| [grey; 3]).collect();
        let (width, height) = (self.width as u16, self.height as u16);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &greys).unwrap();
        for _ in 0..frames {
            encoder
                .write_frame(&gif::Frame::from_indexed_pixels(
                    width,
                    height,
                    self.greens(),
                    None,
                ))
                .unwrap();
        }
        encoder.into_inner().unwrap()
    }

    /// A BMP file of 24 bits.
    pub(crate) fn bmp(&self) -> Vec<u8> {
        let mut rows = Vec::new();
        for row in self.rgba().chunks(4 * self.width).rev() {
            rows.extend(
                row.chunks(4)
                    .flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]),
            );
            rows.resize(rows.len().next_multiple_of(4), 0);
        }
        let fields = [
            54 + rows.len(),
            0,
            54,
            40,
            self.width,
            self.height,
            24 << 16 | 1,
            0,
            rows.len(),
            0,
            0,
            0,
            0,
        ];
        let header = fields
            .into_iter()
            .flat_map(|field| (field as u32).to_le_bytes());
        b"BM".iter().copied().chain(header).chain(rows).collect()
    }

    pub(crate) fn greens(&self) -> Vec<u8> {
        self.rgba().chunks(4).map(|pixel| pixel[1]).collect()
    }
}
