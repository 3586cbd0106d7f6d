//! Starts, pauses, stops and saves a scan by axis positions alone.
//!
//! A reference acts once, when the spindle has stood still on it for the holding time, and only if it
//! makes sense in the present state. Passing through it, creeping over it or dithering round it is not
//! standing still. It acts again only after the spindle has been well away.

use recontour_geometry::V3;
use recontour_machine::sensor::References;

/// How near to a reference position the spindle must stand.
const AT_REFERENCE_MM: f64 = 0.02;
/// The most that the spindle may move while it counts as standing still.
const STILL_MM: f64 = 0.001;
/// How far the spindle must move away from a reference before that reference can act again.
const AWAY_MM: f64 = 0.5;
/// The fewest samples that prove a standstill. Two positions with a long stall between them prove nothing about the
/// time in between.
const LEAST_SAMPLES: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Idle,
    Scanning { view: u32 },
    Paused { view: u32 },
    Stopped,
    Saved,
}

#[derive(Clone, Copy)]
enum Signal {
    Start,
    Pause,
    Stop,
    Save,
}

/// A spell of standing still.
struct Stand {
    place: V3,
    since_s: f64,
    samples: u32,
}

pub struct Trigger {
    references: [(Signal, V3); 4],
    hold_s: f64,
    state: State,
    stand: Option<Stand>,
    /// The position of the reference that acted last. It is cleared once the spindle has left it.
    spent: Option<V3>,
}

impl Trigger {
    pub fn new(references: &References, z: f64) -> Self {
        let References { start_mm, pause_mm, stop_mm, save_mm, hold_s } = *references;
        let all =
            [(Signal::Start, start_mm), (Signal::Pause, pause_mm), (Signal::Stop, stop_mm), (Signal::Save, save_mm)];
        let references = all.map(|(signal, [x, y])| (signal, V3::new(x, y, z)));
        Self { references, hold_s, state: State::Idle, stand: None, spent: None }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn observe(&mut self, time: f64, place: V3) {
        self.spent = self.spent.filter(|spent| (place - spent).norm() < AWAY_MM);
        let stand = self.stand.take().filter(|stand| (place - stand.place).norm() <= STILL_MM);
        let stand = self.stand.insert(stand.unwrap_or(Stand { place, since_s: time, samples: 0 }));
        stand.samples = stand.samples.saturating_add(1);
        if self.spent.is_some() || stand.samples < LEAST_SAMPLES || time - stand.since_s < self.hold_s {
            return;
        }
        if let Some(&(signal, reference)) =
            self.references.iter().find(|(_, at)| (place - at).norm() <= AT_REFERENCE_MM)
        {
            self.spent = Some(reference);
            self.state = match (self.state, signal) {
                (State::Idle | State::Stopped, Signal::Start) => State::Scanning { view: 0 },
                (State::Paused { view }, Signal::Start) => State::Scanning { view: view + 1 },
                (State::Scanning { view }, Signal::Pause) => State::Paused { view },
                (State::Scanning { .. } | State::Paused { .. }, Signal::Stop) => State::Stopped,
                (State::Stopped, Signal::Save) => State::Saved,
                (state, _) => state,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFERENCES: References = References {
        start_mm: [0.0, 0.0],
        pause_mm: [10.0, 0.0],
        stop_mm: [20.0, 0.0],
        save_mm: [30.0, 0.0],
        hold_s: 0.15,
    };

    /// The state after two seconds of X moving like this.
    fn after(x: impl Fn(f64) -> f64) -> State {
        let mut trigger = Trigger::new(&REFERENCES, 0.0);
        (0..250).map(|i| f64::from(i) * 0.008).for_each(|time| trigger.observe(time, V3::x() * x(time)));
        trigger.state()
    }

    fn visiting(places: &[f64]) -> State {
        after(|time| places.get((time / 0.25) as usize).copied().unwrap_or(99.0))
    }

    #[test]
    fn standing_on_the_references_runs_a_scan() {
        assert_eq!(visiting(&[0.0]), State::Scanning { view: 0 });
        assert_eq!(visiting(&[0.0, 10.0]), State::Paused { view: 0 });
        assert_eq!(visiting(&[0.0, 10.0, 0.0, 5.0, 0.0]), State::Scanning { view: 1 });
        assert_eq!(visiting(&[0.0, 20.0, 30.0]), State::Saved);
    }

    #[test]
    fn references_out_of_order_do_nothing() {
        assert_eq!(visiting(&[30.0, 20.0, 10.0]), State::Idle);
        assert_eq!(visiting(&[0.0, 30.0]), State::Scanning { view: 0 });
    }

    #[test]
    fn passing_creeping_and_dithering_do_nothing() {
        assert_eq!(after(|time| 50.0 * (time - 1.0)), State::Idle);
        assert_eq!(after(|time| (time - 1.0) / 60.0), State::Idle);
        assert_eq!(after(|time| 0.01 * (40.0 * time).sin()), State::Idle);
        assert_eq!(after(|time| if (1.0..1.1).contains(&time) { 0.0 } else { 5.0 }), State::Idle);
    }
}
