//! The commands that build, check and draw codes: solve, chain, verify, explain and compare.
#![cfg(feature = "cli")]

mod chain;
mod compare;
mod explain;
mod limits;
mod pictures;
mod printouts;
mod random_tables;
mod released_tables;
mod saved_tables;
mod solve;
mod support;
mod tables;
mod verify;
