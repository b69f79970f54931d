//! Reading a payload's headers in order.
//!
//! ```text
//! payload = region | regions, region+
//! region  = part   | planes, part+ | tuples, part
//! part    = leaf   | contexts, leaf+
//! leaf    = body   | sparse, body, body
//! body    = segment | map, segment+
//! ```
//!
//! The grammar has no recursion, which bounds a reader's memory.

use super::bits::BitReader;
use super::model::read_regions;
use super::tag::Tag;
use super::{
    BlockError, Contexts, Layout, MAX_MODELLED_LEN, Map, Planes, Segment, Sparse, Tuples, require,
};

/// The most segments in a payload, over all its parts. Each can make a reader build a table.
pub const MAX_BLOCK_SEGMENTS: usize = 4096;

/// A place in a payload. Each method takes the number of bytes that what comes next decodes to.
pub struct PayloadReader<'a> {
    rest: &'a [u8],
    segments: usize,
}

impl<'a> PayloadReader<'a> {
    pub fn new(payload: &'a [u8]) -> Self {
        Self { rest: payload, segments: 0 }
    }

    pub fn unread_len(&self) -> usize {
        self.rest.len()
    }

    /// The lengths of a block's regions.
    pub fn regions(&mut self, len: usize) -> Result<Vec<usize>, BlockError> {
        Ok(self.header(Tag::Regions, |bits| read_regions(bits, len))?.unwrap_or_else(|| vec![len]))
    }

    pub fn layout(&mut self, len: usize) -> Result<Layout, BlockError> {
        if let Some(planes) = self.model(Tag::Planes, len, Planes::read)? {
            return Ok(Layout::Planes(planes));
        }
        Ok(self.model(Tag::Tuples, len, Tuples::read)?.map_or(Layout::Bytes, Layout::Tuples))
    }

    /// The bytes before and after the whole frames of `planes`, which follow its header.
    pub fn edges(&mut self, planes: &Planes, len: usize) -> Result<&'a [u8], BlockError> {
        let edges = self.rest.split_off(..len - planes.body(len).len());
        edges.ok_or(BlockError::Corrupt("the bytes around some planes run past their block"))
    }

    /// `planes_above` of the region's planes come before this part.
    pub fn contexts(
        &mut self,
        len: usize,
        planes_above: usize,
    ) -> Result<Option<Contexts>, BlockError> {
        self.model(Tag::Contexts, len, |bits, len| Contexts::read(bits, len, planes_above))
    }

    pub fn sparse(&mut self, len: usize) -> Result<Option<Sparse>, BlockError> {
        self.model(Tag::Sparse, len, Sparse::read)
    }

    pub fn map(&mut self, len: usize) -> Result<Map, BlockError> {
        Ok(self.header(Tag::Map, |bits| Map::read(bits, len))?.unwrap_or_else(|| Map::whole(len)))
    }

    pub fn segment(&mut self, len: usize) -> Result<Segment<'a>, BlockError> {
        self.segments += 1;
        require(self.segments <= MAX_BLOCK_SEGMENTS, "a block has more than 4,096 segments")?;
        Segment::read(&mut self.rest, len)
    }

    pub fn finish(self) -> Result<(), BlockError> {
        require(self.rest.is_empty(), "bytes follow a block's segments")
    }

    fn model<T>(
        &mut self,
        tag: Tag,
        len: usize,
        read: impl FnOnce(&mut BitReader<'a>, usize) -> Result<T, BlockError>,
    ) -> Result<Option<T>, BlockError> {
        self.header(tag, |bits| {
            require(len <= MAX_MODELLED_LEN, "a model covers more than 2 MiB")?;
            read(bits, len)
        })
    }

    /// Reads the header that begins with `tag`, if that comes next.
    fn header<T>(
        &mut self,
        tag: Tag,
        read: impl FnOnce(&mut BitReader<'a>) -> Result<T, BlockError>,
    ) -> Result<Option<T>, BlockError> {
        let (next, rest) = Tag::split_off(self.rest)?;
        if next != tag {
            return Ok(None);
        }
        let mut bits = BitReader::new(rest);
        let header = read(&mut bits)?;
        self.rest = bits.finish()?;
        Ok(Some(header))
    }
}
