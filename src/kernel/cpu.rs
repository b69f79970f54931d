//! Choosing instruction sets at run time. Every choice gives identical bytes.

use std::sync::LazyLock;

/// Instruction sets that this machine is known to have: only detection can make a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu(Tier);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Portable,
    /// AVX2 with BMI2: Haswell, Zen and later.
    Avx2,
    /// AVX-512 with its byte instructions: Ice Lake, Zen 4 and later.
    Avx512,
}

impl Tier {
    fn of_this_machine() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),+) => { $(std::arch::is_x86_feature_detected!($feature))&&+ };
            }
            if has!("avx2", "bmi1", "bmi2", "lzcnt", "movbe", "popcnt") {
                let wide = has!("avx512f", "avx512bw", "avx512vbmi", "avx512vbmi2")
                    && has!("avx512bitalg", "avx512vpopcntdq", "gfni");
                return if wide { Self::Avx512 } else { Self::Avx2 };
            }
        }
        Self::Portable
    }

    /// The variable `AIFVZIP_CPU` can rule out the higher tiers, to measure or check the others.
    fn allowed() -> Self {
        match std::env::var("AIFVZIP_CPU").as_deref() {
            Ok("portable") => Self::Portable,
            Ok("avx2") => Self::Avx2,
            _ => Self::Avx512,
        }
    }
}

impl Cpu {
    /// The best that this machine has and is allowed.
    pub fn detect() -> Self {
        static BEST: LazyLock<Tier> =
            LazyLock::new(|| Tier::of_this_machine().min(Tier::allowed()));
        Self(*BEST)
    }

    /// Every choice that this machine can run, the portable one first.
    #[cfg(any(test, fuzzing))]
    pub fn available() -> impl Iterator<Item = Self> {
        let tiers = [Tier::Portable, Tier::Avx2, Tier::Avx512];
        tiers.into_iter().filter(|&tier| tier <= Self::detect().0).map(Self)
    }

    /// Whether AVX2, BMI1, BMI2 and MOVBE are present.
    #[cfg(target_arch = "x86_64")]
    pub fn has_avx2(self) -> bool {
        self.0 >= Tier::Avx2
    }

    /// Whether AVX-512 F, BW, VBMI, VBMI2, BITALG and VPOPCNTDQ, and GFNI, are present too.
    #[cfg(target_arch = "x86_64")]
    pub fn has_avx512(self) -> bool {
        self.0 == Tier::Avx512
    }

    /// Runs `work`, compiled for AVX2 and BMI2 where they exist. Only what is inlined gains, so
    /// mark the closure and its hot callees `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `detect` found these features before it made a tier above `Portable`.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

impl Default for Cpu {
    fn default() -> Self {
        Self::detect()
    }
}
