//! Published codes, and the definitions that every code is held to.

use aifvzip::code::{BitDecoder, Code, CodeError, Codeword, NodeFault};

/// Trees written as `codeword/degree` for the symbols a, b, c, ...
fn code(trees: &[&str]) -> Result<Code, CodeError> {
    let codeword = |text: &str| {
        let (bits, degree) = text.split_once('/').unwrap();
        Codeword::parse(bits, degree.parse().unwrap())
    };
    let trees = trees.iter().map(|tree| tree.split(' ').map(codeword).collect());
    Code::new(trees.collect::<Result<_, _>>()?)
}

/// The AIFV-3 code drawn by Golin, Hosseini Dolatabadi and Zamani.
fn three_tree_example() -> Code {
    code(&["0/1 1/2 000/0 1000/0", "1/2 010/0 011/0 1000/0", "/1 0010/0 00110/0 00111/0"]).unwrap()
}

/// The AIFV-2 code drawn by Golin and Harb.
fn two_tree_example() -> Code {
    code(&["0/0 10/1 11/0 1000/0", "01/0 10/0 11/1 1100/0"]).unwrap()
}

fn symbols(letters: &str) -> Vec<usize> {
    letters.bytes().map(|letter| usize::from(letter - b'a')).collect()
}

fn bits(digits: &str) -> Vec<bool> {
    digits.chars().map(|digit| digit == '1').collect()
}

#[test]
fn published_messages_have_their_published_bits() {
    let examples =
        [(three_tree_example(), "cbab", "0001010"), (two_tree_example(), "cbadc", "111001100011")];
    for (code, message, encoded) in examples {
        assert_eq!(code.encode(&symbols(message)).unwrap(), bits(encoded));
        assert_eq!(code.decode(&bits(encoded), message.len()).unwrap(), symbols(message));
    }
}

#[test]
fn the_published_two_tree_code_has_its_published_cost() {
    let analysis = two_tree_example().analyze(&[50, 25, 20, 5]).unwrap();
    assert_eq!(analysis.cost().to_string(), "361/210");
}

#[test]
fn a_master_of_degree_2_waits_for_all_3_bits_of_look_ahead() {
    let code = three_tree_example();
    let mut decoder = BitDecoder::new(&code);
    let symbols_after_each_bit: Vec<usize> = (bits("1001").into_iter())
        .map(|bit| {
            decoder.push(bit);
            std::iter::from_fn(|| decoder.pull().unwrap()).count()
        })
        .collect();
    assert_eq!(symbols_after_each_bit, [0, 0, 0, 1]);
}

#[test]
fn a_long_message_can_be_pushed_whole_before_any_of_it_is_pulled() {
    let (code, message) = (three_tree_example(), symbols(&"cbabdd".repeat(200_000)));
    let mut decoder = BitDecoder::new(&code);
    code.encode(&message).unwrap().into_iter().for_each(|bit| decoder.push(bit));
    decoder.finish();
    assert!(std::iter::from_fn(|| decoder.pull().unwrap()).eq(message));
}

#[test]
fn each_broken_definition_is_reported_at_its_node() {
    use NodeFault::*;
    const VALID_T1: &str = "1/0 01/0";
    let cases = [
        (["0/0 0/0", VALID_T1], 0, "0", SharedMaster),
        (["0/0 01/0", VALID_T1], 0, "0", LeafWithChild),
        (["/2 000/0", VALID_T1], 0, "", DegreeTooHigh { degree: 2 }),
        (["0/1 1/0", VALID_T1], 0, "0", MasterChildren { degree: 1 }),
        (["0/1 010/0", VALID_T1], 0, "0", MasterChildren { degree: 1 }),
        (["1/1 10/0", VALID_T1], 0, "1", ChainLength { degree: 1, found: 0 }),
        (["1/1 1000/0", VALID_T1], 0, "1", ChainLength { degree: 1, found: 2 }),
        (["0/0 1/0", "0/0 1/0"], 1, "0", NotIntermediateOne),
        (["0/0 1/0", "00/0 01/0"], 1, "0", NotIntermediateOne),
        (["0/0 1/0", "10/0 11/0"], 1, "0", NotIntermediateOne),
    ];
    for (trees, tree, node, fault) in cases {
        let expected = CodeError::Node { tree, node: node.into(), fault };
        assert_eq!(code(&trees).unwrap_err(), expected, "{trees:?}");
    }
}

#[test]
fn bits_that_leave_the_tree_or_stop_short_are_errors() {
    let code = code(&["0/0 11/0"]).unwrap();
    assert_eq!(
        code.decode(&bits("010"), 2),
        Err(CodeError::NoSuchCodeword { tree: 0, position: 3 })
    );
    assert_eq!(code.decode(&bits("01"), 2), Err(CodeError::UnfinishedCodeword { tree: 0 }));
    assert_eq!(code.encode(&[2]), Err(CodeError::UnknownSymbol { symbol: 2 }));
}
