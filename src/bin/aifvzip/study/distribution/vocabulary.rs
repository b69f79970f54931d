//! What the words in and around a table suggest.

use super::entries::Kind;
use crate::study::read::looks_numeric;

const COUNTS: &str = "count counts cnt n occurrences tally anzahl effectif nombre cantidad";
const PROBABILITIES: &str = "p prob probs probability probabilities percent percentage pct share \
                             prop proportion % wahrscheinlichkeit";
const WEIGHTS: &str = "weight weights w freq frequency frequencies gewicht häufigkeit fréquence \
                       poids frecuencia peso";
const RUNNING_TOTALS: &str = "cum cumul cumulative cumsum running";
const SYMBOLS: &str = "symbol symbols sym char character letter word token byte name label key \
                       item value outcome zeichen wort symbole símbolo";
const ROW_NUMBERS: &str = "rank index idx no nr row unnamed #";
const TOTALS: &str = "total totals totale totaal sum summe somme suma gesamt gesamtergebnis σ";
/// What pandas calls a total. It is too common a word to mean one unless it is the sum.
pub const MARGIN: &str = "All";
/// What data frames print under the names of their columns.
const TYPES: &str = "chr fct fctr ord char int dbl num str cat i32 i64 u32 u64 f32 f64 varchar \
                     int32 int64 double";
/// What programs write where a number is lacking.
const GAPS: &str = "nan na null none nil inf infinity true false unknown missing error tbd";
const NUMBERS: &str = "zero one two three four five six seven eight nine ten eleven twelve";
/// Letters that are typed or scanned in place of 1 and 0.
const DIGIT_LOOKALIKES: [char; 4] = ['l', 'I', 'O', 'o'];
/// Anything longer is no name, and is not searched.
const MAX_NAME_LEN: usize = 200;

/// Whether any word of `text` is in `vocabulary`.
fn mentions(text: &str, vocabulary: &str) -> bool {
    if text.len() > MAX_NAME_LEN || text.bytes().all(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let text = text.to_lowercase().replace("n/a", "na").replace('%', " % ");
    let mut words = text.split(|c: char| !c.is_alphanumeric() && !"%#\\".contains(c));
    // The search for a substring is quick, and rules out nearly every word.
    words.any(|word| vocabulary.contains(word) && vocabulary.split(' ').any(|known| known == word))
}

/// The kind of weights that a column's name promises, if it promises weights.
pub fn weight_kind(name: &str) -> Option<Kind> {
    if looks_numeric(name) || mentions(name, RUNNING_TOTALS) {
        return None;
    }
    [(PROBABILITIES, Kind::Probabilities), (COUNTS, Kind::Counts), (WEIGHTS, Kind::Unknown)]
        .into_iter()
        .find_map(|(words, kind)| mentions(name, words).then_some(kind))
}

/// Whether a name promises weights, and is no letter such as `n`, which may as well be a symbol.
pub fn surely_names_weights(name: &str) -> bool {
    name.len() > 1 && weight_kind(name).is_some()
}

pub fn names_symbols(name: &str) -> bool {
    mentions(name, SYMBOLS)
}

pub fn names_a_column(name: &str) -> bool {
    weight_kind(name).is_some() || names_symbols(name)
}

pub fn names_row_numbers(name: &str) -> bool {
    mentions(name, ROW_NUMBERS)
}

pub fn names_a_total(symbol: &str) -> bool {
    mentions(symbol, TOTALS) || symbol == MARGIN
}

pub fn names_a_type(name: &str) -> bool {
    mentions(name, TYPES)
}

pub fn is_year(text: &str) -> bool {
    text.trim().parse().is_ok_and(|year: u16| (1900..2100).contains(&year))
}

/// Whether a cell stands where a number should, as "n/a", "4O" and "about 45" do.
pub fn is_bad_number(cell: &str) -> bool {
    let is_named = cell.contains(char::is_alphabetic)
        && (weight_kind(cell).is_some() || names_row_numbers(cell));
    let has_number =
        cell.starts_with(char::is_numeric) || cell.split_whitespace().any(looks_numeric);
    let has_lookalike = cell.contains(char::is_numeric) && has_lookalikes(cell);
    mentions(cell, GAPS) || ((has_number || has_lookalike) && !is_named)
}

/// Whether a cell could be a name, but also a number gone wrong, as "q2", "lO" and "ten" could.
pub fn may_be_mistyped(cell: &str) -> bool {
    (cell.len() <= 4 && cell.get(1..).is_some_and(looks_numeric))
        || has_lookalikes(cell)
        || NUMBERS.split(' ').any(|word| cell.eq_ignore_ascii_case(word))
}

fn has_lookalikes(cell: &str) -> bool {
    cell.len() <= MAX_NAME_LEN && looks_numeric(&cell.replace(DIGIT_LOOKALIKES, "1"))
}

/// Whether a word is a number, perhaps as a list's `1:` or `1)`.
pub fn is_number(word: &str) -> bool {
    looks_numeric(word.trim_matches(['"', ':', ')']))
}

/// A range such as "10 to 19" counts as one.
pub fn numbers_in(symbol: &str) -> usize {
    let numbers = symbol.split([' ', '\t']).filter(|word| is_number(word)).count();
    numbers - usize::from(numbers == 2 && symbol.contains(" to "))
}

/// Whether a symbol may hide a column, as "the 45" does in "1 the 45".
pub fn hides_number(symbol: &str) -> bool {
    symbol.contains([' ', '\t']) && numbers_in(symbol) > 0
}
