//! The library's decoder and the specification's, side by side.

use std::io::Read;

use aifvzip::{DecodeOptions, Decoder, Error, SavedCode};

use crate::spec::{self, Refusal};

/// One saved code, as each decoder loaded it.
pub struct Shared {
    pub library: SavedCode,
    pub spec: spec::SavedCode,
}

impl Shared {
    pub fn load(file: &[u8]) -> Self {
        let (library, spec) = (SavedCode::from_bytes(file), spec::saved_code(file));
        Self { library: library.unwrap(), spec: spec.unwrap() }
    }

    pub fn train(sample: &[u8], m: usize) -> Self {
        let mut counts = [0; 256];
        aifvzip::count_bytes(sample, &mut counts);
        Self::load(&SavedCode::train(&counts, m).unwrap().to_bytes())
    }
}

fn options(code: Option<&Shared>) -> DecodeOptions {
    let options = DecodeOptions::new().threads(1);
    match code {
        Some(code) => options.code(code.library.clone()),
        None => options,
    }
}

/// What `archive` decodes to, which must be the same by slice, by stream and by the specification.
#[track_caller]
pub fn content_of(archive: &[u8], code: Option<&Shared>) -> Vec<u8> {
    let content = spec::archive(archive, code.map(|code| &code.spec)).unwrap().content();
    for options in [options(code), options(code).threads(2)] {
        let by_slice = aifvzip::decompress(archive, content.len(), &options).unwrap();
        assert!(by_slice == content, "the slice differs");
        let mut by_stream = Vec::new();
        Decoder::new(archive, &options).read_to_end(&mut by_stream).unwrap();
        assert!(by_stream == content, "the stream differs");
    }
    assert!(aifvzip::inspect(archive).all(|part| part.is_ok()), "inspection fails");
    content
}

/// Mends each checksum in `bytes` that `read` finds wrong, so that only other rules can refuse.
pub fn resealed<T>(bytes: &mut [u8], read: impl Fn(&[u8]) -> spec::Result<T>) -> spec::Result<T> {
    loop {
        match read(bytes) {
            Err(Refusal::Checksum { offset, computed }) => {
                bytes[offset..offset + 4].copy_from_slice(&computed.to_le_bytes());
            }
            verdict => return verdict,
        }
    }
}

/// Checks that both decoders accept `archive`, with the same content, or that both refuse it.
/// Returns the specification's verdict.
#[track_caller]
pub fn verdict_on(mut archive: Vec<u8>, code: Option<&Shared>) -> spec::Result<()> {
    let expected =
        resealed(&mut archive, |bytes| spec::archive(bytes, code.map(|code| &code.spec)));
    let found = aifvzip::decompress(&archive, 64 << 20, &options(code));
    // Inspection decodes nothing, so it may pass a damaged archive, but never fail a sound one.
    let inspected = aifvzip::inspect(&archive[..]).all(|part| part.is_ok());
    assert!(inspected || expected.is_err(), "inspection fails: {archive:02x?}");
    assert_alike(expected.map(|archive| archive.content()), found, &archive)
}

#[track_caller]
pub fn assert_alike<T: PartialEq>(
    expected: spec::Result<T>,
    found: aifvzip::Result<T>,
    input: &[u8],
) -> spec::Result<()> {
    let alike = match (&expected, &found) {
        (Ok(expected), Ok(found)) => expected == found,
        // A library that got as far as a checksum has let the broken rule pass.
        (Err(_), Err(error)) => !blames_checksum(error),
        _ => false,
    };
    let (expected, found) = (expected.map(drop), found.map(drop));
    assert!(alike, "the specification gives {expected:?}, the library {found:?}: {input:02x?}");
    expected
}

pub fn blames_checksum(error: &Error) -> bool {
    error.to_string().contains("checksum")
}
