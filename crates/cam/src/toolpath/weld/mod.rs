//! The path that takes a weld off: first the tip is cut to length, and then the flanks are cut on a spiral.
//!
//! A guide, which is the spiral or the shop's master path, is given as places on the airfoil. [`trim`] keeps what
//! lies over the weld, and lifts it beyond. Put on the target, those places are the path for this one blade.

mod guide;
mod topping;
mod trim;
mod turning;

use rayon::prelude::*;
use recontour_adaption::part::cutting::Cutting;
use recontour_adaption::weld::Restored;
use recontour_cutting::Angles;
use recontour_geometry::stats::subsample;
use recontour_geometry::{Interval, V3};
use recontour_machine::Speed;

use self::guide::GuideStation;
pub use self::turning::Compensation;
use self::turning::TurnedFlank;
use super::contact::{Contact, ContactPath, Thinning};
use super::moves::{LAYER_SCALLOP_SHARE, LINK_HEIGHT_MM};
use super::orient::Follower;
use super::tilt::TRAVEL_MARGIN_DEG;
use super::{Move, moves};
use crate::Setup;
use crate::clearance::Clearance;

/// The most that a rotary axis turns in one cutting move, in degrees.
const CUTTING_TURN_DEG: f64 = 1.0;
/// The tool leans further towards the tip in these steps, until it has room.
const LEAN_STEP_DEG: f64 = 8.0;
const MOST_LEAN_DEG: f64 = 76.0;
/// The least angle between the tool and the pole in a cut. Nearer than this, the turn would swing round.
const POLE_DEG: f64 = 5.0;

/// A spiral is thinned in legs of this many poses, so that all threads can work on it.
const LONGEST_LEG: usize = 512;

struct WeldPlanner<'a> {
    setup: &'a Setup,
    restored: &'a Restored<'a>,
    link_height_mm: f64,
    lean_deg: f64,
}

pub struct WeldPath {
    pub moves: Vec<Move>,
    /// The name and the tool angles of each flank that is cut.
    pub flanks: Vec<(&'static str, Angles)>,
    /// The tool angles that were chosen to compensate distortion, or the reason why none were. It is `None` if
    /// compensation was not asked for.
    pub compensation: Option<Result<Compensation, &'static str>>,
}

pub(crate) fn plan(setup: &Setup, restored: &Restored, clearance: &Clearance) -> WeldPath {
    let file = setup.part.file();
    let deepest = restored.deepest();
    let cutting = &file.cutting;
    let max_depth = file.tool.max_depth();
    let coarse = Cutting::pitch(&file.tool, LAYER_SCALLOP_SHARE * max_depth);
    let fine = cutting.stepover(&file.tool);
    let spiral = |pitch: f64| guide::spiral(restored, pitch, cutting.milling);
    let finishing =
        restored.blade.master.as_ref().map_or_else(|| vec![spiral(fine)], |path| guide::morphed(restored, path));
    let mut runs: Vec<Vec<GuideStation>> = Vec::new();
    for height in roughing_layers(restored, deepest) {
        runs.extend(trim::trim(restored, &[spiral(coarse)], height));
    }
    let roughing = runs.len();
    if file.repair.rough_stock_mm.is_none() {
        runs.extend(trim::trim(restored, &finishing, 0.0));
    }

    let link_height_mm = restored.standing.iter().copied().fold(file.weld.safe_offset_mm, f64::max) + LINK_HEIGHT_MM;
    let planner = |lean_deg: f64| WeldPlanner { setup, restored, link_height_mm, lean_deg };
    let tried = subsample(&runs.concat(), 1500);
    let mut leans = std::iter::successors(Some(cutting.inclination_deg), |lean| {
        Some(lean + LEAN_STEP_DEG).filter(|&it| it <= MOST_LEAN_DEG)
    });
    // If no lean makes room, the part file's inclination is kept, and verification reports the collision.
    let lean = leans.find(|&lean| tried.par_iter().all(|station| planner(lean).fits(station, clearance)));
    if let Some(lean) = lean.filter(|&lean| lean > cutting.inclination_deg) {
        tracing::info!("leaned the tool by {lean:.0}° towards the tip to make room");
    }
    let planner = planner(lean.unwrap_or(cutting.inclination_deg));
    runs.iter_mut().flatten().for_each(|station| station.axis = Some(planner.axis(station)));
    let finishing = &mut runs[roughing..];
    let fits = |station: &GuideStation| planner.fits(station, clearance);
    let compensation = file.distortion.compensate.then(|| turning::compensate(restored, finishing, &fits));
    let cut_flanks =
        TurnedFlank::both(restored, finishing).into_iter().flatten().map(|it| (it.name, it.angles)).collect();

    let with_link = |i: usize| planner.cut(&runs[i], runs.get(i + 1).and_then(|next| next.first()));
    let flanks = (0..runs.len()).into_par_iter().flat_map_iter(with_link).collect();
    let mut follower = Follower::new(&setup.machine);
    let mut all = Vec::new();
    for part in [topping::plan(setup, restored, [coarse, fine]), flanks] {
        let path = contact_path(&part, cutting.chord_tolerance_mm);
        let mut part = moves::from_path(setup, &path, |axis| follower.rotary(axis));
        moves::approach(setup, &mut part);
        all.extend(part);
    }
    let mut all = moves::divide_long_turns(&all);
    moves::limit_feeds(setup, &mut all);
    if let Some(Ok(chosen)) = &compensation {
        turning::slow_down(restored, chosen, &mut all);
    }
    WeldPath { moves: all, flanks: cut_flanks, compensation }
}

/// Returns the heights of the layers that are cut with a roughing stepover, from the top down. In a roughing operation
/// the last of them lies at its stock.
fn roughing_layers(restored: &Restored, highest_mm: f64) -> impl Iterator<Item = f64> {
    let file = &restored.blade.file;
    let stock_mm = file.repair.rough_stock_mm;
    let floor_mm = stock_mm.unwrap_or(0.0);
    let upper = moves::layers(highest_mm - floor_mm, file.tool.max_depth()).map(move |height_mm| floor_mm + height_mm);
    upper.chain(stock_mm.filter(|&stock_mm| stock_mm < highest_mm))
}

/// Divides dense poses into legs of one speed each.
fn contact_path(contacts: &[Contact], chord_tolerance_mm: f64) -> ContactPath {
    let thinning = Thinning { tolerance_mm: chord_tolerance_mm, most_turn_deg: CUTTING_TURN_DEG };
    let mut path = ContactPath::default();
    for leg in contacts.chunk_by(|a, b| a.speed == b.speed).flat_map(|same| same.chunks(LONGEST_LEG)) {
        match leg[0].speed {
            Speed::Feed => path.add_cut(leg.to_vec(), thinning),
            Speed::Rapid => path.add_link(leg.to_vec()),
        }
    }
    path
}

impl WeldPlanner<'_> {
    fn axis(&self, station: &GuideStation) -> V3 {
        let (up, out) = self.lean_deg.to_radians().sin_cos();
        station.axis.unwrap_or(V3::new(out, up, 0.0))
    }

    fn aim(&self, station: &GuideStation, speed: Speed) -> Contact {
        let on = self.restored.target.surface.tangents(station.s, station.t.rem_euclid(1.0));
        let normal = on.normal();
        let along = on.along.normalize();
        let [out, up, aside] = self.axis(station).into();
        let axis = (normal * out + along * up + normal.cross(&along) * aside).normalize();
        let away = if station.is_turned { axis / out } else { normal };
        Contact { point: on.point + normal * station.lift_mm + away * station.clear_mm, normal, axis, speed }
    }

    fn linking(&self, station: &GuideStation) -> Contact {
        self.aim(&GuideStation { lift_mm: self.link_height_mm, clear_mm: 0.0, ..*station }, Speed::Rapid)
    }

    fn fits(&self, station: &GuideStation, clearance: &Clearance) -> bool {
        let cutting = self.aim(station, Speed::Feed);
        let radius_mm = self.setup.part.file().tool.radius();
        let machine = &self.setup.machine;
        let on_table = self.setup.placement.transform().direction(cutting.axis);
        let rotary = Follower::new(machine).rotary(on_table);
        let [tilt_range, _] = machine.rotary_ranges();
        machine.kinematics.off_pole(on_table) >= POLE_DEG.to_radians().sin()
            && tilt_range.grown(-TRAVEL_MARGIN_DEG).contains(rotary.tilt)
            && [cutting, self.linking(station)]
                .iter()
                .all(|at| clearance.is_clear(at.ball_centre(radius_mm), at.axis, rotary, at.speed))
    }

    /// Builds the path of one run: down onto it, along it, and up. It then links the shorter way round the airfoil to
    /// above `next`, the start of the next run.
    fn cut(&self, run: &[GuideStation], next: Option<&GuideStation>) -> Vec<Contact> {
        let Some((first, last)) = run.first().zip(run.last()) else { return Vec::new() };
        let mut path = vec![self.linking(first)];
        path.extend(run.iter().map(|station| self.aim(station, Speed::Feed)));
        path.push(Contact { speed: Speed::Feed, ..self.linking(last) });
        if let Some(next) = next {
            let airfoil = &self.restored.blade.airfoil;
            let ahead = (next.t - last.t).rem_euclid(1.0);
            let is_ahead = airfoil.arc(last.t + ahead) - airfoil.arc(last.t) < 0.5 * airfoil.girth();
            let end = GuideStation { t: last.t + ahead - f64::from(!is_ahead), ..*next };
            let steps = (airfoil.columns as f64 * (end.t - last.t).abs()).max((end.s - last.s).abs()).max(8.0);
            let shares = Interval::new(0.0, 1.0).divided(steps as usize);
            path.extend(shares.into_iter().skip(1).map(|share| self.linking(&last.towards(&end, share))));
        }
        path
    }
}
