//! Codes for constrained channels.

use std::collections::BTreeSet;

use aifvzip::applications::SourceError;
use aifvzip::applications::channel::{self, Channel, ChannelError, DecodeError, Edge, Solution};
use aifvzip::markov::Options;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{
    ENGLISH, Row, SOLVERS, cases, counts, fraction, long_run_cost, product, ratio,
    source_and_message,
};

/// From "letter cost next, ..; ..", with a semicolon between states.
fn try_written(text: &str) -> Result<Channel, ChannelError> {
    let edge = |edge: &str| {
        let fields: Vec<_> = edge.split(' ').collect();
        Edge::new(fields[0], fields[1].parse().unwrap(), fields[2].parse().unwrap())
    };
    Channel::new(text.split("; ").map(|edges| edges.split(", ").map(edge).collect()).collect())
}

fn written(text: &str) -> Channel {
    try_written(text).unwrap()
}

fn limited(shortest: usize, longest: usize) -> Channel {
    Channel::run_length_limited(shortest, Some(longest)).unwrap()
}

#[track_caller]
fn optimum(counts: &[u64], channel: &Channel) -> Solution {
    let solution = channel::solve(counts, channel, &Options::new()).unwrap();
    assert!(solution.is_optimal() && solution.single_table().is_optimal, "{counts:?} {channel:?}");
    solution
}

#[track_caller]
fn check(counts: &[u64], channel: &Channel, [cost, single_table]: [&str; 2], bound: f64) {
    let solution = optimum(counts, channel);
    assert_eq!(solution.cost(), &ratio(cost));
    assert_eq!(solution.single_table().cost, ratio(single_table));
    let total = counts.iter().sum::<u64>() as f64;
    let entropy: f64 = counts.iter().map(|&c| c as f64 / total).map(|p| -p * p.log2()).sum();
    assert!((entropy / channel.capacity() - bound).abs() < 1e-6);
}

#[test]
fn known_optima_are_met_exactly() {
    check(&[10, 5, 4, 1], &written("0 1 0, 1 1 0"), ["7/4", "7/4"], 1.680482);
    check(&[4, 3, 2, 1], &written("0 1 0, 1 3 0"), ["17/5", "17/5"], 3.348256);
    check(&ENGLISH, &written("0 1 0, 1 2 0"), ["6511/1116", "6511/1116"], 5.811201);
    check(&[1, 1], &limited(1, 3), ["11/6", "5/2"], 1.813358);
    check(&[1, 1, 1, 1, 1, 1, 1, 1], &limited(1, 3), ["11/2", "23/4"], 5.440074);
    check(&ENGLISH, &limited(1, 3), ["1053637/143856", "73633/10044"], 7.315774);
    check(&[1, 1], &limited(2, 7), ["127/62", "7/2"], 1.932854);
    check(&[1, 1, 1, 1, 1, 1, 1, 1], &limited(2, 7), ["220841/37448", "51/8"], 5.798563);
    check(
        &[60, 30, 20, 15, 12, 10, 9, 8, 7, 6, 5, 5, 5, 4, 4, 4],
        &limited(2, 7),
        ["16500529393/2498011569", "113/17"],
        6.592117,
    );
    check(&[4, 3, 2, 1], &written("0 1 0, 1 1 1; 0 1 0"), ["27/10", "27/10"], 2.659648);
    check(
        &ENGLISH,
        &written(". 2 0, - 4 0, l 3 1, w 6 1; . 2 0, - 4 0"),
        ["225436493/30016494", "6299/837"],
        7.485822,
    );
    check(
        &[1, 1],
        &written("+ 1 1; + 1 2, - 1 0; + 1 3, - 1 1; + 1 4, - 1 2; - 1 3"),
        ["4/3", "2"],
        1.26186,
    );
    check(
        &[4, 1],
        &written("0 3 2, 1 2 2; 0 4 0, 1 4 2; 0 3 0, 1 2 1"),
        ["119/45", "26/5"],
        2.036266,
    );
    check(
        &[9, 7, 5, 4, 3, 2, 1, 1],
        &written("1 1 0, 2 1 0, 3 1 0, 0 1 1; 1 1 0, 2 1 0, 3 1 0, 0 1 2; 1 1 0, 2 1 0, 3 1 0"),
        ["45/32", "45/32"],
        1.347115,
    );
}

#[test]
fn a_table_need_not_lead_to_state_0() {
    let running_sum = written("+ 1 1; + 1 2, - 1 0; + 1 3, - 1 1; + 1 4, - 1 2; - 1 3");
    for solver in SOLVERS {
        let solution = channel::solve(&[1, 1], &running_sum, &Options::new().solver(solver));
        let solution = solution.unwrap();
        assert!(solution.is_optimal() && solution.cost() == &ratio("4/3"), "{solver:?}");
        let tables = solution.code().tables();
        assert!(tables.iter().any(|table| table.iter().all(|word| word.next != 0)));
    }
}

#[test]
fn a_cheap_state_is_worth_a_way_there_that_the_perturbed_chain_would_not_pay_for() {
    // State 1 saves 2^-40 on each symbol, and the only way there costs 10,000 once.
    let channel = written("a 1 0, b 3 0, c 10000 1; a 1 1, b 2 1, c 9 0");
    let solution = optimum(&[(1 << 40) - 1, 1], &channel);
    assert_eq!(solution.cost(), &fraction((1 << 40) + 1, 1 << 40));
}

/// Connected channels with capacity.
fn channels(states: usize, edges: usize, cost: u32) -> impl Strategy<Value = Channel> {
    let lists = vec(vec((1..=cost, 0..60usize), 1..=edges), 1..=states);
    lists.prop_filter_map("not a channel", |lists| {
        let edge = |(letter, &(cost, next)): (char, &(u32, usize))| {
            Edge::new(letter, cost, next % lists.len())
        };
        Channel::new(lists.iter().map(|l| ('a'..).zip(l).map(edge).collect()).collect()).ok()
    })
}

/// The cost and last state of sending `letters` from `state`. Panics if the channel forbids them.
fn send(channel: &Channel, state: usize, letters: &[impl AsRef<str>]) -> (u64, usize) {
    letters.iter().fold((0, state), |(cost, state), letter| {
        let edge = channel.states()[state].iter().find(|edge| edge.letter == letter.as_ref());
        let edge = edge.expect("the channel allows the letter");
        (cost + u64::from(edge.cost), edge.next)
    })
}

fn row(counts: &[u64], channel: &Channel, state: usize, words: &[&Vec<String>]) -> Row {
    let outcomes = counts.iter().zip(words).map(|(&count, word)| {
        let (cost, next) = send(channel, state, word);
        (fraction(count, counts.iter().sum()), cost, next)
    });
    Row::of(channel.states().len(), outcomes)
}

/// Of all tables with words of up to `len` letters, the cheapest for each way of moving on.
fn every_table(counts: &[u64], channel: &Channel, state: usize, len: usize) -> Vec<Row> {
    let mut words = vec![Vec::new()];
    for index in 0.. {
        let Some(word) = words.get(index).filter(|word| word.len() < len).cloned() else { break };
        let edges = &channel.states()[send(channel, state, &word).1];
        words.extend(edges.iter().map(|edge| [word.clone(), vec![edge.letter.clone()]].concat()));
    }
    let choices = vec![words; counts.len()];
    let is_prefix_free = |table: &Vec<&Vec<String>>| {
        table.iter().all(|word| table.iter().filter(|other| other.starts_with(word)).count() == 1)
    };
    let tables = product(&choices).into_iter().filter(is_prefix_free);
    let rows = BTreeSet::from_iter(tables.map(|table| row(counts, channel, state, &table)));
    let mut seen = BTreeSet::new();
    rows.into_iter().filter(|row| seen.insert(row.moves.clone())).collect()
}

/// The long-run cost of the letters in the solution's tables.
fn real_cost(counts: &[u64], channel: &Channel, solution: &Solution) -> aifvzip::BigRational {
    let rows = solution.code().tables().iter().enumerate().map(|(state, table)| {
        let counts: Vec<_> = table.iter().map(|word| counts[word.symbol]).collect();
        row(&counts, channel, state, &Vec::from_iter(table.iter().map(|word| &word.letters)))
    });
    long_run_cost(&Vec::from_iter(&Vec::from_iter(rows))).expect("one closed class")
}

/// Checks against every code whose words are no longer than `len`, or than the solution's.
fn check_exhaustively(counts: &[u64], channel: &Channel, len: usize) {
    let solution = optimum(counts, channel);
    assert_eq!(&real_cost(counts, channel, &solution), solution.cost());
    let words = solution.code().tables().iter().flatten();
    let len = words.map(|word| word.letters.len()).fold(len, usize::max);
    let rows = (0..channel.states().len()).map(|state| every_table(counts, channel, state, len));
    let rows: Vec<_> = rows.collect();
    let best = product(&rows).iter().filter_map(|chain| long_run_cost(chain)).min();
    assert_eq!(best.as_ref(), Some(solution.cost()));
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn no_code_of_two_symbols_is_better(counts in counts(2..=2), channel in channels(3, 2, 5)) {
        check_exhaustively(&counts, &channel, 4);
    }

    #[test]
    fn no_code_of_three_symbols_is_better(counts in counts(3..=3), channel in channels(2, 2, 5)) {
        check_exhaustively(&counts, &channel, 3);
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn messages_obey_the_channel_and_come_back(
        (counts, message) in source_and_message(),
        channel in prop_oneof![3 => channels(4, 3, 6), 1 => channels(3, 3, 10_000)],
    ) {
        let solution = optimum(&counts, &channel);
        prop_assert!(solution.cost() <= &solution.single_table().cost);
        prop_assert_eq!(&real_cost(&counts, &channel, &solution), solution.cost());
        let letters = solution.code().encode(&message).unwrap();
        send(&channel, 0, &letters);
        prop_assert_eq!(solution.code().decode(&letters).unwrap(), message);
    }

    #[test]
    fn runs_of_zeros_stay_within_their_limits(
        (counts, message) in source_and_message(),
        shortest in 0..3usize,
        spread in 1..4usize,
    ) {
        let solution = optimum(&counts, &limited(shortest, shortest + spread));
        let sent = solution.code().encode(&message).unwrap().concat();
        let mut runs = sent.split('1').map(str::len).rev();
        prop_assert!(runs.clone().all(|run| run <= shortest + spread), "{sent}");
        runs.next();
        prop_assert!(runs.all(|run| run >= shortest), "{sent}");
    }

    #[test]
    fn a_spent_budget_gives_a_true_cost_and_bound(
        counts in counts(2..=9),
        channel in channels(4, 3, 6),
        budget in 0..3000u64,
    ) {
        let best = optimum(&counts, &channel);
        let solution = channel::solve(&counts, &channel, &Options::new().budget(budget)).unwrap();
        prop_assert!(solution.lower_bound() <= best.cost() && best.cost() <= solution.cost());
        prop_assert!(solution.cost() <= &solution.single_table().cost);
        prop_assert_eq!(&real_cost(&counts, &channel, &solution), solution.cost());
        if solution.single_table().is_optimal {
            prop_assert_eq!(&solution.single_table().cost, &best.single_table().cost);
        }
    }
}

#[test]
fn a_plain_binary_channel_gives_huffman_s_cost_on_many_symbols() {
    let counts: Vec<_> = (1..=256).map(|rank| 1_000_000 / rank).collect();
    let huffman = aifvzip::solve::solve(&counts, &aifvzip::solve::SolveOptions::new().trees(1));
    assert_eq!(optimum(&counts, &written("0 1 0, 1 1 0")).cost(), huffman.unwrap().cost());
}

#[test]
fn bad_messages_are_refused() {
    let solution = optimum(&[2, 1, 1, 0], &written("0 1 0, 1 1 0"));
    let code = solution.code();
    assert_eq!(code.encode(&[3]).unwrap_err().symbol, 3);
    let mut letters = code.encode(&[0, 1]).unwrap();
    assert_eq!(code.decode(&letters[..2]), Err(DecodeError::Truncated));
    letters[2] = "2";
    assert_eq!(code.decode(&letters), Err(DecodeError::NoCodeword { state: 0, position: 3 }));
}

#[test]
fn bad_channels_and_sizes_past_the_limits_are_refused() {
    let loops = |edges: usize| (0..edges).map(|e| Edge::new(e.to_string(), 1, 0)).collect();
    for (channel, cause) in [
        (try_written("a 1 0, b 1 0; a 1 0"), "no path leads from state 0 to state 1"),
        (try_written("a 1 0, b 1 1; a 1 1"), "no path leads from state 1 to state 0"),
        (try_written("a 1 0, a 2 0"), "state 0, letter \"a\": the letter is repeated"),
        (try_written("a 1 0, b 0 0"), "letter \"b\": a cost must be from 1 to 10000, not 0"),
        (try_written("a 1 0, b 10001 0"), "not 10001"),
        (try_written("a 1 0,  1 0"), "a letter cannot be empty"),
        (try_written("a 1 0, b 1 1"), "it leads to state 1"),
        (try_written("a 1 1; b 1 0"), "no capacity"),
        (Channel::new(vec![]), "1 to 32 states, not 0"),
        (Channel::new(vec![loops(2); 33]), "1 to 32 states, not 33"),
        (Channel::new(vec![loops(0)]), "no capacity"),
        (Channel::new(vec![loops(257)]), "257 edges, and the limit is 256"),
        (Channel::run_length_limited(2, Some(2)), "no capacity"),
        (Channel::run_length_limited(7, Some(2)), "7, is longer than the longest, 2"),
        (Channel::run_length_limited(usize::MAX, None), "up to 31 zeros"),
    ] {
        let message = channel.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let error = channel::solve(&[1; 257], &limited(1, 3), &Options::new()).unwrap_err();
    assert_eq!(error, SourceError::TooManySymbols { found: 257, limit: 256 });
}
