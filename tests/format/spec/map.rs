//! "Map": where the bytes of each segment go.

use super::input::Input;
use super::{Result, require};

pub struct Span {
    pub segment: usize,
    pub len: usize,
}

pub fn map(input: &mut Input, block_len: usize) -> Result<Vec<Span>> {
    let declared = input.golomb(1)? + 2;
    require(declared <= 256, "there are at most 256 segments")?;
    let unit = 1 << (input.fixed(4)? + 4);
    let age_order = input.fixed(3)?;
    let length_order = input.fixed(3)?;

    let mut recent: Vec<usize> = (0..256).collect();
    let mut spans = Vec::new();
    let mut appeared = 1;
    let mut left = block_len;
    while left > 0 {
        if !spans.is_empty() {
            let age = if declared == 2 { 0 } else { input.golomb(age_order)? };
            require(age + 1 < recent.len(), "an age names an entry of the list")?;
            recent[..=age + 1].rotate_right(1);
        }
        let segment = recent[0];
        require(segment <= appeared, "segments first appear in the order of their numbers")?;
        appeared = appeared.max(segment + 1);

        let units = input.golomb(length_order)? + 1;
        require(units <= left.div_ceil(unit), "a span ends within the block's units")?;
        let len = left.min(units * unit);
        spans.push(Span { segment, len });
        left -= len;
    }
    require(appeared == declared, "exactly as many segments appear as declared")?;
    input.padding()?;
    Ok(spans)
}
