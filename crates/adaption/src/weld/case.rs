//! The repair case of Böß et al. (2017): how much material was deposited, and how much of that is patch and how much is
//! filler.
//!
//! The blade before welding and the blade after welding are sampled on the same dexels, and one is subtracted from the
//! other.

use rayon::prelude::*;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::{Interval, V3};
use recontour_refusal::Refusal;
use serde::{Deserialize, Serialize};

use super::grid::{Grid, ROW_MM};
use super::locate::Account;
use super::location::Location;
use super::restored::Restored;
use super::{locate, relief};
use crate::register::Policy;

/// A point that lies this far below another point of its own or a neighbouring cell is on a face that was cut before
/// welding, and not on the flank.
const CUT_FACE_DROP_MM: f64 = 0.2;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Volumes {
    /// Whether a scan from before the welding was available and was subtracted.
    pub subtracted: bool,
    /// The volume that the welding has added, as far as it is known.
    pub deposit_mm3: f64,
    /// The volume that stands above the target and is to be cut away.
    pub excess_mm3: f64,
    pub base_mm3: f64,
    pub patch_mm3: Option<f64>,
    pub filler_mm3: f64,
}

/// The blade as it was prepared for welding.
pub struct Before {
    /// The scan's points under and round the weld, in the airfoil's unrolled coordinates.
    places: PointIndex<3>,
    /// For each cell of the grid, the heights of its points above the target, in millimetres.
    heights: Vec<Vec<f64>>,
    /// The radius, in millimetres, up to which a hole in the scan does not count as missing material.
    hole: f64,
}

impl Before {
    pub fn new(restored: &Restored, location: &Location, points: &[V3]) -> Self {
        let grid = restored.blade.grid();
        let blade = restored.blade;
        let near = grid.grown(&restored.repaired, 2.0);
        let mut places = Vec::new();
        let mut heights = vec![Vec::new(); grid.cells()];
        for (cell, _, foot) in relief::project(grid, location, points).into_iter().filter(|it| near[it.0]) {
            let height = foot.height_mm - restored.skin.at(foot.s, foot.t);
            if height < 2.0 * blade.tolerance_mm {
                places.push(blade.airfoil.unrolled(foot.s, foot.t));
                heights[cell].push(height);
            }
        }
        Self { places: PointIndex::new(&places), heights, hole: 0.5 * blade.file.repair.max_gap_mm }
    }

    /// Returns the share of a cell that had material before welding, from 0 to 1. A place had material if the scan has
    /// points on all four sides of it.
    fn share(&self, grid: Grid, cell: usize) -> f64 {
        let (s, t) = grid.middle(cell);
        let is_covered = |&(along, across): &(f64, f64)| {
            let s = s + along * ROW_MM;
            let arc = grid.airfoil.arc(t + across / grid.columns as f64);
            [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].into_iter().all(|(up, aside)| {
                let beside = grid.airfoil.wrapped(s + up * self.hole, arc + aside * self.hole);
                self.places.nearest(beside).is_some_and(|(_, distance)| distance <= self.hole)
            })
        };
        let within = (0..8).map(|i| ((f64::from(i) + 0.5) / 8.0 - 0.5, (f64::from(i * 3 % 8) + 0.5) / 8.0 - 0.5));
        within.filter(is_covered).count() as f64 / 8.0
    }

    /// Returns a cell's height relative to the target before welding, in millimetres and never above 0. A cell that a
    /// cut face crosses takes its height from the flank beside it.
    fn height(&self, grid: Grid, cell: usize) -> f64 {
        let around = grid.neighbours(cell).chain([cell]).flat_map(|cell| self.heights[cell].iter().copied());
        let highest = around.reduce(f64::max).unwrap_or(0.0);
        let own = &self.heights[cell];
        let is_flank = !own.is_empty() && own.iter().all(|height| highest - height < CUT_FACE_DROP_MM);
        (if is_flank { own.iter().sum::<f64>() / own.len() as f64 } else { highest }).min(0.0)
    }
}

pub fn volumes(restored: &Restored, before: Option<&Before>) -> Volumes {
    let Restored { cap, repaired, standing, .. } = restored;
    let blade = restored.blade;
    let airfoil = &blade.airfoil;
    let grid = blade.grid();
    let sliver = blade.file.weld.sliver_mm;
    let patch = blade.patch.as_ref();
    // Each row gives three volumes: the excess above the target, what was missing below the target, and the patch.
    let of_row = |row: usize| {
        let cells = row * grid.columns..(row + 1) * grid.columns;
        let mut sums = V3::zeros();
        if !repaired[cells.clone()].contains(&true) {
            return sums;
        }
        for (cell, wedge) in cells.zip(grid.wedges(row)).filter(|&(cell, _)| repaired[cell]) {
            let (s, t) = grid.middle(cell);
            let top = standing[cell];
            let tip = airfoil.levels.high;
            let between = |low: f64, high: f64| if high - low > sliver { wedge.volume(low, high) } else { 0.0 };
            if !grid.is_on_blade(cell) {
                let length =
                    cap.highest_mm.map_or(0.0, |_| cap.height(airfoil.tip.flatten(airfoil.chart.above(tip, t, 0.0))));
                sums.x += between(0.0, top) * ((tip + length - s) / ROW_MM + 0.5).clamp(0.0, 1.0);
                continue;
            }
            let in_patch = |heights: Interval| {
                let Some(patch) = patch.filter(|_| heights.length() > sliver) else { return 0.0 };
                let inside = |&&[low, high]: &&[f64; 2]| patch.contains(airfoil.chart.above(s, t, 0.5 * (low + high)));
                heights.stepped(0.05).array_windows().filter(inside).map(|&[low, high]| wedge.volume(low, high)).sum()
            };
            let depth = wedge.depth_mm + restored.skin.at(s, t);
            let core = in_patch(Interval::new(-depth, 0.0));
            let missing = before.map_or(core, |before| {
                let kept = before.share(grid, cell);
                kept * between(before.height(grid, cell).max(-depth), 0.0) + (1.0 - kept) * between(-depth, 0.0)
            });
            sums += V3::new(between(0.0, top), missing, core + in_patch(Interval::new(0.0, top)));
        }
        sums
    };
    let [flanks, missing, in_patch] =
        (0..grid.rows).into_par_iter().map(of_row).collect::<Vec<V3>>().iter().sum::<V3>().into();
    let on_face =
        cap.sites.iter().filter(|site| site.outside_mm < 0.0 && !site.is_over_pocket && cap.highest_mm.is_some());
    let on_face = on_face.map(|site| (site.area_mm2, cap.height(site.place))).filter(|&(_, height)| height > sliver);
    let excess_mm3 = flanks + on_face.map(|(area, height)| area * height).sum::<f64>();
    Volumes {
        subtracted: before.is_some(),
        deposit_mm3: excess_mm3 + missing,
        excess_mm3,
        base_mm3: blade.solid.mesh.volume().abs() - missing,
        patch_mm3: patch.map(|_| in_patch),
        filler_mm3: (excess_mm3 + missing - in_patch).max(0.0),
    }
}

impl Restored<'_> {
    /// Locates a scan from before the welding. That scan was made in a different clamping, so it needs its own pose.
    pub fn before(&self, points: &mut [V3]) -> Result<Before, Refusal> {
        let (_, location) =
            locate::coarse_align(self.blade, points, &[], Policy::IfElsewhere, &mut Account::default())?;
        Ok(Before::new(self, &location, points))
    }
}
