//! Markdown tables that also line up in a terminal.

use std::fmt;

/// The first column is text, aligned left; the others are figures, aligned right.
pub struct Table {
    title: String,
    /// The header comes first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(title: impl Into<String>, header: impl IntoIterator<Item = &'a str>) -> Self {
        Self { title: title.into(), rows: vec![header.into_iter().map(String::from).collect()] }
    }

    pub fn row(&mut self, label: &str, figures: impl IntoIterator<Item = String>) {
        self.rows.push([label.replace('|', "\\|")].into_iter().chain(figures).collect());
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

/// A speed in MB/s, to no more digits than a run repeats.
pub fn speed(megabytes_per_second: f64) -> String {
    match megabytes_per_second {
        ..10.0 => format!("{megabytes_per_second:.1}"),
        _ => grouped(megabytes_per_second.round() as usize),
    }
}
