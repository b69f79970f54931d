//! Sorting contexts into classes that share a code.
//!
//! It starts with one class. In each round, the worst-served contexts get new classes, and then every
//! context moves to the class that suits it. Classes that do not pay are merged at the end.

use super::ideal_code;
use super::pairs::Pairs;
use crate::kernel::{Counts, Cpu, PriceTable, Seen};
use crate::plan::estimate::{Cost, cost_of};
use crate::plan::tuning::{
    ALPHABET_PER_SYMBOL, CLASS_HEADER, CLASS_RUN_SIZE, FIRST_TREE_PER_SYMBOL, HUFFMAN_WASTE,
    MAX_ALPHABET_SIZE, SAMPLE_BIAS_BITS,
};

/// Contexts move after classes are merged, which can make more classes alike.
const MERGING_ROUNDS: usize = 2;

/// What a clustering may do.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub max_classes: usize,
    pub rounds: usize,
    /// The time price of each class.
    pub class_price: Cost,
}

/// The classes of all possible contexts.
pub(super) struct Clustering {
    pub table: Vec<u8>,
    pub classes: usize,
    /// The part's size, with the table and the classes' time prices.
    pub cost: Cost,
}

/// Clusters the contexts of `pairs`, whose numbers are below `table_len`.
pub(super) fn cluster(cpu: Cpu, pairs: &Pairs, table_len: usize, limits: Limits) -> Clustering {
    let mut state = State {
        cpu,
        pairs,
        limits,
        alphabet: pairs.overall.alphabet(),
        classes: vec![pairs.overall.clone()],
        class_of: vec![0; pairs.contexts.len()],
        losses: vec![0; pairs.contexts.len()],
        prices: PriceTable::default(),
    };
    state.assign();
    for _ in 0..limits.rounds {
        let before = state.classes.len();
        state.add_classes();
        state.assign();
        if state.classes.len() <= before {
            break;
        }
    }
    for _ in 0..MERGING_ROUNDS {
        while state.merge_classes() {}
        state.assign();
    }

    // A context that the sample lacks takes the class before it, which costs nothing in the table.
    let mut table = Vec::with_capacity(table_len);
    let ends = pairs.contexts.iter().skip(1).map(|context| context.number).chain([table_len]);
    ends.zip(&state.class_of).for_each(|(end, &class)| table.resize(end, class));
    let runs = state.class_of.chunk_by(|a, b| a == b).count() as Cost;
    let cost =
        state.classes.iter().map(|class| state.cost(class)).sum::<Cost>() + runs * CLASS_RUN_SIZE;
    Clustering { table, classes: state.classes.len(), cost }
}

struct State<'a> {
    cpu: Cpu,
    pairs: &'a Pairs,
    limits: Limits,
    alphabet: Vec<u8>,
    classes: Vec<Counts>,
    /// For each context: its class, and what its sample loses there against a code of its own.
    class_of: Vec<u8>,
    losses: Vec<Cost>,
    prices: PriceTable,
}

impl State<'_> {
    /// What the bytes of the part that `class` stands for would cost as a leaf.
    fn cost(&self, class: &Counts) -> Cost {
        let (census, scale) = (class.census(self.cpu), self.pairs.scale);
        // Sparse runs code two symbols for each byte but the commonest.
        let coded = census.total.min(2 * (census.total - census.highest));
        let bits = class.entropy(self.cpu, census.total) + HUFFMAN_WASTE * coded as f32;
        let bias = SAMPLE_BIAS_BITS * census.symbols as f32 * (scale - 1.0);
        cost_of(bits * scale + bias) + self.overhead(census.symbols)
    }

    fn overhead(&self, symbols: usize) -> Cost {
        let symbols = symbols as Cost;
        let alphabet = MAX_ALPHABET_SIZE.min(symbols * ALPHABET_PER_SYMBOL);
        CLASS_HEADER + alphabet + symbols * FIRST_TREE_PER_SYMBOL + self.limits.class_price
    }

    fn set_prices(&mut self) {
        for (number, class) in self.classes.iter().enumerate() {
            let (_, prices) = class.fit(self.cpu, ideal_code(class.census(self.cpu).total));
            self.prices.set(number, &prices, &self.alphabet);
        }
    }

    /// Gives new classes to the worst-served contexts, at most doubling their number.
    fn add_classes(&mut self) {
        /// So that the first rounds are not spent on a class or two.
        const MIN_NEW: usize = 4;
        // A class's worst-served member may draw the others after it, so it counts their losses too.
        let (mut losses, mut worst) = (vec![0; self.classes.len()], vec![None; self.classes.len()]);
        for (context, (&class, &loss)) in self.class_of.iter().zip(&self.losses).enumerate() {
            losses[usize::from(class)] += loss.max(0);
            worst[usize::from(class)] = worst[usize::from(class)].max(Some((loss, context)));
        }
        let mut gains = self.losses.clone();
        for (loss, worst) in losses.into_iter().zip(worst) {
            worst.into_iter().for_each(|(_, context)| gains[context] = loss);
        }
        let seen = |context: usize| self.pairs.seen(&self.pairs.contexts[context]);
        let pays = |&context: &usize| {
            (gains[context] as f32 * self.pairs.scale) as Cost > self.overhead(seen(context).len())
        };
        let mut seeds: Vec<usize> = (0..gains.len()).filter(pays).collect();
        seeds.sort_by_key(|&context| -gains[context]);
        seeds.truncate(
            self.classes.len().max(MIN_NEW).min(self.limits.max_classes - self.classes.len()),
        );
        for context in seeds {
            let (mut seed, class) =
                (Counts::ZERO, &mut self.classes[usize::from(self.class_of[context])]);
            add(&mut seed, seen(context));
            if seed != *class {
                *class = class.without(&seed);
                self.classes.push(seed);
            }
        }
    }

    /// Moves the contexts to the cheapest classes, by Viterbi's algorithm along the table, in which
    /// a change of class has a size. Classes that are left empty go.
    fn assign(&mut self) {
        self.set_prices();
        let (count, contexts) = (self.classes.len(), &self.pairs.contexts);
        let change = CLASS_RUN_SIZE as f32 / self.pairs.scale;
        let steps = contexts.iter().map(|context| self.pairs.seen(context));
        self.prices.cheapest_path(self.cpu, count, change, steps, &mut self.class_of);

        let mut renumbered = [None; 256];
        self.classes.clear();
        for ((context, class), loss) in
            contexts.iter().zip(&mut self.class_of).zip(&mut self.losses)
        {
            let seen = self.pairs.seen(context);
            *loss = self.prices.under((*class).into(), seen) as Cost - context.alone;
            *class = *renumbered[usize::from(*class)].get_or_insert_with(|| {
                self.classes.push(Counts::ZERO);
                (self.classes.len() - 1) as u8
            });
            add(&mut self.classes[usize::from(*class)], seen);
        }
    }

    /// Merges classes with their most alike where that is cheaper; returns whether any were. Only
    /// the counts are merged, so [`assign`](Self::assign) must follow.
    fn merge_classes(&mut self) -> bool {
        self.set_prices();
        let costs: Vec<Cost> = self.classes.iter().map(|class| self.cost(class)).collect();
        let (mut merges, mut seen, mut prices) = (Vec::new(), Vec::new(), [0.0; 256]);
        for (number, class) in self.classes.iter().enumerate() {
            seen.clear();
            let counted =
                self.alphabet.iter().map(|&byte| Seen { byte, count: class.0[usize::from(byte)] });
            seen.extend(counted.filter(|seen| seen.count > 0));
            let prices = self.prices.of(self.cpu, &seen, costs.len(), &mut prices);
            let others = (0..costs.len()).filter(|&other| other != number);
            let Some(alike) = others.min_by_key(|&other| prices[other] as Cost) else { break };
            let mut merged = class.clone();
            merged.add(&self.classes[alike]);
            let change = self.cost(&merged) - costs[number] - costs[alike];
            merges.extend((change < 0).then_some((change, number, alike)));
        }
        merges.sort_unstable();
        let mut is_changed = vec![false; costs.len()];
        for &(_, gone, kept) in &merges {
            if !is_changed[gone] && !is_changed[kept] {
                (is_changed[gone], is_changed[kept]) = (true, true);
                let moved = std::mem::replace(&mut self.classes[gone], Counts::ZERO);
                self.classes[kept].add(&moved);
            }
        }
        self.classes.retain(|class| *class != Counts::ZERO);
        !merges.is_empty()
    }
}

fn add(counts: &mut Counts, seen: &[Seen]) {
    seen.iter().for_each(|seen| counts.0[usize::from(seen.byte)] += seen.count);
}
