//! The service dies, or the cycle is disturbed, and nothing is lost or cut.

use recontour_simulators::Config;
use recontour_simulators::lsv2::Link;
use serde_json::json;

use crate::daemon::{assert_ends, eventually, states};
use crate::shop::Shop;

/// Kills the service while a job is in `state`, with another queued behind it, and starts it again.
/// Tells whether that state was hit: some last for milliseconds.
fn kill_in(shop: &Shop, state: &str) -> bool {
    let daemon = shop.serve();
    let finished = daemon.get("/api/jobs");
    let id = daemon.order(state);
    let queued = daemon.order("behind");
    let before = if state == "deliver" { "approval" } else { state };
    let must_wait = ["approval", "cut"].contains(&before);
    shop.operate_until(&daemon, id, |status| status["state"] == before && (!must_wait || !status["awaits"].is_null()));
    if state == "deliver" {
        assert_eq!(daemon.act(id, "approve") / 100, 2);
        eventually(|| (daemon.job(id)["state"] != "approval").then_some(()));
    }
    drop(daemon);
    assert!(shop.has_live_program() || !["cut", "rescan"].contains(&state));

    let daemon = shop.serve();
    if shop.has_live_program() {
        // The master is still scanning, past its call of that program.
        let status = daemon.status();
        let is_told = status["warnings"].to_string().contains("may still be on the control") && status["job"].is_null();
        assert!(state == "rescan" && (is_told || !shop.has_live_program()), "{state}: {status}");
    }
    eventually(|| (daemon.status()["job"] == queued).then_some(()));
    assert!(!shop.has_live_program(), "{state}");
    daemon.act(queued, "abort");
    assert_ends(&daemon.outcome(queued), "aborted", "an operator");

    let jobs = daemon.get("/api/jobs");
    assert_eq!(jobs.as_array().unwrap()[2..], finished.as_array().unwrap()[..]);
    let job = daemon.job(id);
    let is_hit = states(&job).ends_with(&format!("{state} faulted"));
    if is_hit {
        let is_early = ["datum", "scan", "plan", "verify", "approval"].contains(&state);
        assert_ends(&job, "faulted", &format!("interrupted in state {state}"));
        assert_ends(&job, "faulted", if is_early { "was not cut" } else { "may be partly cut" });
    }
    is_hit
}

fn kill_in_each(shop: &Shop, states: &[&str]) {
    for state in states {
        assert!((0..4).any(|_| kill_in(shop, state)), "the service was never caught in {state}");
    }
}

#[test]
fn killed_in_any_state_up_to_delivery_it_says_so_and_leaves_no_program() {
    kill_in_each(&Shop::new("", Config::default()), &["datum", "scan", "plan", "verify", "approval", "deliver"]);
}

#[test]
fn killed_in_any_later_state_it_also_keeps_a_finished_job_whole() {
    let shop = Shop::new("", Config::default());
    let daemon = shop.serve();
    let done = shop.operate(&daemon, daemon.order("first"));
    assert_eq!(states(&done), "queued datum scan plan verify approval deliver cut rescan report done", "{done}");
    assert!(
        done["approved_by"] == "local" && done["warnings"].to_string().contains("days old") && !shop.has_live_program()
    );
    drop(daemon);
    kill_in_each(&shop, &["cut", "rescan", "report"]);

    assert_eq!(shop.serve().job(1), done);
    for file in done["files"].as_array().unwrap() {
        let path = shop.folder.path().join("data/jobs/000001").join(file["name"].as_str().unwrap());
        assert_eq!(recontour_records::sha256(&std::fs::read(path).unwrap()), file["sha256"]);
    }
}

#[test]
fn a_program_is_delivered_only_for_its_own_scan_and_is_withdrawn_on_sigterm() {
    let shop = Shop::new("", Config::default());
    let daemon = shop.serve();
    let awaits_approval = |status: &serde_json::Value| status["awaits"] == "approval";
    let id = daemon.order("swapped");
    shop.operate_until(&daemon, id, awaits_approval);
    assert_eq!(daemon.post(&format!("/api/jobs/{id}/approve"), json!({"sha256": "0".repeat(64)})).0, 409);
    // Someone clamps another blade, and starts the master anew.
    shop.start_master();
    assert_ends(&daemon.outcome(id), "faulted", "no longer waits");
    assert!(daemon.act(id, "approve") == 409 && !shop.has_live_program());

    let id = daemon.order("stopped");
    shop.operate_until(&daemon, id, |status| status["state"] == "cut");
    assert!(shop.has_live_program());
    assert_eq!(daemon.stop(), Some(0));
    assert!(!shop.has_live_program());
    assert_ends(&shop.serve().job(id), "aborted", "the service was stopped");
}

#[test]
fn jobs_wait_while_the_control_is_away() {
    let shop = Shop::new("", Config::default());
    shop.cell.set_control_link(Link::Pulled).unwrap();
    let daemon = shop.serve();
    let first = daemon.order("a");
    let second = daemon.order("b");
    let status =
        eventually(|| Some(daemon.status()).filter(|it| it["next"].to_string().contains("see to the control")));
    assert_eq!(status["queue"], json!([first, second]));
    daemon.act(first, "abort");
    assert_eq!(states(&daemon.job(first)), "queued aborted");
    shop.cell.set_control_link(Link::Sound).unwrap();
    eventually(|| (daemon.job(second)["state"] == "scan").then_some(()));
}
