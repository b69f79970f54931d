//! What a caller can choose, in each direction.

use super::{Error, Result, SavedCode};
use crate::code::MAX_TREES;
use crate::markov::Solver;
use crate::plan::{ElementType, Level, Model, Settings};
use crate::solve::DEFAULT_BUDGET;

/// How to compress.
///
/// The bytes written depend on the input and on every option but [`threads`](Self::threads).
///
/// ```
/// use aifvzip::{Level, Options};
///
/// let smallest = Options::new().level(Level::Best);
/// let huffman_on_one_thread = Options::new().max_trees(1).threads(1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    level: Level,
    plain: bool,
    model: Model,
    element: Option<ElementType>,
    pub(super) threads: usize,
    pub(super) code: Option<SavedCode>,
    max_trees: Option<usize>,
    solver: Solver,
    budget: u64,
}

impl Options {
    /// Certified optimal codes of up to three trees, on all cores.
    pub fn new() -> Self {
        Self {
            level: Level::Default,
            plain: false,
            model: Model::Auto,
            element: None,
            threads: 0,
            code: None,
            max_trees: None,
            solver: Solver::default(),
            budget: DEFAULT_BUDGET,
        }
    }

    /// Trades speed against size.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Writes the paper's code and nothing else: one certified code for each 4 MiB, solved for
    /// [`max_trees`](Self::max_trees) trees (3 unless told) even where fewer would be smaller.
    ///
    /// The level and the model are ignored, and a [saved code](Self::code) is always used. The format
    /// forces three exceptions: a tree that is never reached is left out, a block of one byte value
    /// is a run, and a block that would grow is stored. Every version reads these archives.
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Whether bytes are sorted into parts before they are coded; the default is [`Model::Auto`].
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Says that the data is an array of this type, which the encoder otherwise works out itself.
    ///
    /// A wrong hint can cost size, and never data.
    pub fn element_type(self, element: ElementType) -> Self {
        Self { element: Some(element), ..self }
    }

    /// The most trees that a code may have: 1 (Huffman) to [`MAX_TREES`].
    ///
    /// The default is 3, or 4 at [`Level::Best`]. Compressing with a number out of range fails
    /// with [`Error::TreeCount`].
    pub fn max_trees(self, trees: usize) -> Self {
        Self { max_trees: Some(trees), ..self }
    }

    /// The number of threads that code blocks; 0, the default, means one for each core.
    ///
    /// With 1, or for input of a single block, the calling thread does all the work.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The algorithm that finds optimal codes. All of them reach the same cost.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// The work that the search may spend on each code; the default is [`DEFAULT_BUDGET`].
    ///
    /// A search that runs out yields a valid code, no worse than Huffman's, which
    /// [`Summary::unproved_codes`](super::Summary::unproved_codes) counts.
    pub fn budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// Uses a saved code, which the archive names but does not contain.
    ///
    /// Decompressing then needs the same code in [`DecodeOptions::code`].
    pub fn code(self, code: SavedCode) -> Self {
        Self { code: Some(code), ..self }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.max_trees.map_or(Ok(()), check_tree_count)
    }

    pub(super) fn block_settings(&self) -> Settings {
        let Self { level, plain, model, element, max_trees, solver, budget, .. } = *self;
        let has_saved_code = self.code.is_some();
        Settings { level, plain, model, element, max_trees, solver, budget, has_saved_code }
    }

    /// The length of a full block.
    pub(super) fn block_len(&self) -> usize {
        self.block_settings().block_len()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

pub(super) fn check_tree_count(trees: usize) -> Result<()> {
    if (1..=MAX_TREES).contains(&trees) { Ok(()) } else { Err(Error::TreeCount { found: trees }) }
}

/// How to decompress.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DecodeOptions {
    pub(super) threads: usize,
    pub(super) single_frame: bool,
    code: Option<SavedCode>,
}

impl DecodeOptions {
    /// Decodes every frame of the input, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of threads that decode blocks; 0, the default, means one for each core.
    ///
    /// With 1, or for input of a single block, the calling thread does all the work.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The saved code for frames that were compressed with one. Other frames ignore it.
    pub fn code(self, code: SavedCode) -> Self {
        Self { code: Some(code), ..self }
    }

    /// Stops at the end of the first frame, and reads no byte past it.
    ///
    /// By default, frames that follow one another decode as one stream, and anything else after a
    /// frame is [`Error::TrailingBytes`].
    ///
    /// ```
    /// use std::io::Read;
    /// use aifvzip::{DecodeOptions, Decoder, Options};
    ///
    /// let mut packet = aifvzip::compress(b"body", &Options::new())?;
    /// packet.extend_from_slice(b"trailer");
    ///
    /// let mut decoder = Decoder::new(&packet[..], &DecodeOptions::new().single_frame(true));
    /// let mut body = Vec::new();
    /// decoder.read_to_end(&mut body)?;
    /// assert_eq!(body, b"body");
    /// assert_eq!(decoder.into_inner(), b"trailer");
    /// # Ok::<(), aifvzip::Error>(())
    /// ```
    pub fn single_frame(self, single_frame: bool) -> Self {
        Self { single_frame, ..self }
    }

    /// The code that decodes a frame whose header names `code_id`.
    pub(super) fn code_for(&self, code_id: Option<u32>) -> Result<Option<&SavedCode>> {
        match (code_id, &self.code) {
            (None, _) => Ok(None),
            (Some(id), None) => Err(Error::MissingCode { id }),
            (Some(id), Some(code)) if code.id() == id => Ok(Some(code)),
            (Some(id), Some(code)) => Err(Error::WrongCode { id, given: code.id() }),
        }
    }
}
