//! The report on a code for a channel.

use std::path::Path;

use aifvzip::applications::channel::{self, Channel, Codeword, Solution};
use aifvzip::markov::Options;
use anyhow::Result;
use serde_json::{Value, json};

use super::{Report, Speller, channel_file, listing};
use crate::study::baseline::entropy;
use crate::study::distribution::Distribution;
use crate::study::show::search::SearchView;
use crate::study::show::{TextTable, decimal, share, symbol_label, to_float};
use crate::text::plural;

pub struct ChannelReport<'a> {
    distribution: &'a Distribution,
    channel: Channel,
    solution: Solution,
}

impl<'a> ChannelReport<'a> {
    pub fn solve(distribution: &'a Distribution, name: &Path, options: &Options) -> Result<Self> {
        let channel = channel_file::read(name)?;
        let solution = channel::solve(&distribution.counts, &channel, options)?;
        SearchView::from(&solution).note_if_unproved();
        Ok(Self { distribution, channel, solution })
    }

    /// No code of any kind costs less for each symbol.
    fn capacity_bound(&self) -> f64 {
        entropy(&self.distribution.counts) / self.channel.capacity()
    }

    fn table_text(&self, state: usize) -> String {
        let Distribution { symbols, counts, .. } = self.distribution;
        let total = counts.iter().copied().map(u128::from).sum();
        let edges = self.channel.states().iter().flatten();
        let speller = Speller::for_alphabet(edges.map(|edge| &edge.letter));
        let mut table = TextTable::new(["symbol", ">probability", "codeword", ">cost", ">next"]);
        for codeword in &self.solution.code().tables()[state] {
            table.push([
                symbol_label(&symbols[codeword.symbol]),
                share(counts[codeword.symbol], total),
                speller.spell(codeword.letters.iter()),
                codeword.cost.to_string(),
                codeword.next.to_string(),
            ]);
        }
        format!("State {state}\n{table}")
    }

    fn comparison(&self) -> String {
        let (bound, single) = (self.capacity_bound(), self.solution.single_table());
        let standing = if single.is_optimal { "Best" } else { "Unproved" };
        let single_name = format!("{standing} single table, in state {}", single.state);
        let mut table = TextTable::new(["", ">cost", ">above the bound", "exactly"]);
        table.push(["Capacity bound".into(), format!("{bound:.6}")]);
        let own = ("A table for each state".into(), self.solution.cost());
        for (name, cost) in [(single_name, &single.cost), own] {
            let excess = (to_float(cost) / bound - 1.0).max(0.0) * 100.0;
            table.push([name, decimal(cost), format!("{excess:.2}%"), cost.to_string()]);
        }
        format!(
            "Cost per symbol\n{table}  The bound is the entropy, {:.6} bits, over the capacity, \
             {:.6} bits per unit of cost.\n",
            entropy(&self.distribution.counts),
            self.channel.capacity(),
        )
    }
}

impl Report for ChannelReport<'_> {
    fn to_json(&self) -> Value {
        let Distribution { symbols, counts, .. } = self.distribution;
        let entry = |Codeword { symbol, letters, cost, next, .. }: &Codeword| json!({"symbol": symbols[*symbol], "letters": letters, "cost": cost, "next": next});
        let tables = self.solution.code().tables().iter();
        let single = self.solution.single_table();
        SearchView::from(&self.solution).to_json(|report| {
            report["single_table"] = json!({
                "cost": single.cost.to_string(),
                "state": single.state,
                "optimal": single.is_optimal,
            });
            report["capacity_bound"] = json!(self.capacity_bound());
            report["capacity"] = json!(self.channel.capacity());
            report["entropy"] = json!(entropy(counts));
            report["symbols"] = json!(symbols);
            report["counts"] = json!(counts);
            report["channel"] = channel_file::to_json(&self.channel);
            report["tables"] = tables.map(|t| Value::from_iter(t.iter().map(entry))).collect();
        })
    }

    fn sections(&self) -> Vec<String> {
        let search = SearchView::from(&self.solution);
        let mut steps = search.trace_text();
        if !steps.is_empty() {
            steps += "  These chains jump to state 0 once in 2^20 steps. The proof that follows \
                      has no jumps.\n";
        }
        let tables = self.solution.code().tables();
        let title = format!(
            "{} code for {} symbols on a channel of {}\n",
            if self.solution.is_optimal() { "Optimal" } else { "Unproved" },
            tables[0].len(),
            plural(tables.len() as u64, "state"),
        );
        let nexts = tables.iter().map(|table| table.iter().map(|word| word.next).collect());
        let tables = listing("tables", &Vec::from_iter(nexts), |state| self.table_text(state));
        [vec![title + &search.verdict(), self.comparison()], tables, vec![steps]].concat()
    }
}
