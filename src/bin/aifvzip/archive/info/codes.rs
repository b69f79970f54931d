//! The codes that a file holds, as `info --trees` prints and draws them.

use aifvzip::{ModelInfo, Part, SegmentInfo, StoredCode};
use serde_json::{Value, json};

use crate::study::NamedCode;
use crate::text::plural;

/// One code, still in the compact form of the file.
pub struct ListedCode {
    /// Its place among the file's codes, from 1.
    pub number: u64,
    pub stored: StoredCode,
    /// `None` for the code of an `.aifvcode` file.
    pub place: Option<Place>,
}

/// What a code in an archive is used for.
pub struct Place {
    block_offset: u64,
    /// The number of bytes that it codes, which with a model are those of one part.
    coded_len: usize,
    model: Option<ModelInfo>,
}

/// The codes of a block, in order.
pub fn codes_in(part: &Part) -> impl Iterator<Item = (&StoredCode, Place)> {
    let (block_offset, segments) = match part {
        Part::Block { offset, segments, .. } => (*offset, &segments[..]),
        _ => (0, &[][..]),
    };
    segments.iter().flat_map(move |segment| {
        [segment].into_iter().chain(&segment.parts).filter_map(move |holder: &SegmentInfo| {
            let (stored, coded_len) = (holder.code()?, holder.decoded_len);
            Some((stored, Place { block_offset, coded_len, model: segment.model.clone() }))
        })
    })
}

impl ListedCode {
    pub fn named(&self) -> NamedCode {
        let code = self.stored.to_code();
        let stand_ins = (0..code.trees().len()).filter(|&k| !self.stored.is_reached(k)).collect();
        NamedCode { stand_ins, ..NamedCode::of_bytes(code, self.stored.alphabet()) }
    }

    /// As in "Code 2 of 5: 3 trees for 82 symbols".
    pub fn title(&self, code_count: u64) -> String {
        let trees = plural(reached_trees(&self.stored) as u64, "tree");
        let symbols = plural(self.stored.alphabet().len() as u64, "symbol");
        format!("Code {} of {code_count}: {trees} for {symbols}", self.number)
    }

    pub fn subtitle(&self) -> String {
        let Some(Place { block_offset, coded_len, model }) = &self.place else {
            return "A saved code".to_owned();
        };
        let model = model.as_ref().map(|model| format!("; model: {model}")).unwrap_or_default();
        let bytes = plural(*coded_len as u64, "byte");
        format!("It codes {bytes} in the block at offset {block_offset}{model}")
    }

    /// An entry of "codes".
    pub fn to_json(&self) -> Value {
        let mut entry = json!({"number": self.number});
        if let Some(Place { block_offset, coded_len, model }) = &self.place {
            entry["block_offset"] = json!(block_offset);
            entry["coded_bytes"] = json!(coded_len);
            entry["model"] = json!(model.as_ref().map(ToString::to_string));
        }
        self.named().add_to(&mut entry);
        entry
    }
}

/// The number of trees that are stored, which leaves out stand-ins.
pub fn reached_trees(code: &StoredCode) -> usize {
    (0..aifvzip::code::MAX_TREES).filter(|&tree| code.is_reached(tree)).count()
}
