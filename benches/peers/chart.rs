//! Size against speed as an SVG, with a panel for each direction.

use std::fmt::{self, Write};

use crate::corpus::describe_timed;
use crate::measure::{Direction, Race};
use crate::table::grouped;

const WIDTH: f64 = 920.0;
const HEIGHT: f64 = 440.0;
const PANELS: [Rect; 2] = [
    Rect { left: 76.0, top: 88.0, width: 396.0, height: 292.0 },
    Rect { left: 500.0, top: 88.0, width: 396.0, height: 292.0 },
];
const DOT_RADIUS: f64 = 5.0;
const LABEL_HEIGHT: f64 = 14.0;
/// A generous mean for 12-pixel sans-serif text.
const LETTER_WIDTH: f64 = 7.0;

/// The chart brings its own background, so it stays legible when the page's theme is not the
/// system's.
const STYLE: &str = "
text { font: 12px Helvetica, Arial, sans-serif; fill: #57606a }
.title { font-size: 16px } .title, .heading, text.ours { font-weight: bold }
.paper { fill: #ffffff; stroke: #d0d7de } .grid { fill: none; stroke: #e4e8ec }
.title, .heading { fill: #1f2328 } .peer { fill: #57606a } .ours { fill: #c2410c }
@media (prefers-color-scheme: dark) {
  .paper { fill: #0d1117; stroke: #3d444d } .grid { stroke: #262c36 }
  text, .peer { fill: #aab3bd } .title, .heading { fill: #f0f6fc } .ours { fill: #fb923c }
}
";

#[derive(Clone, Copy)]
struct Rect {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Rect {
    fn around(x: f64, y: f64, width: f64, height: f64) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, width, height }
    }

    fn right(self) -> f64 {
        self.left + self.width
    }

    fn bottom(self) -> f64 {
        self.top + self.height
    }

    fn middle(self) -> (f64, f64) {
        (self.left + self.width / 2.0, self.top + self.height / 2.0)
    }

    fn overlap(self, other: Self) -> f64 {
        let width = self.right().min(other.right()) - self.left.max(other.left);
        let height = self.bottom().min(other.bottom()) - self.top.max(other.top);
        width.max(0.0) * height.max(0.0)
    }
}

/// A range of values with a margin on both sides.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn covering(values: impl Iterator<Item = f64> + Clone) -> Self {
        let low = values.clone().fold(f64::INFINITY, f64::min);
        let high = values.fold(f64::NEG_INFINITY, f64::max);
        let margin = ((high - low) * 0.15).max(0.05);
        Self { low: low - margin, high: high + margin }
    }

    fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// At most nine round values, evenly spaced.
    fn linear_ticks(&self) -> impl Iterator<Item = f64> {
        let step = round_numbers().find(|step| (self.high - self.low) / step < 9.0).unwrap_or(1.0);
        let multiples = (self.low / step).ceil() as i32..=(self.high / step).floor() as i32;
        multiples.map(move |multiple| f64::from(multiple) * step)
    }

    /// The round values on an axis of base-10 logarithms.
    fn log_ticks(&self) -> impl Iterator<Item = f64> {
        round_numbers().filter(|value| (self.low..self.high).contains(&value.log10()))
    }
}

/// 0.01, 0.02, 0.05, 0.1 and so on.
fn round_numbers() -> impl Iterator<Item = f64> {
    (-2..6).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
}

pub fn draw(race: &Race) -> Result<String, fmt::Error> {
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" role="img">
<title>Compressed size against speed, for aifvzip and other entropy coders</title>
<style>{STYLE}</style>
<rect class="paper" x="0.5" y="0.5" width="{}" height="{}" rx="8"/>
<text class="title" x="24" y="32">Size against speed: lower and further right is better</text>
<text x="24" y="52">{}. In memory, one thread, table building and CRC-32 included.</text>
<text transform="translate(24 {}) rotate(-90)" text-anchor="middle">Compressed size, % of original</text>"#,
        WIDTH - 1.0,
        HEIGHT - 1.0,
        describe_timed(race.samples),
        PANELS[0].middle().1,
    )?;
    for (panel, direction) in PANELS.into_iter().zip(Direction::BOTH) {
        draw_panel(&mut svg, race, panel, direction)?;
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

fn draw_panel(svg: &mut String, race: &Race, panel: Rect, direction: Direction) -> fmt::Result {
    let totals: Vec<_> = race.entrants.iter().map(|entrant| race.timed_total(entrant)).collect();
    let sizes = Axis::covering(totals.iter().map(|total| total.percent_of_original()));
    let speeds = Axis::covering(totals.iter().map(|total| total.speed(direction).log10()));
    let x_of = |speed: f64| panel.left + speeds.fraction(speed.log10()) * panel.width;
    let y_of = |size: f64| panel.bottom() - sizes.fraction(size) * panel.height;
    let Rect { left, top, width, height } = panel;

    writeln!(svg, r#"<path class="grid" d="M{left} {top}h{width}v{height}h-{width}z"/>"#)?;
    text(svg, "heading", "start", (left, top - 8.0), direction.name())?;
    text(svg, "axis", "middle", (panel.middle().0, panel.bottom() + 40.0), "MB/s, log scale")?;
    for size in sizes.linear_ticks() {
        writeln!(svg, r#"<path class="grid" d="M{left} {:.1}h{width}"/>"#, y_of(size))?;
        if matches!(direction, Direction::Compress) {
            let label = format!("{size:.*}", if sizes.high - sizes.low < 0.5 { 2 } else { 1 });
            text(svg, "axis", "end", (left - 8.0, y_of(size) + 4.0), &label)?;
        }
    }
    for speed in speeds.log_ticks() {
        writeln!(svg, r#"<path class="grid" d="M{:.1} {top}v{height}"/>"#, x_of(speed))?;
        let label = if speed < 1.0 { format!("{speed:.2}") } else { grouped(speed as usize) };
        text(svg, "axis", "middle", (x_of(speed), panel.bottom() + 18.0), &label)?;
    }

    let dots: Vec<_> = totals
        .iter()
        .map(|total| (x_of(total.speed(direction)), y_of(total.percent_of_original())))
        .collect();
    let dot_size = 2.0 * DOT_RADIUS + 2.0;
    let mut taken: Vec<_> =
        dots.iter().map(|&(x, y)| Rect::around(x, y, dot_size, dot_size)).collect();
    for (entrant, &(x, y)) in race.entrants.iter().zip(&dots) {
        let class = if entrant.id.is_aifvzip() { "ours" } else { "peer" };
        writeln!(svg, r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{DOT_RADIUS}"/>"#)?;
        let label = place_label(entrant.id.name(), (x, y), panel, &taken);
        taken.push(label);
        let (anchor, label_x) = if label.left > x {
            ("start", label.left)
        } else if label.right() < x {
            ("end", label.right())
        } else {
            ("middle", x)
        };
        text(svg, class, anchor, (label_x, label.bottom() - 3.0), entrant.id.name())?;
    }
    Ok(())
}

/// The place beside a dot that covers the least of what is `taken` and best stays in the panel.
fn place_label(name: &str, (x, y): (f64, f64), panel: Rect, taken: &[Rect]) -> Rect {
    let width = name.len() as f64 * LETTER_WIDTH;
    let across = width / 2.0 + DOT_RADIUS + 4.0;
    let up = LABEL_HEIGHT / 2.0 + DOT_RADIUS + 2.0;
    let sides = [(1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0)];
    let corners = [(1.0, -0.7), (1.0, 0.7), (-1.0, -0.7), (-1.0, 0.7)];
    let hidden_area = |label: &Rect| {
        let outside = label.width * label.height - label.overlap(panel);
        (outside + taken.iter().map(|&other| label.overlap(other)).sum::<f64>()).round() as u64
    };
    (sides.into_iter().chain(corners))
        .map(|(dx, dy)| Rect::around(x + dx * across, y + dy * up, width, LABEL_HEIGHT))
        .min_by_key(hidden_area)
        .expect("there are eight places")
}

fn text(
    svg: &mut String,
    class: &str,
    anchor: &str,
    (x, y): (f64, f64),
    words: &str,
) -> fmt::Result {
    writeln!(
        svg,
        r#"<text class="{class}" text-anchor="{anchor}" x="{x:.1}" y="{y:.1}">{words}</text>"#
    )
}
