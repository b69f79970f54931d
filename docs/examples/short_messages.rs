//! Sends short messages under a saved code, and compares their size with Huffman's.
//!
//! ```text
//! cargo run --release --example short_messages -- FILE...
//! ```
//!
//! The first half of each file trains the code, and the second half is sent as 100-byte messages.
//! Without arguments it uses the samples in `corpus/`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use aifvzip::{Options, SavedCode};
use anyhow::{Context, Result, ensure};

const MESSAGE_LEN: usize = 100;
const SAMPLES: [&str; 4] = ["scan.pbm", "quality.qual", "residuals.i8", "server.log"];

/// Trains a code of `trees` trees, sends every message under it, and returns the bytes sent.
fn send(training: &[u8], messages: &[&[u8]], trees: usize) -> Result<usize> {
    let mut counts = [0; 256];
    aifvzip::count_bytes(training, &mut counts);
    let sender = SavedCode::train(&counts, trees)?;

    // The code travels once, ahead of time: these are the bytes of an `.aifvcode` file.
    let receiver = SavedCode::from_bytes(&sender.to_bytes())?;

    let mut sent = 0;
    for &message in messages {
        let packet = sender.encode_message(message);
        ensure!(receiver.decode_message(&packet, MESSAGE_LEN)? == message, "a message changed");
        sent += packet.len();
    }
    Ok(sent)
}

/// The bytes sent when each message is an archive that carries its own code.
fn send_as_archives(messages: &[&[u8]]) -> Result<usize> {
    messages.iter().map(|message| Ok(aifvzip::compress(message, &Options::new())?.len())).sum()
}

fn report(path: &Path) -> Result<()> {
    let data = fs::read(path)?;
    let (training, traffic) = data.split_at(data.len() / 2);
    let messages: Vec<_> = traffic.chunks_exact(MESSAGE_LEN).collect();
    ensure!(!messages.is_empty(), "needs at least {} bytes", 2 * MESSAGE_LEN);

    let mean = |total: usize| total as f64 / messages.len() as f64;
    let archive = mean(send_as_archives(&messages)?);
    let huffman = mean(send(training, &messages, 1)?);
    let aifv = mean(send(training, &messages, 3)?);
    let change = 100.0 * (aifv / huffman - 1.0);
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.escape_debug().to_string();
    println!("{name:<20} {archive:>8.2} {huffman:>8.2} {aifv:>8.2} {change:>+7.1}%");
    Ok(())
}

fn main() -> Result<()> {
    let mut paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus");
        paths.extend(SAMPLES.map(|name| corpus.join(name)));
    }
    println!("Mean bytes sent for a {MESSAGE_LEN}-byte message, its length included\n");
    println!("{:<20} {:>8} {:>8} {:>8} {:>8}", "file", "archive", "Huffman", "AIFV-3", "change");
    paths.iter().try_for_each(|path| report(path).with_context(|| format!("{path:?}")))
}
