//! The output of `info` for people.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use aifvzip::{Part, SegmentInfo};

use super::codes::reached_trees;
use super::kind_name;
use super::listing::{Contents, Listing};
use super::totals::{SegmentClass, SegmentTotals, Totals};
use crate::archive::saved_code::id_text;
use crate::text::plural;

/// Without `-v`, so that the summary of any archive fits on a screen.
const MAX_MODELS_LISTED: usize = 8;
/// The column at which `-v` lists a block's segments.
const SEGMENT_INDENT: usize = 18;

pub fn write(out: &mut impl Write, listing: &Listing) -> io::Result<()> {
    writeln!(out, "{}", listing.name)?;
    match &listing.contents {
        Contents::Archive { totals, parts } => {
            write_summary(out, totals, listing.code_count)?;
            write_classes(out, "segments", &totals.segments)?;
            write_models(
                out,
                totals,
                if parts.is_some() { usize::MAX } else { MAX_MODELS_LISTED },
            )?;
            write_classes(out, "parts", &totals.model_parts)?;
            if let Some(parts) = parts {
                writeln!(out, "\n  {:>12}  part", "offset")?;
                parts.iter().try_for_each(|part| write_part(out, part))?;
            }
        }
        Contents::SavedCode(code) => {
            writeln!(out, "  saved code  {}", id_text(code.id()))?;
            writeln!(out, "  trees       {}", reached_trees(&code.stored_code()))?;
        }
    }
    write_codes(out, listing)
}

fn write_codes(out: &mut impl Write, listing: &Listing) -> io::Result<()> {
    let Some(codes) = &listing.codes else { return Ok(()) };
    if let Some(lack) = listing.lack_of_codes() {
        writeln!(out, "\nThis archive {lack}.")?;
    }
    codes.iter().try_for_each(|code| {
        writeln!(out, "\n{}\n{}", code.title(listing.code_count), code.subtitle())?;
        write!(out, "{}", code.named().to_text(None))
    })
}

fn write_summary(out: &mut impl Write, totals: &Totals, code_count: u64) -> io::Result<()> {
    let header_len = totals.header_len();
    let header_share = 100.0 * header_len as f64 / totals.archive_len as f64;
    writeln!(out, "  original    {}", plural(totals.original_len, "byte"))?;
    writeln!(out, "  compressed  {} bytes", totals.archive_len)?;
    writeln!(out, "  ratio       {:.3}", totals.ratio())?;
    writeln!(out, "  headers     {header_len} bytes, {header_share:.2}% of the archive")?;
    writeln!(out, "  frames      {}", totals.frames)?;
    writeln!(out, "  blocks      {}", totals.blocks)?;
    writeln!(out, "  codes       {code_count}")?;
    for id in &totals.saved_codes {
        writeln!(out, "  saved code  {id}")?;
    }
    Ok(())
}

fn write_classes(
    out: &mut impl Write,
    counted: &str,
    classes: &BTreeMap<SegmentClass, SegmentTotals>,
) -> io::Result<()> {
    if !classes.is_empty() {
        writeln!(out, "\n  kind        trees  {counted:>8}      original    compressed   headers")?;
    }
    for (class, sum) in classes {
        let trees = if class.trees == 0 { "-".to_owned() } else { class.trees.to_string() };
        writeln!(
            out,
            "  {:10}  {trees:>5}  {:>8}  {:>12}  {:>12}  {:>8}",
            class.kind, sum.count, sum.original_len, sum.archive_len, sum.header_len
        )?;
    }
    Ok(())
}

/// Lists at most `limit` models, those with the most bytes first.
fn write_models(out: &mut impl Write, totals: &Totals, limit: usize) -> io::Result<()> {
    let mut models: Vec<_> = totals.models.iter().collect();
    models.sort_by_key(|(_, sum)| Reverse(sum.original_len));
    if !models.is_empty() {
        writeln!(out, "\n  segments      original    compressed  model")?;
    }
    for (model, sum) in models.iter().take(limit) {
        let SegmentTotals { count, original_len, archive_len, .. } = sum;
        writeln!(out, "  {count:>8}  {original_len:>12}  {archive_len:>12}  {model}")?;
    }
    match models.len().saturating_sub(limit) {
        0 => Ok(()),
        more => writeln!(out, "  and {}, which -v lists", plural(more as u64, "more model")),
    }
}

fn write_part(out: &mut impl Write, part: &Part) -> io::Result<()> {
    match part {
        Part::Header { offset, version, code_id, .. } => {
            let code = code_id.map(|id| format!(", saved code {}", id_text(id)));
            writeln!(out, "  {offset:>12}  frame: version {version}{}", code.unwrap_or_default())
        }
        Part::Block { offset, len, decoded_len, checksum, segments, .. } => {
            let sizes = format_args!("{decoded_len} -> {len} bytes");
            writeln!(out, "  {offset:>12}  block: {sizes}, checksum {checksum:08x}")?;
            segments.iter().try_for_each(|segment| write_segment(out, segment, SEGMENT_INDENT))
        }
        Part::End { offset, decoded_len, .. } => {
            writeln!(out, "  {offset:>12}  end: {} in the frame", plural(*decoded_len, "byte"))
        }
        _ => Ok(()),
    }
}

fn write_segment(out: &mut impl Write, segment: &SegmentInfo, indent: usize) -> io::Result<()> {
    writeln!(out, "{:indent$}{}", "", describe(segment))?;
    if let Some(model) = &segment.model {
        writeln!(out, "{:indent$}  model: {model}", "")?;
    }
    segment.parts.iter().try_for_each(|part| write_segment(out, part, indent + 2))
}

fn describe(segment: &SegmentInfo) -> String {
    let SegmentInfo { kind, decoded_len, encoded_len, header_len, .. } = *segment;
    let mut text =
        format!("{}: {decoded_len} -> {encoded_len} bytes, header {header_len}", kind_name(kind));
    for (count, noun) in [
        (segment.trees, "tree"),
        (segment.symbols, "symbol"),
        (segment.streams, "stream"),
        (segment.spans, "span"),
    ] {
        if count > 0 {
            text += &format!(", {}", plural(count as u64, noun));
        }
    }
    text
}
