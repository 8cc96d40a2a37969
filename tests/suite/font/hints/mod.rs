//! `convert --hints`: the instructions draw what the source's hints do.

mod composites;
mod files;
mod stems;
mod variable;
