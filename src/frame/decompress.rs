//! Decompresses a slice in one call.
//!
//! A first pass over the headers checks the structure and adds up the lengths, so nothing is
//! allocated or decoded for an archive that is cut short or over the caller's cap.

use std::io::ErrorKind;
use std::{hint, mem};

use super::coding::decode_block;
use super::parser::{Block, Parser, Record};
use super::records::Parsed;
use super::workers::{MIN_PARALLEL_LEN, ScopedWorkers};
use super::{DecodeOptions, Error, Result, SavedCode};
use crate::block::MAX_BLOCK_LEN;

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

/// `vec![0; len]` leaves the zeroing to fresh pages, but aborts the process if memory is refused.
/// So a large request is first made in a way that can fail.
fn zeroed(len: usize) -> Result<Vec<u8>> {
    if len > MAX_BLOCK_LEN {
        let mut trial = Vec::<u8>::new();
        trial.try_reserve_exact(len).map_err(|_| Error::Io(ErrorKind::OutOfMemory.into()))?;
        hint::black_box(trial);
    }
    Ok(vec![0; len])
}

/// What an archive's headers declare.
#[derive(Default)]
struct Survey {
    blocks: usize,
    decoded_len: u64,
}

impl Survey {
    fn of(archive: &[u8], options: &DecodeOptions) -> Result<Self> {
        let mut survey = Self::default();
        let mut blocks = Blocks::new(archive, options);
        while let Some(Stored { block, .. }) = blocks.next_block()? {
            let len = block.header.decoded_len() as u64;
            survey.decoded_len = survey.decoded_len.saturating_add(len);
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
    let worth_sharing = out.len() >= survey.blocks.saturating_mul(MIN_PARALLEL_LEN);
    let mut blocks = Blocks::new(archive, options);
    let mut jobs = (0..survey.blocks).map(|_| {
        let Ok(Some(Stored { block, payload, code })) = blocks.next_block() else {
            unreachable!("the survey walked these same blocks");
        };
        let (room, rest) = mem::take(&mut out).split_at_mut(block.header.decoded_len());
        out = rest;
        move || decode_block(&block, payload, code, room)
    });
    match worth_sharing.then(|| ScopedWorkers::start(options.threads, survey.blocks)).flatten() {
        Some(workers) => workers.run(jobs, |outcome| outcome),
        None => jobs.try_for_each(|mut job| job()),
    }
}

/// A block as it lies in the archive, with the saved code of its frame.
struct Stored<'a> {
    block: Block,
    payload: &'a [u8],
    code: Option<&'a SavedCode>,
}

/// Walks the blocks of all frames.
struct Blocks<'a> {
    archive: &'a [u8],
    rest: &'a [u8],
    parser: Parser,
    options: &'a DecodeOptions,
    code: Option<&'a SavedCode>,
}

impl<'a> Blocks<'a> {
    fn new(archive: &'a [u8], options: &'a DecodeOptions) -> Self {
        let parser = Parser::new(options.single_frame);
        Self { archive, rest: archive, parser, options, code: None }
    }

    fn next_block(&mut self) -> Result<Option<Stored<'a>>> {
        while !self.parser.is_done() {
            let Parsed::Complete { record, len } = self.parser.parse(self.rest)? else {
                self.parser.end_of_input(self.rest)?;
                break;
            };
            self.rest = &self.rest[len..];
            match record {
                Record::Header { code_id, .. } => self.code = self.options.code_for(code_id)?,
                Record::Block(block) => {
                    let Some(payload) = self.rest.split_off(..block.header.payload_len()) else {
                        return Err(Error::Truncated { offset: self.archive.len() as u64 });
                    };
                    return Ok(Some(Stored { block, payload, code: self.code }));
                }
                Record::End { .. } => {}
            }
        }
        Ok(None)
    }
}
