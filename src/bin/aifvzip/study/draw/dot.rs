//! The picture of a code in Graphviz's DOT language.

use aifvzip::code::{Analysis, NodeKind};
use num_traits::Zero;

use super::layout::{Edge, Lanes, Layout};
use super::{Figure, HUES, INK, LINE, MUTED, probability_label};
use crate::study::show::{codeword_label, symbol_label};

pub fn render(figure: &Figure) -> String {
    let trees = figure.code.code.trees().len();
    let arrangement = match figure.is_sideways() {
        // Packing sets the tall trees side by side instead of one below another. It comes before
        // the rotation, so it asks for one column flush right to get one row flush with the top.
        true => "rankdir=LR; nodesep=0.12; ranksep=0.5; pack=16; packmode=array_ir1",
        false => "nodesep=0.25; ranksep=0.2",
    };
    let mut lines = vec![
        "digraph aifv {".to_owned(),
        format!("  label={}; labelloc=t; fontname=Helvetica; fontsize=18;", quote(&figure.title)),
        format!("  {arrangement}; pad=0.2;"),
        format!("  node [fontname=Helvetica, fontsize=12, style=filled, color=\"{INK}\"];"),
        format!("  edge [fontname=Helvetica, fontsize=10, fontcolor=\"{MUTED}\"];"),
    ];
    for tree in 0..trees {
        let name = format!("T{tree}");
        let remark = if figure.code.stand_ins.contains(&tree) { ", a stand-in" } else { "" };
        lines.extend(cluster(&name, &format!("{name}{remark}"), tree_lines(figure, tree)));
    }
    if let Some(analysis) = figure.analysis.filter(|_| trees > 1) {
        lines.extend(cluster("chain", "Markov chain", chain_lines(analysis)));
    }
    lines.join("\n") + "\n}\n"
}

fn cluster(name: &str, label: &str, body: Vec<String>) -> Vec<String> {
    let mut lines = vec![
        format!("  subgraph cluster_{name} {{"),
        format!("    label=\"{label}\"; fontsize=14; style=rounded; color=\"{LINE}\";"),
    ];
    lines.extend(body.into_iter().map(|line| format!("    {line};")));
    lines.push("  }".into());
    lines
}

fn colours(tree: usize) -> String {
    format!("color=\"{}\", fillcolor=\"{}\"", HUES[tree].strong, HUES[tree].pale)
}

fn tree_lines(figure: &Figure, tree: usize) -> Vec<String> {
    let (tree_of_code, is_sideways) = (&figure.code.code.trees()[tree], figure.is_sideways());
    let layout = Layout::new(tree_of_code, Lanes::Leaves);
    let mark = |shape, fill, tip| {
        format!("label=\"\", shape={shape}, width=0.1, fillcolor=\"{fill}\", tooltip=\"{tip}\"")
    };
    let probabilities = figure.probability_labels();
    let mut lines = Vec::new();
    for (index, node) in layout.nodes.iter().enumerate() {
        let look = match node.kind {
            NodeKind::Complete => mark("circle", INK, "complete"),
            NodeKind::Intermediate0 => mark("circle", "white", "intermediate-0"),
            NodeKind::Intermediate1 => mark("square", "white", "intermediate-1"),
            NodeKind::Master { symbol, degree } => {
                let mut label = symbol_label(&figure.code.symbols[symbol]);
                if let Some(probabilities) = &probabilities {
                    label += &format!("  p={}", probabilities[symbol]);
                }
                if degree > 0 {
                    label += &format!(" (next tree T{degree})");
                }
                // Packing loses the labels of edges, so the masters spell out their paths.
                if is_sideways {
                    label += &format!("   {}", codeword_label(&tree_of_code.codewords()[symbol]));
                }
                format!(
                    "label={}, shape=box, style=\"rounded,filled\", width=0.3, height=0.25, \
                     margin=\"0.07,0.02\", {}",
                    quote(&label),
                    colours(degree)
                )
            }
        };
        lines.push(format!("t{tree}_{index} [{look}, ordering=out]"));
        if let Some(Edge { parent, bit }) = node.edge {
            let (bit, colour) = if bit { (1, INK) } else { (0, LINE) };
            lines.push(format!(
                "t{tree}_{parent} -> t{tree}_{index} [label=\" {bit}\", color=\"{colour}\", dir=none]"
            ));
        }
    }
    lines
}

fn chain_lines(analysis: &Analysis) -> Vec<String> {
    let mut lines = Vec::new();
    for (tree, share) in analysis.stationary().iter().enumerate() {
        let (share, colours) = (probability_label(share), colours(tree));
        lines.push(format!(
            "T{tree} [label=\"T{tree}\\n{share}\", shape=circle, margin=0, {colours}]"
        ));
    }
    for (from, row) in analysis.transitions().iter().enumerate() {
        for (to, probability) in row.iter().enumerate().filter(|(_, p)| !p.is_zero()) {
            let (label, colour) = (probability_label(probability), HUES[to].strong);
            lines.push(format!(
                "T{from} -> T{to} [label=\" {label} \", color=\"{colour}\", fontcolor=\"{colour}\", \
                 minlen=2]"
            ));
        }
    }
    lines
}

/// A label that stays text: Graphviz acts on `\N` and its like, and on entities such as `&lt;`.
fn quote(text: &str) -> String {
    let text = text.replace('\u{fffe}', "\\u{fffe}").replace('\u{ffff}', "\\u{ffff}");
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
