//! The dashes and the outlines of strokes, each with a bound on its distance from the exact one.
//!
//! Both depend on more than where a line runs: dashes on its length, and outlines on its tangents. A
//! line that is merely close to the source may differ in both, so they are worked out from the source.

pub(crate) mod dashes;
mod offset;
pub(crate) mod outline;
mod ruler;

use std::f64::consts::TAU;

use crate::geometry::contour::Contour;
use crate::geometry::subpath::{PathCommand, Subpath};
use crate::proof::measured::Measured;
use crate::proof::placement::{DIRECTION_ERROR, Placement};

/// Points with the same tangent on an arc and on its cubics are within this many times their distance.
///
/// A cubic that strays by e over an angle θ has tangents that are off by under 8e/θ along the arc. That
/// grows with θ, and an arc is never cut finer than 1/512 of a turn, where 8/θ is 652. An affine map
/// keeps tangents parallel, so the same holds for an ellipse.
const TANGENT_SLIP: f64 = 1000.0;

/// The line along the middle of a stroke.
#[derive(Clone, Debug)]
pub(crate) struct CentreLine {
    /// Its bound holds between points that have the same tangent.
    line: Measured<Contour>,
    /// How far the length of any part of it may be from the source's.
    length_error: f64,
    /// How far the tangents at its ends may be from the source's, in radians.
    swing: f64,
}

impl CentreLine {
    /// A subpath under a placement, to about `accuracy` in its place, its tangents and its length.
    pub(crate) fn read(subpath: &Subpath, placement: Placement, accuracy: f64) -> Self {
        let is_arc = |command: &&PathCommand| matches!(command, PathCommand::Arc(..));
        let arcs = subpath.commands.iter().filter(is_arc).count() as f64;
        let arc_accuracy = accuracy / (TANGENT_SLIP + TAU * arcs);
        let mut line = placement.place(&subpath.contour(arc_accuracy / placement.stretch()));
        if arcs == 0.0 {
            return Self {
                line,
                length_error: 0.0,
                swing: 0.0,
            };
        }
        // By Cauchy's formula, convex curves within e of each other differ in length by 2πe at most.
        let length_error = TAU * line.bound * arcs;
        // The rest of the bound is from rounding, which gives another true arc close by.
        line.bound = TANGENT_SLIP * arc_accuracy + 2.0 * line.bound;
        Self {
            line,
            length_error,
            swing: DIRECTION_ERROR,
        }
    }

    pub(crate) fn line(&self) -> &Measured<Contour> {
        &self.line
    }
}

#[cfg(test)]
fn lines_of(data: &str) -> Vec<CentreLine> {
    let contours = Contour::from_path(&kurbo::BezPath::from_svg(data).unwrap());
    contours
        .iter()
        .map(|contour| CentreLine::read(&Subpath::from_contour(contour), Placement::IDENTITY, 1e-9))
        .collect()
}
