//! A code in a header: each byte's depth and degree in each tree that can be reached.
//!
//! `T_0` is spelled out, each depth against a running average of those before it. The other trees
//! nearly always rank the bytes as `T_0` does, so they are given class by class, a class being the
//! bytes that share a slot in every tree so far.

use super::bits::{BitReader, BitWriter, cheapest_order, rice_len, unzigzag, zigzag};
use super::{BlockError, Codebook, MAX_DEPTH, require};
use crate::code::{MAX_TREES, Slot};

const TREE_COUNT_BITS: u32 = 3;
const DEPTH_BITS: u32 = 6;
/// The width of a Rice order, and of the running average's inertia.
const PARAMETER_BITS: u32 = 2;
const PARAMETER_VALUES: u32 = 1 << PARAMETER_BITS;

const BAD_DEPTH: &str = "a code description has a depth outside 0 to 48";

/// A description on its own, padded to whole bytes.
pub fn write_description(book: &Codebook) -> Vec<u8> {
    let mut bits = BitWriter::default();
    write(book, &mut bits);
    bits.finish()
}

/// Reads what [`write_description`] wrote at the start of `bytes`, and returns the rest too.
pub fn read_description(bytes: &[u8]) -> Result<(Codebook, &[u8]), BlockError> {
    let mut bits = BitReader::new(bytes);
    Ok((read(&mut bits)?, bits.finish()?))
}

pub fn write(book: &Codebook, bits: &mut BitWriter) {
    let trees = book.slots();
    let scale = RankScale::new(trees.len());
    bits.fixed(trees.len() as u32 - 1, TREE_COUNT_BITS);
    write_alphabet(book.alphabet(), bits);
    write_first_tree(&trees[0], trees.len(), bits);
    if trees.len() == 1 {
        return;
    }

    let mut order = TreeOrder::after_first(&trees[0]);
    let mut classes = Classes::new(scale.ranks(&trees[0]));
    while let Some(tree) = order.next() {
        classes.write_tree(scale.ranks(&trees[tree]), bits);
        order.reach(&trees[tree]);
    }
}

pub fn read(bits: &mut BitReader<'_>) -> Result<Codebook, BlockError> {
    let tree_count = bits.fixed(TREE_COUNT_BITS) as usize + 1;
    require(tree_count <= MAX_TREES, "a code description has more than five trees")?;
    let alphabet = read_alphabet(bits)?;
    let mut trees = vec![Vec::new(); tree_count];
    trees[0] = read_first_tree(alphabet.len(), tree_count, bits)?;

    if tree_count > 1 {
        let scale = RankScale::new(tree_count);
        let mut order = TreeOrder::after_first(&trees[0]);
        let mut classes = Classes::new(scale.ranks(&trees[0]));
        while let Some(tree) = order.next() {
            trees[tree] = scale.slots(classes.read_tree(scale.len(), bits)?);
            order.reach(&trees[tree]);
        }
    }
    Codebook::new(alphabet, trees)
        .ok_or(BlockError::Corrupt("a code description gives impossible trees"))
}

/// The lengths of the runs of absent and present bytes in turn. Only the first can be empty.
fn write_alphabet(alphabet: &[u8], bits: &mut BitWriter) {
    let mut covered = 0;
    for run in alphabet.chunk_by(|&a, &b| a + 1 == b) {
        bits.golomb(u32::from(run[0]) - covered - u32::from(covered > 0), 0);
        bits.golomb(run.len() as u32 - 1, 0);
        covered = u32::from(run[0]) + run.len() as u32;
    }
    if covered < 256 {
        bits.golomb(255 - covered, 0);
    }
}

fn read_alphabet(bits: &mut BitReader<'_>) -> Result<Vec<u8>, BlockError> {
    let mut alphabet = Vec::with_capacity(256);
    let mut covered = bits.golomb(0);
    while covered < 256 {
        let end = covered + bits.golomb(0) + 1;
        alphabet.extend((covered..end.min(256)).map(|byte| byte as u8));
        covered = if end < 256 { end + bits.golomb(0) + 1 } else { end };
    }
    require(covered == 256, "a code's alphabet runs past byte 255")?;
    require(!alphabet.is_empty(), "a code's alphabet is empty")?;
    Ok(alphabet)
}

/// A running average of depths in sixteenths, which moves `2^-inertia` of the way to each new one.
struct DepthPredictor {
    average: i32,
    inertia: u32,
}

impl DepthPredictor {
    fn new(first: u8, inertia: u32) -> Self {
        Self { average: 16 * i32::from(first), inertia }
    }

    fn predict(&self) -> i32 {
        (self.average + 8) >> 4
    }

    fn update(&mut self, depth: u8) {
        self.average += (16 * i32::from(depth) - self.average) >> self.inertia;
    }
}

fn write_first_tree(slots: &[Slot], tree_count: usize, bits: &mut BitWriter) {
    let misses_at = |inertia: usize| {
        let mut predictor = DepthPredictor::new(slots[0].depth, inertia as u32);
        let miss = |slot: &Slot| {
            let miss = zigzag(i32::from(slot.depth) - predictor.predict());
            predictor.update(slot.depth);
            miss
        };
        slots[1..].iter().map(miss).collect::<Vec<_>>()
    };
    let misses: [_; PARAMETER_VALUES as usize] = std::array::from_fn(misses_at);
    let priced = misses.iter().map(|misses| cheapest_order(misses, PARAMETER_VALUES, rice_len));
    let (rice, inertia) = priced.zip(0..).min().unwrap_or_default();

    bits.fixed(slots[0].depth.into(), DEPTH_BITS);
    bits.fixed(inertia, PARAMETER_BITS);
    bits.fixed(rice.order, PARAMETER_BITS);
    misses[inertia as usize].iter().for_each(|&miss| bits.rice(miss, rice.order));
    if tree_count > 1 {
        let max_degree = degree_limit(slots, tree_count);
        slots.iter().for_each(|slot| bits.unary(slot.degree.into(), max_degree(slot.depth)));
    }
}

fn read_first_tree(
    symbols: usize,
    tree_count: usize,
    bits: &mut BitReader<'_>,
) -> Result<Vec<Slot>, BlockError> {
    let mut slots = vec![Slot { depth: bits.fixed(DEPTH_BITS) as u8, degree: 0 }; symbols];
    let mut predictor = DepthPredictor::new(slots[0].depth, bits.fixed(PARAMETER_BITS));
    let rice_order = bits.fixed(PARAMETER_BITS);
    for slot in &mut slots[1..] {
        let depth = predictor.predict() + unzigzag(bits.rice(rice_order));
        require((0..=MAX_DEPTH.into()).contains(&depth), BAD_DEPTH)?;
        slot.depth = depth as u8;
        predictor.update(slot.depth);
    }
    require(slots[0].depth <= MAX_DEPTH, BAD_DEPTH)?;
    if tree_count > 1 {
        let max_degree = degree_limit(&slots, tree_count);
        slots.iter_mut().for_each(|slot| slot.degree = bits.unary(max_degree(slot.depth)) as u8);
    }
    Ok(slots)
}

/// The highest degree possible at each depth: a master needs a symbol below its chain.
fn degree_limit(slots: &[Slot], tree_count: usize) -> impl Fn(u8) -> u32 + use<> {
    let deepest = slots.iter().map(|slot| slot.depth).max().unwrap_or(0);
    move |depth| u32::from(deepest.saturating_sub(depth + 1)).min(tree_count as u32 - 1)
}

/// Yields the lowest tree that the trees so far lead to and that has not been yielded.
struct TreeOrder {
    reached: u32,
    done: u32,
}

impl TreeOrder {
    fn after_first(slots: &[Slot]) -> Self {
        let mut order = Self { reached: 1, done: 1 };
        order.reach(slots);
        order
    }

    fn reach(&mut self, slots: &[Slot]) {
        self.reached |= slots.iter().fold(0, |degrees, slot| degrees | 1 << slot.degree);
    }

    fn next(&mut self) -> Option<usize> {
        let waiting = self.reached & !self.done;
        let tree = (waiting != 0).then(|| waiting.trailing_zeros())?;
        self.done |= 1 << tree;
        Some(tree as usize)
    }
}

/// A slot's place in the usual order of cost: by depth, and within a depth the leaf and then the
/// masters from the highest degree down.
type Rank = u8;

const _: () = assert!((MAX_DEPTH as usize + 1) * MAX_TREES <= 256);

/// Converts between slots and ranks for one number of trees.
#[derive(Clone, Copy)]
struct RankScale {
    trees: u8,
}

impl RankScale {
    fn new(trees: usize) -> Self {
        Self { trees: trees as u8 }
    }

    fn len(self) -> i32 {
        (i32::from(MAX_DEPTH) + 1) * i32::from(self.trees)
    }

    /// Swaps a degree and its place within a depth, either way.
    fn mirror(self, value: u8) -> u8 {
        if value == 0 { 0 } else { self.trees - value }
    }

    fn ranks(self, slots: &[Slot]) -> Vec<Rank> {
        slots.iter().map(|slot| slot.depth * self.trees + self.mirror(slot.degree)).collect()
    }

    fn slots(self, ranks: &[Rank]) -> Vec<Slot> {
        let slot =
            |&rank| Slot { depth: rank / self.trees, degree: self.mirror(rank % self.trees) };
        ranks.iter().map(slot).collect()
    }
}

/// The symbols, grouped by their ranks in the trees described so far.
struct Classes {
    /// Each symbol's rank in the tree described last.
    ranks: Vec<Rank>,
    /// Sorted by that rank, and within it as they were before.
    members: Vec<u8>,
    /// Equal for two symbols exactly if all their ranks are, once `ranks` is included.
    history: Vec<u32>,
}

impl Classes {
    fn new(ranks: Vec<Rank>) -> Self {
        let members = (0..=255).take(ranks.len()).collect();
        Self { members, history: vec![0; ranks.len()], ranks }
    }

    /// Splits the classes by the ranks of the tree described last.
    fn refine(&mut self) {
        let mut starts = [0u16; 256];
        for (history, &rank) in self.history.iter_mut().zip(&self.ranks) {
            *history = *history << 8 | u32::from(rank);
            starts[usize::from(rank)] += 1;
        }
        let highest = self.ranks.iter().copied().max().unwrap_or(0);
        let mut placed = 0;
        for start in &mut starts[..=usize::from(highest)] {
            placed += std::mem::replace(start, placed);
        }
        for symbol in self.members.clone() {
            let start = &mut starts[usize::from(self.ranks[usize::from(symbol)])];
            self.members[usize::from(*start)] = symbol;
            *start += 1;
        }
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let history = |symbol: &u8| self.history[usize::from(*symbol)];
        self.members.chunk_by(move |a, b| history(a) == history(b))
    }

    /// For each class: how far its lowest rank moved; unless it is one symbol, the spread of its
    /// ranks; and each member's place in that spread.
    fn write_tree(&mut self, ranks: Vec<Rank>, bits: &mut BitWriter) {
        self.refine();
        let rank_of = |symbol: &u8| u32::from(ranks[usize::from(*symbol)]);
        let lowest = |class: &[u8]| class.iter().map(rank_of).min().unwrap_or(0);
        let moved = |class: &[u8]| {
            zigzag(lowest(class) as i32 - i32::from(self.ranks[usize::from(class[0])]))
        };
        let moves: Vec<u32> = self.iter().map(moved).collect();
        let rice_order = cheapest_order(&moves, PARAMETER_VALUES, rice_len).order;

        bits.fixed(rice_order, PARAMETER_BITS);
        for (class, moved) in self.iter().zip(moves) {
            bits.rice(moved, rice_order);
            if class.len() > 1 {
                let lowest = lowest(class);
                let spread = class.iter().map(rank_of).max().unwrap_or(0) - lowest;
                bits.rice(spread, rice_order.saturating_sub(1));
                if spread > 0 {
                    class.iter().for_each(|symbol| bits.bounded(rank_of(symbol) - lowest, spread));
                }
            }
        }
        self.ranks = ranks;
    }

    fn read_tree(&mut self, limit: i32, bits: &mut BitReader<'_>) -> Result<&[Rank], BlockError> {
        self.refine();
        let mut ranks = vec![0; self.ranks.len()];
        let rice_order = bits.fixed(PARAMETER_BITS);
        for class in self.iter() {
            let before = i32::from(self.ranks[usize::from(class[0])]);
            let lowest = before + unzigzag(bits.rice(rice_order));
            let spread = if class.len() > 1 { bits.rice(rice_order.saturating_sub(1)) } else { 0 };
            let in_range = lowest >= 0 && lowest + (spread as i32) < limit;
            require(in_range, "a code description moves a byte outside the depths 0 to 48")?;
            for &symbol in class {
                let offset = if spread > 0 { bits.bounded(spread) } else { 0 };
                ranks[usize::from(symbol)] = (lowest as u32 + offset) as Rank;
            }
        }
        self.ranks = ranks;
        Ok(&self.ranks)
    }
}
