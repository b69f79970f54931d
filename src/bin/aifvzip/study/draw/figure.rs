//! The whole SVG picture of a code: title, trees, Markov chain and legend.

use aifvzip::code::NodeKind;

use super::svg::{Canvas, Font, Point, point};
use super::{Figure, HUES, INK, MUTED, chain, trees};
use crate::study::show::to_float;

const CAPTION: Font = Font::new(12.0).colour(MUTED);
const PANEL_GAP: f64 = 36.0;

pub fn render(figure: &Figure) -> String {
    let title = Canvas::line_of_text(&figure.title, Font::new(20.0).bold());
    let subtitle = Canvas::line_of_text(&figure.subtitle, Font::new(13.0).colour(MUTED));
    let heading = Canvas::column([title, subtitle], 6.0);

    let tree_count = figure.code.code.trees().len();
    let trees = (0..tree_count).map(|tree| tree_panel(figure, tree));
    let chain = figure.analysis.filter(|_| tree_count > 1).map(|analysis| {
        let mut panel = Canvas::line_of_text("Markov chain", Font::new(15.0).bold());
        let captions = [
            "in a circle: the tree’s long-run share of the symbols",
            "on an arrow: the probability of that move",
        ];
        let captions = captions.map(|caption| Canvas::line_of_text(caption, CAPTION));
        panel.place(point(0.0, 22.0), &Canvas::column(captions, 2.0));
        Canvas::column([panel, chain::draw(analysis)], 6.0)
    });

    let [mut nodes, masters, edges] = legend(tree_count);
    if figure.analysis.is_some() {
        let place =
            if figure.is_sideways() { "p: the symbol’s" } else { "under each symbol: its" };
        nodes.push(Canvas::line_of_text(&format!("{place} probability"), CAPTION));
    }
    let parts = if figure.is_sideways() {
        // Tall trees go last, so that all else is on the first screen.
        let legend = Canvas::column(nodes.into_iter().chain(masters).chain(edges), 8.0);
        let overview = Canvas::row(chain.into_iter().chain([legend]), 2.0 * PANEL_GAP);
        [heading, overview, Canvas::row(trees, PANEL_GAP)]
    } else {
        let legend = Canvas::column([nodes, masters].map(|keys| Canvas::row(keys, 18.0)), 8.0);
        [heading, Canvas::row(trees.chain(chain), PANEL_GAP), legend]
    };
    Canvas::column(parts, 26.0).into_document(&figure.title)
}

fn tree_panel(figure: &Figure, tree: usize) -> Canvas {
    let mut heading = Canvas::new(20.0, 18.0);
    heading.indexed(point(0.0, 9.0), 'T', tree, Font::new(17.0).bold().colour(HUES[tree].strong));
    let caption = match figure.analysis {
        _ if figure.code.stand_ins.contains(&tree) => Some("a stand-in: never reached".to_owned()),
        Some(analysis) => {
            Some(format!("mean length {:.3} bits", to_float(&analysis.mean_lengths()[tree])))
        }
        None => None,
    };
    if let Some(caption) = caption {
        heading.place(point(0.0, 22.0), &Canvas::line_of_text(&caption, CAPTION));
    }
    let draw = if figure.is_sideways() { trees::sideways } else { trees::upright };
    Canvas::column([heading, draw(figure, tree)], 14.0)
}

/// The keys to the inner nodes, to the masters and to the edges.
fn legend(tree_count: usize) -> [Vec<Canvas>; 3] {
    let node = |kind, text: &str| key(text, |canvas, at| trees::draw_mark(canvas, at, kind));
    let mut nodes = vec![node(NodeKind::Complete, "complete node")];
    if tree_count > 1 {
        nodes.push(node(NodeKind::Intermediate0, "intermediate-0 node"));
        nodes.push(node(NodeKind::Intermediate1, "intermediate-1 node"));
    }
    let master = |degree| {
        let subscript = ['₀', '₁', '₂', '₃', '₄'][degree];
        let name = if degree == 0 {
            "leaf".into()
        } else {
            format!("M{subscript}, master of degree {degree}")
        };
        node(NodeKind::Master { symbol: 0, degree }, &format!("{name}: next tree T{subscript}"))
    };
    let edge = |bit, text| {
        key(text, |canvas, at| {
            trees::draw_edge(canvas, &format!("M{}h14", at - point(7.0, 0.0)), bit)
        })
    };
    let edges = vec![edge(false, "0-edge"), edge(true, "1-edge")];
    [nodes, (0..tree_count).map(master).collect(), edges]
}

/// A legend's entry: whatever `draw` puts around a point, and then `text`.
pub fn key(text: &str, draw: impl FnOnce(&mut Canvas, Point)) -> Canvas {
    let mut sample = Canvas::new(14.0, 14.0);
    draw(&mut sample, point(7.0, 7.0));
    Canvas::row([sample, Canvas::line_of_text(text, CAPTION.colour(INK))], 6.0)
}
