//! What `compress -v` says about an archive.

use aifvzip::code::MAX_TREES;
use aifvzip::{ModelInfo, Summary};

use crate::text::{plural, ratio};

/// More models than this would make the line too long. `info` lists them.
const MAX_MODELS_NAMED: usize = 3;

/// What was asked for, where that changes the meaning of a [`Summary`].
pub struct Request {
    /// The number of trees of a `--plain` code.
    pub plain_trees: Option<usize>,
    pub has_saved_code: bool,
}

/// The sizes, the codes, the models and, for `--plain`, what the format forced.
pub fn describe(summary: &Summary, models: &[ModelInfo], request: &Request) -> String {
    let (original_len, archive_len) = (summary.bytes_in(), summary.bytes_out());
    let (ratio, codes) = (ratio(original_len, archive_len), codes(summary, request));
    let opening = format!("{original_len} -> {archive_len} bytes, ratio {ratio:.3}, {codes}");
    let exceptions = request.plain_trees.map(|trees| exceptions(summary, trees));
    let clauses = [opening].into_iter().chain(model_names(models));
    clauses.chain(exceptions.into_iter().flatten()).collect::<Vec<_>>().join("; ")
}

/// The summary counts only codes that the archive stores, of which a saved code is never one.
fn codes(summary: &Summary, request: &Request) -> String {
    let proved = |count| {
        let whose = if count == 1 { "its" } else { "their" };
        format!("{} proved optimal for {whose} number of trees", plural(count, "code"))
    };
    let stored = match (summary.certified_codes(), summary.unproved_codes()) {
        (0, 0) if summary.saved_code_segments() > 0 => {
            return "the saved code used, no code stored".to_owned();
        }
        (0, 0) => return "no code stored".to_owned(),
        (count, 0) => proved(count),
        (0, unproved) => format!("{} unproved", plural(unproved, "code")),
        (count, unproved) => format!("{}, {unproved} unproved", proved(count)),
    };
    let place = if request.has_saved_code { "stored where the saved code did worse: " } else { "" };
    format!("{place}{stored} ({})", tree_counts(summary))
}

/// As in "3 trees", or "2 with 1 tree, 5 with 3 trees".
fn tree_counts(summary: &Summary) -> String {
    let used: Vec<_> = (1..=MAX_TREES).filter(|&n| summary.codes_with_trees(n) > 0).collect();
    let trees = |count: usize| plural(count as u64, "tree");
    match used[..] {
        [only] => trees(only),
        _ => {
            let group = |&n: &usize| format!("{} with {}", summary.codes_with_trees(n), trees(n));
            used.iter().map(group).collect::<Vec<_>>().join(", ")
        }
    }
}

/// Each model is a clause of its own, because the names hold commas.
fn model_names(models: &[ModelInfo]) -> impl Iterator<Item = String> {
    let unnamed = models.len().saturating_sub(MAX_MODELS_NAMED) as u64;
    let named = models.iter().take(MAX_MODELS_NAMED).map(|model| format!("model: {model}"));
    named.chain((unnamed > 0).then(|| format!("and {}", plural(unnamed, "more model"))))
}

/// Where a `--plain` archive does not hold a code of `trees` trees. Each segment is a whole block.
fn exceptions(summary: &Summary, trees: usize) -> impl Iterator<Item = String> {
    let smaller_codes = (1..trees).map(|fewer| summary.codes_with_trees(fewer)).sum();
    let causes = [
        (smaller_codes, format!("with fewer than {trees} trees, as the others are never reached")),
        (summary.run_segments(), "held as a run, as there is only one symbol".to_owned()),
        (summary.stored_segments(), "left uncoded, as the data would grow".to_owned()),
    ];
    let present = causes.into_iter().filter(|&(blocks, _)| blocks > 0);
    present.map(|(blocks, cause)| format!("{} {cause}", plural(blocks, "block")))
}
