//! Where a file's numbers lie and what type they have, for the peers that must be told.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use aifvzip::ElementType;
use anyhow::{Context, Result, ensure};
use byteorder::{ByteOrder, LittleEndian};
use serde::Deserialize;

/// A stretch of little-endian numbers.
#[derive(Clone)]
pub struct Region {
    pub bytes: Range<usize>,
    pub element: ElementType,
    /// How many series of numbers take turns.
    pub channels: usize,
}

impl Region {
    fn new(bytes: Range<usize>, element: ElementType) -> Self {
        Self { bytes, element, channels: 1 }
    }
}

/// What a file holds, by its header or its suffix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    QualityScores,
    Safetensors,
    /// Audio, an image or a column.
    Array,
    Other,
}

/// The regions cover the file in order. Headers and whatever else has no type count as bytes.
pub struct Layout {
    pub kind: Kind,
    pub regions: Vec<Region>,
}

/// In bytes: the bits are the digits in a type's name.
pub fn width(element: ElementType) -> usize {
    element.name().trim_start_matches(char::is_alphabetic).parse().map_or(1, |bits: usize| bits / 8)
}

impl Layout {
    pub fn of(name: &str, data: &[u8]) -> Result<Self> {
        let suffix = Path::new(name).extension().unwrap_or_default().to_string_lossy();
        let (kind, typed) = match (&*suffix, ElementType::from_name(&suffix)) {
            _ if data.starts_with(NPY_MAGIC) => (Kind::Array, npy(data)?),
            _ if data.get(8..12) == Some(b"WAVE") => (Kind::Array, wav(data)?),
            ("safetensors", _) => (Kind::Safetensors, safetensors(data)?),
            ("qual", _) => (Kind::QualityScores, Vec::new()),
            (_, Some(element)) => (
                Kind::Array,
                vec![Region { bytes: 0..data.len(), element, channels: channels_in_name(name) }],
            ),
            _ => (Kind::Other, Vec::new()),
        };
        let mut layout = Self { kind, regions: Vec::new() };
        for Region { bytes, element, channels } in typed {
            let fits = layout.end() <= bytes.start && bytes.start <= bytes.end;
            ensure!(fits && bytes.end <= data.len(), "its header puts numbers at {bytes:?}");
            layout.extend(bytes.start, ElementType::U8, 1);
            layout.extend(bytes.end - bytes.len() % (width(element) * channels), element, channels);
        }
        layout.extend(data.len(), ElementType::U8, 1);
        Ok(layout)
    }

    pub fn untyped(len: usize) -> Self {
        Self { kind: Kind::Other, regions: vec![Region::new(0..len, ElementType::U8)] }
    }

    fn end(&self) -> usize {
        self.regions.last().map_or(0, |region| region.bytes.end)
    }

    /// Neighbours of one type are joined, which saves a peer the cost of a call for each.
    fn extend(&mut self, end: usize, element: ElementType, channels: usize) {
        let bytes = self.end()..end;
        match self.regions.last_mut() {
            _ if bytes.is_empty() => {}
            Some(last) if (last.element, last.channels) == (element, channels) => {
                last.bytes.end = end
            }
            _ => self.regions.push(Region { bytes, element, channels }),
        }
    }
}

/// A raw image is named as in `photo_640x480x3.u8`. A last number above 4 counts slices instead.
fn channels_in_name(name: &str) -> usize {
    let sides = name.rsplit(['_', '.']).nth(1).unwrap_or_default().split('x').map(str::parse);
    match sides.collect::<Result<Vec<usize>, _>>().as_deref() {
        Ok(&[_, _, channels @ 1..=4]) => channels,
        _ => 1,
    }
}

const NPY_MAGIC: &[u8] = b"\x93NUMPY";

/// The header is one line of Python after the magic, the version and the line's length.
fn npy(data: &[u8]) -> Result<Vec<Region>> {
    let start = match data.get(NPY_MAGIC.len()..12).context("its header is cut short")? {
        [1, _, len @ ..] => 10 + usize::from(LittleEndian::read_u16(len)),
        version_and_len => 12 + LittleEndian::read_u32(&version_and_len[2..]) as usize,
    };
    let header = String::from_utf8_lossy(data.get(..start).context("its header is cut short")?);
    let element = || {
        let description = header.split_once("'descr'")?.1.split('\'').nth(1)?;
        let (class, bytes) = description.strip_prefix(['<', '|'])?.split_at_checked(1)?;
        ElementType::from_name(&format!("{class}{}", 8 * u32::from(bytes.parse::<u8>().ok()?)))
    };
    Ok(Vec::from_iter(element().map(|element| Region::new(start..data.len(), element))))
}

fn wav(data: &[u8]) -> Result<Vec<Region>> {
    let reader = hound::WavReader::new(data)?;
    let (spec, samples) = (reader.spec(), reader.len() as usize);
    let class = if spec.sample_format == hound::SampleFormat::Float { 'f' } else { 'i' };
    let start = data.len() - reader.into_inner().len();
    let region = |element| Region {
        bytes: start..start + samples * width(element),
        element,
        channels: spec.channels.into(),
    };
    let element = ElementType::from_name(&format!("{class}{}", spec.bits_per_sample));
    Ok(Vec::from_iter(element.map(region)))
}

/// The entry `__metadata__` has neither field.
#[derive(Deserialize)]
struct Tensor {
    dtype: Option<String>,
    data_offsets: Option<[usize; 2]>,
}

/// The header is a JSON object after its own length, and offsets count from its end.
fn safetensors(data: &[u8]) -> Result<Vec<Region>> {
    let (len, rest) = data.split_first_chunk().context("its header is cut short")?;
    let header =
        rest.get(..u64::from_le_bytes(*len) as usize).context("its header is cut short")?;
    let tensors: BTreeMap<String, Tensor> = serde_json::from_slice(header)?;
    let region = |tensor: Tensor| {
        let [start, end] =
            tensor.data_offsets?.map(|at| at.saturating_add(len.len() + header.len()));
        let element = ElementType::from_name(&tensor.dtype?.to_lowercase())?;
        Some(Region::new(start..end, element))
    };
    let mut regions: Vec<_> = tensors.into_values().filter_map(region).collect();
    regions.sort_by_key(|region| (region.bytes.start, region.bytes.end));
    Ok(regions)
}
