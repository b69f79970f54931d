//! The Markov chain between a code's trees: states on a ring, and an arrow for each transition.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use aifvzip::code::Analysis;
use num_traits::Zero;

use super::svg::{Canvas, Font, Point, point};
use super::{HUES, probability_label};
use crate::study::show::to_float;

const STATE_RADIUS: f64 = 27.0;
/// A loop and its label fit in a state's radius around the point this far from the state's centre.
const LOOP_ROOM: f64 = 64.0;
const HEAD_LEN: f64 = 9.0;

/// A cubic Bézier curve.
struct Arrow([Point; 4]);

impl Arrow {
    /// Bows to its left, which keeps it apart from the arrow that comes back. On a ring of many
    /// `states` it bows less, so that the arrows at one state fan out evenly.
    fn between(from: Point, to: Point, states: usize) -> Self {
        let bow = (PI / (4 * states) as f64).min(0.3);
        let direction = (to - from).angle();
        let (out, back) = (Point::at_angle(direction - bow), Point::at_angle(direction + PI + bow));
        let reach = STATE_RADIUS + 36.0;
        let end = to + back * (STATE_RADIUS + HEAD_LEN);
        Self([from + out * STATE_RADIUS, from + out * reach, to + back * reach, end])
    }

    fn looping(at: Point, direction: f64) -> Self {
        const SPREAD: f64 = 0.45;
        let (out, back) =
            (Point::at_angle(direction - SPREAD), Point::at_angle(direction + SPREAD));
        let reach = STATE_RADIUS + 46.0;
        let end = at + back * (STATE_RADIUS + HEAD_LEN);
        Self([at + out * STATE_RADIUS, at + out * reach, at + back * reach, end])
    }

    fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    fn draw(&self, canvas: &mut Canvas, colour: &str, width: f64) {
        let [a, b, c, d] = self.0;
        canvas.stroke(&format!("M{a}C{b} {c} {d}"), colour, width);
        let heading = (d - c).angle();
        let side = Point::at_angle(heading + FRAC_PI_2) * (3.2 + width / 2.0);
        let tip = d + Point::at_angle(heading) * (HEAD_LEN - 1.0);
        canvas.polygon(&[tip, d + side, d - side], colour, "none");
    }
}

/// The centres of the states around the origin, with `T_0` at the top, or at the left of a pair.
fn ring(states: usize) -> Vec<Point> {
    let radius = [0.0, 80.0, 108.0, 150.0, 200.0][states - 1];
    let first = if states == 2 { PI } else { -FRAC_PI_2 };
    (0..states).map(|k| Point::at_angle(first - TAU * k as f64 / states as f64) * radius).collect()
}

/// How far along an arrow its label goes: short of the middle, so that it clears the label of the
/// arrow that comes back, and nearer still on a diagonal, so that it clears the crossings.
fn label_position(states: usize, apart: usize) -> f64 {
    let is_diagonal = apart > 1 && apart < states - 1;
    if is_diagonal { 0.27 } else { 0.4 }
}

pub fn draw(analysis: &Analysis) -> Canvas {
    let states = analysis.stationary().len();
    let centres = ring(states);
    let outwards = |k: usize| if states <= 2 { -FRAC_PI_2 } else { centres[k].angle() };

    let mut drawing = Canvas::default();
    let mut labels = Vec::new();
    for (from, row) in analysis.transitions().iter().enumerate() {
        for (to, probability) in row.iter().enumerate().filter(|(_, p)| !p.is_zero()) {
            let (arrow, label_at);
            if from == to {
                arrow = Arrow::looping(centres[from], outwards(from));
                let away = Point::at_angle(outwards(from));
                label_at = arrow.at(0.5) + point(away.x * 22.0, away.y * 13.0);
            } else {
                arrow = Arrow::between(centres[from], centres[to], states);
                label_at = arrow.at(label_position(states, from.abs_diff(to)));
            }
            arrow.draw(&mut drawing, HUES[to].strong, 0.9 + 2.6 * to_float(probability));
            labels.push((label_at, probability_label(probability), HUES[to].strong));
        }
    }
    for (at, label, colour) in labels {
        let font = Font::new(11.0).centred().colour(colour);
        drawing.rect(at, point(font.width(&label) + 6.0, 13.0), 4.0, "white", "none");
        drawing.text(at, &label, font);
    }
    for (k, (&centre, share)) in centres.iter().zip(analysis.stationary()).enumerate() {
        drawing.circle(centre, STATE_RADIUS, HUES[k].pale, HUES[k].strong);
        let name = Font::new(16.0).bold().centred().colour(HUES[k].strong);
        drawing.indexed(centre - point(0.0, 8.0), 'T', k, name);
        let share = probability_label(share);
        drawing.text(centre + point(0.0, 11.0), &share, Font::new(11.0).centred());
    }

    let loop_tip = |k: usize| centres[k] + Point::at_angle(outwards(k)) * LOOP_ROOM;
    let looping = (0..states).filter(|&k| !analysis.transitions()[k][k].is_zero());
    let extremes: Vec<_> = centres.iter().copied().chain(looping.map(loop_tip)).collect();
    let bound = |pick: fn(f64, f64) -> f64| {
        extremes.iter().fold(centres[0], |a, b| point(pick(a.x, b.x), pick(a.y, b.y)))
    };
    let rim = point(STATE_RADIUS, STATE_RADIUS);
    let low = bound(f64::min) - rim;
    let size = bound(f64::max) + rim - low;
    let mut canvas = Canvas::new(size.x, size.y);
    canvas.place(low * -1.0, &drawing);
    canvas
}
