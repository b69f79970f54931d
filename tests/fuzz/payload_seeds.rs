//! Cuts archives into seeds for the `payload` target: `payload_seeds FOLDER ARCHIVE...`.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use aifvzip::Part;

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = env::args_os().skip(1).map(PathBuf::from);
    let folder = paths.next().ok_or("usage: payload_seeds FOLDER ARCHIVE...")?;
    fs::create_dir_all(&folder)?;
    for path in paths {
        let archive = fs::read(path)?;
        for part in aifvzip::inspect(&archive[..]) {
            if let Part::Block { offset, len, header_len, decoded_len, checksum, .. } = part? {
                let payload = &archive[offset as usize..][header_len..len];
                let seed = [&(decoded_len - 1).to_le_bytes()[..3], payload].concat();
                fs::write(folder.join(format!("{checksum:08x}-{len}")), seed)?;
            }
        }
    }
    Ok(())
}
