use super::*;

#[test]
fn hold_and_override_stretch_time_without_a_jump() {
    let mut timeline = Bench::run("L X+50 F3000 M91\nL X+100 M91").timeline;
    let past = timeline.at(0.4).pose;
    timeline.hold(0.5).unwrap();
    assert!(timeline.hold(0.6).is_err() && timeline.release(3.0) && !timeline.release(3.1));
    timeline.warp.set(3.5, 0.5);

    let x = |time| timeline.at(time).pose.gauge.x;
    // Braking from 50 mm/s for 0.2 s takes 5 mm.
    assert!((x(0.71) - 29.75).abs() < 1e-9 && x(2.99) == x(0.71) && timeline.at(0.4).pose == past);
    for (time, speed) in [(0.45, 50.0), (0.6, 25.0), (3.1, 25.0), (3.4, 50.0), (3.55, 37.5), (4.0, 25.0)] {
        assert!(((x(time + 0.001) - x(time - 0.001)) / 0.002 - speed).abs() < 1e-6, "{time}");
    }
    for time in (1..500).map(|k| f64::from(k) * 0.01 + 0.001) {
        let Snapshot { pose, block, context, .. } = timeline.at(time);
        assert_eq!(block, if pose.gauge.x < 50.0 { 1 } else { 2 });
        assert_eq!(context.state, if (0.5..3.0).contains(&time) { RunState::Stopped } else { RunState::Started });
    }
    assert!(!timeline.caught_up(5.46) && timeline.caught_up(5.48));
}

#[test]
fn what_happens_at_override_zero_stays_out_of_the_past() {
    let Bench { mut machine, mut timeline, .. } = Bench::run("L X+1 FMAX M91");
    timeline.warp.set(1.0, 0.0);
    timeline.append(5.0, [machine.start(true).unwrap()]);
    assert_eq!([4.9, 5.0].map(|time| timeline.at(time).context.state), [RunState::Finished, RunState::Started]);
}

#[test]
fn an_emergency_stop_takes_back_the_cuts_that_never_happened() {
    let workpiece = Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap();
    let mut machine = Machine::new(Arc::new(Config::default().into()), workpiece, BALL);
    let mut timeline = Timeline::new(BuiltMill::default(), machine.snapshot());
    let text = program("TOOL CALL 5 Z S9000\nL X-25 Y+0 Z+99.7 FMAX M3\nL X-5 F3000\nL X+5\nL X+25");
    let files = |_: &str| Some(text.as_bytes().into());
    machine.select("MAIN", true, &files).unwrap();
    timeline.append(0.0, [machine.start(true).unwrap()]);
    timeline.append(0.0, machine.work(true, &files));

    // Half way, with the ball at the table's X = 0.
    let now = timeline.end() - 0.505;
    let reached = timeline.halt(now, RunState::Error, Some("stop".into()));
    timeline.append(now, [machine.rest(0.0)]);
    timeline.carry_on(now + 1.0, machine.go_back(reached));
    for state in [now, now + 0.5, now + 9.0].map(|time| timeline.at(time)) {
        assert!((state.pose.gauge.x - 2.5).abs() < 1e-6);
        assert_eq!((state.block, state.context.state), (4, RunState::Error));
    }
    let blade = timeline.at(now + 1.0).context.blade.clone();
    let top = |x: f64| blade.mesh().points().filter(|at| (at.x - x).abs() < 0.5).map(|at| at.z).fold(0.0, f64::max);
    assert!(top(-10.0) < 99.75 && top(-1.0) < 99.75 && top(3.0) > 99.99 && top(10.0) > 99.99);
    assert!(machine.work(true, &files).is_empty() && machine.start(true).is_err());
}
