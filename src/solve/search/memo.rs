//! What is known about the cost of finishing from each state.

use super::state::{State, StateMap};
use crate::solve::prices::{Prices, ROUNDING};
use crate::solve::shape::Tally;

/// The table starts afresh at this size, which keeps it to about 17 MB.
const MAX_ENTRIES: usize = 450_000;

/// Endings that no open branch holds are dropped at this number, which keeps them to about 5 MB.
const MAX_ENDINGS: usize = 1 << 16;

/// Room for this many spares most searches the growing of their tables.
const USUAL_STATES: usize = 128;

/// Changes of the prices are added up in steps of this many bits.
const TICK: f64 = 1.0 / (1 << 24) as f64;

/// No ending is trusted further than this many ticks from the prices at which it was found.
const MAX_LEEWAY: u32 = 1 << 16;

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
    /// `best` stays the cheapest while the prices [shift](Prices::shift_from) by no more than this.
    pub leeway: f64,
}

impl Finding {
    pub const fn at_least(floor: f64) -> Self {
        Self { floor, best: None, leeway: 0.0 }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// The floor plus the unplaced weight times the `drift` at the time.
    floor: f64,
    best: EndingId,
    /// The last reading of the `odometer` at which `best` is the cheapest ending, or zero.
    expiry: u32,
}

pub(super) struct Memo {
    entries: StateMap<Entry>,
    /// Each comes after its `rest`.
    endings: Vec<Ending>,
    /// The best ending so far of each open branch that has one, innermost last.
    held: Vec<Ending>,
    /// The ticks by which the prices have shifted in all, counted from 1.
    odometer: u32,
    /// The most that a symbol's cost can have fallen over all changes of the prices. Floors from
    /// earlier prices are lowered by it and stay true, which makes a nearby point cheap to search.
    drift: f64,
}

impl Memo {
    pub fn new() -> Self {
        let entries = StateMap::with_capacity_and_hasher(USUAL_STATES, Default::default());
        let mut endings = Vec::with_capacity(USUAL_STATES);
        endings.push(Ending::default());
        Self { entries, endings, held: Vec::new(), odometer: 1, drift: 0.0 }
    }

    pub fn reprice(&mut self, old: &Prices, new: &Prices) {
        self.drift += new.fall_from(old) + ROUNDING * (1.0 + self.drift);
        self.travel((new.shift_from(old) / TICK + 0.5) as u32);
    }

    /// Moves the odometer on by more than `ticks`, which makes up for their rounding.
    fn travel(&mut self, ticks: u32) {
        self.odometer += ticks.min(MAX_LEEWAY) + 1;
        if self.odometer > u32::MAX / 2 {
            self.entries.clear();
            self.odometer = 1;
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.endings.truncate(1);
        self.drift = 0.0;
    }

    /// `weight` is that of the symbols unplaced in `state`.
    pub fn get(&self, state: &State, weight: f64) -> Option<Finding> {
        let entry = self.entries.get(&state.key())?;
        let floor = entry.floor - weight * self.drift;
        Some(match entry.expiry.checked_sub(self.odometer) {
            Some(ticks) => {
                Finding { floor, best: Some(entry.best), leeway: f64::from(ticks) * TICK }
            }
            None => Finding::at_least(floor),
        })
    }

    pub fn insert(&mut self, state: &State, weight: f64, finding: Finding) {
        if self.entries.len() == MAX_ENTRIES {
            self.entries.clear();
        }
        let leeway = ((finding.leeway / TICK) as u32).min(MAX_LEEWAY);
        let entry = Entry {
            floor: (finding.floor + weight * self.drift) * (1.0 - ROUNDING),
            best: finding.best.unwrap_or_default(),
            expiry: if finding.best.is_some() { self.odometer + leeway } else { 0 },
        };
        self.entries.insert(state.key(), entry);
    }

    pub fn ending(&self, id: EndingId) -> &Ending {
        &self.endings[id.0 as usize]
    }

    /// Keeps the rest of `ending` alive until the matching [`release`](Self::release).
    pub fn hold(&mut self, ending: Ending) {
        self.held.push(ending);
    }

    /// The ending that was held last.
    pub fn release(&mut self) -> Option<Ending> {
        self.held.pop()
    }

    /// Stores `ending`. That can void every earlier id, except those inside held endings.
    pub fn keep(&mut self, mut ending: Ending) -> EndingId {
        if self.endings.len() >= MAX_ENDINGS {
            self.drop_unheld(&mut ending);
        }
        self.endings.push(ending);
        EndingId(self.endings.len() as u32 - 1)
    }

    /// Keeps only what `newest` and the held endings lead to. Entries lose their `best` but keep
    /// their floors, so an ending that is needed again is searched for again.
    fn drop_unheld(&mut self, newest: &mut Ending) {
        let mut is_live = vec![false; self.endings.len()];
        for ending in self.held.iter().chain([&*newest]) {
            let mut index = ending.rest.0 as usize;
            while !std::mem::replace(&mut is_live[index], true) {
                index = self.endings[index].rest.0 as usize;
            }
        }
        let mut moved_to = vec![EndingId::default(); self.endings.len()];
        let mut live = 1;
        for index in (1..self.endings.len()).filter(|&index| is_live[index]) {
            let ending = self.endings[index];
            self.endings[live] = Ending { rest: moved_to[ending.rest.0 as usize], ..ending };
            moved_to[index] = EndingId(live as u32);
            live += 1;
        }
        self.endings.truncate(live);
        for ending in self.held.iter_mut().chain([newest]) {
            ending.rest = moved_to[ending.rest.0 as usize];
        }
        self.travel(MAX_LEEWAY);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn before(symbols: i16, rest: EndingId) -> Ending {
        Ending { symbols, rest, ..Ending::default() }
    }

    fn symbols_from(memo: &Memo, first: Ending) -> Vec<i16> {
        let next = |at: &Ending| (at.rest != EndingId::default()).then(|| *memo.ending(at.rest));
        std::iter::successors(Some(first), next).map(|ending| ending.symbols).collect()
    }

    #[test]
    fn endings_stay_under_the_cap_and_only_the_unheld_are_forgotten() {
        let (mut memo, state) = (Memo::new(), State::root(0));
        let unheld = memo.keep(before(9, EndingId::default()));
        memo.insert(&state, 1.0, Finding { floor: 5.0, best: Some(unheld), leeway: 1.0 });
        let last = memo.keep(before(3, EndingId::default()));
        let middle = memo.keep(before(2, last));
        memo.hold(before(1, middle));

        for _ in 0..MAX_ENDINGS {
            let id = [6, 5, 4].iter().fold(EndingId::default(), |id, &n| memo.keep(before(n, id)));
            assert_eq!(symbols_from(&memo, *memo.ending(id)), [4, 5, 6]);
            assert!(memo.endings.capacity() <= MAX_ENDINGS);
        }
        let held = memo.release().unwrap();
        assert_eq!(symbols_from(&memo, held), [1, 2, 3]);
        let known = memo.get(&state, 1.0).unwrap();
        assert!(known.best.is_none() && known.floor > 4.99 && known.floor <= 5.0);
    }
}
