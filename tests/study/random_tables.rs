//! Random tables in every form are read with the right weights or refused, never with others.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::support::Run;
use crate::tables::{read, read_with};

const TABLES_OF_EACH_FORM: usize = 100;

const ALPHABETS: [&[&str]; 7] = [
    &["a", "b", "e", "n", "p", "t", "w", "x"],
    &["the", "of", "count", "word", "null", "one", "it", "share"],
    &["65", "66", "67", "70", "97", "101", "200", "255"],
    &["#", ",", ";", ":", "|", "=", "\"", "-"],
    &["New York", "Rome", "San Luis Obispo", "Oslo", "St. Louis, MO", "Route 66", "Lima", "Bern"],
    &["Level 1", "Level 2", "Level 3", "Level 4", "Level 5", "Level 6", "Level 7", "Level 8"],
    &["é", "木", "naïve", "12:30", "2024-01-05", "0-9", "<5", "я"],
];

struct Random(ChaCha8Rng);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

struct Table {
    symbols: Vec<&'static str>,
    counts: Vec<u64>,
}

impl Table {
    fn random(random: &mut Random) -> Self {
        let mut symbols = random.pick(&ALPHABETS).to_vec();
        for _ in 0..random.below(symbols.len() - 1) {
            symbols.remove(random.below(symbols.len()));
        }
        let largest = random.pick(&[9, 99, 1800, 50_000]);
        let counts = symbols.iter().map(|_| 1 + random.below(largest) as u64).collect();
        Self { symbols, counts }
    }

    #[track_caller]
    fn is_read_by(&self, run: &Run) -> bool {
        let counts: Vec<u64> = serde_json::from_value(run.json()["counts"].take()).unwrap();
        let is_in_proportion =
            |(found, written): (&u64, &u64)| found * self.counts[0] == written * counts[0];
        counts.len() == self.counts.len() && counts.iter().zip(&self.counts).all(is_in_proportion)
    }

    fn entries(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.symbols.iter().copied().zip(self.counts.iter().copied())
    }

    /// The cells, perhaps with a header, ranks, shares and a total.
    fn cells(&self, random: &mut Random) -> Vec<Vec<String>> {
        let [has_header, has_ranks, has_shares, has_total] =
            [2, 3, 3, 4].map(|odds| random.below(odds) == 0);
        let spell = random.pick::<fn(u64) -> String>(&[
            |count| count.to_string(),
            |count| count.to_string(),
            |count| format!("{}.{:02}", count / 100, count % 100),
            |count| format!("{},{:02}", count / 100, count % 100),
        ]);
        let total: u64 = self.counts.iter().sum();
        let row = |rank: String, symbol: &str, weight: String, share: String| {
            let cells = [
                has_ranks.then_some(rank),
                Some(symbol.into()),
                Some(weight),
                has_shares.then_some(share),
            ];
            Vec::from_iter(cells.into_iter().flatten())
        };
        let entry = |(rank, (symbol, count)): (usize, _)| {
            row(
                rank.to_string(),
                symbol,
                spell(count),
                format!("{:.1}%", 100.0 * count as f64 / total as f64),
            )
        };
        let header =
            has_header.then(|| row("rank".into(), "symbol", "weight".into(), "share".into()));
        let total_row = (has_total && !has_ranks).then(|| entry((0, ("Total", total))));
        header.into_iter().chain((1..).zip(self.entries()).map(entry)).chain(total_row).collect()
    }
}

/// Quotes the cells that need it, as a spreadsheet does.
fn joined(rows: &[Vec<String>], separator: &str) -> String {
    let mark = separator.trim_matches(' ');
    let quote =
        |cell: &String| match cell.contains('"') || (!mark.is_empty() && cell.contains(mark)) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
    rows.iter().map(|row| Vec::from_iter(row.iter().map(quote)).join(separator) + "\n").collect()
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(at, cell)| format!("{cell:<0$}", width(at)));
        Vec::from_iter(cells).join("  ") + "\n"
    };
    rows.iter().map(line).collect()
}

fn list(items: impl Iterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(items).join(separator)
}

type Writer = fn(&Table, &mut Random) -> String;

const FORMS: [(&str, Writer); 14] = [
    ("CSV", |table, random| joined(&table.cells(random), random.pick(&[",", ", "]))),
    ("TSV", |table, random| joined(&table.cells(random), random.pick(&["\t", ";"]))),
    ("bars", |table, random| joined(&table.cells(random), " | ")),
    ("colons", |table, random| joined(&table.cells(random), random.pick(&[": ", " = "]))),
    ("spaces", |table, random| joined(&table.cells(random), " ")),
    ("counts first", |table, random| {
        let row = |(symbol, count): (&str, u64)| vec![count.to_string(), symbol.into()];
        let header = vec!["count".into(), "symbol".into()];
        let rows = Vec::from_iter([header].into_iter().chain(table.entries().map(row)));
        joined(&rows, random.pick(&[",", "\t", " "]))
    }),
    ("aligned", |table, random| aligned(&table.cells(random))),
    ("across", |table, random| {
        let (symbols, counts): (Vec<_>, Vec<_>) =
            table.entries().map(|(s, n)| (s.to_owned(), n.to_string())).unzip();
        let mut rows = [symbols, counts];
        // Without labels, "65,66" above two weights is an entry, and "of,count" is a header.
        let is_like_a_row = |symbol: &&str| {
            symbol.parse::<u8>().is_ok() || ["word", "count", "share"].contains(symbol)
        };
        let is_square = table.symbols.len() == 2 && table.symbols.iter().any(is_like_a_row);
        if is_square || random.below(2) == 0 {
            rows[0].insert(0, "symbol".into());
            rows[1].insert(0, "count".into());
        }
        joined(&rows, random.pick(&[",", "\t", ";"]))
    }),
    ("weights alone", |table, random| {
        list(table.counts.iter().map(u64::to_string), random.pick(&["\n", ",", " ", "\t"]))
    }),
    ("pairs", |table, _| list(table.entries().map(|(s, n)| format!("{s}={n}")), ", ")),
    ("uniq -c", |table, _| list(table.entries().map(|(s, n)| format!("{n:7} {s}")), "\n")),
    ("pandas", |table, _| {
        list(table.entries().map(|(s, n)| format!("{s:16}{n:8}")), "\n") + "\ndtype: int64"
    }),
    ("Python", |table, _| {
        format!("Counter({{{}}})", list(table.entries().map(|(s, n)| format!("'{s}': {n}")), ", "))
    }),
    ("JSON", |table, random| match random.below(4) {
        0 => Value::from_iter(table.entries()).to_string(),
        1 => json!(Vec::from_iter(table.entries())).to_string(),
        2 => json!({"symbols": table.symbols, "counts": table.counts}).to_string(),
        _ => Value::from_iter(table.entries().map(|(s, n)| json!({"name": s, "n": n}))).to_string(),
    }),
];

#[test]
fn a_random_table_gives_its_own_weights_or_an_error() {
    let mut random = Random(ChaCha8Rng::seed_from_u64(13));
    for (form, write) in FORMS {
        let mut refused = 0;
        for _ in 0..TABLES_OF_EACH_FORM {
            let table = Table::random(&mut random);
            let text = write(&table, &mut random).replace('\n', random.pick(&["\n", "\r\n"]));
            let run = read(&text);
            if run.status != Some(1) {
                assert!(table.is_read_by(&run), "{form}: {} from {text:?}", run.json()["counts"]);
                continue;
            }
            refused += 1;
            // Where the error offers readings, the right one is among them.
            let offers = run.stderr.split("(--").skip(1).filter_map(|rest| rest.split_once(')'));
            let runs =
                Vec::from_iter(offers.map(|(flags, _)| read_with(&text, &format!("--{flags}"))));
            let is_right = |run: &Run| run.status == Some(0) && table.is_read_by(run);
            assert!(runs.is_empty() || runs.iter().any(is_right), "{form}: {text:?}: {run:?}");
        }
        // Refusing everything would be no way to pass.
        assert!(refused * 3 < TABLES_OF_EACH_FORM, "{form}: {refused} tables were refused");
    }
}
