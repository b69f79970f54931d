//! An entropy coder built on provably optimal AIFV codes.

pub mod code;
mod frame;
pub mod markov;
pub mod solve;

pub use frame::*;
