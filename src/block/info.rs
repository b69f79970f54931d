//! An account of a payload, from its headers alone.

use std::fmt;

use super::decoder::check_end;
use crate::code::Code;
use crate::format::{BlockError, Codebook, Map, Segment, TreeSlots, code_with_stand_ins};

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

/// What a model does with the bytes. It displays as plain words, such as `16-bit, 2 channels,
/// differences`, which may change between versions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModelInfo(String);

impl fmt::Display for ModelInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// Checks a payload's headers and reports on its segments, without decoding their streams.
pub(crate) fn describe(
    mut payload: &[u8],
    block_len: usize,
) -> Result<Vec<SegmentInfo>, BlockError> {
    let mut unread = payload.len();
    let mut segments = Vec::new();
    for spans in Map::read(&mut payload, block_len)?.segments() {
        let decoded_len = spans.byte_len();
        let segment = Segment::read(&mut payload, decoded_len)?;
        let encoded_len = std::mem::replace(&mut unread, payload.len()) - payload.len();
        let (kind, book, streams) = match &segment {
            Segment::Stored(_) => (SegmentKind::Stored, None, None),
            Segment::Run(_) => (SegmentKind::Run, None, None),
            Segment::Coded(book, streams) => (SegmentKind::Coded, Some(book), Some(streams)),
            Segment::SavedCode(streams) => (SegmentKind::SavedCode, None, Some(streams)),
        };
        let body_len = match kind {
            SegmentKind::Stored => decoded_len,
            _ => streams.map_or(0, |streams| streams.bytes.len()),
        };
        segments.push(SegmentInfo {
            kind,
            decoded_len,
            spans: spans.count(),
            symbols: book.map_or(0, |book| book.alphabet().len()),
            trees: book.map_or(0, |book| book.reachable_trees()),
            streams: streams.map_or(0, |streams| streams.lens.len()),
            header_len: encoded_len - body_len,
            encoded_len,
            model: None,
            parts: Vec::new(),
            code: book.map(StoredCode::of),
        });
    }
    check_end(payload).map(|()| segments)
}
