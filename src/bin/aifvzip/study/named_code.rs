//! A code with the names of its symbols, as a table and as JSON.

use aifvzip::code::{Code, Codeword};
use aifvzip::solve::Solution;
use serde_json::{Value, json};

use super::show::{TextTable, code_name, codeword_label, share, symbol_label};
use crate::text::plural;

/// A code and the names of its symbols.
pub struct NamedCode {
    pub code: Code,
    pub symbols: Vec<String>,
    /// The trees that no message reaches. An archive leaves them out, so others take their place.
    pub stand_ins: Vec<usize>,
}

impl NamedCode {
    pub fn new(code: Code, symbols: Vec<String>) -> Self {
        Self { code, symbols, stand_ins: Vec::new() }
    }

    /// A code whose symbols are the bytes of `alphabet`, named as `solve FILE` names them.
    pub fn of_bytes(code: Code, alphabet: &[u8]) -> Self {
        Self::new(code, alphabet.iter().copied().map(byte_name).collect())
    }

    /// The code of a `solution` for `symbols`, of which those of weight zero have no codeword.
    pub fn solved(solution: &Solution, symbols: &[String]) -> Self {
        let coded = solution.symbols().iter().map(|&index| symbols[index].clone());
        Self::new(solution.code().clone(), coded.collect())
    }

    /// The heading of a code that a search has found.
    pub fn title(&self, is_optimal: bool) -> String {
        let name = code_name(self.code.trees().len());
        let symbols = plural(self.symbols.len() as u64, "symbol");
        format!("{} {name} code for {symbols}", if is_optimal { "Optimal" } else { "Unproved" })
    }

    /// A row for each symbol, with its codeword in each tree, and its probability if there are
    /// `counts`. A key to the notation follows.
    pub fn to_text(&self, counts: Option<&[u64]>) -> String {
        let trees: Vec<_> = (self.code.trees().iter().enumerate())
            .filter(|(tree, _)| !self.stand_ins.contains(tree))
            .collect();
        let is_prefix_code = self.code.trees().len() == 1;
        let tree_heading =
            |tree: usize| if is_prefix_code { "codeword".into() } else { format!("T_{tree}") };
        let headings = ["symbol".into()].into_iter().chain(counts.map(|_| ">probability".into()));
        let mut table = TextTable::new(headings.chain(trees.iter().map(|&(k, _)| tree_heading(k))));

        let total = counts.into_iter().flatten().copied().map(u128::from).sum();
        for (symbol, name) in self.symbols.iter().enumerate() {
            let probability = counts.map(|counts| share(counts[symbol], total));
            let codewords = trees.iter().map(|(_, tree)| cell(&tree.codewords()[symbol]));
            table.push([symbol_label(name)].into_iter().chain(probability).chain(codewords));
        }

        let mut text = table.to_string();
        let mut codewords = trees.iter().flat_map(|(_, tree)| tree.codewords());
        if codewords.clone().any(|codeword| codeword.degree() > 0) {
            text += "  Coding starts in tree T_0. After a codeword marked >k, which is a master of\n  \
                     degree k, the next tree is T_k; after any other it is T_0.\n";
        }
        if codewords.any(Codeword::is_empty) {
            text += "  ε is the empty codeword, which takes no bits.\n";
        }
        for tree in &self.stand_ins {
            text += &format!("  T_{tree} is never reached, so it is left out.\n");
        }
        text
    }

    /// Adds "trees" to a JSON object, and "stand_in_trees" if there are any.
    pub fn add_to(&self, report: &mut Value) {
        let entry = |(symbol, codeword): (&String, &Codeword)| {
            let (bits, degree) = (codeword.to_string(), codeword.degree());
            json!({"symbol": symbol, "codeword": bits, "degree": degree})
        };
        report["trees"] = (self.code.trees().iter())
            .map(|tree| Value::from_iter(self.symbols.iter().zip(tree.codewords()).map(entry)))
            .collect();
        if !self.stand_ins.is_empty() {
            report["stand_in_trees"] = json!(self.stand_ins);
        }
    }
}

fn cell(codeword: &Codeword) -> String {
    match codeword.degree() {
        0 => codeword_label(codeword),
        next_tree => format!("{} >{next_tree}", codeword_label(codeword)),
    }
}

/// A printable ASCII byte is its own name; any other is called as in `0x0a`.
pub fn byte_name(byte: u8) -> String {
    match byte {
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("{byte:#04x}"),
    }
}
