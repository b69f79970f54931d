//! One reading of a table, and how well it accounts for the table's rows and numbers.

use std::cmp::Reverse;

use anyhow::{Result, ensure};

use super::body::Body;
use super::columns;
use super::doubts::{self, Likelihood};
use super::grid::Split;
use super::options::{Separator, TableArgs};
use super::roles::Form;
use super::row::Row;
use crate::study::distribution::entries::{Entries, Entry};
use crate::study::read::excerpt;

const HEADING: &str = "it is ambiguous whether this is a heading or an entry; give --skip-lines \
                       with the number of lines above the first entry";
const SPACED_WEIGHTS: &str = "a weight with a space may be one number or two; give \
                              --weight-column for one of two, or part the columns with tabs";
const ONE_OR_TWO: &str = "it is ambiguous whether a line with a comma is one number or a symbol \
                          and its weight; for one number give --decimal comma, or --decimal point \
                          if the comma groups thousands; for two columns give --separator comma";

/// A reading that explains every row.
pub struct Reading<'a> {
    pub split: Split,
    pub entries: Entries<'a>,
    pub claim: Claim,
    /// What the user has to settle before the reading can be taken.
    pub question: Option<String>,
}

/// What speaks for a reading, the weightiest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    /// Any line that ends in a number is a table of one entry.
    has_several_entries: bool,
    /// No title ends in a number, and no entry looks like a title.
    has_clear_start: bool,
    has_distinctive_separator: bool,
    /// The symbols that hold a number, which another split may find to be a column.
    hidden_numbers: Reverse<usize>,
    has_header: bool,
    commas: Likelihood,
}

impl<'a> Reading<'a> {
    pub fn of(body: &Body<'a>, split: Split, form: Form, args: &TableArgs) -> Result<Self> {
        let (mut entries, question) = columns::read(body, form, args)?;
        let (list, is_list) = (&entries.list, !entries.is_named() && form != Form::Across);
        let place = list[0].place;
        ensure!(
            !doubts::is_wrong_split(body, split, is_list, args),
            "{place}: the columns are parted in more than one way; give --separator"
        );

        let may_have_heading = body.header.is_none() && args.skip_lines.is_none();
        let is_heading = may_have_heading && form != Form::Uniq && doubts::is_heading(list);
        let hiding = match form {
            Form::Across => Vec::new(),
            _ => doubts::symbols_with_numbers(body, list, split, args),
        };
        let hider = hiding.first().map(|symbol| format!("the number in {}", excerpt(symbol)));
        let commas = doubts::commas(body, &entries, split, args);
        let has_commas = list.iter().any(|entry| entry.weight.contains(','));
        let doubt = if is_heading {
            Some(HEADING.into())
        } else if hiding.len() * 2 > list.len() {
            let advice = "give --weight-column, or part the columns with tabs";
            hider.as_ref().map(|it| format!("{it} may be a weight or part of the symbol; {advice}"))
        } else if doubts::has_spaced_weights(list, split) {
            Some(SPACED_WEIGHTS.into())
        } else {
            (is_list && has_commas && commas < Likelihood::Sure).then(|| ONE_OR_TWO.into())
        };

        let has_numbered_title =
            body.header.is_none() && body.titles.iter().any(Row::ends_in_number);
        let claim = Claim {
            has_several_entries: list.len() > 1,
            has_clear_start: !is_heading && !has_numbered_title,
            has_distinctive_separator: split.is_distinctive() && !is_list,
            hidden_numbers: Reverse(hiding.len()),
            has_header: (body.header.is_some() || form == Form::Across) && entries.is_named(),
            commas,
        };
        entries.notes.extend(hider.map(|it| format!("{it} was read as part of the symbol")));
        entries.is_parted_by_semicolons = split == Split::At(Separator::Semicolon);
        entries.may_have_total = form != Form::Uniq;
        let question = question.or(doubt.map(|doubt| format!("{place}: {doubt}")));
        Ok(Self { split, entries, claim, question })
    }

    /// Weighs this reading against `best`, whose claim is no worse. Other weights with an equal
    /// claim are an error. If they are only less likely in their commas, they get a note.
    pub fn contest(&self, best: &mut Self, args: &TableArgs) -> Result<()> {
        let digits = |entry: &Entry| entry.weight.trim_end_matches(',').to_owned();
        let mut pairs = self.entries.list.iter().zip(&best.entries.list);
        let is_same_separator = self.split.separator() == best.split.separator();
        let is_settled = (self.question.is_some()
            && (is_same_separator || !self.claim.has_clear_start))
            || (is_same_separator && args.picks_a_column());
        if is_settled || pairs.all(|(one, other)| digits(one) == digits(other)) {
            return Ok(());
        }
        let describe = |reading: &Self| {
            let Entry { symbol, weight, .. } = &reading.entries.list[0];
            let symbol = symbol.as_deref().map(|symbol| format!(" for {}", excerpt(symbol)));
            let option = match is_same_separator {
                true => "see --weight-column".into(),
                false => reading.split.separator().option(),
            };
            format!("the weight {}{} ({option})", excerpt(weight), symbol.unwrap_or_default())
        };
        let (place, taken, other) = (best.entries.list[0].place, describe(best), describe(self));
        // A few numbers in its symbols are no reason to prefer another separator.
        let is_sound = !is_same_separator && self.question.is_none();
        let hidden_numbers = if is_sound { best.claim } else { self.claim }.hidden_numbers;
        ensure!(
            Claim { hidden_numbers, ..self.claim } < best.claim,
            "{place}: it is ambiguous whether this is {taken} or {other}"
        );
        if (Claim { commas: Likelihood::Possible, ..self.claim }) == best.claim {
            best.entries.notes.push(format!("{place} was read as {taken}, not as {other}"));
        }
        Ok(())
    }
}
