//! Judges the speeds and feeds of a program: the spindle's, each tooth's, and those of the rotary axes.
//!
//! In the air a feed does no harm, since the control may slow down there. So the limits on feeds hold only where the
//! tool is at the stock.

use std::f64::consts::PI;

use recontour_machine::SetupSheet;
use recontour_refusal::Refusal;

use crate::motion::{Motion, Segment};
use crate::place::Place;
use crate::read::Step;

/// Tells whether the ball is no higher above the target than the stock can be.
pub type IsAtStock<'a> = &'a dyn Fn(&Segment) -> bool;

/// Refuses a speed that is past the spindle's own, or past the cutting speed that the tool allows.
pub fn check_spindle(sheet: SetupSheet, steps: &[Step], place: Place) -> Result<(), Refusal> {
    let limits = [
        ("max_rpm in [spindle]", sheet.machine.spindle.max_rpm.unwrap_or(f64::INFINITY)),
        ("the tool's max_speed_m_min", 1e3 * sheet.cutter.max_speed_m_min / (PI * sheet.cutter.diameter_mm)),
    ];
    for (block, rpm) in steps.iter().filter(|step| step.spindle_on).filter_map(|it| Some((it.block, it.spindle_rpm?))) {
        if let Some((limit, limit_rpm)) = limits.into_iter().find(|&(_, limit_rpm)| rpm > limit_rpm) {
            return Err(Refusal::SpinsTooFast { place: place(block), rpm, limit, limit_rpm });
        }
    }
    Ok(())
}

pub fn check_chips(sheet: SetupSheet, motion: &Motion, is_at_stock: IsAtStock, place: Place) -> Result<(), Refusal> {
    let limit_mm = sheet.cutter.max_chip();
    let chip_mm = |segment: &Segment| segment.feed_mm_per_rev / f64::from(sheet.cutter.flutes);
    match motion.cuts().find(|segment| chip_mm(segment) > limit_mm && is_at_stock(segment)) {
        Some(segment) => {
            Err(Refusal::ChipTooThick { place: place(segment.number), chip_mm: chip_mm(segment), limit_mm })
        }
        None => Ok(()),
    }
}

/// Returns the fastest speed of a rotary axis at feed, in °/s. It refuses a cut that an axis cannot keep up with,
/// because slowing down leaves a mark.
pub fn check_turning(sheet: SetupSheet, motion: &Motion, is_at_stock: IsAtStock, place: Place) -> Result<f64, Refusal> {
    let letters = sheet.machine.kinematics.letters();
    let limits = sheet.machine.rotary_deg_per_s();
    let mut fastest = 0.0_f64;
    for segment in motion.cuts() {
        for ((deg_per_s, limit), axis) in segment.turning_deg_per_s.into_iter().zip(limits).zip(letters) {
            if deg_per_s <= limit {
                fastest = fastest.max(deg_per_s);
            } else if is_at_stock(segment) {
                return Err(Refusal::TurnsTooFast { place: place(segment.number), axis, deg_per_s, limit });
            }
        }
    }
    Ok(fastest)
}
