//! How the commands report models.

use crate::support::*;

/// A folder whose `data` is 32-bit integers that rise by small random steps.
fn rising() -> Folder {
    let values = noise(100_000).into_iter().scan(0u32, |sum, byte| {
        *sum += u32::from(byte % 30);
        Some(*sum)
    });
    let folder = Folder::new();
    folder.write("data", values.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    folder
}

#[test]
fn compress_and_info_name_the_model_and_find_the_codes_of_its_parts() {
    let folder = rising();
    let compressed = folder.run("compress -v data").has_status(0);
    let archive = &folder.run("info --trees --json data.aifv").json()[0];
    let model = archive["models"][0]["model"].as_str().unwrap();
    assert!(model.contains("32-bit"), "{model}");
    compressed.says(&[&format!("model: {model}")]);
    assert!(folder.run("info data.aifv").stdout().contains(model));
    assert_eq!(archive["codes"][0]["model"], model);
    assert_eq!(archive["code_count"], archive["codes"].as_array().unwrap().len());
}

#[test]
fn model_none_uses_no_model_and_compare_gives_the_difference_to_the_model() {
    let folder = rising();
    folder.run("compress -m1 --model none data").succeeds();
    assert_eq!(folder.run("info --json data.aifv").json()[0]["models"], serde_json::json!([]));
    let gain = folder.read("data.aifv").len() - folder.run("-c -m1 data").succeeds().len();
    assert!(gain > 100_000);
    assert_eq!(folder.run("compare --json data").json()["total"]["models_saved_bytes"], gain);
}

#[test]
fn a_wrong_type_costs_no_data() {
    let folder = rising();
    for hint in ["u8", "i24", "bf16", "f64"] {
        let archive = folder.run(&format!("compress -c --type {hint} data")).succeeds();
        assert!(contents_of(&archive) == folder.read("data"), "{hint}");
    }
}
