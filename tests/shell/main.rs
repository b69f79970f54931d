//! The archive commands, run as a user runs them.
//!
//! Every test works in a temporary folder of its own, and none gives the command a
//! device's name as its output.
#![cfg(all(feature = "cli", unix))]

mod attributes;
mod coding;
mod damage;
mod habits;
mod info;
mod inputs;
#[cfg(target_os = "linux")]
mod limits;
mod models;
mod outputs;
mod ranges;
mod removal;
mod saved_codes;
mod signals;
mod support;
mod terminal;
mod trees;
