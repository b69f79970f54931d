//! Reading part of the content: ranges on any reader, and seeking.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::{Bound, RangeBounds};

use super::index::Found;
use super::{Decoder, Input};
use crate::frame::Error;

/// What the caller has asked for.
#[derive(Clone, Copy, Default)]
pub(super) struct Wanted {
    /// The position of the next byte to release.
    pub(super) next: u64,
    /// Where reading stops, if not at the end of the content.
    pub(super) end: Option<u64>,
    /// Content that is shorter than this is an error.
    pub(super) min_len: u64,
}

impl Wanted {
    fn range(range: &impl RangeBounds<u64>) -> io::Result<Self> {
        let next = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => Some(last.saturating_add(1)),
            Bound::Excluded(&end) => Some(end),
            Bound::Unbounded => None,
        };
        match end {
            Some(end) if end < next => Err(invalid("the range ends before it starts")),
            _ => Ok(Self { next, end, min_len: end.unwrap_or(next) }),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.end == Some(self.next)
    }
}

fn invalid(message: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, message)
}

impl<R: Read> Decoder<R> {
    /// Makes the following reads yield the bytes in `range` of the content, and then end.
    ///
    /// This is for a reader that cannot seek, and reads nothing yet. The blocks before the range
    /// will be read but not decoded, and those after it not even read. If the content ends before
    /// the range does, a read fails with [`Error::PastEnd`], after the bytes that exist.
    ///
    /// ```
    /// use aifvzip::{DecodeOptions, Decoder, Options};
    ///
    /// let archive = aifvzip::compress(b"abracadabra", &Options::new())?;
    /// let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new());
    /// decoder.skip_to_range(4..7)?;
    /// assert_eq!(std::io::read_to_string(decoder)?, "cad");
    /// # Ok::<(), aifvzip::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidInput` if the range ends before it starts, or starts before
    /// [`position`](Self::position).
    pub fn skip_to_range(&mut self, range: impl RangeBounds<u64>) -> io::Result<()> {
        let wanted = Wanted::range(&range)?;
        if wanted.next < self.wanted.next {
            return Err(invalid("the range starts before the decoder's position"));
        }
        self.wanted = wanted;
        Ok(())
    }
}

impl<R: Read + Seek> Decoder<R> {
    /// Makes the following reads yield the bytes in `range` of the content, and then end.
    ///
    /// Only the blocks that hold the range are decoded. Of those before it, only the headers are
    /// read, and once for all ranges. The range holds until the next seek.
    ///
    /// ```
    /// use std::io::{self, Cursor};
    /// use aifvzip::{DecodeOptions, Decoder, Options};
    ///
    /// let file = Cursor::new(aifvzip::compress(b"abracadabra", &Options::new())?);
    /// let mut decoder = Decoder::new(file, &DecodeOptions::new());
    /// decoder.seek_to_range(7..)?;
    /// assert_eq!(io::read_to_string(&mut decoder)?, "abra");
    /// decoder.seek_to_range(4..7)?;
    /// assert_eq!(io::read_to_string(&mut decoder)?, "cad");
    /// # Ok::<(), aifvzip::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::PastEnd`] if the content ends before the range does, `InvalidInput` if the range
    /// ends before it starts, and those of [`seek`](Seek::seek).
    pub fn seek_to_range(&mut self, range: impl RangeBounds<u64>) -> io::Result<()> {
        let wanted = Wanted::range(&range)?;
        let len = self.find(wanted.min_len.saturating_sub(1))?.content_end;
        if len < wanted.min_len {
            return Err(Error::PastEnd { position: wanted.min_len, len }.into());
        }
        self.go_to(wanted)?;
        self.reads_ahead = true;
        Ok(())
    }

    /// The length of the content, from the headers alone. The position stays as it is.
    ///
    /// # Errors
    ///
    /// Those of the reader, and the [`Error`] that says what is wrong with a header.
    pub fn decoded_len(&mut self) -> io::Result<u64> {
        Ok(self.find(u64::MAX)?.content_end)
    }

    /// Searches the headers, and returns to where reading had got to.
    fn find(&mut self, position: u64) -> io::Result<Found> {
        let here = *self.cursor.mark();
        let found = self.index.find(position, &mut self.cursor);
        if let Err(error) = self.cursor.return_to(here) {
            return Err(self.fail(error.into()).into());
        }
        Ok(found?)
    }

    fn go_to(&mut self, wanted: Wanted) -> io::Result<()> {
        let held = self.current.content();
        let is_at_hand = matches!(self.input, Input::Open | Input::Ended)
            && !held.is_empty()
            && (held.start..=held.end).contains(&wanted.next);
        if !is_at_hand {
            // An empty range may stand at the end of the intact part of an archive.
            let found = self.find(wanted.next.saturating_sub(wanted.is_empty().into()))?;
            self.cursor.return_to(found.mark)?;
            self.start_afresh();
        }
        self.wanted = wanted;
        Ok(())
    }
}

/// Positions count bytes of the content, across joined frames. The archive begins where the reader
/// stood when the decoder was made.
///
/// A seek reads headers and decodes nothing. As in a file, it may pass the end, where reads return
/// 0. If it fails, on the reader or on a header, the position stays as it was. If it succeeds, the
/// decoder has recovered from any earlier error.
impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let next = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position().checked_add_signed(step),
            SeekFrom::End(step) => self.decoded_len()?.checked_add_signed(step),
        };
        let next = next.ok_or_else(|| invalid("a seek to a negative or overflowing position"))?;
        self.go_to(Wanted { next, ..Wanted::default() })?;
        Ok(next)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position())
    }
}
