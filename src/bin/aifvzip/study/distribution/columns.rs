//! From rows of cells to entries: finds the column of symbols and the column of weights.

use std::collections::HashSet;

use anyhow::{Result, anyhow, bail, ensure};

use super::rows::{Grid, Row, Separator};
use super::weights::{Dialect, Kind};
use super::{Entry, Table, header};
use crate::study::read::looks_numeric;
use crate::study::show::note;

/// The columns that the user asked for, by name or number.
#[derive(Clone, Copy)]
pub struct ColumnChoice<'a> {
    pub symbol: Option<&'a str>,
    pub weight: Option<&'a str>,
}

impl ColumnChoice<'_> {
    pub fn is_made(self) -> bool {
        self.symbol.is_some() || self.weight.is_some()
    }
}

pub fn read(grid: Grid, choice: ColumnChoice) -> Result<Table> {
    let dialect = grid.dialect();
    let mut rows = grid.rows;
    if let Some(table) = read_sideways(&rows, choice, dialect) {
        return Ok(table);
    }
    let header = header::take(&mut rows)?;
    if grid.separator == Separator::Uniq && choice.weight.is_none() {
        let entry = |row: &Row| entry(row, Some(row.cell(1)), row.cell(0));
        let mut table = Table::new(rows.iter().map(entry).collect(), dialect);
        table.reading.kind = Kind::Counts;
        return Ok(table);
    }
    let has_header = header.is_some();
    let columns = Columns { header, rows, separator: Some(grid.separator) };
    let table = columns.into_table(choice, dialect)?;
    ensure!(
        has_header || !header::may_start_with_heading(&table.entries),
        "{}: it is ambiguous whether this is a heading or an entry; remove a heading, or put the \
         header \"symbol\" and \"weight\" above an entry",
        table.entries[0].place
    );
    Ok(table)
}

/// Reads a table of just two rows, symbols above weights, as textbooks print them, or one row
/// of weights that is too long to be a symbol and its weight.
fn read_sideways(rows: &[Row], choice: ColumnChoice, dialect: Dialect) -> Option<Table> {
    if let [row] = rows {
        let is_list = row.cells.len() > 2 && row.cells.iter().all(|cell| looks_numeric(cell));
        let entries = row.cells.iter().map(|weight| entry(row, None, weight));
        return is_list.then(|| Table::new(entries.collect(), dialect));
    }
    let [symbols, weights] = rows else { return None };
    let is_header =
        symbols.filled().skip(1).any(|n| n.len() > 1 && header::weight_kind(n).is_some());
    let labels = usize::from(header::weight_kind(weights.cell(0)).is_some());
    let width = weights.cells.len();
    let has_numeric_symbols = symbols.filled().any(looks_numeric);
    let is_sideways = !is_header
        && width > labels + 1
        && symbols.cells.len() == width
        && weights.cells[labels..].iter().all(|cell| looks_numeric(cell))
        && (!has_numeric_symbols || (!choice.is_made() && lists_values(symbols, labels)))
        && (width > 2 || symbols.filled().all(|name| name.chars().count() == 1));
    if is_sideways && has_numeric_symbols {
        note(format!("line {} was read as symbols, above their weights", symbols.line));
    }
    let entry = |column| entry(weights, Some(symbols.cell(column)), weights.cell(column));
    is_sideways.then(|| Table::new((labels..width).map(entry).collect(), dialect))
}

/// Whether a row with numbers lists symbols, rather than being the first of two entries: its label
/// says so, or its numbers rise, and in even steps if there are just three.
fn lists_values(row: &Row, labels: usize) -> bool {
    if labels > 0 && header::names_symbols(row.cell(0)) {
        return true;
    }
    let values: Result<Vec<i32>, _> = row.cells[labels..].iter().map(|cell| cell.parse()).collect();
    match values.as_deref() {
        _ if row.cells.len() < 3 => false,
        Ok(&[a, b, c]) if labels == 0 => a < b && b < c && a.abs_diff(b) == b.abs_diff(c),
        Ok(values) => values.is_sorted_by(|a, b| a < b),
        Err(_) => false,
    }
}

fn entry(row: &Row, symbol: Option<&str>, weight: &str) -> Entry {
    Entry {
        place: format!("line {}", row.line),
        symbol: symbol.map(Into::into),
        weight: weight.into(),
    }
}

/// The entries of a table, under its header if it has one.
pub struct Columns {
    pub header: Option<Row>,
    pub rows: Vec<Row>,
    /// None for JSON.
    pub separator: Option<Separator>,
}

impl Columns {
    pub fn into_table(self, choice: ColumnChoice, dialect: Dialect) -> Result<Table> {
        let width = self.check_width()?;
        let is_used = |&column: &usize| self.cells(column).any(|cell| !cell.trim().is_empty());
        let mut free: Vec<_> = (0..width).filter(is_used).collect();
        let has_spare_columns = free.len() > 2;

        let find = |wanted: Option<&str>| wanted.map(|name| self.find(name, width)).transpose();
        let (symbol, weight) = (find(choice.symbol)?, find(choice.weight)?);
        ensure!(symbol.is_none() || symbol != weight, "symbols and weights need a column each");
        free.retain(|&column| Some(column) != symbol);
        let weight = weight.map_or_else(|| self.weight_column(&free), Ok)?;
        free.retain(|&column| column != weight);
        let symbol = symbol.or_else(|| self.symbol_column(&free));
        if let Some(symbol) = symbol.filter(|_| has_spare_columns && choice.weight.is_none()) {
            let (symbol, weight) = (self.describe(symbol), self.describe(weight));
            note(format!("symbols come from column {symbol} and weights from column {weight}"));
        }

        let entries = self.rows.iter().map(|row| {
            let symbol = symbol
                .map(|column| row.cell(column))
                .filter(|cell| !cell.is_empty() || self.separator.is_none());
            entry(row, symbol, row.cell(weight))
        });
        let mut table = Table::new(entries.collect(), dialect);
        table.reading.kind = header::weight_kind(self.name(weight)).unwrap_or(Kind::Unknown);
        Ok(table)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn name(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column).trim())
    }

    fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => (column + 1).to_string(),
            name => format!("{name:?}"),
        }
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.cells(column).filter(|cell| looks_numeric(cell)).count() * 2 >= self.rows.len()
    }

    fn is_all_numeric(&self, column: usize) -> bool {
        self.cells(column).all(looks_numeric)
    }

    fn has_repeats(&self, column: usize) -> bool {
        self.cells(column).collect::<HashSet<_>>().len() < self.rows.len()
    }

    /// Refuses a row that is too wide, as `a,1,234` is, whose weight would be misread as 1.
    fn check_width(&self) -> Result<usize> {
        let entries = self.rows.iter().filter(|row| row.is_entry());
        let narrowest = entries.map(|row| row.cells.len()).min().unwrap_or(1);
        let width = match &self.header {
            // A header parted by spaces may have been cut in the wrong place.
            Some(_) if self.separator == Some(Separator::Spaces) => narrowest,
            Some(header) => header.cells.len(),
            None => narrowest,
        };
        if let Some(row) = self.rows.iter().find(|row| row.cells.len() > width) {
            let (line, found) = (row.line, row.cells.len());
            let hint = match self.separator {
                Some(Separator::Delimiter(',')) => "; put quotes around a value that holds a comma",
                _ => "",
            };
            bail!("line {line}: {found} cells in a table of {width} columns{hint}");
        }
        Ok(width)
    }

    fn find(&self, wanted: &str, width: usize) -> Result<usize> {
        let named = (0..width).find(|&c| self.name(c).to_lowercase() == wanted.to_lowercase());
        let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&c| c < width);
        named.or_else(numbered).ok_or_else(|| {
            let columns: Vec<_> = (0..width).map(|column| self.describe(column)).collect();
            anyhow!("there is no column {wanted:?}, only {}", columns.join(", "))
        })
    }

    fn weight_column(&self, free: &[usize]) -> Result<usize> {
        let select = |keep: &dyn Fn(usize) -> bool| -> Vec<_> {
            free.iter().copied().filter(|&column| keep(column)).collect()
        };
        // Counts are exact, whereas the shares printed beside them are rounded.
        let merit = |column| {
            let kind = header::weight_kind(self.name(column))?;
            let is_symbols = header::names_symbols(self.name(column));
            Some((self.is_numeric(column), !is_symbols, kind != Kind::Probabilities, kind))
        };
        let best = free.iter().filter_map(|&column| merit(column)).max();
        let candidates = match best {
            Some(_) => select(&|column| merit(column) == best),
            None => select(&|column| self.is_numeric(column)),
        };
        let line = self.rows.first().map_or(1, |row| row.line);
        match (&candidates[..], free) {
            (&[only], [_]) if best.is_none() && header::names_symbols(self.name(only)) => bail!(
                "line {line}: there are no weights, as column {} seems to hold symbols; if it \
                 holds weights, give --weight-column",
                self.describe(only)
            ),
            (&[only], _) | ([], &[.., only]) => Ok(only),
            (&[left, right], [_, _]) => self.weight_of_two(left, right).ok_or_else(|| {
                anyhow!("line {line}: either column may be the weights; give --weight-column")
            }),
            ([], _) => bail!("there are no weights"),
            _ => {
                let columns: Vec<_> = candidates.iter().map(|&c| self.describe(c)).collect();
                let sideways = match self.header.is_none() && self.rows.len() == 2 {
                    true => {
                        "; for symbols above weights, start the rows with \"symbol\" and \"weight\""
                    }
                    false => "",
                };
                bail!(
                    "line {line}: the weights may be in column {}; give --weight-column, or put \
                     quotes around numbers that hold commas{sideways}",
                    columns.join(" or ")
                )
            }
        }
    }

    /// Tells apart two numeric columns. Symbols come first, except in lists like `uniq -c`'s.
    fn weight_of_two(&self, left: usize, right: usize) -> Option<usize> {
        if header::names_symbols(self.name(right)) && !header::names_symbols(self.name(left)) {
            return Some(left);
        }
        if self.separator != Some(Separator::Spaces) || self.header.is_some() {
            return Some(right);
        }
        let could_weigh =
            |weights, symbols| self.is_all_numeric(weights) && !self.has_repeats(symbols);
        let is_whole = |column| self.cells(column).all(|cell| cell.parse::<i64>().is_ok());
        match (could_weigh(left, right), could_weigh(right, left)) {
            (true, false) => Some(left),
            (true, true) if is_whole(right) => None,
            _ => Some(right),
        }
    }

    fn symbol_column(&self, free: &[usize]) -> Option<usize> {
        let merit = |&column: &usize| {
            let is_named = header::names_symbols(self.name(column));
            (is_named, !self.has_repeats(column), !self.is_numeric(column))
        };
        free.iter().copied().rev().max_by_key(merit)
    }
}
