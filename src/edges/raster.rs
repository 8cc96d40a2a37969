//! The pixels of an image.

/// Red, green and blue in sRGB, each multiplied by the alpha that follows them. So the colour of a
/// transparent pixel, which means nothing, is always zero.
pub(crate) type Pixel = [u8; 4];

pub(crate) const TRANSPARENT: Pixel = [0; 4];

/// An image of at least one pixel.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Row by row, from the top.
    pub(crate) pixels: Vec<Pixel>,
}

impl Raster {
    pub(crate) fn from_fn(
        width: usize,
        height: usize,
        pixel: impl Fn(usize, usize) -> Pixel,
    ) -> Self {
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self {
            width,
            height,
            pixels,
        }
    }

    /// The pixel at a place, or the last of its row or column if the place is beyond that.
    pub(crate) fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[y.min(self.height - 1) * self.width + x.min(self.width - 1)]
    }

    pub(super) fn row(&self, y: usize) -> &[Pixel] {
        &self.pixels[y * self.width..][..self.width]
    }

    pub(super) fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u8::MAX)
    }

    /// The image with one pixel for each two by two.
    pub(super) fn halved(&self) -> Self {
        Self::from_fn(self.width.div_ceil(2), self.height.div_ceil(2), |x, y| {
            self.mean([2 * x, 2 * x + 1], [2 * y, 2 * y + 1])
        })
    }

    pub(super) fn smoothed(&self) -> Self {
        Self::from_fn(self.width, self.height, |x, y| self.mean_round(x, y))
    }

    /// The image with each pixel as the mean of those round it that differ by at most `noise`. That calms
    /// flat colour, and leaves edges and thin lines as sharp as they are.
    pub(super) fn calmed(&self, noise: u8) -> Self {
        Self::from_fn(self.width, self.height, |x, y| {
            let own = self.at(x, y);
            let (mut sums, mut count) = ([0; 4], 0);
            for row in y.saturating_sub(1)..=y + 1 {
                for column in x.saturating_sub(1)..=x + 1 {
                    let pixel = self.at(column, row);
                    if difference(pixel, own) <= noise {
                        count += 1;
                        for (sum, value) in sums.iter_mut().zip(pixel) {
                            *sum += u16::from(value);
                        }
                    }
                }
            }
            sums.map(|sum| ((sum + count / 2) / count) as u8)
        })
    }

    /// The mean of a pixel and its eight neighbours.
    pub(super) fn mean_round(&self, x: usize, y: usize) -> Pixel {
        let [left, above] = [x, y].map(|place| place.saturating_sub(1));
        self.mean([left, x, x + 1], [above, y, y + 1])
    }

    fn mean<const SIDE: usize>(&self, columns: [usize; SIDE], rows: [usize; SIDE]) -> Pixel {
        let count = (SIDE * SIDE) as u16;
        let mut sums = [count / 2; 4];
        for y in rows {
            let row = self.row(y.min(self.height - 1));
            for x in columns {
                let pixel = row[x.min(row.len() - 1)];
                for channel in 0..4 {
                    sums[channel] += u16::from(pixel[channel]);
                }
            }
        }
        sums.map(|sum| (sum / count) as u8)
    }
}

/// The most that two pixels differ in any channel.
pub(super) fn difference(a: Pixel, b: Pixel) -> u8 {
    (0..4).fold(0, |most, channel| most.max(a[channel].abs_diff(b[channel])))
}

pub(crate) fn premultiplied([red, green, blue, alpha]: [u8; 4]) -> Pixel {
    let scaled = |value: u8| ((u32::from(value) * u32::from(alpha) + 127) / 255) as u8;
    [scaled(red), scaled(green), scaled(blue), alpha]
}

/// The red, green and blue of a pixel, as they would be if it were opaque, and its alpha.
pub(crate) fn straight([red, green, blue, alpha]: Pixel) -> [u8; 4] {
    let divisor = u32::from(alpha.max(1));
    let scaled = |value: u8| ((u32::from(value) * 255 + divisor / 2) / divisor).min(255) as u8;
    [scaled(red), scaled(green), scaled(blue), alpha]
}
