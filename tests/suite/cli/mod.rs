//! The binary, as a build would run it.

mod batch;
mod commands;
mod job;
mod page;
mod safety;
