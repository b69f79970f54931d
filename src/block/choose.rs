//! Choosing how to hold one segment: the smallest of the codings that are worth trying.
//!
//! A code's model cost assumes a memoryless source, and real bytes have runs, so candidates are
//! compared by the size that they really come to.

use super::payload::Payload;
use super::plan::{Counts, ExtraTrees};
use super::refit::refit;
use super::segment::{CodedHeader, CodedSegment, RUN_TAG, STORED_TAG, stream_count};
use super::spans::Source;
use super::{CodeTally, Level, Settings};
use crate::kernel::{Codebook, Cpu, StreamEncoder};
use crate::solve::{Fit, huffman_slots, optimal_slots, quick_slots};

/// Encodes segments, keeping its tables and buffers between them.
#[derive(Default)]
pub(super) struct SegmentEncoder {
    cpu: Cpu,
    streams: StreamEncoder,
    smallest: CodedSegment,
    trial: CodedSegment,
}

/// A segment as the plan has it.
pub(super) struct Planned<'a> {
    pub source: Source<'a>,
    pub counts: &'a Counts,
    pub extra_trees: ExtraTrees,
}

/// What the smallest coding so far is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coding {
    Stored,
    SavedCode,
    OwnCode { certified: bool },
}

/// The search for one segment's smallest coding.
struct Contest<'a> {
    encoder: &'a mut SegmentEncoder,
    source: Source<'a>,
    alphabet: Vec<u8>,
    /// The count of each byte of the alphabet.
    weights: Vec<u64>,
    winner: Coding,
    winning_len: usize,
}

impl SegmentEncoder {
    /// Appends the segment, and returns the tally of the code that it stores, if any.
    pub fn encode(
        &mut self,
        Planned { source, counts, extra_trees }: Planned<'_>,
        settings: &Settings<'_>,
        out: &mut Payload<'_>,
    ) -> CodeTally {
        let (alphabet, weights) = counts.alphabet_and_weights();
        if let [byte] = alphabet[..] {
            out.append(&[RUN_TAG, byte]);
            return CodeTally::default();
        }
        let entropy_len = self.cpu.run(
            #[inline(always)]
            || counts.entropy_bytes(),
        );
        let (winner, winning_len) = (Coding::Stored, 1 + source.len());
        let mut contest = Contest { encoder: self, source, alphabet, weights, winner, winning_len };
        if let Some(shared) = settings.shared {
            let header = CodedHeader::for_saved_code();
            contest.encoder.trial.encode(
                header,
                shared.encoder(),
                source,
                stream_count(source.len()),
            );
            contest.judge_trial(Coding::SavedCode);
        }
        contest.try_own_codes(entropy_len, extra_trees, settings);

        let winner = contest.winner;
        if winner == Coding::Stored {
            out.append(&[STORED_TAG]);
            source.spans.pieces_of(source.block).for_each(|piece| out.append(piece));
        } else {
            self.smallest.write(out);
        }
        CodeTally {
            certified: (winner == Coding::OwnCode { certified: true }).into(),
            unproved: (winner == Coding::OwnCode { certified: false }).into(),
        }
    }
}

impl Contest<'_> {
    fn try_own_codes(
        &mut self,
        entropy_len: usize,
        extra_trees: ExtraTrees,
        settings: &Settings<'_>,
    ) {
        // A description takes at least a bit for each byte of the alphabet.
        if entropy_len + self.alphabet.len() / 8 >= self.winning_len {
            return;
        }
        let slots = huffman_slots(&self.weights);
        let depths = slots.iter().zip(&self.weights);
        let huffman_len = depths.map(|(slot, weight)| u64::from(slot.depth) * weight).sum::<u64>();
        let huffman_len = (huffman_len / 8) as usize;

        // More trees can win back no more than Huffman's redundancy, unless they are refitted.
        let at_stake = huffman_len.saturating_sub(entropy_len);
        let pays = at_stake > extra_trees.bytes(self.alphabet.len());
        let most = settings.max_trees;
        match settings.level {
            _ if most == 1 => {}
            Level::Fast if pays => {
                self.try_fit(quick_slots(&self.weights, most));
            }
            Level::Default if pays => {
                for trees in (2..=most).rev() {
                    self.try_fit(self.solve(trees, settings));
                    // Headers and runs can spoil a code, and then one tree fewer may do better.
                    if trees <= 3 && self.winning_len <= entropy_len + at_stake / 4 {
                        break;
                    }
                }
            }
            Level::Best => (2..=most).for_each(|trees| self.try_refitted(trees, settings)),
            Level::Fast | Level::Default => {}
        }

        // Huffman's algorithm is its own proof for one tree, but the fast level makes no claims.
        if huffman_len < self.winning_len {
            let fit = Fit { trees: vec![slots], certified: settings.level != Level::Fast };
            if let Some(book) = Codebook::new(self.alphabet.clone(), fit.trees) {
                let header = CodedHeader::describing(&book);
                if header.byte_len() + huffman_len < self.winning_len {
                    self.try_code(&book, header, fit.certified);
                }
            }
        }
    }

    fn solve(&self, trees: usize, settings: &Settings<'_>) -> Fit {
        optimal_slots(&self.weights, trees, settings.solver, settings.budget)
    }

    /// Tries the code unless it has a codeword too long for the format.
    fn try_fit(&mut self, fit: Fit) -> Option<Codebook> {
        let book = Codebook::new(self.alphabet.clone(), fit.trees)?;
        self.try_code(&book, CodedHeader::describing(&book), fit.certified);
        Some(book)
    }

    fn try_refitted(&mut self, trees: usize, settings: &Settings<'_>) {
        // Four or five trees nearly always get refitted, so a quick start serves for them.
        let fit = match trees {
            ..=3 => self.solve(trees, settings),
            _ => quick_slots(&self.weights, trees),
        };
        let Some(start) = self.try_fit(fit) else { return };
        if let Some(book) = refit(start, trees, self.source, &mut self.encoder.streams) {
            self.try_code(&book, CodedHeader::describing(&book), false);
        }
    }

    fn try_code(&mut self, book: &Codebook, header: CodedHeader, certified: bool) {
        let SegmentEncoder { streams, trial, .. } = self.encoder;
        streams.load(book);
        trial.encode(header, streams, self.source, stream_count(self.source.len()));
        self.judge_trial(Coding::OwnCode { certified });
    }

    fn judge_trial(&mut self, coding: Coding) {
        let SegmentEncoder { smallest, trial, .. } = self.encoder;
        if trial.byte_len() < self.winning_len {
            (self.winner, self.winning_len) = (coding, trial.byte_len());
            std::mem::swap(smallest, trial);
        }
    }
}
