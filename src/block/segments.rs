//! Carrying out a plan of spans: its map, and each segment's streams.

use super::{CodeTally, SharedCode};
use crate::format::{CodedHeader, Payload, Segment, Source, Spans};
use crate::kernel::{StreamBuffer, StreamEncoder};
use crate::plan::{Candidate, Coding, Settings, SpanPlan, choose_coding, stream_count};

/// Writes segments, keeping its tables and buffers between them.
#[derive(Default)]
pub(super) struct SegmentWriter {
    streams: StreamEncoder,
    smallest: CodedSegment,
    trial: CodedSegment,
}

impl SegmentWriter {
    /// Appends the map and the segments that `plan` cuts `bytes` into.
    pub fn write(
        &mut self,
        bytes: &[u8],
        plan: &SpanPlan,
        settings: &Settings,
        shared: Option<&SharedCode>,
        out: &mut Payload<'_>,
    ) -> CodeTally {
        let mut tally = CodeTally::default();
        plan.map.write(out);
        for (spans, counts) in plan.map.segments().iter().zip(&plan.counts) {
            let (source, mut smallest_len) = (Source { block: bytes, spans }, usize::MAX);
            let mut measure = |candidate: Candidate<'_>| {
                let len = self.encode_trial(candidate, source, shared);
                if len < smallest_len {
                    smallest_len = len;
                    std::mem::swap(&mut self.smallest, &mut self.trial);
                }
                len
            };
            let coding = choose_coding(source, counts, plan, settings, &mut measure);
            match coding {
                Coding::Stored => Segment::write_stored(source, out),
                Coding::Run(byte) => Segment::write_run(byte, out),
                Coding::SavedCode | Coding::OwnCode { .. } => self.smallest.write(out),
            }
            tally.count(coding);
        }
        tally
    }

    fn encode_trial(
        &mut self,
        candidate: Candidate<'_>,
        source: Source<'_>,
        shared: Option<&SharedCode>,
    ) -> usize {
        let (book, header, encoder) = match candidate {
            Candidate::OwnCode(book, header) => {
                self.streams.load(book);
                (book, header, &self.streams)
            }
            Candidate::SavedCode => {
                let shared = shared.expect("the settings say that there is a saved code");
                (shared.book(), CodedHeader::for_saved_code(), shared.encoder())
            }
        };
        self.trial.encode(header, encoder, source, stream_count(book, source.len()));
        self.trial.byte_len()
    }
}

/// A coded segment that may or may not be written.
#[derive(Default)]
pub(super) struct CodedSegment {
    header: Vec<u8>,
    streams: StreamBuffer,
}

impl CodedSegment {
    /// Replaces this segment with `source` in `streams` streams, under the code loaded in `encoder`.
    pub fn encode(
        &mut self,
        header: CodedHeader,
        encoder: &StreamEncoder,
        source: Source<'_>,
        streams: usize,
    ) {
        self.streams.clear();
        let encode =
            |share: Spans| encoder.encode(share.pieces_of(source.block), &mut self.streams) as u32;
        let lens: Vec<u32> = source.spans.shares(streams).map(encode).collect();
        self.header = header.finish(&lens);
    }

    pub fn byte_len(&self) -> usize {
        self.header.len() + self.streams.as_slice().len()
    }

    pub fn write(&self, out: &mut Payload<'_>) {
        out.append(&self.header);
        out.append(self.streams.as_slice());
    }
}
