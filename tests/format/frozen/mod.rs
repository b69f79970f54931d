//! Files in version 1 of the format, which every later version must decode.

mod coverage;
mod models;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::spec;
use crate::support::compare::{Shared, content_of};

/// A file, and the length and CRC-32 of what it decodes to.
struct Frozen {
    name: &'static str,
    len: usize,
    crc: u32,
}

const ARCHIVES: &[Frozen] = &[
    Frozen { name: "encoder-empty.aifv", len: 0, crc: 0x0000_0000 },
    Frozen { name: "encoder-stored.aifv", len: 300, crc: 0x5c2e_7997 },
    Frozen { name: "encoder-continued.aifv", len: 4_194_305, crc: 0xb518_3924 },
    Frozen { name: "encoder-m1.aifv", len: 900, crc: 0x5162_441a },
    Frozen { name: "encoder-m2.aifv", len: 5003, crc: 0x7754_40ca },
    Frozen { name: "encoder-m3.aifv", len: 12007, crc: 0x2701_60f7 },
    Frozen { name: "encoder-m4.aifv", len: 20001, crc: 0x6504_c2de },
    Frozen { name: "encoder-m5.aifv", len: 30005, crc: 0xaad0_4b63 },
    Frozen { name: "encoder-fast.aifv", len: 10000, crc: 0x513c_2142 },
    Frozen { name: "encoder-symbols-255.aifv", len: 4000, crc: 0xf087_f62e },
    Frozen { name: "encoder-symbols-256.aifv", len: 4000, crc: 0xbbc8_df86 },
    Frozen { name: "encoder-map-2.aifv", len: 6072, crc: 0xadf4_996f },
    Frozen { name: "encoder-map-many.aifv", len: 10240, crc: 0x3816_d020 },
    Frozen { name: "encoder-saved-code.aifv", len: 150, crc: 0xf848_dd6d },
    Frozen { name: "encoder-flushed.aifv", len: 71020, crc: 0xaf71_20e3 },
    Frozen { name: "encoder-frames.aifv", len: 409, crc: 0xd42e_a2b1 },
    Frozen { name: "writer-streams.aifv", len: 4704, crc: 0xa12e_9d72 },
    Frozen { name: "writer-empty-streams.aifv", len: 1003, crc: 0xb163_94e5 },
    Frozen { name: "writer-symbols-1.aifv", len: 5100, crc: 0xcfe6_6951 },
    Frozen { name: "writer-skipped-tree.aifv", len: 600, crc: 0x9f0e_ec1a },
    Frozen { name: "writer-depth-48.aifv", len: 3600, crc: 0x531d_b1a2 },
    Frozen { name: "writer-second-attempt.aifv", len: 500, crc: 0x0693_bb4e },
    Frozen { name: "writer-map-256.aifv", len: 7312, crc: 0x0b52_57bb },
    Frozen { name: "writer-map-saved-code.aifv", len: 12365, crc: 0xd335_c154 },
    Frozen { name: "writer-largest-block.aifv", len: 4_194_304, crc: 0x49f7_c9f4 },
    Frozen { name: "writer-assorted.aifv", len: 8532, crc: 0x9b22_4ed4 },
];
const MESSAGE: Frozen = Frozen { name: "skewed.message", len: 556, crc: 0xedfd_11c8 };
const CODE_FILE: &str = "skewed.aifvcode";
const CODE_ID: u32 = 0x9478_641e;

/// Files that were frozen together.
struct Folder {
    name: &'static str,
    archives: &'static [Frozen],
}

const V1: Folder = Folder { name: "v1", archives: ARCHIVES };
const FOLDERS: [Folder; 2] = [V1, models::FOLDER];

impl Folder {
    fn path(&self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format/frozen").join(self.name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }
}

fn saved_code() -> Shared {
    Shared::load(&V1.read(CODE_FILE))
}

impl Frozen {
    #[track_caller]
    fn assert_content(&self, content: &[u8]) {
        let found = (content.len(), crc32fast::hash(content));
        assert_eq!(found, (self.len, self.crc), "{}", self.name);
    }
}

#[test]
fn every_archive_decodes_to_its_content() {
    let code = saved_code();
    for folder in FOLDERS {
        for archive in folder.archives {
            println!("{}/{}", folder.name, archive.name);
            archive.assert_content(&content_of(&folder.read(archive.name), Some(&code)));
        }
    }
}

#[test]
fn the_saved_code_keeps_its_id_and_its_codewords() {
    let (code, bare) = (saved_code(), V1.read(MESSAGE.name));
    assert_eq!([code.library.id(), code.spec.id], [CODE_ID; 2]);

    let message = code.library.decode_message(&bare, MESSAGE.len).unwrap();
    MESSAGE.assert_content(&message);
    MESSAGE.assert_content(&spec::bare_message(&bare, &code.spec, MESSAGE.len).unwrap());
    assert_eq!(BTreeSet::from_iter(&message).len(), 256);
    assert_eq!(code.library.encode_message(&message), bare);
}

#[test]
fn no_archive_is_left_out() {
    for folder in FOLDERS {
        let names = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name());
        for name in names.filter(|name| name.to_string_lossy().ends_with(".aifv")) {
            assert!(folder.archives.iter().any(|archive| name == archive.name), "{name:?}");
        }
    }
}
