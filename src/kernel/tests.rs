//! Holds every kernel, on every instruction set, to its plain twin.

use proptest::prelude::*;
use proptest::sample::Index;

use super::plain::PlainCoder;
use super::*;
use crate::code::{Slot, random};

/// Random valid codes, spread over the byte values.
fn codebook() -> impl Strategy<Value = Codebook> {
    let code = prop_oneof![random::code(1..=6), random::code(7..=60), random::code(255..=256)];
    let any = code.prop_filter_map("deeper than the format allows", |code| {
        let symbols = code.symbol_count();
        let alphabet = (0..symbols).map(|symbol| (symbol * 256 / symbols) as u8).collect();
        Codebook::new(alphabet, random::slots_of(&code))
    });
    prop_oneof![3 => any, 1 => quick_prefix_code()]
}

/// Huffman codes that go to the decoder for prefix codes, most of them with some long words.
fn quick_prefix_code() -> impl Strategy<Value = Codebook> {
    let weights = prop::collection::vec((0..30u32).prop_map(|bits| 1u64 << bits), 2..=100);
    weights.prop_filter_map("too many long words", |weights| {
        let slots = crate::solve::huffman_slots(&weights);
        let book = Codebook::new((0..=255).take(weights.len()).collect(), vec![slots])?;
        is_quick_prefix_code(&book, 1 << 20).then_some(book)
    })
}

/// Any of the alphabet's bytes, or with `skewed` nearly always those with short codewords.
fn message(book: &Codebook, picks: &[Index], skewed: bool) -> Vec<u8> {
    let mut tree = 0;
    let mut pick_byte = |pick: &Index| {
        let words = &book.words()[tree];
        let share = pick.index(1 << 16) as f64 / 65536.0;
        let word = words[(share.powi(if skewed { 24 } else { 1 }) * words.len() as f64) as usize];
        tree = word.slot.degree.into();
        word.byte
    };
    picks.iter().map(&mut pick_byte).collect()
}

fn encode(cpu: Cpu, book: &Codebook, message: &[u8]) -> Vec<u8> {
    encode_in_pieces(cpu, book, message, usize::MAX)
}

fn encode_in_pieces(cpu: Cpu, book: &Codebook, message: &[u8], piece_len: usize) -> Vec<u8> {
    let (mut encoder, mut buffer) = (StreamEncoder::on(cpu), StreamBuffer::default());
    encoder.load(book);
    let len = encoder.encode(message.chunks(piece_len), &mut buffer);
    assert_eq!(len, buffer.as_slice().len());
    buffer.as_slice().to_vec()
}

fn decode(decoder: &StreamDecoder, bytes: &[u8], len: usize) -> Result<Vec<u8>, BadStream> {
    let mut out = vec![0; len];
    decoder
        .decode(bytes, [Stream { bytes: 0..bytes.len(), out: vec![&mut out] }].into_iter())
        .map(|()| out)
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn streams_equal_procedure_1(
        book in codebook(),
        picks in prop::collection::vec(any::<Index>(), 0..10_000),
        skewed: bool,
        piece_len in prop_oneof![1..100usize, 100..10_000usize],
    ) {
        let message = message(&book, &picks, skewed);
        let expected = PlainCoder::new(&book).encode(&message);
        for cpu in Cpu::available() {
            prop_assert_eq!(&encode_in_pieces(cpu, &book, &message, piece_len), &expected);
        }
    }

    #[test]
    fn any_number_of_uneven_streams_decode_at_any_table_width(
        book in codebook(),
        lens in prop::collection::vec(0..900usize, 1..=64),
        picks in prop::collection::vec(any::<Index>(), 1000),
        skewed: bool,
        size_hint in 8..17u32,
        piece_len in 1..1000usize,
    ) {
        let nth_message = |(nth, &len)| message(&book, &picks[nth..][..len], skewed);
        let messages: Vec<_> = lens.iter().enumerate().map(nth_message).collect();
        let streams: Vec<_> = messages.iter().map(|m| encode(Cpu::detect(), &book, m)).collect();
        for cpu in Cpu::available() {
            let mut decoder = StreamDecoder::on(cpu);
            decoder.load(&book, 1 << size_hint, lens.len());
            let mut outs: Vec<_> = messages.iter().map(|m| vec![0; m.len()]).collect();
            let mut end = 0;
            let pairs = streams.iter().zip(&mut outs).map(|(bytes, out)| {
                end += bytes.len();
                Stream { bytes: end - bytes.len()..end, out: out.chunks_mut(piece_len).collect() }
            });
            prop_assert_eq!(decoder.decode(&streams.concat(), pairs), Ok(()));
            prop_assert_eq!(&outs, &messages);
        }
    }

    #[test]
    fn damaged_streams_get_the_verdict_of_procedure_2(
        book in codebook(),
        picks in prop::collection::vec(any::<Index>(), 1..200),
        flips in prop::collection::vec(any::<Index>(), 8),
    ) {
        let message = message(&book, &picks, true);
        let intact = encode(Cpu::detect(), &book, &message);
        prop_assume!(!intact.is_empty());
        let (plain, mut decoder) = (PlainCoder::new(&book), StreamDecoder::default());
        decoder.load(&book, 1 << 20, 1);
        for flip in flips {
            let (mut stream, bit) = (intact.clone(), flip.index(intact.len() * 8));
            stream[bit / 8] ^= 1 << (bit % 8);
            for len in message.len() - 1..=message.len() + 1 {
                let mut out = vec![0; len];
                let expected = plain.decode(&stream, out.iter_mut()).map(|()| out);
                prop_assert_eq!(decode(&decoder, &stream, len), expected);
            }
        }
    }

    #[test]
    fn many_streams_pass_the_checks_of_the_fuzzer(
        book in codebook(),
        choices: [u8; 3],
        bytes in prop::collection::vec(any::<u8>(), 0..2500),
    ) {
        check_against_procedures(&book, &[&choices[..], &bytes].concat());
    }

    #[test]
    fn every_tree_and_degree_can_end_a_stream_at_every_bit_offset(
        code in random::code(2..=7),
        picks in prop::collection::vec(any::<Index>(), 40),
    ) {
        let alphabet = (0..code.symbol_count() as u8).collect();
        let book = Codebook::new(alphabet, random::slots_of(&code)).unwrap();
        let (lead, mut decoder) = (message(&book, &picks, false), StreamDecoder::default());
        decoder.load(&book, 1 << 20, 1);
        for lead_len in 0..=lead.len() {
            for &last in book.alphabet() {
                let message = [&lead[..lead_len], &[last]].concat();
                let stream = encode(Cpu::detect(), &book, &message);
                prop_assert_eq!(decode(&decoder, &stream, message.len()), Ok(message));
            }
        }
    }

    #[test]
    fn unit_counts_equal_a_plain_count(
        data in prop::collection::vec(prop_oneof![any::<u8>(), 0..3u8], 0..9000),
        unit_log in 6..=14u32,
    ) {
        let plain = |unit: &[u8]| {
            let mut counts = UnitCounts([0; 256]);
            unit.iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
            counts
        };
        let expected: Vec<_> = data.chunks(1 << unit_log).map(plain).collect();
        for cpu in Cpu::available() {
            let mut units = Vec::new();
            count_units(cpu, &data, 1 << unit_log, &mut units);
            prop_assert_eq!(&units, &expected);
            prop_assert_eq!(Counts::of(cpu, &data).0, plain(&data).0.map(|count| count as u32));
        }
    }
}

#[test]
fn long_runs_do_not_overflow_the_counts() {
    let mut counts = [0; 256];
    count_bytes(&vec![7; 1_000_003], &mut counts);
    assert_eq!((counts[7], counts.iter().sum::<u64>()), (1_000_003, 1_000_003));
}

#[test]
fn codewords_at_the_depth_limit_round_trip_and_deeper_ones_are_refused() {
    let comb = |deepest: u8| {
        let slots = (1..=deepest).chain([deepest]).map(|depth| Slot { depth, degree: 0 });
        Codebook::new((0..=deepest).collect(), vec![slots.collect()])
    };
    assert!(comb(MAX_DEPTH + 1).is_none());

    let book = comb(MAX_DEPTH).unwrap();
    let message: Vec<u8> = (0..=MAX_DEPTH).chain([MAX_DEPTH; 20_000]).collect();
    let expected = PlainCoder::new(&book).encode(&message);
    for cpu in Cpu::available() {
        assert_eq!(encode(cpu, &book, &message), expected);
        let mut decoder = StreamDecoder::on(cpu);
        decoder.load(&book, message.len(), 1);
        assert_eq!(decode(&decoder, &expected, message.len()).as_ref(), Ok(&message));
    }
}

#[test]
fn trees_too_bushy_for_the_table_still_decode() {
    // Each master is alone at the end of a long bare path.
    let slot = |symbol: u8| match symbol {
        0..128 => Slot { depth: 9 + symbol % 3, degree: 1 + symbol % 4 },
        _ => Slot { depth: MAX_DEPTH, degree: 0 },
    };
    let book = Codebook::new((0..=255).collect(), vec![(0..=255).map(slot).collect(); 5]).unwrap();
    assert!(decode_table::DecodeTable::default().build(&book, 1 << 20).is_err());

    let message: Vec<u8> = (0..=255).cycle().take(1000).collect();
    let mut decoder = StreamDecoder::default();
    decoder.load(&book, 1 << 20, 1);
    assert_eq!(decode(&decoder, &encode(Cpu::detect(), &book, &message), 1000), Ok(message));
}
