//! The coders under test, behind one interface, and the settings that each is tried at.

mod blocks;
mod entropy;
mod interleave;
mod pcodec;
mod planes;
mod rans;
mod zlib;
mod zstd;

use std::fmt;

use aifvzip::{DecodeOptions, Level, Model, Options};
use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::layout::Region;
use blocks::Blocks;
use rans::{Order, Rans};

/// A peer's CRC-32 of the decoded bytes is kept beside its output, so it costs time but no bytes.
/// aifvzip has `None`: its archives hold their own, which it checks.
pub type Checksum = Option<u32>;

#[derive(Clone, Copy)]
pub struct Packed {
    pub len: usize,
    pub checksum: Checksum,
}

/// Compresses and restores a buffer on one thread, checksumming the decoded bytes both ways.
///
/// `regions` give the data's types. Only pcodec and the byte planes look at them.
pub trait Codec {
    /// `packed` holds at least [`packed_capacity`] bytes.
    fn compress(&mut self, data: &[u8], regions: &[Region], packed: &mut [u8]) -> Result<Packed>;

    /// `restored` has the length of the data. Returns what `compress` gave as the checksum.
    fn decompress(
        &mut self,
        packed: &[u8],
        regions: &[Region],
        restored: &mut [u8],
    ) -> Result<Checksum>;

    /// What was chosen at run time, if anything.
    fn setup(&self) -> Option<String> {
        None
    }
}

/// Room for any codec's output and working space. rANS of order 1 asks for the most.
pub fn packed_capacity(data_len: usize) -> usize {
    aifvzip::compress_bound(data_len).max(2 * data_len + (256 << 10))
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CodecId {
    Fast,
    Default,
    Best,
    FastNoModel,
    NoModel,
    OneTree,
    Huff0,
    Fse,
    Zlib,
    Rans0,
    Rans1,
    Planes,
    Pcodec,
    Zstd,
}

/// The one setting of a peer's that trades size for speed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Fixed,
    /// The KiB that share a table.
    Block(u16),
    Level(u16),
    MemoryLevel(u16),
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed => Ok(()),
            Self::Block(kib @ ..1024) => write!(f, "{kib} KiB"),
            Self::Block(kib) => write!(f, "{} MiB", kib / 1024),
            Self::Level(level) => write!(f, "level {level}"),
            Self::MemoryLevel(level) => write!(f, "memLevel {level}"),
        }
    }
}

const ZSTD_LEVEL: i32 = 3;

impl CodecId {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "aifvzip --fast",
            Self::Default => "aifvzip",
            Self::Best => "aifvzip --best",
            Self::FastNoModel => "aifvzip --fast --model none",
            Self::NoModel => "aifvzip --model none",
            Self::OneTree => "aifvzip -m 1",
            Self::Huff0 => "huff0",
            Self::Fse => "FSE",
            Self::Zlib => "zlib Huffman",
            Self::Rans0 => "rANS order 0",
            Self::Rans1 => "rANS order 1",
            Self::Planes => "ZipNN imitation",
            Self::Pcodec => "pcodec",
            Self::Zstd => "zstd -3",
        }
    }

    /// Whether it is meant for numbers only.
    pub fn needs_types(self) -> bool {
        matches!(self, Self::Planes | Self::Pcodec)
    }

    fn options(self) -> Option<Options> {
        let options = Options::new().threads(1);
        Some(match self {
            Self::Fast => options.level(Level::Fast),
            Self::Default => options,
            Self::Best => options.level(Level::Best),
            Self::FastNoModel => options.level(Level::Fast).model(Model::None),
            Self::NoModel => options.model(Model::None),
            Self::OneTree => options.max_trees(1),
            _ => return None,
        })
    }

    /// A race keeps the smallest and the fastest of these. huff0 takes no more than 128 KiB.
    pub fn settings(self) -> Vec<Setting> {
        let (setting, values): (fn(u16) -> Setting, &[u16]) = match self {
            Self::Huff0 => (Setting::Block, &[4, 8, 16, 32, 64, 128]),
            Self::Planes => (Setting::Block, &[1, 2, 4, 16, 32, 64, 128]),
            Self::Fse => (Setting::Block, &[8, 16, 32, 64, 128, 1024]),
            Self::Rans0 => (Setting::Block, &[16, 32, 64, 256, 1024, 4096]),
            Self::Rans1 => (Setting::Block, &[64, 256, 1024, 4096]),
            Self::Zlib => (Setting::MemoryLevel, &[6, 7, 8, 9]),
            Self::Pcodec => (Setting::Level, &[0, 4, 8, 12]),
            _ => return vec![Setting::Fixed],
        };
        values.iter().copied().map(setting).collect()
    }

    /// The setting that its users get, where the others make it another kind of coder: at its
    /// fastest, pcodec only packs bits.
    pub fn usual_setting(self) -> Option<Setting> {
        (self == Self::Pcodec).then_some(Setting::Level(pco::DEFAULT_COMPRESSION_LEVEL as u16))
    }

    /// Sets the codec up; one with a choice of kernels takes the fastest on `sample`.
    pub fn open(self, setting: Setting, sample: &[u8]) -> Result<Box<dyn Codec>> {
        let value = match setting {
            Setting::Fixed => 0,
            Setting::Block(kib) => (usize::from(kib) << 10).min(blocks::MAX_LEN),
            Setting::Level(level) | Setting::MemoryLevel(level) => level.into(),
        };
        Ok(match self {
            Self::Huff0 => Box::new(Blocks::new(entropy::Huff0::new(), value)),
            Self::Fse => Box::new(Blocks::new(entropy::Fse::new(), value)),
            Self::Zlib => Box::new(zlib::HuffmanOnly::new(value.try_into()?)?),
            Self::Rans0 => Box::new(Blocks::new(Rans::fastest_on(Order::Zero, sample)?, value)),
            Self::Rans1 => Box::new(Blocks::new(Rans::fastest_on(Order::One, sample)?, value)),
            Self::Planes => Box::new(planes::Planes::new(value)),
            Self::Pcodec => Box::new(pcodec::Pcodec::new(value)),
            Self::Zstd => Box::new(zstd::Zstd::new(ZSTD_LEVEL)?),
            _ => Box::new(Aifvzip {
                encoding: self.options().expect("the peers are listed above"),
                decoding: DecodeOptions::new().threads(1),
            }),
        })
    }
}

struct Aifvzip {
    encoding: Options,
    decoding: DecodeOptions,
}

impl Codec for Aifvzip {
    fn compress(&mut self, data: &[u8], _: &[Region], packed: &mut [u8]) -> Result<Packed> {
        Ok(Packed { len: aifvzip::compress_into(data, packed, &self.encoding)?, checksum: None })
    }

    fn decompress(&mut self, packed: &[u8], _: &[Region], restored: &mut [u8]) -> Result<Checksum> {
        let len = aifvzip::decompress_into(packed, restored, &self.decoding)?;
        ensure!(len == restored.len(), "restored {len} of {} bytes", restored.len());
        Ok(None)
    }
}
