//! Tool angles that give a blade's two sides the same surface-generating cut volume.

use serde::{Deserialize, Serialize};

use crate::mill::Angles;
use crate::table::Table;

/// The spacing of the candidate lead and tilt angles, in degrees.
const STEP: f64 = 2.0;
/// Two volumes count as balanced if they differ by at most this fraction of the larger. The table is no more accurate
/// than that.
pub(crate) const BALANCED: f64 = 0.01;

/// The tool angles chosen for one side of the blade, and the cut volume that results.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Side {
    /// The tool's lead and tilt on this side.
    #[serde(flatten)]
    pub angles: Angles,
    /// The area that is cut on this side.
    pub area_mm2: f64,
    /// The surface-generating cut volume over that whole area, in mm³.
    pub sgcv: f64,
}

/// The angles of both sides.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Balance {
    /// The first side, whose angles give the least volume within the search radius of the starting angles.
    pub side1: Side,
    /// The second side, whose angles bring its volume as near to the first side's as the table allows.
    pub side2: Side,
    /// The absolute difference between the two sides' volumes, in mm³.
    pub imbalance: f64,
    /// The imbalance that the starting angles would give if both sides used them, in mm³.
    pub imbalance_at_start: f64,
    /// Whether the two volumes agree to within 1 %. They do not if the areas are too unequal.
    pub balanced: bool,
    /// The least and the greatest ratio of side 2's area to side 1's that side 2's candidates could balance.
    pub balanceable: [f64; 2],
}

impl Balance {
    /// Chooses the angles for two sides with these `areas`, in mm². The first side's angles stay within `radius`
    /// degrees of `start`. `allows` tells whether side 0 or 1 can be cut at given angles. Returns `None` if a side has
    /// no allowed candidate.
    pub fn choose(
        table: &Table,
        areas: [f64; 2],
        start: Angles,
        radius: f64,
        allows: impl Fn(usize, Angles) -> bool,
    ) -> Option<Self> {
        let low = Table::ANGLES[0];
        let high = Table::ANGLES[5];
        let steps = || (0..=((high - low) / STEP) as u32).map(|i| low + STEP * f64::from(i));
        let grid = steps().flat_map(|lead| steps().map(move |tilt| Angles { lead, tilt }));
        let is_in_table = [start.lead, start.tilt].iter().all(|angle| (low..=high).contains(angle));
        let all: Vec<Angles> = grid.chain(is_in_table.then_some(start)).collect();
        // Testing a candidate with `allows` is expensive, so the candidates are tried in order, from the best on.
        let best = |side: usize, cost: &dyn Fn(Angles) -> Option<(f64, f64)>| {
            let mut ranked: Vec<_> = all.iter().filter_map(|&angles| Some((cost(angles)?, angles))).collect();
            ranked.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let angles = ranked.into_iter().map(|(_, angles)| angles).find(|&angles| allows(side, angles))?;
            Some(Side { angles, area_mm2: areas[side], sgcv: areas[side] * table.at(angles) })
        };
        let side1 = best(0, &|it| (it.distance(start) <= radius).then(|| (table.at(it), it.distance(start))))?;
        // Candidates that balance well enough tie. The one nearest to side 1's angles wins, as it turns the tool least.
        let miss = |it: Angles| (areas[1] * table.at(it) - side1.sgcv).abs().max(0.1 * BALANCED * side1.sgcv);
        let side2 = best(1, &|it| Some((miss(it), it.distance(side1.angles))))?;
        let ratio = |sign: f64| {
            Some(table.at(side1.angles) / table.at(best(1, &|it| Some((sign * table.at(it), 0.0)))?.angles))
        };
        let imbalance = (side1.sgcv - side2.sgcv).abs();
        Some(Self {
            side1,
            side2,
            imbalance,
            imbalance_at_start: (areas[0] - areas[1]).abs() * table.at(start),
            balanced: imbalance <= BALANCED * side1.sgcv.max(side2.sgcv),
            balanceable: [ratio(-1.0)?, ratio(1.0)?],
        })
    }
}
