//! `verify`, on programs that `repair` wrote and on spoilt copies of them.
#![cfg(test)]

use std::f64::consts::{FRAC_PI_2, PI};
use std::fs;
use std::process::Command;

use recontour_testing::Edit;
use tempfile::TempDir;

const PART: &str = "name = 'plate'\n[nominal]\nfile = 'nominal.csv'\nspan_axis = 'x'\nleading_edge = '+z'\n\
                    [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 1.5\ntransition_mm = 3\n\
                    [placement]\nshift_mm = [0, 0, 130]\n[cutting]\nstepover_mm = 0.15\n[tool]\ndiameter_mm = 8\n";
const MACHINE: &str = include_str!("../config/simulated.toml");
const PROGRAMS: [&str; 2] = ["program.h", "program.cls"];
const RADIUS: f64 = 0.6;

/// Half a section, from the tip down to Z = −12, as Y and Z. Wear has taken `loss` off it.
fn flank(loss: f64) -> Vec<(f64, f64)> {
    let half = |z: f64| RADIUS - 0.05 * (z + RADIUS);
    let nose = (0..24).map(|i| FRAC_PI_2 * f64::from(i) / 24.0).map(|angle| (angle.sin(), angle.cos()));
    let nose = nose.map(|(sin, cos)| (sin, RADIUS * (cos - 1.0) - loss));
    let rest = (0..=140).map(|i| (1.0, -RADIUS - loss - 0.08 * f64::from(i)));
    nose.chain(rest).map(|(share, z)| (share * half(z.min(-RADIUS) * share - RADIUS * (1.0 - share)), z)).collect()
}

/// A plate 30 mm long, its scan, and the programs that repair it.
struct Job(TempDir);

impl Job {
    fn new() -> Self {
        let job = Self(tempfile::tempdir().unwrap());
        let mut side = flank(0.0);
        let (widest, end) = side[side.len() - 1];
        side.extend(
            (1..=30).map(|i| f64::from(i) * PI / 60.0).map(|turn| (widest * turn.cos(), end - 15.0 * turn.sin())),
        );
        let back = side[1..side.len() - 1].iter().rev().map(|&(y, z)| (-y, z));
        let outline: Vec<(f64, f64)> = side.iter().copied().chain(back).collect();
        let section = |x: i32| outline.iter().map(move |(y, z)| format!("{x},{x},{y:.6},{z:.6}\n"));
        job.write("nominal.csv", &(0..=30).step_by(5).flat_map(section).collect::<String>());
        job.write("part.toml", PART);
        job.write("machine.toml", MACHINE);
        job.scan(0.5);
        let (status, said) = job.run(&["repair", "--out", "."]);
        assert_eq!(status, 0, "{said}");
        job
    }

    fn scan(&self, loss: f64) {
        let mut rows = String::new();
        for x in (0..=120).map(|i| 0.25 * f64::from(i)) {
            for (i, (y, z)) in flank(loss + 0.002 * x).into_iter().enumerate() {
                let ripple = 0.002 * (1e3 * x + 12.9 * i as f64).sin();
                rows += &format!("{x} {:.5} {z:.5}\n{x} {:.5} {z:.5}\n", ripple + y, ripple - y);
            }
        }
        self.write("scan.xyz", &rows);
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> (i32, String) {
        let files = ["--part", "part.toml", "--scan", "scan.xyz", "--config", "machine.toml"];
        let mut command = Command::new(env!("CARGO_BIN_EXE_recontour"));
        let output = command.current_dir(self.0.path()).args(arguments).args(files).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
    }

    fn passes(&self, program: &str) -> String {
        let (status, said) = self.run(&["verify", "--program", program]);
        assert_eq!(status, 0, "{said}");
        said
    }

    /// The block or line that the refusal names.
    fn refuses(&self, program: &str, cause: &str) -> usize {
        let (status, said) = self.run(&["verify", "--program", program]);
        assert!(status == 3 && said.contains(cause), "{program}, {cause}: {said}");
        let unit = if program.ends_with(".cls") { "refused: line " } else { "refused: block " };
        said.split_once(unit).unwrap().1.split(' ').next().unwrap().parse().unwrap()
    }

    /// Copies a program with a change to the last move in the blade's middle, or else at its end, that has the tool's
    /// tip on the nose. Gives the copy's name, and the move's block or line.
    fn spoil(&self, program: &str, change: impl Fn(&str, f64) -> String) -> (String, usize) {
        let mut lines: Vec<String> = self.read(program).lines().map(str::to_owned).collect();
        let tip = |line: &str| -> Option<Vec<f64>> {
            let words = line.split_once(" L ").or(line.split_once("GOTO/"))?.1.split([' ', ',']);
            words.take(3).map(|word| word.trim_start_matches(['X', 'Y', 'Z']).parse().ok()).collect()
        };
        let is_on_nose = |tip: &[f64]| (-1.001..31.001).contains(&tip[0]) && tip[1].abs() < 1.0 && tip[2] < -0.4;
        let found =
            lines.iter().enumerate().filter_map(|(i, line)| Some((i, tip(line).filter(|tip| is_on_nose(tip))?)));
        let found: Vec<(usize, Vec<f64>)> = found.collect();
        let (i, tip) = found.iter().rev().find(|(_, tip)| (2.0..28.0).contains(&tip[0])).unwrap();
        let number = lines[*i].split(' ').next().unwrap().parse().unwrap_or(i + 1);
        lines[*i] = change(&lines[*i], tip[2]);
        let name = program.replace("program", "spoilt");
        self.write(&name, &lines.join("\n"));
        (name, number)
    }
}

fn lowered(line: &str, z: f64, by: f64) -> String {
    line.replacen(&format!("{z:.4}"), &format!("{:.4}", z - by), 1)
}

#[test]
fn our_own_programs_pass_and_spoilt_moves_are_named() {
    let job = Job::new();
    for program in PROGRAMS {
        let said = job.passes(program);
        assert!(
            ["material left", "scallop", "depth of cut", "Cycle time"].iter().all(|row| said.contains(row)),
            "{said}"
        );

        let (spoilt, number) = job.spoil(program, |line, z| lowered(line, z, 0.05));
        assert_eq!(job.refuses(&spoilt, "into the target"), number);

        let rapid = |line: &str, z: f64| {
            if line.starts_with("GOTO") {
                format!("RAPID\n{}", lowered(line, z, 3.0))
            } else {
                format!("{} FMAX", lowered(line, z, 3.0))
            }
        };
        let (spoilt, number) = job.spoil(program, rapid);
        assert_eq!(job.refuses(&spoilt, "the tool at rapid"), number + usize::from(program.ends_with("cls")));

        let (spoilt, number) = job.spoil(program, |line, z| lowered(line, z, 900.0));
        assert_eq!(job.refuses(&spoilt, "that axis travels"), number);

        let (spoilt, number) = job.spoil(program, |line, _| line.replace(" L ", " CR ").replace("GOTO", "CIRCLE"));
        assert_eq!(job.refuses(&spoilt, "not understood"), number);
    }
    job.write("notes.txt", "Not a program.");
    assert_eq!(job.run(&["verify", "--program", "notes.txt"]).0, 2);
}

#[test]
fn every_dialect_passes_when_the_tool_is_tilted_and_roughs() {
    let job = Job::new();
    let dialects = "[programs]\ndialects = ['linuxcnc', 'linuxcnc-joints', 'sinumerik', 'fanuc']";
    job.write("machine.toml", &MACHINE.edit("[programs]", dialects).edit("[-120.0, 120.0]", "[-110.0, 5.0]"));
    job.write("part.toml", &format!("{PART}max_depth_mm = 0.03"));
    let (status, said) = job.run(&["repair", "--out", "."]);
    assert!(status == 0 && said.contains("tilted the tool"), "{said}");
    for ending in ["h", "cls", "ngc", "joints.ngc", "mpf", "nc"] {
        job.passes(&format!("program.{ending}"));
    }
}

#[test]
fn a_program_for_another_clamping_or_machine_is_refused() {
    let job = Job::new();
    job.write("part.toml", &format!("{PART}[[fixture]]\nmin_mm = [0, 50, 0]\nmax_mm = [30, 70, 135]"));
    for program in PROGRAMS {
        assert!(job.refuses(program, "the holder within 0.00 mm of the fixture") > 0);
    }
    job.write("part.toml", PART);
    job.write("machine.toml", &MACHINE.edit("[-120.0, 120.0]", "[-60.0, 60.0]"));
    for program in PROGRAMS {
        assert!(job.refuses(program, "needs A = ") > 0);
    }
}

#[test]
fn a_program_for_another_tool_is_refused() {
    let job = Job::new();
    let stated = [("D8,", "D6,"), ("MILL,8.0000,4.0000", "MILL,6.0000,3.0000")];
    for (program, (ours, other)) in PROGRAMS.into_iter().zip(stated) {
        let text = job.read(program);
        let copy = program.replace("program", "copy");
        job.write("part.toml", PART);
        job.write(&copy, &text.edit(ours, other));
        assert!(job.refuses(&copy, "ball-end mill") < 20);

        // With nothing stated, only the guard tells, or else the path.
        job.write(&copy, &text.replace("BALL D8,", "").replace("TLDATA", "$$"));
        job.passes(&copy);
        for (diameter, cause) in [("= 10", "into the"), ("= 6", "on the target")] {
            job.write("part.toml", &PART.edit("= 8", diameter));
            let cause = if program.ends_with(".h") { "its guard asks for a tool radius of 4 mm" } else { cause };
            assert!(job.refuses(&copy, cause) > 8);
        }
    }
}

#[test]
fn another_blades_program_is_refused() {
    let job = Job::new();
    for (loss, cause) in [(0.4, "into the target"), (0.6, "on the target")] {
        job.scan(loss);
        for program in PROGRAMS {
            assert!(job.refuses(program, cause) > 8);
        }
    }
    // On the blade that is worn more, it would do for roughing.
    job.write("part.toml", &PART.edit("[cutting]", "[cutting]\nmax_left_mm = 0.2"));
    job.passes("program.h");
}
