//! A place where a contour is cut into strands, and what holds there.

use std::collections::BTreeMap;

use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;

/// A cut leaves a join smooth if the source turns by less than this there, in radians.
pub(super) const SMOOTH: f64 = 0.05;

/// The two sides of a smooth cut are each held this close to one direction, in radians.
pub(super) const SMOOTH_CONE: f64 = 0.008;

/// The tangents allowed on each side of a cut.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    pub(super) arriving: Option<Cone>,
    pub(super) leaving: Option<Cone>,
}

impl Cut {
    pub(super) fn is_free(&self) -> bool {
        self.arriving.is_none() && self.leaving.is_none()
    }

    /// The same cut, for a contour that is travelled the other way.
    pub(super) fn reversed(self) -> Self {
        Self {
            arriving: self.leaving.map(Cone::reversed),
            leaving: self.arriving.map(Cone::reversed),
        }
    }

    /// A cut at a vertex, which holds the direction there if the contour is smooth.
    pub(super) fn keeping_smooth(contour: &Contour, vertex: usize) -> Self {
        match contour.tangents_at(vertex) {
            Some([arriving, leaving]) if cubic::turn(arriving, leaving).abs() < SMOOTH => {
                Self::along(arriving + leaving)
            }
            _ => Self::default(),
        }
    }

    pub(super) fn along(direction: kurbo::Vec2) -> Self {
        let cone = cubic::unit(direction).map(|axis| Cone {
            axis,
            half_angle: SMOOTH_CONE,
        });
        Self {
            arriving: cone,
            leaving: cone,
        }
    }
}

/// A contour's cuts, by vertex.
pub(super) type Cuts = BTreeMap<usize, Cut>;
