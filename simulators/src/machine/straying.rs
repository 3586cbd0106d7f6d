//! Where the ball really cuts: the mill's geometry, its drives, its warmth, the tool, and what the force bends.

use super::kinematics::{Pose, Spindle};
use super::motion::Move;
use crate::geometry::Vec3;
use crate::workpiece::{Capsule, Stock};
use crate::{BallTool, BuiltMill};

/// The spindle's growth approaches its end with this time constant.
const WARMING_S: f64 = 600.0;
/// The step by which the direction of the contact is found.
const PROBE_MM: f64 = 0.002;
/// The depth of cut at which ploughing makes its stated share of the force.
const PLOUGHING_DEPTH_MM: f64 = 0.03;

/// What the cuts so far have left behind in the machine.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Straying {
    /// How far each slide stands from its command, within its backlash.
    play_mm: Vec3,
    cut_s: f64,
    cut_m: f64,
}

impl Straying {
    /// Takes one cutting move, and returns how far the slides lie from their commands during it.
    pub fn slides(&mut self, machine: &BuiltMill, motion: &Move) -> Vec3 {
        let errors = &machine.errors;
        let way = motion.to.gauge - motion.from.gauge;
        let seconds = 60.0 * motion.way().norm() / motion.feed.unwrap_or(machine.rapid);
        let half_mm = 0.5 * errors.backlash_mm;
        self.play_mm = (self.play_mm - way).map(|play| play.clamp(-half_mm, half_mm));
        self.cut_s += seconds;
        let velocity = (way / seconds.max(1e-6)).map(|speed| speed.clamp(-machine.rapid / 60.0, machine.rapid / 60.0));
        self.play_mm - errors.lags_s.component_mul(&velocity)
    }

    /// Returns the true centre of the ball at a commanded pose.
    pub fn centre(&self, machine: &BuiltMill, ball: &BallTool, pose: Pose, slides_mm: Vec3) -> Vec3 {
        let errors = &machine.errors;
        let grown_mm = errors.growth_mm * (1.0 - (-self.cut_s / WARMING_S).exp());
        let length_mm = ball.length + errors.length_mm + grown_mm - ball.diameter / 2.0;
        Spindle::truly_at(machine, &Pose { gauge: pose.gauge + slides_mm, ..pose }).table_point(Vec3::z() * -length_mm)
    }

    /// Returns the volume that the ball really takes out of `stock`, when its centre would sweep `swept`.
    pub fn bitten(&mut self, machine: &BuiltMill, stock: &Stock, swept: Capsule) -> Capsule {
        let errors = &machine.errors;
        let radius = swept.radius + errors.radius_mm - errors.wear_mm_per_m * self.cut_m;
        let moved = |by: Vec3| Capsule::new(swept.start + by, swept.end + by, radius);
        let depth = stock.penetration(&moved(Vec3::zeros()));
        if depth <= 0.0 {
            return moved(Vec3::zeros());
        }
        self.cut_m += 1e-3 * (swept.end - swept.start).norm();

        // Only the part of the force that acts across the blade bends it, and only that part of the bending shows.
        let (across, span_share) = stock.thickness_direction(swept.end);
        let facing = ((stock.penetration(&moved(across * PROBE_MM)) - depth) / PROBE_MM).clamp(-1.0, 1.0);
        let share = errors.tool_give_share + errors.blade_give_share * (0.5 + span_share) * facing * facing;
        Capsule::new(swept.start, swept.end, radius - give_mm(depth, share, errors.ploughing_share))
    }
}

/// Returns how far a ball gives way that would enter to `depth_mm`. That is `share` of the force, counted as a depth, at
/// the depth which remains after it.
fn give_mm(depth_mm: f64, share: f64, ploughing_share: f64) -> f64 {
    // With x as the root of the remaining depth, the depth is `square` x² + `linear` x.
    let square = 1.0 + share * (1.0 - ploughing_share);
    let linear = share * ploughing_share * PLOUGHING_DEPTH_MM.sqrt();
    let root = ((linear * linear + 4.0 * square * depth_mm).sqrt() - linear) / (2.0 * square);
    depth_mm - root * root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_edge_is_pushed_further_out_of_a_light_cut_and_less_far_out_of_a_heavy_one() {
        let [sharp, rounded] = [0.0, 0.6].map(|ploughing| [0.006, 0.045, 0.3].map(|it| give_mm(it, 0.5, ploughing)));
        assert!((sharp[0] - 0.002).abs() < 1e-12 && (sharp[2] - 0.1).abs() < 1e-12, "{sharp:?}");
        assert!(rounded[0] > 0.003 && (rounded[1] - 0.015).abs() < 1e-12 && rounded[2] < 0.08, "{rounded:?}");
    }
}
