//! Makes the blade that a part's repairs are for: worn on each edge that they cut, and welded if one is of a weld.

use recontour_adaption::part::operations::Listed;
use recontour_adaption::part::repair::BladeEdge;
use recontour_adaption::part::{Part, WeldPart};
use recontour_cam::Setup;
use recontour_geometry::V3;
use recontour_simulators::{Damage, Damaged, Error, Orientation, Wear, WeldKind, Welded, Welding, Workpiece};

use super::{on_table, orientation};

/// The most that the simulator wears a blade, as a share of the part's limit on chord loss. The rest of the limit is
/// left for the repair itself.
const WEAR_SHARE: f64 = 0.7;
const MOST_WEAR_MM: f64 = 10.0;
/// The same share for the edges of a blade that has two of them cut, or a weld beside one.
const LISTED_WEAR_SHARE: f64 = 0.3;
/// A weld on a squealer's rim narrows its pocket by this much.
const INNER_BEAD_MM: f64 = 0.15;

/// Returns the workpiece, with the truth of its weld or of its `damage`.
pub fn blade(
    setup: &Setup,
    seed: u64,
    (kind, underfilled): (WeldKind, bool),
    damage: &[Damage],
) -> Result<(Workpiece, Option<Welded>, Option<Damaged>), Error> {
    let orientation = orientation(setup);
    let file = setup.part.file();
    let listed_wear_mm = |edge: BladeEdge| Some(LISTED_WEAR_SHARE * file.listed.as_ref()?.chord_limit_mm(edge)?);
    let part = match &*setup.part {
        Part::Edge(part) => part,
        Part::Weld(part) => {
            let erosion_mm = listed_wear_mm(BladeEdge::Leading).unwrap_or(0.0);
            let (workpiece, welded) = welded(setup, part, erosion_mm, Welding { seed, kind, underfilled })?;
            return Ok((workpiece, Some(welded), None));
        }
    };
    let mut nominal = on_table(setup, &setup.part.solid().mesh);
    let mut max_loss = (WEAR_SHARE * part.repairable_loss_mm()).min(MOST_WEAR_MM);
    if let Some(other_mm) = listed_wear_mm(file.repair.edge().opposite()) {
        let behind = Orientation { edge: orientation.edge.map(|along| -along), ..orientation };
        let wear = Wear { seed: !seed, max_loss: other_mm };
        nominal = Workpiece::worn(&nominal, behind, wear)?.mesh().clone();
        max_loss = LISTED_WEAR_SHARE * part.repairable_loss_mm();
    }
    let (workpiece, damaged) = Workpiece::damaged(&nominal, orientation, Wear { seed, max_loss }, damage)?;
    Ok((workpiece, None, Some(damaged)))
}

/// The simulator welds a solid blade, and then sinks a squealer's pocket into it. So that of the model is filled first.
fn welded(setup: &Setup, part: &WeldPart, erosion_mm: f64, welding: Welding) -> Result<(Workpiece, Welded), Error> {
    let airfoil = &part.airfoil;
    let filled = |vertex: V3| {
        let beyond_mm = airfoil.tip.beyond(vertex);
        let is_in_pocket = airfoil.pocket.is_some_and(|pocket| pocket.holds(airfoil.foot(vertex).height_mm, beyond_mm));
        if is_in_pocket { vertex - airfoil.span * beyond_mm } else { vertex }
    };
    let nominal = on_table(setup, &part.solid.mesh.mapped(filled));
    let (workpiece, mut truth) = Workpiece::eroded_and_welded(&nominal, orientation(setup), erosion_mm, welding)?;
    let Some(pocket) = airfoil.pocket else { return Ok((workpiece, truth)) };
    Ok((workpiece.with_pocket(&mut truth, pocket.rim_mm + INNER_BEAD_MM, pocket.depth_mm)?, truth))
}

/// Holds a workpiece by its foot, if sensor and tool must get all round it.
pub fn clamped(setup: &Setup, workpiece: Workpiece) -> Workpiece {
    let file = setup.part.file();
    let goes_all_round = file.repair.is_weld() || file.listed.as_ref().is_some_and(Listed::goes_all_round);
    if goes_all_round { workpiece.held_by_foot() } else { workpiece }
}
