//! A bar chart of each file's redundancy, under Huffman's code and under an AIFV code.

use std::path::MAIN_SEPARATOR;

use super::figure::key;
use super::svg::{Canvas, Font, point};
use super::{FAINT, HUES, LINE, MUTED};
use crate::study::show::code_name;

const PLOT_WIDTH: f64 = 480.0;
const BAR_HEIGHT: f64 = 11.0;
const ROW_HEIGHT: f64 = 32.0;
const AXIS_HEIGHT: f64 = 38.0;
const MAX_NAME_LEN: usize = 40;
const NAME: Font = Font::new(11.5).mono().flush_right();
const NUMBER: Font = Font::new(10.5).colour(MUTED);

/// One file's bits per byte above its entropy.
pub struct Bars<'a> {
    pub name: &'a str,
    pub huffman: f64,
    pub aifv: f64,
}

pub fn render(files: &[Bars], trees: usize) -> String {
    let title = match trees {
        1 => "Redundancy of Huffman’s code".to_owned(),
        _ => format!("Redundancy: Huffman against {}", code_name(trees)),
    };
    let series = [(1, LINE), (trees, HUES[0].strong)];
    let series = &series[..trees.min(2)];
    let keys = series.iter().map(|&(trees, colour)| {
        key(&code_name(trees), |canvas, at| canvas.rect(at, point(12.0, 12.0), 2.0, colour, "none"))
    });
    let caption = "Bits per byte above the entropy, headers not counted; shorter is better";
    let parts = [
        Canvas::line_of_text(&title, Font::new(20.0).bold()),
        Canvas::line_of_text(caption, Font::new(13.0).colour(MUTED)),
        Canvas::row(keys, 18.0),
        plot(files, &series.iter().map(|&(_, colour)| colour).collect::<Vec<_>>()),
    ];
    Canvas::column(parts, 12.0).into_document(&title)
}

fn plot(files: &[Bars], colours: &[&str]) -> Canvas {
    let folder = common_folder(files);
    let names: Vec<_> = files.iter().map(|file| tail(&file.name[folder.len()..])).collect();
    let left = names.iter().map(|name| NAME.width(name)).fold(0.0, f64::max) + 10.0;
    let bottom = AXIS_HEIGHT + files.len() as f64 * ROW_HEIGHT;
    let mut canvas = Canvas::new(left + PLOT_WIDTH + 44.0, bottom);

    let axis = "redundancy (bits per byte)";
    canvas.text(point(left + PLOT_WIDTH / 2.0, 7.0), axis, NUMBER.centred());
    canvas.text(point(left - 10.0, AXIS_HEIGHT - 13.0), "file", NUMBER.flush_right());
    let longest = files.iter().map(|file| file.huffman).fold(0.001, f64::max);
    let tick = tick_for(longest);
    let ticks = (longest / tick).ceil();
    let scale = PLOT_WIDTH / (ticks * tick);
    let decimals = -tick.log10().floor().min(0.0) as usize;
    for value in (0..=ticks as u32).map(|index| f64::from(index) * tick) {
        let x = left + value * scale;
        canvas.text(point(x, AXIS_HEIGHT - 13.0), &format!("{value:.decimals$}"), NUMBER.centred());
        canvas.stroke(&format!("M{x:.1},{}V{bottom}", AXIS_HEIGHT - 3.0), FAINT, 1.0);
    }

    for (row, (file, name)) in files.iter().zip(&names).enumerate() {
        let middle = AXIS_HEIGHT + (row as f64 + 0.5) * ROW_HEIGHT;
        canvas.with_tip(file.name, |canvas| {
            canvas.text(point(left - 10.0, middle), name, NAME);
            let mut y = middle - (colours.len() - 1) as f64 * (BAR_HEIGHT + 1.0) / 2.0;
            for (value, colour) in [file.huffman, file.aifv].into_iter().zip(colours) {
                let size = point(value * scale, BAR_HEIGHT);
                canvas.rect(point(left + size.x / 2.0, y), size, 1.5, colour, "none");
                canvas.text(point(left + size.x + 5.0, y), &format!("{value:.4}"), NUMBER);
                y += BAR_HEIGHT + 1.0;
            }
        });
    }
    canvas
}

/// 1, 2 or 5 times a power of ten, such that about five ticks reach `longest`.
fn tick_for(longest: f64) -> f64 {
    let power = 10f64.powf((longest / 6.0).log10().floor());
    let mut candidates = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    candidates.find(|tick| tick * 6.0 >= longest).unwrap_or(10.0 * power)
}

/// The folder, with its last separator, that every name starts with.
fn common_folder<'a>(files: &[Bars<'a>]) -> &'a str {
    let first = files.first().map_or("", |file| file.name);
    let mut folders = first.rmatch_indices(MAIN_SEPARATOR).map(|(at, _)| &first[..=at]);
    folders.find(|folder| files.iter().all(|file| file.name.starts_with(folder))).unwrap_or("")
}

/// The end of a long path, which is the part that tells files apart.
fn tail(name: &str) -> String {
    match name.char_indices().nth_back(MAX_NAME_LEN) {
        Some((at, cut)) => format!("…{}", &name[at + cut.len_utf8()..]),
        None => name.to_owned(),
    }
}
