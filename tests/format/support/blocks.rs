//! Valid blocks of any shape.

use super::random::Random;
use super::writer::{self, Block};
use crate::spec::Code;

/// A block of about `scale` bytes at most: one segment, or several under a map.
pub fn any_block(scale: usize, saved: Option<&Code>, random: &mut Random) -> Block {
    loop {
        let len = 1 + random.below(scale);
        let block = match random.below(3) {
            0 => mapped(len, saved, random),
            _ => Some(segment(len, saved, random)),
        };
        if let Some(block) = block.filter(|block| block.payload.len() <= len + 1) {
            return block;
        }
    }
}

fn segment(len: usize, saved: Option<&Code>, random: &mut Random) -> Block {
    let streams = random.pick(&[1, 1, 1, 2, 3, 4, 5, 7, 8, 9, 16, 33, 64]);
    // Most bytes come from the first few of `alphabet`, so that coding them tends to pay.
    let draw = |alphabet: &[u8], random: &mut Random| -> Vec<u8> {
        let byte = |_| {
            let reach = if random.one_in(8) { alphabet.len() } else { alphabet.len().min(3) };
            random.pick(&alphabet[..reach])
        };
        (0..len).map(byte).collect()
    };
    match (random.below(8), saved) {
        (0, _) => Block::stored(random.noise(len)),
        (1, _) => Block::run(random.byte(), len),
        (2 | 3, Some(code)) => {
            let alphabet: Vec<u8> = code.tree(0).words.iter().map(|word| word.byte).collect();
            let content = draw(&alphabet, random);
            Block { payload: writer::with_saved(&content, code, streams, random), content }
        }
        _ => {
            let symbols = random.pick(&[1, 2, 3, 4, 5, 6, 8, 12, 20, 60]);
            let (alphabet, m) = (random.distinct(symbols), 1 + random.below(5));
            let (trees, content) = (random.trees(&alphabet, m), draw(&alphabet, random));
            Block { payload: writer::coded(&content, &trees, streams, random), content }
        }
    }
}

/// `None` if the units all fell to one segment.
fn mapped(len: usize, saved: Option<&Code>, random: &mut Random) -> Option<Block> {
    let unit_log = 4 + random.below(4);
    let unit_lens: Vec<usize> = vec![(); len].chunks(1 << unit_log).map(<[()]>::len).collect();
    let most_segments = 2 + random.below(5);
    let mut segment_lens = Vec::new();
    let mut owners = Vec::new();
    for unit_len in &unit_lens {
        let owner = random.below(most_segments.min(segment_lens.len() + 1));
        segment_lens.resize(segment_lens.len().max(owner + 1), 0);
        segment_lens[owner] += unit_len;
        owners.push(owner);
    }
    if segment_lens.len() < 2 {
        return None;
    }

    let mut payload = writer::map(&owners, unit_log, random);
    let mut contents = Vec::new();
    for len in segment_lens {
        let segment = segment(len, saved, random);
        payload.extend(segment.payload);
        contents.push(segment.content.into_iter());
    }
    let mut content = Vec::new();
    for (owner, unit_len) in owners.into_iter().zip(unit_lens) {
        content.extend(contents[owner].by_ref().take(unit_len));
    }
    Some(Block { content, payload })
}

/// A run of 16 bytes for each entry of `owners`, which names its segment and its byte.
pub fn mapped_runs(owners: &[usize], random: &mut Random) -> Block {
    let mut payload = writer::map(owners, 4, random);
    payload.extend((0..=*owners.iter().max().unwrap()).flat_map(|segment| [1, segment as u8]));
    Block { content: owners.iter().flat_map(|&owner| [owner as u8; 16]).collect(), payload }
}
