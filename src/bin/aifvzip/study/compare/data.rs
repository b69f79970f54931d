//! The comparison as JSON and as CSV. docs/compare.md lists the keys and columns; none may be
//! renamed or dropped, and new columns go last.

use anyhow::Result;
use serde_json::{Value, json};

use super::measure::{CodeResult, Cost, Measurement, Savings};
use crate::study::show::code_name;
use crate::text::ratio;

/// A code's name in JSON keys and CSV headers.
fn key(code: &CodeResult) -> String {
    code_name(code.trees).to_lowercase().replace('-', "")
}

/// The figures that belong to no one code, under their JSON keys and CSV headers.
fn attribution(file: &Measurement) -> [(&'static str, Value); 6] {
    let Savings { plain, splitting, models, trees } = file.savings();
    [
        ("plain_saved_bytes", plain.into()),
        ("plain_saved_share", file.plain_share_saved().into()),
        ("split_bytes", file.split_bytes.into()),
        ("splitting_saved_bytes", splitting.into()),
        ("models_saved_bytes", models.into()),
        ("trees_saved_bytes", trees.into()),
    ]
}

pub fn to_json(files: &[Measurement], total: &Measurement) -> Value {
    let describe = |file: &Measurement, mut entry: Value| {
        entry["bytes"] = json!(file.bytes);
        entry["entropy"] = json!(file.entropy);
        for code in &file.codes {
            let mut result = json!({
                "model_bits_per_byte": code.bits_per_byte(),
                "optimal": code.is_optimal,
                "compressed_bytes": code.compressed_bytes,
                "ratio": ratio(file.bytes, code.compressed_bytes),
                "plain_bytes": code.plain_bytes,
            });
            if let Cost::OfFile(exact) = &code.cost {
                result["model_cost"] = json!(exact.to_string());
            }
            entry[key(code)] = result;
        }
        entry["redundancy_removed"] = json!(file.redundancy_removed());
        for (key, value) in attribution(file) {
            entry[key] = value;
        }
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
    header += ",redundancy_removed,optimal";
    header.extend(total.codes.iter().map(|code| format!(",{}_plain_bytes", key(code))));
    header.extend(attribution(total).map(|(key, _)| format!(",{key}")));
    header += "\n";

    // Names are always quoted, so that no spreadsheet splits one at a semicolon.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(header.into_bytes());
    for file in files.iter().chain([total]) {
        let mut row =
            vec![as_text(&file.name), file.bytes.to_string(), format!("{:.6}", file.entropy)];
        for code in &file.codes {
            row.extend([
                format!("{:.6}", code.bits_per_byte()),
                code.compressed_bytes.to_string(),
                format!("{:.6}", ratio(file.bytes, code.compressed_bytes)),
            ]);
        }
        row.push(file.redundancy_removed().map_or(String::new(), |share| format!("{share:.6}")));
        row.push(file.codes.iter().all(|code| code.is_optimal).to_string());
        row.extend(file.codes.iter().map(|code| code.plain_bytes.to_string()));
        row.extend(attribution(file).map(|(_, value)| value.to_string()));
        writer.write_record(row)?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// Puts an apostrophe before a name that a spreadsheet would run as a formula.
fn as_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{name}") } else { name.to_owned() }
}
