//! What tells that one glyph can be a component of another, and where it goes.

use std::hash::{BuildHasher, Hasher};

use foldhash::quality::FixedState;

use crate::formats::font::hashing::hash_contour;
use crate::geometry::contour::Contour;
use crate::quadratic::request::snap;
use crate::quadratic::spline::NodeChain;

/// What a contour looks like, and where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Footprint {
    /// The same for two contours if one is the other, moved.
    pub(super) hash: u64,
    pub(super) origin: [i32; 2],
}

impl Footprint {
    pub(super) fn of(spline: &NodeChain) -> Self {
        let origin = spline.nodes[0].at;
        let mut hasher = FixedState::default().build_hasher();
        for node in &spline.nodes {
            // Two points of a glyph are under 2¹⁷ units apart, so a node fits in one word.
            let offset = node.at - origin;
            let [x, y] = [offset.x, offset.y].map(|steps| u64::from(steps as i32 as u32));
            hasher.write_u64(x << 33 ^ y << 1 ^ u64::from(node.is_on_curve));
        }
        Self {
            hash: hasher.finish(),
            origin: [origin.x as i32, origin.y as i32],
        }
    }

    /// That of a contour before it is converted, which may start between the lines of the grid.
    pub(super) fn of_source(contour: &Contour) -> Self {
        let origin = snap(contour.start());
        let mut hasher = FixedState::default().build_hasher();
        hash_contour(
            &contour.mapped(|point| point - origin.to_vec2()),
            &mut hasher,
        );
        Self {
            hash: hasher.finish(),
            origin: [origin.x as i32, origin.y as i32],
        }
    }
}

/// One component of a composite.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ComponentUse {
    pub(super) glyph: usize,
    pub(super) offset: [i16; 2],
    /// For each of its contours, the index of the one that it stands for.
    pub(super) contours: Vec<usize>,
}
