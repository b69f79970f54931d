//! The coders under test, behind one interface.

mod blocks;
mod rans;
mod zlib;
mod zstd;

use aifvzip::{DecodeOptions, Level, Options};
use anyhow::{Result, ensure};
use clap::ValueEnum;

use blocks::Blocks;

/// Compresses and restores a buffer on one thread, checksumming the decoded bytes both ways.
pub trait Codec {
    /// Returns the compressed length. `packed` holds at least [`packed_capacity`] bytes.
    fn compress(&mut self, data: &[u8], packed: &mut [u8]) -> Result<usize>;

    /// Undoes the latest `compress`. `restored` has the length of the data.
    fn decompress(&mut self, packed: &[u8], restored: &mut [u8]) -> Result<()>;

    /// What was chosen at run time, if anything.
    fn setup(&self) -> Option<String> {
        None
    }
}

/// Room for any codec's output and working space. rANS asks for the most: 5% and its tables.
pub fn packed_capacity(data_len: usize) -> usize {
    aifvzip::compress_bound(data_len).max(data_len + data_len / 8 + (256 << 10))
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CodecId {
    Fast,
    Default,
    Best,
    Huff0,
    #[value(name = "huff0-32k")]
    Huff0Small,
    Fse,
    #[value(name = "fse-32k")]
    FseSmall,
    Rans,
    Zlib,
}

impl CodecId {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "aifvzip --fast",
            Self::Default => "aifvzip",
            Self::Best => "aifvzip --best",
            Self::Huff0 => "huff0",
            Self::Huff0Small => "huff0 32K",
            Self::Fse => "FSE",
            Self::FseSmall => "FSE 32K",
            Self::Rans => "rANS 32x16",
            Self::Zlib => "zlib Huffman",
        }
    }

    pub fn is_aifvzip(self) -> bool {
        matches!(self, Self::Fast | Self::Default | Self::Best)
    }

    /// Sets the codec up; one with a choice of kernels takes the fastest on `sample`.
    pub fn open(self, sample: &[u8]) -> Result<Box<dyn Codec>> {
        Ok(match self {
            Self::Fast => Box::new(Aifvzip::new(Level::Fast)),
            Self::Default => Box::new(Aifvzip::new(Level::Default)),
            Self::Best => Box::new(Aifvzip::new(Level::Best)),
            Self::Huff0 => Box::new(Blocks::new(zstd::Huff0::new(), 128 << 10)),
            Self::Huff0Small => Box::new(Blocks::new(zstd::Huff0::new(), 32 << 10)),
            Self::Fse => Box::new(Blocks::new(zstd::Fse::new(), 128 << 10)),
            Self::FseSmall => Box::new(Blocks::new(zstd::Fse::new(), 32 << 10)),
            Self::Rans => Box::new(Blocks::new(rans::Rans::fastest_on(sample)?, blocks::MAX_LEN)),
            Self::Zlib => Box::new(zlib::HuffmanOnly::new()?),
        })
    }
}

struct Aifvzip {
    encoding: Options,
    decoding: DecodeOptions,
}

impl Aifvzip {
    fn new(level: Level) -> Self {
        Self {
            encoding: Options::new().level(level).threads(1),
            decoding: DecodeOptions::new().threads(1),
        }
    }
}

impl Codec for Aifvzip {
    fn compress(&mut self, data: &[u8], packed: &mut [u8]) -> Result<usize> {
        Ok(aifvzip::compress_into(data, packed, &self.encoding)?)
    }

    fn decompress(&mut self, packed: &[u8], restored: &mut [u8]) -> Result<()> {
        let len = aifvzip::decompress_into(packed, restored, &self.decoding)?;
        ensure!(len == restored.len(), "restored {len} of {} bytes", restored.len());
        Ok(())
    }
}
