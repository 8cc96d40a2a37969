//! From pixels to measured edges. Nothing here fits a curve.
//!
//! | Step | Modules |
//! |---|---|
//! | Measure the noise and the blur, and undo an enlargement or uneven light | [`quality`], [`texture`], [`enlargement`], [`lighting`] |
//! | Take the palette from flat colour | [`flats`], [`histogram`] |
//! | Label each pixel with the colour that covers most of it | [`labels`], [`blends`], [`thin`], [`hue`], [`specks`] |
//! | Find the regions, and the map of their borders | [`regions`], [`cracks`] |
//! | Measure each border once, and restore its corners and junctions | [`coverage`], [`corners`], [`ends`], [`junctions`] |
//! | Stack the regions, and let the lower run on under the upper | [`order`], [`hidden`] |
//!
//! [`segment`] takes the first three steps, and [`drawing`] is the way in.

mod blends;
mod corners;
mod cover;
mod coverage;
mod cracks;
pub(crate) mod drawing;
mod ends;
mod enlargement;
mod flats;
mod hidden;
mod histogram;
mod hue;
pub(crate) mod inks;
mod junctions;
mod labels;
mod lighting;
mod measure;
mod mixture;
mod order;
pub(crate) mod palette;
mod polyline;
mod quality;
pub(crate) mod raster;
mod regions;
pub(crate) mod segment;
mod spacing;
mod specks;
mod stretch;
mod texture;
mod thin;
mod tone;
