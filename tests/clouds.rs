//! `cloud`, `roll` and `nominal`, on an optical scanner's views of a blade in its chuck.
#![cfg(test)]

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::Command;

use nalgebra::{Isometry3, Point3, Rotation2, Vector2, Vector3};
use rand::{Rng, SeedableRng};
use serde_json::Value;

type V3 = Vector3<f64>;

const PART: &str = "name = 'vane'\n[nominal]\nfile = 'vane.csv'\nspan_axis = 'z'\nleading_edge = '+y'\n\
                    [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 1\n";

fn blade(z: f64, u: f64) -> V3 {
    let flat = Vector2::new(u.sin() * (2.0 + 0.5 * u.cos() + 2.0 * u.sin()), 12.0 * u.cos());
    (Rotation2::new(0.01 * z) * flat).push(z)
}

fn save(path: &Path, pose: Isometry3<f64>, points: impl IntoIterator<Item = V3>) {
    let row = |point: V3| Some(pose * Point3::from(point)).map(|at| format!("{:.4} {:.4} {:.4}\n", at.x, at.y, at.z));
    fs::write(path, points.into_iter().filter_map(row).collect::<String>()).unwrap();
}

fn run(folder: &Path, line: &str) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_recontour")).current_dir(folder).args(line.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn save_part(folder: &Path, heading: &str, unit: f64) {
    let sections = (0..=8).flat_map(|i| (0..200).map(move |j| blade(4.0 * f64::from(i), TAU * f64::from(j) / 200.0)));
    let rows = sections.map(|at| at / unit).map(|at| format!("{},{},{},{}\n", at.z, at.x, at.y, at.z));
    fs::write(folder.join("vane.csv"), heading.to_owned() + &rows.collect::<String>()).unwrap();
    fs::write(folder.join("part.toml"), PART).unwrap();
}

#[test]
fn a_scan_in_metres_is_named_before_the_steps_spoil_it() {
    let scratch = tempfile::tempdir().unwrap();
    save_part(scratch.path(), "section,x [in],y [in],z [in]\n", 25.4);
    let places = (0..60).flat_map(|i| (0..100).map(move |j| (1.0 + 0.5 * f64::from(i), TAU * f64::from(j) / 100.0)));
    save(&scratch.path().join("m.xyz"), Isometry3::identity(), places.map(|(z, u)| blade(z, u) / 1000.0));
    for line in ["repair --part part.toml --scan m.xyz --out job", "cloud m.xyz mm.xyz --fit part.toml"] {
        let (status, said) = run(scratch.path(), &format!("{line} --voxel 0.1"));
        assert!(status == 2 && said.contains("m.xyz: it is 0.0") && said.contains("--scan-unit"), "{said}");
    }
}

#[test]
fn two_views_are_joined_cleaned_measured_and_rolled() {
    let scratch = tempfile::tempdir().unwrap();
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let here = scratch.path();
    let path = |name: &str| scratch.path().join(name);
    let around = |count: u32| (0..count).map(move |j| TAU * f64::from(j) / f64::from(count));
    let chuck: Vec<V3> = (0..30)
        .flat_map(|i| around(400).map(move |u| V3::new(20.0 * u.cos(), 20.0 * u.sin(), -0.3 * f64::from(i))))
        .collect();
    let markers: Vec<V3> = (0..12).map(|_| chuck[rng.random_range(0..chuck.len())]).collect();
    let poses = [V3::new(0.2, -1.0, 0.4), V3::new(2.0, 0.3, -0.7)].map(|turn| Isometry3::new(turn * 100.0, turn));
    for (view, (pose, sign)) in poses.into_iter().zip([1.0, -1.0]).enumerate() {
        let places = (0..250).flat_map(|i| around(500).map(move |u| (1.0 + 0.12 * f64::from(i), u)));
        let seen = places.filter(|(_, u)| sign * u.sin() > -0.3).map(|(z, u)| blade(z, u)).chain(chuck.iter().copied());
        let stray = (0..200).map(|i| V3::new(8.0, f64::from(i % 20), f64::from(i / 20) * 2.0 + 5.0));
        let noisy: Vec<V3> =
            seen.chain(stray).map(|point| point + V3::from_fn(|_, _| rng.random_range(-0.005..0.005))).collect();
        save(&path(&format!("{view}.xyz")), pose, noisy);
        save(&path(&format!("{view}.txt")), pose, markers.iter().copied().rev().skip(4 * view).take(8));
    }
    save(&path("chuck.xyz"), Isometry3::identity(), chuck);
    save(&path("frame.txt"), Isometry3::identity(), markers.iter().copied().step_by(2));
    save_part(here, "", 1.0);

    let steps = "--view 1.xyz --markers 0.txt --markers 1.txt --frame frame.txt --fixture chuck.xyz --clusters 0.5";
    let (status, said) =
        run(here, &format!("cloud 0.xyz all.ply {steps} --smooth 20 --normals 20 --voxel 0.2 --fit part.toml"));
    assert!(
        status == 0 && said.contains("shares 4 markers") && said.contains("clusters: removed 400 points"),
        "{said}"
    );
    let fit: Value = serde_json::from_slice(&fs::read(path("deviation.json")).unwrap()).unwrap();
    let small = |key: &str, most: f64| fit[key].as_array().unwrap().iter().all(|it| it.as_f64().unwrap().abs() < most);
    assert!(
        fit["standard_deviation_mm"].as_f64().unwrap() < 0.004 && small("range_mm", 0.03) && small("rotate_deg", 0.1),
        "{fit}"
    );

    let roll = format!("roll --scan 0.xyz {steps} --row 1 --out rolled --span");
    let (status, said) = run(here, &format!("{roll} 10,20"));
    assert_eq!(status, 0, "{said}");
    let table = fs::read_to_string(path("rolled/rolling.csv")).unwrap();
    assert!(table.starts_with("x,y,z,omega_deg,thickness,x1,y1,x2,y2\n") && table.lines().count() > 2400);
    for row in table.lines().skip(1) {
        let [x, y, _, omega, thickness, x1, y1, x2, y2] =
            row.split(',').map(|it| it.parse().unwrap()).collect::<Vec<f64>>()[..]
        else {
            panic!("{row}")
        };
        let turned = Rotation2::new(omega.to_radians()) * Vector2::new(x, y);
        assert!(
            (turned - Vector2::new(x1, y1)).norm() < 3e-4
                && (x2 - x1 - thickness).abs() < 2e-4
                && y1 == y2
                && thickness < 4.3
        );
    }
    assert_eq!(run(here, &format!("{roll} 10,50")).0, 3);
    assert!(
        !path("rolled/rolling.csv").exists()
            && !path("rolled/rolling.ngc").exists()
            && path("rolled/rolling.html").exists()
    );
    let (status, said) = run(here, "cloud 0.xyz all.ply --view 1.xyz");
    assert!(status == 2 && said.contains("1.xyz: it comes within 1 mm of the other views nowhere"), "{said}");
}

#[test]
fn scans_of_two_good_blades_give_a_part_that_a_third_is_inspected_against() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let scan = |thickness: f64| {
        let places = (0..=160).flat_map(|i| (0..400).map(move |j| (0.2 * f64::from(i), TAU * f64::from(j) / 400.0)));
        let across = move |z: f64, u: f64| u.sin() * (2.0 + 0.8 * u.cos()) * (1.0 - 0.008 * z) * thickness;
        places.map(move |(z, u)| V3::new(across(z, u), 12.0 * u.cos(), z))
    };
    save(&folder.join("stout.xyz"), Isometry3::identity(), scan(1.02));
    save(&folder.join("slim.xyz"), Isometry3::new(V3::new(70.0, 5.0, -30.0), V3::new(0.4, 1.1, -2.0)), scan(0.98));
    save(&folder.join("mean.xyz"), Isometry3::identity(), scan(1.0));
    let (status, said) = run(folder, "nominal stout.xyz slim.xyz --keep-frame --out part");
    assert_eq!(status, 0, "{said}");

    let summary: Value = serde_json::from_slice(&fs::read(folder.join("part/nominal.json")).unwrap()).unwrap();
    let sample: Value = serde_json::from_str(include_str!("samples/nominal-1.json")).unwrap();
    for place in ["", "/blades/1", "/spread/0"] {
        let keys = sample.pointer(place).unwrap().as_object().unwrap().keys();
        assert!(keys.clone().all(|key| summary.pointer(place).unwrap().get(key).is_some()), "{summary}");
    }
    // The root is 2.14 mm thick to either side, and each blade is 2 % of that off the mean.
    assert!((summary["blades"][1]["from_mean_mm"].as_f64().unwrap() - 0.043).abs() < 0.005, "{summary}");

    let inspect = "inspect --part part/part.toml --scan mean.xyz --out job";
    let (status, said) = run(folder, inspect);
    assert!(status == 2 && said.contains("max_chord_loss_mm"), "{said}");
    let part = fs::read_to_string(folder.join("part/part.toml")).unwrap();
    assert!(part.contains("span_axis = \"+z\"") && part.contains("leading_edge = \"+y\""), "{part}");
    fs::write(folder.join("part/part.toml"), part + "max_chord_loss_mm = 0.1\n").unwrap();
    let (status, said) = run(folder, inspect);
    assert_eq!(status, 0, "{said}");
    let (status, said) = run(folder, "nominal stout.xyz --out part");
    assert!(status == 2 && said.contains("is not replaced"), "{said}");
}
