//! SVG files, rendered before and after.

mod borders;
mod bounds;
mod convert;
mod css;
mod files;
mod flat;
mod hazards;
mod scale;
mod swf;
