//! One contour of a glyph as TrueType's points, for the fontTools pen.

use kurbo::{BezPath, Point};

use crate::base::error::Error;
use crate::base::options::Options;
use crate::base::tolerance::Tolerance;
use crate::formats::font::outline::Converter;
use crate::formats::font::settings::Settings;
use crate::geometry::contour::Contour;

/// What `convert` makes of a contour in a static font.
#[derive(Clone, Debug)]
pub struct GlyphContour {
    /// Each point in whole font units, and whether it is on the curve. A ring does not repeat its first.
    pub points: Vec<(Point, bool)>,
    /// The proved distance from the source. It is over the tolerance only if the grid is too coarse.
    pub bound: f64,
}

/// Converts the one subpath of `path`, within `tolerance` font units.
pub fn glyph_contour(path: &BezPath, tolerance: f64) -> Result<GlyphContour, Error> {
    Tolerance::absolute(tolerance)?;
    if !path.is_finite() {
        return Err(Error::Argument(
            "the contour has a coordinate that is not finite".into(),
        ));
    }
    let converter = Converter::new(tolerance, &Options::default(), &Settings::default());
    let [proof] = &converter.glyph(&Contour::from_path(path), 1.0)?[..] else {
        return Err(Error::Argument("the path is not one contour".into()));
    };
    let nodes = proof.outline().nodes.iter();
    Ok(GlyphContour {
        points: nodes.map(|node| (node.at, node.is_on_curve)).collect(),
        bound: proof.bound(),
    })
}
