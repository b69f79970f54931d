//! The comparison as tables, as JSON and as CSV.

use anyhow::Result;
use serde_json::{Value, json};

use super::measure::{CodeResult, Measurement, ModelCost};
use crate::study::show::{TextTable, code_name};
use crate::text::ratio;

/// A code's name in JSON keys and CSV headers.
fn key(code: &CodeResult) -> String {
    code_name(code.trees).to_lowercase().replace('-', "")
}

pub fn to_text(files: &[Measurement], total: &Measurement) -> Vec<String> {
    let names = || total.codes.iter().map(|code| format!(">{}", code_name(code.trees)));
    let has_aifv = total.codes.len() > 1;
    let headings = ["file".into(), ">entropy".into()].into_iter().chain(names());
    let mut model = TextTable::new(headings.chain(has_aifv.then(|| ">removed".into())));
    let sizes = names().flat_map(|name| [name, ">ratio".into()]);
    let mut real = TextTable::new(["file".into(), ">original".into()].into_iter().chain(sizes));

    for file in files.iter().chain([total]) {
        let costs = file.codes.iter().map(|code| {
            format!("{}{:.4}", if code.is_optimal { "" } else { "*" }, code.model_bits())
        });
        let removed = file.redundancy_removed();
        let removed = removed.map_or("-".into(), |share| format!("{:.1}%", share * 100.0));
        let start = [file.name.clone(), format!("{:.4}", file.entropy)];
        model.push(start.into_iter().chain(costs).chain(has_aifv.then_some(removed)));

        let sizes = file.codes.iter().map(|code| code.compressed_bytes);
        let sizes =
            sizes.flat_map(|size| [size.to_string(), format!("{:.3}", ratio(file.bytes, size))]);
        real.push([file.name.clone(), file.bytes.to_string()].into_iter().chain(sizes));
    }

    let mut model = format!("Model cost in bits per byte: one code per file, no headers\n{model}");
    if has_aifv {
        let name = code_name(total.last().trees);
        model += &format!("  removed: the share of Huffman's redundancy that {name} removes\n");
    }
    if total.codes.iter().any(|code| !code.is_optimal) {
        model += "  *: unproved, as the budget ran out; --budget raises it\n";
    }
    vec![model, format!("Compressed bytes: whole archives, headers included\n{real}")]
}

pub fn to_json(files: &[Measurement], total: &Measurement) -> Value {
    let describe = |file: &Measurement, mut entry: Value| {
        entry["bytes"] = json!(file.bytes);
        entry["entropy"] = json!(file.entropy);
        for code in &file.codes {
            let mut result = json!({
                "model_bits_per_byte": code.model_bits(),
                "optimal": code.is_optimal,
                "compressed_bytes": code.compressed_bytes,
                "ratio": ratio(file.bytes, code.compressed_bytes),
            });
            if let ModelCost::OfFile(exact) = &code.model_cost {
                result["model_cost"] = json!(exact.to_string());
            }
            entry[key(code)] = result;
        }
        entry["redundancy_removed"] = json!(file.redundancy_removed());
        entry
    };
    let entries = files.iter().map(|file| describe(file, json!({"file": file.name})));
    json!({"m": total.codes.len(), "files": Value::from_iter(entries), "total": describe(total, json!({}))})
}

pub fn to_csv(files: &[Measurement], total: &Measurement) -> Result<String> {
    let mut header = "file,bytes,entropy".to_owned();
    for key in total.codes.iter().map(key) {
        header += &format!(",{key}_model_bits_per_byte,{key}_compressed_bytes,{key}_ratio");
    }
    header += ",redundancy_removed,optimal\n";

    // Names are always quoted, so that no spreadsheet splits one at a semicolon.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(header.into_bytes());
    for file in files.iter().chain([total]) {
        let mut row =
            vec![as_text(&file.name), file.bytes.to_string(), format!("{:.6}", file.entropy)];
        for code in &file.codes {
            row.extend([
                format!("{:.6}", code.model_bits()),
                code.compressed_bytes.to_string(),
                format!("{:.6}", ratio(file.bytes, code.compressed_bytes)),
            ]);
        }
        row.push(file.redundancy_removed().map_or(String::new(), |share| format!("{share:.6}")));
        row.push(file.codes.iter().all(|code| code.is_optimal).to_string());
        writer.write_record(row)?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// Puts an apostrophe before a name that a spreadsheet would run as a formula.
fn as_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{name}") } else { name.to_owned() }
}
