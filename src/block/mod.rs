//! One block and its payload: carrying out a plan, decoding, and reporting what a payload holds.

mod decoder;
mod encoder;
mod info;
mod model_info;
mod segments;
mod shared;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use decoder::BlockDecoder;
pub(crate) use encoder::{BlockEncoder, EncodedBlock};
pub(crate) use info::describe;
pub use info::{SegmentInfo, SegmentKind, StoredCode};
pub use model_info::ModelInfo;
pub(crate) use shared::SharedCode;
pub(crate) use tally::CodeTally;
