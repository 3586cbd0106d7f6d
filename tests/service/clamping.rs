//! A plan belongs to one scan of one clamping, whatever the control's habits.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use recontour_simulators::Config;
use recontour_simulators::lsv2::Link;
use recontour_testing::Edit;

use crate::daemon::{Daemon, assert_ends, run, states};
use crate::shop::Shop;

const UNSEEN: Duration = Duration::from_secs(6);

/// Takes a job to the state `until`, lets something happen, and expects the plan to be void for this cause.
fn voids(shop: &Shop, until: &str, happen: impl FnOnce(&Daemon), cause: &str) {
    let daemon = shop.serve();
    let id = daemon.order("blade");
    let job = shop.operate_until(&daemon, id, |status| status["state"] == until && !status["awaits"].is_null());
    assert_eq!(job["state"], until, "{job}");
    happen(&daemon);
    daemon.act(id, "approve");
    assert_ends(&daemon.outcome(id), "faulted", cause);
    assert!(!shop.has_live_program());
}

#[test]
fn an_opened_door_voids_the_plan_before_and_after_its_delivery() {
    for until in ["approval", "cut"] {
        let shop = Shop::new("start_on = ['signal']\npart = 'short'", Config::default());
        let plc = shop.plc.as_ref().unwrap();
        plc.set_door_closed(true);
        let open_and_close = |_: &Daemon| {
            plc.set_door_closed(false);
            sleep(Duration::from_millis(500));
            plc.set_door_closed(true);
        };
        voids(&shop, until, open_and_close, "the door has been opened");
    }
}

#[test]
fn a_frozen_service_does_not_trust_its_plan() {
    let freeze = |daemon: &Daemon| {
        daemon.signal("STOP");
        sleep(UNSEEN);
        daemon.signal("CONT");
    };
    voids(&Shop::new("", Config::default()), "approval", freeze, "could not be seen");
}

#[test]
fn a_link_that_was_out_voids_the_plan() {
    let shop = Shop::new("", Config::default());
    let pull = |_: &Daemon| {
        shop.cell.set_control_link(Link::Pulled).unwrap();
        sleep(UNSEEN);
        shop.cell.set_control_link(Link::Sound).unwrap();
    };
    voids(&shop, "approval", pull, "could not be seen");
}

#[test]
fn a_control_that_reads_calls_early_is_found_out_and_served_by_separate_starts() {
    let shop = Shop::built("approval = false", Config::default(), |build| build.reads_calls_early = true);
    let here = shop.folder.path();
    let (status, said) = std::thread::scope(|scope| {
        scope.spawn(|| {
            shop.start("TNC:\\RECONTOUR\\PROOF.H");
            crate::daemon::eventually(|| shop.program("TNC:\\RECONTOUR\\TRIAL.H").filter(|text| text.contains("STOP")));
            shop.cell.press_start().unwrap();
        });
        run(here, &["doctor", "--config", "machine.toml", "--prove-delivery"])
    });
    assert!(status == 1 && said.contains("older copy") && said.contains("separate_starts"), "{said}");

    let machine = fs::read_to_string(here.join("machine.toml")).unwrap();
    fs::write(here.join("machine.toml"), machine.edit("[programs]", "[programs]\nseparate_starts = true")).unwrap();
    let daemon = shop.serve();
    let job = shop.operate(&daemon, daemon.order("blade"));
    assert_eq!(states(&job), "queued datum scan plan verify deliver cut rescan report done", "{job}");
    assert!(!job["warnings"].to_string().contains("left on the planned") && !shop.has_live_program(), "{job}");
}

#[test]
fn a_stop_that_reads_as_interrupted_and_paths_with_slashes_are_understood() {
    let shop = Shop::built("", Config::default(), |build| {
        build.stop_reads_interrupted = true;
        build.forward_slashes = true;
    });
    let daemon = shop.serve();
    let job = shop.operate(&daemon, daemon.order("blade"));
    assert_eq!(job["state"], "done", "{job}");
}

#[test]
fn a_wrong_tool_length_is_found_by_the_doctor_and_stops_the_cut() {
    let shop = Shop::built("", Config::default(), |build| build.length_error = -0.05);
    let arguments = ["doctor", "--config", "machine.toml", "--part", "data/parts/short/part.toml"];
    let (status, said) = run(shop.folder.path(), &arguments);
    assert!(status == 1 && said.contains("tool 1 is listed with 119.9500 mm"), "{said}");

    let uncut = shop.cell.workpiece();
    let daemon = shop.serve();
    assert_ends(&shop.operate(&daemon, daemon.order("blade")), "faulted", "FN 14");
    assert!(shop.cell.workpiece().vertices == uncut.vertices && !shop.has_live_program());
}
