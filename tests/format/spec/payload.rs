//! The top of `docs/format-block.md`, and "Map": a block's segments, and where their bytes go.

use super::description::{Code, description};
use super::input::Input;
use super::streams::{Coding, streams};
use super::{Refusal, Result, require};

pub struct Payload {
    pub content: Vec<u8>,
    /// Of the segments that are coded.
    pub codings: Vec<Coding>,
}

struct Span {
    segment: usize,
    len: usize,
}

pub fn payload(bytes: &[u8], block_len: usize, saved: Option<&Code>) -> Result<Payload> {
    let mut input = Input::new(bytes, Refusal::Corrupt("nothing runs past the payload"));
    let spans = if bytes[0] == 4 {
        input.u8()?;
        map(&mut input, block_len)?
    } else {
        vec![Span { segment: 0, len: block_len }]
    };

    let mut segments = Vec::new();
    let mut codings = Vec::new();
    for number in 0.. {
        let len = spans.iter().filter(|span| span.segment == number).map(|span| span.len).sum();
        if len == 0 {
            break;
        }
        segments.push(segment(&mut input, len, saved, &mut codings)?.into_iter());
    }
    require(input.rest().is_empty(), "no bytes follow the last segment")?;

    let mut content = Vec::new();
    for span in spans {
        content.extend(segments[span.segment].by_ref().take(span.len));
    }
    Ok(Payload { content, codings })
}

fn segment(
    input: &mut Input,
    len: usize,
    saved: Option<&Code>,
    codings: &mut Vec<Coding>,
) -> Result<Vec<u8>> {
    let code = match input.u8()? {
        0 => return Ok(input.bytes(len)?.to_vec()),
        1 => return Ok(vec![input.u8()?; len]),
        2 => description(input)?,
        3 => saved.ok_or(Refusal::Corrupt("tag 3 needs a frame that names a code"))?.clone(),
        4 => return Err(Refusal::Corrupt("a map is no segment")),
        _ => return Err(Refusal::NewerFormat),
    };
    let streams = streams(input, len, &code)?;
    let content = streams.concat();
    codings.push(Coding { code, streams });
    Ok(content)
}

fn map(input: &mut Input, block_len: usize) -> Result<Vec<Span>> {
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
