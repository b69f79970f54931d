//! The options that settle how a table is read.

use std::fmt;

use clap::ValueEnum;

use crate::study::read::DecimalMark;

#[derive(Clone, clap::Args)]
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

    pub fn with(&self, settings: &[Setting]) -> Self {
        let mut args = self.clone();
        for &setting in settings {
            match setting {
                Setting::SkipLines(lines) => args.skip_lines = Some(lines),
                Setting::Separator(separator) => args.separator = Some(separator),
                Setting::Across => args.across = true,
                Setting::WeightColumn(number) => args.weight_column = Some(number.to_string()),
            }
        }
        args
    }
}

/// An option with its value, which a message can offer.
#[derive(Clone, Copy)]
pub enum Setting {
    SkipLines(usize),
    Separator(Separator),
    Across,
    WeightColumn(usize),
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SkipLines(lines) => write!(f, "--skip-lines {lines}"),
            Self::Separator(separator) => {
                let value = separator.to_possible_value();
                write!(f, "--separator {}", value.as_ref().map_or("space", |it| it.get_name()))
            }
            Self::Across => write!(f, "--across"),
            Self::WeightColumn(number) => write!(f, "--weight-column {number}"),
        }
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
    // Only the space after the number that starts the line, or else its last space.
    Once,
    Space,
    Gap,
    // Every space, even within what `Space` takes for one symbol.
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
}
