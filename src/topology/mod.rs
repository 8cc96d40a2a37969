//! Many contours, redrawn together so that the drawing keeps its topology.
//!
//! [`pipeline`] is the way in. It holds each contour to the [widths] beside it, and
//! cuts the contours into [strands](strand) at their junctions and at
//! the vertices that have to stay. A strand that several contours [share](borders) is redrawn once,
//! so no gap opens between them. Then strands that have come to [cross](crossings) are tightened
//! there until they no longer do.
//!
//! None of that is trusted: each contour is proved as it will be written, and one that fails is frozen.

mod borders;
mod contacts;
pub(crate) mod conversion;
mod crossings;
mod cut;
mod cuts;
mod holes;
mod kinship;
mod levels;
pub(crate) mod network;
pub(crate) mod outline;
pub(crate) mod pen;
pub(crate) mod pipeline;
mod plan;
pub(crate) mod recipe;
mod strand;
mod widths;
