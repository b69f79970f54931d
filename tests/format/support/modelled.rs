//! Valid blocks with any models, nested in any way that the grammar allows.

use std::collections::BTreeSet;
use std::iter::repeat_n;

use super::headers;
use super::random::Random;
use super::writer::{self, Block};
use crate::spec::{Code, Contexts, Planes, Sparse, Tap, Tuples};

/// A block whose regions have at most `scale` bytes each.
pub fn any_modelled_block(scale: usize, saved: Option<&Code>, random: &mut Random) -> Block {
    let count = random.pick(&[1, 1, 1, 2, 3]);
    let mut writer = ModelWriter { saved, random };
    let region = |_| {
        let len = 1 + writer.random.below(scale);
        writer.region(len)
    };
    headers::fitted((0..count).map(region).collect())
}

/// Sorts `part` into leaves, and returns them with their header. Classes that get no byte are left
/// out of the header, whose own `leaf_lens` is not read.
pub fn sort_by_context(
    mut header: Contexts,
    part: &[u8],
    planes_before: &[Vec<u8>],
) -> (Contexts, Vec<Vec<u8>>) {
    let mut leaves = vec![Vec::new(); 1 + header.class_table.iter().max().unwrap()];
    let mut in_row_order = Vec::new();
    for place in header.row_order(part.len()) {
        let byte = part[place.min(part.len() - 1)];
        leaves[header.class(&in_row_order, place, planes_before)].push(byte);
        in_row_order.push(byte);
    }
    let used = Vec::from_iter((0..leaves.len()).filter(|&class| !leaves[class].is_empty()));
    for class in &mut header.class_table {
        *class = used.binary_search(class).unwrap_or(*class % used.len());
    }
    leaves.retain(|leaf| !leaf.is_empty());
    header.leaf_lens = leaves.iter().map(Vec::len).collect();
    (header, leaves)
}

/// The methods follow the grammar. Those that are given a length make up the content too.
struct ModelWriter<'a> {
    saved: Option<&'a Code>,
    random: &'a mut Random,
}

impl ModelWriter<'_> {
    fn region(&mut self, len: usize) -> Block {
        match self.random.below(5) {
            0 | 1 => self.planes(len),
            2 => self.tuples(len),
            _ => {
                let content = self.content(len);
                Block { payload: self.part(&content, &[]), content }
            }
        }
    }

    fn content(&mut self, len: usize) -> Vec<u8> {
        let random = &mut *self.random;
        let (common, odds) = (random.pick(&[0, 0, 1, 97, 255]), random.pick(&[2, 5, 30, 400]));
        match random.below(8) {
            0 => random.noise(len),
            1 => vec![common; len],
            2 => random.skewed(len, common, odds, 255),
            _ => random.skewed(len, common, odds, 4),
        }
    }

    /// From `least` to `most`, with a fair chance of either end and of every magnitude.
    fn within(&mut self, least: usize, most: usize) -> usize {
        let range = most - least + 1;
        let reach = range.min(2 << self.random.below(1 + range.ilog2() as usize));
        let any = least + self.random.below(reach);
        self.random.pick(&[least, most, any, any, any])
    }

    fn planes(&mut self, len: usize) -> Block {
        let width = self.random.pick(&[1, 2, 3, 4, 8]);
        let width = if width <= len { width } else { 1 };
        let channels = self.within(1, len.min(64) / width);
        let head = self.within(0, (len - width * channels).min(63));
        let frames = (len - head) / (width * channels);
        let header = Planes {
            head,
            width,
            channels,
            big_endian: self.random.one_in(2),
            factor: if self.random.one_in(2) { 1 } else { 2 * self.within(1, (1 << 28) - 1) + 1 },
            rotation: if self.random.one_in(3) { 0 } else { self.within(1, 8 * width - 1) },
            row: if frames <= 16 || self.random.one_in(2) {
                0
            } else {
                self.within(16, frames - 1)
            },
            order: self.random.below(4),
            across: self.random.one_in(2),
            zigzag: self.random.one_in(2),
        };

        let edges = self.random.noise(len - frames * header.frame_len());
        let mut payload = [&headers::planes(&header), &edges[..]].concat();
        let mut planes = Vec::new();
        for _ in 0..header.frame_len() {
            let plane = self.content(frames);
            payload.extend(self.part(&plane, &planes));
            planes.push(plane);
        }
        Block { content: [&edges[..head], &header.join(&planes), &edges[head..]].concat(), payload }
    }

    fn tuples(&mut self, len: usize) -> Block {
        let base = 2 + self.random.below(15);
        let mut header = Tuples { alphabet: self.random.distinct(base) };
        header.alphabet.sort_unstable();
        let digits = Vec::from_iter(self.content(len).iter().map(|&byte| usize::from(byte) % base));
        let pack = |tuple: &[usize]| {
            (0..header.digits()).fold(0, |sum, at| sum * base + tuple.get(at).unwrap_or(&0)) as u8
        };
        let part = Vec::from_iter(digits.chunks(header.digits()).map(pack));
        Block {
            content: digits.iter().map(|&digit| header.alphabet[digit]).collect(),
            payload: [headers::tuples(&header), self.part(&part, &[])].concat(),
        }
    }

    fn part(&mut self, content: &[u8], planes_before: &[Vec<u8>]) -> Vec<u8> {
        // Wide frames would pass the limit on segments if every plane had many classes.
        let most_classes = 256 / (1 + planes_before.len()).pow(2).min(32);
        if self.random.one_in(3) {
            return self.leaf(content);
        }
        let rows = content.len().div_ceil(64);
        let longest_lane = self.random.pick(&[rows, rows, 32_768]);
        let (groups, classes) = (self.within(1, 32), self.within(2, most_classes));
        let header = Contexts {
            lane_len: self.within(1, longest_lane),
            near: self.tap(rows, planes_before.len()),
            groups,
            far: (groups > 1).then(|| self.tap(rows, planes_before.len())),
            group_table: self.table(256, groups),
            class_table: self.table(256 * groups, classes),
            leaf_lens: Vec::new(),
        };
        let (header, leaves) = sort_by_context(header, content, planes_before);
        if leaves.len() < 2 {
            return self.leaf(content);
        }
        let mut payload = headers::contexts(&header, self.random);
        payload.extend(leaves.iter().flat_map(|leaf| self.leaf(leaf)));
        payload
    }

    fn tap(&mut self, rows: usize, planes_before: usize) -> Tap {
        match self.random.below(8) {
            0..4 if planes_before > 0 => Tap::Above(self.within(1, planes_before)),
            4 => Tap::Back(self.within(1, 32_768)),
            5 => Tap::Back(self.within(1, rows)),
            _ => Tap::Back(self.random.pick(&[1, 1, 2])),
        }
    }

    /// Runs are short where the common bytes look, so that even a small part has several classes.
    fn table(&mut self, len: usize, values: usize) -> Vec<usize> {
        let longest = self.random.pick(&[2, len / 4, len / 4, len]);
        let mut entries = Vec::new();
        while entries.len() < len {
            let run = 1 + self.random.below(longest.min(1 + entries.len()));
            entries.extend(repeat_n(self.random.below(values), run));
        }
        entries.truncate(len);
        entries
    }

    fn leaf(&mut self, content: &[u8]) -> Vec<u8> {
        if !self.random.one_in(3) {
            return self.body(content);
        }
        let common = self.random.pick(content);
        let (mut gaps, mut others, mut gap) = (Vec::new(), Vec::new(), 0);
        for (at, &byte) in content.iter().enumerate() {
            // The common byte may be among the others too, of which there must be one.
            let last_chance = others.is_empty() && at + 1 == content.len();
            if byte == common && !last_chance && !self.random.one_in(2000) {
                gap += 1;
            } else {
                gaps.extend(repeat_n(255, gap / 255).chain([(gap % 255) as u8]));
                others.push(byte);
                gap = 0;
            }
        }
        let header = Sparse { common, others: others.len(), long_gaps: gaps.len() - others.len() };
        [headers::sparse(&header), self.body(&gaps), self.body(&others)].concat()
    }

    fn body(&mut self, content: &[u8]) -> Vec<u8> {
        let unit_log = 4 + self.random.below(4);
        let units = content.chunks(1 << unit_log);
        if units.len() < 2 || !self.random.one_in(4) {
            return self.segment(content);
        }
        let owner = |unit| if unit < 2 { unit } else { self.random.below(3) };
        let owners = Vec::from_iter((0..units.len()).map(owner));
        let mut segments = vec![Vec::new(); 1 + owners.iter().max().unwrap()];
        units.zip(&owners).for_each(|(unit, &owner)| segments[owner].extend(unit));
        let mut payload = writer::map(&owners, unit_log, self.random);
        payload.extend(segments.iter().flat_map(|segment| self.segment(segment)));
        payload
    }

    fn segment(&mut self, content: &[u8]) -> Vec<u8> {
        let random = &mut *self.random;
        let alphabet = Vec::from_iter(BTreeSet::from_iter(content.iter().copied()));
        let streams = random.pick(&[1, 1, 1, 2, 4, 8, 32]);
        match (random.below(4), self.saved) {
            (0..3, _) if alphabet.len() == 1 => vec![1, alphabet[0]],
            (0 | 1, Some(code)) => writer::with_saved(content, code, streams, random),
            (1.., _) if alphabet.len() <= 20 && content.len() >= 16 => {
                let m = 1 + random.below(5);
                writer::coded(content, &random.trees(&alphabet, m), streams, random)
            }
            _ => [&[0], content].concat(),
        }
    }
}
