//! A zigzag of contact points, each with the blade's rotation and its thickness.

use std::collections::BTreeMap;

use rayon::prelude::*;
use recontour_geometry::axes::wrapped;
use recontour_geometry::polyline::arc_lengths;
use recontour_geometry::{Interval, V3, bisect};
use serde::{Deserialize, Serialize};

use super::RollingRefusal;
use super::flanks::{FlankSection, Flanks, MIN_THICKNESS_MM};
use super::region::{Placed, Shape};

const MOST_POINTS: usize = 10_000_000;
/// The cosine of the greatest angle between the axis of head 2 and the normal of the far side, on which it presses.
const MAX_SLANT_COS: f64 = 0.7;
/// Where the heads cannot roll at the end of a row, the row is shortened. The first number is the step of that search
/// in millimetres. The second is its limit, as a share of the chord.
const RETREAT: (f64, f64) = (0.02, 0.3);

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Rows across the blade
    Transverse,
    /// Rows along the span
    Longitudinal,
}

#[derive(Clone, Copy)]
pub struct PathSpacing {
    pub mode: Mode,
    /// The greatest spacing of the points in a row, in millimetres. `row` is the greatest spacing of the rows.
    pub step: f64,
    pub row: f64,
    /// The width in millimetres of the widest hole in the scan that may be rolled across.
    pub max_gap: f64,
    pub turn_deg_per_mm: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct RollerContact {
    /// The point at which head 1 touches the blade, in the scan's frame.
    pub point: V3,
    /// The blade's rotation about Z that brings the inward normal at `point` to +X.
    pub omega_deg: f64,
    pub thickness_mm: f64,
    /// The contact's position along the chord, in millimetres.
    pub u: f64,
    /// For each head, the distance in millimetres along the chord to the nearer edge.
    pub margins: [f64; 2],
    /// The distance of the nearest measured point from the fitted flank, for the head at which it is greater.
    pub misfit_mm: f64,
}

impl RollerContact {
    /// Returns the positions of the machine's axes x1, y1, x2, y2, z and ω for this contact.
    pub fn axes(&self) -> [f64; 6] {
        let (sin, cos) = self.omega_deg.to_radians().sin_cos();
        let at = self.point;
        let x = at.x * cos - at.y * sin;
        let y = at.x * sin + at.y * cos;
        [x, y, x + self.thickness_mm, y, at.z, self.omega_deg]
    }
}

struct RollingPlanner<'a> {
    flanks: &'a Flanks,
    placed: &'a Placed,
    grid: PathSpacing,
}

/// The part of one section that is rolled.
struct ContactRow {
    section: FlankSection,
    /// Closely spaced values of `u`. `arcs` holds the arc length along the flank to each of them.
    sites: Vec<f64>,
    arcs: Vec<f64>,
}

impl ContactRow {
    fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    fn u(&self, arc: f64) -> f64 {
        between(&self.arcs, &self.sites, arc)
    }
}

/// Interpolates linearly in the table that maps `from` to `to`. The values in `from` must rise.
fn between(from: &[f64], to: &[f64], value: f64) -> f64 {
    let i = from.partition_point(|&at| at < value).clamp(1, from.len() - 1);
    Interval::new(to[i - 1], to[i]).at((value - from[i - 1]) / (from[i] - from[i - 1]).max(1e-12))
}

fn pieces(length: f64, most: f64) -> usize {
    (length / most - 1e-6).ceil().max(1.0) as usize
}

/// Plans the rolling path, and returns its passes in the order in which they are rolled.
pub fn plan(flanks: &Flanks, placed: &Placed, grid: PathSpacing) -> Result<Vec<Vec<RollerContact>>, RollingRefusal> {
    let planner = RollingPlanner { flanks, placed, grid };
    let span = placed.region.span;
    let (along, across) = if grid.mode == Mode::Transverse { (grid.row, grid.step) } else { (grid.step, grid.row) };
    let rows: Vec<_> = span.divided(pieces(span.length(), along)).into_par_iter().map(|z| planner.row(z)).collect();
    let rows: Vec<ContactRow> = rows.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
    let widest = rows.iter().map(ContactRow::length).reduce(f64::max).ok_or(RollingRefusal::Empty)?;
    if rows.len() * pieces(widest, across) > MOST_POINTS {
        return Err(RollingRefusal::TooLong { most: MOST_POINTS });
    }
    // Each contact is numbered with the spanwise line that it lies on. Longitudinal passes are grouped by that number.
    let of_row = |row: &ContactRow| {
        let even =
            |count: usize| (0..).zip(Interval::new(0.0, row.length()).divided(count)).collect::<Vec<(i64, f64)>>();
        let arcs = match (grid.mode, placed.region.shape) {
            (Mode::Transverse, _) => even(pieces(row.length(), across)),
            (Mode::Longitudinal, Shape::Circle { centre, .. }) => {
                let middle = between(&row.sites, &row.arcs, row.section.chord.flatten(centre.xy()).x);
                let lines = (-middle / across).ceil() as i64..=((row.length() - middle) / across).floor() as i64;
                lines.map(|line| (line, middle + line as f64 * across)).collect()
            }
            (Mode::Longitudinal, _) => even(pieces(widest, across)),
        };
        arcs.into_iter().map(|(line, arc)| Ok((line, planner.checked(&row.section, row.u(arc))?))).collect()
    };
    let rows: Vec<Result<Vec<(i64, RollerContact)>, RollingRefusal>> = rows.par_iter().map(of_row).collect();
    let mut passes = BTreeMap::<i64, Vec<RollerContact>>::new();
    for (number, row) in (0..).zip(rows) {
        for (line, contact) in row? {
            passes.entry(if grid.mode == Mode::Transverse { number } else { line }).or_default().push(contact);
        }
    }
    let mut passes: Vec<Vec<RollerContact>> = passes.into_values().collect();
    let mut omega: f64 = 0.0;
    passes.iter_mut().skip(1).step_by(2).for_each(|pass| pass.reverse());
    for contact in passes.iter_mut().flatten() {
        omega += wrapped(contact.omega_deg - omega, 360.0);
        contact.omega_deg = omega;
    }
    if passes.is_empty() { Err(RollingRefusal::Empty) } else { Ok(passes) }
}

/// Returns remarks for the user: that rows end short of the region asked for, or that the scan departs from the smooth
/// path.
pub fn remarks(flanks: &Flanks, placed: &Placed, contacts: &[RollerContact]) -> Vec<String> {
    let short = |row: &[RollerContact]| {
        let wanted = placed.stretch(&flanks.section(row[0].point.z));
        let got = Interval::around(row.iter().map(|it| it.u));
        (got.low - wanted.low).max(wanted.high - got.high)
    };
    let mut rows = contacts.to_vec();
    rows.par_sort_by(|a, b| a.point.z.total_cmp(&b.point.z));
    let short = rows.chunk_by(|a, b| a.point.z == b.point.z).map(short).fold(0.0, f64::max);
    let short = (short > 0.15).then(|| {
        format!(
            "rows end up to {short:.1} mm early: nearer to the edge the blade turns too sharply, or slants to head 2"
        )
    });
    // One stray point is no misfit, so the least misfit of four successive contacts is taken.
    let misfit =
        |run: &[RollerContact; 4]| (run.iter().map(|it| it.misfit_mm).fold(f64::INFINITY, f64::min), run[1].point);
    let worst = contacts.array_windows().map(misfit).max_by(|a, b| a.0.total_cmp(&b.0));
    let rough = worst.filter(|&(off, _)| off > (6.0 * flanks.scatter_mm).clamp(0.05, 0.1)).map(|(off, at)| {
        let place = format!("X {:.1}, Y {:.1}, Z {:.1} mm", at.x, at.y, at.z);
        format!("the path is smooth, and the scan lies up to {off:.2} mm from it, at {place}; the heads must yield by that much")
    });
    short.into_iter().chain(rough).collect()
}

impl RollingPlanner<'_> {
    fn row(&self, z: f64) -> Result<Option<ContactRow>, RollingRefusal> {
        let section = self.flanks.section(z);
        let side = self.placed.side;
        let wanted = self.placed.stretch(&section);
        if wanted.length() < 0.0 {
            return Ok(None);
        }
        let retreated = |from: f64, sign: f64| {
            let ways =
                (0..).map(|i| RETREAT.0 * f64::from(i)).take_while(|&way| way < RETREAT.1 * section.chord.length_mm);
            // A row may be shortened only near an edge. The heads must also be able to roll the next millimetre.
            let does = |u: f64| self.contact(&section, u).is_some();
            let does = |&u: &f64| does(u) && (1..=20).all(|i| does(wanted.clamp(u + sign * 0.05 * f64::from(i))));
            let is_near =
                |&u: &f64| wanted.contains(u) && (u == from || section.margin(u) < RETREAT.1 * section.chord.length_mm);
            ways.map(|way| from + sign * way).take_while(is_near).find(does).ok_or_else(|| self.fault(&section, from))
        };
        let sites = Interval::around([retreated(wanted.low, 1.0)?, retreated(wanted.high, -1.0)?]).divided(400);
        let arcs = arc_lengths(&sites.iter().map(|&u| section.point(side, u)).collect::<Vec<V3>>());
        Ok(Some(ContactRow { section, sites, arcs }))
    }

    /// Computes the contact of both heads, with head 1 at `u`. Returns `None` where the heads cannot roll.
    fn contact(&self, section: &FlankSection, u: f64) -> Option<RollerContact> {
        let side = self.placed.side;
        let far = 1 - self.placed.side;
        let from = section.flat(side, u);
        let inward = section.inward(side, u);
        let is_out = |depth: f64| {
            let at = from + inward * depth;
            section.margin(at.x) <= 0.0 || at.y < section.flat(0, at.x).y || at.y > section.flat(1, at.x).y
        };
        let stride = 0.3 * Some(section.thickness(u)).filter(|&thickness_mm| thickness_mm > MIN_THICKNESS_MM)?;
        let outside = (1..100).map(|i| stride * f64::from(i)).find(|&depth| is_out(depth))?;
        let thickness_mm = bisect(outside - stride, outside, 1e-5, is_out);
        let exit = from + inward * thickness_mm;
        let margins = [u, exit.x].map(|u| section.margin(u));
        let way = section.chord.direction(inward);
        let turn =
            inward.angle(&section.inward(side, u + 0.01)).to_degrees() / (section.flat(side, u + 0.01) - from).norm();
        let can_roll = (exit - section.flat(far, exit.x)).norm() < 0.001
            && -inward.dot(&section.inward(far, exit.x)) > MAX_SLANT_COS
            && margins[1] >= 0.5 * self.placed.region.margin_mm
            && turn <= self.grid.turn_deg_per_mm;
        can_roll.then(|| RollerContact {
            point: section.point(side, u),
            omega_deg: -way.y.atan2(way.x).to_degrees(),
            thickness_mm,
            u,
            margins,
            misfit_mm: 0.0,
        })
    }

    /// Computes the contact at `u`, and refuses it unless the scan has points near both heads.
    fn checked(&self, section: &FlankSection, u: f64) -> Result<RollerContact, RollingRefusal> {
        let side = self.placed.side;
        let contact = self.contact(section, u).ok_or_else(|| self.fault(section, u))?;
        let exit = u + section.inward(side, u).x * contact.thickness_mm;
        let [(gap, off), (far_gap, far_off)] =
            [(side, u), (1 - side, exit)].map(|(side, u)| self.flanks.nearest(side, u, section.z));
        if gap.max(far_gap) > 0.5 * self.grid.max_gap {
            return Err(RollingRefusal::NotScanned { place: section.name(side, u), limit_mm: self.grid.max_gap });
        }
        Ok(RollerContact { misfit_mm: off.max(far_off), ..contact })
    }

    /// Builds the refusal for a place that has no contact: it was either not scanned, or cannot be reached.
    fn fault(&self, section: &FlankSection, u: f64) -> RollingRefusal {
        let place = section.name(self.placed.side, u);
        let limit_mm = self.grid.max_gap;
        let is_missed = |side: usize| self.flanks.nearest(side, u, section.z).0 > 0.5 * limit_mm;
        if section.thickness(u) <= MIN_THICKNESS_MM || is_missed(0) || is_missed(1) {
            RollingRefusal::NotScanned { place, limit_mm }
        } else {
            RollingRefusal::Unreachable { place }
        }
    }
}
