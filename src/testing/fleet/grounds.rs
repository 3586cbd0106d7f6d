//! Whether a refusal names something that is truly amiss with the blade or its scan.

use recontour_cam::Setup;
use recontour_refusal::Refusal;
use recontour_refusal::damage::DamageRefusal;
use recontour_refusal::limit::{LimitRefusal, Rule};
use recontour_refusal::mismatch::Mismatch;
use recontour_refusal::trial::TrialRefusal;
use recontour_refusal::weld::WeldRefusal;
use recontour_simulators::DamageKind;

use super::blade::Blade;
use super::rehearsed::Rehearsed;
use crate::error::JobError;

/// A smooth edge costs about this much more chord than its worst section needs, and a sharp trailing edge reads short.
const FOR_SMOOTHNESS_MM: f64 = 0.08;
/// The receiver looks from 32°, so a wall hides the root from a slope of 1.6; on a swept edge, from this.
const HIDING_SLOPE: f64 = 1.2;
/// The simulator's own round nicks are this deep at most, and wear round a nick blurs its depth by this much.
const ROUND_NICK_MM: f64 = 0.25;
const NICK_BLUR_MM: f64 = 0.05;
const NOISY_MM: f64 = 0.025;
/// Views that lie nearer than this to each other are as good as a calibration leaves them.
const SHIFTED_MM: f64 = 0.015;

/// The kind of reason, whether it is true, and the true figure if there is one.
pub fn of(blade: &Blade, setup: &Setup, cell: &Rehearsed, failure: &JobError) -> (&'static str, bool, String) {
    let scan = &setup.machine.scan;
    // A raster line needs profiles on both sides, so a hole grows by a step. On the nose it may be as wide as that is.
    let is_hole = |width: f64, limit: f64| width + scan.step_mm > limit.min(setup.part.file().repair.max_gap_mm);
    let is_outage =
        blade.outage.is_some_and(|(_, count)| is_hole(f64::from(count) * scan.feed_mm_min / 60e3, f64::INFINITY));
    let is_dull = blade.spot.is_some_and(|(_, depth, diameter)| {
        is_hole(diameter, if depth.abs() < blade.nose + 0.5 * diameter { blade.nose } else { f64::INFINITY })
    });
    let has = |is_kind: fn(DamageKind) -> bool| blade.damage.iter().any(|one| is_kind(one.kind));
    let is_bent = has(|kind| matches!(kind, DamageKind::Curl | DamageKind::Tear));
    let is_steep = |one: &recontour_simulators::Damage| {
        matches!(one.kind, DamageKind::Notch { .. }) && 2.0 * one.depth > HIDING_SLOPE * one.width
    };
    let hides_root = is_bent || blade.damage.iter().any(is_steep);
    let is_noisy = blade.noise > NOISY_MM;
    let is_shifted = blade.shifted.is_some_and(|(_, aside)| aside.norm() > SHIFTED_MM);
    let has_hollow = blade.weld.is_some_and(|(_, is_underfilled)| is_underfilled);

    let refusal = match failure {
        JobError::Gap(_) => return ("lost profiles or a hole", is_outage || is_dull, String::new()),
        JobError::Refused(refusal) => refusal,
        _ => return ("other", false, String::new()),
    };
    let (kind, is_true) = match refusal {
        Refusal::NotScanned { .. }
        | Refusal::Weld(WeldRefusal::NotScanned { .. })
        | Refusal::Limit(LimitRefusal::NotScanned { .. }) => {
            ("lost profiles or a hole", is_outage || is_dull || hides_root)
        }
        Refusal::ChordLoss { .. } | Refusal::NoseDoesNotFit { .. } => return of_chord(blade, setup, cell),
        Refusal::Limit(LimitRefusal::Exceeded { rule: Rule::Nick, limit_mm, .. }) => {
            let deepest = blade.damage.iter().map(|one| one.depth).fold(ROUND_NICK_MM.min(0.3 * blade.wear), f64::max);
            ("nick limit", deepest + NICK_BLUR_MM > *limit_mm)
        }
        Refusal::Damage(DamageRefusal::RootNotSeen { .. } | DamageRefusal::NoseNotSeen { .. }) => {
            ("root not seen", hides_root || is_dull)
        }
        Refusal::Damage(DamageRefusal::Curled { .. }) => ("curl", is_bent),
        Refusal::Damage(DamageRefusal::Deposit { .. }) => {
            ("burr", is_bent || has(|kind| matches!(kind, DamageKind::Burr { .. })))
        }
        Refusal::Damage(DamageRefusal::BesideWeld { .. }) | Refusal::Weld(WeldRefusal::Deformed { .. }) => {
            ("notch beside a weld", !blade.damage.is_empty())
        }
        Refusal::Weld(WeldRefusal::Underfilled { .. }) => ("underfilled", has_hollow),
        Refusal::NoisyScan { .. } => ("noise", is_noisy),
        Refusal::ViewsScatter { .. } => ("noise", is_noisy || is_shifted),
        Refusal::ViewsDisagree { .. }
        | Refusal::ViewAlone { .. }
        | Refusal::Trial(TrialRefusal::ViewAside { .. })
        | Refusal::Mismatch(Mismatch::Doubled { .. })
        | Refusal::Damage(DamageRefusal::Ledge { .. }) => ("shifted view", is_shifted),
        _ => ("other", false),
    };
    (kind, is_true, String::new())
}

fn of_chord(blade: &Blade, setup: &Setup, cell: &Rehearsed) -> (&'static str, bool, String) {
    let needed_mm = cell.solid().least_loss();
    let is_past = |more_mm: f64| needed_mm + FOR_SMOOTHNESS_MM + more_mm > blade.limit;
    // With its trailing edge in the clamp, a blade that sits back looks like one whose flanks have worn thin.
    let back_mm = -blade.clamping.translation.z;
    let is_misclamped = !blade.is_upright && back_mm > setup.part.file().clamping.repeatability_mm;
    let truth = format!("{needed_mm:.3} mm in truth; ");
    if is_past(0.0) || !is_misclamped {
        ("chord limit", is_past(0.0), truth)
    } else {
        ("sits back, trailing edge hidden", is_past(back_mm), truth)
    }
}
