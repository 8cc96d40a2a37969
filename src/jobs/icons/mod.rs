//! SVG icons in, and a TrueType font out.

mod class;
pub(crate) mod code_points;
pub(crate) mod family;
pub(crate) mod font;
pub(crate) mod icon;
mod ink;
mod web;
