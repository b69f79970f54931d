//! Which groups of symbols sit in which slots.
//!
//! Heavier symbols never sit in later slots than lighter ones, so the assignment is a staircase.
//! Where two neighbouring steps share a group, that group pays the same in both and may split
//! between them: a *tie*.

/// A slot in use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stair {
    pub rung: u16,
    /// The groups with symbols here, both included.
    pub first: u16,
    pub last: u16,
    /// The rank that is reached by the end of this slot.
    pub end: f64,
}

pub(super) struct Staircase {
    pub stairs: Vec<Stair>,
}

impl Staircase {
    /// Whether stairs `index` and `index + 1` share a group.
    pub fn is_tie(&self, index: usize) -> bool {
        self.stairs.get(index + 1).is_some_and(|next| next.first == self.stairs[index].last)
    }

    /// Adds groups after all the others, in a slot that is not before the last one.
    pub fn push(&mut self, rung: u16, first: u16, last: u16) {
        match self.stairs.last_mut() {
            Some(stair) if stair.rung == rung => stair.last = last,
            _ => self.stairs.push(Stair { rung, first, last, end: 0.0 }),
        }
    }

    /// Adds the groups of `stairs` from `first` on, after all the others and `rungs_up` earlier.
    pub fn append(&mut self, stairs: &[Stair], first: u16, rungs_up: u16) {
        if let [top, rest @ ..] = stairs {
            self.push(top.rung - rungs_up, first, top.last);
            self.stairs
                .extend(rest.iter().map(|&stair| Stair { rung: stair.rung - rungs_up, ..stair }));
        }
    }

    /// Takes `group`, which is its first or its last, off stair `index`. Returns whether that
    /// emptied and removed the stair.
    pub fn take_off(&mut self, index: usize, group: u16) -> bool {
        let stair = &mut self.stairs[index];
        if stair.first == stair.last {
            self.stairs.remove(index);
            return true;
        }
        if stair.first == group {
            stair.first += 1;
        } else {
            stair.last -= 1;
        }
        false
    }

    /// Also puts `group` in slot `rung`, in the gap before stair `gap`. The group is one of the two
    /// beside the gap, and the slot may be that of the stair across it. Returns whether that made
    /// a new stair.
    pub fn put_on(&mut self, gap: usize, group: u16, rung: u16) -> bool {
        if let Some(below) = self.stairs.get_mut(gap).filter(|stair| stair.rung == rung) {
            below.first = group;
        } else if let Some(above) = self.stairs[..gap].last_mut().filter(|stair| stair.rung == rung)
        {
            above.last = group;
        } else {
            self.stairs.insert(gap, Stair { rung, first: group, last: group, end: 0.0 });
            return true;
        }
        false
    }
}
