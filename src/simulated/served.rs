//! Makes the blade that a part's repairs are for: worn on each edge that they cut, and welded if one is of a weld.

use recontour_adaption::part::Part;
use recontour_adaption::part::operations::Listed;
use recontour_adaption::part::repair::BladeEdge;
use recontour_cam::Setup;
use recontour_simulators::{Damage, Damaged, Error, Orientation, Wear, WeldKind, Welded, Welding, Workpiece};

use super::{on_table, orientation};

/// The most that the simulator wears a blade, as a share of the part's limit on chord loss. The rest of the limit is
/// left for the repair itself.
const WEAR_SHARE: f64 = 0.7;
const MOST_WEAR_MM: f64 = 10.0;
/// The same share for the edges of a blade that has two of them cut, or a weld beside one.
const LISTED_WEAR_SHARE: f64 = 0.3;

/// Returns the workpiece, with the truth of its weld or of its `damage`.
pub fn blade(
    setup: &Setup,
    seed: u64,
    (kind, underfilled): (WeldKind, bool),
    damage: &[Damage],
) -> Result<(Workpiece, Option<Welded>, Option<Damaged>), Error> {
    let mut nominal = on_table(setup, &setup.part.solid().mesh);
    let orientation = orientation(setup);
    let file = setup.part.file();
    let listed_wear_mm = |edge: BladeEdge| Some(LISTED_WEAR_SHARE * file.listed.as_ref()?.chord_limit_mm(edge)?);
    let Part::Edge(part) = &*setup.part else {
        let erosion_mm = listed_wear_mm(BladeEdge::Leading).unwrap_or(0.0);
        let welding = Welding { seed, kind, underfilled };
        let (workpiece, welded) = Workpiece::eroded_and_welded(&nominal, orientation, erosion_mm, welding)?;
        return Ok((workpiece, Some(welded), None));
    };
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

/// Holds a workpiece by its foot, if sensor and tool must get all round it.
pub fn clamped(setup: &Setup, workpiece: Workpiece) -> Workpiece {
    let file = setup.part.file();
    let goes_all_round = file.repair.is_weld() || file.listed.as_ref().is_some_and(Listed::goes_all_round);
    if goes_all_round { workpiece.held_by_foot() } else { workpiece }
}
