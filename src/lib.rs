//! An entropy coder built on provably optimal AIFV codes.

mod block;
pub mod code;
mod frame;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod kernel;
pub mod markov;
pub mod solve;

pub use frame::*;
pub use kernel::count_bytes;
