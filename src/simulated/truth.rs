//! Measures the true nose of a simulated blade, in each stretch that a report calls repaired. It is only for judging.

use std::ops::RangeInclusive;

use recontour_adaption::edge::profile;
use recontour_adaption::part::EdgePart;
use recontour_cam::Setup;
use recontour_geometry::frames::Point;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V3};
use recontour_inspection::report::Report;
use recontour_simulators as simulators;

use super::{on_table, orientation};

/// Sections this near to an end of the repair are not judged, because they run out through the blade's end.
const END_MARGIN_MM: f64 = 1.0;

/// The simulator's measure of the nose against a model, over a range of the span on the table.
type Measure<'a> =
    &'a dyn Fn(&simulators::Mesh, RangeInclusive<f64>) -> Result<simulators::NoseForm, simulators::Error>;

/// Each figure is that of the worst stretch.
pub struct TrueNose {
    /// Against the shape that was to be made. The cut is not meant to copy a model's facets or sharp corners, and the
    /// nose may be scaled or have stock on it.
    pub form_mm: f64,
    pub uncut_share: f64,
    /// Against the model as its file has it.
    pub form_to_file_mm: f64,
    /// Whether the two shapes differ by fairing.
    pub is_faired: bool,
}

impl TrueNose {
    pub fn of(setup: &Setup, part: &EdgePart, report: &Report, measure: Measure) -> Result<Self, simulators::Error> {
        let nominal = &part.nominal;
        let placement = setup.placement.transform();
        let span = V3::from(orientation(setup).span);
        let along_table = |s: f64| placement.point(Point::new(nominal.edge.frame(s).origin)).coordinates().dot(&span);
        let against = |model: &Mesh| {
            let model = on_table(setup, model);
            let mut form_mm = 0.0_f64;
            let mut uncut_share = 0.0_f64;
            for &[low, high] in &report.repaired_spans_mm {
                let repaired = profile::stretch(nominal, Interval::new(low, high));
                let judged = repaired.grown(-END_MARGIN_MM.min(0.25 * repaired.length()));
                let Interval { low, high } = Interval::around([judged.low, judged.high].map(along_table));
                let form = measure(&model, low..=high)?;
                form_mm = form_mm.max(form.deviation);
                uncut_share = uncut_share.max(form.uncut_share);
            }
            Ok::<_, simulators::Error>((form_mm, uncut_share))
        };
        let to_file = against(&nominal.solid.mesh)?;
        let scale = report.chord_loss.as_ref().and_then(|loss| loss.nose_scale).unwrap_or(1.0);
        let polish_mm = part.file.repair.polish_stock_mm;
        let is_faired = nominal.is_reshaped() || nominal.edge.is_square;
        let is_as_file = !is_faired && scale == 1.0 && polish_mm == 0.0;
        let (form_mm, uncut_share) =
            if is_as_file { to_file } else { against(&nominal.faired_mesh(scale, polish_mm))? };
        Ok(Self { form_mm, uncut_share, form_to_file_mm: to_file.0, is_faired })
    }
}
