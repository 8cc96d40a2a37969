//! A small logo in flat colours, as a bitmap.

use anyhow::Result;

use crate::raster::Image;

const SIDE: u32 = 72;

const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96">
<rect x="5.3" y="5.6" width="85" height="85" rx="19" fill="#1d3557"/>
<circle cx="61.4" cy="37.2" r="17" fill="#f4a63b"/>
<path d="M16.2 66.3 39 26.5l14 24.2 7.5-9L79.6 66.3z" fill="#2a9d8f"/>
<path d="M18 77c10-7 20 7 30 0s20 7 30 0" fill="none" stroke="#cfe8f3" stroke-width="4" stroke-linecap="round"/>
<circle cx="22.4" cy="22.7" r="2.6" fill="#cfe8f3"/>
</svg>"##;

pub(super) fn png() -> Result<Vec<u8>> {
    Image::of(DRAWING.as_bytes(), SIDE)?.png()
}
