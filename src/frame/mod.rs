//! The container, and the library's ways into it. `docs/format.md` defines the bytes.
//!
//! An archive is one or more frames; a frame is a header, independent blocks and an end marker.
//! `cursor` walks their records, `parser` checks their order, and `coding` turns one block into its
//! payload and back. The slice functions and the stream adapters are built from those three, and
//! share `workers` for threads.

mod buffer;
mod coding;
mod compress;
mod cursor;
mod decoder;
mod decompress;
mod encoder;
mod error;
mod inspect;
mod options;
mod parser;
mod saved_code;
mod scratch;
mod summary;
mod workers;

pub use compress::{compress, compress_bound, compress_into};
pub use decoder::Decoder;
pub use decompress::{decoded_len, decompress, decompress_into};
pub use encoder::Encoder;
pub use error::{Error, Result};
pub use inspect::{Part, inspect};
pub use options::{DecodeOptions, Options};
pub use saved_code::SavedCode;
pub use summary::Summary;
