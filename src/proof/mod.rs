//! Proofs that an outline is close to its source, and the type that carries them.

#[cfg_attr(not(feature = "svg"), allow(dead_code))]
pub(crate) mod arc;
pub(crate) mod certified;
pub(crate) mod frechet;
mod free_space;
#[cfg(feature = "font")]
pub(crate) mod layered;
pub(crate) mod march;
pub(crate) mod measured;
#[cfg(feature = "svg")]
pub(crate) mod placement;
#[cfg(feature = "icons")]
pub(crate) mod region;
#[cfg(feature = "font")]
pub(crate) mod space;
#[cfg(feature = "svg")]
pub(crate) mod stepwise;
#[cfg(feature = "svg")]
pub(crate) mod stroke;
