//! Text, JSON and numbers, read exactly and with line numbers for every complaint.

mod document;
mod json;
mod number;

use std::path::Path;

use anyhow::{Result, ensure};

pub use self::document::Document;
pub use self::json::{Json, strict_json};
pub use self::number::{DecimalMark, NumberError, looks_numeric, parse_number};
use crate::files::Input;
use crate::text::path_name;

/// Opens a file, or standard input for `-`, for a command that cannot walk folders.
pub fn open_file(path: &Path) -> Result<Input> {
    ensure!(!path.is_dir(), "{}: is a directory, not a file", path_name(path));
    Input::open(path)
}
