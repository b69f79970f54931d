//! What stands above a table's entries: titles, and a header whose words say what the columns are.

use anyhow::{Result, bail};

use super::Entry;
use super::rows::Row;
use super::weights::Kind;
use crate::study::read::looks_numeric;
use crate::study::show::note;

const COUNT_WORDS: &str = "count counts cnt n occurrences tally anzahl effectif nombre cantidad";
const PROBABILITY_WORDS: &str =
    "p prob probs probability probabilities percent percentage pct share % wahrscheinlichkeit";
const WEIGHT_WORDS: &str = "weight weights w freq frequency frequencies gewicht häufigkeit \
                            fréquence poids frecuencia peso";
const SYMBOL_WORDS: &str = "symbol symbols sym char character letter word token byte name label \
                            key item value outcome zeichen wort symbole símbolo";
const TOTAL_WORDS: &str = "total totals totale totaal sum summe somme suma gesamt σ";
/// What programs write where a number is lacking.
const GAP_WORDS: &str = "nan na null none nil inf infinity true false unknown missing error tbd";
const NUMBER_WORDS: &str = "zero one two three four five six seven eight nine ten eleven twelve";
/// Letters that are typed or scanned in place of 1 and 0.
const DIGIT_LOOKALIKES: [char; 4] = ['l', 'I', 'O', 'o'];

/// Whether any word of `text` is in `vocabulary`.
fn mentions(text: &str, vocabulary: &str) -> bool {
    let text = text.to_lowercase().replace("n/a", "na").replace('%', " % ");
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '%');
    words.any(|word| vocabulary.split(' ').any(|known| known == word))
}

/// The kind of weights that a column's name promises, if it promises weights.
pub fn weight_kind(name: &str) -> Option<Kind> {
    let vocabularies = [
        (PROBABILITY_WORDS, Kind::Probabilities),
        (COUNT_WORDS, Kind::Counts),
        (WEIGHT_WORDS, Kind::Unknown),
    ];
    let found = vocabularies.into_iter().find(|(words, _)| mentions(name, words));
    found.map(|(_, kind)| kind).filter(|_| !looks_numeric(name))
}

/// Whether a line is the name of one column of weights, as "Share (%)" is and "Byte counts" or
/// "p,n" need not be.
pub fn is_lone_weight_name(line: &str) -> bool {
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    weight_kind(line).is_some() && words.count() <= 1 && !line.contains([',', ';', '\t'])
}

pub fn names_symbols(name: &str) -> bool {
    mentions(name, SYMBOL_WORDS)
}

pub fn names_a_total(symbol: &str) -> bool {
    mentions(symbol, TOTAL_WORDS)
}

/// Removes the titles and the header from the top of `rows`, and returns the header.
///
/// The danger is to take a first entry with a bad weight for one of those. So a row that could be
/// such an entry is refused, and a row that is dropped on weak evidence is mentioned.
pub fn take(rows: &mut Vec<Row>) -> Result<Option<Row>> {
    if let [first, second, ..] = &rows[..]
        && numbers_columns(first)
        && !second.cell(0).is_empty()
    {
        return Ok(Some(rows.remove(0)));
    }
    let is_single_column = !rows.iter().any(Row::is_entry);
    let holds_number = |row: &Row| row.filled().any(looks_numeric);
    let is_data = |row: &Row| if is_single_column { holds_number(row) } else { row.is_entry() };
    let known_names = |row: &Row| {
        row.filled().filter(|name| weight_kind(name).is_some() || names_symbols(name)).count()
    };
    let is_known_header = |row: &Row| {
        let cells = row.filled().count();
        let is_bad_entry = cells == 2 && row.filled().any(is_bad_number);
        known_names(row) > 0
            && (is_single_column || cells > 1)
            && !holds_number(row)
            && !is_bad_entry
    };

    // A title can pass for an entry, as "Letter counts, 2024" does, until a header follows it.
    let is_wordy = |row: &Row| row.filled().any(|cell| cell.len() > 3 && !looks_numeric(cell));
    let is_sure_header = |row: &Row| {
        is_known_header(row) && row.filled().any(|n| n.len() > 1 && weight_kind(n).is_some())
    };
    let above_header = rows.iter().take(5).position(is_sure_header);
    let titles = above_header.filter(|&len| rows[..len].iter().all(is_wordy)).unwrap_or(0);
    let Some(first_entry) = (titles..rows.len()).find(|&index| is_data(&rows[index])) else {
        match rows.iter().find(|row| !is_known_header(row)) {
            Some(row) => bail!("line {}: expected a symbol and a number", row.line),
            None => bail!("there are no weights"),
        }
    };

    let mut above: Vec<_> = rows.drain(..first_entry).collect();
    let known = (0..above.len()).filter(|&at| is_known_header(&above[at]));
    let known = known.max_by_key(|&at| known_names(&above[at]));
    let header_at = known.or_else(|| above.iter().position(is_plausible_header));
    if let Some(at) = header_at {
        // Whatever lies between the header and the first good entry is a bad entry.
        rows.splice(..0, above.drain(at + 1..));
    }
    let header = header_at.and_then(|_| above.pop());
    if let Some(row) = header.as_ref().filter(|_| known.is_none()) {
        note(format!("line {} was read as a header", row.line));
    }

    let longest_cell = rows.iter().flat_map(Row::filled).map(str::len).max().unwrap_or(0);
    let is_title = |row: &Row| {
        let mut cells = row.filled();
        let is_long = |cell: &str| {
            cell.contains(' ') || (cell.len() > longest_cell.max(3) && !may_be_mistyped(cell))
        };
        header.is_some() || (cells.next().is_some_and(is_long) && cells.next().is_none())
    };
    let titles = above.iter().take_while(|row| is_title(row)).count();
    rows.splice(..0, above.drain(titles..));
    for row in above.iter().filter(|row| header.is_none() || row.is_entry()) {
        note(format!("line {} was read as a title", row.line));
    }
    // Joined files repeat their header.
    rows.retain(|row| header.as_ref().is_none_or(|header| header.cells != row.cells));
    Ok(header)
}

/// Whether this is the header that pandas gives to unnamed columns: `,0` or `,0,1`.
fn numbers_columns(row: &Row) -> bool {
    let [corner, names @ ..] = &row.cells[..] else { return false };
    corner.is_empty() && names.iter().enumerate().all(|(index, name)| *name == index.to_string())
}

/// Whether the first of the `entries` may as well be a heading that ends in a number, as
/// "Table 1", "letter,2024" and "Spring survey, 2024" do.
pub fn may_start_with_heading(entries: &[Entry]) -> bool {
    let [Entry { symbol: Some(first), weight, .. }, others @ ..] = entries else { return false };
    let all_others = |is_so: fn(&str) -> bool| {
        !others.is_empty() && others.iter().flat_map(|entry| entry.symbol.as_deref()).all(is_so)
    };
    let is_heading_word = first.chars().count() > 1
        && (names_symbols(first) || weight_kind(first).is_some() || mentions(first, "table"));
    let is_only_phrase = first.trim().contains(' ') && all_others(|symbol| !symbol.contains(' '));
    let is_year = weight.parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
    (is_year && (is_heading_word || is_only_phrase))
        || (is_heading_word && all_others(|symbol| symbol.chars().count() == 1))
}

/// Whether a row of unfamiliar words is more like a header than like "a,oops" or "the,n/a".
fn is_plausible_header(row: &Row) -> bool {
    let is_name = |cell: &str| {
        cell.starts_with(char::is_alphabetic) && !is_bad_number(cell) && !looks_numeric(cell)
    };
    let is_word = |cell: &str| cell.chars().count() > 1 || !cell.is_ascii();
    let is_pair_of_words = row.filled().count() == 2
        && row.filled().all(is_word)
        // "V1,V2" is a header, but "the,q2" is not.
        && row.filled().filter(|cell| may_be_mistyped(cell)).count() != 1;
    row.filled().all(is_name) && (is_pair_of_words || row.filled().count() > 2)
}

/// Whether a cell that is no column's name stands for a number, as "n/a" and "about 45" do.
fn is_bad_number(cell: &str) -> bool {
    let is_named = cell.contains(char::is_alphabetic) && weight_kind(cell).is_some();
    let has_number = cell.starts_with(char::is_numeric) || cell.split(' ').any(looks_numeric);
    let has_lookalike =
        cell.contains(char::is_numeric) && looks_numeric(&cell.replace(DIGIT_LOOKALIKES, "1"));
    mentions(cell, GAP_WORDS) || ((has_number || has_lookalike) && !is_named)
}

/// Whether a cell could be a name, but also a number gone wrong, as "q2", "lO" and "ten" could.
fn may_be_mistyped(cell: &str) -> bool {
    let mut after_first = cell.chars();
    after_first.next();
    (cell.len() <= 4 && looks_numeric(after_first.as_str()))
        || looks_numeric(&cell.replace(DIGIT_LOOKALIKES, "1"))
        || NUMBER_WORDS.split(' ').any(|word| cell.eq_ignore_ascii_case(word))
}
