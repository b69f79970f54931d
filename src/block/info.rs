//! An account of a payload, from its headers alone.

use super::ModelInfo;
use super::model_info::Models;
use crate::code::Code;
use crate::format::{
    BlockError, Codebook, Layout, PayloadReader, Segment, Spans, TreeSlots, code_with_stand_ins,
};

/// How a segment's bytes are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SegmentKind {
    /// As they are.
    Stored,
    /// One byte, repeated.
    Run,
    /// Coded with trees that the segment describes.
    Coded,
    /// Coded with the frame's saved code.
    SavedCode,
    /// Sorted by a model into [`parts`](SegmentInfo::parts), which are segments of the other kinds.
    Modelled,
}

/// One segment: all the spans of a block that share a coding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SegmentInfo {
    /// How its bytes are held.
    pub kind: SegmentKind,
    /// The number of bytes that it decodes to.
    pub decoded_len: usize,
    /// The number of separate places in the block that those bytes go to.
    pub spans: usize,
    /// The number of byte values that its own code covers; 0 if it describes no code. With parts,
    /// the most of any.
    pub symbols: usize,
    /// The number of trees that it describes. With parts, the most of any.
    pub trees: usize,
    /// The number of its bit streams, or of all its parts'.
    pub streams: usize,
    /// The part of `encoded_len` that is neither streams nor stored bytes.
    pub header_len: usize,
    /// Its size in the archive. A block's first segment includes the map of the spans.
    pub encoded_len: usize,
    /// The model of a [`Modelled`](SegmentKind::Modelled) segment.
    pub model: Option<ModelInfo>,
    /// The segments that hold what the model made of the bytes. They have no parts of their own.
    pub parts: Vec<SegmentInfo>,
    code: Option<StoredCode>,
}

impl SegmentInfo {
    /// The code that a [`Coded`](SegmentKind::Coded) segment describes.
    pub fn code(&self) -> Option<&StoredCode> {
        self.code.as_ref()
    }

    /// Its own code, or those of its parts, in the order of the archive.
    pub fn codes(&self) -> impl Iterator<Item = &StoredCode> {
        self.code().into_iter().chain(self.parts.iter().filter_map(Self::code))
    }
}

/// The trees that an archive or a saved code holds, and the bytes that they code.
///
/// ```
/// use aifvzip::{Options, Part};
///
/// let archive = aifvzip::compress(&b"aaaaaaab".repeat(1000), &Options::new().plain(true))?;
/// for part in aifvzip::inspect(&archive[..]) {
///     if let Part::Block { segments, .. } = part? {
///         let stored = segments[0].code().expect("the block has one code");
///         assert_eq!(stored.alphabet(), b"ab");
///         assert_eq!(stored.to_code().symbol_count(), 2);
///     }
/// }
/// # Ok::<(), aifvzip::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredCode {
    alphabet: Vec<u8>,
    slots: TreeSlots,
}

impl StoredCode {
    pub(super) fn of(book: &Codebook) -> Self {
        Self { alphabet: book.alphabet().to_vec(), slots: book.slots().clone() }
    }

    /// The bytes that have codewords, ascending. Symbol i of the code is the i-th of them.
    pub fn alphabet(&self) -> &[u8] {
        &self.alphabet
    }

    /// Whether coding can get to this tree from `T_0`. Only such trees are stored.
    pub fn is_reached(&self, tree: usize) -> bool {
        self.slots.get(tree).is_some_and(|slots| !slots.is_empty())
    }

    /// The trees up to the highest that [is reached](Self::is_reached). A lower one that is not
    /// gets a stand-in, which has no effect on the code's cost.
    pub fn to_code(&self) -> Code {
        code_with_stand_ins(&self.slots)
    }
}

/// Checks a payload's headers and reports on its segments, without decoding their streams.
pub(crate) fn describe(payload: &[u8], block_len: usize) -> Result<Vec<SegmentInfo>, BlockError> {
    let mut account = Account {
        reader: PayloadReader::new(payload),
        unreported: payload.len(),
        parts: Vec::new(),
    };
    let mut segments = Vec::new();
    for len in account.reader.regions(block_len)? {
        let models = account.region(len)?;
        let mut parts = std::mem::take(&mut account.parts);
        match models.info() {
            Some(model) => segments.push(SegmentInfo::modelled(len, model, parts)),
            None => segments.append(&mut parts),
        }
    }
    account.reader.finish().map(|()| segments)
}

/// A walk through a payload that lists its segments.
struct Account<'a> {
    reader: PayloadReader<'a>,
    /// The bytes from the end of the last segment listed. Headers count towards the next.
    unreported: usize,
    parts: Vec<SegmentInfo>,
}

impl Account<'_> {
    fn region(&mut self, len: usize) -> Result<Models, BlockError> {
        let layout = self.reader.layout(len)?;
        let (parts, part_len) = (layout.part_count(), layout.part_len(len));
        if let Layout::Planes(planes) = &layout {
            self.reader.edges(planes, len)?;
        }
        let mut models = Models::new(layout);
        for planes_above in 0..parts {
            let contexts = self.reader.contexts(part_len, planes_above)?;
            contexts.iter().for_each(|contexts| models.add_contexts(contexts));
            for leaf_len in contexts.map_or_else(|| vec![part_len], |contexts| contexts.lens) {
                match self.reader.sparse(leaf_len)? {
                    Some(sparse) => {
                        models.add_sparse();
                        self.body(sparse.gaps())?;
                        self.body(sparse.others)?;
                    }
                    None => self.body(leaf_len)?,
                }
            }
        }
        Ok(models)
    }

    fn body(&mut self, len: usize) -> Result<(), BlockError> {
        for spans in self.reader.map(len)?.segments() {
            let segment = self.reader.segment(spans.byte_len())?;
            let unread = self.reader.unread_len();
            let encoded_len = std::mem::replace(&mut self.unreported, unread) - unread;
            self.parts.push(SegmentInfo::of(&segment, spans, encoded_len));
        }
        Ok(())
    }
}

impl SegmentInfo {
    fn of(segment: &Segment<'_>, spans: &Spans, encoded_len: usize) -> Self {
        let (kind, book, streams) = match segment {
            Segment::Stored(_) => (SegmentKind::Stored, None, None),
            Segment::Run(_) => (SegmentKind::Run, None, None),
            Segment::Coded(book, streams) => (SegmentKind::Coded, Some(book), Some(streams)),
            Segment::SavedCode(streams) => (SegmentKind::SavedCode, None, Some(streams)),
        };
        let body_len = match kind {
            SegmentKind::Stored => spans.byte_len(),
            _ => streams.map_or(0, |streams| streams.bytes.len()),
        };
        Self {
            kind,
            decoded_len: spans.byte_len(),
            spans: spans.count(),
            symbols: book.map_or(0, |book| book.alphabet().len()),
            trees: book.map_or(0, |book| book.reachable_trees()),
            streams: streams.map_or(0, |streams| streams.lens.len()),
            header_len: encoded_len - body_len,
            encoded_len,
            model: None,
            parts: Vec::new(),
            code: book.map(StoredCode::of),
        }
    }

    fn modelled(decoded_len: usize, model: ModelInfo, parts: Vec<Self>) -> Self {
        Self {
            kind: SegmentKind::Modelled,
            decoded_len,
            spans: 1,
            symbols: parts.iter().map(|part| part.symbols).max().unwrap_or(0),
            trees: parts.iter().map(|part| part.trees).max().unwrap_or(0),
            streams: parts.iter().map(|part| part.streams).sum(),
            header_len: parts.iter().map(|part| part.header_len).sum(),
            encoded_len: parts.iter().map(|part| part.encoded_len).sum(),
            model: Some(model),
            parts,
            code: None,
        }
    }
}
