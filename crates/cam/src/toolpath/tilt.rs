//! Aims the tool: inclined as the part file says, and tilted further where it would collide or an axis would run out.
//!
//! A ball cuts the same surface however it is aimed. So the tool is tried on a grid over the target, and where it has
//! no room it gets the least tilt that makes some: more lean towards the nose, a lead along the span, or both. These
//! add to the inclination. They are spread to the neighbours at a bounded slope and smoothed, and all is tried again.
//!
//! The tool is aimed by the course of its pass, and not by each slope in it. To follow a blend's slope, the table would
//! swing a blade that stands high on it to and fro, and the slides would lag behind by more than the tolerance.
//!
//! A machine cannot give a lead where the tool passes through the pole. If that is needed, or if the tilt has travel
//! on one side of the pole only, the whole path gets a lead. It then passes beside the pole, and the turn goes half
//! round little by little, from flank to flank.

use nalgebra::DMatrix;
use rayon::prelude::*;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{TableFrame, Transform, WorkpieceFrame};
use recontour_geometry::surface::{Surface, Tangents};
use recontour_geometry::{Interval, V2, V3};
use recontour_machine::{Machine, Speed};

use super::orient::Orienter;
use crate::clearance::Clearance;

/// The `t` at which the two flanks' passes meet.
pub const APEX_T: f64 = 0.5;
/// The grid's spacing along the span.
const STATION_STEP_MM: f64 = 2.0;
/// The course of a pass is its chord over this length, which spans a blend.
const COURSE_MM: f64 = 30.0;
/// Tilts are tried in steps of this angle. They change by no more than `SLOPE` degrees from one node of the grid to the
/// next.
const TILT_STEP_DEG: f64 = 4.0;
const SLOPE: f64 = 3.0;
const MOST_TILT_DEG: f64 = 68.0;
const MOST_INCLINATION_DEG: f64 = 78.0;
/// The lead angles that are tried for the whole path, in this order, if local tilts do not make room.
const LEADS_DEG: [f64; 6] = [25.0, -25.0, 40.0, -40.0, 55.0, -55.0];
/// The travel that is left to spare at a node, for the path between the nodes.
pub const TRAVEL_MARGIN_DEG: f64 = 0.5;
/// A rotary axis that turns more than this between two nodes is swinging round.
const MOST_TURN_DEG: f64 = 30.0;

/// The surface to be cut, with the placement, the obstacles and the limits within which the tool is aimed.
pub struct Task<'a> {
    pub surface: &'a Surface<V3>,
    /// The ranges of `s` that are cut. Between them the tool passes only over the apex.
    pub pieces: &'a [Interval],
    pub placement: Transform<WorkpieceFrame, TableFrame>,
    pub clearance: &'a Clearance,
    pub machine: &'a Machine,
    pub radius_mm: f64,
    pub inclination_deg: f64,
    pub link_height_mm: f64,
    /// How far the tool goes on past the ends of the surface.
    pub overrun_mm: f64,
}

impl Task<'_> {
    /// Returns the tangents by which the tool is aimed at (`s`, `t`).
    fn course(&self, s: f64, t: f64) -> Tangents {
        let domain = self.surface.along.domain();
        let half_mm = 0.5 * COURSE_MM.min(domain.length());
        let middle = domain.grown(-half_mm).clamp(s);
        let chord = self.surface.at(middle + half_mm, t) - self.surface.at(middle - half_mm, t);
        Tangents { along: chord, ..self.surface.tangents(s, t) }
    }
}

pub struct Aim<'a> {
    task: &'a Task<'a>,
    /// Converts tool axes to angles. The path must use this one, because the grid was checked with it.
    pub orienter: Orienter<'a>,
    /// The grid's values of `s`. `sites` holds its values of `t`. Both rise.
    stations: Vec<f64>,
    sites: &'a [f64],
    /// Two angles in degrees at each node: the lead towards `+s`, and the lean that is added to the inclination.
    tilts: DMatrix<V2>,
}

impl<'a> Aim<'a> {
    /// Chooses the tilts over the whole target. If no tilt makes room, the tool keeps its plain inclination, and
    /// verification reports what it collides with.
    pub fn choose(task: &'a Task<'a>, sites: &'a [f64]) -> Self {
        let surface = task.surface;
        let stretch = task.surface.along.domain();
        let sampled = stretch.divided(10).into_iter().flat_map(|s| (0..=40).map(move |j| (s, f64::from(j) / 40.0)));
        let sampled: Vec<Tangents> = sampled.map(|(s, t)| task.course(s, t)).collect();
        let axes =
            |lead: f64| -> Vec<V3> { sampled.iter().map(|at| task.placement.direction(axis(at, lead, 0.0))).collect() };
        let even = |orienter: Orienter<'a>, lead: f64| {
            let stations = stretch.stepped(STATION_STEP_MM);
            let tilts = DMatrix::repeat(stations.len(), sites.len(), V2::new(lead, 0.0));
            Self { task, orienter, stations, sites, tilts }
        };
        let span = task.placement.direction(surface.at(stretch.high, APEX_T) - surface.at(stretch.low, APEX_T));
        let plain = even(Orienter::new(task.machine, &axes(0.0), span), 0.0);
        if plain.nodes().all(|node| plain.fits(node, V2::zeros())) {
            return plain;
        }
        let led = |lead: f64| even(Orienter::turning(task.machine, &axes(lead)), lead).cleared();
        let tilted = plain.cleared().or_else(|| LEADS_DEG.into_iter().find_map(led));
        if let Some(aim) = &tilted {
            tracing::info!("tilted the tool by up to {:.0}° to make room", aim.tilts.map(|tilt| tilt.norm()).max());
        }
        tilted.unwrap_or(plain)
    }

    /// Returns the tool axis at (`s`, `t`), in the workpiece frame. `lean` is +1 or −1 for the direction in `t` in
    /// which the tool leans. Values between the two occur while the tool changes over.
    pub fn axis(&self, s: f64, t: f64, lean: f64) -> V3 {
        let between = |nodes: &[f64], value: f64| {
            let next = nodes.partition_point(|&node| node < value).clamp(1, nodes.len() - 1);
            (next, ((value - nodes[next - 1]) / (nodes[next] - nodes[next - 1])).clamp(0.0, 1.0))
        };
        let (i, along) = between(&self.stations, s);
        let (j, across) = between(self.sites, t);
        let [before, after] = [i - 1, i].map(|i| self.tilts[(i, j - 1)].lerp(&self.tilts[(i, j)], across));
        self.tilted_axis(&self.task.course(s, t), before.lerp(&after, along), lean)
    }

    fn tilted_axis(&self, at: &Tangents, tilt: V2, lean: f64) -> V3 {
        axis(at, tilt.x, lean * (self.task.inclination_deg + tilt.y))
    }

    fn tilted(&self, (i, j): (usize, usize), tilt: V2, lean: f64) -> Rotary {
        let course = self.task.course(self.stations[i], self.sites[j]);
        self.orienter.rotary(self.task.placement.direction(self.tilted_axis(&course, tilt, lean)))
    }

    /// Iterates over the grid's nodes in column-major order, which is how a matrix is stored.
    fn nodes(&self) -> impl IndexedParallelIterator<Item = (usize, usize)> + use<> {
        let rows = self.stations.len();
        (0..self.tilts.len()).into_par_iter().map(move |node| (node % rows, node / rows))
    }

    fn tangents(&self, (i, j): (usize, usize)) -> Tangents {
        self.task.surface.tangents(self.stations[i], self.sites[j])
    }

    fn leans(&self, j: usize) -> impl Iterator<Item = f64> {
        [1.0, -1.0].into_iter().filter(move |lean| lean * (APEX_T - self.sites[j]) >= 0.0)
    }

    /// Whether the tool has room at a node, on the surface and above it, and the machine can aim it so.
    fn fits(&self, (i, j): (usize, usize), tilt: V2) -> bool {
        let task = self.task;
        let is_by_piece = task.pieces.iter().any(|piece| piece.grown(task.overrun_mm).contains(self.stations[i]));
        if !is_by_piece && self.sites[j] != APEX_T {
            return true;
        }
        let at = self.tangents((i, j));
        let outwards = f64::from(i8::from(i + 1 == self.stations.len()) - i8::from(i == 0));
        let beyond = at.along.normalize() * outwards * task.overrun_mm;
        let spots =
            [(V3::zeros(), 0.0, Speed::Feed), (beyond, 1.0, Speed::Feed), (beyond, task.link_height_mm, Speed::Rapid)];
        self.leans(j).all(|lean| {
            let rotary = self.tilted((i, j), tilt, lean);
            let axis = task.placement.inverse().direction(task.machine.kinematics.tool_axis(rotary));
            let inclinations = Interval::new(task.inclination_deg - 0.1, MOST_INCLINATION_DEG);
            let is_clear = |&(aside, height, speed): &(V3, f64, Speed)| {
                task.clearance.is_clear(at.point + aside + at.normal() * (task.radius_mm + height), axis, rotary, speed)
            };
            (tilt == V2::zeros() || inclinations.contains(axis.angle(&at.normal()).to_degrees()))
                && task.machine.reaches(rotary, TRAVEL_MARGIN_DEG)
                && spots.iter().all(is_clear)
        })
    }

    fn is_steady(&self, (i, j): (usize, usize)) -> bool {
        let rotary = |node: (usize, usize), lean: f64| self.tilted(node, self.tilts[node], lean);
        let neighbours = [(i.saturating_sub(1), j), (i, j.saturating_sub(1))];
        self.leans(j).all(|lean| {
            neighbours.iter().all(|&next| rotary((i, j), lean).distance(rotary(next, lean)) < MOST_TURN_DEG)
        })
    }

    /// Returns this aim with smooth tilts added that make room at every node, or `None` if none are found.
    fn cleared(&self) -> Option<Self> {
        let steps = (MOST_TILT_DEG / TILT_STEP_DEG) as i8;
        let all = (-steps..=steps).flat_map(|lead| (0..=steps).map(move |lean| V2::new(lead.into(), lean.into())));
        let mut all: Vec<V2> =
            all.map(|tilt| tilt * TILT_STEP_DEG).filter(|tilt| tilt.norm() <= MOST_TILT_DEG).collect();
        all.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        let needs = |leads: Interval| {
            let least = |node: (usize, usize)| {
                all.iter().copied().find(|tilt| leads.contains(tilt.x) && self.fits(node, self.tilts[node] + tilt))
            };
            let needs = self.nodes().map(least).collect::<Option<Vec<V2>>>()?;
            Some(DMatrix::from_vec(self.stations.len(), self.sites.len(), needs))
        };
        let smoothed = |needs: DMatrix<V2>| {
            let [ahead, back, lean] =
                [V2::x(), -V2::x(), V2::y()].map(|way| spread(&spread(&needs.map(|need| need.dot(&way).max(0.0)))));
            let added = (ahead - back).zip_map(&lean, V2::new);
            let tilts = self.tilts.zip_map(&added, |tilt, added| tilt + added);
            let aim = Self { stations: self.stations.clone(), tilts, ..*self };
            aim.nodes().all(|node| aim.fits(node, aim.tilts[node]) && aim.is_steady(node)).then_some(aim)
        };
        // Opposite leads cannot be joined smoothly, so the fallback tries no lead, and then leads of one sign only.
        let one_sense =
            [(0.0, 0.0), (0.0, MOST_TILT_DEG), (-MOST_TILT_DEG, 0.0)].map(|(low, high)| Interval::new(low, high));
        smoothed(needs(Interval::new(-MOST_TILT_DEG, MOST_TILT_DEG))?)
            .or_else(|| one_sense.into_iter().find_map(|leads| smoothed(needs(leads)?)))
    }
}

/// Returns the tool axis that results from leaning the normal towards `+t` and then leading it towards `+s`.
fn axis(at: &Tangents, lead_deg: f64, lean_deg: f64) -> V3 {
    let normal = at.normal();
    let along = at.along.normalize();
    let lead = lead_deg.to_radians();
    let lean = lean_deg.to_radians();
    (normal * lean.cos() + normal.cross(&along) * lean.sin()) * lead.cos() + along * lead.sin()
}

/// Replaces each column by a smooth upper envelope, which is at least as high as each value at its own node and at the
/// neighbouring nodes. The result is transposed, so a second call does the same along the rows.
fn spread(values: &DMatrix<f64>) -> DMatrix<f64> {
    let (rows, columns) = values.shape();
    let roof = DMatrix::from_fn(rows, columns, |i, j| {
        (0..rows).map(|k| values[(k, j)] - SLOPE * i.abs_diff(k).saturating_sub(2) as f64).fold(0.0, f64::max)
    });
    DMatrix::from_fn(columns, rows, |j, i| {
        (roof[(i.saturating_sub(1), j)] + roof[(i, j)] + roof[((i + 1).min(rows - 1), j)]) / 3.0
    })
}
