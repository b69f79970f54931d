//! The commands that make, open and examine archives.

mod compress;
mod decompress;
mod info;
mod job;
mod saved_code;
mod test;
mod train;

pub use compress::Compress;
pub use decompress::{Decompress, Extraction};
pub use info::Info;
pub use test::Test;
pub use train::Train;
