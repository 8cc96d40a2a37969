//! Picking a drawing's tolerance from its noise.

use kurbo::Affine;

use crate::base::options::Options;
use crate::base::tolerance::Tolerance;
use crate::fit::noise::{pixel, zigzag};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// A sharp corner lies up to about so many pixels from its trace, which has rounded it off.
const PIXELS: f64 = 2.0;

/// The options with a tolerance that clears the noise of a drawing, if they ask for that and it has any.
///
/// Each contour comes with its map into the drawing's units, in which `side` is its larger side.
pub(crate) fn resolve<'a>(
    options: &Options,
    contours: impl Iterator<Item = (&'a Contour, Affine)> + Clone,
    side: f64,
) -> Options {
    if !options.picks_tolerance {
        return options.clone();
    }
    // Noise that is under the default is cleared as it is.
    let needed =
        tolerance_for(contours).filter(|&needed| needed > Tolerance::default().resolve(side));
    match needed.map(Tolerance::absolute) {
        Some(Ok(tolerance)) => options.clone().with_tolerance(tolerance),
        _ => options.clone(),
    }
}

/// A tolerance of two digits that clears the noise of some contours, if they have any.
///
/// Each contour comes with its map into the units of the result.
pub(crate) fn tolerance_for<'a>(
    contours: impl Iterator<Item = (&'a Contour, Affine)> + Clone,
) -> Option<f64> {
    let rings = contours.filter(|(contour, _)| contour.start() == contour.end());
    let needed = match pixel::of(rings.clone()) {
        Some(trace) => PIXELS * trace.pixel,
        None => zigzag::size(rings.map(|(ring, map)| (ring, map.spectral_norm())))?,
    };
    // Rounding down keeps it within what is needed, but for the last digits of a measured pixel.
    let grid = Decimals::at_most(needed / 10.0);
    Some(grid.round(needed - 0.49 / grid.scale()))
}
