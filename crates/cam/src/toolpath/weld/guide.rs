//! Guides, which are paths given as places on the airfoil. A guide holds for any blade of the same design.

use rayon::prelude::*;
use recontour_adaption::part::cutting::Milling;
use recontour_adaption::weld::Restored;
use recontour_formats::clsf;
use recontour_formats::clsf::CutterLocation;
use recontour_geometry::{Interval, V3};

/// The greatest distance between a guide's stations. `TURN` is the greatest angle between their normals, in degrees.
const STEP_MM: f64 = 0.25;
const TURN: f64 = 0.48;
/// A guide reaches this far past the weld along the span.
const MARGIN_MM: f64 = 1.0;
/// A point of a master path counts as cutting if its ball is within this distance of the nominal model.
const CONTACT_MM: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct GuideStation {
    pub s: f64,
    /// The parameter round the airfoil. It is not wrapped, so it goes on rising or falling from turn to turn.
    pub t: f64,
    /// The height above the target at which the tool cuts. `clear_mm` is how far the tool is raised beyond that over
    /// sound material.
    pub lift_mm: f64,
    pub clear_mm: f64,
    /// The tool axis, once it is chosen. Its components lie along the normal, the span and `t`.
    pub axis: Option<V3>,
    /// Whether the axis was chosen to compensate distortion. If so, the tool is raised along its axis, and not along
    /// the normal.
    pub is_turned: bool,
}

impl GuideStation {
    fn on_target(s: f64, t: f64, axis: Option<V3>) -> Self {
        Self { s, t, lift_mm: 0.0, clear_mm: 0.0, axis, is_turned: false }
    }

    pub fn towards(&self, to: &Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        let axis = self.axis.zip(to.axis).map(|(from, to)| from.lerp(&to, share).normalize()).or(to.axis);
        Self { s: between(self.s, to.s), t: between(self.t, to.t), axis, ..*self }
    }
}

/// Returns the values of `t` for one turn round the airfoil, without the last, which would repeat the first.
fn sites(restored: &Restored) -> Vec<f64> {
    let surface = &restored.target.surface;
    let levels = restored.extent().divided(4);
    let pieces = |[from, to]: &[f64; 2]| {
        let needed = |&s: &f64| {
            let [a, b] = [from, to].map(|&t| surface.tangents(s, t));
            ((b.point - a.point).norm() / STEP_MM).max(a.normal().angle(&b.normal()).to_degrees() / TURN)
        };
        let count = levels.iter().map(needed).fold(1.0, f64::max).ceil() as usize;
        Interval::new(*from, *to).divided(count).into_iter().take(count)
    };
    Interval::new(0.0, 1.0).divided(restored.blade.airfoil.columns).array_windows().flat_map(pieces).collect()
}

/// Builds a spiral from the tip's side of the weld towards the root. Its turns are at most `pitch` millimetres apart.
pub fn spiral(restored: &Restored, pitch: f64, milling: Milling) -> Vec<GuideStation> {
    let airfoil = &restored.blade.airfoil;
    let extent = restored.extent();
    let sites = sites(restored);
    let stretch = |&t: &f64| {
        let on = restored.target.surface.tangents(extent.at(0.5), t);
        on.along.cross(&on.across.normalize()).norm()
    };
    let pitch = pitch / sites.iter().map(stretch).fold(0.0, f64::max);
    let range = extent.grown(MARGIN_MM + pitch);
    // With the spindle turning clockwise, climb milling has the uncut material, towards the root, on the feed's right.
    let mut turn: Vec<f64> = sites;
    let sense = if milling == Milling::Climb { -1.0 } else { 1.0 };
    if sense < 0.0 {
        turn = turn.into_iter().rev().map(|t| t - 1.0).collect();
    }
    let all = (0..(range.length() / pitch).ceil() as u32)
        .flat_map(|count| turn.iter().map(move |t| t + sense * f64::from(count)));
    all.map(|t| GuideStation::on_target(range.high - pitch * airfoil.arc(t).abs() / airfoil.girth(), t, None)).collect()
}

/// Converts a master path into guides, one for each stretch that finishes the airfoil near the weld. They keep the
/// master path's tool axes.
pub fn morphed(restored: &Restored, master: &clsf::MasterPath) -> Vec<Vec<GuideStation>> {
    let airfoil = &restored.blade.airfoil;
    let range = restored.extent().grown(MARGIN_MM);
    let station = |at: &CutterLocation| {
        let foot = airfoil.foot(at.centre);
        let along = airfoil.chart.surface.tangents(foot.s, foot.t).along.normalize();
        let axis = V3::from([foot.normal, along, foot.normal.cross(&along)].map(|way| at.axis.dot(&way)));
        ((foot.height_mm - at.radius).abs() < CONTACT_MM).then_some(GuideStation::on_target(foot.s, foot.t, Some(axis)))
    };
    let ends: Vec<Option<GuideStation>> = master.points.par_iter().map(station).collect();
    let of_move = |i: usize| {
        let (from, to) = ends[i - 1].zip(ends[i])?;
        let [start, end] = [master.points[i - 1], master.points[i]];
        let is_near = Interval::around([from.s, to.s]).within(range).length() >= 0.0;
        let to = GuideStation { t: from.t + (to.t - from.t + 0.5).rem_euclid(1.0) - 0.5, ..to };
        let turn = (start.centre - airfoil.chart.surface.at(from.s, from.t))
            .angle(&(end.centre - airfoil.chart.surface.at(to.s, to.t.rem_euclid(1.0))));
        let count = ((end.centre - start.centre).norm() / STEP_MM).max(turn.to_degrees() / TURN).ceil().max(1.0);
        // A move is followed on the model, not along its chord. One that leaves the model is a link.
        let between = |share: f64| {
            station(&CutterLocation {
                centre: start.centre.lerp(&end.centre, share),
                axis: start.axis.lerp(&end.axis, share).normalize(),
                ..end
            })
        };
        (is_near && !end.is_rapid).then(|| {
            Interval::new(0.0, 1.0)
                .divided(count as usize)
                .into_iter()
                .map(between)
                .collect::<Option<Vec<GuideStation>>>()
        })?
    };
    let moves: Vec<Option<Vec<GuideStation>>> = (1..ends.len()).into_par_iter().map(of_move).collect();
    let joined = |stretch: &[Option<Vec<GuideStation>>]| {
        let mut stations: Vec<GuideStation> = Vec::new();
        for (i, way) in stretch.iter().flatten().enumerate() {
            for station in way.iter().skip(usize::from(i > 0)) {
                let last = stations.last().map_or(station.t, |last| last.t);
                stations.push(GuideStation { t: last + (station.t - last + 0.5).rem_euclid(1.0) - 0.5, ..*station });
            }
        }
        stations
    };
    moves.split(Option::is_none).filter(|stretch| !stretch.is_empty()).map(joined).collect()
}
