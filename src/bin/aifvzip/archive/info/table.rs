//! The output of `info` for people.

use std::io::{self, Write};

use aifvzip::{Part, SegmentInfo};

use super::totals::Totals;
use super::{Listing, kind_name};
use crate::archive::saved_code::id_text;
use crate::text::plural;

pub fn write(out: &mut impl Write, listing: &Listing) -> io::Result<()> {
    writeln!(out, "{}", listing.name)?;
    write_summary(out, &listing.totals)?;
    if !listing.totals.segments.is_empty() {
        write_segment_totals(out, &listing.totals)?;
    }
    if let Some(parts) = &listing.parts {
        writeln!(out, "\n  {:>12}  part", "offset")?;
        parts.iter().try_for_each(|part| write_part(out, part))?;
    }
    Ok(())
}

fn write_summary(out: &mut impl Write, totals: &Totals) -> io::Result<()> {
    let header_len = totals.header_len();
    let header_share = 100.0 * header_len as f64 / totals.archive_len as f64;
    writeln!(out, "  original    {}", plural(totals.original_len, "byte"))?;
    writeln!(out, "  compressed  {} bytes", totals.archive_len)?;
    writeln!(out, "  ratio       {:.3}", totals.ratio())?;
    writeln!(out, "  headers     {header_len} bytes, {header_share:.2}% of the archive")?;
    writeln!(out, "  frames      {}", totals.frames)?;
    writeln!(out, "  blocks      {}", totals.blocks)?;
    for id in &totals.saved_codes {
        writeln!(out, "  saved code  {id}")?;
    }
    Ok(())
}

fn write_segment_totals(out: &mut impl Write, totals: &Totals) -> io::Result<()> {
    writeln!(out, "\n  kind        trees  segments      original    compressed   headers")?;
    for (class, sum) in &totals.segments {
        let trees = if class.trees == 0 { "-".to_owned() } else { class.trees.to_string() };
        writeln!(
            out,
            "  {:10}  {trees:>5}  {:>8}  {:>12}  {:>12}  {:>8}",
            class.kind, sum.count, sum.original_len, sum.archive_len, sum.header_len
        )?;
    }
    Ok(())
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
            segments.iter().try_for_each(|segment| writeln!(out, "{:18}{}", "", describe(segment)))
        }
        Part::End { offset, decoded_len, .. } => {
            writeln!(out, "  {offset:>12}  end: {} in the frame", plural(*decoded_len, "byte"))
        }
        _ => Ok(()),
    }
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
