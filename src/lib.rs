//! An entropy coder built on provably optimal AIFV codes.

pub mod code;
mod frame;
mod kernel;
pub mod markov;
pub mod solve;

pub use frame::*;
pub use kernel::count_bytes;
