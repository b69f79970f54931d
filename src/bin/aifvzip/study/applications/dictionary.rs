//! The report on a parsing dictionary.

use aifvzip::applications::parsing::{self, Solution, Word};
use aifvzip::markov::Options;
use anyhow::Result;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::{Report, Speller, listing};
use crate::study::baseline::Baseline;
use crate::study::distribution::Distribution;
use crate::study::show::search::SearchView;
use crate::study::show::{TextTable, decimal, fractions, gap, to_float, trace};
use crate::text::plural;

/// Bits per symbol that differ by less than this print alike.
const SAME_BITS: f64 = 5e-7;

pub struct DictionaryReport<'a> {
    distribution: &'a Distribution,
    solution: Solution,
    baseline: Baseline,
    tunstall: Option<BigRational>,
}

impl<'a> DictionaryReport<'a> {
    pub fn solve(distribution: &'a Distribution, words: usize, options: &Options) -> Result<Self> {
        let solution = parsing::solve(&distribution.counts, words, options)?;
        SearchView::from(solution.chain()).note_if_unproved();
        let baseline = Baseline::of(&distribution.counts)?;
        Ok(Self { distribution, tunstall: solution.tunstall(), solution, baseline })
    }

    fn words_per_tree(&self) -> usize {
        self.solution.dictionary().words_per_tree()
    }

    fn words(&self, tree: usize) -> impl Iterator<Item = Word> {
        (0..).map_while(move |codeword| self.solution.dictionary().word(tree, codeword))
    }

    fn bits_per_symbol(&self, symbols_per_word: &BigRational) -> f64 {
        (self.words_per_tree() as f64).log2() / to_float(symbols_per_word)
    }

    fn tree_text(&self, tree: usize) -> String {
        let names = &self.distribution.symbols;
        let coded = names.iter().zip(&self.distribution.counts).filter(|&(_, &count)| count > 0);
        let speller = Speller::for_alphabet(coded.map(|(name, _)| name));
        let mut table = TextTable::new([">codeword", "word", "next"]);
        for (codeword, word) in self.words(tree).enumerate() {
            let spelled = speller.spell(word.symbols.iter().map(|&symbol| &names[symbol]));
            table.push([codeword.to_string(), spelled, format!("T_{}", word.next_tree)]);
        }
        let share = to_float(&self.solution.chain().stationary()[tree]) * 100.0;
        format!("T_{tree}, for {share:.1}% of the words\n{table}")
    }

    fn comparison(&self) -> String {
        let mut table = TextTable::new(["", ">bits per symbol", ">symbols per word"]);
        table.push(["Entropy".into(), format!("{:.6}", self.baseline.entropy)]);
        table.push(["Huffman".into(), decimal(&self.baseline.huffman)]);
        let own = self.solution.symbols_per_word();
        for (name, length) in [("Tunstall", self.tunstall.as_ref()), ("AIVF", Some(&own))] {
            let bits = length.map(|length| format!("{:.6}", self.bits_per_symbol(length)));
            let cells = [bits, length.map(decimal)].map(|cell| cell.unwrap_or("-".into()));
            table.push([name.into()].into_iter().chain(cells));
        }
        let words = self.words_per_tree();
        let width = match words.is_power_of_two() {
            true => plural(words.ilog2().into(), "bit"),
            false => format!("log2({words}) = {:.6} bits", (words as f64).log2()),
        };
        let missing = match self.tunstall {
            Some(_) => "",
            None => "  Tunstall's tree needs a codeword for each symbol.\n",
        };
        format!("With codewords of {width}\n{table}{missing}")
    }

    fn against_huffman(&self) -> String {
        let own = self.solution.symbols_per_word();
        let (bits, huffman) = (self.bits_per_symbol(&own), to_float(&self.baseline.huffman));
        let against_huffman = match bits - huffman {
            excess if excess.abs() < SAME_BITS => "as many bits as".into(),
            excess => {
                let direction = if excess > 0.0 { "more" } else { "fewer" };
                format!("{:.2}% {direction} bits than", excess.abs() / huffman * 100.0)
            }
        };
        format!("  The dictionary takes {against_huffman} Huffman's code.\n")
    }

    fn verdict(&self) -> String {
        if self.solution.is_optimal() {
            return SearchView::from(self.solution.chain()).verdict();
        }
        let bound = self.solution.upper_bound();
        format!(
            "Unproved: the budget ran out before the search ended.\n\
             The optimum is at most {} symbols per word, which leaves a gap of {}.\n",
            decimal(&bound),
            gap(&(&bound - self.solution.symbols_per_word())),
        )
    }
}

impl Report for DictionaryReport<'_> {
    fn to_json(&self) -> Value {
        let (own, chain) = (self.solution.symbols_per_word(), self.solution.chain());
        let mut report = json!({
            "words": self.words_per_tree(),
            "symbols_per_word": own.to_string(),
            "symbols_per_word_decimal": to_float(&own),
            "optimal": self.solution.is_optimal(),
            "upper_bound": self.solution.upper_bound().to_string(),
            "bits_per_symbol": self.bits_per_symbol(&own),
            "tunstall_symbols_per_word": self.tunstall.as_ref().map(ToString::to_string),
        });
        self.baseline.add_to(&mut report);
        report["symbols"] = json!(self.distribution.symbols);
        report["counts"] = json!(self.distribution.counts);
        // A tree can hold millions of symbols, which as arrays would take a gigabyte to print.
        let entry = |word: Word| {
            let indices: Vec<_> = word.symbols.iter().map(ToString::to_string).collect();
            json!({"word": indices.join(" "), "next": word.next_tree})
        };
        let trees = 0..self.solution.dictionary().tree_count();
        report["dictionary"] = trees.map(|k| Value::from_iter(self.words(k).map(entry))).collect();
        report["stationary"] = json!(fractions(chain.stationary()));
        report["x"] = json!(fractions(chain.point()));
        report["oracle_calls"] = json!(chain.oracle_calls());
        if !chain.steps().is_empty() {
            report["trace"] = trace::to_json(chain.steps());
        }
        report
    }

    fn sections(&self) -> Vec<String> {
        let mut steps = trace::to_text(self.solution.chain().steps());
        if !steps.is_empty() {
            steps += "  The cost is minus the symbols per word.\n";
        }
        let trees = self.solution.dictionary().tree_count();
        let standing = if self.solution.is_optimal() { "Optimal" } else { "Unproved" };
        let (words, symbols) = (self.words_per_tree(), trees + 1);
        let title = format!("{standing} dictionary of {words} words for {symbols} symbols\n");
        let nexts = |tree| self.words(tree).map(|word| word.next_tree).collect();
        let nexts: Vec<_> = (0..trees).map(nexts).collect();
        let trees = listing("trees", &nexts, |tree| self.tree_text(tree));
        let comparison = self.comparison() + &self.against_huffman();
        [vec![title + &self.verdict(), comparison], trees, vec![steps]].concat()
    }
}
