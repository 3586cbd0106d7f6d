//! Trial cuts in the service, on a cell with a shop's errors.

use std::fs;

use serde_json::Value;

use crate::daemon::{Daemon, eventually, run, states};
use crate::shop;

#[test]
fn one_approval_covers_the_trial_and_the_finish_and_the_next_blade_needs_no_trial() {
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    let keys = "approval = true\ntrial_every = 3";
    fs::write(here.join("machine.toml"), shop::machine_file(keys)).unwrap();
    shop::write_part(here, "");
    let daemon = Daemon::start(here, &["--simulate"]);
    let repaired = |serial: &str| {
        let id = daemon.order(serial);
        eventually(|| (daemon.status()["awaits"] == "approval").then_some(()));
        assert_eq!(daemon.act(id, "approve") / 100, 2);
        let job = daemon.outcome(id);
        let report: Value = serde_json::from_str(&daemon.text(&format!("/api/jobs/{id}/files/report.json"))).unwrap();
        assert!(report["after"]["left_mm"].as_f64().unwrap() < 0.01, "{}", report["after"]["left_mm"]);
        (states(&job), report)
    };

    let (states, report) = repaired("first");
    let passes = "plan verify approval deliver cut rescan plan verify deliver cut rescan";
    assert_eq!(states, format!("queued datum scan {passes} report done"));
    assert!(report["trial"]["is_cut"] == true && report["cell_errors"]["greatest_mm"].as_f64().unwrap().abs() > 0.01);

    let (states, report) = repaired("second");
    assert_eq!(states, "queued datum scan plan verify approval deliver cut rescan report done");
    assert!(report["trial"].is_null() && report["earlier_errors"][0]["job"] == 1, "{}", report["earlier_errors"]);
    assert!(report["elapsed_minutes"].as_f64().unwrap() > 0.0);

    for (id, said_of) in [(1, "trial.h: identical"), (2, "program.h: identical")] {
        let (status, said) = run(here, &["replan", &format!("data/jobs/{id:06}"), "--out", "again"]);
        assert!(status == 0 && said.contains(said_of), "{said}");
    }
}
