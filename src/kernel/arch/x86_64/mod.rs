//! The tiers of x86-64.

mod avx2;
mod avx512;
mod vector;

use std::arch::is_x86_feature_detected;

use super::Kernels;
use super::portable::Portable;

/// Only [`Tier::of_this_machine`] makes values, so a value proves that its instructions exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tier(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Baseline,
    /// AVX2 with BMI2: Haswell, Zen and later.
    Avx2,
    /// AVX-512 with its byte instructions: Ice Lake, Zen 4 and later.
    Avx512,
}

impl Tier {
    /// From the lowest up.
    pub fn of_this_machine() -> &'static [Self] {
        const ALL: &[Tier] =
            &[Tier(Instructions::Baseline), Tier(Instructions::Avx2), Tier(Instructions::Avx512)];
        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        let has_avx2 = has!("avx2", "bmi1", "bmi2", "lzcnt", "movbe", "popcnt");
        let has_avx512 = has_avx2
            && has!("avx512f", "avx512bw", "avx512vbmi", "avx512vbmi2")
            && has!("avx512bitalg", "avx512vpopcntdq", "gfni");
        &ALL[..1 + usize::from(has_avx2) + usize::from(has_avx512)]
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Baseline => "portable",
            Instructions::Avx2 => "avx2",
            Instructions::Avx512 => "avx512",
        }
    }

    /// The only way to the kernels of a tier, whose safety rests on that.
    pub fn kernels(self) -> &'static dyn Kernels {
        match self.0 {
            Instructions::Baseline => &Portable,
            Instructions::Avx2 => &avx2::Avx2,
            Instructions::Avx512 => &avx512::Avx512,
        }
    }

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Instructions::Baseline => work(),
            // SAFETY: both tiers include these features.
            Instructions::Avx2 | Instructions::Avx512 => unsafe { with_avx2(work) },
        }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}
