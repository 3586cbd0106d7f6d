//! Finds a clamped blade's position along its chord, from a root or a platform that the scan shows.

use recontour_geometry::stats::subsample;
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V3};

use super::judge::Trial;
use super::model::SampledModel;
use super::patch::Thinned;
use super::search;
use crate::part::EdgePart;

/// Points this far past the ends of the edge belong to a root, a platform or a shroud, if the model extends there.
const BEYOND_MM: f64 = 2.0;
/// The share of a scan's points that must lie past the ends of the edge for a fit to be tried.
const LEAST_SHARE: f64 = 0.01;
/// A fit whose uncertainty along the chord is greater than this has found no face that points along the chord, and is
/// not used.
const MOST_DOUBT_MM: f64 = 0.06;

/// Returns two tables over `s`, in millimetres: how far the blade sits forward of its model, and the uncertainty of
/// that. The result is `None` if the scan shows no root or platform that fixes the position.
pub fn by_root(part: &EdgePart, cloud: &[V3]) -> Option<[Table; 2]> {
    let nominal = &part.nominal;
    let domain = part.nominal.edge.domain();
    let edge = Interval::around([domain.low, domain.high].map(|s| nominal.span_at(s))).grown(BEYOND_MM);
    let whole = nominal.solid.mesh.extent(nominal.edge.span_axis);
    let tried = subsample(cloud, 5000);
    let levels = tried.iter().map(|point| point.dot(&nominal.edge.span_axis));
    let beyond = levels.filter(|&level| whole.contains(level) && !edge.contains(level)).count();
    if beyond as f64 <= LEAST_SHARE * tried.len() as f64 {
        return None;
    }
    let model = SampledModel::new(part);
    let scan = Thinned::new(cloud, model.spacing_mm, part.file.repair.max_gap_mm);
    let trials = Trial::all(&model, &scan, search::nearby(&model, &scan));
    let best = super::judge::leaders(trials).ok()?.into_iter().find(|trial| trial.is_clamped(&model))?;
    let found: Vec<(f64, (f64, f64))> =
        domain.divided(8).into_iter().map(|s| (s, best.along_chord(&model, s))).collect();
    let [forward, doubt] = [
        Table::new(found.iter().map(|&(s, (forward_mm, _))| (s, forward_mm))),
        Table::new(found.iter().map(|&(s, (_, doubt_mm))| (s, doubt_mm))),
    ];
    (doubt.values().low < MOST_DOUBT_MM).then_some([forward, doubt])
}
