//! The histogram of a file's bytes.

use std::io::{self, Read};

use aifvzip::count_bytes;
use anyhow::{Context, Result};

use crate::files::Input;
use crate::platform;

/// Below this size, setting up a map costs more than the copy that it saves.
const MIN_MAPPED_LEN: u64 = 1 << 20;

/// How much is mapped at a time. Mapped pages count as resident memory until they are unmapped.
const WINDOW_LEN: u64 = 16 << 20;

/// Small enough for the copy to be still in the cache when it is counted.
const READ_LEN: usize = 128 << 10;

/// How often each byte value occurs in `input`, none of which may have been read yet.
///
/// Large files are mapped. That is harmless here, unlike in compression, because each byte is
/// looked at once: a file that changes meanwhile gives the counts of a mixture, as reading would.
pub fn count_input(input: &mut Input) -> Result<[u64; 256]> {
    let len = input.attributes().map_or(0, |attributes| attributes.len());
    if len >= MIN_MAPPED_LEN
        && let Ok(counts) = count_by_mapping(input, len)
    {
        return Ok(counts);
    }
    // Also the way out when a file cannot be mapped, or shrank while it was.
    input.bytes_read().set(0);
    count_by_reading(&mut *input).with_context(|| input.name().to_owned())
}

fn count_by_mapping(input: &Input, len: u64) -> io::Result<[u64; 256]> {
    let mut counts = [0; 256];
    for start in (0..len).step_by(WINDOW_LEN as usize) {
        let end = len.min(start + WINDOW_LEN);
        platform::visit_mapped(input.file(), start..end, |bytes| count_bytes(bytes, &mut counts))?;
        input.bytes_read().set(end);
    }
    Ok(counts)
}

fn count_by_reading(mut source: impl Read) -> io::Result<[u64; 256]> {
    let mut counts = [0; 256];
    let mut buffer = vec![0; READ_LEN];
    loop {
        match source.read(&mut buffer)? {
            0 => return Ok(counts),
            len => count_bytes(&buffer[..len], &mut counts),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_counted_exactly_on_both_sides_of_the_mapping_limits() {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        for len in [0, MIN_MAPPED_LEN - 1, MIN_MAPPED_LEN, WINDOW_LEN + 1] {
            let bytes: Vec<u8> = (0..len).map(|position| (position % 251) as u8).collect();
            std::fs::write(&path, bytes).unwrap();
            let expected = std::array::from_fn(|byte| match byte as u64 {
                byte @ ..251 => len / 251 + u64::from(byte < len % 251),
                _ => 0,
            });
            let mut input = Input::open(&path).unwrap();
            assert_eq!(count_input(&mut input).unwrap(), expected, "{len} bytes");
        }
    }
}
