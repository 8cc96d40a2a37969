//! Each format's decoder, held to the limit on pixels before it has decoded any.

use std::fmt::Display;
use std::io::Cursor;
use std::num::NonZeroU64;

use image::ImageDecoder;
use image::codecs::bmp::BmpDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::edges::raster::{Raster, TRANSPARENT, premultiplied};
use crate::formats::bitmap::kind::ImageKind;

pub(super) struct Decoded {
    /// The first frame, as it is stored.
    pub(super) raster: Raster,
    pub(super) exif: Option<Vec<u8>>,
    pub(super) is_lossy: bool,
    pub(super) is_animated: bool,
}

/// Why a decoder has stopped.
enum Fault {
    Damaged(String),
    Limit(Limit),
}

fn damaged(cause: impl Display) -> Fault {
    Fault::Damaged(cause.to_string())
}

pub(super) fn decode(input: &[u8], kind: ImageKind) -> Result<Decoded> {
    let decoded = match kind {
        ImageKind::Png => png(input),
        ImageKind::Jpeg => jpeg(input),
        ImageKind::WebP => webp(input),
        ImageKind::Gif => gif(input),
        ImageKind::Bmp => bmp(input),
    };
    decoded.map_err(|fault| match fault {
        Fault::Limit(limit) => limit.into(),
        Fault::Damaged(cause) => {
            let cause = cause.trim().trim_matches('"');
            Error::Malformed(format!(
                "the {} image is damaged or cut off: {cause}",
                kind.name()
            ))
        }
    })
}

/// A width and a height that are within the limit.
#[derive(Clone, Copy)]
struct Extent(usize, usize);

impl Extent {
    fn new(width: usize, height: usize) -> Result<Self, Fault> {
        if width == 0 || height == 0 {
            return Err(damaged("it has no pixels"));
        }
        Limit::Pixels
            .check(width as f64 * height as f64)
            .map_err(Fault::Limit)?;
        Ok(Self(width, height))
    }

    /// A still image from grey or RGB samples, each of which may have an alpha.
    fn image(self, samples: &[u8]) -> Result<Decoded, Fault> {
        let Self(width, height) = self;
        let opaque = u8::MAX;
        let pixels: Vec<_> = match samples.len() / (width * height) {
            1 => samples
                .iter()
                .map(|&grey| [grey, grey, grey, opaque])
                .collect(),
            2 => (samples.as_chunks().0.iter())
                .map(|&[grey, alpha]| premultiplied([grey, grey, grey, alpha]))
                .collect(),
            3 => (samples.as_chunks().0.iter())
                .map(|&[red, green, blue]| [red, green, blue, opaque])
                .collect(),
            _ => samples
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(premultiplied)
                .collect(),
        };
        if pixels.len() != width * height {
            return Err(damaged("its pixels do not fill it"));
        }
        Ok(Decoded {
            raster: Raster {
                width,
                height,
                pixels,
            },
            exif: None,
            is_lossy: false,
            is_animated: false,
        })
    }
}

fn png(input: &[u8]) -> Result<Decoded, Fault> {
    let bytes = 8 * Limit::Pixels.most() as usize;
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(input), png::Limits { bytes });
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let extent = Extent::new(width as usize, height as usize)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    reader.next_frame(&mut samples).map_err(damaged)?;
    reader.finish().map_err(damaged)?;
    let info = reader.info();
    Ok(Decoded {
        exif: info.exif_metadata.as_deref().map(<[u8]>::to_vec),
        is_animated: info
            .animation_control
            .is_some_and(|control| control.num_frames > 1),
        ..extent.image(&samples)?
    })
}

fn jpeg(input: &[u8]) -> Result<Decoded, Fault> {
    // Our own limit on pixels takes the place of the decoder's on sides.
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(input), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let extent = Extent::new(width, height)?;
    let samples = decoder.decode().map_err(damaged)?;
    Ok(Decoded {
        exif: decoder.exif().cloned(),
        is_lossy: true,
        ..extent.image(&samples)?
    })
}

fn webp(input: &[u8]) -> Result<Decoded, Fault> {
    // The decoder would go on past the end, with zeros. The size that is given leaves out the first eight bytes.
    let size = input[4..]
        .first_chunk()
        .map_or(0, |&size| u32::from_le_bytes(size));
    if input.len() - 8 < size as usize {
        return Err(damaged("it is shorter than its header says"));
    }
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(input)).map_err(damaged)?;
    decoder.set_memory_limit(input.len());
    let (width, height) = decoder.dimensions();
    let extent = Extent::new(width as usize, height as usize)?;
    let mut samples = vec![0; decoder.output_buffer_size().unwrap_or_default()];
    decoder.read_image(&mut samples).map_err(damaged)?;
    Ok(Decoded {
        exif: decoder.exif_metadata().unwrap_or_default(),
        is_lossy: decoder.is_lossy(),
        is_animated: decoder.num_frames() > 1,
        ..extent.image(&samples)?
    })
}

fn gif(input: &[u8]) -> Result<Decoded, Fault> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    options.check_frame_consistency(true);
    let bytes = NonZeroU64::new(4 * Limit::Pixels.most());
    options.set_memory_limit(bytes.map_or(gif::MemoryLimit::Unlimited, gif::MemoryLimit::Bytes));
    let mut decoder = options.read_info(input).map_err(damaged)?;
    let Extent(width, height) = Extent::new(decoder.width().into(), decoder.height().into())?;
    let frame = decoder
        .read_next_frame()
        .map_err(damaged)?
        .ok_or_else(|| damaged("it has no frame"))?;
    let mut decoded = Extent::new(frame.width.into(), frame.height.into())?.image(&frame.buffer)?;
    let (left, top) = (usize::from(frame.left), usize::from(frame.top));
    let part = &decoded.raster;
    if (part.width, part.height) != (width, height) {
        decoded.raster = Raster::from_fn(width, height, |x, y| {
            let is_inside =
                (left..left + part.width).contains(&x) && (top..top + part.height).contains(&y);
            if is_inside {
                part.at(x - left, y - top)
            } else {
                TRANSPARENT
            }
        });
    }
    decoded.is_animated = decoder.next_frame_info().map_err(damaged)?.is_some();
    Ok(decoded)
}

fn bmp(input: &[u8]) -> Result<Decoded, Fault> {
    let decoder = BmpDecoder::new(Cursor::new(input)).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let extent = Extent::new(width as usize, height as usize)?;
    let mut samples = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut samples).map_err(damaged)?;
    extent.image(&samples)
}
