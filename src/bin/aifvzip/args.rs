//! Groups of options that several commands share.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use aifvzip::markov::Solver;
use aifvzip::solve::DEFAULT_BUDGET;
use aifvzip::{ElementType, Level, Model, Options};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use crate::files::Overwrite;
use crate::report;

/// The number of trees when `-m` is not given: the paper's T_0, T_1 and T_2.
pub const DEFAULT_TREES: usize = 3;

/// Parses the value of `-m`.
pub fn tree_count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=aifvzip::code::MAX_TREES as u64)
}

/// The files that a command works on.
#[derive(Args, Clone, Debug)]
pub struct Selection {
    /// The files to read; standard input if there is none, or for -
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,

    /// Work on the files inside folders, at any depth
    #[arg(short, long)]
    pub recursive: bool,
}

impl Selection {
    /// The files named, or `-` in place of none.
    pub fn operands(&self) -> impl Iterator<Item = &Path> {
        let implied = self.files.is_empty().then_some(Path::new("-"));
        self.files.iter().map(PathBuf::as_path).chain(implied)
    }
}

/// Where the result for each file goes, and what becomes of the file.
#[derive(Args, Clone, Debug)]
pub struct Placement {
    /// Write to PATH (one input only)
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["stdout", "recursive"])]
    pub output: Option<PathBuf>,

    /// Write to standard output (also --to-stdout)
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,

    /// Overwrite files, and allow compressed bytes on a terminal
    #[arg(short, long)]
    pub force: bool,

    #[command(flatten)]
    pub removal: Removal,
}

impl Placement {
    /// The output that the options name, `-` being standard output.
    pub fn named_output(&self) -> Option<&Path> {
        (self.output.as_deref()).or(self.stdout.then_some(Path::new("-")))
    }

    pub fn overwrite(&self) -> Overwrite {
        Overwrite::when(self.force)
    }
}

/// Whether sources are removed. The last of the two flags wins.
#[derive(Args, Clone, Debug)]
pub struct Removal {
    /// Keep each source (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Remove each source once its output file is safely on disk
    #[arg(long)]
    pub rm: bool,
}

/// How hard compression tries.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Compression")]
pub struct Effort {
    /// Build codes quickly: each no worse than Huffman's for the same bytes, but unproved
    /// (also -2 and -3)
    #[arg(short = '1', short_aliases = ['2', '3'], long, overrides_with = "best")]
    fast: bool,

    /// Make the smallest output, slowly (also -8)
    #[arg(short = '9', short_alias = '8', long)]
    best: bool,

    /// Use the default level (also -4, -5 and -7)
    #[arg(short = '6', short_aliases = ['4', '5', '7'], overrides_with_all = ["fast", "best"])]
    default_level: bool,

    /// The most trees in a code; 1 is Huffman [default: 3, or 4 with --best]
    #[arg(short = 'm', long, value_name = "N", value_parser = tree_count())]
    trees: Option<usize>,

    /// Code everything with one optimal code of -m trees, for each 4 MiB; no level or model applies
    #[arg(long)]
    plain: bool,

    /// Whether bytes may be sorted by their place in a number, or by their neighbours
    #[arg(long, value_enum, value_name = "WHICH", default_value_t = ModelName::Auto)]
    model: ModelName,

    /// A hint that the data is an array of this type; a wrong one costs size, never data
    #[arg(long = "type", value_name = "TYPE", value_parser = element_type())]
    element_type: Option<ElementType>,

    #[command(flatten)]
    search: SolverArgs,
}

impl Effort {
    pub fn options(&self) -> Options {
        let level = match (self.fast, self.best) {
            (true, _) => Level::Fast,
            (_, true) => Level::Best,
            _ => Level::Default,
        };
        let model = match self.model {
            ModelName::Auto => Model::Auto,
            ModelName::None => Model::None,
        };
        let mut options = (Options::new().level(level).plain(self.plain).model(model))
            .solver(self.search.solver())
            .budget(self.search.budget());
        if let Some(trees) = self.plain_trees().or(self.trees) {
            options = options.max_trees(trees);
        }
        if let Some(element_type) = self.element_type {
            options = options.element_type(element_type);
        }
        options
    }

    /// The number of trees to solve for, if `--plain` was given.
    pub fn plain_trees(&self) -> Option<usize> {
        self.plain.then(|| self.trees.unwrap_or(DEFAULT_TREES))
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ModelName {
    /// Use the models that pay, found from samples of the data
    Auto,
    /// Use no model; every version of aifvzip reads the archive
    None,
}

fn element_type() -> impl TypedValueParser<Value = ElementType> {
    PossibleValuesParser::new(ElementType::ALL.iter().map(|element_type| element_type.name()))
        .try_map(|name| ElementType::from_name(&name).ok_or("unknown type"))
}

/// What the encoder and the decoder both take.
#[derive(Args, Clone, Debug)]
pub struct CodecArgs {
    /// Threads to use, 0 for one per core; the output is the same for any number
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,

    /// Use a code saved by `aifvzip train`; its archives open only with the same code
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub code: Option<PathBuf>,
}

/// How much is said on standard error. The last of the two flags wins.
#[derive(Args, Clone, Copy, Debug)]
pub struct Verbosity {
    /// Print errors only: no warnings and no progress bar
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,

    /// Print a line about each result
    #[arg(short, long)]
    pub verbose: bool,
}

impl Verbosity {
    /// Reports something that did not stop the work, unless `-q` was given.
    pub fn warn(self, message: impl Display) {
        if !self.quiet {
            report::warn(message);
        }
    }

    /// Reports a result if `-v` was given.
    pub fn detail(self, message: impl Display) {
        if self.verbose {
            report::line(message);
        }
    }
}

/// How optimal codes are searched for.
#[derive(Args, Clone, Debug)]
pub struct SolverArgs {
    /// The algorithm that finds the optimum; all reach the same cost
    #[arg(long, value_enum, value_name = "NAME", default_value_t = SolverName::Bisect)]
    solver: SolverName,

    /// The work allowed for one code, after which the best found so far is used, unproved
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    budget: u64,
}

impl SolverArgs {
    pub fn solver(&self) -> Solver {
        match self.solver {
            SolverName::Bisect => Solver::Bisect,
            SolverName::BisectDirect => Solver::BisectDirect,
            SolverName::Iterative => Solver::Iterative,
        }
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SolverName {
    /// Binary search over the states known so far
    Bisect,
    /// Binary search with the oracle at every probe
    BisectDirect,
    /// Move to the intersection of the cheapest states until none is cheaper
    Iterative,
}
