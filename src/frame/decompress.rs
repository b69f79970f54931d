//! Decompresses a slice in one call.
//!
//! A first pass over the headers checks the structure and adds up the lengths, so nothing is
//! allocated or decoded for an archive that is cut short or over the caller's cap.

use std::{iter, mem};

use super::buffer::zeroed;
use super::coding::decode_block;
use super::cursor::Cursor;
use super::parser::{Block, Record};
use super::workers::{MIN_PARALLEL_LEN, run_in_order};
use super::{DecodeOptions, Error, Result};

/// The length that `archive` decompresses to, from its headers alone.
///
/// It needs no saved code and verifies no checksum. For an archive in a file, see
/// [`Decoder::decoded_len`](super::Decoder::decoded_len).
///
/// ```
/// let archive = aifvzip::compress(&[0; 5000], &aifvzip::Options::new())?;
/// assert_eq!(aifvzip::decoded_len(&archive)?, 5000);
/// # Ok::<(), aifvzip::Error>(())
/// ```
///
/// # Errors
///
/// The [`Error`] that says what is wrong with the archive's structure.
pub fn decoded_len(archive: &[u8]) -> Result<u64> {
    let mut cursor = Cursor::in_slice(archive, false);
    while next_block(&mut cursor, |_| Ok(()))?.is_some() {}
    Ok(cursor.mark().content_len())
}

/// Decompresses `archive`, which may hold at most `max_len` bytes.
///
/// A few bytes can stand for megabytes, so set the cap to what you are prepared to allocate.
///
/// ```
/// use aifvzip::{DecodeOptions, Error, Options};
///
/// let archive = aifvzip::compress(&[0; 5000], &Options::new())?;
/// assert_eq!(aifvzip::decompress(&archive, 1 << 20, &DecodeOptions::new())?, [0; 5000]);
///
/// let refused = aifvzip::decompress(&archive, 4096, &DecodeOptions::new());
/// assert!(matches!(refused, Err(Error::TooLarge { len: 5000, max_len: 4096 })));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// [`Error::TooLarge`], before anything is allocated, if the archive declares more than `max_len`
/// bytes; otherwise the [`Error`] that says what is wrong with the archive.
pub fn decompress(archive: &[u8], max_len: usize, options: &DecodeOptions) -> Result<Vec<u8>> {
    let survey = Survey::of(archive, options)?;
    let too_large = || Error::TooLarge { len: survey.decoded_len, max_len };
    let mut out = zeroed(survey.len_within(max_len).ok_or_else(too_large)?)?;
    decode_blocks(archive, &survey, options, &mut out)?;
    Ok(out)
}

/// Decompresses `archive` into the start of `out`, and returns the decompressed length.
///
/// ```
/// let archive = aifvzip::compress(b"abracadabra", &aifvzip::Options::new())?;
/// let mut out = [0; 64];
/// let len = aifvzip::decompress_into(&archive, &mut out, &aifvzip::DecodeOptions::new())?;
/// assert_eq!(&out[..len], b"abracadabra");
/// # Ok::<(), aifvzip::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::BufferTooSmall`] if the archive declares more than `out.len()` bytes; otherwise the
/// [`Error`] that says what is wrong with the archive. After an error, `out` may hold bytes that
/// failed their checksum.
pub fn decompress_into(archive: &[u8], out: &mut [u8], options: &DecodeOptions) -> Result<usize> {
    let survey = Survey::of(archive, options)?;
    let capacity = out.len();
    let len = survey.len_within(capacity).ok_or(Error::BufferTooSmall { capacity })?;
    decode_blocks(archive, &survey, options, &mut out[..len])?;
    Ok(len)
}

/// What an archive's headers declare.
#[derive(Default)]
struct Survey {
    decoded_len: u64,
    /// The number of blocks that are worth handing to another thread.
    long_blocks: usize,
    blocks: usize,
}

impl Survey {
    fn of(archive: &[u8], options: &DecodeOptions) -> Result<Self> {
        let mut survey = Self::default();
        let mut cursor = Cursor::in_slice(archive, options.single_frame);
        while let Some((block, _)) = next_block(&mut cursor, |id| options.code_for(id).map(drop))? {
            survey.decoded_len = block.content().end;
            survey.long_blocks += usize::from(block.header.decoded_len >= MIN_PARALLEL_LEN);
            survey.blocks += 1;
        }
        Ok(survey)
    }

    fn len_within(&self, cap: usize) -> Option<usize> {
        usize::try_from(self.decoded_len).ok().filter(|&len| len <= cap)
    }
}

/// Fills `out`, whose length is the one that `survey` found.
fn decode_blocks(
    archive: &[u8],
    survey: &Survey,
    options: &DecodeOptions,
    mut out: &mut [u8],
) -> Result<()> {
    // Every block is handed over or none is, so they must also be long on average.
    let worth_sharing = out.len() >= survey.blocks.saturating_mul(MIN_PARALLEL_LEN);
    let most_threads = if worth_sharing { survey.long_blocks } else { 1 };

    let mut cursor = Cursor::in_slice(archive, options.single_frame);
    let blocks = iter::from_fn(|| next_block(&mut cursor, |_| Ok(())).transpose());
    let mut jobs = blocks.take(survey.blocks).map(|found| {
        let (block, payload) = found.expect("the survey walked these same blocks");
        let (room, rest) = mem::take(&mut out).split_at_mut(block.header.decoded_len);
        out = rest;
        move || decode_block(&block, payload, options.code_for(block.code_id)?, room)
    });
    // The jobs decode in place, so they hold no memory of their own.
    run_in_order(options.threads, most_threads, 0, &mut jobs, |outcome| outcome)
        .unwrap_or_else(|| jobs.try_for_each(|mut job| job()))
}

/// The next block and its payload. `check_code` is shown the code id of each frame that opens.
fn next_block<'a>(
    cursor: &mut Cursor<&'a [u8]>,
    check_code: impl Fn(Option<u32>) -> Result<()>,
) -> Result<Option<(Block, &'a [u8])>> {
    while let Some(record) = cursor.next_record()? {
        match record {
            Record::Header(header) => check_code(header.code_id)?,
            Record::Block(block) => return Ok(Some((block, cursor.borrow_payload()?))),
            Record::End(_) => {}
        }
    }
    Ok(None)
}
