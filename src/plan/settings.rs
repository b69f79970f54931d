//! What a caller asks of the planner.

use super::tuning::{self, Tuning};
use crate::markov::Solver;

/// How hard the encoder works. Every level writes the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Quick near-optimal codes, never worse than Huffman's and never called optimal.
    Fast,
    /// Each stored code is the certified optimum, with its number of trees, for the bytes that it
    /// covers.
    #[default]
    Default,
    /// The smallest output: every model, fine splitting, and trees refitted to the bytes that reach
    /// them.
    Best,
}

/// Whether bytes are sorted into parts, by their place in a number or by their neighbours, before
/// each part gets its code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The encoder looks at samples of the data, and uses the models that pay.
    #[default]
    Auto,
    /// No model. Every version of aifvzip reads these archives.
    None,
}

/// The type of an array's elements, as a hint to the encoder.
///
/// The encoder finds their byte order, and where they start, by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ElementType {
    /// Unsigned 8-bit integers.
    U8,
    /// Signed 8-bit integers.
    I8,
    /// Unsigned 16-bit integers.
    U16,
    /// Signed 16-bit integers.
    I16,
    /// Unsigned 24-bit integers, packed.
    U24,
    /// Signed 24-bit integers, packed.
    I24,
    /// Unsigned 32-bit integers.
    U32,
    /// Signed 32-bit integers.
    I32,
    /// Unsigned 64-bit integers.
    U64,
    /// Signed 64-bit integers.
    I64,
    /// Half-precision floats.
    F16,
    /// Brain floats: the top half of an `f32`.
    Bf16,
    /// Single-precision floats.
    F32,
    /// Double-precision floats.
    F64,
}

impl ElementType {
    /// Every type.
    pub const ALL: &[Self] = &[
        Self::U8,
        Self::I8,
        Self::U16,
        Self::I16,
        Self::U24,
        Self::I24,
        Self::U32,
        Self::I32,
        Self::U64,
        Self::I64,
        Self::F16,
        Self::Bf16,
        Self::F32,
        Self::F64,
    ];

    /// Its name in lower case, such as `i16` or `bf16`.
    pub fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::I8 => "i8",
            Self::U16 => "u16",
            Self::I16 => "i16",
            Self::U24 => "u24",
            Self::I24 => "i24",
            Self::U32 => "u32",
            Self::I32 => "i32",
            Self::U64 => "u64",
            Self::I64 => "i64",
            Self::F16 => "f16",
            Self::Bf16 => "bf16",
            Self::F32 => "f32",
            Self::F64 => "f64",
        }
    }

    /// The type that has this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|element| element.name() == name)
    }

    /// The bytes in one element.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 | Self::Bf16 => 2,
            Self::U24 | Self::I24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }
}

/// What decides the bytes of a payload, besides the data.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub level: Level,
    /// Overrides the level and the model.
    pub plain: bool,
    pub model: Model,
    pub element: Option<ElementType>,
    /// `None` leaves it to the level.
    pub max_trees: Option<usize>,
    pub solver: Solver,
    pub budget: u64,
    pub has_saved_code: bool,
}

impl Settings {
    pub(super) fn tuning(&self) -> &'static Tuning {
        match self.level {
            _ if self.plain => &tuning::PLAIN,
            Level::Fast => &tuning::FAST,
            Level::Default => &tuning::DEFAULT,
            Level::Best => &tuning::BEST,
        }
    }

    /// The length of a full block.
    pub fn block_len(&self) -> usize {
        self.tuning().block_len
    }

    pub fn uses_models(&self) -> bool {
        self.model == Model::Auto && !self.plain
    }

    pub(super) fn trees(&self) -> usize {
        self.max_trees.unwrap_or(self.tuning().trees)
    }
}
