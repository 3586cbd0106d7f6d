//! Jobs that the machine starts.

use recontour_simulators::Config;

use crate::daemon::{eventually, states};
use crate::shop::{MASTER, Shop};

#[test]
fn the_axes_start_a_job_when_the_resident_master_reaches_its_start_position() {
    let shop = Shop::new("part = 'short'\nstart_on = ['axes']\napproval = false", Config::default());
    let daemon = shop.serve();
    eventually(|| shop.program(MASTER));
    eventually(|| (daemon.status()["next"] == "clamp a blade and start a job").then_some(()));
    shop.start_master();
    let id = eventually(|| daemon.status()["job"].as_i64());
    let job = shop.operate(&daemon, id);
    assert_eq!(states(&job), "queued datum scan plan verify deliver cut rescan report done", "{job}");
    assert!(job["ordered_by"] == "axes" && daemon.get("/api/jobs").as_array().unwrap().len() == 1);
}

#[test]
fn cycle_start_starts_a_job_only_when_it_is_pressed_anew_behind_a_closed_door() {
    let shop = Shop::new("part = 'short'\nstart_on = ['signal']", Config::default());
    let plc = shop.plc.as_ref().unwrap();
    plc.set_cycle_start(true);
    let daemon = shop.serve();
    // The door's state comes with the button's, so the service has then seen both.
    let set = |is_pressed: bool, is_closed: bool| {
        plc.set_cycle_start(is_pressed);
        std::thread::sleep(std::time::Duration::from_millis(200));
        plc.set_door_closed(is_closed);
        let door = if is_closed { "door closed" } else { "door open" };
        eventually(|| daemon.status()["devices"].to_string().contains(door).then_some(()));
    };
    for (is_pressed, is_closed) in
        [(true, true), (false, false), (true, false), (true, true), (false, false), (false, true)]
    {
        set(is_pressed, is_closed);
    }
    assert_eq!(daemon.get("/api/jobs"), serde_json::json!([]));

    plc.set_cycle_start(true);
    let id = eventually(|| daemon.status()["job"].as_i64());
    let job = shop.operate_until(&daemon, id, |status| status["state"] == "cut" && status["awaits"] == "start");
    assert!(job["ordered_by"] == "cycle start" && plc.outputs().program_ready, "{job}");
    daemon.act(id, "abort");
    assert_eq!(daemon.outcome(id)["state"], "aborted");
    assert!(!plc.outputs().program_ready && !plc.outputs().laser_enable && !shop.has_live_program());
}
