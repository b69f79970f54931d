//! The files to measure.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::layout::Layout;

/// Speeds are totalled over files of at least this many bytes.
const MIN_TIMED_LEN: usize = 100_000;
/// Files that describe a corpus without being part of it.
const NOT_SAMPLES: [&str; 4] = ["README.md", "SOURCES.md", "generate.rs", "peer-sizes.tsv"];

pub struct Sample {
    /// The name of the folder that holds the file. Sizes are totalled by folder.
    pub folder: String,
    pub name: String,
    pub data: Vec<u8>,
    pub layout: Layout,
    /// Whether it counts towards the speeds.
    pub timed: bool,
}

impl Sample {
    pub fn path(&self) -> String {
        Path::new(&self.folder).join(&self.name).display().to_string()
    }
}

/// One of the two may be empty.
pub struct Sets {
    pub corpus: Vec<Sample>,
    pub typed: Vec<Sample>,
}

impl Sets {
    /// Unless `only` is empty, keeps just the files whose names contain one of its texts.
    pub fn load(corpus: &[PathBuf], typed: &[PathBuf], only: &[String]) -> Result<Self> {
        let sets = Self { corpus: load(corpus, only)?, typed: load(typed, only)? };
        ensure!(
            sets.all().next().is_some(),
            "no files to measure in {:?}",
            [corpus, typed].concat()
        );
        Ok(sets)
    }

    pub fn all(&self) -> impl Iterator<Item = &Sample> {
        self.corpus.iter().chain(&self.typed)
    }

    pub fn named(&self) -> [(&'static str, &[Sample]); 2] {
        [("typed set", &self.typed), ("corpus", &self.corpus)]
    }
}

/// The file or folder of this name beside one of `roots`.
pub fn beside(roots: &[PathBuf], name: &str) -> Option<PathBuf> {
    roots.iter().map(|root| root.join("..").join(name)).find(|path| path.exists())
}

/// Reads the non-empty files under `roots`, with the files of a folder next to each other.
/// If none is long enough to be timed, all are.
fn load(roots: &[PathBuf], only: &[String]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for root in roots {
        let root = root.canonicalize().with_context(|| unreadable(root))?;
        collect(&root, &mut samples)?;
    }
    samples.retain(|sample| only.is_empty() || only.iter().any(|text| sample.name.contains(text)));
    if !samples.iter().any(|sample| sample.timed) {
        samples.iter_mut().for_each(|sample| sample.timed = true);
    }
    Ok(samples)
}

/// Says which files the speeds cover.
pub fn describe_timed(samples: &[&Sample]) -> String {
    let lens = samples.iter().filter(|sample| sample.timed).map(|sample| sample.data.len());
    let rule = if lens.clone().all(|len| len >= MIN_TIMED_LEN) { "of at least" } else { "under" };
    let megabytes = lens.clone().sum::<usize>() as f64 / 1e6;
    let files = if lens.clone().count() == 1 { "file" } else { "files" };
    format!("{} {files} {rule} {} KB, {megabytes:.1} MB", lens.count(), MIN_TIMED_LEN / 1000)
}

fn collect(path: &Path, samples: &mut Vec<Sample>) -> Result<()> {
    if path.is_dir() {
        let mut entries = fs::read_dir(path)
            .and_then(|dir| dir.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
            .with_context(|| unreadable(path))?;
        entries.sort_by_cached_key(|entry| (entry.is_dir(), entry.clone()));
        for entry in entries {
            let name = last_component(&entry);
            if !name.starts_with('.') && !NOT_SAMPLES.contains(&name.as_str()) {
                collect(&entry, samples)?;
            }
        }
    } else if path.is_file() {
        let data = fs::read(path).with_context(|| unreadable(path))?;
        if !data.is_empty() {
            samples.push(Sample {
                folder: path.parent().map(last_component).unwrap_or_default(),
                name: last_component(path),
                layout: Layout::of(&last_component(path), &data)
                    .with_context(|| unreadable(path))?,
                timed: data.len() >= MIN_TIMED_LEN,
                data,
            });
        }
    }
    Ok(())
}

fn last_component(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn unreadable(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
