//! The options of each command, which the command line and the packages both fill.
//!
//! Each command has one type here, with a list of [settings](setting::Setting). A setting has its name,
//! its help and its effect in one place. `cli/` makes a flag of it, and [`call`](super::call) a keyword.

#[cfg(feature = "cli")]
pub(crate) mod compare;
pub(crate) mod fit;
mod fitting;
pub(crate) mod icons;
pub(crate) mod redraw;
pub(crate) mod running;
pub(crate) mod setting;
pub(crate) mod trace;
