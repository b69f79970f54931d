//! One block and its payload: carrying out a plan, decoding, and reporting what a payload holds.

mod decoder;
mod encoder;
mod info;
mod segments;
mod shared;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use decoder::BlockDecoder;
pub(crate) use encoder::{BlockEncoder, EncodedBlock};
pub(crate) use info::describe;
pub use info::{ModelInfo, SegmentInfo, SegmentKind, StoredCode};
pub(crate) use shared::SharedCode;
pub(crate) use tally::CodeTally;
