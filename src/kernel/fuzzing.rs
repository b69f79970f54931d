//! The kernels against Procedures 1 and 2, on bytes that a fuzzer chooses.

use super::plain::PlainCoder;
use super::{Codebook, Cpu, Stream, StreamBuffer, StreamDecoder, StreamEncoder};

/// Panics unless every kernel agrees with the procedures, on `input` taken as a message and as
/// streams. Its first bytes choose the table width, the number of streams and their lengths.
pub(crate) fn check_against_procedures(book: &Codebook, input: &[u8]) {
    let [size_log, stream_count, spare_symbols, input @ ..] = input else { return };
    let plain = PlainCoder::new(book);
    let pick = |&byte: &u8| book.alphabet()[usize::from(byte) % book.alphabet().len()];
    let message: Vec<u8> = input.iter().map(pick).collect();
    let encoded = plain.encode(&message);

    // Arbitrary bits are decoded for about as many symbols as they hold, or hardly any would pass.
    let held =
        |bytes: &[u8]| plain.symbols_in(bytes).saturating_sub(usize::from(spare_symbols % 8));
    let count = usize::from(stream_count % 40 + 1);
    let parts = input.chunks(input.len() / count + 1);
    let arbitrary: Vec<_> = parts.map(|bytes| Case { bytes, symbols: held(bytes) }).collect();
    // Copies of one valid stream take it through the loops for many streams.
    let valid = vec![Case { bytes: &encoded, symbols: message.len() }; count];
    let expected = arbitrary.iter().map(|case| case.decode_plainly(&plain)).collect();

    for cpu in Cpu::available() {
        let (mut encoder, mut buffer) = (StreamEncoder::on(cpu), StreamBuffer::default());
        encoder.load(book);
        encoder.encode(std::iter::once(&message[..]), &mut buffer);
        assert_eq!(buffer.as_slice(), encoded);

        let mut decoder = StreamDecoder::on(cpu);
        decoder.load(book, 1 << (size_log % 18), count);
        assert_eq!(decode_together(&decoder, &valid), Some(vec![message.clone(); count]));
        assert_eq!(decode_together(&decoder, &arbitrary), expected);
    }
}

/// A stream, and the number of symbols that it is said to hold.
#[derive(Clone, Copy)]
struct Case<'a> {
    bytes: &'a [u8],
    symbols: usize,
}

impl Case<'_> {
    fn decode_plainly(&self, plain: &PlainCoder) -> Option<Vec<u8>> {
        let mut out = vec![0; self.symbols];
        plain.decode(self.bytes, out.iter_mut()).ok().map(|()| out)
    }
}

fn decode_together(decoder: &StreamDecoder, cases: &[Case<'_>]) -> Option<Vec<Vec<u8>>> {
    let input = cases.iter().map(|case| case.bytes).collect::<Vec<_>>().concat();
    let mut outs: Vec<_> = cases.iter().map(|case| vec![0; case.symbols]).collect();
    let mut end = 0;
    let streams = cases.iter().zip(&mut outs).map(|(case, out)| {
        end += case.bytes.len();
        Stream { bytes: end - case.bytes.len()..end, out: vec![out] }
    });
    decoder.decode(&input, streams).ok().map(|()| outs)
}
