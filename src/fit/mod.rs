//! Ordered points to curves, by published methods.
//!
//! | To | Use | After |
//! |---|---|---|
//! | Solve for one segment at given parameters | [`least_squares`] | Khan; Suleiman |
//! | Improve the parameters too | [`SegmentFitter`] | Lu; Suleiman |
//! | Add segments until the points are near enough | [`SegmentFitter::break_and_fit`] | Khan |
//! | Fit a G¹ chain, and insert or remove its knots | [`Spline`] | Lane |
//! | Treat axes in different units alike | [`affine_invariant_map`] | Lane |
//!
//! These measure the distance from the points to the curve, and make no promise about the curve between
//! the points. For that, use [`simplify`](crate::simplify) on the polyline through them. That has a
//! fitter of its own, which shares only the least squares and the optimiser of [`Spline`] with these.
//!
//! ```
//! use bezfit::{fit::Spline, kurbo::Point};
//!
//! let wave: Vec<Point> = (0..60).map(|i| Point::new(f64::from(i), 10.0 * (f64::from(i) / 8.0).sin())).collect();
//! let mut spline = Spline::initial_guess(&wave, &[0, 25, 59], false)?;
//! let guess = spline.rms_error();
//! spline.optimise_segments();
//! spline.optimise_globally();
//! assert!(spline.rms_error() < guess / 5.0);
//! # Ok::<(), bezfit::Error>(())
//! ```

pub(crate) mod automatic;
mod break_and_fit;
pub(crate) mod chain;
pub(crate) mod drawing;
pub(crate) mod engine;
mod frame;
pub mod least_squares;
pub(crate) mod merge;
mod metric;
pub(crate) mod noise;
pub(crate) mod parameters;
mod polygon;
pub(crate) mod refit;
mod reparameterise;
pub(crate) mod search;
pub(crate) mod segment;
pub(crate) mod spline;
mod stray;
pub(crate) mod terms;
pub(crate) mod valid;

pub use crate::fit::metric::affine_invariant_map;
pub use crate::fit::parameters::Parameterisation;
pub use crate::fit::segment::{Degree, Method, SegmentFit, SegmentFitter};
pub use crate::fit::spline::Spline;
