//! The records around the payloads, as `docs/format.md` defines them: those of a frame, a saved
//! code's file, and a bare message's length.
//!
//! Each `read` takes its record off the front of a slice, and checks every rule that the record
//! alone can break.

mod fields;
mod frame;
mod saved_code;

pub(crate) use fields::ShortRecord;
pub(crate) use frame::{BlockHeader, EndMarker, FrameHeader};
pub(crate) use saved_code::{CodeFile, MessageHeader};

/// Why a record cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordError {
    /// The bytes end before the record does.
    Incomplete,
    /// The bytes do not begin with the record's magic number.
    WrongMagic,
    /// The record breaks the rule that is named.
    Corrupt(&'static str),
    /// A field has a value that a later version may define.
    Unknown { field: &'static str, value: u8 },
}
