//! "Contexts": from the leaves of the classes to the bytes of a part.

use std::iter::repeat_n;

use super::input::Input;
use super::{Refusal, Result, require};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tap {
    Back(usize),
    Above(usize),
}

impl Tap {
    fn read(input: &mut Input, planes_before: usize) -> Result<Self> {
        let (above, d) = (input.flag()?, input.golomb(0)? + 1);
        if above {
            require(d <= planes_before, "a tap above names an earlier plane")?;
            Ok(Self::Above(d))
        } else {
            require(d <= 32_768, "a tap goes at most 32,768 back")?;
            Ok(Self::Back(d))
        }
    }
}

#[derive(Clone, Debug)]
pub struct Contexts {
    pub lane_len: usize,
    pub near: Tap,
    pub groups: usize,
    /// Present if there are several groups.
    pub far: Option<Tap>,
    pub group_table: Vec<usize>,
    pub class_table: Vec<usize>,
    /// One for each class.
    pub leaf_lens: Vec<usize>,
}

impl Contexts {
    pub fn read(input: &mut Input, len: usize, planes_before: usize) -> Result<Self> {
        let lane_len = input.golomb(8)? + 1;
        require(lane_len <= 32_768, "a lane has at most 32,768 bytes")?;
        let near = Tap::read(input, planes_before)?;
        let groups = input.golomb(0)? + 1;
        require(groups <= 32, "there are at most 32 groups")?;
        let (far, group_table) = match groups {
            1 => (None, vec![0; 256]),
            _ => (Some(Tap::read(input, planes_before)?), table(input, 256, groups)?),
        };
        let classes = input.golomb(2)? + 2;
        require(classes <= 256, "there are at most 256 classes")?;
        let class_table = table(input, 256 * groups, classes)?;
        let order = input.fixed(4)?;
        let leaf_lens = input.lengths(classes, order, len.next_multiple_of(64))?;
        input.padding()?;
        Ok(Self { lane_len, near, groups, far, group_table, class_table, leaf_lens })
    }

    /// For each place in row order, the place of that byte in a part of `len` bytes, extended.
    pub fn row_order(&self, len: usize) -> Vec<usize> {
        let extended = len.next_multiple_of(64);
        let mut places = Vec::new();
        for s in (0..extended).step_by(64 * self.lane_len) {
            let t = self.lane_len.min((extended - s) / 64);
            places.extend((0..t).flat_map(|j| (0..64).map(move |l| s + l * t + j)));
        }
        places
    }

    /// The class of the byte after `so_far` in row order, whose place in the part is `place`.
    pub fn class(&self, so_far: &[u8], place: usize, planes_before: &[Vec<u8>]) -> usize {
        let given_by = |tap| match tap {
            Tap::Back(d) => so_far.len().checked_sub(64 * d).map_or(0, |i| so_far[i].into()),
            Tap::Above(d) => {
                let plane = &planes_before[planes_before.len() - d];
                usize::from(plane[place.min(plane.len() - 1)])
            }
        };
        let group = self.far.map_or(0, |far| self.group_table[given_by(far)]);
        self.class_table[given_by(self.near) * self.groups + group]
    }

    pub fn merge(
        &self,
        leaves: &[Vec<u8>],
        len: usize,
        planes_before: &[Vec<u8>],
    ) -> Result<Vec<u8>> {
        let mut unused: Vec<_> = leaves.iter().map(|leaf| leaf.iter()).collect();
        let mut in_row_order = Vec::new();
        let mut part = vec![0; len.next_multiple_of(64)];
        for place in self.row_order(len) {
            let leaf = &mut unused[self.class(&in_row_order, place, planes_before)];
            part[place] = *leaf.next().ok_or(Refusal::Corrupt("no leaf runs out"))?;
            in_row_order.push(part[place]);
        }
        let copies = part[len..].iter().all(|&byte| byte == part[len - 1]);
        require(copies, "a part is extended with its last byte")?;
        part.truncate(len);
        Ok(part)
    }
}

/// `len` entries below `v`.
fn table(input: &mut Input, len: usize, v: usize) -> Result<Vec<usize>> {
    let order = input.fixed(2)?;
    let mut entries = Vec::new();
    while entries.len() < len {
        let entry = match entries.last() {
            None => input.bounded(v - 1)?,
            Some(&before) => {
                input.bounded(v - 2).map(|value| value + usize::from(value >= before))?
            }
        };
        let run = input.golomb(order)? + 1;
        require(run <= len - entries.len(), "no run passes the table's end")?;
        entries.extend(repeat_n(entry, run));
    }
    Ok(entries)
}
