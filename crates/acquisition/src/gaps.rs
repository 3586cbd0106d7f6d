//! Checks a live scan against its plan for gaps, and names the cause of a gap.

use recontour_geometry::Interval;
use recontour_hal::Invalid;
use recontour_machine::scan_path::ScanPath;
use recontour_machine::sensor::Counts;

use crate::{Line, RawScan};

/// The longest gap that is accepted, in millimetres and in raster steps. The longer of the two applies.
const MAX_GAP: (f64, f64) = (1.0, 2.5);

#[derive(Debug, thiserror::Error)]
#[error("view {view} of the scan has no data from {axis} = {:.1} to {:.1}: {cause}; then scan again", gap.low, gap.high)]
pub struct Gap {
    view: u32,
    axis: String,
    gap: Interval,
    cause: String,
}

pub fn check(scan: &RawScan, path: &ScanPath, step: f64) -> Result<(), Gap> {
    for (number, view) in (0..).zip(&path.views).filter(|(_, view)| view.sees.length() > 0.0) {
        let sweep = view.motion.sweep(&scan.setup.station.kinematics, view.rotary);
        let widest = |counts: &dyn Fn(&Line) -> bool| {
            let lines = scan.lines.iter().filter(|line| line.view == number && counts(line));
            let places = lines.map(|line| view.sees.clamp(sweep.dot(&line.axes.linear)));
            let mut places: Vec<f64> = places.chain([view.sees.low, view.sees.high]).collect();
            places.sort_by(f64::total_cmp);
            let gaps = places.array_windows().map(|&[low, high]| Interval::new(low, high));
            gaps.max_by(|a, b| a.length().total_cmp(&b.length()))
                .filter(|gap| gap.length() > MAX_GAP.0.max(MAX_GAP.1 * step) + 1e-6)
        };
        let is_lit = |line: &Line| line.heights.iter().any(|&height| Invalid::from_code(height).is_none());
        let dark =
            "the sensor saw nothing there; check that its laser is on, and that the part stands where its file says";
        let found = widest(&|_| true).map(|gap| (gap, cause(scan))).or_else(|| Some((widest(&is_lit)?, dark.into())));
        if let Some((gap, cause)) = found {
            return Err(Gap { view: number + 1, axis: format!("{:?}", view.motion), gap, cause });
        }
    }
    Ok(())
}

fn cause(scan: &RawScan) -> String {
    match scan.counts {
        Counts { reconnections: 1.., .. } => "a link was lost; check its cable and its device".into(),
        Counts { lost: lost @ 1.., .. } => {
            format!("{lost} profiles were lost; check the network, and this computer's load and disk")
        }
        Counts { lost_lines: 1.., .. } => "the scan has more lines than are kept; raise step_mm".into(),
        Counts { late, silent_ms, .. }
            if 1e3 * late as f64 * scan.setup.devices.trigger_period_s > silent_ms as f64 =>
        {
            format!(
                "its poses were too uncertain, since {late} profiles came too late to be timed; check the sensor's link \
                 and this computer's load, or lower sampling_frequency_hz"
            )
        }
        Counts { silent_ms: silent @ 500.., .. } => {
            format!("the sensor sent nothing for {silent} ms; check that its laser is on")
        }
        _ if scan.setup.station.encoder.is_some() => {
            "the encoder gave no triggers, or its count did not follow the axis; check its wiring and mm_per_count"
                .into()
        }
        _ => "its poses were too uncertain; leave the feed and its override alone during a pass, or lower feed_mm_min"
            .into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rig;

    #[test]
    fn a_backlog_is_told_from_a_silence_by_which_was_longer() {
        let said = |late, silent_ms| {
            let counts = Counts { late, silent_ms, ..Counts::default() };
            cause(&RawScan { setup: rig::setup(1), lines: Vec::new(), fine_lines: Vec::new(), counts })
        };
        assert!(said(2000, 600).contains("2000 profiles came too late"));
        assert!(said(20, 600).contains("sent nothing for 600 ms"));
        assert!(said(0, 0).contains("leave the feed and its override alone"));
    }
}
