//! Errors as C sees them: a function returns a length, or an error's number counted down from the
//! largest `size_t`.

use std::ffi::CStr;

use aifvzip::Error;

/// What a result stands for. The numbers never change, and later versions may add more.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The result is a length.
    Ok = 0,
    /// A pointer is null, though its length is not 0.
    NullPointer = 1,
    /// The source and the destination overlap.
    Overlap = 2,
    /// The level is none of `AIFVZIP_LEVEL_*`.
    UnknownLevel = 3,
    /// The result does not fit in the destination.
    BufferTooSmall = 4,
    /// A length is more than half of the address space.
    TooLarge = 5,
    /// The source does not begin like an archive.
    NotAifvzip = 6,
    /// The archive uses a part of the format that this version does not know.
    NewerFormat = 7,
    /// The archive ends too early.
    Truncated = 8,
    /// The archive breaks a rule of the format, or fails a checksum.
    Corrupt = 9,
    /// Something other than a frame follows a complete frame.
    TrailingBytes = 10,
    /// The archive needs a saved code, which this interface cannot be given.
    NeedsSavedCode = 11,
    /// A fault in the library.
    Internal = 12,
}

impl Status {
    /// In the order of their numbers.
    const TEXTS: [(Self, &CStr); 13] = [
        (Self::Ok, c"no error"),
        (Self::NullPointer, c"a pointer is null"),
        (Self::Overlap, c"the source and the destination overlap"),
        (Self::UnknownLevel, c"unknown level"),
        (Self::BufferTooSmall, c"the result does not fit in the destination"),
        (Self::TooLarge, c"a length is too large to address"),
        (Self::NotAifvzip, c"not an aifvzip archive"),
        (Self::NewerFormat, c"made by a newer aifvzip"),
        (Self::Truncated, c"the archive is truncated"),
        (Self::Corrupt, c"the archive is corrupt"),
        (Self::TrailingBytes, c"trailing bytes after the end of the archive"),
        (Self::NeedsSavedCode, c"the archive needs a saved code"),
        (Self::Internal, c"an internal fault of aifvzip"),
    ];

    pub(crate) fn to_result(self) -> usize {
        (self as usize).wrapping_neg()
    }

    pub(crate) fn of_result(result: usize) -> Self {
        Self::TEXTS.get(result.wrapping_neg()).map_or(Self::Ok, |&(status, _)| status)
    }

    pub(crate) fn text(self) -> &'static CStr {
        Self::TEXTS[self as usize].1
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::BufferTooSmall { .. } => Self::BufferTooSmall,
            Error::NotAifvzip { .. } => Self::NotAifvzip,
            Error::NewerFormat { .. } => Self::NewerFormat,
            Error::Truncated { .. } => Self::Truncated,
            Error::Corrupt { .. } => Self::Corrupt,
            Error::TrailingBytes { .. } => Self::TrailingBytes,
            Error::MissingCode { .. } => Self::NeedsSavedCode,
            _ => Self::Internal,
        }
    }
}
