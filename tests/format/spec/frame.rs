//! `docs/format.md`: archives, saved codes and bare messages.

use super::description::{Code, description};
use super::input::Input;
use super::payload::{Payload, payload};
use super::streams::stream;
use super::{Refusal, Result, require};

const CONTINUED: u32 = 1 << 31;
const MAX_BLOCK_LEN: usize = 4_194_304;
const MAX_SAVED_DESCRIPTION_LEN: u64 = 16_384;

pub struct Archive {
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub continued: bool,
    pub payload: Payload,
}

pub struct SavedCode {
    pub id: u32,
    pub code: Code,
}

impl Archive {
    pub fn content(&self) -> Vec<u8> {
        self.blocks.iter().flat_map(|block| &block.payload.content).copied().collect()
    }
}

pub fn archive(bytes: &[u8], saved: Option<&SavedCode>) -> Result<Archive> {
    let mut input = Input::new(bytes, Refusal::Truncated);
    let mut blocks = frame(&mut input, saved, Refusal::NotAifvzip)?;
    while !input.rest().is_empty() {
        blocks.extend(frame(&mut input, saved, Refusal::TrailingBytes)?);
    }
    Ok(Archive { blocks })
}

fn frame(input: &mut Input, saved: Option<&SavedCode>, bad_magic: Refusal) -> Result<Vec<Block>> {
    magic_and_version(input, [0x89, 0x41, 0x46, 0x56], bad_magic)?;
    let code = match input.u8()? {
        0 => None,
        1 => match (input.u32()?, saved) {
            (id, Some(saved)) if id == saved.id => Some(&saved.code),
            (_, Some(_)) => return Err(Refusal::WrongCode),
            (_, None) => return Err(Refusal::MissingCode),
        },
        _ => return Err(Refusal::NewerFormat),
    };

    let mut blocks = Vec::new();
    let mut crc = crc32fast::Hasher::new();
    while input.rest().first() != Some(&0) {
        blocks.push(block(input, code, &mut crc)?);
    }

    input.u8()?;
    let total: u64 = blocks.iter().map(|block| block.payload.content.len() as u64).sum();
    require(input.varint()? == total, "the total is the sum of the decoded lengths")?;
    Ok(blocks)
}

fn magic_and_version(input: &mut Input, magic: [u8; 4], bad_magic: Refusal) -> Result<()> {
    for expected in magic {
        if input.u8()? != expected {
            return Err(bad_magic);
        }
    }
    match input.u8()? {
        0 => Err(Refusal::Corrupt("there is no version 0")),
        1 => Ok(()),
        _ => Err(Refusal::NewerFormat),
    }
}

/// `crc` has seen the frame's content so far.
fn block(input: &mut Input, code: Option<&Code>, crc: &mut crc32fast::Hasher) -> Result<Block> {
    let size = input.varint32()?;
    let payload_len = input.varint32()? as usize;
    let offset = input.offset();
    let checksum = input.u32()?;

    let len = (size & !CONTINUED) as usize;
    require((1..=MAX_BLOCK_LEN).contains(&len), "a block decodes to between 1 byte and 4 MiB")?;
    require((1..=len + 1).contains(&payload_len), "a payload has 1 to decoded length + 1 bytes")?;
    let payload = payload(input.bytes(payload_len)?, len, code)?;

    crc.update(&payload.content);
    match crc.clone().finalize() {
        computed if computed != checksum => Err(Refusal::Checksum { offset, computed }),
        _ => Ok(Block { continued: size & CONTINUED != 0, payload }),
    }
}

pub fn saved_code(file: &[u8]) -> Result<SavedCode> {
    let mut input = Input::new(file, Refusal::Truncated);
    magic_and_version(&mut input, [0x89, 0x41, 0x46, 0x43], Refusal::NotSavedCode)?;
    let len = input.varint()?;
    require(len <= MAX_SAVED_DESCRIPTION_LEN, "a description has at most 16,384 bytes")?;
    let described = input.bytes(len as usize)?;

    let (offset, computed) = (input.offset(), crc32fast::hash(described));
    if input.u32()? != computed {
        return Err(Refusal::Checksum { offset, computed });
    }
    if !input.rest().is_empty() {
        return Err(Refusal::TrailingBytes);
    }

    let mut fields = Input::new(described, Refusal::Corrupt("the description fits its length"));
    let code = description(&mut fields)?;
    fields.padding()?;
    require(fields.rest().is_empty(), "no bytes are left over")?;
    require(code.tree(0).words.len() == 256, "every byte value has a codeword")?;
    Ok(SavedCode { id: computed, code })
}

pub fn bare_message(message: &[u8], saved: &SavedCode, cap: usize) -> Result<Vec<u8>> {
    let mut input = Input::new(message, Refusal::Truncated);
    match input.varint()? {
        len if len > cap as u64 => Err(Refusal::TooLarge),
        len => stream(input.rest(), len as usize, &saved.code),
    }
}
