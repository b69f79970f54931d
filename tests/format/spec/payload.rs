//! The grammars at the top of `docs/format-block.md` and `docs/format-models.md`, and "Regions".

use super::contexts::Contexts;
use super::description::{Code, description};
use super::input::Input;
use super::map::{Span, map};
use super::planes::Planes;
use super::sparse::Sparse;
use super::streams::{Coding, streams};
use super::tuples::Tuples;
use super::{Refusal, Result, require};

/// A block's content, and what it was made from.
#[derive(Default)]
pub struct Payload {
    pub content: Vec<u8>,
    /// Of the segments that are coded.
    pub codings: Vec<Coding>,
    /// For each segment, the tags that lead to it, outermost first, and then its own.
    pub paths: Vec<Vec<u8>>,
    pub regions: usize,
    pub planes: Vec<Planes>,
    pub tuples: Vec<Tuples>,
    pub contexts: Vec<Contexts>,
    pub sparse: Vec<Sparse>,
}

pub fn payload(bytes: &[u8], block_len: usize, saved: Option<&Code>) -> Result<Payload> {
    let input = Input::new(bytes, Refusal::Corrupt("nothing runs past the payload"));
    let mut reader = Reader { input, saved, path: Vec::new(), found: Payload::default() };
    let content = reader.payload(block_len)?;
    require(reader.input.rest().is_empty(), "no bytes follow the last segment")?;
    Ok(Payload { content, ..reader.found })
}

struct Reader<'a> {
    input: Input<'a>,
    saved: Option<&'a Code>,
    /// The tags around what is being read.
    path: Vec<u8>,
    found: Payload,
}

/// Each method reads the grammar's rule of its name, which decodes to `len` bytes.
impl Reader<'_> {
    fn payload(&mut self, len: usize) -> Result<Vec<u8>> {
        match self.next_tag() {
            Some(5) => self.after_tag(len, Self::regions),
            _ => self.region(len),
        }
    }

    fn region(&mut self, len: usize) -> Result<Vec<u8>> {
        self.found.regions += 1;
        match self.next_tag() {
            Some(6) => self.after_tag(len, Self::planes),
            Some(7) => self.after_tag(len, Self::tuples),
            _ => self.part(len, &[]),
        }
    }

    fn part(&mut self, len: usize, planes_before: &[Vec<u8>]) -> Result<Vec<u8>> {
        match self.next_tag() {
            Some(8) => self.after_tag(len, |reader, len| reader.contexts(len, planes_before)),
            _ => self.leaf(len),
        }
    }

    fn leaf(&mut self, len: usize) -> Result<Vec<u8>> {
        match self.next_tag() {
            Some(9) => self.after_tag(len, Self::sparse),
            _ => self.body(len),
        }
    }

    fn body(&mut self, len: usize) -> Result<Vec<u8>> {
        match self.next_tag() {
            Some(4) => self.after_tag(len, Self::mapped),
            _ => self.segment(len),
        }
    }

    fn segment(&mut self, len: usize) -> Result<Vec<u8>> {
        let tag = self.input.u8()?;
        self.found.paths.push([&self.path[..], &[tag]].concat());
        require(self.found.paths.len() <= 4096, "a payload has at most 4,096 segments")?;
        let code = match (tag, self.saved) {
            (0, _) => return Ok(self.input.bytes(len)?.to_vec()),
            (1, _) => return Ok(vec![self.input.u8()?; len]),
            (2, _) => description(&mut self.input)?,
            (3, Some(saved)) => saved.clone(),
            (3, None) => return Err(Refusal::Corrupt("tag 3 needs a frame that names a code")),
            (4..=9, _) => return Err(Refusal::Corrupt("the grammar has a place for the tag")),
            _ => return Err(Refusal::NewerFormat),
        };
        let streams = streams(&mut self.input, len, &code)?;
        let content = streams.concat();
        self.found.codings.push(Coding { code, streams });
        Ok(content)
    }
}

/// Each of the later methods reads what follows one tag.
impl Reader<'_> {
    fn next_tag(&self) -> Option<u8> {
        self.input.rest().first().copied()
    }

    fn after_tag(
        &mut self,
        len: usize,
        read: impl FnOnce(&mut Self, usize) -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let tag = self.input.u8()?;
        require(tag < 6 || len <= 2_097_152, "tags 6 to 9 cover at most 2 MiB")?;
        self.path.push(tag);
        let content = read(self, len)?;
        self.path.pop();
        Ok(content)
    }

    fn mapped(&mut self, len: usize) -> Result<Vec<u8>> {
        let spans = map(&mut self.input, len)?;
        let mut lens = Vec::new();
        for span in &spans {
            lens.resize(lens.len().max(span.segment + 1), 0);
            lens[span.segment] += span.len;
        }
        let segments = lens.into_iter().map(|len| Ok(self.segment(len)?.into_iter()));
        let mut segments = segments.collect::<Result<Vec<_>>>()?;

        let mut content = Vec::new();
        for Span { segment, len } in spans {
            content.extend(segments[segment].by_ref().take(len));
        }
        Ok(content)
    }

    fn regions(&mut self, len: usize) -> Result<Vec<u8>> {
        let count = self.input.golomb(1)? + 2;
        require(count <= 256, "there are at most 256 regions")?;
        let lens = self.input.lengths(count, 14, len)?;
        self.input.padding()?;
        let regions = lens.into_iter().map(|len| self.region(len));
        Ok(regions.collect::<Result<Vec<_>>>()?.concat())
    }

    fn planes(&mut self, len: usize) -> Result<Vec<u8>> {
        let header = Planes::read(&mut self.input, len)?;
        let frames = header.frames(len);
        let before = self.input.bytes(header.head)?;
        let after = self.input.bytes(len - header.head - frames * header.frame_len())?;
        let mut planes = Vec::new();
        for _ in 0..header.frame_len() {
            planes.push(self.part(frames, &planes)?);
        }
        self.found.planes.push(header);
        Ok([before, &header.join(&planes), after].concat())
    }

    fn tuples(&mut self, len: usize) -> Result<Vec<u8>> {
        let header = Tuples::read(&mut self.input)?;
        let content = header.unpack(&self.part(len.div_ceil(header.digits()), &[])?, len)?;
        self.found.tuples.push(header);
        Ok(content)
    }

    fn contexts(&mut self, len: usize, planes_before: &[Vec<u8>]) -> Result<Vec<u8>> {
        let header = Contexts::read(&mut self.input, len, planes_before.len())?;
        let leaves = header.leaf_lens.iter().map(|&len| self.leaf(len));
        let content = header.merge(&leaves.collect::<Result<Vec<_>>>()?, len, planes_before)?;
        self.found.contexts.push(header);
        Ok(content)
    }

    fn sparse(&mut self, len: usize) -> Result<Vec<u8>> {
        let header = Sparse::read(&mut self.input, len)?;
        let gaps = self.body(header.others + header.long_gaps)?;
        let others = self.body(header.others)?;
        self.found.sparse.push(header);
        header.expand(&gaps, &others, len)
    }
}
