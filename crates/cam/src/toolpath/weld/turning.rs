//! Turns the tool about its ball's centre, so that both flanks get the same surface-generating cut volume.
//!
//! Here a direction is local: along the normal, the span and `t`.

use rayon::prelude::*;
use recontour_adaption::part::airfoil::Airfoil;
use recontour_adaption::part::cutting::Milling;
use recontour_adaption::weld::Restored;
use recontour_cutting::{Angles, Balance, Feed, Table};
use recontour_geometry::stats::subsample;
use recontour_geometry::{V3, smoothstep};
use recontour_machine::Speed;
use serde::{Deserialize, Serialize};

use super::guide::GuideStation;
use crate::toolpath::Move;

/// The tool angles change from one flank's to the other's over this distance round an edge.
const BLEND_MM: f64 = 4.0;
/// A flank's passes count as running one way if the vector sum of their moves exceeds this share of their total length.
const ONE_WAY_SHARE: f64 = 0.7;
/// The number of stations on each side at which candidate angles are checked for clearance and travel.
const TRIED: usize = 200;
/// A move belongs to the finishing passes if its ball ends this near to the target.
const FINISHING_MM: f64 = 0.02;

/// How the finishing passes cut one flank.
#[derive(Clone, Copy)]
pub struct TurnedFlank {
    pub name: &'static str,
    pub angles: Angles,
    feed: V3,
    /// The direction across the feed that points towards the passes already cut.
    done: V3,
    is_one_way: bool,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Compensation {
    pub table: Table,
    pub start: Angles,
    pub radius_deg: f64,
    /// The names of the flanks that are side 1 and side 2 of `balance`.
    pub names: [String; 2],
    #[serde(flatten)]
    pub balance: Balance,
    /// The feeds of side 1 and side 2, if those were varied too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feeds: Option<[Feed; 2]>,
    /// The distortion that the user's correlation predicts from the remaining imbalance.
    pub expected_distortion_mm: Option<f64>,
}

impl Compensation {
    pub fn warning(&self) -> Option<String> {
        let Balance { side1, side2, balanced, balanceable: [low, high], .. } = self.balance;
        let ratio = side2.area_mm2 / side1.area_mm2;
        let cause = format!("their ratio is {ratio:.2}, and the tool's angles can balance {low:.2} to {high:.2}");
        (!balanced).then(|| format!("the two sides' areas are too unequal to balance: {cause}"))
    }
}

/// Returns the flank on which `t` lies: 0 where `t` is below a half, and 1 otherwise.
fn side(t: f64) -> usize {
    usize::from(t.rem_euclid(1.0) >= 0.5)
}

/// Returns the distance in millimetres round the airfoil from `t` to the nearer edge.
fn from_edge(airfoil: &Airfoil, t: f64) -> f64 {
    [0.0, 0.5, 1.0]
        .map(|edge| (airfoil.arc(t.rem_euclid(1.0)) - airfoil.arc(edge)).abs())
        .into_iter()
        .fold(f64::INFINITY, f64::min)
}

impl TurnedFlank {
    /// Works out how the runs cut each of the two flanks. A flank that is not cut gives `None`.
    pub fn both(restored: &Restored, runs: &[Vec<GuideStation>]) -> [Option<Self>; 2] {
        let airfoil = &restored.blade.airfoil;
        let milling = restored.blade.file.cutting.milling;
        let way = |[from, to]: &[GuideStation; 2]| V3::new(0.0, to.s - from.s, airfoil.arc(to.t) - airfoil.arc(from.t));
        [0, 1].map(|wanted: usize| {
            let all = runs.iter().flat_map(|run| run.array_windows());
            let moves = all.filter(|[from, _]: &&[GuideStation; 2]| side(from.t) == wanted && from.clear_mm == 0.0);
            let sum = moves.clone().map(way).sum::<V3>();
            let length = moves.clone().map(|it| way(it).norm()).sum::<f64>();
            let is_one_way = sum.norm() > ONE_WAY_SHARE * length;
            let longest = moves.clone().map(way).max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
            let feed = if is_one_way { sum } else { longest }.try_normalize(0.0)?;
            let done = V3::x().cross(&feed) * if milling == Milling::Climb { 1.0 } else { -1.0 };
            let axis = moves.filter_map(|it| Some(it[0].axis? * way(it).norm())).sum::<V3>().try_normalize(0.0)?;
            let [lead, tilt] = [axis.dot(&feed).asin(), axis.dot(&done).atan2(axis.x)].map(f64::to_degrees);
            let name = airfoil.face(0.25 + 0.5 * wanted as f64).name();
            Some(Self { name, angles: Angles { lead, tilt }, feed, done, is_one_way })
        })
    }

    fn axis(&self, angles: Angles) -> V3 {
        let [ahead, aside, out] = angles.axis();
        self.feed * ahead - self.done * aside + V3::x() * out
    }
}

/// Chooses the tool angles that balance the two flanks, and writes them into the runs. If that fails, it returns the
/// reason and leaves the runs unchanged.
pub fn compensate(
    restored: &Restored,
    runs: &mut [Vec<GuideStation>],
    fits: &(dyn Fn(&GuideStation) -> bool + Sync),
) -> Result<Compensation, &'static str> {
    let airfoil = &restored.blade.airfoil;
    let file = &restored.blade.file;
    let table =
        file.distortion.table(file.cutting.process(&file.tool).ok_or("the feed per tooth cannot be simulated")?);
    let flanks = match TurnedFlank::both(restored, runs) {
        [Some(first), second] => [first, second.unwrap_or(first)],
        [None, second] => [second.ok_or("no flank is cut")?; 2],
    };
    if flanks.iter().any(|flank| !flank.is_one_way) {
        return Err("the master path runs both ways, so it has no one lead");
    }
    // The larger side takes the least volume, since only the smaller can make up the difference.
    let areas = restored.areas();
    let stations = runs.concat();
    let order = if areas[0] >= areas[1] { [0, 1] } else { [1, 0] };
    let tried = order.map(|wanted| {
        subsample(&stations.iter().copied().filter(|it| side(it.t) == wanted).collect::<Vec<GuideStation>>(), TRIED)
    });
    let allows = |i: usize, angles: Angles| {
        let axis = Some(flanks[order[i]].axis(angles));
        tried[i].par_iter().all(|station| fits(&GuideStation { axis, is_turned: true, ..*station }))
    };
    let settings = &file.distortion;
    let start = file.distortion.start(flanks[order[0]].angles);
    let mut balance = Balance::choose(&table, order.map(|i| areas[i]), start, settings.radius_deg, allows)
        .ok_or("at all angles within radius_deg, the tool would collide or the tilt would pass its travel")?;

    // Both flanks lie on one spiral, and so have one stepover.
    let feeds = settings.with_feed.then(|| balance.refine_by_feed(&table, settings.least_chip_mm, false));

    let axes = [0, 1].map(|i| flanks[i].axis([balance.side1, balance.side2][order[i]].angles));
    let turned = |station: &GuideStation| {
        let own = smoothstep(0.5 + from_edge(airfoil, station.t) / BLEND_MM);
        let axis = axes[1 - side(station.t)].lerp(&axes[side(station.t)], own).normalize();
        GuideStation { axis: Some(axis), is_turned: true, ..*station }
    };
    if !subsample(&stations, 10 * TRIED).par_iter().all(|station| fits(&turned(station))) {
        return Err("the tool has no room to turn from one side's angles to the other's");
    }
    runs.iter_mut().flatten().for_each(|station| *station = turned(station));
    Ok(Compensation {
        table,
        start,
        radius_deg: settings.radius_deg,
        names: order.map(|i| airfoil.face(0.25 + 0.5 * i as f64).name().into()),
        expected_distortion_mm: settings.expected_mm(balance.imbalance),
        balance,
        feeds,
    })
}

/// Lowers the feed of the finishing moves on the flank that `chosen` has slowed.
pub fn slow_down(restored: &Restored, chosen: &Compensation, moves: &mut [Move]) {
    let Some(feeds) = chosen.feeds else { return };
    let radius_mm = restored.blade.file.tool.radius();
    moves.par_iter_mut().filter(|to| to.speed == Speed::Feed).for_each(|to| {
        let foot = restored.target.foot(to.centre);
        let name = restored.blade.airfoil.face(0.25 + 0.5 * side(foot.t) as f64).name();
        let feed = chosen.names.iter().zip(feeds).find(|(own, _)| *own == name);
        if let Some((_, feed)) = feed.filter(|_| (foot.height_mm - radius_mm).abs() < FINISHING_MM) {
            to.feed_share = to.feed_share.min(feed.feed_per_tooth_mm / chosen.table.process.feed_per_tooth_mm);
        }
    });
}
