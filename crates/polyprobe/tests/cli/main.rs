//! Tests of the command, run as users run it.

mod common;
mod docs;
mod expand;
mod files;
mod formats;
mod questions;
