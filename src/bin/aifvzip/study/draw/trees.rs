//! One code tree: upright as in the paper, or sideways with a line for each symbol.

use aifvzip::code::NodeKind;

use super::layout::{Lanes, Layout, Placed};
use super::svg::{Canvas, Font, Point, point};
use super::{FAINT, Figure, HUES, INK, LINE, MUTED, node_label};
use crate::study::named_code::NamedCode;
use crate::study::show::{codeword_label, symbol_label};

/// The bold, dark stroke of a 1-edge and the light one of a 0-edge.
pub fn draw_edge(canvas: &mut Canvas, path: &str, bit: bool) {
    let (colour, width) = if bit { ("#3e4c59", 1.6) } else { (LINE, 1.2) };
    canvas.stroke(path, colour, width);
}

/// The small mark of a node of any type.
pub fn draw_mark(canvas: &mut Canvas, at: Point, kind: NodeKind) {
    match kind {
        NodeKind::Complete => canvas.circle(at, 2.8, INK, INK),
        NodeKind::Intermediate0 => canvas.circle(at, 3.6, "white", INK),
        NodeKind::Intermediate1 => canvas.rect(at, point(7.0, 7.0), 0.0, "white", INK),
        NodeKind::Master { degree: 0, .. } => canvas.circle(at, 5.0, HUES[0].pale, HUES[0].strong),
        NodeKind::Master { degree, .. } => {
            canvas.circle(at, 6.0, HUES[degree].pale, HUES[degree].strong);
            let font = Font::new(9.0).bold().centred().colour(HUES[degree].strong);
            canvas.text(at, &degree.to_string(), font);
        }
    }
}

fn tip(named: &NamedCode, tree: usize, symbol: usize) -> String {
    let codeword = &named.code.trees()[tree].codewords()[symbol];
    let (name, bits) = (symbol_label(&named.symbols[symbol]), codeword_label(codeword));
    format!("{name}: codeword {bits}, degree {}", codeword.degree())
}

/// The root at the top, and each symbol inside its master, above its probability.
pub fn upright(figure: &Figure, tree: usize) -> Canvas {
    const LEVEL: f64 = 56.0;
    const RADIUS: f64 = 18.0;
    const SYMBOL: Font = Font::new(14.0).mono().centred();
    const PROBABILITY: Font = Font::new(9.5).centred().colour(MUTED);
    let (named, probabilities) = (figure.code, figure.probability_labels());
    let master_width = |symbol: &str| (SYMBOL.width(&node_label(symbol)) + 14.0).max(2.2 * RADIUS);
    let lane = named.symbols.iter().map(|s| master_width(s)).fold(0.0, f64::max) + 22.0;

    let layout = Layout::new(&named.code.trees()[tree], Lanes::Leaves);
    let at = |node: &Placed| point((node.lane + 0.5) * lane, RADIUS + node.depth as f64 * LEVEL);
    let height = layout.depth as f64 * LEVEL + 2.0 * RADIUS;
    let mut canvas = Canvas::new(layout.lanes as f64 * lane + 12.0, height);

    for (parent, child, bit) in layout.edges() {
        let (from, to) = (at(parent), at(child));
        draw_edge(&mut canvas, &format!("M{from}L{to}"), bit);
        let outwards = if bit { -1.0 } else { 1.0 } * std::f64::consts::FRAC_PI_2;
        let label = (from + to) * 0.5 + Point::at_angle((to - from).angle() + outwards) * 8.0;
        canvas.text(label, if bit { "1" } else { "0" }, Font::new(11.0).centred().colour(MUTED));
    }
    for node in &layout.nodes {
        let NodeKind::Master { symbol, degree } = node.kind else {
            draw_mark(&mut canvas, at(node), node.kind);
            continue;
        };
        let (name, hue) = (&named.symbols[symbol], &HUES[degree]);
        let size = point(master_width(name), 2.0 * RADIUS);
        canvas.with_tip(&tip(named, tree, symbol), |canvas| {
            canvas.rect(at(node), size, 12.0, hue.pale, hue.strong);
            let lift = if probabilities.is_some() { 7.0 } else { 0.0 };
            canvas.text(at(node) - point(0.0, lift), &node_label(name), SYMBOL);
            if let Some(probabilities) = &probabilities {
                canvas.text(at(node) + point(0.0, 9.0), &probabilities[symbol], PROBABILITY);
            }
            if degree > 0 {
                let font = Font::new(11.0).bold().colour(hue.strong);
                canvas.indexed(at(node) + point(size.x / 2.0 + 1.0, 11.0), 'M', degree, font);
            }
        });
    }
    canvas
}

/// The root at the left, under a ruler of depths. Beside each master are its symbol, its codeword
/// and its probability.
pub fn sideways(figure: &Figure, tree: usize) -> Canvas {
    const LEVEL: f64 = 20.0;
    const LANE: f64 = 16.0;
    const RULER: f64 = 44.0;
    const SYMBOL: Font = Font::new(12.0).mono().bold();
    const BITS: Font = Font::new(10.5).mono().colour(MUTED);

    let (named, probabilities) = (figure.code, figure.probability_labels());
    let tree_of_code = &named.code.trees()[tree];
    let layout = Layout::new(tree_of_code, Lanes::Masters);
    let x_of = |depth| 8.0 + depth as f64 * LEVEL;
    let at = |node: &Placed| point(x_of(node.depth), RULER + node.lane * LANE);
    let mut canvas = Canvas::new(0.0, RULER + layout.lanes as f64 * LANE);

    let axis = Canvas::line_of_text("codeword length (bits)", Font::new(10.5).colour(MUTED));
    canvas.place(point(4.0, 0.0), &axis);
    for depth in 0..=layout.depth {
        let top = point(x_of(depth), 23.0);
        canvas.text(top, &depth.to_string(), Font::new(9.5).centred().colour(MUTED));
        canvas.stroke(&format!("M{}v4", top + point(0.0, 7.0)), LINE, 1.0);
    }
    canvas.stroke(&format!("M8,34H{}", x_of(layout.depth)), FAINT, 1.0);
    for (parent, child, bit) in layout.edges() {
        let (from, to) = (at(parent), at(child));
        let bend = (to.y - from.y).clamp(-5.0, 5.0);
        let (corner, onward) = (point(from.x, to.y), point(from.x + bend.abs(), to.y));
        let path = format!("M{from}V{:.1}Q{corner} {onward}H{:.1}", to.y - bend, to.x);
        draw_edge(&mut canvas, &path, bit);
    }
    for node in &layout.nodes {
        let NodeKind::Master { symbol, degree } = node.kind else {
            draw_mark(&mut canvas, at(node), node.kind);
            continue;
        };
        let name = node_label(&named.symbols[symbol]);
        let mut bits = codeword_label(&tree_of_code.codewords()[symbol]);
        if let Some(probabilities) = &probabilities {
            bits += &format!(" (p={})", probabilities[symbol]);
        }
        let name_at = at(node) + point(11.0, 0.0);
        let bits_at = name_at + point(SYMBOL.width(&name) + 8.0, 0.0);
        canvas.width = canvas.width.max(bits_at.x + BITS.width(&bits));
        canvas.with_tip(&tip(named, tree, symbol), |canvas| {
            draw_mark(canvas, at(node), node.kind);
            let colour = if degree == 0 { INK } else { HUES[degree].strong };
            canvas.text(name_at, &name, SYMBOL.colour(colour));
            canvas.text(bits_at, &bits, BITS);
        });
    }
    canvas
}
