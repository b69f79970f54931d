//! Size against speed as an SVG, with a row for each set of files and a panel for each direction.
//!
//! Codecs of nearly one size and speed are common, so no name stands among the marks. Each codec has
//! a shape and colour of its own. The names stand between the panels beside those marks, in order of
//! size, and a line runs from each to its codec's height in both panels.

mod axis;

use std::fmt::{self, Write};

use crate::codecs::CodecId;
use crate::corpus::describe_timed;
use crate::measure::{Direction, Race, Score};
use crate::table::grouped;
use axis::Axis;

const WIDTH: f64 = 960.0;
const HEADER_HEIGHT: f64 = 70.0;
const ROW_HEIGHT: f64 = 390.0;
const PANEL_LEFTS: [f64; 2] = [56.0, 616.0];
const PANEL_WIDTH: f64 = 288.0;
const PANEL_HEIGHT: f64 = 290.0;
/// From the top of a row to that of its panels.
const PANEL_DROP: f64 = 48.0;
/// The room between a panel and the names, in which the lines bend.
const BEND_WIDTH: f64 = 36.0;
const LINE_HEIGHT: f64 = 18.0;

/// The chart brings its own background, so it stays legible when the page's theme is not the
/// system's.
const STYLE: &str = "
text { font: 12px Helvetica, Arial, sans-serif; fill: currentColor } svg { color: #57606a }
.title { font-size: 16px } .set { font-size: 14px } .title, .set, .ours text { font-weight: bold }
.paper { fill: #ffffff; stroke: #d0d7de } .grid { fill: none; stroke: #e4e8ec }
.mark { fill: none; stroke: currentColor; stroke-width: 1.6 } .ours .mark { fill: currentColor }
.lead { fill: none; stroke: currentColor; opacity: 0.35 } .title, .set { color: #1f2328 }
.ours { color: #c2410c } .blue { color: #0969da } .green { color: #1a7f37 } .violet { color: #8250df }
@media (prefers-color-scheme: dark) {
  svg { color: #aab3bd } .paper { fill: #0d1117; stroke: #3d444d } .grid { stroke: #262c36 }
  .title, .set { color: #f0f6fc } .ours { color: #fb923c }
  .blue { color: #58a6ff } .green { color: #56d364 } .violet { color: #c297ff }
}
";

/// Outlines around the current point.
const CIRCLE: &str = "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z";
const SQUARE: &str = "m-4-4h8v8h-8z";
const DIAMOND: &str = "m0-5.5l5.5 5.5l-5.5 5.5l-5.5-5.5z";
const TRIANGLE: &str = "m0-5.5l5 9h-10z";
const WEDGE: &str = "m0 5.5l5-9h-10z";
const CROSS: &str = "m-4-4l8 8m0-8l-8 8";
const PLUS: &str = "m-5 0h10m-5-5v10";

#[derive(Clone, Copy)]
struct Look {
    class: &'static str,
    outline: &'static str,
}

impl Look {
    /// `None` for the variants of the default level that only explain where its gain comes from.
    fn of(id: CodecId) -> Option<Self> {
        let (class, outline) = match id {
            CodecId::Fast => ("ours", TRIANGLE),
            CodecId::Default => ("ours", CIRCLE),
            CodecId::Best => ("ours", SQUARE),
            CodecId::FastNoModel => ("ours", DIAMOND),
            CodecId::NoModel | CodecId::OneTree => return None,
            CodecId::Huff0 => ("blue", CIRCLE),
            CodecId::Fse => ("grey", CROSS),
            CodecId::Zlib => ("grey", SQUARE),
            CodecId::Rans0 => ("green", PLUS),
            CodecId::Rans1 => ("green", DIAMOND),
            CodecId::Planes => ("blue", WEDGE),
            CodecId::Pcodec => ("violet", SQUARE),
            CodecId::Zstd => ("violet", TRIANGLE),
        };
        Some(Self { class, outline })
    }

    fn mark(self, svg: &mut String, x: f64, y: f64) -> fmt::Result {
        writeln!(svg, r#"<path class="mark" d="M{x:.1} {y:.1}{}"/>"#, self.outline)
    }
}

pub struct Row<'a> {
    pub title: &'static str,
    pub race: Race<'a>,
}

/// One codec's totals at up to two settings, smallest first.
struct Series {
    name: &'static str,
    look: Look,
    totals: Vec<Score>,
}

/// In order of falling size, which is from the top of a panel down.
fn series_of(race: &Race) -> Vec<Series> {
    let codecs = race.entrants.chunk_by(|this, that| this.id == that.id);
    let mut all: Vec<_> = codecs
        .filter_map(|settings| {
            let shown = settings.iter().filter(|one| one.is_smallest || one.is_yardstick());
            let mut totals: Vec<_> = shown.map(|one| race.timed_total(one)).collect();
            totals.sort_by_key(|total| total.packed_len);
            Some(Series { name: settings[0].id.name(), look: Look::of(settings[0].id)?, totals })
        })
        .collect();
    all.sort_by_key(|series| std::cmp::Reverse(series.totals[0].packed_len));
    all
}

pub fn draw(rows: &[Row]) -> Result<String, fmt::Error> {
    let height = HEADER_HEIGHT + ROW_HEIGHT * rows.len() as f64;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>Compressed size against speed, for aifvzip and other coders</title>
<style>{STYLE}</style>
<rect class="paper" x="0.5" y="0.5" width="{}" height="{}" rx="8"/>
<text class="title" x="24" y="32">Size against speed: lower and further right is better</text>
<text x="24" y="52">Size as a share of the original; in memory, one thread. A peer's two marks are its smallest and its fastest setting (for pcodec, its default).</text>"#,
        WIDTH - 1.0,
        height - 1.0,
    )?;
    for (index, row) in rows.iter().enumerate() {
        draw_row(&mut svg, row, HEADER_HEIGHT + ROW_HEIGHT * index as f64)?;
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

struct Panel<'a> {
    direction: Direction,
    left: f64,
    top: f64,
    sizes: &'a Axis,
    speeds: Axis,
}

impl Panel<'_> {
    fn x_of(&self, speed: f64) -> f64 {
        self.left + self.speeds.fraction(speed.log10()) * PANEL_WIDTH
    }

    fn y_of(&self, size: f64) -> f64 {
        self.top + (1.0 - self.sizes.fraction(size)) * PANEL_HEIGHT
    }

    fn place_of(&self, total: &Score) -> (f64, f64) {
        (self.x_of(total.speed(self.direction)), self.y_of(total.percent_of_original()))
    }

    /// The x of the edge that faces the names, and the sign of the way towards them.
    fn inner_edge(&self) -> (f64, f64) {
        match self.direction {
            Direction::Compress => (self.left + PANEL_WIDTH, 1.0),
            Direction::Decompress => (self.left, -1.0),
        }
    }

    fn draw_axes(&self, svg: &mut String) -> fmt::Result {
        let Self { left, top, .. } = *self;
        writeln!(
            svg,
            r#"<path class="grid" d="M{left} {top}h{PANEL_WIDTH}v{PANEL_HEIGHT}h-{PANEL_WIDTH}z"/>"#
        )?;
        let caption = format!("{}, MB/s on a log scale", self.direction.name());
        text(svg, "middle", (left + PANEL_WIDTH / 2.0, top - 8.0), &caption)?;
        let (edge, inwards) = self.inner_edge();
        for size in self.sizes.linear_ticks() {
            let y = self.y_of(size);
            writeln!(svg, r#"<path class="grid" d="M{left} {y:.1}h{PANEL_WIDTH}"/>"#)?;
            let anchor = if inwards > 0.0 { "end" } else { "start" };
            let place = (edge - inwards * (PANEL_WIDTH + 6.0), y + 4.0);
            text(svg, anchor, place, &format!("{}%", (size * 100.0).round() / 100.0))?;
        }
        for speed in self.speeds.log_ticks() {
            let x = self.x_of(speed);
            writeln!(svg, r#"<path class="grid" d="M{x:.1} {top}v{PANEL_HEIGHT}"/>"#)?;
            let label = if speed < 1.0 { format!("{speed:.2}") } else { grouped(speed as usize) };
            text(svg, "middle", (x, top + PANEL_HEIGHT + 16.0), &label)?;
        }
        Ok(())
    }

    /// The marks, the same mark beside the name at `name_y`, and the line through them all.
    fn draw_series(&self, svg: &mut String, series: &Series, name_y: f64) -> fmt::Result {
        let (edge, inwards) = self.inner_edge();
        let places: Vec<_> = series.totals.iter().map(|total| self.place_of(total)).collect();
        let start = edge + inwards * BEND_WIDTH;
        write!(svg, r#"<path class="lead" d="M{start} {name_y:.1}L{edge} {:.1}"#, places[0].1)?;
        places.iter().try_for_each(|(x, y)| write!(svg, "L{x:.1} {y:.1}"))?;
        writeln!(svg, r#""/>"#)?;
        series.look.mark(svg, start + inwards * 7.0, name_y)?;
        places.iter().try_for_each(|&(x, y)| series.look.mark(svg, x, y))
    }
}

fn draw_row(svg: &mut String, row: &Row, top: f64) -> fmt::Result {
    let heading = format!("{}: {}", row.title, describe_timed(&row.race.samples));
    writeln!(svg, r#"<text class="set" x="24" y="{}">{heading}</text>"#, top + 16.0)?;
    let all = series_of(&row.race);
    let totals = all.iter().flat_map(|series| &series.totals);
    let sizes = Axis::covering(totals.clone().map(Score::percent_of_original));
    let panels = [0, 1].map(|side| {
        let direction = Direction::BOTH[side];
        let speeds = Axis::covering(totals.clone().map(|total| total.speed(direction).log10()));
        Panel { direction, left: PANEL_LEFTS[side], top: top + PANEL_DROP, sizes: &sizes, speeds }
    });
    panels.iter().try_for_each(|panel| panel.draw_axes(svg))?;

    let heights = all.iter().map(|series| panels[0].place_of(&series.totals[0]).1).collect();
    let top = panels[0].top;
    for (series, y) in all.iter().zip(spread(heights, top, top + PANEL_HEIGHT)) {
        writeln!(svg, r#"<g class="{}">"#, series.look.class)?;
        text(svg, "middle", (WIDTH / 2.0, y + 4.0), series.name)?;
        panels.iter().try_for_each(|panel| panel.draw_series(svg, series, y))?;
        writeln!(svg, "</g>")?;
    }
    Ok(())
}

/// Moves rising `heights` a line apart: to halfway between pushing them down and pushing them up.
fn spread(heights: Vec<f64>, top: f64, bottom: f64) -> Vec<f64> {
    let push_down = |heights: &mut Vec<f64>| {
        heights.iter_mut().fold(top, |least, y| {
            *y = y.max(least);
            *y + LINE_HEIGHT
        });
    };
    let push_up = |heights: &mut Vec<f64>| {
        heights.iter_mut().rfold(bottom, |most, y| {
            *y = y.min(most);
            *y - LINE_HEIGHT
        });
    };
    let (mut low, mut high) = (heights.clone(), heights);
    push_down(&mut low);
    push_up(&mut low);
    push_up(&mut high);
    push_down(&mut high);
    low.into_iter().zip(high).map(|(low, high)| low.midpoint(high)).collect()
}

fn text(svg: &mut String, anchor: &str, (x, y): (f64, f64), words: &str) -> fmt::Result {
    writeln!(svg, r#"<text text-anchor="{anchor}" x="{x:.1}" y="{y:.1}">{words}</text>"#)
}
