//! The figures of one section. Nominal and actual values are taken by the same method, which each figure names.
//!
//! Chord, maximum thickness and twist are in the plane normal to the span axis; the rest is normal to the edge.

use nalgebra::{Matrix3, Vector3};

use super::airfoil::Airfoil;
use super::figure::Figure;
use super::{Scanned, form};
use crate::adapt::profile::Profile;
use crate::geometry::slice::Slicer;
use crate::geometry::stats::LineFit;
use crate::geometry::{Interval, V2};
use crate::part::Part;
use crate::part::limits::Band;
use crate::part::nominal::{Nominal, SIDES};

const CHORD: &str = "Caliper chord: the section's length between jaws normal to its longest diagonal, in the plane \
                     normal to the span axis. Both edges are measured.";
const CHORD_FROM_EDGE: &str = "Caliper chord from the leading edge alone: the nominal length between jaws normal to \
                               the longest diagonal, less the measured retreat of the leading edge, in the plane \
                               normal to the span axis. The trailing edge is not measured: it is taken from the nominal.";
const RADIUS: &str = "Edge radius: the least-squares circle through the nose, back to the depth at which the nominal \
                      one has turned by 60° each way.";
const THICKNESS: &str = "Thickness: normal to the camber line, at the gauge distance behind the blade's own tip.";
const MAX_THICKNESS: &str = "Maximum thickness: the largest inscribed circle, in the plane normal to the span axis. \
                             It needs both flanks wherever the nominal is within 2 % of its thickest.";
const TWIST: &str = "Twist: the chord's angle from the leading_edge axis, right-handed about the span axis, by a best \
                     fit of the whole section. Any turn in the clamping is included.";
const TWIST_FROM_EDGE: &str = "Twist from the leading edge alone: the nominal chord's angle from the leading_edge \
                               axis, right-handed about the span axis, plus the measured turn of the camber line \
                               just behind the edge. Any turn in the clamping is included.";
const NOSE_FORM: &str = "Nose form: the worst distance from the nominal nose after a best fit; + is excess material.";
const FORM: &str = "Form: the worst distance from the nominal flank, laid on the measured camber line. The transition \
                    runs from the nose for transition_mm, and the flank lies behind it.";
const CUT_FORM: &str = "Form of a transition as cut: the worst distance from the planned surface.";
const WAVINESS: &str = "Waviness: peak to valley of the tip's line about its best straight line, along the edge.";

/// The shortest piece of flank whose form is given.
const LEAST_FLANK: f64 = 0.5;

/// What the flanks at `−y` and `+y` face, such as `+Y`.
pub fn side_names(nominal: &Nominal) -> [String; 2] {
    let across = nominal.edge.frame(nominal.edge.domain().at(0.5)).across;
    let axis = across.iamax();
    SIDES.map(|side| format!("{}{}", if side * across[axis] < 0.0 { '-' } else { '+' }, ['X', 'Y', 'Z'][axis]))
}

pub fn figures(part: &Part, slicer: &Slicer, blade: Scanned, s: f64) -> Vec<Figure> {
    let (actual, nominal) = (Profile::of(blade.surface, None, s), Profile::nominal(&part.nominal, s));
    let section = Section { part, blade, s, actual, nominal };
    let [chord, thickest, twist] = section.whole(Airfoil::measure(part, slicer, blade, s));
    let mut figures = vec![chord, section.radius()];
    figures.extend(part.file.gauges().into_iter().map(|gauge| section.thickness(gauge)));
    figures.extend([thickest, twist]);
    figures.extend(section.forms());
    figures.push(section.waviness());
    figures.iter_mut().for_each(|figure| figure.span_mm = Some(super::round(part.nominal.span_at(s))));
    figures
}

struct Section<'a> {
    part: &'a Part,
    blade: Scanned<'a>,
    s: f64,
    actual: Profile,
    nominal: Profile,
}

fn bounds(band: Option<Band>) -> Option<[f64; 2]> {
    band.map(Band::bounds)
}

impl Section<'_> {
    fn whole(&self, airfoil: Option<Airfoil>) -> [Figure; 3] {
        let (tolerance, found) = (self.part.file.inspection.tolerance, airfoil.unwrap_or_default());
        let figure = |name: &str, method: &str, [actual, nominal]: [Option<f64>; 2], band: Option<Band>| {
            Figure::new(name, method, actual, nominal, bounds(band))
        };
        let (chord, twist) = if found.is_whole { (CHORD, TWIST) } else { (CHORD_FROM_EDGE, TWIST_FROM_EDGE) };
        let from_edge = |figure: Figure, note: &str| match figure.actual {
            Some(_) if !found.is_whole => figure.noted(note),
            _ => figure,
        };
        let twist = Figure { unit: "deg".into(), ..figure("twist", twist, found.twist_deg, tolerance.twist_deg) };
        let figures = [
            from_edge(figure("chord", chord, found.chord, tolerance.chord_mm), "trailing edge from nominal"),
            figure("maximum thickness", MAX_THICKNESS, found.thickest, tolerance.max_thickness_mm),
            from_edge(twist, "at the leading edge"),
        ];
        figures.map(
            |figure| if airfoil.is_none() { figure.noted("the plane leaves through the blade's end") } else { figure },
        )
    }

    fn radius(&self) -> Figure {
        let nominal = &self.nominal;
        // A cambered flank faces forwards again farther back, and is no part of the nose.
        let (front, is_nose) = (nominal.front(), |&i: &usize| nominal.normal(i).x < -0.5);
        let nose = (0..front).rev().take_while(is_nose).chain((front..nominal.0.len()).take_while(is_nose));
        let turned = nose.map(|i| nominal.0[i].at.x);
        let depth = Interval::around(turned).length();
        let [actual, nominal] = [&self.actual, nominal].map(|profile| radius(profile, depth));
        Figure::new("edge radius", RADIUS, actual, nominal, bounds(self.part.file.inspection.tolerance.edge_radius_mm))
    }

    fn thickness(&self, gauge: f64) -> Figure {
        let model = &self.part.nominal;
        let [actual, nominal] = [&self.actual, &self.nominal].map(|profile| profile.thickness(model, self.s, gauge));
        let tolerance = bounds(self.part.file.inspection.tolerance.thickness_mm);
        let figure = Figure::new(&format!("thickness at {gauge} mm"), THICKNESS, actual, nominal, tolerance);
        let is_beyond = self.actual.tip().unwrap_or(0.0).max(0.0) + gauge > model.reach;
        if is_beyond { figure.noted(format!("sections are known to {:.1} mm only", model.reach)) } else { figure }
    }

    fn forms(&self) -> Vec<Figure> {
        let (Self { part, blade, s, actual, .. }, tolerance) = (self, self.part.file.inspection.tolerance);
        let form = |name: &str, method: &str, range: Option<Interval>, band: Option<Band>| {
            // Of the two extremes, the one that is nearer to its bound or farther past it.
            let [lower, upper] = bounds(band).unwrap_or_default();
            let worst = range.map(|range| if lower - range.low > range.high - upper { range.low } else { range.high });
            Figure::new(name, method, worst, Some(0.0), bounds(band))
        };
        let mut figures =
            vec![form("nose form", NOSE_FORM, form::nose_form(blade.surface, *s), tolerance.nose_form_mm)];

        let (bent, planned) = (blade.bent_nominal(*s), blade.planned(*s));
        let tip = actual.tip().unwrap_or(blade.surface.tip_depth(*s));
        let nose_end = tip + part.nominal.nose_depth(*s);
        let transition = Interval::new(nose_end, nose_end + part.file.repair.transition_mm);
        let halves = [0..actual.front(), actual.front()..actual.0.len()];
        let sides = || side_names(&part.nominal).into_iter().zip(halves.clone());
        for (side, half) in sides() {
            let (reference, method) = planned.as_ref().map_or((&bent, FORM), |planned| (planned, CUT_FORM));
            let inside = half.filter(|&i| transition.contains(actual.0[i].at.x));
            let all: Option<Vec<f64>> = inside.map(|i| actual.deviation(i, reference)).collect();
            let range = all.filter(|all| !all.is_empty() && transition.high < part.nominal.reach).map(Interval::around);
            figures.push(form(&format!("transition form, {side} side"), method, range, tolerance.transition_form_mm));
        }
        for (side, half) in sides() {
            let behind = half.filter(|&i| actual.0[i].at.x > transition.high);
            let (depths, all): (Vec<f64>, Vec<f64>) =
                behind.filter_map(|i| Some((actual.0[i].at.x - tip, actual.deviation(i, &bent)?))).unzip();
            let depths = Interval::around(depths);
            let range = (depths.length() >= LEAST_FLANK).then(|| Interval::around(all));
            let figure = form(&format!("flank form, {side} side"), FORM, range, tolerance.flank_form_mm);
            let reached = format!("to {:.1} mm behind the tip", depths.high);
            figures.push(if range.is_some() { figure.noted(reached) } else { figure });
        }
        figures
    }

    fn waviness(&self) -> Figure {
        let (inspection, surface) = (&self.part.file.inspection, self.blade.surface);
        let edge = self.part.nominal.edge.domain().grown(-0.5);
        let half = 0.5 * inspection.waviness_length_mm.min(edge.length());
        let middle = edge.grown(-half).clamp(self.s);
        let tip = |s: f64| {
            let section = surface.section(s);
            section
                .is_scanned(0.0)
                .then(|| V2::new(s - middle, section.at(0.0).x - surface.nominal.outline(s).at(0.0).x))
        };
        let tips: Option<Vec<V2>> =
            Interval::new(middle, middle).grown(half).stepped(0.1).into_iter().map(tip).collect();
        let height = tips.and_then(|tips| {
            let mut fit = LineFit::default();
            tips.iter().for_each(|tip| fit.add(tip.x, tip.y, 1.0));
            let (_, slope) = fit.solve()?;
            Some(Interval::around(tips.iter().map(|tip| tip.y - slope * tip.x)).length())
        });
        let tolerance = inspection.tolerance.waviness_mm.map(|most| [0.0, most]);
        let figure = Figure::new("waviness", WAVINESS, height, Some(0.0), tolerance);
        if height.is_some() { figure.noted(format!("over {:.1} mm", 2.0 * half)) } else { figure }
    }
}

/// Kåsa's circle through all that is within `depth` of the tip, weighted by length.
fn radius(profile: &Profile, depth: f64) -> Option<f64> {
    let (tip, mut normal, mut right) = (profile.0.get(profile.front())?.at, Matrix3::zeros(), Vector3::zeros());
    for [a, b] in profile.0.array_windows().filter(|[a, b]| a.at.x.max(b.at.x) - tip.x <= depth) {
        if !(a.known && b.known) {
            return None;
        }
        let (point, length) = (a.at.lerp(&b.at, 0.5) - tip, (b.at - a.at).norm());
        let row = (2.0 * point).push(1.0);
        normal += row * row.transpose() * length;
        right += row * point.norm_squared() * length;
    }
    let circle = normal.cholesky()?.solve(&right);
    Some((circle.z + circle.xy().norm_squared()).sqrt())
}
