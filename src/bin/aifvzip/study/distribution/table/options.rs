//! The options that settle how a table is read.

use clap::ValueEnum;

use crate::study::read::DecimalMark;

#[derive(clap::Args)]
pub struct TableArgs {
    /// The table's column of symbols, by header or by number from 1 [default: detected]
    #[arg(long, requires = "table", value_name = "COLUMN")]
    pub symbol_column: Option<String>,

    /// The table's column of weights, by header or by number from 1 [default: detected]
    #[arg(long, requires = "table", value_name = "COLUMN")]
    pub weight_column: Option<String>,

    /// The table's symbols run along a row, so the column options pick rows [default: detected]
    #[arg(long, requires = "table")]
    pub across: bool,

    /// What parts the table's columns [default: detected]
    #[arg(long, requires = "table", value_name = "NAME")]
    pub separator: Option<Separator>,

    /// The number of lines above the table's header or first entry [default: detected]
    #[arg(long, requires = "table", value_name = "N")]
    pub skip_lines: Option<usize>,

    /// The table's decimal mark [default: detected]
    #[arg(long, requires = "table", value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
}

impl TableArgs {
    pub fn picks_a_column(&self) -> bool {
        self.symbol_column.is_some() || self.weight_column.is_some()
    }
}

/// What parts cells, apart from spaces.
pub const MARKS: [char; 6] = ['\t', ';', '|', ',', '=', ':'];

/// Of two that give the same weights with the same doubts, the earlier names the symbols.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    Equals,
    Colon,
    None,
    Space,
    Gap,
    // Every space, even within what `Space` takes for one symbol.
    #[value(skip)]
    Word,
    // The one space that `uniq -c` puts after its count.
    #[value(skip)]
    Counted,
}

impl Separator {
    pub fn marks(self) -> &'static [char] {
        match self {
            Self::Tab => &['\t'],
            Self::Semicolon => &[';'],
            Self::Bar => &['|', '│', '┃', '┆', '║'],
            Self::Comma => &[','],
            Self::Equals => &['='],
            Self::Colon => &[':'],
            Self::None => &[],
            _ => &[' ', '\t'],
        }
    }

    pub fn is_spaces(self) -> bool {
        self.marks().contains(&' ') && self != Self::Counted
    }

    /// As `--separator` takes it.
    pub fn name(self) -> String {
        self.to_possible_value().as_ref().map_or("space", |value| value.get_name()).into()
    }
}
