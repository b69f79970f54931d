//! What is known about the cost of finishing from each state.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::state::State;
use crate::solve::prices::ROUNDING;
use crate::solve::shape::Tally;

/// The table starts afresh at this size, which keeps it to about 17 MB.
const MAX_ENTRIES: usize = 450_000;

/// One way to finish a tree: the symbols in the next slot, and how to go on.
#[derive(Clone, Copy, Default)]
pub(super) struct Ending {
    /// With depths counted from the state's level.
    pub tally: Tally,
    pub symbols: i16,
    pub rest: EndingId,
}

/// The default is the empty ending of a finished tree.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct EndingId(u32);

/// What a search found out about one state.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    /// No ending costs less.
    pub floor: f64,
    /// The cheapest ending, unless the search was cut short.
    pub best: Option<EndingId>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// The floor plus the unplaced weight times the `drift` at the time.
    floor: f64,
    best: EndingId,
    /// The `best` of another epoch was found at other prices, or is no ending at all.
    epoch: u32,
}

pub(super) struct Memo {
    entries: HashMap<u128, Entry, BuildHasherDefault<KeyHasher>>,
    endings: Vec<Ending>,
    epoch: u32,
    /// The most that a symbol's cost can have fallen over all changes of the prices. Floors from
    /// earlier prices are lowered by it and stay true, which makes a nearby point cheap to search.
    drift: f64,
}

impl Memo {
    pub fn new() -> Self {
        let entries = HashMap::with_capacity_and_hasher(448, Default::default());
        Self { entries, endings: vec![Ending::default()], epoch: 1, drift: 0.0 }
    }

    /// Moves to prices of which none is lower by more than `fall`.
    pub fn reprice(&mut self, fall: f64) {
        self.endings.truncate(1);
        self.epoch += 1;
        self.drift += fall + ROUNDING * (1.0 + self.drift);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.drift = 0.0;
    }

    /// `weight` is that of the symbols unplaced in `state`.
    pub fn get(&self, state: &State, weight: f64) -> Option<Finding> {
        let entry = self.entries.get(&state.key())?;
        let floor = entry.floor - weight * self.drift;
        Some(Finding { floor, best: (entry.epoch == self.epoch).then_some(entry.best) })
    }

    pub fn insert(&mut self, state: &State, weight: f64, finding: Finding) {
        if self.entries.len() == MAX_ENTRIES {
            self.entries.clear();
        }
        let entry = Entry {
            floor: (finding.floor + weight * self.drift) * (1.0 - ROUNDING),
            best: finding.best.unwrap_or_default(),
            epoch: if finding.best.is_some() { self.epoch } else { 0 },
        };
        self.entries.insert(state.key(), entry);
    }

    pub fn ending(&self, id: EndingId) -> &Ending {
        &self.endings[id.0 as usize]
    }

    pub fn keep(&mut self, ending: Ending) -> EndingId {
        self.endings.push(ending);
        EndingId(self.endings.len() as u32 - 1)
    }
}

/// One folded multiplication. The keys are not chosen by anyone, and SipHash would be most of the
/// cost of a look-up.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u128(byte.into()));
    }

    fn write_u128(&mut self, key: u128) {
        let low = self.0 ^ key as u64 ^ 0x9e37_79b9_7f4a_7c15;
        let high = (key >> 64) as u64 ^ 0xd1b5_4a32_d192_ed03;
        let product = u128::from(low) * u128::from(high);
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
