//! The charges and stairs from which the simplex sets out.

use super::charges::{Block, SPACE};
use super::{Program, Relaxation, STALE_SHARE};
use crate::solve::prices::ROUNDING;

/// Starting from the parent's charges is slower than starting afresh if they are this far off.
const WARM_START_RATIO: f64 = 3.0;

impl Program<'_> {
    /// The price of code space if codeword lengths were real numbers.
    fn ideal_price(&self) -> f64 {
        let free = self.state.free.iter().zip(&SPACE.0);
        let space: f64 = free.map(|(&nodes, space)| f64::from(nodes) * space).sum();
        self.weight / space * std::f64::consts::LOG2_E
    }
}

impl Relaxation {
    /// Starts with one block at the ideal price. Returns how many groups were given a stair.
    pub(super) fn start_afresh(&mut self, program: &Program) -> u16 {
        let (price, groups) = (program.ideal_price(), program.groups.len() as u16);
        let lightest = program.group(groups - 1).weight;
        let depth = ((price / lightest) as u64).max(1).ilog2() as u8;
        self.blocks.clear();
        self.blocks.push(Block { end: (depth + 2).min(program.deepest_block_end()), price });
        self.origin_weight = program.weight;
        self.staircase.stairs.clear();
        self.charge_nodes(program);
        self.seat(program, groups, self.rungs_in_play as u16 - 1);
        self.rungs_in_play = self.rungs_needed(program);
        groups - program.first_group
    }

    /// Starts from `parent`, on whose ladder this program's first slot is `rung`, unless its
    /// charges are of no use here. Returns how many groups were given a stair.
    pub(super) fn start_below(&mut self, program: &Program, parent: &Self, rung: u16) -> u16 {
        let rungs_passed = rung - program.first_rung;
        let levels = program.rung(rungs_passed).level;
        let passed = parent.blocks.iter().take_while(|block| block.end <= levels).count();
        let lowered =
            |block: &Block| Block { end: block.end - levels, price: block.price * SPACE[levels] };
        self.blocks.clear();
        self.blocks.extend(parent.blocks[passed..].iter().map(lowered));
        let ideal_price = program.ideal_price();
        let is_near = self.blocks.first().zip(self.blocks.last()).is_some_and(|(first, last)| {
            last.price < ideal_price * WARM_START_RATIO
                && first.price * WARM_START_RATIO > ideal_price
        });
        if !is_near || program.weight <= parent.origin_weight * STALE_SHARE {
            return self.start_afresh(program);
        }
        self.origin_weight = parent.origin_weight;
        self.staircase.stairs.clear();
        self.charge_nodes(program);

        let stairs = &parent.staircase.stairs;
        let gone =
            stairs.iter().take_while(|stair| stair.rung < rung || stair.last < program.first_group);
        let inherited = &stairs[gone.count()..];
        // Groups that the inherited stairs do not hold go to their cheapest slots before those.
        let deepest = self.rungs_in_play as u16 - 1;
        let (first_held, last_rung) = match inherited.first() {
            Some(stair) => (stair.first.max(program.first_group), stair.rung - rungs_passed),
            None => (program.groups.len() as u16, deepest),
        };
        self.seat(program, first_held, last_rung.min(deepest));
        self.staircase.append(inherited, first_held, rungs_passed);
        self.rungs_in_play = self.rungs_needed(program);
        first_held - program.first_group
    }

    /// Puts the groups before `end` in their cheapest slots up to `last_rung`.
    fn seat(&mut self, program: &Program, end: u16, last_rung: u16) {
        let (mut first, mut rung) = (program.first_group, program.first_rung);
        while first < end {
            // A symbol lighter than `least` is better off in slot `next`, or in one beyond it.
            let own = self.charges.terms(program.rung(rung));
            let (mut least, mut next) = (0.0, rung);
            for later in rung + 1..last_rung + 1 {
                let terms = self.charges.terms(program.rung(later));
                let extra_bits = terms.bits - own.bits;
                if least * extra_bits >= own.charge {
                    break;
                }
                if least * extra_bits < own.charge - terms.charge {
                    (least, next) = ((own.charge - terms.charge) / extra_bits, later);
                }
            }
            let groups = &program.groups[first.into()..end.into()];
            let staying = groups.iter().take_while(|group| group.weight >= least).count() as u16;
            if staying > 0 {
                self.staircase.push(rung, first, first + staying - 1);
            }
            (first, rung) = (first + staying, next);
        }
    }

    /// Moves the groups that have come to prefer another slot, and returns how many moves it made.
    pub(super) fn settle(&mut self, program: &Program) -> u64 {
        let (mut index, mut moves) = (0, 0);
        while let Some((from, group, rung)) = self.first_misplaced(program, index) {
            let is_downwards = rung > self.staircase.stairs[from].rung;
            let is_new_stair = self.staircase.put_on(from + usize::from(is_downwards), group, rung);
            self.staircase.take_off(from + usize::from(is_new_stair && !is_downwards), group);
            (index, moves) = (from.saturating_sub(1), moves + 1);
        }
        self.rungs_in_play = self.rungs_needed(program);
        moves
    }

    /// The first stair from `start` on with a group at one end that would pay less nearby, that
    /// group, and the cheaper slot.
    fn first_misplaced(&self, program: &Program, start: usize) -> Option<(usize, u16, u16)> {
        let terms = |rung: u16| self.charges.terms(program.rung(rung));
        let stairs = &self.staircase.stairs;
        let mut above = stairs[..start].last().map_or(program.first_rung, |stair| stair.rung);
        for (index, stair) in stairs.iter().enumerate().skip(start) {
            let end = stairs.get(index + 1).map_or(self.rungs_in_play as u16, |next| next.rung + 1);
            let own = terms(stair.rung);
            for (group, others) in
                [(stair.first, above..stair.rung), (stair.last, stair.rung + 1..end)]
            {
                let weight = program.group(group).weight;
                let to_beat = own.paid_by(weight) * (1.0 - ROUNDING);
                for rung in others {
                    if terms(rung).paid_by(weight) < to_beat {
                        return Some((index, group, rung));
                    }
                }
            }
            above = stair.rung;
        }
        None
    }
}
