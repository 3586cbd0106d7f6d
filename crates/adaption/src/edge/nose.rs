//! One section of the surface to cut: the seated nose, and flanks that blend into the blade.
//!
//! A flank is the seated nominal flank, displaced by a B-spline that starts with no value and no slope,
//! so it leaves the nose tangentially. The displacement is fitted to a share of the distance to the
//! measured flank, rising smoothly from none to all over the transition; so it meets that flank
//! tangentially too. An apron then lifts clear, so that a small error of measurement leaves no ledge. Stock for
//! polishing stands on the nose, and fades over the transition.

use nalgebra::{Point2, Rotation2, Similarity2};
use recontour_geometry::curve::{CurveFit, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::{Interval, V2, smoothstep};

use super::apron;
use super::apron::APRON_MM;
use super::worn::WornSection;
use crate::part::EdgePart;
use crate::part::outline::SIDES;

/// The most that the design's own camber turns the nose, in radians: more would change the inlet angle.
const MAX_TURN_RAD: f64 = 0.02;
const FLANK_SPANS: usize = 6;
/// The number of straight pieces into which a section's outline is divided.
pub const PIECES: usize = 160;

/// Where the nose sits in one section.
#[derive(Clone, Copy)]
pub struct Seating {
    pub s: f64,
    pub recession_mm: f64,
    /// The nose's sideways offset from the measured camber line.
    pub sideways_mm: f64,
    /// The ratio of the nose's size to the nominal nose's.
    pub scale: f64,
}

impl Seating {
    /// Returns the transform that takes a point of the nominal section to its seated position.
    pub fn pose(self, part: &EdgePart, worn: &WornSection) -> impl Fn(V2) -> V2 + use<> {
        let Self { s, recession_mm, sideways_mm, scale } = self;
        let nose = part.nominal.nose_depth(s);
        let run = 0.5 * part.file.repair.transition_mm;
        let nominal = |depth: f64| V2::new(depth, part.nominal.camber(s, depth).0);
        let seated = |depth: f64| V2::new(depth + recession_mm, worn.middle(depth + recession_mm) + sideways_mm);
        let way = |line: &dyn Fn(f64) -> V2, from: f64| line(from + run) - line(from);
        let angle_to = |to: V2| Rotation2::rotation_between(&way(&nominal, nose), &to).angle();
        let bent_rad = angle_to(way(&seated, nose)) - camber_turn_rad(part, s, recession_mm);
        let turn = Rotation2::new(bent_rad + designed_turn_rad(part, s, recession_mm));
        let pose = Similarity2::new(seated(scale * nose) - turn * nominal(nose) * scale, turn.angle(), scale);
        move |point| (pose * Point2::from(point)).coords
    }

    /// Returns the target's outline in this section, from the `−y` apron round the nose to the `+y` apron.
    pub fn outline(self, part: &EdgePart, worn: &WornSection) -> Vec<V2> {
        let outline = part.nominal.outline(self.s);
        let pose = self.pose(part, worn);
        let nose = part.nominal.nose_depth(self.s);
        let transition = part.file.repair.transition_mm;
        let polish_mm = part.file.repair.polish_stock_mm;
        let seated_at = |tau: f64| pose(outline.at(tau) + outline.normal(tau) * polish_mm / self.scale);
        let displacements = SIDES.map(|side| {
            let mut breaks = Interval::new(0.0, transition).divided(FLANK_SPANS);
            breaks.extend([transition + 0.5 * APRON_MM, transition + APRON_MM]);
            let mut fit = CurveFit::new(Knots::new(breaks));
            fit.hold(0.0, 0, 0.0);
            fit.hold(0.0, 1, 0.0);
            for run in Interval::new(0.0, transition + APRON_MM).stepped(0.1_f64.min(transition / 30.0)) {
                let seated = seated_at(outline.at_depth(side, nose + run / self.scale));
                let lift = apron::lift_mm(&part.file.repair, run);
                fit.add(run, smoothstep(run / transition) * (worn.flank(side, seated.x) - seated.y) + side * lift, 1.0);
            }
            fit.solve(Smoothing::fairing(0.0))
        });
        let point = |tau: f64| {
            let run = self.scale * (outline.at(tau).x - nose).max(0.0);
            seated_at(tau) + V2::y() * displacements[usize::from(tau > 0.0)].at(run)
        };
        outline.front(nose + (transition + APRON_MM) / self.scale).divided(PIECES).into_iter().map(point).collect()
    }
}

/// Returns how far the nominal camber line turns behind the nose, if the nose slides back along it by `recession_mm`.
fn camber_turn_rad(part: &EdgePart, s: f64, recession_mm: f64) -> f64 {
    let run_mm = 0.5 * part.file.repair.transition_mm;
    let middle = |depth: f64| part.nominal.camber(s, depth).0;
    let heading = |from: f64| (middle(from + run_mm) - middle(from)).atan2(run_mm);
    let nose_mm = part.nominal.nose_depth(s);
    heading(nose_mm + recession_mm) - heading(nose_mm)
}

/// Returns how far a nose that is seated so deep is turned on a blade that service has not bent.
pub fn designed_turn_rad(part: &EdgePart, s: f64, recession_mm: f64) -> f64 {
    camber_turn_rad(part, s, recession_mm).clamp(-MAX_TURN_RAD, MAX_TURN_RAD)
}

/// Returns how far a point lies outside an outline from [`Seating::outline`], in millimetres. The distance is negative
/// inside the material that stays.
pub fn clearance(outline: &[V2], point: V2) -> f64 {
    let from_piece = |[a, b]: &[V2; 2]| {
        let run = b - a;
        let away = point - a - run * ((point - a).dot(&run) / run.norm_squared()).clamp(0.0, 1.0);
        away.norm().copysign(run.perp(&away))
    };
    outline.array_windows().map(from_piece).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NEG_INFINITY)
}
