//! The two main jobs, on kurbo paths.

use kurbo::{BezPath, PathSeg, Shape};

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::topology::Scene;
use crate::topology::outline::Outline;
use crate::topology::recipe::{Operation, Recipe};

/// Refits each subpath as a G¹ chain of few lines and cubics, keeping its corners and straight edges.
///
/// Subpaths that share a border keep it, and those that did not cross do not come to. One that cannot
/// be drawn with fewer segments comes back as it was. A percentage is of the path's larger side.
///
/// ```
/// use bezfit::{Contour, Options, kurbo::{Point, Vec2}};
///
/// let points: Vec<Point> = (0..360).map(|i| (Vec2::from_angle(f64::from(i).to_radians()) * 100.0).to_point()).collect();
/// let polygon = Contour::polyline(&points, true).unwrap().to_path();
/// let circle = &bezfit::simplify(&polygon, &Options::default().with_tolerance("0.1".parse()?))?[0];
/// assert!(circle.outline().segments().len() <= 4);
/// assert!(circle.bound() <= 0.1);
/// # Ok::<(), bezfit::Error>(())
/// ```
pub fn simplify(path: &BezPath, options: &Options) -> Result<Vec<Certified<Contour>>> {
    refit(path, options, Operation::Refit)
}

/// Converts each subpath to lines and quadratics. A percentage is of the path's larger side.
///
/// ```
/// use bezfit::{Options, kurbo::{BezPath, PathSeg}};
///
/// let cubic = BezPath::from_svg("M0 0C0 100 200 50 150 150").unwrap();
/// let result = &bezfit::to_quadratics(&cubic, &Options::default().with_tolerance("0.5".parse()?))?[0];
/// assert!(result.outline().segments().iter().all(|segment| matches!(segment, PathSeg::Quad(_))));
/// assert!(result.bound() <= 0.5);
/// # Ok::<(), bezfit::Error>(())
/// ```
pub fn to_quadratics(path: &BezPath, options: &Options) -> Result<Vec<Certified<Contour>>> {
    let contours = refit(path, options, Operation::conversion(options))?;
    if contours
        .iter()
        .flat_map(|contour| contour.outline().segments())
        .any(|segment| matches!(segment, PathSeg::Cubic(_)))
    {
        return Err(Error::Unsupported(
            "no quadratics could be proved to be within the tolerance; try a larger one".into(),
        ));
    }
    Ok(contours)
}

fn refit(
    path: &BezPath,
    options: &Options,
    operation: Operation,
) -> Result<Vec<Certified<Contour>>> {
    if !path.is_finite() {
        return Err(Error::Argument(
            "the path has a coordinate that is not finite".into(),
        ));
    }
    let tolerance = options
        .tolerance
        .unwrap_or_default()
        .resolve(path.bounding_box().size().max_side());
    let outlines = Contour::from_path(path)
        .into_iter()
        .map(|contour| Outline::new(contour, tolerance))
        .collect();
    Ok(Scene::new(outlines, Recipe::new(operation, options))?.certify())
}
