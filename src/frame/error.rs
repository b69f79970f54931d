//! The one error type of compression and decompression.

use std::io::{self, ErrorKind};

use crate::code::MAX_TREES;
use crate::format::BlockError;
use crate::format::container::RecordError;

/// The result of compressing or decompressing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why compressing or decompressing failed.
///
/// Offsets count bytes from the start of the compressed input. The stream adapters return this
/// error inside an [`io::Error`] of the matching [`kind`](Self::kind), and `Error::from` takes it
/// out again.
///
/// ```
/// use std::io::{ErrorKind, Read};
/// use aifvzip::{DecodeOptions, Decoder, Error, Options};
///
/// let archive = aifvzip::compress(b"abracadabra", &Options::new())?;
/// let mut decoder = Decoder::new(&archive[..10], &DecodeOptions::new());
///
/// let error = decoder.read_to_end(&mut Vec::new()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
/// assert!(matches!(Error::from(error), Error::Truncated { offset: 10 }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input does not begin with the magic number of an archive.
    #[error("not an aifvzip file{}", resemblance(*looks_like))]
    NotAifvzip {
        /// The format that it begins like, such as `"gzip"`, `"zstd"` or `"xz"`.
        looks_like: Option<&'static str>,
    },
    /// The input does not begin with the magic number of a saved code.
    #[error("not a code saved by aifvzip")]
    NotSavedCode,
    /// The input uses a part of the format that this version does not know.
    #[error("made by a newer aifvzip: unknown {field} {value} at byte {offset}")]
    NewerFormat {
        /// Where the header or block that holds the field begins.
        offset: u64,
        /// The name of the field.
        field: &'static str,
        /// The unknown value.
        value: u64,
    },
    /// The input ends too early. Empty input is truncated too.
    #[error("truncated: unexpected end of input after {offset} bytes")]
    Truncated {
        /// The length of the input.
        offset: u64,
    },
    /// The input breaks a rule of the format, or fails a checksum.
    #[error("corrupt at byte {offset}: {reason}")]
    Corrupt {
        /// Where the damaged header, block or end marker begins.
        offset: u64,
        /// The rule that it breaks, in words that may change between versions.
        reason: &'static str,
    },
    /// Something other than a frame follows a complete frame, or anything follows a saved code.
    #[error("trailing bytes after the end of the data, at byte {offset}")]
    TrailingBytes {
        /// Where the extra bytes begin.
        offset: u64,
    },
    /// The frame was compressed with a [`SavedCode`](super::SavedCode), and none was given.
    #[error("compressed with the saved code {id:08x}, which was not given")]
    MissingCode {
        /// The [id](super::SavedCode::id) of the code that the frame needs.
        id: u32,
    },
    /// The frame was compressed with a different [`SavedCode`](super::SavedCode).
    #[error("wrong code: compressed with the saved code {id:08x}, but {given:08x} was given")]
    WrongCode {
        /// The [id](super::SavedCode::id) of the code that the frame needs.
        id: u32,
        /// The id of the code that was given.
        given: u32,
    },
    /// The decompressed data would be longer than the caller allows.
    #[error("decompresses to {len} bytes, over the limit of {max_len}")]
    TooLarge {
        /// The length that the input declares.
        len: u64,
        /// The caller's cap.
        max_len: usize,
    },
    /// The result does not fit the caller's buffer.
    #[error("the result does not fit in a buffer of {capacity} bytes")]
    BufferTooSmall {
        /// The length of the buffer.
        capacity: usize,
    },
    /// A range reaches past the end of the decompressed data.
    #[error("the range reaches byte {position}, but the data has only {len} bytes")]
    PastEnd {
        /// The range's end, or its start if it has no end.
        position: u64,
        /// The length of the decompressed data.
        len: u64,
    },
    /// The number of trees asked for is 0 or above [`MAX_TREES`].
    #[error("a code has 1 to {MAX_TREES} trees, not {found}")]
    TreeCount {
        /// The number asked for.
        found: usize,
    },
    /// The reader or the writer failed, or there is not enough memory for the result.
    #[error(transparent)]
    Io(io::Error),
}

fn resemblance(format: Option<&str>) -> String {
    format.map(|name| format!(" (it looks like {name})")).unwrap_or_default()
}

impl Error {
    /// The kind that this error has as an [`io::Error`].
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::NotAifvzip { .. }
            | Self::NotSavedCode
            | Self::Corrupt { .. }
            | Self::TrailingBytes { .. }
            | Self::TooLarge { .. } => ErrorKind::InvalidData,
            Self::MissingCode { .. }
            | Self::WrongCode { .. }
            | Self::PastEnd { .. }
            | Self::TreeCount { .. } => ErrorKind::InvalidInput,
            Self::NewerFormat { .. } => ErrorKind::Unsupported,
            Self::Truncated { .. } => ErrorKind::UnexpectedEof,
            Self::BufferTooSmall { .. } => ErrorKind::WriteZero,
            Self::Io(error) => error.kind(),
        }
    }

    /// Places a payload's error at the block that begins at `offset`.
    pub(super) fn in_block(error: BlockError, offset: u64) -> Self {
        match error {
            BlockError::Corrupt(reason) => Self::Corrupt { offset, reason },
            BlockError::UnknownKind(value) => {
                Self::NewerFormat { offset, field: "segment kind", value: value.into() }
            }
        }
    }

    /// Places the error of a record that is all of `input`, or opens it: a saved code or a message.
    pub(super) fn in_record(error: RecordError, input: &[u8]) -> Self {
        match error {
            RecordError::Incomplete => Self::Truncated { offset: input.len() as u64 },
            RecordError::WrongMagic => Self::NotSavedCode,
            RecordError::Corrupt(reason) => Self::Corrupt { offset: 0, reason },
            RecordError::Unknown { field, value } => {
                Self::NewerFormat { offset: 0, field, value: value.into() }
            }
        }
    }

    /// Whether the reader or writer merely is not ready, so that the call may be repeated.
    ///
    /// A socket's timeout is `WouldBlock` on Unix and `TimedOut` on Windows.
    pub(super) fn is_transient(&self) -> bool {
        matches!(self.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
    }

    /// Hands over this error and leaves a copy behind, for a failed stream to report again.
    ///
    /// An [`io::Error`] cannot be cloned, so its copy keeps only the kind and the message.
    pub(super) fn report(&mut self) -> Self {
        let copy = match *self {
            Self::NotAifvzip { looks_like } => Self::NotAifvzip { looks_like },
            Self::NotSavedCode => Self::NotSavedCode,
            Self::NewerFormat { offset, field, value } => {
                Self::NewerFormat { offset, field, value }
            }
            Self::Truncated { offset } => Self::Truncated { offset },
            Self::Corrupt { offset, reason } => Self::Corrupt { offset, reason },
            Self::TrailingBytes { offset } => Self::TrailingBytes { offset },
            Self::MissingCode { id } => Self::MissingCode { id },
            Self::WrongCode { id, given } => Self::WrongCode { id, given },
            Self::TooLarge { len, max_len } => Self::TooLarge { len, max_len },
            Self::BufferTooSmall { capacity } => Self::BufferTooSmall { capacity },
            Self::PastEnd { position, len } => Self::PastEnd { position, len },
            Self::TreeCount { found } => Self::TreeCount { found },
            Self::Io(ref error) => Self::Io(io::Error::new(error.kind(), error.to_string())),
        };
        std::mem::replace(self, copy)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            _ => Self::new(error.kind(), error),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}
