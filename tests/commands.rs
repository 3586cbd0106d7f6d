//! The commands, as their users call them.
#![cfg(test)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const PART: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/parts/coupon.toml");

/// The exit status and standard error.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_recontour")).current_dir(folder).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn succeed(folder: &Path, arguments: &[&str]) {
    let (status, said) = run(folder, arguments);
    assert_eq!(status, 0, "{said}");
}

fn json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn the_demo_repairs_a_blade_and_its_files_can_be_used_again() {
    let scratch = tempfile::tempdir().unwrap();
    let (here, read) = (scratch.path(), |name: &str| fs::read(scratch.path().join(name)).unwrap());
    succeed(here, &["demo", "--out", "live"]);
    let (report, truth) = (json(&here.join("live/report.json")), json(&here.join("live/simulator.json")));
    assert_eq!(report["verdict"], "ok");
    assert!(report["after"]["nose_form_mm"].as_f64().unwrap() < 0.01, "{}", report["after"]);
    assert!(truth["nose_form_mm"].as_f64().unwrap() < 0.01 && truth["nose_uncut_share"] == 0.0, "{truth}");

    succeed(here, &["repair", "--part", PART, "--scan", "live/scan.rec", "--out", "again"]);
    for name in ["program.h", "program.cls", "target.stl"] {
        assert!(read(&format!("again/{name}")) == read(&format!("live/{name}")), "{name}");
    }
    succeed(here, &["cloud", "live/scan.rec", "again.txt"]);
    assert!(read("again.txt") == read("live/scan.txt"));

    // A refusal also takes away the programs that an earlier job left in the folder.
    succeed(here, &["cloud", "live/scan.ply", "scan.xyz"]);
    let is_kept = |row: &&str| !(40.0..50.0).contains(&row.split(' ').next().unwrap().parse::<f64>().unwrap());
    let rows = String::from_utf8(read("scan.xyz")).unwrap();
    fs::write(here.join("gap.xyz"), rows.lines().filter(is_kept).collect::<Vec<_>>().join("\r\n")).unwrap();
    let (status, said) = run(here, &["repair", "--part", PART, "--scan", "gap.xyz", "--out", "again"]);
    assert!(status == 3 && said.contains("the scan misses part of what would be cut"), "{said}");
    assert_eq!(json(&here.join("again/report.json"))["verdict"], "refused");
    assert!(!here.join("again/program.h").exists() && !here.join("again/program.cls").exists());
}

#[test]
fn bad_input_is_named_and_exits_with_2() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("scan.xyz"), "1 2 3\n4 5 6\n7 eight 9\n").unwrap();
    fs::write(scratch.path().join("part.toml"), "name = 'a'\nnmae = 'b'\n").unwrap();
    let cases = [
        (PART, "scan.xyz", "scan.xyz: line 3: `eight`"),
        (PART, "missing.ply", "missing.ply: No such file"),
        ("part.toml", "scan.xyz", "part.toml: line 2: unknown field `nmae`"),
    ];
    for (part, scan, expected) in cases {
        let (status, said) = run(scratch.path(), &["repair", "--part", part, "--scan", scan, "--out", "out"]);
        assert!(status == 2 && said.contains(expected), "{said}");
    }
}
