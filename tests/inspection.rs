//! `inspect`, and the engine manual's limits, as their users meet them.
#![cfg(test)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The radius of a tapered plate's nose, and how far that nose is worn back.
const RADIUS: f64 = 0.5;
const WEAR: f64 = 0.3;

/// One side of a straight plate 40 mm long with its tip at Z = 20 − `loss`, as Y and Z.
fn side(loss: f64, depth: f64) -> Vec<(f64, f64)> {
    let angles = (0..30).map(|i| f64::from(i) * std::f64::consts::FRAC_PI_2 / 30.0);
    let half = |at: f64| RADIUS + 0.05 * (at - RADIUS);
    let nose = angles.map(|angle| (half(loss + RADIUS) * angle.sin(), 20.0 - loss - RADIUS * (1.0 - angle.cos())));
    let flank = (0..).map(|i| loss + RADIUS + 0.1 * f64::from(i)).take_while(|&at| at < depth);
    nose.chain(flank.map(|at| (half(at), 20.0 - at))).collect()
}

fn rows(stations: impl Iterator<Item = f64>, side: &[(f64, f64)], row: impl Fn(f64, f64, f64) -> String) -> String {
    let outline: Vec<(f64, f64)> = side.iter().copied().chain(side[1..].iter().rev().map(|&(y, z)| (-y, z))).collect();
    stations.flat_map(|x| outline.iter().map(move |&(y, z)| (x, y, z))).map(|(x, y, z)| row(x, y, z)).collect()
}

fn prepare(folder: &Path, keys: &str) {
    let model = rows((0..5).map(|i| 10.0 * f64::from(i)), &side(0.0, 20.05), |x, y, z| format!("{x},{x},{y},{z}\n"));
    let scan = rows((0..=160).map(|i| 0.25 * f64::from(i)), &side(WEAR, 11.0), |x, y, z| format!("{x} {y} {z}\n"));
    let part = format!(
        "name = '=plate'\nserial = 'SN <7>'\n[nominal]\nfile = 'plate.csv'\nspan_axis = 'x'\nleading_edge = '+z'\n\
         [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 1\n{keys}"
    );
    for (name, text) in [("plate.csv", model), ("scan.xyz", scan), ("part.toml", part)] {
        fs::write(folder.join(name), text).unwrap();
    }
}

/// The exit status, all that was said, and the report.
fn run(folder: &Path, command: &str) -> (i32, String, Value) {
    let arguments = [command, "--part", "part.toml", "--scan", "scan.xyz", "--out", "out"];
    let output = Command::new(env!("CARGO_BIN_EXE_recontour")).current_dir(folder).args(arguments).output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let report = fs::read(folder.join("out/report.json")).expect(&said);
    (output.status.code().unwrap(), said, serde_json::from_slice(&report).unwrap())
}

#[test]
fn inspect_measures_a_blade_that_is_out_and_leaves_programs_alone() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    let read = |name: &str| fs::read_to_string(scratch.path().join(name)).unwrap();
    prepare(here, "[inspection]\nsections_mm = [20]\n[inspection.tolerance]\nchord_mm = 0.1");
    fs::create_dir(here.join("out")).unwrap();
    fs::write(here.join("out/program.h"), "earlier").unwrap();

    let (status, said, report) = run(here, "inspect");
    assert!(status == 0 && said.contains("1 in, 1 out") && report["verdict"] == "ok", "{said}");
    let table = read("out/inspection.csv");
    let chord: Vec<&str> = table.lines().nth(1).unwrap().split(',').collect();
    assert_eq!(chord[..7], ["'=plate", "SN <7>", "as worn", "", "20.0000", "chord", "mm"]);
    assert!((chord[9].parse::<f64>().unwrap() + WEAR).abs() < 0.003 && chord[13] == "OUT", "{chord:?}");
    assert!(table.lines().any(|row| row.contains("maximum thickness,mm,,2.") && row.contains("not scanned")));
    assert!(read("out/report.html").contains("SN &lt;7&gt;"));

    fs::write(here.join("scan.xyz"), read("scan.xyz").lines().take(200).collect::<Vec<_>>().join("\n")).unwrap();
    let (status, said, report) = run(here, "inspect");
    assert!(status == 3 && report["verdict"] == "refused", "{said}");
    assert_eq!((read("out/inspection.csv").lines().count(), read("out/program.h").as_str()), (1, "earlier"));
}

#[test]
fn no_part_of_the_ball_enters_a_zone_that_must_not_be_cut() {
    let scratch = tempfile::tempdir().unwrap();
    let zone = "[[zone]]\nname = 'root'\nspan_mm = [0, 12]\nno_cut = true\n";
    prepare(scratch.path(), zone);
    let (status, said, report) = run(scratch.path(), "repair");
    assert!(status == 0 && report["warnings"][0].as_str().unwrap().contains("must not be cut"), "{said}");
    let program = fs::read_to_string(scratch.path().join("out/program.cls")).unwrap();
    let moves = program.lines().filter_map(|line| line.strip_prefix("GOTO")?.trim_start().strip_prefix('/'));
    let nearest = moves.map(|fields| {
        let values: Vec<f64> = fields.split(',').map(|field| field.trim().parse().unwrap()).collect();
        values[0] + 4.0 * values[3] - 4.0
    });
    let nearest = nearest.fold(f64::INFINITY, f64::min);
    assert!((12.0..14.0).contains(&nearest), "{nearest}");

    prepare(scratch.path(), &format!("{zone}max_chord_loss_mm = 0.2"));
    let (status, said, _) = run(scratch.path(), "repair");
    assert!(status == 3 && said.contains("zone \"root\" (0 to 12 mm) the chord loss would be 0.30"), "{said}");
    assert!(!scratch.path().join("out/program.cls").exists());
}

/// The names in the output folder.
fn left(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder.join("out")).unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| name.into_string().unwrap()).collect()
}

fn status(folder: &Path, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_recontour"));
    let output = command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn a_job_that_fails_leaves_nothing_of_the_last_blade() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    prepare(here, "");
    fs::create_dir(here.join("out")).unwrap();
    let failures = [
        "repair --part part.toml --scan missing.xyz --out out",
        "repair --part missing.toml --scan scan.xyz --out out",
        "repair --part part.toml --scan scan.xyz --scan-unit furlong --out=out",
        "demo --part missing.toml --out out",
    ];
    for arguments in failures {
        for name in ["program.h", "report.json"].iter() {
            fs::write(here.join("out").join(name), "old").unwrap();
        }
        assert_eq!((status(here, arguments).0, left(here)), (2, vec![]), "{arguments}");
    }
}

#[test]
fn a_folder_that_another_command_has_is_left_alone() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    prepare(here, "");
    fs::create_dir(here.join("out")).unwrap();
    fs::write(here.join("out/report.json"), "the other command's").unwrap();
    let other = fs::File::open(here.join("out")).unwrap();
    other.lock().unwrap();
    for command in ["repair", "inspect"] {
        let (code, said) = status(here, &format!("{command} --part part.toml --scan scan.xyz --out out"));
        assert!(code == 2 && said.contains("another recontour is writing") && left(here) == ["report.json"], "{said}");
    }
}

#[test]
fn a_full_disk_leaves_neither_a_report_nor_a_program() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    prepare(here, "");
    fs::create_dir(here.join("out")).unwrap();
    for name in ["program.cls", "report.json"] {
        // The file is written under this name first.
        std::os::unix::fs::symlink("/dev/full", here.join(format!("out/.{name}.partial"))).unwrap();
        let (code, said) = status(here, "repair --part part.toml --scan scan.xyz --out out");
        assert!(code == 1 && said.contains("No space left"), "{said}");
        assert!(left(here).iter().all(|name| name.starts_with("target.")), "{:?}", left(here));
    }
}
