//! A small SVG canvas. All text goes through [`escape`].

use std::ops::{Add, Mul, Sub};

use unicode_width::UnicodeWidthStr;

use super::INK;
use crate::text::printable;

const SANS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const MONO: &str = "Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const MARGIN: f64 = 24.0;

#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn at_angle(radians: f64) -> Self {
        point(radians.cos(), radians.sin())
    }

    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

#[derive(Clone, Copy)]
pub struct Font {
    size: f64,
    colour: &'static str,
    anchor: &'static str,
    is_bold: bool,
    is_mono: bool,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self { size, colour: INK, anchor: "start", is_bold: false, is_mono: false }
    }

    pub const fn colour(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { anchor: "end", ..self }
    }

    pub const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub const fn mono(self) -> Self {
        Self { is_mono: true, ..self }
    }

    /// An estimate, since the viewer picks the typeface; close for monospace.
    pub fn width(self, text: &str) -> f64 {
        let ems_per_column = if self.is_mono || self.is_bold { 0.61 } else { 0.5 };
        text.width() as f64 * self.size * ems_per_column
    }
}

/// Text as XML character data, without the controls and non-characters that XML forbids.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A drawing of known size, which can be placed in a larger one.
#[derive(Default)]
pub struct Canvas {
    pub width: f64,
    pub height: f64,
    body: String,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, body: String::new() }
    }

    /// A canvas that holds just one line of text.
    pub fn line_of_text(text: &str, font: Font) -> Self {
        let mut canvas = Self::new(font.width(text), font.size * 1.2);
        canvas.text(point(0.0, font.size * 0.6), text, font);
        canvas
    }

    /// The parts from left to right, with their tops aligned.
    pub fn row(parts: impl IntoIterator<Item = Self>, gap: f64) -> Self {
        Self::line_up(parts, |row| point(row.width + gap, 0.0))
    }

    /// The parts from top to bottom, with their left edges aligned.
    pub fn column(parts: impl IntoIterator<Item = Self>, gap: f64) -> Self {
        Self::line_up(parts, |column| point(0.0, column.height + gap))
    }

    fn line_up(parts: impl IntoIterator<Item = Self>, next: impl Fn(&Self) -> Point) -> Self {
        let (mut whole, mut at) = (Self::default(), Point::default());
        for part in parts {
            whole.place(at, &part);
            at = next(&whole);
        }
        whole
    }

    /// Draws `part` with its top left corner `at`, growing to hold it.
    pub fn place(&mut self, at: Point, part: &Self) {
        self.width = self.width.max(at.x + part.width);
        self.height = self.height.max(at.y + part.height);
        self.body += &format!("<g transform=\"translate({at})\">\n{}</g>\n", part.body);
    }

    pub fn stroke(&mut self, path: &str, colour: &str, width: f64) {
        self.body += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"/>\n"
        );
    }

    pub fn polygon(&mut self, corners: &[Point], fill: &str, outline: &str) {
        let points: Vec<_> = corners.iter().map(Point::to_string).collect();
        self.shape(&format!("polygon points=\"{}\"", points.join(" ")), fill, outline);
    }

    pub fn circle(&mut self, Point { x, y }: Point, radius: f64, fill: &str, outline: &str) {
        self.shape(&format!("circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\""), fill, outline);
    }

    /// A rectangle around `centre`, with corners rounded to `radius`.
    pub fn rect(&mut self, centre: Point, size: Point, radius: f64, fill: &str, outline: &str) {
        let (Point { x, y }, Point { x: width, y: height }) = (centre - size * 0.5, size);
        let rect = format!(
            "rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\""
        );
        self.shape(&rect, fill, outline);
    }

    fn shape(&mut self, element: &str, fill: &str, outline: &str) {
        self.body += &format!("<{element} fill=\"{fill}\" stroke=\"{outline}\"/>\n");
    }

    /// Writes `text` with its middle at the height of `at`.
    pub fn text(&mut self, at: Point, text: &str, font: Font) {
        self.markup(at, &escape(text), font);
    }

    /// Writes a letter with a subscript.
    pub fn indexed(&mut self, at: Point, letter: char, index: usize, font: Font) {
        let (drop, size) = (font.size * 0.22, font.size * 0.72);
        let markup =
            format!("{letter}<tspan dy=\"{drop:.1}\" font-size=\"{size:.1}\">{index}</tspan>");
        self.markup(at, &markup, font);
    }

    fn markup(&mut self, at: Point, markup: &str, font: Font) {
        // Viewers disagree on `dominant-baseline`, so the baseline is lowered by hand.
        let (x, y) = (at.x, at.y + font.size * 0.35);
        let Font { size, colour, anchor, .. } = font;
        let weight = if font.is_bold { " font-weight=\"bold\"" } else { "" };
        let class = if font.is_mono { " class=\"mono\"" } else { "" };
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\" \
             text-anchor=\"{anchor}\"{weight}{class}>{markup}</text>\n"
        );
    }

    /// Draws something that shows `tip` when the pointer rests on it.
    pub fn with_tip(&mut self, tip: &str, draw: impl FnOnce(&mut Self)) {
        self.body += &format!("<g><title>{}</title>\n", escape(tip));
        draw(self);
        self.body += "</g>\n";
    }

    /// The finished file, on white so that it reads on dark pages too.
    pub fn into_document(self, title: &str) -> String {
        let (width, height) =
            ((self.width + 2.0 * MARGIN).ceil(), (self.height + 2.0 * MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{SANS}\" role=\"img\">\n\
             <title>{}</title>\n\
             <style>.mono {{ font-family: {MONO} }}</style>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n\
             <g transform=\"translate({MARGIN},{MARGIN})\" stroke-width=\"1.4\">\n{}</g>\n</svg>\n",
            escape(title),
            self.body,
        )
    }
}
