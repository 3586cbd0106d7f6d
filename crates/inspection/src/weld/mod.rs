//! What the reports say of a welded blade. docs/formats.md describes the keys.

mod after;
mod damage;
mod drawing;
pub(super) mod page;

use recontour_adaption::part::weld::Method;
use recontour_adaption::weld::case::Volumes;
use recontour_adaption::weld::location::LEVER_MM;
use recontour_adaption::weld::models::Model;
use recontour_adaption::weld::prelocate::FirstGuess;
use recontour_adaption::weld::regions::Region;
use recontour_adaption::weld::{Account, Blade, Restored};
use recontour_cam::toolpath::weld::Compensation;
use recontour_formats::number::rounded as round;
use recontour_geometry::{Interval, V3};
use serde::{Deserialize, Serialize};

pub use self::after::{apart, describe_cut, describe_distortion};
pub use self::damage::describe_damage;
use crate::conformance::Conformance;
use crate::figure::{Figure, Mark, Sheet, State};
use crate::report::{Report, Series};

#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Weld {
    pub start: Option<FirstGuess>,
    /// On the platform, the clean blade and the weld.
    pub points: [usize; 3],
    /// The directions that the scan leaves undetermined.
    pub held: Vec<String>,
    /// Those that were tried.
    pub models: Vec<Outcome>,
    pub method: Option<Method>,
    /// Along the chord and across in millimetres, and the twist in degrees: by span, for each clean section.
    pub sections: [Series; 3],
    /// The same as it is predicted.
    pub bend: [Series; 3],
    /// The clean blade's distance from the rebuilt surface: root mean square, and greatest.
    pub misfit_mm: Option<[f64; 2]>,
    /// One for each of the report's sections: the target's points, each followed by the end of its tooth.
    pub combs: Vec<Series>,
    pub volumes: Option<Volumes>,
    /// The most that stands on the end face.
    pub too_long_mm: Option<f64>,
    /// By the last rescan.
    pub step_mm: Option<f64>,
    pub compensation: Option<Compensation>,
    /// From peak to valley outside the cut, by a scan after it.
    pub distortion_mm: Option<f64>,
    pub region: Option<PatchReport>,
}

/// What is cut, for `roll` to strengthen.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct PatchReport {
    /// It ends where sections are no longer whole.
    pub span_mm: [f64; 2],
    /// Behind the leading edge, unless it is the whole chord.
    pub depth_mm: Option<[f64; 2]>,
}

impl PatchReport {
    fn of(restored: &Restored) -> Self {
        const CLEAR_OF_TIP_MM: f64 = 0.5;
        let grid = restored.blade.grid();
        let airfoil = restored.blade.airfoil;
        let cells = (0..grid.rows_on_blade * grid.columns).filter(|&cell| restored.repaired[cell]);
        let places: Vec<(f64, f64)> = cells.map(|cell| grid.middle(cell)).collect();
        let level = |s: f64, t: f64| airfoil.chart.surface.at(s, t).dot(&airfoil.span);
        let tip =
            Interval::around(Interval::new(0.0, 1.0).divided(40).into_iter().map(|t| level(airfoil.levels.high, t)));
        let span = Interval::around(
            places.iter().map(|&(s, t)| level(s, t).min(tip.low - CLEAR_OF_TIP_MM) * airfoil.span.sum()),
        );
        let depth = Interval::around(places.iter().map(|&(s, t)| airfoil.place(s, t)[1]));
        let is_whole = depth.length() > airfoil.place(restored.extent().at(0.5), 0.5)[1] - 1.0;
        Self {
            span_mm: [span.low, span.high].map(round),
            depth_mm: (!is_whole).then(|| [depth.low, depth.high].map(round)),
        }
    }
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Outcome {
    pub model: Model,
    /// Why it does not hold.
    pub cause: Option<String>,
    pub rms_mm: f64,
    /// From the scan's frame to the model's: turned about X, Y and Z in that order, then shifted.
    pub rotate_deg: [f64; 3],
    pub shift_mm: [f64; 3],
}

pub fn angles(pose: &nalgebra::Isometry3<f64>) -> [f64; 3] {
    <[f64; 3]>::from(pose.rotation.euler_angles()).map(f64::to_degrees)
}

fn series(blade: Blade, bends: impl Iterator<Item = (f64, V3)> + Clone) -> [Series; 3] {
    let scales = [1.0, 1.0, (1.0 / LEVER_MM).to_degrees()];
    let point = |part: usize, (level, bend): (f64, V3)| {
        [level * blade.airfoil.span.sum(), bend[part] * scales[part]].map(round)
    };
    [0, 1, 2].map(|part| bends.clone().map(|at| point(part, at)).collect())
}

/// As far as the location has got.
pub fn describe_location(blade: Blade, account: &Account, report: &mut Report) {
    let outcome = |solved: &recontour_adaption::weld::models::Solved| {
        let pose = solved.location.pose * account.moved.unwrap_or_default();
        let cause = solved.fault.as_ref().map(|fault| fault.to_string().split(';').next().unwrap_or_default().into());
        Outcome {
            model: solved.model,
            cause,
            rms_mm: solved.rms,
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
        sections: series(blade, account.sections.iter().map(|section| (section.level, section.bend))),
        ..Weld::default()
    });
}

/// A figure whose greatest value has a limit.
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

/// The greatest value, with its span position.
fn greatest(blade: Blade, values: impl Iterator<Item = (f64, f64, f64)>) -> Option<(f64, f64)> {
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
    (weld.volumes, weld.too_long_mm) = (Some(volumes), restored.cap.highest);
    (report.sections, weld.combs) =
        drawing::levels(restored).map(|s| drawing::section(restored, s)).into_iter().unzip();
    let spans = Interval::around([restored.extent().low, restored.extent().high].map(|s| s * blade.airfoil.span.sum()));
    report.repaired_span_mm = Some([spans.low, spans.high].map(round));

    let welded = restored.relief.samples.iter().zip(&restored.spots).filter(|(_, spot)| spot.region == Region::Weld);
    let heights = |sign: f64| greatest(blade, welded.clone().map(|(it, _)| (it.s, it.t, sign * it.height)));
    let method = "Allowance: the weld's height above the target, clear of its toe, as the median of nine cells.";
    let least = heights(-1.0).map(|(span, depth)| (span, -depth));
    let mut limits = vec![
        bounded("least allowance", method, least, None),
        bounded("greatest allowance", method, heights(1.0), None),
    ];
    limits[0].limit = Some(blade.part.file.weld.min_allowance_mm);
    let is_filled = restored.check_material().is_ok();
    limits[0].result = if is_filled { Mark::In } else { Mark::Out };
    limits[0].conformance = if is_filled { Conformance::In } else { Conformance::Out };
    let map = Some(drawing::map(restored, &restored.relief));
    report.inspection = vec![Sheet { state: State::Welded, sections: Vec::new(), limits, worst: Vec::new(), map }];
}
