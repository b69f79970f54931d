//! "Streams": from codewords to bytes.

use std::ops::Range;

use super::description::{Code, MAX_DEPTH};
use super::input::Input;
use super::{Refusal, Result, require};

/// A coded segment: its code, and the bytes that each stream decoded to.
pub struct Coding {
    pub code: Code,
    pub streams: Vec<Vec<u8>>,
}

pub fn streams(input: &mut Input, segment_len: usize, code: &Code) -> Result<Vec<Vec<u8>>> {
    let count = input.golomb(1)? + 1;
    require(count <= 64, "there are at most 64 streams")?;
    let shortest = input.golomb(10)?;
    let width = if count == 1 { 0 } else { input.fixed(5)? };
    let excesses = (0..count).map(|_| input.fixed(width)).collect::<Result<Vec<_>>>()?;
    input.padding()?;

    let decode = |(index, excess)| {
        stream(input.bytes(shortest + excess)?, stream_range(segment_len, index, count).len(), code)
    };
    excesses.into_iter().enumerate().map(decode).collect()
}

/// The bytes of a segment that stream `index` of `count` codes.
pub fn stream_range(segment_len: usize, index: usize, count: usize) -> Range<usize> {
    segment_len * index / count..segment_len * (index + 1) / count
}

pub fn stream(bytes: &[u8], decoded_len: usize, code: &Code) -> Result<Vec<u8>> {
    let bit = |at: usize| u64::from(bytes.get(at / 8).unwrap_or(&0xff) >> (7 - at % 8) & 1);
    let mut decoded = Vec::new();
    let mut position = 0;
    let mut tree = code.tree(0);
    for _ in 0..decoded_len {
        let ahead = (position..position + MAX_DEPTH).fold(0, |bits, at| bits << 1 | bit(at));
        let mut words = tree.words.iter();
        let longest = words.rfind(|word| ahead >> (MAX_DEPTH - word.node.depth) == word.node.bits);
        let word = longest.ok_or(Refusal::Corrupt("some codeword matches the next bits"))?;
        decoded.push(word.byte);
        position += word.node.depth;
        require(position <= 8 * bytes.len(), "the codewords end within the stream")?;
        tree = code.tree(word.degree);
    }
    require(position.div_ceil(8) == bytes.len(), "no whole byte follows the codewords")?;
    require((position..8 * bytes.len()).all(|at| bit(at) == 1), "a stream is padded with ones")?;
    Ok(decoded)
}
