//! The options that settle how a table is read.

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
    pub skip_lines: Option<u16>,

    /// The table's decimal mark [default: detected]
    #[arg(long, requires = "table", value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
}

impl TableArgs {
    pub fn picks_a_column(&self) -> bool {
        self.symbol_column.is_some() || self.weight_column.is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    Equals,
    Colon,
    Space,
    None,
}

impl Separator {
    /// The first mark of each separator but the space.
    pub const MARKS: [char; 6] = ['\t', ';', '|', ',', '=', ':'];

    pub fn marks(self) -> &'static [char] {
        match self {
            Self::Tab => &['\t'],
            Self::Semicolon => &[';'],
            Self::Bar => &['|', '│', '┃', '┆', '║'],
            Self::Comma => &[','],
            Self::Equals => &['='],
            Self::Colon => &[':'],
            Self::Space => &[' ', '\t'],
            Self::None => &[],
        }
    }

    /// The option that asks for this separator.
    pub fn option(self) -> String {
        format!(
            "--separator {}",
            self.to_possible_value().as_ref().map_or("", |name| name.get_name())
        )
    }
}
