//! Image files to pixels.

mod decoders;
pub(crate) mod kind;
mod orientation;

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::edges::raster::Raster;
use crate::formats::bitmap::kind::ImageKind;

/// An image, the way up that it is shown.
pub(crate) struct Bitmap {
    pub(crate) raster: Raster,
    pub(crate) kind: ImageKind,
    /// Its format has added noise.
    pub(crate) is_lossy: bool,
    /// It has more frames than this first one.
    pub(crate) is_animated: bool,
}

pub(crate) fn read(input: &[u8]) -> Result<Bitmap> {
    Limit::FileBytes.check(input.len() as f64)?;
    let kind = ImageKind::of(input)
        .ok_or_else(|| Error::Malformed("not a PNG, JPEG, WebP, GIF or BMP image".into()))?;
    let decoded = decoders::decode(input, kind)?;
    Ok(Bitmap {
        raster: orientation::upright(decoded.raster, decoded.exif),
        kind,
        is_lossy: decoded.is_lossy,
        is_animated: decoded.is_animated,
    })
}
