//! Enters a welded blade in the report.

mod after;
mod damage;
mod drawing;
pub(super) mod page;

use recontour_adaption::part::WeldPart;
use recontour_adaption::weld::case::Volumes;
use recontour_adaption::weld::location::LEVER_MM;
use recontour_adaption::weld::regions::Region;
use recontour_adaption::weld::{Account, Restored};
use recontour_formats::number::rounded as round;
use recontour_geometry::{Interval, V3};

pub use self::after::{apart, describe_cut, describe_distortion};
pub use self::damage::describe_damage;
use crate::conformance::Conformance;
use crate::figure::{Figure, Mark, Sheet, State};
use crate::report::{Report, Series};
pub use crate::weld_summary::{Outcome, PatchReport, Weld};

pub fn angles(pose: &nalgebra::Isometry3<f64>) -> [f64; 3] {
    <[f64; 3]>::from(pose.rotation.euler_angles()).map(f64::to_degrees)
}

fn series(blade: &WeldPart, bends: impl Iterator<Item = (f64, V3)> + Clone) -> [Series; 3] {
    let scales = [1.0, 1.0, (1.0 / LEVER_MM).to_degrees()];
    let point = |part: usize, (level, bend): (f64, V3)| {
        [level * blade.airfoil.span.sum(), bend[part] * scales[part]].map(round)
    };
    [0, 1, 2].map(|part| bends.clone().map(|at| point(part, at)).collect())
}

/// Enters the blade's location in the report, as far as `account` has been filled in.
pub fn describe_location(blade: &WeldPart, account: &Account, report: &mut Report) {
    let outcome = |solved: &recontour_adaption::weld::models::Solved| {
        let pose = solved.location.pose * account.moved.unwrap_or_default();
        let cause = solved.fault.as_ref().map(|fault| fault.to_string().split(';').next().unwrap_or_default().into());
        Outcome {
            model: solved.model,
            cause,
            rms_mm: solved.rms_mm,
            rotate_deg: angles(&pose),
            shift_mm: pose.translation.into(),
        }
    };
    report.weld = Some(Weld {
        start: account.start,
        points: account.points,
        held: account.held.clone(),
        models: account.models.iter().map(outcome).collect(),
        method: account.method,
        sections: series(blade, account.sections.iter().map(|section| (section.level_mm, section.bend))),
        ..Weld::default()
    });
}

/// Makes a figure that has an optional upper limit. `worst` is its span position and its value, in millimetres.
fn bounded(name: &str, method: &str, worst: Option<(f64, f64)>, limit: Option<f64>) -> Figure {
    let (span_mm, actual) = worst.map(|(span, value)| (round(span), round(value))).unzip();
    let result = match (actual, limit) {
        (None, _) => Mark::NotMeasured,
        (Some(_), None) => Mark::NoTolerance,
        (Some(actual), Some(limit)) => {
            if actual <= limit {
                Mark::In
            } else {
                Mark::Out
            }
        }
    };
    let name = name.into();
    let method = method.into();
    let unit = "mm".into();
    let zone = Some("weld".into());
    Figure { name, method, unit, zone, span_mm, actual, limit, result, ..Figure::default() }
}

/// Takes triples of `s`, `t` and a value, and returns the span position of the greatest value, followed by that value.
fn greatest(blade: &WeldPart, values: impl Iterator<Item = (f64, f64, f64)>) -> Option<(f64, f64)> {
    values.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(s, t, value)| (blade.airfoil.place(s, t)[0], value))
}

pub fn describe(restored: &Restored, volumes: Volumes, report: &mut Report) {
    let blade = restored.blade;
    let weld = report.weld.get_or_insert_default();
    if let Some(bend) = &restored.location.bend {
        let first =
            weld.sections[0].first().map_or(blade.airfoil.levels.low, |[span, _]| span * blade.airfoil.span.sum());
        let levels = Interval::new(first, blade.airfoil.levels.high).divided(60);
        weld.bend = series(blade, levels.iter().map(|&level| (level, bend.at(level))));
    }
    let (squares, count) = restored.misfits().fold((0.0, 0.0), |(sum, count), it| (sum + it * it, count + 1.0));
    weld.misfit_mm =
        Some([(squares / f64::max(count, 1.0)).sqrt(), restored.misfits().map(f64::abs).fold(0.0, f64::max)]);
    weld.region = Some(PatchReport::of(restored));
    (weld.volumes, weld.too_long_mm) = (Some(volumes), restored.cap.highest_mm);
    (report.sections, weld.combs) =
        drawing::levels(restored).map(|s| drawing::section(restored, s)).into_iter().unzip();
    let spans = Interval::around([restored.extent().low, restored.extent().high].map(|s| s * blade.airfoil.span.sum()));
    report.repaired_span_mm = Some([spans.low, spans.high].map(round));

    let welded = restored.relief.samples.iter().zip(&restored.spots).filter(|(_, spot)| spot.region == Region::Weld);
    let heights = |sign: f64| greatest(blade, welded.clone().map(|(it, _)| (it.s, it.t, sign * it.height_mm)));
    let method = "Allowance: the weld's height above the target, clear of its toe, as the median of nine cells.";
    let least = heights(-1.0).map(|(span, depth)| (span, -depth));
    let mut limits = vec![
        bounded("least allowance", method, least, None),
        bounded("greatest allowance", method, heights(1.0), None),
    ];
    limits[0].limit = Some(blade.file.weld.min_allowance_mm);
    let is_filled = restored.check_material().is_ok();
    limits[0].result = if is_filled { Mark::In } else { Mark::Out };
    limits[0].conformance = if is_filled { Conformance::In } else { Conformance::Out };
    let map = Some(drawing::map(restored, &restored.relief));
    report.inspection = vec![Sheet { state: State::Welded, sections: Vec::new(), limits, worst: Vec::new(), map }];
}
