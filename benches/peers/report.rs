//! A race's figures as tables.

use crate::codecs::CodecId;
use crate::corpus::describe_timed;
use crate::measure::{Direction, Race};
use crate::table::{Table, grouped, speed};

/// The peers that aifvzip's speed is stated against.
const YARDSTICKS: [CodecId; 3] = [CodecId::Huff0, CodecId::Fse, CodecId::Rans];

fn codec_names<'a>(race: &Race) -> impl Iterator<Item = &'a str> {
    race.entrants.iter().map(|entrant| entrant.id.name())
}

pub fn file_sizes(race: &Race) -> Table {
    let header = ["File", "Original"].into_iter().chain(codec_names(race));
    let mut table = Table::new("Bytes by file", header);
    for (index, sample) in race.samples.iter().enumerate() {
        let packed = race.entrants.iter().map(|entrant| entrant.scores[index].packed_len);
        table.row(&sample.path(), [sample.data.len()].into_iter().chain(packed).map(grouped));
    }
    table
}

pub fn folder_sizes(race: &Race) -> Table {
    let mut columns = Vec::new();
    let mut start = 0;
    for folder in race.samples.chunk_by(|a, b| a.folder == b.folder) {
        columns.push((folder[0].folder.as_str(), start..start + folder.len()));
        start += folder.len();
    }
    if columns.len() > 1 {
        columns.push(("Total", 0..race.samples.len()));
    }
    let header = ["Codec"].into_iter().chain(columns.iter().map(|&(name, _)| name));
    let mut table = Table::new("Bytes by folder, each file compressed alone", header);
    let mut add_row = |name, len_of: &dyn Fn(usize) -> usize| {
        table.row(name, columns.iter().map(|(_, files)| grouped(files.clone().map(len_of).sum())));
    };
    add_row("Original", &|file| race.samples[file].data.len());
    for entrant in &race.entrants {
        add_row(entrant.id.name(), &|file| entrant.scores[file].packed_len);
    }
    table
}

pub fn file_speeds(race: &Race) -> Table {
    let header = ["File"].into_iter().chain(codec_names(race));
    let mut table = Table::new("MB/s by file, compress / decompress", header);
    for (index, sample) in race.samples.iter().enumerate().filter(|(_, sample)| sample.timed) {
        let cells = race.entrants.iter().map(|entrant| {
            let [compress, decompress] =
                Direction::BOTH.map(|way| entrant.scores[index].speed(way));
            format!("{} / {:>6}", speed(compress), speed(decompress))
        });
        table.row(&sample.path(), cells);
    }
    table
}

pub fn speeds(race: &Race) -> Table {
    let title = format!("Speed over {}", describe_timed(race.samples));
    let mut table = Table::new(title, ["Codec", "Size", "Compress MB/s", "Decompress MB/s"]);
    for entrant in &race.entrants {
        let total = race.timed_total(entrant);
        let size = format!("{:.2}%", total.percent_of_original());
        let speeds = Direction::BOTH.map(|direction| speed(total.speed(direction)));
        table.row(entrant.id.name(), [size].into_iter().chain(speeds));
    }
    table
}

/// `None` unless the race has both aifvzip and a yardstick.
pub fn speed_ratios(race: &Race) -> Option<Table> {
    let levels: Vec<_> = race.entrants.iter().filter(|entrant| entrant.id.is_aifvzip()).collect();
    let peers: Vec<_> = YARDSTICKS.iter().filter_map(|&id| race.entrant(id)).collect();
    if levels.is_empty() || peers.is_empty() {
        return None;
    }
    let header = ["Work"].into_iter().chain(peers.iter().map(|peer| peer.id.name()));
    let mut table = Table::new("Speed as a multiple of each peer's", header);
    for direction in Direction::BOTH {
        let speed_of = |entrant| race.timed_total(entrant).speed(direction);
        for level in &levels {
            let ratios =
                peers.iter().map(|peer| format!("{:.2}x", speed_of(level) / speed_of(peer)));
            table.row(&format!("{}, {}", direction.name(), level.id.name()), ratios);
        }
    }
    Some(table)
}
