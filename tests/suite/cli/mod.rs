//! The binary, as a build would run it.

mod batch;
mod commands;
mod folders;
mod job;
mod mistakes;
mod page;
mod safety;
