//! The `weld` object of `report.json`. docs/formats.md describes the keys.

use recontour_adaption::part::weld::Method;
use recontour_adaption::weld::Restored;
use recontour_adaption::weld::case::Volumes;
use recontour_adaption::weld::models::Model;
use recontour_adaption::weld::prelocate::FirstGuess;
use recontour_cam::toolpath::weld::Compensation;
use recontour_formats::number::rounded as round;
use recontour_geometry::Interval;
use serde::{Deserialize, Serialize};

use crate::plot::Series;

#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Weld {
    pub start: Option<FirstGuess>,
    /// The numbers of samples on the platform, on the clean blade and on the weld.
    pub points: [usize; 3],
    /// The directions that the scan leaves undetermined.
    pub held: Vec<String>,
    /// The outcome of each rigid location model that was tried.
    pub models: Vec<Outcome>,
    pub method: Option<Method>,
    /// The fitted displacement of each clean section, as three series against span position. They are the shift along
    /// the chord and the shift across it, in millimetres, and the twist in degrees.
    pub sections: [Series; 3],
    /// The same three quantities as in `sections`, as the spline along the span predicts them.
    pub bend: [Series; 3],
    /// The clean blade's distance from the rebuilt surface: root mean square, and greatest.
    pub misfit_mm: Option<[f64; 2]>,
    /// One curvature comb for each of the report's sections. It lists the target's points, each followed by the end of
    /// its tooth.
    pub combs: Vec<Series>,
    pub volumes: Option<Volumes>,
    /// The greatest height of the weld above the end face.
    pub too_long_mm: Option<f64>,
    /// The greatest step at the seam, as measured by the last rescan.
    pub step_mm: Option<f64>,
    pub compensation: Option<Compensation>,
    /// The distortion outside the cut from peak to valley, as measured by a scan after the cut.
    pub distortion_mm: Option<f64>,
    pub region: Option<PatchReport>,
}

/// The region that is cut, which the `roll` command can then strengthen.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct PatchReport {
    /// The region's range of span. It stops short of the blade's tip, where sections are not whole.
    pub span_mm: [f64; 2],
    /// The region's range of depth behind the leading edge, or `None` if it covers the whole chord.
    pub depth_mm: Option<[f64; 2]>,
}

impl PatchReport {
    pub(crate) fn of(restored: &Restored) -> Self {
        const CLEAR_OF_TIP_MM: f64 = 0.5;
        let grid = restored.blade.grid();
        let airfoil = &restored.blade.airfoil;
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
    /// The reason why the model's constraints cannot be met, or `None` if they are met.
    pub cause: Option<String>,
    pub rms_mm: f64,
    /// The motion from the scan's frame to the model's: a rotation about X, Y and Z in that order, followed by
    /// `shift_mm`.
    pub rotate_deg: [f64; 3],
    pub shift_mm: [f64; 3],
}
