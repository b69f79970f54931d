//! Each kind of failure has its own error, message and `io::ErrorKind`.

use std::io::{self, ErrorKind, Read};

use aifvzip::{DecodeOptions, Decoder, Encoder, Error, Level, Options, SavedCode, compress};

use crate::support::archive::{FRAME_HEADER, block_header, end_marker, refusal, stream};
use crate::support::io::{Erratic, Then};
use crate::support::samples::{block_len, code_for, fast, skewed};

#[track_caller]
fn assert_refused(input: &[u8], kind: ErrorKind, message: &str) {
    let options = DecodeOptions::new();
    let byte_by_byte = stream(Erratic::new(input, 1, &[]), &options).error.unwrap();
    for error in [refusal(input, &options), byte_by_byte] {
        assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
        let wrapped = io::Error::from(error);
        assert_eq!((wrapped.kind(), wrapped.to_string().as_str()), (kind, message));
        assert!(!matches!(Error::from(wrapped), Error::Io(_)));
    }
}

fn archive() -> Vec<u8> {
    compress(b"xyz", &Options::new()).unwrap()
}

fn with_byte(index: usize, value: u8) -> Vec<u8> {
    let mut archive = archive();
    archive[index] = value;
    archive
}

#[test]
fn a_foreign_file_is_named_when_its_format_is_known() {
    let saved_code = code_for(b"abc", 1).to_bytes();
    let files: [(&[u8], &str); 7] = [
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00", " (it looks like gzip)"),
        (b"\x1f\x8b", " (it looks like gzip)"),
        (b"\x28\xb5\x2f\xfd\x24\x00", " (it looks like zstd)"),
        (b"\xfd7zXZ\x00\x00\x04", " (it looks like xz)"),
        (&saved_code, " (it looks like a saved code)"),
        (b"AIFV codes use several trees.", ""),
        (b"x", ""),
    ];
    for (file, hint) in files {
        assert_refused(file, ErrorKind::InvalidData, &format!("not an aifvzip file{hint}"));
    }
}

#[test]
fn unknown_versions_flags_and_segment_kinds_are_a_newer_format() {
    let unknown_kind = [FRAME_HEADER, &block_header(9, 2, 0), &[0xff, 0], &end_marker(9)].concat();
    let archives = [
        (with_byte(4, 2), "format version 2 at byte 0"),
        (with_byte(5, 0x80), "frame flags 128 at byte 0"),
        ([archive(), with_byte(4, 9)].concat(), "format version 9 at byte 18"),
        (unknown_kind, "segment kind 255 at byte 6"),
    ];
    for (archive, what) in archives {
        let message = format!("made by a newer aifvzip: unknown {what}");
        assert_refused(&archive, ErrorKind::Unsupported, &message);
    }
}

#[test]
fn truncation_corruption_and_trailing_bytes_each_say_where() {
    let truncated = "truncated: unexpected end of input after 14 bytes";
    assert_refused(&archive()[..14], ErrorKind::UnexpectedEof, truncated);

    let corrupt = "corrupt at byte 6: checksum mismatch: the block is damaged or out of place";
    assert_refused(&with_byte(14, b'Y'), ErrorKind::InvalidData, corrupt);

    let trailing = "trailing bytes after the end of the data, at byte 18";
    for extra in [&b"\n"[..], &[0; 512], b"\x89AFx", b"\x1f\x8b\x08\x00"] {
        assert_refused(&[&archive(), extra].concat(), ErrorKind::InvalidData, trailing);
    }
}

#[test]
fn the_data_is_released_before_trailing_bytes_are_reported() {
    let outcome = stream(archive().chain(&b"junk"[..]), &DecodeOptions::new());
    assert_eq!(outcome.released, b"xyz");
    assert!(matches!(outcome.error, Some(Error::TrailingBytes { offset: 18 })));
}

#[test]
fn the_readers_own_error_comes_through_unchanged_after_the_good_blocks_and_stays() {
    let data = skewed(2 * block_len(Level::Fast) + 1000, 1);
    let archive = compress(&data, &fast()).unwrap();
    for threads in [1, 2] {
        let failing = Then(|| Err(io::Error::from_raw_os_error(5)));
        let reader = archive[..archive.len() - 20].chain(failing);
        let mut decoder = Decoder::new(reader, &DecodeOptions::new().threads(threads));

        let mut released = Vec::new();
        let error = decoder.read_to_end(&mut released).unwrap_err();
        assert_eq!(error.raw_os_error(), Some(5));
        assert!(released == data[..data.len() - 1000]);
        assert_eq!(decoder.read(&mut [0]).unwrap_err().to_string(), error.to_string());
        assert!(matches!(Error::from(error), Error::Io(_)));
    }
}

#[test]
fn a_tree_count_out_of_range_is_invalid_input() {
    for trees in [0, 6, usize::MAX] {
        let options = Options::new().max_trees(trees);
        let errors = [
            compress(b"", &options).unwrap_err(),
            aifvzip::compress_into(b"x", &mut [0; 64], &options).unwrap_err(),
            Encoder::new(Vec::new(), &options).unwrap_err(),
            SavedCode::train(&[1; 256], trees).unwrap_err(),
        ];
        for error in errors {
            assert!(matches!(error, Error::TreeCount { found } if found == trees));
            assert_eq!(error.kind(), ErrorKind::InvalidInput);
        }
    }
}

#[test]
fn the_public_types_can_cross_threads() {
    fn assert_send_and_sync<T: Send + Sync + 'static>() {}
    assert_send_and_sync::<(Error, Options, DecodeOptions, SavedCode)>();
    assert_send_and_sync::<(Encoder<Vec<u8>>, Decoder<io::Empty>)>();
}
