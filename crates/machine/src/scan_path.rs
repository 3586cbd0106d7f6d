//! The path of the sensor during a scan, in machine coordinates.

use recontour_geometry::axes::Rotary;
use recontour_geometry::{Interval, V3};

use crate::Machine;
use crate::sensor::MotionAxis;

#[derive(Clone)]
pub struct ScanPath {
    pub feed_mm_min: f64,
    pub views: Vec<View>,
}

#[derive(Clone)]
pub struct View {
    pub rotary: Rotary,
    pub motion: MotionAxis,
    /// The positions through which the slides move, in machine coordinates.
    pub points: Vec<V3>,
    /// The range of the slides along the pass's direction, in millimetres, over which the sensor must see a surface.
    pub sees: Interval,
    pub subject: Subject,
}

/// The feature that lies in the middle of the laser line during a view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// The leading edge. The middle of the laser line gets the fine raster.
    LeadingEdge,
    /// The trailing edge. Such views come last, and overlap none of the other views.
    TrailingEdge,
    Other,
}

/// One step of a scan program, in machine coordinates.
pub enum Action {
    Orient { spindle_deg: f64 },
    Index(Rotary),
    Over([f64; 2]),
    Height(f64),
    Pass(V3),
    Dwell { seconds: f64 },
}

impl ScanPath {
    /// Lists the steps of the scan program, which starts with the spindle retracted. Each view begins with a dwell at
    /// the start reference and ends with one at the pause reference. The last view ends at the stop reference instead,
    /// and the save reference follows.
    pub fn actions(&self, machine: &Machine) -> Vec<Action> {
        let references = &machine.references;
        let mut actions = Vec::new();
        let signal = |at: [f64; 2]| [Action::Over(at), Action::Dwell { seconds: 3.0 * references.hold_s }];
        for (i, view) in self.views.iter().enumerate() {
            if !machine.mounting.by_hand && (i == 0 || view.motion != self.views[i - 1].motion) {
                actions.push(Action::Orient { spindle_deg: machine.mounting.spindle_deg(view.motion) });
            }
            actions.push(Action::Index(view.rotary));
            actions.extend(signal(references.start_mm));
            if i == 0 && machine.start_dwell_s > 0.0 {
                actions.push(Action::Dwell { seconds: machine.start_dwell_s });
            }
            actions.extend(
                view.points.first().into_iter().flat_map(|at| [Action::Over(at.xy().into()), Action::Height(at.z)]),
            );
            actions.extend(view.points.iter().skip(1).copied().map(Action::Pass));
            actions.push(Action::Height(machine.travel.retract_z_mm));
            actions.extend(signal(if i + 1 < self.views.len() { references.pause_mm } else { references.stop_mm }));
        }
        actions.extend(signal(references.save_mm));
        actions.push(Action::Index(Rotary::default()));
        actions
    }
}

/// The length in millimetres of the run-up before, and the run-out after, the scanned stretch. Over this length the
/// feed settles and is measured.
pub fn run_up(feed_mm_min: f64) -> f64 {
    2.0 + 0.2 * feed_mm_min / 60.0
}
