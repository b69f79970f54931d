//! A code that is trained once and known to both sides, its file, and bare messages under it.

use std::fmt;
use std::sync::Arc;

use super::buffer::zeroed;
use super::options::check_tree_count;
use super::scratch::Scratch;
use super::{Error, Result};
use crate::block::{SharedCode, StoredCode};
use crate::code::Code;
use crate::format::container::{CodeFile, MessageHeader};
use crate::kernel::StreamBuffer;

/// The decoders count a stream's bits in a `usize` with three to spare: 64 MiB on 32-bit targets.
const MAX_STREAM_LEN: usize = usize::MAX >> 6;

static BUFFERS: Scratch<StreamBuffer> = Scratch::new();

/// A code for all 256 bytes that both sides keep, for data too short to carry a code of its own.
///
/// Use it for bare messages, or in [`Options::code`](super::Options::code) for checksummed frames.
/// Its tables are built once; clones share them, also between threads.
///
/// ```
/// use aifvzip::SavedCode;
///
/// let mut counts = [0; 256];
/// aifvzip::count_bytes(&b"temp=21.5 temp=21.7 temp=22.0 ".repeat(100), &mut counts);
/// let code = SavedCode::train(&counts, 3)?;
/// let packet = code.encode_message(b"temp=22.1");
/// assert!(packet.len() < 9);
///
/// let at_the_far_end = SavedCode::from_bytes(&code.to_bytes())?;
/// assert_eq!(at_the_far_end.decode_message(&packet, 100)?, b"temp=22.1");
/// # Ok::<(), aifvzip::Error>(())
/// ```
#[derive(Clone)]
pub struct SavedCode {
    shared: Arc<SharedCode>,
    id: u32,
    certified: bool,
}

impl SavedCode {
    /// No saved code's file is longer than this, so a loader need not read more.
    pub const MAX_FILE_LEN: usize = CodeFile::MAX_LEN;

    /// Finds the best code of at most `trees` trees for bytes that occur `counts[byte]` times.
    ///
    /// Bytes that never occur get long codewords, so that every message can be coded.
    ///
    /// # Errors
    ///
    /// [`Error::TreeCount`] if `trees` is out of range.
    pub fn train(counts: &[u64; 256], trees: usize) -> Result<Self> {
        check_tree_count(trees)?;
        let (shared, certified) = SharedCode::fit(counts, trees);
        let id = CodeFile { description: shared.description() }.id();
        Ok(Self { shared: Arc::new(shared), id, certified })
    }

    /// Loads a code from the bytes of an `.aifvcode` file.
    ///
    /// # Errors
    ///
    /// [`Error::NotSavedCode`] for any other kind of file; otherwise the [`Error`] that says what
    /// is wrong with it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut rest = bytes;
        let file = CodeFile::read(&mut rest).map_err(|error| Error::in_record(error, bytes))?;
        if !rest.is_empty() {
            return Err(Error::TrailingBytes { offset: (bytes.len() - rest.len()) as u64 });
        }
        let shared = SharedCode::from_description(file.description)
            .map_err(|error| Error::in_block(error, 0))?;
        Ok(Self { shared: Arc::new(shared), id: file.id(), certified: false })
    }

    /// The bytes of an `.aifvcode` file, which every later version can load.
    pub fn to_bytes(&self) -> Vec<u8> {
        CodeFile { description: self.shared.description() }.write()
    }

    /// The checksum of the trees, by which a frame names the code that it needs.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The number of trees.
    pub fn trees(&self) -> usize {
        self.shared.trees()
    }

    /// Whether [`train`](Self::train) proved this code optimal for its counts, with 1 for each
    /// unseen byte. It is false for counts that total over 2^32, which are rounded, and for a loaded
    /// code, since a file holds no proof.
    pub fn is_optimal(&self) -> bool {
        self.certified
    }

    /// The trees, whose symbols are the byte values, for coding bit by bit.
    pub fn to_code(&self) -> Code {
        self.shared.to_code()
    }

    /// The trees as an archive would hold them, which says which of them are reached.
    pub fn stored_code(&self) -> StoredCode {
        self.shared.stored_code()
    }

    /// Codes a bare message: its length, in one byte up to 250, and then its codewords.
    ///
    /// There is no checksum and no code id, so the transport must deliver each message whole and
    /// intact. A message unlike the training data can come out longer than it went in.
    pub fn encode_message(&self, message: &[u8]) -> Vec<u8> {
        let header = MessageHeader { decoded_len: message.len() as u64 }.write();
        let mut packet = Vec::with_capacity(header.len() + message.len());
        packet.extend_from_slice(&header);
        BUFFERS.with(|buffer| self.shared.encode(message, buffer, &mut packet));
        packet
    }

    /// Decodes the whole of `packet` as one bare message of at most `max_len` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`], before anything is allocated, if it declares more than `max_len` bytes;
    /// [`Error::Truncated`] or [`Error::Corrupt`] if its bits do not fit the code. Damage, or a
    /// different code, can also give wrong bytes without an error.
    pub fn decode_message(&self, packet: &[u8], max_len: usize) -> Result<Vec<u8>> {
        let mut stream = packet;
        let MessageHeader { decoded_len: len } =
            MessageHeader::read(&mut stream).map_err(|error| Error::in_record(error, packet))?;
        if len > max_len as u64 {
            return Err(Error::TooLarge { len, max_len });
        }
        if stream.len() > MAX_STREAM_LEN {
            return Err(Error::Corrupt { offset: 0, reason: "the message is too long to address" });
        }
        // Of any m + 1 symbols in a row, one has a codeword that is not empty.
        let most_symbols = (8 * stream.len() as u64 + 1) * (self.trees() as u64 + 1);
        if len > most_symbols {
            return Err(Error::Truncated { offset: packet.len() as u64 });
        }
        let mut message = zeroed(len as usize)?;
        self.shared.decode(stream, &mut message).map_err(|error| Error::in_block(error, 0))?;
        Ok(message)
    }

    pub(super) fn shared(&self) -> &SharedCode {
        &self.shared
    }
}

impl fmt::Debug for SavedCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SavedCode")
            .field("id", &format_args!("{:08x}", self.id))
            .field("trees", &self.trees())
            .finish_non_exhaustive()
    }
}
