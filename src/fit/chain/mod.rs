//! A chain of cubics held as knots, tangents and handle lengths, and its optimiser.
//!
//! The public [`Spline`](super::Spline) and the engine are both built on this.

pub(crate) mod feet;
pub(crate) mod knot;
pub(crate) mod solver;
mod unknowns;
