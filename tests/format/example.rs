//! The worked examples in `docs/format.md` and `docs/format-models.md` are true.

use crate::spec;
use crate::support::compare::content_of;
use crate::support::random::Random;
use crate::support::writer::{self, Block};

fn example() -> &'static str {
    let (_, rest) = include_str!("../../docs/format.md").split_once("### Example").unwrap();
    rest.split_once("\n## ").unwrap().0
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The bytes on each line of the listing, without the remarks beside them.
fn listing(example: &str) -> Vec<Vec<u8>> {
    let lines = example.split("```").nth(1).unwrap().lines().skip(1);
    let bytes = |line: &str| {
        let (hex, _remark) = line.split_once("  ").unwrap();
        hex.split(' ').map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
    };
    lines.map(bytes).collect()
}

/// What is quoted before the listing.
fn stated(example: &str) -> Vec<&str> {
    quoted(example.split_once("```").unwrap().0).collect()
}

#[track_caller]
fn assert_table_of_bits(example: &str, listed: &[u8]) {
    let first_cells = example.lines().filter_map(|row| row.split('|').nth(1));
    let digits = first_cells.flat_map(quoted).filter(|field| !field.starts_with("T_"));
    let listed: String = listed.iter().map(|byte| format!("{byte:08b}")).collect();
    assert_eq!(digits.collect::<String>(), listed);
}

#[test]
fn the_listing_decodes_to_the_stated_text() {
    let stated = stated(example());
    let text = stated[0].repeat(5) + stated[1];
    assert_eq!(content_of(&listing(example()).concat(), None), text.as_bytes());
}

#[test]
fn the_table_of_bits_spells_the_description_and_stream_header() {
    assert_table_of_bits(example(), &listing(example())[3]);
}

#[test]
fn the_table_of_codewords_follows_from_the_description() {
    let archive = spec::archive(&listing(example()).concat(), None).unwrap();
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

/// Checks the example of a model, given how to make its content from what it states.
#[track_caller]
fn assert_model_example(title: &str, content: impl Fn(&[&str]) -> Vec<u8>) {
    let mut examples = include_str!("../../docs/format-models.md").split("\n### ");
    let example = examples.find(|example| example.starts_with(title)).unwrap();
    let (content, listing) = (content(&stated(example)), listing(example));
    assert_table_of_bits(example, &listing[1]);
    let block = Block { content: content.clone(), payload: listing.concat() };
    assert_eq!(content_of(&writer::frame(&[block], None, &mut Random::new(0)), None), content);
}

fn numbers(text: &str) -> impl Iterator<Item = u16> {
    text.split(' ').map(|number| number.parse().unwrap())
}

#[test]
fn the_planes_decode_to_the_stated_numbers() {
    assert_model_example("Planes", |stated| {
        numbers(stated[0]).flat_map(u16::to_le_bytes).collect()
    });
}

#[test]
fn the_tuples_decode_to_the_stated_bases() {
    assert_model_example("Tuples", |stated| stated[0].into());
}

#[test]
fn the_sparse_runs_put_the_stated_bytes_in_their_places() {
    assert_model_example("Sparse", |stated| {
        let mut content = vec![0; stated[0].parse().unwrap()];
        for (byte, place) in stated[1].bytes().zip(numbers(stated[2])) {
            content[usize::from(place)] = byte;
        }
        content
    });
}

#[test]
fn the_contexts_decode_to_the_stated_text() {
    assert_model_example("Contexts", |stated| {
        (stated[0].repeat(stated[1].parse().unwrap()) + stated[2]).into()
    });
}
