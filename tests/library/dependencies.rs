//! What a user of the library alone has to build.

use std::process::Command;

#[test]
fn without_default_features_no_command_line_crate_is_built() {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--offline", "--no-default-features", "--edges=normal", "--prefix=none"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tree = String::from_utf8(output.stdout).unwrap();
    let crates: Vec<_> = tree.lines().filter_map(|line| line.split(' ').next()).collect();

    assert!(crates.contains(&"bincode"), "{tree}");
    for name in ["anyhow", "clap", "csv", "indicatif", "memmap2", "serde_json", "tempfile"] {
        assert!(!crates.contains(&name), "{name} is built");
    }
}
