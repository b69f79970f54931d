//! The output of `info --json`. docs/cli.md lists the keys; none may be renamed or dropped.

use std::collections::BTreeMap;

use aifvzip::{Part, SegmentInfo};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::codes::{ListedCode, reached_trees};
use super::kind_name;
use super::listing::{Contents, Listing};
use super::totals::{SegmentClass, SegmentTotals, Totals};
use crate::archive::saved_code::id_text;

/// The object for one file.
#[derive(Serialize)]
pub struct File {
    file: String,
    #[serde(flatten)]
    contents: Value,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "one_at_a_time")]
    codes: Option<Vec<ListedCode>>,
}

/// As JSON values, all the codes of a large archive would not fit in memory.
fn one_at_a_time<S: Serializer>(
    codes: &Option<Vec<ListedCode>>,
    out: S,
) -> Result<S::Ok, S::Error> {
    out.collect_seq(codes.iter().flatten().map(ListedCode::to_json))
}

impl From<Listing> for File {
    fn from(Listing { name, contents, codes, code_count }: Listing) -> Self {
        let mut contents = match contents {
            Contents::Archive { totals, parts } => archive(&totals, parts.as_deref()),
            Contents::SavedCode(code) => json!({
                "saved_code": id_text(code.id()),
                "tree_count": reached_trees(&code.stored_code()),
            }),
        };
        contents["code_count"] = json!(code_count);
        Self { file: name, contents, codes }
    }
}

fn archive(totals: &Totals, parts: Option<&[Part]>) -> Value {
    let models = totals.models.iter().map(|(model, sum)| with_totals(json!({"model": model}), sum));
    let mut archive = json!({
        "original_bytes": totals.original_len,
        "compressed_bytes": totals.archive_len,
        "header_bytes": totals.header_len(),
        "ratio": totals.ratio(),
        "frames": totals.frames,
        "blocks": totals.blocks,
        "saved_codes": totals.saved_codes,
        "segments": classes(&totals.segments),
        "models": Value::from_iter(models),
        "model_parts": classes(&totals.model_parts),
    });
    if let Some(parts) = parts {
        archive["parts"] = parts.iter().filter_map(part).collect();
    }
    archive
}

fn classes(totals: &BTreeMap<SegmentClass, SegmentTotals>) -> Value {
    let entry = |class: &SegmentClass| json!({"kind": class.kind, "trees": class.trees});
    totals.iter().map(|(class, sum)| with_totals(entry(class), sum)).collect()
}

fn with_totals(mut entry: Value, sum: &SegmentTotals) -> Value {
    entry["count"] = json!(sum.count);
    entry["original_bytes"] = json!(sum.original_len);
    entry["compressed_bytes"] = json!(sum.archive_len);
    entry["header_bytes"] = json!(sum.header_len);
    entry
}

fn part(part: &Part) -> Option<Value> {
    Some(match part {
        Part::Header { offset, len, version, code_id, .. } => json!({
            "part": "header",
            "offset": offset,
            "compressed_bytes": len,
            "version": version,
            "saved_code": code_id.map(id_text),
        }),
        Part::Block { offset, len, header_len, decoded_len, checksum, segments, .. } => json!({
            "part": "block",
            "offset": offset,
            "compressed_bytes": len,
            "original_bytes": decoded_len,
            "header_bytes": header_len,
            "checksum": format!("{checksum:08x}"),
            "segments": Value::from_iter(segments.iter().map(segment)),
        }),
        Part::End { offset, len, decoded_len, .. } => json!({
            "part": "end",
            "offset": offset,
            "compressed_bytes": len,
            "original_bytes": decoded_len,
        }),
        _ => return None,
    })
}

fn segment(segment: &SegmentInfo) -> Value {
    let mut entry = json!({
        "kind": kind_name(segment.kind),
        "trees": segment.trees,
        "symbols": segment.symbols,
        "streams": segment.streams,
        "spans": segment.spans,
        "original_bytes": segment.decoded_len,
        "compressed_bytes": segment.encoded_len,
        "header_bytes": segment.header_len,
    });
    if let Some(model) = &segment.model {
        entry["model"] = json!(model.to_string());
        entry["model_parts"] = segment.parts.iter().map(self::segment).collect();
    }
    entry
}
