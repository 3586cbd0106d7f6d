//! A scan in simulated time, as the events that the two links would deliver.
//!
//! The sensor looks at a plane that rises along X, so a raster line's height tells where it was really taken.

use rand::{Rng, SeedableRng};
use recontour_geometry::V3;
use recontour_geometry::axes::{ControlAngles, ReportedAxes};
use recontour_hal::keyence::record::Format;
use recontour_hal::{HEIGHT_UNITS_PER_MM, Layout};
use recontour_machine::Chain;
use recontour_machine::sensor::{Encoder, MotionAxis, Mounting, References};

use crate::assembler::Assembler;
use crate::setup::{Devices, ScanSetup, Station};
use crate::{Event, Line, RawScan};

const SLOPE: f64 = 0.2;
const ACCELERATION_MM_PER_S2: f64 = 2000.0;
const RAPID_MM_PER_S: f64 = 500.0;
/// The motion is tabulated at this interval.
const TICK_S: f64 = 2e-4;
/// The least time that any message takes on a link.
const LATENCY_S: f64 = 0.5e-3;
const POLL_PERIOD_S: f64 = 8e-3;
const BLOCK: u32 = 32;
const STALL_S: f64 = 0.05;
const REFERENCES: References = References {
    start_mm: [-20.0, 10.0],
    pause_mm: [20.0, 10.0],
    stop_mm: [20.0, 20.0],
    save_mm: [10.0, 20.0],
    hold_s: 0.15,
};

pub fn setup(columns: usize) -> ScanSetup {
    let mounting = Mounting {
        sound_incidence_deg: Mounting::default_sound_incidence(),
        tool_number: 99,
        origin_mm: [0.0, 0.0, -200.0],
        rotate_deg: [0.0, 0.0, 90.0],
        profile_delay_ms: 1e3 * LATENCY_S,
        position_delay_ms: 1.5,
        by_hand: false,
        body_mm: Mounting::default_body(),
    };
    let station = Station {
        kinematics: Chain::trunnion([0.0, 0.0, -600.0], [0.0, 0.0, -550.0]),
        mounting,
        references: REFERENCES,
        retract_z_mm: 0.0,
        offset_mm: [0.0; 3],
        encoder: None,
        motion: MotionAxis::X,
        crosswise_from: None,
        max_pose_error_mm: 0.03,
        feed_mm_min: 3000.0,
        rotate_deg: [0.0; 3],
        shift_mm: [0.0; 3],
        fine: None,
        rear: None,
        edge_box_mm: [[-1e3; 3], [1e3; 3]],
    };
    let devices = Devices {
        columns,
        first_x: -20_000,
        pitch: 5000,
        trigger_period_s: 1e-3,
        position_period_s: 3e-3,
        has_clock: false,
    };
    ScanSetup { station, devices }
}

#[derive(Clone, Copy)]
pub struct Rig {
    pub seed: u64,
    pub feed_mm_min: f64,
    /// The time between two profiles, in seconds.
    pub period: f64,
    /// The length of each pass in millimetres. A pass starts at X = 0.
    pub length: f64,
    pub views: usize,
    /// Every message is delayed at random by up to twice this many seconds.
    pub jitter: f64,
    /// The fraction by which the sensor's clock runs slow. The control's clock runs fast by the same fraction.
    pub drift: f64,
    /// The period at which the control refreshes its positions, in seconds.
    pub refresh: f64,
    /// The share of the control's replies that repeat the previous position.
    pub stale: f64,
    /// Seconds between stalls, on each link.
    pub stall_every: f64,
    /// The feed override factor, as a function of the seconds since the pass began.
    pub knob: fn(f64) -> f64,
    /// Whether positions come as a stream, in blocks. If not, they are polled.
    pub streamed: bool,
    /// The encoder's millimetres per count, if an encoder triggers the sensor. It triggers a profile every 50 counts.
    pub encoder: Option<f64>,
}

/// One message that a link delivers. A profile here has a single height.
#[derive(Clone, Copy)]
pub enum Delivery {
    Profile { arrived: f64, trigger: u32, encoder: u32, height: [i32; 1] },
    Position { sent: f64, arrived: f64, axes: ReportedAxes, tick: Option<u32> },
}

impl Delivery {
    pub fn arrived(&self) -> f64 {
        let (Self::Profile { arrived, .. } | Self::Position { arrived, .. }) = *self;
        arrived
    }

    pub fn event(&self) -> Event<'_> {
        match *self {
            Self::Profile { arrived, trigger, encoder, ref height } => {
                Event::Profile { arrived, trigger, encoder, heights: height }
            }
            Self::Position { sent, arrived, axes, tick } => Event::Position { sent, arrived, axes, tick },
        }
    }
}

impl Rig {
    pub const SHOP_FLOOR: Self = Self {
        seed: 1,
        feed_mm_min: 3000.0,
        period: 1e-3,
        length: 130.0,
        views: 3,
        jitter: 2e-3,
        drift: 100e-6,
        refresh: 3e-3,
        stale: 0.05,
        stall_every: 1.7,
        knob: |_| 1.0,
        streamed: false,
        encoder: None,
    };

    /// Returns this rig's scan setup, with the delays that a calibration would find.
    pub fn setup(&self) -> ScanSetup {
        let mut setup = setup(1);
        setup.station.feed_mm_min = self.feed_mm_min;
        setup.station.mounting.position_delay_ms = 1e3
            * match self.streamed {
                true => LATENCY_S,
                // This is a polled position's mean age when it is first seen.
                false => 0.5 * self.refresh.min(POLL_PERIOD_S),
            };
        setup.station.encoder = self.encoder.map(|mm_per_count| Encoder { axis: MotionAxis::X, mm_per_count });
        (setup.devices.trigger_period_s, setup.devices.position_period_s) = (self.period, self.refresh);
        setup
    }

    /// Returns the spindle's position at intervals of `TICK_S`.
    fn motion(&self) -> Vec<V3> {
        let mut places = vec![V3::zeros()];
        let mut go = |to: V3, speed: &dyn Fn(f64) -> f64, dwell: f64| {
            let from = places[places.len() - 1];
            let begun = places.len();
            let length = (to - from).norm();
            let mut done = 0.0;
            let mut now = 0.0_f64;
            while done < length {
                let wanted = speed((places.len() - begun) as f64 * TICK_S);
                now = wanted.clamp(now - ACCELERATION_MM_PER_S2 * TICK_S, now + ACCELERATION_MM_PER_S2 * TICK_S);
                now = now.min((2.0 * ACCELERATION_MM_PER_S2 * (length - done)).sqrt());
                done = (done + now * TICK_S).min(length);
                places.push(from.lerp(&to, done / length));
            }
            places.resize(places.len() + (dwell / TICK_S) as usize, to);
        };
        let reference = |[x, y]: [f64; 2]| V3::new(x, y, 0.0);
        for view in 1..=self.views {
            go(reference(REFERENCES.start_mm), &|_| RAPID_MM_PER_S, 0.4);
            go(V3::new(0.0, 0.0, -50.0), &|_| RAPID_MM_PER_S, 0.0);
            go(V3::new(self.length, 1.0, -52.0), &|time| (self.knob)(time) * self.feed_mm_min / 60.0, 0.0);
            go(V3::new(self.length, 1.0, 0.0), &|_| RAPID_MM_PER_S, 0.0);
            go(
                reference(if view < self.views { REFERENCES.pause_mm } else { REFERENCES.stop_mm }),
                &|_| RAPID_MM_PER_S,
                0.4,
            );
        }
        go(reference(REFERENCES.save_mm), &|_| RAPID_MM_PER_S, 0.4);
        places
    }

    /// Returns all the messages of both links, in order of arrival.
    pub fn deliveries(&self) -> Vec<Delivery> {
        let places = self.motion();
        let mut rng = rand_pcg::Pcg64::seed_from_u64(self.seed);
        let end = (places.len() - 2) as f64 * TICK_S;
        let phases = [rng.random::<f64>(), rng.random(), rng.random()];
        let at = |time: f64| {
            let ticks = time.clamp(0.0, end) / TICK_S;
            places[ticks as usize].lerp(&places[ticks as usize + 1], ticks.fract())
        };
        let mut carried = |sent: f64, link: usize| {
            let due = sent + LATENCY_S + 2.0 * self.jitter * rng.random::<f64>();
            let stalled_for = (due + phases[link] * self.stall_every) % self.stall_every;
            due + (STALL_S - stalled_for).max(0.0)
        };

        let mut all = Vec::new();
        let mut arrived = 0.0_f64;
        let mut profile = |count: u32, taken: f64, x: f64, encoder: u32| {
            arrived = arrived.max(carried(taken, 0));
            let height = [(SLOPE * x * HEIGHT_UNITS_PER_MM).round() as i32];
            all.push(Delivery::Profile { arrived, trigger: count.wrapping_add(u32::MAX - 2000), encoder, height });
        };
        if let Some(pitch) = self.encoder.map(|mm_per_count| 50.0 * mm_per_count) {
            let mut count = 0;
            let mut last = 0.0;
            for (tick, [from, to]) in places.array_windows().map(|ends| ends.map(|end| end.x / pitch)).enumerate() {
                let mark = from.max(to).floor();
                let taken = (tick as f64 + (mark - from) / (to - from)) * TICK_S;
                if from.floor() != to.floor() && taken - last > 0.5e-3 {
                    profile(count, taken, mark * pitch, (50 * mark as i32 - 20_000).cast_unsigned());
                    (count, last) = (count + 1, taken);
                }
            }
        } else {
            for (count, taken) in (0..(end / self.period) as u32)
                .map(|count| (count, f64::from(count) * self.period * (1.0 + self.drift)))
            {
                profile(count, taken, at(taken).x, 0);
            }
        }

        // The C axis stands at 0°, and its last digit flickers between 0 and 359.9999.
        let read = |time: f64| ReportedAxes {
            linear: at(time).map(|value| (value * 1e4).round() / 1e4),
            angles: ControlAngles {
                tilt: 0.0,
                turn: if ((7.0 * time) as u32).is_multiple_of(2) { 0.0 } else { 359.9999 },
            },
        };
        let period = self.refresh * (1.0 - self.drift);
        if self.streamed {
            for first in (0..(end / period) as u32).step_by(BLOCK as usize) {
                let sampled = |tick: u32| (f64::from(tick) + phases[2]) * period;
                let arrived = carried(sampled(first + BLOCK - 1), 1);
                let sample = |tick: u32| Delivery::Position {
                    sent: arrived,
                    arrived,
                    axes: read(sampled(tick)),
                    tick: Some(tick.wrapping_sub(900)),
                };
                all.extend((first..first + BLOCK).map(sample));
            }
        }
        let mut sent = 0.0;
        let mut axes = read(0.0);
        let mut repeats = rand_pcg::Pcg64::seed_from_u64(!self.seed);
        while sent < end && !self.streamed {
            let asked = carried(sent, 1);
            let arrived = carried(asked, 1);
            if !repeats.random_bool(self.stale) {
                axes = read(asked - (asked + phases[2]) % period);
            }
            all.push(Delivery::Position { sent, arrived, axes, tick: None });
            sent = arrived.max(((sent / POLL_PERIOD_S + 1e-6).floor() + 1.0) * POLL_PERIOD_S);
        }
        all.sort_by(|a, b| a.arrived().total_cmp(&b.arrived()));
        all
    }

    pub fn assemble(&self, deliveries: &[Delivery]) -> RawScan {
        let mut assembler = Assembler::new(self.setup(), 0.25);
        for delivery in deliveries.iter() {
            assembler.feed(delivery.event());
        }
        assembler.finish()
    }
}

/// Returns how far from `x` a height was really taken, in millimetres along X. `x` is the position assigned to it.
pub fn misplacement(x: f64, height: i32) -> f64 {
    f64::from(height) / HEIGHT_UNITS_PER_MM / SLOPE - x
}

pub fn rms(errors: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = errors.into_iter().fold((0.0, 0.0), |(sum, count), error| (sum + error * error, count + 1.0));
    (sum / count).sqrt()
}

/// Returns the position error of each valid line, in millimetres along the motion.
pub fn errors(lines: &[Line]) -> impl Iterator<Item = f64> {
    let valid = lines.iter().filter(|line| recontour_hal::Invalid::from_code(line.heights[0]).is_none());
    valid.map(|line| misplacement(line.axes.linear.x, line.heights[0]))
}

const LAYOUT: Layout = Layout { first_x: -2_000_000, pitch: 5000, columns: 800 };
/// The format of the profile records that the benchmarks use.
pub const FORMAT: Format = Format::new(LAYOUT, 10).expect("a valid format");

/// Encodes `count` profile records of a curved surface with 5 µm of noise. Every point is valid.
pub fn records(count: usize) -> Vec<u8> {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut records = Vec::new();
    for _ in 0..count {
        let heights: Vec<i32> = (-400..400).map(|x: i32| 200_000 - 2 * x * x + rng.random_range(-866..866)).collect();
        FORMAT.encode_record(0, 0, &heights, &mut records);
    }
    records
}
