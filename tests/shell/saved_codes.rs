//! `train` and `--code`.

use aifvzip::SavedCode;

use crate::support::*;

/// A folder with `data`, the code `my.aifvcode` trained on it, and a 100-byte `message` like it.
fn trained() -> Folder {
    let folder = Folder::with(&["data"]);
    folder.write("message", skewed(100));
    folder.run("train data -o my.aifvcode").succeeds();
    folder
}

fn id_of(folder: &Folder, name: &str) -> String {
    format!("{:08x}", SavedCode::from_bytes(&folder.read(name)).unwrap().id())
}

#[test]
fn a_saved_code_makes_a_short_file_smaller_and_restores_it() {
    let folder = trained();
    folder.run("compress --rm --code my.aifvcode message").succeeds();
    assert!(folder.read("message.aifv").len() < archive_of(&skewed(100)).len());
    folder.run("test --code my.aifvcode message.aifv").succeeds();
    folder.run("decompress --code my.aifvcode message.aifv").succeeds();
    assert_eq!(folder.read("message"), skewed(100));
}

#[test]
fn bytes_that_no_sample_had_still_come_back() {
    let folder = trained();
    let data: Vec<u8> = skewed(300).into_iter().chain(0..=255).collect();
    folder.write("novel", &data);
    let script = "aifvzip --code my.aifvcode < novel | aifvzip -d --code my.aifvcode";
    assert_eq!(folder.run_script(script).succeeds(), data);
}

#[test]
fn training_adds_up_files_folders_and_standard_input() {
    let folder = Folder::new();
    let (large, small) = (skewed(3 << 20), noise(1 << 19));
    folder.write("samples/large", &large);
    folder.write("samples/deep/small", &small);
    let mut counts = [0; 256];
    large.iter().chain(&small).for_each(|&byte| counts[usize::from(byte)] += 1);
    let expected = SavedCode::train(&counts, 2).unwrap().to_bytes();
    for script in [
        "aifvzip train -m2 -o - samples/large samples/deep/small",
        "aifvzip train -m2 -o - -r samples",
        "cat samples/large | aifvzip train -m2 -o - - samples/deep/small",
    ] {
        assert_eq!(folder.run_script(script).succeeds(), expected, "{script}");
    }
}

#[test]
fn a_missing_or_wrong_code_is_a_clear_error_and_info_names_the_right_one() {
    let folder = trained();
    folder.run("compress --rm --code my.aifvcode message").succeeds();
    folder.run_script("echo other words | aifvzip train -o other.aifvcode").succeeds();
    let (names, id) = (folder.names(), id_of(&folder, "my.aifvcode"));

    folder.run("decompress message.aifv").fails("message.aifv", "--code").says(&[&id]);
    let outcome = folder.run("decompress --code other.aifvcode message.aifv");
    outcome.fails("message.aifv", "wrong code").says(&[&id, &id_of(&folder, "other.aifvcode")]);
    assert_eq!(folder.names(), names);
    assert!(folder.run("info message.aifv").stdout().contains(&format!("saved code  {id}")));
}

#[test]
fn a_code_file_that_is_absent_foreign_or_damaged_is_named_before_any_work() {
    let folder = trained();
    folder.write("cut", &folder.read("my.aifvcode")[..20]);
    let names = folder.names();
    for (code, cause) in
        [("absent", "No such file"), ("data", "aifvzip train"), ("cut", "truncated")]
    {
        folder.run(&format!("compress --code {code} data message")).fails(code, cause);
        assert_eq!(folder.names(), names);
    }
}

#[test]
fn an_archive_made_without_a_code_opens_when_one_is_given() {
    let folder = trained();
    let script = "aifvzip < data | aifvzip -d --code my.aifvcode";
    assert!(folder.run_script(script).succeeds() == sample());
}

#[test]
fn training_overwrites_a_code_only_with_force_and_a_sample_never() {
    let folder = trained();
    let older = id_of(&folder, "my.aifvcode");
    folder.run("train -m1 data -o my.aifvcode").fails("my.aifvcode", "already exists");
    folder.run("train -f message data -o data").fails("data", "same file as an input");
    let outcome = folder.run("train -vf -m1 data -o my.aifvcode").has_status(0);
    let newer = id_of(&folder, "my.aifvcode");
    outcome.says(&[&newer, "20000 bytes in 1 file"]);
    assert_ne!(newer, older);
}

#[test]
fn training_into_a_folder_that_cannot_be_read_succeeds() {
    let folder = Folder::with(&["data", "dropbox/older"]);
    folder.set_mode("data", 0o644);
    folder.set_mode("dropbox", 0o333);
    let outcome = folder.run_script_unprivileged("aifvzip train data -o dropbox/code");
    folder.set_mode("dropbox", 0o700);
    outcome.has_status(0).says(&["dropbox/code: saved, but cannot sync its folder"]);
    SavedCode::from_bytes(&folder.read("dropbox/code")).unwrap();
}

#[test]
fn no_code_is_saved_from_missing_or_empty_samples() {
    let folder = Folder::with(&["data"]);
    folder.write("empty", "");
    folder.run("train data absent -o code").fails("absent", "No such file");
    folder.run("train empty -o code").fails("code", "the samples are empty");
    assert_eq!(folder.names(), ["data", "empty"]);
}

#[test]
fn the_code_in_use_is_neither_overwritten_nor_removed() {
    let folder = trained();
    let outcome = folder.run("compress -f --code my.aifvcode data -o my.aifvcode");
    outcome.fails("my.aifvcode", "same file as an input");
    let outcome = folder.run("compress -r --rm --code my.aifvcode .");
    outcome.has_status(0).says(&["my.aifvcode: not removed"]);
    assert_eq!(folder.names(), ["data.aifv", "message.aifv", "my.aifvcode", "my.aifvcode.aifv"]);
}

#[test]
fn verbose_says_which_code_and_which_counts_a_proof_is_for() {
    let folder = trained();
    folder
        .run("train -v data -o again")
        .says(&["proved optimal for their counts, with 1 for each unseen byte"]);
    folder.run("compress -v --code my.aifvcode message").says(&["no code stored"]);
    folder.write("unlike", "XXXXXXXY".repeat(500));
    let outcome = folder.run("compress -v --model none --code my.aifvcode unlike");
    outcome.says(&["stored where the saved code did worse: 1 code proved optimal"]);
}
