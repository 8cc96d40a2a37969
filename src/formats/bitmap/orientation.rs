//! Turning an image as its EXIF data says.

use exif::{In, Reader, Tag};

use crate::edges::raster::Raster;

/// The image as it is shown. Viewers pass over EXIF data that they cannot read, and so does this.
pub(super) fn upright(stored: Raster, exif: Option<Vec<u8>>) -> Raster {
    let Some(code @ 2..=8) = exif.and_then(orientation) else {
        return stored;
    };
    // The codes name the sides at which the first row and the first column are shown.
    let is_transposed = code >= 5;
    let mirrors_columns = matches!(code, 2 | 3 | 7 | 8);
    let mirrors_rows = matches!(code, 3 | 4 | 6 | 7);
    let Raster { width, height, .. } = stored;
    let size = if is_transposed {
        [height, width]
    } else {
        [width, height]
    };
    Raster::from_fn(size[0], size[1], |x, y| {
        let [column, row] = if is_transposed { [y, x] } else { [x, y] };
        stored.at(
            if mirrors_columns {
                width - 1 - column
            } else {
                column
            },
            if mirrors_rows { height - 1 - row } else { row },
        )
    })
}

fn orientation(exif: Vec<u8>) -> Option<u32> {
    // Some programs keep the heading that the data has in a JPEG.
    let tiff = exif.strip_prefix(b"Exif\0\0").unwrap_or(&exif).to_vec();
    let read = Reader::new().continue_on_error(true).read_raw(tiff);
    let fields = read
        .or_else(|error| error.distill_partial_result(|_| {}))
        .ok()?;
    fields
        .get_field(Tag::Orientation, In::PRIMARY)?
        .value
        .get_uint(0)
}
