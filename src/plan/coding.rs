//! Choosing how to hold one segment: the smallest of the codings that are worth trying.
//!
//! A code's cost assumes a memoryless source, and real bytes have runs, so candidates are compared
//! by the size that they really come to. The caller measures that.

use super::estimate::{BYTE, Cost};
use super::refit::refit;
use super::tuning::{CodeSearch, MAX_SOLVED_TREES, REDUNDANCY_LEFT, extra_trees_len};
use super::{Settings, SpanPlan};
use crate::format::{Codebook, CodedHeader, Source};
use crate::kernel::{Counts, Cpu};
use crate::solve::{Fit, huffman_slots, optimal_slots, quick_slots};

/// How a segment is held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    Stored,
    Run(u8),
    SavedCode,
    OwnCode { trees: usize, certified: bool },
}

/// A code whose size on the segment is to be measured.
pub(crate) enum Candidate<'a> {
    SavedCode,
    OwnCode(&'a Codebook, CodedHeader),
}

/// The coding for the bytes of `source`. If it has a code, that is the first candidate for which
/// `measure` gave the least size.
pub(crate) fn choose_coding(
    source: Source<'_>,
    counts: &Counts,
    plan: &SpanPlan,
    settings: &Settings,
    measure: &mut dyn FnMut(Candidate<'_>) -> usize,
) -> Coding {
    let alphabet = counts.alphabet();
    let is_plain = settings.tuning().codes == CodeSearch::Plain;
    if let [byte] = alphabet[..]
        && !(is_plain && settings.has_saved_code)
    {
        return Coding::Run(byte);
    }
    let weights = alphabet.iter().map(|&byte| counts.0[usize::from(byte)].into()).collect();
    let (best, best_len) = (
        Coding::Stored,
        1 + source.len() - plan.effort.coding_price.of(source.len() as Cost) as usize,
    );
    let mut search = Search { source, settings, measure, alphabet, weights, best, best_len };
    if settings.has_saved_code {
        search.try_candidate(Candidate::SavedCode, Coding::SavedCode);
    }
    if !is_plain {
        let entropy_len = (counts.entropy(Cpu::detect(), source.len() as u32) / 8.0) as usize;
        search.try_own_codes(entropy_len, plan);
    } else if !settings.has_saved_code {
        // Only a codeword too long for the format makes this go on to fewer trees.
        (1..=settings.trees()).rev().find_map(|trees| search.try_fit(search.solve(trees)));
    }
    search.best
}

/// The search for one segment's smallest coding.
struct Search<'a> {
    source: Source<'a>,
    settings: &'a Settings,
    measure: &'a mut dyn FnMut(Candidate<'_>) -> usize,
    alphabet: Vec<u8>,
    /// The count of each byte of the alphabet.
    weights: Vec<u64>,
    best: Coding,
    best_len: usize,
}

impl Search<'_> {
    fn try_own_codes(&mut self, entropy_len: usize, plan: &SpanPlan) {
        // A description takes at least a bit for each byte of the alphabet.
        if entropy_len + self.alphabet.len() / 8 >= self.best_len {
            return;
        }
        let slots = huffman_slots(&self.weights);
        let depths = slots.iter().zip(&self.weights);
        let huffman_len = depths.map(|(slot, weight)| u64::from(slot.depth) * weight).sum::<u64>();
        let huffman_len = (huffman_len / 8) as usize;

        // More trees can win back no more than Huffman's redundancy, unless they are refitted.
        let redundancy = huffman_len.saturating_sub(entropy_len);
        let price = plan.effort.extra_trees_price.of(plan.segment_price)
            + plan.effort.extra_trees_share.of(huffman_len as Cost * BYTE);
        let pays = redundancy > extra_trees_len(self.alphabet.len()) + (price / BYTE) as usize;
        let (most, method) = match (self.settings.trees(), self.settings.tuning().codes) {
            (most, CodeSearch::Refitted) if self.source.len() < plan.effort.min_refit_len => {
                (most.min(MAX_SOLVED_TREES), CodeSearch::Proved)
            }
            asked => asked,
        };
        match method {
            _ if most == 1 => {}
            CodeSearch::Quick if pays => {
                self.try_fit(quick_slots(&self.weights, most));
            }
            CodeSearch::Proved if pays => {
                for trees in (2..=most).rev() {
                    self.try_fit(self.solve(trees));
                    // Headers and runs can spoil a code, and then one tree fewer may do better.
                    let is_close = self.best_len <= entropy_len + redundancy / REDUNDANCY_LEFT;
                    if trees <= MAX_SOLVED_TREES && is_close {
                        break;
                    }
                }
            }
            CodeSearch::Refitted => (2..=most).for_each(|trees| self.try_refitted(trees)),
            CodeSearch::Plain | CodeSearch::Quick | CodeSearch::Proved => {}
        }

        if huffman_len < self.best_len
            && let Some(book) = Codebook::new(self.alphabet.clone(), vec![slots])
        {
            let header = CodedHeader::describing(&book);
            if header.byte_len() + huffman_len < self.best_len {
                // Huffman's algorithm is its own proof, but the quick search makes no claims.
                self.try_code(&book, header, method != CodeSearch::Quick);
            }
        }
    }

    fn solve(&self, trees: usize) -> Fit {
        optimal_slots(&self.weights, trees, self.settings.solver, self.settings.budget)
    }

    /// Tries the code unless it has a codeword too long for the format.
    fn try_fit(&mut self, fit: Fit) -> Option<Codebook> {
        let book = Codebook::new(self.alphabet.clone(), fit.trees)?;
        self.try_code(&book, CodedHeader::describing(&book), fit.certified);
        Some(book)
    }

    fn try_refitted(&mut self, trees: usize) {
        let fit = match trees {
            ..=MAX_SOLVED_TREES => self.solve(trees),
            _ => quick_slots(&self.weights, trees),
        };
        let Some(start) = self.try_fit(fit) else { return };
        if let Some(book) = refit(start, trees, self.source) {
            self.try_code(&book, CodedHeader::describing(&book), false);
        }
    }

    fn try_code(&mut self, book: &Codebook, header: CodedHeader, certified: bool) {
        let coding = Coding::OwnCode { trees: book.reachable_trees(), certified };
        self.try_candidate(Candidate::OwnCode(book, header), coding);
    }

    fn try_candidate(&mut self, candidate: Candidate<'_>, coding: Coding) {
        let len = (self.measure)(candidate);
        if len < self.best_len {
            (self.best, self.best_len) = (coding, len);
        }
    }
}
