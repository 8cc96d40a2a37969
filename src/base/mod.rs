//! Errors, limits, options and reports: what every layer shares.

pub(crate) mod effort;
pub(crate) mod error;
pub(crate) mod joining;
pub(crate) mod limits;
pub(crate) mod math;
pub(crate) mod memo;
pub(crate) mod options;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod picture;
pub(crate) mod report;
#[cfg(feature = "points")]
pub(crate) mod shown;
pub(crate) mod tolerance;
pub(crate) mod warning;
