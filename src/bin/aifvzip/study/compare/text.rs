//! The comparison for people: the answer, and then three tables that fit a terminal.

use unicode_width::UnicodeWidthStr;

use super::measure::{CodeResult, Measurement};
use crate::args::DEFAULT_TREES;
use crate::study::show::{TextTable, code_name};
use crate::text::plural;

const LINE_WIDTH: usize = 80;
/// What [`TextTable`] puts before each cell.
const GAP: usize = 2;
/// Names are not cut shorter than this. Columns that then find no room go into a further table.
const MIN_NAME_WIDTH: usize = 16;

/// The paragraphs of the report.
pub fn sections(files: &[Measurement], total: &Measurement) -> Vec<String> {
    let rows: Vec<_> = files.iter().chain((files.len() > 1).then_some(total)).collect();
    let trees = total.codes.len();
    vec![
        answer(total, files.len()),
        plain_sizes(&rows, trees),
        full_sizes(&rows, trees),
        costs(&rows, trees),
    ]
}

fn answer(total: &Measurement, file_count: usize) -> String {
    let (name, saved) = (code_name(total.last().trees), total.savings().plain);
    let files = if file_count == 1 { "this file".into() } else { format!("{file_count} files") };
    let amount = format!(
        "{} ({})",
        plural(saved.unsigned_abs(), "byte"),
        percent(total.plain_share_saved().abs())
    );
    match saved {
        _ if total.codes.len() == 1 => String::new(),
        0.. => format!("{name} saves {amount} over Huffman on {files}.\n"),
        _ => format!("{name} takes {amount} more than Huffman on {files}.\n"),
    }
}

fn plain_sizes(rows: &[&Measurement], trees: usize) -> String {
    let mut table = Table::new(rows);
    table.add("original", |file| file.bytes);
    table.add_codes(trees, |code| code.plain_bytes);
    if trees > 1 {
        table.add("saved", |file| file.savings().plain);
        table.add("share", |file| percent(file.plain_share_saved()));
    }
    format!("Each code alone: bytes of `compress --plain -m N`, headers included\n{}", table.fit())
}

fn full_sizes(rows: &[&Measurement], trees: usize) -> String {
    let mut table = Table::new(rows);
    table.add("-m 1", |file| file.huffman().compressed_bytes);
    if trees > 1 {
        let heading = if trees == DEFAULT_TREES { "default".into() } else { format!("-m {trees}") };
        table.add(&heading, |file| file.last().compressed_bytes);
    }
    table.add("splitting", |file| file.savings().splitting);
    table.add("models", |file| file.savings().models);
    let mut key = "  splitting: a new Huffman code wherever the statistics change\n  \
                   models: sorting the bytes by their place in a number, or by their neighbours\n"
        .to_owned();
    if trees > 1 {
        table.add("trees", |file| file.savings().trees);
        key += "  trees: AIFV codes in place of Huffman's; only this step is AIFV's gain\n";
    }
    let title = "Bytes of `compress`, and what each step from Huffman alone to there saves";
    format!("{title}\n{}{key}", table.fit())
}

fn costs(rows: &[&Measurement], trees: usize) -> String {
    let mut table = Table::new(rows);
    table.add("entropy", |file| format!("{:.4}", file.entropy));
    table.add_codes(trees, |code| {
        format!("{}{:.4}", if code.is_optimal { "" } else { "*" }, code.bits_per_byte())
    });
    let mut key = String::new();
    if trees > 1 {
        table.add("removed", |file| {
            let share = file.redundancy_removed();
            share.map_or("-".into(), |share| format!("{:.1}%", share * 100.0))
        });
        let name = code_name(trees);
        key += &format!(
            "  removed: the share of Huffman's excess over the entropy that {name} removes\n"
        );
    }
    if trees > 1 && rows.iter().any(|file| file.redundancy_removed().is_none()) {
        key += "  -: Huffman's code has no excess\n";
    }
    if rows.iter().flat_map(|file| &file.codes).any(|code| !code.is_optimal) {
        key += "  *: unproved, as the budget ran out; --budget raises it\n";
    }
    format!("Bits per byte in theory: one optimal code per file, no headers\n{}{key}", table.fit())
}

fn percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

/// A row for each file, built column by column.
struct Table<'a> {
    rows: &'a [&'a Measurement],
    columns: Vec<Column>,
}

struct Column {
    heading: String,
    cells: Vec<String>,
}

impl Column {
    fn width(&self) -> usize {
        GAP + self.cells.iter().map(String::len).fold(self.heading.len(), usize::max)
    }
}

impl<'a> Table<'a> {
    fn new(rows: &'a [&'a Measurement]) -> Self {
        Self { rows, columns: Vec::new() }
    }

    fn add<T: ToString>(&mut self, heading: &str, cell: impl Fn(&Measurement) -> T) {
        let cells = self.rows.iter().map(|file| cell(file).to_string()).collect();
        self.columns.push(Column { heading: heading.to_owned(), cells });
    }

    fn add_codes<T: ToString>(&mut self, trees: usize, cell: impl Fn(&CodeResult) -> T) {
        for index in 0..trees {
            self.add(&code_name(index + 1), |file| cell(&file.codes[index]));
        }
    }

    /// The table within [`LINE_WIDTH`], in as many pieces as that takes.
    fn fit(&self) -> String {
        let longest_name =
            self.rows.iter().map(|file| file.name.width()).fold("file".len(), usize::max);
        let name_room = |columns: &[Column]| {
            (LINE_WIDTH - GAP).saturating_sub(columns.iter().map(Column::width).sum())
        };
        let (mut pieces, mut rest) = (Vec::new(), &self.columns[..]);
        while !rest.is_empty() {
            let fits =
                |&count: &usize| name_room(&rest[..count]) >= longest_name.min(MIN_NAME_WIDTH);
            let (columns, others) = rest.split_at((1..=rest.len()).rfind(fits).unwrap_or(1));
            pieces.push(self.piece(columns, name_room(columns)));
            rest = others;
        }
        pieces.join("\n")
    }

    fn piece(&self, columns: &[Column], name_width: usize) -> String {
        let headings = columns.iter().map(|column| format!(">{}", column.heading));
        let mut table = TextTable::new(["file".to_owned()].into_iter().chain(headings));
        for (row, file) in self.rows.iter().enumerate() {
            let cells = columns.iter().map(|column| column.cells[row].clone());
            table.push([tail(&file.name, name_width)].into_iter().chain(cells));
        }
        table.to_string()
    }
}

/// `name`, or as much of its end as fits in `width` after an ellipsis.
fn tail(name: &str, width: usize) -> String {
    if name.width() <= width {
        return name.to_owned();
    }
    let mut ends = name.char_indices().map(|(at, _)| &name[at..]);
    format!("…{}", ends.find(|end| end.width() < width).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::super::measure::Cost;
    use super::*;

    #[test]
    fn terabytes_with_five_trees_and_a_wide_name_still_fit_and_lose_no_figure() {
        const TERABYTE: u64 = 1_000_000_000_000;
        let code = |trees| CodeResult {
            trees,
            cost: Cost::Mean(1.0),
            is_optimal: false,
            plain_bytes: 2 * TERABYTE - trees as u64,
            compressed_bytes: TERABYTE,
        };
        let files = [Measurement {
            name: "木".repeat(60) + "/end",
            bytes: 9 * TERABYTE,
            entropy: 0.5,
            codes: (1..=5).map(code).collect(),
            split_bytes: TERABYTE,
        }];
        let report = sections(&files, &files[0]).concat();
        assert!(report.lines().all(|line| line.width() <= 80), "{report}");
        assert!(report.contains("木/end"));
        for code in &files[0].codes {
            assert!(report.contains(&code.plain_bytes.to_string()), "{report}");
        }
    }
}
