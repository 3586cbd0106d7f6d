//! Predicts how far the finishing passes bend the blade, and whether it can chatter.
//!
//! The force is the mean one: the specific cutting force of the simulated chip, times the volume that is removed, over
//! the way that the edges go. All of it is taken to push the blade aside, as it does with so thin a chip. These are
//! estimates to a factor of two. They decide on warnings and refusals; only a trial cut's measurement moves a path.

mod beam;
mod compliance;

use std::f64::consts::TAU;

use recontour_adaption::part::EdgePart;
use recontour_adaption::part::clamping::Support;
use recontour_cutting::{Angles, Conditions, Patch};
use recontour_geometry::stats::quantile;
use recontour_geometry::stock::Stock;
use recontour_refusal::trial::TrialRefusal;
use serde::{Deserialize, Serialize};

use crate::Setup;

/// A place is on a flank if its normal lies within 45° of the blade's thickness.
const FLANK_COS: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// The force is worked out for a depth that this share of the flanks does not exceed.
const DEPTH_QUANTILE: f64 = 0.9;
/// The damping ratio of a clamped blade, with what the rubbing of the tool adds.
const DAMPING_RATIO: f64 = 0.03;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Bending {
    /// How the blade is held. It is `None` if the part file does not say, and the root alone is then assumed.
    pub support: Option<Support>,
    pub force_n: f64,
    /// The stiffness across the edge where that is least, which is `at_span_mm`.
    pub stiffness_n_mm: f64,
    pub at_span_mm: f64,
    pub bending_mm: f64,
    /// The height of the marks that chatter could leave. It is `None` if the cut is stable at every speed.
    pub chatter_mm: Option<f64>,
}

impl Bending {
    /// Returns `None` if the part file names no material, or if no flank is cut.
    pub fn predict(setup: &Setup, part: &EdgePart, stock: &Stock) -> Option<Self> {
        let cutting = &part.file.cutting;
        let tool = &part.file.tool;
        let material = cutting.material()?;
        let process = cutting.process(tool)?;
        let edge = &part.nominal.edge;

        let on_flanks = stock.rows.iter().flat_map(|row| {
            let across = edge.frame(row.s).across;
            row.dexels.iter().filter(move |dexel| dexel.direction.dot(&across).abs() > FLANK_COS)
        });
        let mut depths: Vec<f64> = on_flanks.map(|dexel| dexel.length_mm).filter(|&depth| depth > 0.0).collect();
        let depth_mm = quantile(&mut depths, DEPTH_QUANTILE)?.min(tool.max_depth());
        let angles = Angles { lead: 0.0, tilt: -cutting.inclination_deg };
        let thickest_mm = Conditions::of(&Patch::even(process, depth_mm, 8).cut(angles)).thickest_chip_mm;
        let chip_mm = (0.5 * thickest_mm).max(tool.min_chip_mm);

        let engaged_rad = (1.0 - depth_mm / tool.radius()).acos();
        let cutting_radius_mm = tool.radius() * (cutting.inclination_deg.to_radians() + 0.5 * engaged_rad).sin();
        let removed_mm3_min = depth_mm * process.stepover_mm * setup.feed_mm_min();
        let edge_speed_mm_min = TAU * cutting_radius_mm * setup.spindle_rpm();
        let force_n = material.specific_force_n_mm2(chip_mm) * removed_mm3_min / edge_speed_mm_min;

        let (s, compliance_mm_n) = compliance::greatest(part, material.modulus_n_mm2)?;
        // This is Tlusty's limit for one mode. Chatter grows until the edges leave the cut, which is by about a chip.
        let regenerative_n_mm = force_n / chip_mm;
        let can_chatter = regenerative_n_mm * compliance_mm_n > 2.0 * DAMPING_RATIO * (1.0 + DAMPING_RATIO);
        Some(Self {
            support: part.file.clamping.support,
            force_n,
            stiffness_n_mm: 1.0 / compliance_mm_n,
            at_span_mm: part.nominal.span_at(s),
            bending_mm: force_n * compliance_mm_n,
            chatter_mm: can_chatter.then_some(thickest_mm),
        })
    }

    /// Refuses a blade that, as the part file says it is held, bends by more than may be compensated.
    pub fn check(&self, limit_mm: f64) -> Result<(), TrialRefusal> {
        if self.support.is_none() || self.bending_mm <= limit_mm {
            return Ok(());
        }
        Err(TrialRefusal::BendsTooFar { span_mm: self.at_span_mm, bending_mm: self.bending_mm, limit_mm })
    }

    pub fn warnings(&self, tolerance_mm: f64, is_compensated: bool) -> Vec<String> {
        let Self { bending_mm, at_span_mm, .. } = self;
        let (premise, remedy) = match self.support {
            None => ("if it is held by its root alone, ", "support it, and give support in [clamping]"),
            Some(_) => ("", "support it nearer to the edge"),
        };
        let bends = (*bending_mm > tolerance_mm && !is_compensated).then(|| {
            let bends = format!("the blade bends by about {bending_mm:.3} mm at span {at_span_mm:.0} mm");
            format!("{premise}{bends}, and so keeps that much stock; {remedy}, or use trial_cut")
        });
        let chatters = self.chatter_mm.filter(|&marks_mm| marks_mm > tolerance_mm).map(|marks_mm| {
            format!("{premise}the blade can chatter, with marks of up to {marks_mm:.3} mm; {remedy}, or lower the feed")
        });
        bends.into_iter().chain(chatters).collect()
    }
}
