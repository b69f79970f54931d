//! The kernels in plain Rust, for any CPU.

mod count;
mod deal;
mod pack;
mod prefix;
mod transpose;
mod walk;

pub(super) use count::count_units;
pub(super) use deal::{deal, gather, translate};
#[cfg(target_arch = "x86_64")]
pub(super) use pack::{ROOM_LEN, Room};
pub(super) use pack::{pack, pack_each};
pub(super) use prefix::step_prefix;
pub(super) use transpose::transpose;
#[cfg(target_arch = "x86_64")]
pub(super) use transpose::transpose_in_blocks;
pub(super) use walk::walk;

use super::Kernels;

/// The kernels with no override.
pub(super) struct Portable;

impl Kernels for Portable {}

/// The only tier of a CPU family that has no folder of its own.
#[cfg(not(target_arch = "x86_64"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tier;

#[cfg(not(target_arch = "x86_64"))]
impl Tier {
    pub fn of_this_machine() -> &'static [Self] {
        &[Self]
    }

    pub fn name(self) -> &'static str {
        "portable"
    }

    pub fn kernels(self) -> &'static dyn Kernels {
        &Portable
    }

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}
