//! Takes a scan of a test blade as far as its target, and gives the report.

use recontour_adaption::testing::Shape;
use recontour_adaption::{ClampedEdge, Measurement, edge};
use recontour_cam::Setup;
use recontour_geometry::V3;
use recontour_refusal::Refusal;

use crate::Survey;
use crate::report::Report;

/// `keys` follow those of `[repair]`.
pub fn plan(shape: Shape, keys: &str, points: &[V3]) -> Result<Report, Refusal> {
    plan_in(&Setup::simulated(shape.part(keys)), points)
}

pub fn plan_in(setup: &Setup, points: &[V3]) -> Result<Report, Refusal> {
    let scan = Measurement::new(points.to_vec());
    let clamped = ClampedEdge::new(setup.part.edge(), &scan);
    let mut report = Report::new(setup, false);
    let part = clamped.part();
    let worn = scan.worn_edge(part, &clamped.datum)?;
    let seat = edge::seat(part, &worn)?;
    let target = edge::target(part, &worn, &seat)?;
    Survey { seat: Some(&seat), target: Some(&target), ..Survey::new(&setup.machine, part, &worn) }
        .describe(points, &mut report);
    Ok(report)
}
