//! `--svg` and `--dot`.

use roxmltree::Document;

use crate::support::{PAPER_TREES, Scratch, assert_inert, awkward_table, with_code, zipf};

/// The text of each element called `tag`.
pub fn texts(svg: &str, tag: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let text_of = |element: roxmltree::Node| {
        element.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
    };
    document.descendants().filter(|node| node.has_tag_name(tag)).map(text_of).collect()
}

/// Where each text that starts with `prefix` lies on the page.
fn positions(svg: &str, prefix: &str) -> Vec<[f64; 2]> {
    let document = Document::parse(svg).unwrap();
    let position = |text: roxmltree::Node| {
        let shifts = text.ancestors().filter_map(|node| node.attribute("transform"));
        let shifts = shifts.map(|s| s["translate(".len()..s.len() - 1].split_once(',').unwrap());
        let own = (text.attribute("x").unwrap(), text.attribute("y").unwrap());
        let add = |[x, y]: [f64; 2], (dx, dy): (&str, &str)| {
            [x + dx.parse::<f64>().unwrap(), y + dy.parse::<f64>().unwrap()]
        };
        shifts.chain([own]).fold([0.0; 2], add)
    };
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter(|node| node.text().is_some_and(|t| t.starts_with(prefix))).map(position).collect()
}

#[test]
fn the_svg_shows_every_master_the_node_types_and_the_chain() {
    let scratch = with_code(&PAPER_TREES);
    scratch.run("verify code.json --counts 45,30,20,5 --svg code.svg").text();
    let svg = scratch.read("code.svg");
    let tips = texts(&svg, "title");
    assert_eq!(tips.iter().filter(|tip| tip.contains(": codeword ")).count(), 12);
    assert!(tips.contains(&"a: codeword ε, degree 1".into()));
    let labels = texts(&svg, "text");
    for label in ["T2", "M1", "M2", "intermediate-1 node", "Markov chain", "0.450", "0.550"] {
        assert!(labels.contains(&label.into()), "no {label} in {labels:?}");
    }
}

#[test]
fn no_symbol_covers_another_or_leaves_the_page_from_4_symbols_to_256() {
    for (symbols, trees) in [(4, 5), (7, 3), (30, 2), (256, 3)] {
        let counts = zipf(symbols);
        let named: Vec<_> =
            (0..).zip(counts.split(',')).map(|(i, n)| format!("#{i}={n}")).collect();
        let scratch = Scratch::new();
        scratch
            .run(&format!("solve -m {trees} --svg code.svg --counts {}", named.join(",")))
            .text();
        let svg = scratch.read("code.svg");
        let page = Document::parse(&svg).unwrap();
        let extent = |name| page.root_element().attribute(name).unwrap().parse::<f64>().unwrap();

        let labels = positions(&svg, "#");
        assert_eq!(labels.len() as u64, symbols * trees);
        for (index, &[x, y]) in labels.iter().enumerate() {
            assert!(x > 0.0 && x + 30.0 < extent("width") && y > 0.0 && y < extent("height"));
            let is_clear = |&[u, v]: &[f64; 2]| (x - u).abs() >= 30.0 || (y - v).abs() >= 14.0;
            assert!(labels[..index].iter().all(is_clear), "{symbols} symbols, at {x}, {y}");
        }
    }
}

#[test]
fn the_dot_file_has_every_edge_of_the_trees_and_of_the_chain() {
    let scratch = with_code(&PAPER_TREES);
    scratch.run("verify code.json --counts 45,30,20,5 --dot code.dot").text();
    let dot = scratch.read("code.dot");
    assert!(dot.starts_with("digraph"));
    let edges_from = |prefix| {
        dot.lines().filter(|line| line.trim().starts_with(prefix) && line.contains(" -> ")).count()
    };
    assert_eq!(["t0_", "t1_", "t2_", "T"].map(edges_from), [7, 8, 7, 7]);
    assert!(dot.contains("T2 -> T1 [label=\" 0.450 \""));
}

#[test]
fn symbols_stay_text_in_both_formats() {
    let scratch = Scratch::with("t.json", awkward_table());
    scratch.run("solve --table t.json --svg code.svg --dot code.dot").text();
    let (svg, dot) = (scratch.read("code.svg"), scratch.read("code.dot"));
    assert_inert(&svg);
    assert!(texts(&svg, "text").contains(&"<script>&amp;".into()));
    assert_inert(&dot);
    for escaped in [r#""<script>&amp;amp;"#, r#""\"]; x -> y [\""#, r#""ends in \\"#, r#""\\N"#] {
        assert!(dot.contains(&format!("label={escaped}")), "no {escaped} in {dot}");
    }
}

#[test]
fn a_picture_on_standard_output_takes_the_place_of_the_report() {
    let scratch = with_code(&PAPER_TREES);
    for line in ["solve --counts 9,1", "verify code.json"] {
        scratch.run(&format!("{line} --dot code.dot")).text();
        assert_eq!(scratch.run(&format!("{line} --dot")).text(), scratch.read("code.dot"));
        scratch.run(&format!("{line} --dot --json")).fails_with("cannot share standard output");
    }
    assert!(scratch.run("compare code.json --svg -").text().ends_with("</svg>\n"));
}

#[test]
fn a_picture_never_replaces_an_input() {
    let scratch = Scratch::with("t.csv", "a,9\nb,1\n");
    scratch.run("solve --table t.csv -f --svg t.csv").fails_with("t.csv: is the same file");
    scratch.run("compare t.csv -f --svg t.csv").fails_with("t.csv: is the same file");
    assert_eq!(scratch.read("t.csv"), "a,9\nb,1\n");
}

#[test]
fn the_picture_in_the_docs_is_what_the_tool_draws() {
    let scratch = Scratch::new();
    scratch.run("solve --counts 45,30,20,5 --svg code.svg").text();
    assert!(
        scratch.read("code.svg").lines().eq(include_str!("../../docs/aifv-code.svg").lines()),
        "redraw it: aifvzip solve --counts 45,30,20,5 --svg docs/aifv-code.svg"
    );
}

#[test]
fn a_picture_replaces_only_a_file_named_like_one_unless_forced() {
    for line in ["compare code.json --svg", "solve --counts 9,1 --dot", "verify code.json --svg"] {
        let scratch = with_code(&PAPER_TREES).and("book1", "older");
        scratch.run(&format!("{line} book1")).fails_with("book1: already exists and is not named");
        assert_eq!(scratch.read("book1"), "older");
        scratch.run(&format!("{line} new")).text();
        scratch.run(&format!("{line} book1 -f")).text();
        assert_eq!(scratch.read("book1"), scratch.read("new"));
        for name in ["old.svg", "old.DOT", "old.gv"] {
            std::fs::write(scratch.path(name), "older").unwrap();
            scratch.run(&format!("{line} {name}")).text();
            assert_eq!(scratch.read(name), scratch.read("new"));
        }
    }
}

#[test]
fn pictures_show_the_probabilities_and_label_their_axes() {
    let draw = |line: &str| Scratch::with("file", "abracadabra").run(line).text().to_owned();
    assert!(texts(&draw("solve --counts 45,30,20,5 --svg -"), "text").contains(&"0.050".into()));
    assert!(draw("solve --counts 45,30,20,5 --dot").contains("d  p=0.050"));
    let sideways = texts(&draw(&format!("solve --counts {} --svg -", ["1"; 20].join(","))), "text");
    assert_eq!(sideways.iter().filter(|text| text.ends_with("(p=0.050)")).count(), 60);
    assert!(sideways.contains(&"codeword length (bits)".into()));
    assert!(
        texts(&draw("compare file --svg -"), "text").contains(&"redundancy (bits per byte)".into())
    );
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let scratch = Scratch::new();
    assert!(scratch.run("solve --counts 9,1 --svg x.png").stderr.contains("x.png holds SVG"));
    assert!(scratch.read("x.png").starts_with("<svg"));
    assert!(scratch.run("solve --counts 9,1 --dot x.pdf").stderr.contains("x.pdf holds Graphviz"));
    assert_eq!(scratch.run("solve --counts 9,1 --svg x.SVG --dot x.gv").stderr, "");
}
