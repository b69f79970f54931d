//! The worked example in `docs/format.md` is true.

use crate::spec;
use crate::support::compare::content_of;

fn example() -> &'static str {
    let (_, rest) = include_str!("../../docs/format.md").split_once("### Example").unwrap();
    rest.split_once("\n## ").unwrap().0
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The bytes on each line of the listing, without the remarks beside them.
fn listing() -> Vec<Vec<u8>> {
    let lines = example().split("```").nth(1).unwrap().lines().skip(1);
    let bytes = |line: &str| {
        let (hex, _remark) = line.split_once("  ").unwrap();
        hex.split(' ').map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
    };
    lines.map(bytes).collect()
}

#[test]
fn the_listing_decodes_to_the_stated_text() {
    let stated: Vec<&str> = quoted(example().split_once("```").unwrap().0).collect();
    let text = stated[0].repeat(5) + stated[1];
    assert_eq!(content_of(&listing().concat(), None), text.as_bytes());
}

#[test]
fn the_table_of_bits_spells_the_description_and_stream_header() {
    let first_cells = example().lines().filter_map(|row| row.split('|').nth(1));
    let digits = first_cells.flat_map(quoted).filter(|field| !field.starts_with("T_"));
    let listed: String = listing()[3].iter().map(|byte| format!("{byte:08b}")).collect();
    assert_eq!(digits.collect::<String>(), listed);
}

#[test]
fn the_table_of_codewords_follows_from_the_description() {
    let archive = spec::archive(&listing().concat(), None).unwrap();
    let code = &archive.blocks[0].payload.codings[0].code;
    assert_eq!(code.trees.len(), 2);
    for (k, tree) in &code.trees {
        let cells = b"abc".map(|byte| tree.word(byte)).map(|word| match word.node.depth {
            0 => format!("empty, {}", word.degree),
            depth => format!("`{:0depth$b}`, {}", word.node.bits, word.degree),
        });
        let row = format!("| `T_{k}` | {} |", cells.join(" | "));
        assert!(example().contains(&row), "{row}");
    }
}
