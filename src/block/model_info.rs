//! A region's models in plain words.

use std::fmt;

use crate::format::{Contexts, Layout, Planes, Tap};

/// What a model does with the bytes. It displays as plain words, such as `16-bit, 2 channels,
/// differences`, which may change between versions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModelInfo(String);

impl fmt::Display for ModelInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// The models that a region has been seen to use.
pub(super) struct Models {
    layout: Layout,
    taps: Vec<Tap>,
    is_sparse: bool,
}

impl Models {
    pub fn new(layout: Layout) -> Self {
        Self { layout, taps: Vec::new(), is_sparse: false }
    }

    pub fn add_contexts(&mut self, contexts: &Contexts) {
        for tap in [contexts.near].into_iter().chain(contexts.far.as_ref().map(|far| far.tap)) {
            let tap = if matches!(tap, Tap::Above(_)) { Tap::Above(1) } else { tap };
            if !self.taps.contains(&tap) {
                self.taps.push(tap);
            }
        }
    }

    pub fn add_sparse(&mut self) {
        self.is_sparse = true;
    }

    /// `None` if there is no model.
    pub fn info(&self) -> Option<ModelInfo> {
        let mut words = match &self.layout {
            Layout::Bytes => Vec::new(),
            Layout::Tuples(tuples) => vec![format!("tuples of {}", tuples.arity())],
            Layout::Planes(planes) => planes_in_words(planes),
        };
        if !self.taps.is_empty() {
            let name = |tap: &Tap| match tap {
                Tap::Back(1) => "byte before".to_owned(),
                Tap::Back(distance) => format!("{distance} back"),
                Tap::Above(_) => "plane above".to_owned(),
            };
            words.push(format!(
                "contexts ({})",
                self.taps.iter().map(name).collect::<Vec<_>>().join(", ")
            ));
        }
        words.extend(self.is_sparse.then(|| "sparse runs".to_owned()));
        (!words.is_empty()).then(|| ModelInfo(words.join(", ")))
    }
}

fn planes_in_words(planes: &Planes) -> Vec<String> {
    let Planes { width, channels, big_endian, factor, rotation, row, order, across, .. } = *planes;
    let bits = 8 * width as u32;
    // Rotating left by one bit moves a float's sign. Any other rotation divides by a power of two.
    let is_float = rotation == 1;
    let step = u128::from(factor) << if rotation > 1 { bits - rotation } else { 0 };
    let words = [
        Some(format!("{bits}-bit{}", if is_float { " floats" } else { "" })),
        big_endian.then(|| "big-endian".to_owned()),
        (channels > 1).then(|| format!("{channels} channels")),
        (step > 1).then(|| format!("steps of {step}")),
        (order > 0).then(|| format!("{}differences", ["", "second ", "third "][order - 1])),
        (row > 0).then(|| format!("differences between rows of {row}")),
        across.then(|| "differences between channels".to_owned()),
    ];
    words.into_iter().flatten().collect()
}
