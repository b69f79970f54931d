//! Markdown tables that also line up in a terminal.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The first column is text, aligned left; the others are figures, aligned right.
#[derive(Serialize, Deserialize)]
pub struct Table {
    title: String,
    /// The header comes first.
    rows: Vec<Vec<String>>,
    /// Sentences to go below it.
    notes: Vec<String>,
}

impl Table {
    pub fn new<'a>(title: impl Into<String>, header: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            title: title.into(),
            rows: vec![header.into_iter().map(String::from).collect()],
            notes: Vec::new(),
        }
    }

    /// Cells that `figures` leaves out at the end stay empty.
    pub fn row(&mut self, label: &str, figures: impl IntoIterator<Item = String>) {
        let mut row: Vec<_> = [label.replace('|', "\\|")].into_iter().chain(figures).collect();
        row.resize(self.rows[0].len(), String::new());
        self.rows.push(row);
    }

    /// Takes the rows of a table with the same header.
    pub fn append(&mut self, other: Self) {
        self.rows.extend(other.rows.into_iter().skip(1));
    }

    pub fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths: Vec<usize> = (0..self.rows[0].len())
            .map(|column| {
                self.rows.iter().map(|row| row[column].chars().count()).fold(1, usize::max)
            })
            .collect();
        writeln!(f, "### {}\n", self.title)?;
        for (index, row) in self.rows.iter().enumerate() {
            write!(f, "| {:1$} |", row[0], widths[0])?;
            for (cell, &width) in row.iter().zip(&widths).skip(1) {
                write!(f, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(f, "\n|-{}-|", "-".repeat(widths[0]))?;
                for &width in &widths[1..] {
                    write!(f, "-{}:|", "-".repeat(width))?;
                }
            }
            writeln!(f)?;
        }
        if !self.notes.is_empty() {
            writeln!(f, "\n{}", self.notes.join("\n"))?;
        }
        Ok(())
    }
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub fn multiple(ratio: f64) -> String {
    format!("{ratio:.*}x", if ratio < 0.1 { 3 } else { 2 })
}

/// A speed in MB/s, to no more digits than a run repeats.
pub fn speed(megabytes_per_second: f64) -> String {
    match megabytes_per_second {
        ..10.0 => format!("{megabytes_per_second:.1}"),
        _ => grouped(megabytes_per_second.round() as usize),
    }
}
