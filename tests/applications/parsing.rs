//! Parsing dictionaries.

use std::collections::BTreeSet;

use aifvzip::BigRational;
use aifvzip::applications::SourceError;
use aifvzip::applications::parsing::{self, DecodeError, ParsingError, Solution};
use aifvzip::markov::Options;
use proptest::prelude::{prop_assert, prop_assert_eq, proptest};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::{
    ENGLISH, Row, SOLVERS, cases, counts, fraction, long_run_cost, product, ratio,
    source_and_message,
};

#[track_caller]
fn optimum(counts: &[u64], words: usize) -> Solution {
    let solution = parsing::solve(counts, words, &Options::new()).unwrap();
    assert!(solution.is_optimal(), "{words} words for {counts:?}");
    assert_eq!(solution.upper_bound(), solution.symbols_per_word());
    solution
}

#[track_caller]
fn check(counts: &[u64], words: usize, symbols_per_word: &str, tunstall: Option<&str>) {
    let solution = optimum(counts, words);
    assert_eq!(solution.symbols_per_word(), ratio(symbols_per_word));
    assert_eq!(solution.tunstall(), tunstall.map(ratio));
}

#[test]
fn known_optima_are_met_exactly() {
    check(&[3, 1], 8, "3623/1024", Some("3623/1024"));
    check(&[6, 3, 1], 2, "5/7", None);
    check(&[6, 3, 1], 4, "245/163", Some("1"));
    check(&[6, 3, 1], 16, "8879/2930", Some("709/250"));
    check(&[6, 3, 1], 256, "1415417487023993/231161781406250", Some("11677713/1953125"));
    check(&[1, 1, 1], 9, "2", Some("2"));
    check(&[18, 1, 1], 4, "2710/1171", Some("1"));
    check(&[4, 2, 1, 1], 4, "8/7", Some("1"));
    check(&[4, 3, 2, 1], 16, "517030/241513", Some("103/50"));
    check(&[5, 4, 3, 2, 1], 8, "32530/23831", Some("1"));
    check(&[64, 32, 16, 8, 4, 2, 1, 1], 32, "320/127", Some("2"));
    check(&[64, 32, 16, 8, 4, 2, 1, 1], 4, "128/127", None);
    check(
        &ENGLISH,
        256,
        "421627098943343450167370772691049832372443088260535785316171135710521455818229876889\
         3497628073458962347864358011958663888685394845053773711550139902/2201451449693133912\
         479731188698213229913341540214178454632283247166777579255620486700618745726671987571\
         907606710479660217034384219236144081918712241",
        Some("8389/5022"),
    );
}

/// A word's symbols and next tree.
type Word = (Vec<usize>, usize);

/// The words of every node with `words` codewords whose children may start at `first`.
fn every_tree(symbols: usize, first: usize, words: usize) -> Vec<Vec<Word>> {
    let mut trees = Vec::new();
    for missing in (first..=symbols).filter(|&missing| missing != symbols - 1) {
        let own = Vec::from_iter((missing < symbols).then(|| (Vec::new(), missing)));
        let sizes = vec![Vec::from_iter(1..words); missing - first];
        for sizes in product(&sizes) {
            if sizes.iter().copied().sum::<usize>() + own.len() != words {
                continue;
            }
            let subtrees: Vec<_> =
                sizes.iter().map(|&&size| every_tree(symbols, 0, size)).collect();
            for children in product(&subtrees) {
                let below = (first..).zip(children).flat_map(|(symbol, child)| {
                    child.iter().map(move |(rest, next)| ([&[symbol], &rest[..]].concat(), *next))
                });
                trees.push(own.iter().cloned().chain(below).collect());
            }
        }
    }
    trees
}

/// For falling `counts`. The cost is the mean length.
fn row(counts: &[u64], tree: usize, words: &[Word]) -> Row {
    let tail = |from: usize| counts[from..].iter().sum();
    let outcomes = words.iter().map(|(symbols, next)| {
        let chance: BigRational = symbols.iter().map(|&s| fraction(counts[s], tail(0))).product();
        (chance * fraction(tail(*next), tail(tree)), symbols.len() as u64, *next)
    });
    Row::of(counts.len() - 1, outcomes)
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn no_tiny_dictionary_is_better(mut counts in counts(2..=4), words in 2..=5usize) {
        counts.sort_by(|a, b| b.cmp(a));
        let (symbols, trees) = (counts.len(), 0..counts.len() - 1);
        let words = words.min(7 - symbols);
        let rows = |k| {
            let rows = every_tree(symbols, k, words).into_iter().map(|tree| row(&counts, k, &tree));
            Vec::from_iter(BTreeSet::from_iter(rows))
        };
        let rows: Vec<_> = trees.clone().map(rows).collect();
        let best = product(&rows).iter().filter_map(|chain| long_run_cost(chain)).max().unwrap();

        for solver in SOLVERS {
            let solution = parsing::solve(&counts, words, &Options::new().solver(solver)).unwrap();
            prop_assert!(solution.is_optimal());
            prop_assert_eq!(&solution.symbols_per_word(), &best);

            // The figure belongs to the words that the dictionary really has.
            let own = trees.clone().map(|k| {
                let words = (0..).map_while(|codeword| solution.dictionary().word(k, codeword));
                row(&counts, k, &Vec::from_iter(words.map(|word| (word.symbols, word.next_tree))))
            });
            let own: Vec<_> = own.collect();
            prop_assert_eq!(&long_run_cost(&Vec::from_iter(&own)).unwrap(), &best);
        }
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn messages_come_back((counts, message) in source_and_message(), words in 2..24usize) {
        let solution = optimum(&counts, words);
        let codewords = solution.dictionary().encode(&message).unwrap();
        prop_assert!(codewords.iter().all(|&codeword| usize::from(codeword) < words));
        prop_assert_eq!(solution.dictionary().decode(&codewords, message.len()).unwrap(), message);
        prop_assert!(solution.tunstall() <= Some(solution.symbols_per_word()));
    }
}

#[test]
fn the_encoder_takes_the_words_that_the_figure_counts_on() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let draw = |_| [0, 0, 0, 0, 0, 0, 1, 1, 1, 2][random.next_u32() as usize % 10];
    let message: Vec<_> = (0..1_000_000).map(draw).collect();
    let codewords = optimum(&[6, 3, 1], 4).dictionary().encode(&message).unwrap();
    let symbols_per_word = message.len() as f64 / codewords.len() as f64;
    assert!((symbols_per_word - 245.0 / 163.0).abs() < 0.005, "{symbols_per_word}");
}

#[test]
fn counts_that_floats_cannot_tell_apart_still_match_tunstall_on_two_symbols() {
    for words in 2..40 {
        let solution = optimum(&[(1 << 61) + 1, 1 << 61], words);
        assert_eq!(Some(solution.symbols_per_word()), solution.tunstall(), "{words}");
    }
}

#[test]
fn a_spent_budget_gives_a_working_dictionary_and_a_true_bound() {
    // With equal counts, very many splits tie.
    let best = optimum(&[1; 27], 512).symbols_per_word();
    let solution = parsing::solve(&[1; 27], 512, &Options::new().budget(0)).unwrap();
    assert!(!solution.is_optimal());
    assert!(solution.symbols_per_word() <= best && best < solution.upper_bound());
    let message = Vec::from_iter(0..27);
    let codewords = solution.dictionary().encode(&message).unwrap();
    assert_eq!(solution.dictionary().decode(&codewords, 27).unwrap(), message);
}

#[test]
fn bad_messages_are_refused() {
    let solution = optimum(&[1, 0, 1], 4);
    let dictionary = solution.dictionary();
    assert_eq!(dictionary.encode(&[0, 1]).unwrap_err().symbol, 1);
    assert_eq!(dictionary.encode(&[3]).unwrap_err().symbol, 3);
    assert_eq!(dictionary.decode(&[4], 2), Err(DecodeError::UnknownCodeword { codeword: 4 }));
    assert_eq!(dictionary.decode(&[0, 0], 2), Err(DecodeError::TooManyCodewords { used: 1 }));
    let short = DecodeError::TooFewCodewords { found: 2, expected: usize::MAX };
    assert_eq!(dictionary.decode(&[0], usize::MAX), Err(short));
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let error = |counts: &[u64], words| parsing::solve(counts, words, &Options::new()).unwrap_err();
    assert_eq!(error(&[1, 1], 1), ParsingError::WordCount { found: 1 });
    assert_eq!(error(&[1, 1], 4097), ParsingError::WordCount { found: 4097 });
    assert_eq!(error(&[5, 0], 4), SourceError::TooFewSymbols.into());
    assert_eq!(error(&[1; 129], 4), SourceError::TooManySymbols { found: 129, limit: 128 }.into());
    assert_eq!(error(&[1 << 63; 2], 4), SourceError::TotalTooLarge { total: 1 << 64 }.into());
    let too_long = ParsingError::FractionsTooLong { bits: 1999 * 41, limit: 1 << 16 };
    assert_eq!(error(&[1 << 40, 1], 2000), too_long);
}
