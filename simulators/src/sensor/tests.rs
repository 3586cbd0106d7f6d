use recontour_hal::keyence::command::{Buffered, ReadFrom};
use recontour_hal::{Invalid, Profile};

use super::*;
use crate::geometry::Vec3;
use crate::machine::Machine;
use crate::test_blade::{BALL, Blade, EDGE_Z, LYING};
use crate::{Mesh, Workpiece};

/// A controller in simulated time, with the head held still.
struct Bench {
    controller: Controller,
    machine: Snapshot,
    now: f64,
}

impl Bench {
    /// The laser line runs along Y, with its origin at `origin` on the level table.
    fn new(mesh: Mesh, origin: [f64; 3]) -> Self {
        Self::with(SensorConfig::default(), mesh, origin)
    }

    fn with(sensor: SensorConfig, mesh: Mesh, origin: [f64; 3]) -> Self {
        let config = Arc::new(Truth::from(crate::Config { sensor, ..Default::default() }));
        let workpiece = Workpiece::from_mesh(mesh, LYING).unwrap();
        let controller = Controller::new(config.clone(), workpiece.fixture.clone());
        let mut machine = Machine::new(config.clone(), workpiece, BALL).snapshot();
        Arc::make_mut(&mut machine.context).tool = 99;
        machine.pose.gauge =
            Vec3::from(origin) + Vec3::from(config.machine.table_centre) - Vec3::from(config.sensor.origin);
        let mut bench = Self { controller, machine, now: 0.0 };
        bench.set(Item::PEAK_SENSITIVITY, 4);
        bench
    }

    /// The reply to a request whose frame `alter` has changed.
    fn send(&mut self, request: Request, alter: impl Fn(&mut Vec<u8>)) -> Vec<u8> {
        let mut frame = Vec::new();
        let mut out = Vec::new();
        request.encode(&mut frame);
        alter(&mut frame);
        self.controller.handle(&frame, self.now, true, &|_| self.machine.clone(), &mut out);
        out
    }

    fn ask(&mut self, request: Request) -> (u8, Vec<u8>) {
        let out = self.send(request, |_| {});
        let reply = Reply::decode(&out).unwrap();
        (reply.code, reply.data.to_vec())
    }

    fn set(&mut self, item: Item, value: u32) {
        assert_eq!(self.ask(Request::SetSetting(Level::Running, item.address(0), value)), (code::OK, vec![0; 4]));
    }

    fn profiles(&mut self, count: usize) -> Vec<Vec<Result<f64, Invalid>>> {
        self.now += 0.01 + 0.001 * count as f64;
        let mut profile = Profile::new(&LAYOUT);
        let read = |_| {
            let (_, data) = self.ask(Request::ReadProfiles { from: ReadFrom::Oldest, count: 1, erase: true });
            FORMAT.decode_record(Buffered::decode(&data).unwrap().unwrap().records, &mut profile).unwrap();
            profile.heights_mm().collect()
        };
        (0..count).map(read).collect()
    }

    /// The columns that have a height in most of 20 profiles, as their x and median height.
    fn typical(&mut self) -> Vec<(f64, f64)> {
        let profiles = self.profiles(20);
        let median = |column: usize| {
            let mut heights: Vec<_> = profiles.iter().filter_map(|profile| profile[column].ok()).collect();
            heights.sort_by(f64::total_cmp);
            (heights.len() > 10).then(|| (LAYOUT.x_mm(column), heights[heights.len() / 2]))
        };
        (0..LAYOUT.columns).filter_map(median).collect()
    }
}

fn round_nose() -> Mesh {
    Blade { radius: 3.0, ..Blade::PRISM }.mesh()
}

#[test]
fn a_round_nose_is_seen_where_it_is_and_noisier_towards_its_shoulders() {
    let profiles = Bench::new(round_nose(), [0.0, -1.0, EDGE_Z + 0.5]).profiles(1000);
    // The apex is at x = 1, which is column 420.
    for (column, incidence_sine) in [(420, 0.0_f64), (390, 0.5), (471, 0.85)] {
        let cosine = (1.0 - incidence_sine.powi(2)).sqrt();
        let errors = profiles.iter().filter_map(|profile| profile[column].ok()).map(|z| z - (3.0 * cosine - 3.5));
        let errors: Vec<_> = errors.filter(|error| error.abs() < 0.2).collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        let sigma = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        assert!(errors.len() > 980 && mean.abs() < 0.001, "{column}: {mean}");
        assert!((sigma * cosine / 0.005 - 1.0).abs() < 0.1, "{column}: {sigma}");
    }
    // 72° and the flank beyond.
    assert!(profiles.iter().all(|profile| profile[477..500].iter().all(|z| *z == Err(Invalid::NoPeak))));
}

#[test]
fn dropouts_and_reflections_are_rare_and_of_the_stated_size() {
    // Over the flat top of the clamp.
    let profiles = Bench::new(round_nose(), [0.0, 0.0, EDGE_Z - 22.0]).profiles(4000);
    let flat = || profiles.iter().flat_map(|profile| &profile[520..640]);
    let dropouts = flat().filter(|z| z.is_err()).count() as f64 / flat().count() as f64;
    assert!((0.001..0.003).contains(&dropouts), "{dropouts}");
    let stray = |z: &Result<f64, _>| z.is_ok_and(|z| z.abs() > 0.05);
    assert!(flat().filter(|z| stray(z)).all(|z| (0.27..2.03).contains(&z.unwrap().abs())));
    assert!(profiles.iter().any(|profile| profile[520..640].windows(4).any(|run| run.iter().all(stray))));
    assert!(profiles.windows(3).any(|run| (520..640).any(|column| run.iter().all(|profile| stray(&profile[column])))));
}

#[test]
fn the_field_of_view_is_a_trapezoid() {
    // The outer edge of the clamp's top is 12.7 mm from the blade's middle.
    for (z, half_width) in [(-22.9, 19.48), (0.0, 16.0), (22.9, 12.52)] {
        let seen = Bench::new(round_nose(), [0.0, 9.0 - half_width, EDGE_Z - 22.0 - z]).typical();
        let (x, height) = seen[seen.len() - 1];
        assert!((x - half_width).abs() < 0.06 && (height - z).abs() < 0.01, "{x} {height}");
    }
    assert_eq!(Bench::new(round_nose(), [0.0, 0.0, EDGE_Z + 23.1]).typical(), []);
}

#[test]
fn the_spindle_angle_turns_the_line_and_its_offset() {
    let mut bench = Bench::new(Blade { sweep: 10.0, ..Blade::PRISM }.mesh(), [0.0, 0.0, EDGE_Z]);
    Arc::make_mut(&mut bench.machine.context).spindle_angle = 90.0;
    // The offset turns from (0.4, −0.3) to (0.3, 0.4), and the line now runs towards −X.
    bench.machine.pose.gauge += Vec3::new(0.1, -0.7, 0.0);
    let along_the_edge: Vec<_> = bench.typical().into_iter().filter(|(x, _)| x.abs() < 14.0).collect();
    assert!(along_the_edge.len() > 550);
    assert!(along_the_edge.iter().all(|(x, z)| (z + x * 10.0_f64.to_radians().tan()).abs() < 0.008));
}

#[test]
fn the_mounting_turns_about_x_then_y_then_z() {
    // Over the flat top of the clamp, 1 mm below the origin.
    let sensor = SensorConfig { rotate_deg: [20.0, 5.0, 90.0], ..Default::default() };
    let mut bench = Bench::with(sensor, round_nose(), [0.0, 9.0, EDGE_Z - 21.0]);
    let seen: Vec<_> = bench.typical().into_iter().filter(|(x, _)| x.abs() < 2.0).collect();
    let [about_x, about_y] = [20.0_f64, 5.0].map(f64::to_radians);
    assert!(seen.len() > 70);
    assert!(seen.iter().all(|(x, z)| (z * about_x.cos() * about_y.cos() - x * about_y.sin() + 1.0).abs() < 0.008));

    bench.controller.enable_laser(false);
    assert!(bench.profiles(3).iter().flatten().all(|z| *z == Err(Invalid::NoPeak)));
}

#[test]
fn the_blade_hides_the_clamp_from_the_receiver() {
    // With the line along the span, the receiver is off to one side of the blade.
    let mut bench = Bench::new(round_nose(), [0.1, 0.0, EDGE_Z - 22.0]);
    Arc::make_mut(&mut bench.machine.context).spindle_angle = 90.0;
    bench.set(Item::DEAD_ZONE, 1);
    let middle = bench.machine.pose.gauge.y - 0.7;
    let [near, far] = [-8.0, 8.0].map(|y| {
        bench.machine.pose.gauge.y = middle + y;
        bench.profiles(1)[0][300..500].iter().filter(|z| **z == Err(Invalid::DeadZone)).count()
    });
    assert_eq!([near, far], [0, 200]);
}

#[test]
fn each_invalid_code_needs_its_setting() {
    let mut bench = Bench::new(round_nose(), [0.0, 0.0, EDGE_Z - 22.0]);
    let codes = |bench: &mut Bench| {
        let profiles = bench.profiles(200);
        Invalid::ALL.map(|code| profiles.iter().flatten().any(|z| *z == Err(code)))
    };
    assert_eq!(codes(&mut bench), [true, false, false, false]);
    bench.set(Item::PEAK_WIDTH_FILTER, 1);
    assert_eq!(codes(&mut bench), [true, true, false, false]);
    bench.set(Item::AVERAGING, 2);
    let waiting: Vec<_> = bench.profiles(5).iter().map(|profile| profile[400] == Err(Invalid::JudgementWait)).collect();
    assert_eq!(waiting, [true, true, true, false, false]);
    Arc::make_mut(&mut bench.machine.context).tool = 5;
    assert_eq!(codes(&mut bench), [true, false, false, false]);
    assert_eq!(bench.typical(), []);
}

#[test]
fn the_filters_quieten_the_noise() {
    let rms = |item: Item, value: u32| {
        let mut bench = Bench::new(round_nose(), [0.0, 0.0, EDGE_Z - 22.0]);
        bench.set(Item::PEAK_WIDTH_FILTER, 1);
        bench.set(item, value);
        let profiles = bench.profiles(100);
        let squares: Vec<_> =
            profiles.iter().flat_map(|profile| profile[540..620].iter().flatten()).map(|z| z * z).collect();
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() / 0.005
    };
    // The median of five normal values has 0.54 of their deviation.
    for (item, value, expected) in [(Item::SMOOTHING, 2, 0.5), (Item::AVERAGING, 4, 0.25), (Item::MEDIAN_X, 2, 0.54)] {
        assert!((rms(item, value) / expected - 1.0).abs() < 0.1, "{}", item.name);
    }
}

#[test]
fn a_late_stream_catches_up_with_the_true_instants() {
    let mut bench = Bench::new(round_nose(), [0.0, 0.0, EDGE_Z]);
    bench.set(Item::SAMPLING_FREQUENCY, 5);
    let start_code = Prepared::decode(&bench.ask(Request::PrepareStream(StreamFrom::Next)).1).unwrap().start_code;
    assert_eq!(bench.ask(Request::StartStream(start_code + 1)).0, code::WRONG_START_CODE);
    assert_eq!(bench.ask(Request::StartStream(start_code)).0, code::OK);

    let exposed = std::cell::RefCell::new(Vec::new());
    let world = |time| {
        exposed.borrow_mut().push(time);
        bench.machine.clone()
    };
    let mut due = Vec::new();
    while let Outgoing::Record(time) = bench.controller.next_outgoing(1.0, &world, &mut Vec::new()) {
        due.push(time);
    }
    let exposed = exposed.into_inner();
    assert!((499..=501).contains(&exposed.len()));
    assert!(exposed.windows(2).all(|pair| (19e-6..61e-6).contains(&((pair[1] - pair[0]) / 0.002 - 1.0).abs())));
    let delays = || due.iter().zip(&exposed).map(|(due, exposed)| due - exposed);
    assert!(delays().all(|delay| (0.0015..0.0025).contains(&delay)));
    assert!(delays().any(|delay| delay < 0.0016) && delays().any(|delay| delay > 0.0024));
}

#[test]
fn faulty_requests_get_the_controllers_codes() {
    let mut bench = Bench::new(round_nose(), [0.0; 3]);
    let refusal = bench.send(Request::StopStream, |frame| frame[6] = 0);
    assert_eq!((refusal.len(), refusal[8]), (16, 0x21));
    assert!(Reply::decode(&refusal).is_err());
    let lengthen = |frame: &mut Vec<u8>| {
        frame.extend([0; 4]);
        frame[0] += 4;
        frame[12] += 4;
    };
    assert_eq!(bench.send(Request::StopStream, lengthen)[17], 0x32);
    assert_eq!(bench.send(Request::ReloadStaged { saved: true }, |frame| frame[20] = 2)[17], 0x42);
    assert_eq!(bench.ask(Request::ApplyStaged(Level::Staged)).0, 0x42);
    assert_eq!(bench.ask(Request::SetSetting(Level::Staged, Item::PEAK_SENSITIVITY.address(0), 0)).0, 0x42);
    assert_eq!(bench.ask(Request::GetSetting(Level::Running, Item::TILT_CORRECTION.address(0))), (0, vec![0; 28]));
}

#[test]
fn a_stream_starts_only_as_it_was_prepared() {
    let mut bench = Bench::new(round_nose(), [0.0; 3]);
    let prepare = |bench: &mut Bench| {
        Request::StartStream(
            Prepared::decode(&bench.ask(Request::PrepareStream(StreamFrom::Resume)).1).unwrap().start_code,
        )
    };
    assert_eq!(bench.ask(Request::StartStream(0)).0, 0xA2);
    let start = prepare(&mut bench);
    assert_eq!(bench.send(start, |frame| frame[20] = 0x48)[17], 0xA2);
    bench.ask(Request::ClearMemory);
    assert_eq!(bench.ask(start).0, 0xA4);
    let start = prepare(&mut bench);
    assert_eq!([start, Request::StopStream].map(|request| bench.ask(request).0), [0, 0]);
    // The buffer holds 16 s at this rate.
    for (now, code) in [(10.0, 0), (20.0, 0x81)] {
        bench.now = now;
        assert_eq!(bench.ask(Request::PrepareStream(StreamFrom::Resume)).0, code);
    }
}

#[test]
fn a_full_buffer_overwrites_its_oldest_profiles() {
    let mut bench = Bench::new(round_nose(), [0.0, 0.0, EDGE_Z]);
    let oldest = Request::ReadProfiles { from: ReadFrom::Oldest, count: 1, erase: false };
    assert_eq!(bench.ask(oldest).0, code::NO_PROFILE);
    bench.now = 20.0;
    let (_, data) = bench.ask(oldest);
    let buffered = Buffered::decode(&data).unwrap().unwrap();
    assert_eq!(u64::from(buffered.newest - buffered.first + 1), BUFFER_PROFILES);
}

/// The counts and true X of the profiles of the next 2 s, in which X follows `path`.
fn follow(mm_per_count: f64, settings: &[(Item, u32)], path: impl Fn(f64) -> f64) -> Vec<(i32, f64)> {
    let encoder = Some(Encoder { axis: EncoderAxis::X, mm_per_count });
    let mut bench = Bench::with(SensorConfig { encoder, ..Default::default() }, round_nose(), [0.0, 0.0, 500.0]);
    for &(item, value) in settings.iter() {
        bench.set(item, value);
    }
    let start_code = Prepared::decode(&bench.ask(Request::PrepareStream(StreamFrom::Next)).1).unwrap().start_code;
    bench.ask(Request::StartStream(start_code));
    let looked_at = std::cell::Cell::new(0.0);
    let world = |time| {
        let mut machine = bench.machine.clone();
        machine.pose.gauge.x = path(time);
        looked_at.set(path(time));
        machine
    };
    let mut found = Vec::new();
    let mut record = Vec::new();
    let mut profile = Profile::new(&LAYOUT);
    while let Outgoing::Record(_) = bench.controller.next_outgoing(2.0, &world, &mut record) {
        FORMAT.decode_record(&std::mem::take(&mut record), &mut profile).unwrap();
        found.push((profile.encoder.cast_signed(), looked_at.get()));
    }
    found
}

#[test]
fn the_encoder_triggers_both_ways_but_no_faster_than_the_sampling_frequency() {
    let triggered = |counts| {
        [(Item::TRIGGER_MODE, 2), (Item::ENCODER_INPUT, 3), (Item::ENCODER_SKIPPING, 1), (Item::SKIPPED_COUNTS, counts)]
    };
    let there_and_back = |time: f64| 12.0105 - 24.02 * (time - 1.0).abs();
    let found = follow(0.001, &triggered(50), there_and_back);
    let steps: Vec<_> = found.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    let runs: Vec<_> = steps.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    assert_eq!(runs, [(50, 479), (-50, 480)]);
    assert!(found[0].0 < 0 && found[479].0 > 0, "the count wraps");
    let zero = |(count, x): (i32, f64)| x - f64::from(count) * 0.001;
    assert!(found.iter().all(|&pair| (zero(pair) - zero(found[0])).abs() < 0.00101));

    // Triggers come at 2.4 kHz, so every third is taken.
    let found = follow(0.001, &triggered(10), |time| 24.0 * time);
    assert!(found.len() > 1590 && found.windows(2).all(|pair| pair[1].0 - pair[0].0 == 30));
}

#[test]
fn free_running_profiles_carry_the_count_too() {
    let found = follow(-0.001, &[(Item::ENCODER_INPUT, 2)], |time| 5.0 * time * time);
    let zero = |(count, x): (i32, f64)| x + f64::from(count) * 0.002;
    assert!(found.len() > 1990 && found.iter().all(|&pair| (zero(pair) - zero(found[0])).abs() < 0.00201));
}
