//! The output of `info --json`. docs/cli.md lists the keys; none may be renamed or dropped.

use aifvzip::{Part, SegmentInfo};
use serde_json::{Value, json};

use super::{Listing, kind_name};
use crate::archive::saved_code::id_text;

pub fn archive(Listing { name, totals, parts }: &Listing) -> Value {
    let segments = totals.segments.iter().map(|(class, sum)| {
        json!({
            "kind": class.kind,
            "trees": class.trees,
            "count": sum.count,
            "original_bytes": sum.original_len,
            "compressed_bytes": sum.archive_len,
            "header_bytes": sum.header_len,
        })
    });
    let mut archive = json!({
        "file": name,
        "original_bytes": totals.original_len,
        "compressed_bytes": totals.archive_len,
        "header_bytes": totals.header_len(),
        "ratio": totals.ratio(),
        "frames": totals.frames,
        "blocks": totals.blocks,
        "saved_codes": totals.saved_codes,
        "segments": Value::from_iter(segments),
    });
    if let Some(parts) = parts {
        archive["parts"] = parts.iter().filter_map(part).collect();
    }
    archive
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
    json!({
        "kind": kind_name(segment.kind),
        "trees": segment.trees,
        "symbols": segment.symbols,
        "streams": segment.streams,
        "spans": segment.spans,
        "original_bytes": segment.decoded_len,
        "compressed_bytes": segment.encoded_len,
        "header_bytes": segment.header_len,
    })
}
