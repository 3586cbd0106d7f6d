//! Scans from elsewhere, through the commands.
#![cfg(test)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const PART: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/parts/coupon.toml");

/// The exit status and standard error.
fn repair(folder: &Path, scan: &str, flags: &[&str]) -> (i32, String) {
    fs::write(folder.join("scan.csv"), scan).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_recontour"));
    command.current_dir(folder).args(["repair", "--part", PART, "--scan", "scan.csv", "--out", "."]).args(flags);
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into_owned())
}

/// The front of the test piece, less `loss` of chord, with every point put through `map`.
fn scan(loss: f64, map: impl Fn([f64; 3]) -> [f64; 3]) -> String {
    let rows = include_str!("../config/parts/coupon.csv").lines();
    let rows = rows.filter_map(|row| row.split(',').map(|field| field.parse().ok()).collect::<Option<Vec<f64>>>());
    let section: Vec<[f64; 2]> = rows.filter(|row| row[1] == 0.0).map(|row| [row[2], row[3]]).collect();
    let mut outline = Vec::new();
    for (from, to) in section.iter().zip(section.iter().cycle().skip(1)) {
        let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / 0.06).ceil();
        outline.extend((0..steps as u32).map(|i| [0, 1].map(|k| from[k] + (to[k] - from[k]) * f64::from(i) / steps)));
    }
    // The first 4 mm are pressed together, which blunts the nose and leaves the flanks behind it alone.
    let worn = |z: f64| z - loss * ((z - 41.0) / 4.0).max(0.0).powi(2) * 0.5 - loss * ((z - 41.0) / 4.0).max(0.0) * 0.5;
    let line = |x: f64| outline.iter().filter(|point| point[1] > 27.0).map(move |&[y, z]| [x, y, worn(z)]);
    let points = (0..275).flat_map(|i| line(0.2 + 0.4 * f64::from(i))).map(map);
    points.map(|[x, y, z]| format!("{x:.7};{y:.7};{z:.7}\r\n").replace('.', ",")).collect()
}

fn elsewhere([x, y, z]: [f64; 3]) -> [f64; 3] {
    [0.6 * x - 0.8 * y + 300.0, 0.8 * x + 0.6 * y - 20.0, z + 77.0]
}

#[test]
fn a_scan_in_another_frame_and_unit_is_registered_with_a_warning() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    let in_metres = scan(0.6, |point| elsewhere(point).map(|mm| mm / 1000.0));
    let (status, said) = repair(here, &in_metres, &[]);
    assert!(status == 2 && said.contains("scan.csv: it is 0.1") && said.contains("--scan-unit m"), "{said}");

    let (status, said) = repair(here, &format!("X [m];Y [m];Z [m]\r\n{in_metres}"), &[]);
    assert!(status == 0 && said.contains("only if the blade is clamped exactly so"), "{said}");
    let report: Value = serde_json::from_slice(&fs::read(here.join("report.json")).unwrap()).unwrap();
    assert!(report["warnings"].to_string().contains("clamped exactly so"));
    let turn = report["scan"]["registration"]["rotate_deg"][2].as_f64().unwrap();
    assert!((turn + 53.13).abs() < 0.05, "{}", report["scan"]);

    let (status, said) = repair(here, &in_metres, &["--scan-unit", "m", "--no-register"]);
    assert!(status == 3 && said.contains("does not show both flanks"), "{said}");
}

#[test]
fn another_part_and_a_blade_too_near_its_limit_are_refused() {
    let scratch = tempfile::tempdir().unwrap();
    let cases = [(scan(0.6, |[x, y, z]| [x, 0.6 * y, z]), "another part"), (scan(1.92, elsewhere), "give or take")];
    for (scan, expected) in cases {
        let (status, said) = repair(scratch.path(), &scan, &[]);
        assert!(status == 3 && said.contains(expected), "{said}");
        assert!(fs::read_to_string(scratch.path().join("report.json")).unwrap().contains(expected));
    }
}
