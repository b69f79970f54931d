//! A race's figures as tables.

use crate::codecs::CodecId;
use crate::corpus::describe_timed;
use crate::measure::{Direction, Entrant, Race, Score};
use crate::table::{Table, grouped, multiple, speed};

/// Total sizes, by folder too if there are several, and speeds over the timed files.
pub fn totals(title: &str, race: &Race) -> Table {
    let mut columns = Vec::new();
    let mut start = 0;
    for folder in race.samples.chunk_by(|a, b| a.folder == b.folder) {
        columns.push((folder[0].folder.as_str(), start..start + folder.len()));
        start += folder.len();
    }
    if columns.len() == 1 {
        columns.clear();
    }
    columns.push(("Bytes", 0..race.samples.len()));

    let huff0 = race.yardstick(CodecId::Huff0).map(|huff0| race.timed_total(huff0));
    let mut header = vec!["Codec"];
    header.extend(columns.iter().map(|&(name, _)| name));
    header.extend(["Size", "Compress MB/s", "x huff0", "Decompress MB/s", "x huff0"]);
    let mut table = Table::new(title, header);
    let sizes = |len_of: &dyn Fn(usize) -> usize| -> Vec<_> {
        columns.iter().map(|(_, files)| grouped(files.clone().map(len_of).sum())).collect()
    };
    table.row("Original", sizes(&|file| race.samples[file].data.len()));
    for entrant in &race.entrants {
        let total = race.timed_total(entrant);
        let mut cells = sizes(&|file| entrant.scores[file].packed_len);
        cells.push(format!("{:.2}%", total.percent_of_original()));
        for direction in Direction::BOTH {
            cells.push(speed(total.speed(direction)));
            cells.push(
                huff0.map_or_else(String::new, |huff0| {
                    multiple(total.speed_over(&huff0, direction))
                }),
            );
        }
        table.row(&entrant.name(), cells);
    }
    table.note(format!(
        "Each file is compressed alone. Size and speeds are over {}.",
        describe_timed(&race.samples)
    ));
    for entrant in race.entrants.iter().filter(|entrant| entrant.is_yardstick()) {
        if let Some(setup) = entrant.codec.setup() {
            table.note(format!("{}: {setup}.", entrant.id.name()));
        }
    }
    table
}

/// The bytes of every file, and the speeds on the timed ones.
pub fn by_file(title: &str, race: &Race) -> [Table; 2] {
    let names: Vec<_> = race.entrants.iter().map(Entrant::short_name).collect();
    let names = names.iter().map(String::as_str);
    let header = ["File", "Original"].into_iter().chain(names.clone());
    let mut sizes = Table::new(format!("{title}: bytes by file"), header);
    let header = ["File"].into_iter().chain(names);
    let mut speeds = Table::new(format!("{title}: MB/s by file, compress / decompress"), header);
    for (index, sample) in race.samples.iter().enumerate() {
        let scores = race.entrants.iter().map(|entrant| entrant.scores[index]);
        let packed = scores.clone().map(|score| score.packed_len);
        sizes.row(&sample.path(), [sample.data.len()].into_iter().chain(packed).map(grouped));
        if sample.timed {
            speeds.row(&sample.path(), scores.map(both_speeds));
        }
    }
    [sizes, speeds]
}

pub fn both_speeds(score: Score) -> String {
    let [compress, decompress] = Direction::BOTH.map(|direction| speed(score.speed(direction)));
    format!("{compress} / {decompress:>6}")
}
