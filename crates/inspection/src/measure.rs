//! The figures of one section. Nominal and actual values are taken by the same method, which each figure names.
//!
//! Chord, maximum thickness and twist are in the plane normal to the span axis; the rest is normal to the edge.

use recontour_adaption::edge::chord;
use recontour_adaption::edge::profile::Profile;
use recontour_adaption::part::EdgePart;
use recontour_adaption::part::limits::Band;
use recontour_adaption::part::outline::{SIDES, circle_radius};
use recontour_adaption::part::repair::BladeEdge;
use recontour_geometry::slice::Slicer;
use recontour_geometry::stats::LineFit;
use recontour_geometry::{Interval, V2};

use crate::airfoil::AirfoilFigures;
use crate::figure::Figure;
use crate::scanned::Scanned;
use crate::{figure, form};

const CHORD: &str = "Caliper chord: the section's length between jaws normal to its longest diagonal, in the plane \
                     normal to the span axis. Both edges are measured.";
const RADIUS: &str = "Edge radius: the least-squares circle through the nose, back to the depth at which the nominal \
                      one has turned by 60° each way.";
const THICKNESS: &str = "Thickness: normal to the camber line, at the gauge distance behind the blade's own tip.";
const MAX_THICKNESS: &str = "Maximum thickness: the largest inscribed circle, in the plane normal to the span axis. \
                             It needs both flanks wherever the nominal is within 2 % of its thickest.";
const TWIST: &str = "Twist: the chord's angle from the leading_edge axis, right-handed about the span axis, by a best \
                     fit of the whole section. Any turn in the clamping is included.";
const NOSE_FORM: &str = "Nose form: the worst distance from the nominal nose after a best fit; + is excess material.";
const FORM: &str = "Form: the worst distance from the nominal flank, laid on the measured camber line. The transition \
                    runs from the nose for transition_mm, and the flank lies behind it.";
const CUT_FORM: &str = "Form of a transition as cut: the worst distance from the planned surface.";
const WAVINESS: &str = "Waviness: peak to valley of the tip's line about its best straight line, along the edge.";

const NO_SECTION: &str = "the plane leaves through the blade's end";

/// A flank's form is reported only if at least this length of the flank was measured.
const LEAST_FLANK_MM: f64 = 0.5;

fn chord_from_one(edge: BladeEdge) -> String {
    let [edge, opposite] = [edge.name(), edge.opposite().name()];
    format!(
        "Caliper chord from the {edge} alone: the nominal length between jaws normal to the longest diagonal, less the \
         measured retreat of the {edge}, in the plane normal to the span axis. The {opposite} is not measured: it is \
         taken from the nominal, at the place that the note names."
    )
}

fn twist_from_one(edge: BladeEdge) -> String {
    format!(
        "Twist from the {} alone: the nominal chord's angle from the leading_edge axis, right-handed about the span \
         axis, plus the measured turn of the camber line next to the edge. Any turn in the clamping is included.",
        edge.name()
    )
}

/// Returns all figures of the section at `s`, in the order in which they are shown.
pub fn figures(part: &EdgePart, slicer: &Slicer, blade: Scanned, s: f64) -> Vec<Figure> {
    let mut figures = of_edge(part, blade, s);
    let after_thicknesses = 1 + usize::from(!part.nominal.edge.is_square) + part.file.gauges().len();
    figures.splice(after_thicknesses..after_thicknesses, of_airfoil(part, slicer, blade, s));
    figures
}

/// Returns the figures that the fitted edge gives at `s`. In a prediction, the forms that the cut is yet to make have
/// no figure.
pub fn of_edge(part: &EdgePart, blade: Scanned, s: f64) -> Vec<Figure> {
    let actual = Profile::of(blade.surface, blade.to_cut, s);
    let nominal = Profile::nominal(&part.nominal, s);
    let section = SectionFigures { part, blade, s, actual, nominal };
    let mut figures = vec![section.chord()];
    figures.extend((!part.nominal.edge.is_square).then(|| section.radius()));
    figures.extend(part.file.gauges().into_iter().map(|gauge| section.thickness(gauge)));
    figures.extend(section.forms());
    figures.push(section.waviness());
    figures.into_iter().map(|figure| placed(part, figure, s)).collect()
}

/// Returns the figures of maximum thickness and twist at `s`.
pub fn of_airfoil(part: &EdgePart, slicer: &Slicer, blade: Scanned, s: f64) -> [Figure; 2] {
    let airfoil = AirfoilFigures::measure(part, slicer, blade, s);
    let tolerance = part.file.inspection.tolerance;
    let found = airfoil.unwrap_or_default();
    let figure = |name: &str, method: &str, [actual, nominal]: [Option<f64>; 2], band: Option<Band>| {
        let figure = placed(part, Figure::new(name, method, actual, nominal, bounds(band)), s);
        if airfoil.is_none() { figure.noted(NO_SECTION) } else { figure }
    };
    let thickest = figure("maximum thickness", MAX_THICKNESS, found.thickest, tolerance.max_thickness_mm);
    let edge = part.file.repair.edge();
    let (method, lever_mm) = if found.is_whole {
        (TWIST.into(), 0.5 * part.nominal.edge.depth_mm)
    } else {
        (twist_from_one(edge), 0.5 * part.nominal.reach_mm)
    };
    let mut twist = Figure { unit: "deg".into(), ..figure("twist", &method, found.twist_deg, tolerance.twist_deg) };
    if twist.actual.is_some() && !found.is_whole {
        twist = twist.noted(format!("at the {}", edge.name()));
    }
    [thickest.within(2.0 * blade.surface_mm), twist.within((blade.surface_mm / lever_mm).to_degrees())]
}

fn placed(part: &EdgePart, figure: Figure, s: f64) -> Figure {
    Figure { span_mm: Some(super::round(part.nominal.span_at(s))), ..figure }
}

struct SectionFigures<'a> {
    part: &'a EdgePart,
    blade: Scanned<'a>,
    s: f64,
    actual: Profile,
    nominal: Profile,
}

fn bounds(band: Option<Band>) -> Option<[f64; 2]> {
    band.map(Band::bounds)
}

impl SectionFigures<'_> {
    fn chord(&self) -> Figure {
        let surface = self.blade.surface;
        let datum = &self.blade.surface.datum;
        let nominal = self.part.nominal.chords().at(self.s).map(|chord| chord.length());
        let actual = chord::length_mm(surface, self.blade.to_cut, self.s);
        let tolerance = self.part.file.inspection.tolerance.chord_mm;
        let edge = self.part.file.repair.edge();
        let method = if datum.source.is_opposite_edge() { CHORD.into() } else { chord_from_one(edge) };
        let figure = Figure::new("chord", &method, actual, nominal, bounds(tolerance));
        let figure = match datum.source {
            _ if nominal.is_none() => figure.noted(NO_SECTION),
            _ if actual.is_none() => figure,
            source if source.is_opposite_edge() => figure,
            source => figure.noted(format!("{} from nominal, by {}", edge.opposite().name(), source.name())),
        };
        figure.within(self.blade.surface_mm + datum.more.at(self.s).max(datum.less.at(self.s)))
    }

    fn radius(&self) -> Figure {
        let depth = self.part.nominal.outline(self.s).radius_depth();
        let polish_mm = self.blade.polish_mm;
        let actual = radius(&self.actual, self.blade.scale * depth + 0.5 * polish_mm);
        let nominal = radius(&self.nominal, depth).map(|radius_mm| radius_mm + polish_mm);
        let tolerance = bounds(self.part.file.inspection.tolerance.edge_radius_mm);
        // The radius of a circle fitted to a third of its circumference changes by twice the error in the middle of
        // that arc.
        Figure::new("edge radius", RADIUS, actual, nominal, tolerance).within(2.0 * self.blade.surface_mm)
    }

    fn thickness(&self, gauge: f64) -> Figure {
        let model = &self.part.nominal;
        let [actual, nominal] = [&self.actual, &self.nominal].map(|profile| profile.thickness(model, self.s, gauge));
        let tolerance = bounds(self.part.file.inspection.tolerance.thickness_mm);
        let figure = Figure::new(&format!("thickness at {gauge} mm"), THICKNESS, actual, nominal, tolerance)
            .within(2.0 * self.blade.surface_mm);
        let is_beyond = self.actual.tip().unwrap_or(0.0).max(0.0) + gauge > model.reach_mm;
        if is_beyond { figure.noted(format!("sections are known to {:.1} mm only", model.reach_mm)) } else { figure }
    }

    fn forms(&self) -> Vec<Figure> {
        let Self { part, blade, s, actual, .. } = self;
        let tolerance = self.part.file.inspection.tolerance;
        let form = |name: &str, method: &str, range: Option<Interval>, band: Option<Band>| {
            // Of the two extremes, the figure shows the one that is nearer to its bound, or farther past it.
            let [lower, upper] = bounds(band).unwrap_or_default();
            let worst = range.map(|range| if lower - range.low > range.high - upper { range.low } else { range.high });
            Figure::new(name, method, worst, Some(0.0), bounds(band))
        };
        let mut figures = Vec::new();
        let is_made = blade.to_cut.is_none();
        if is_made {
            let range = form::nose_form(part, *blade, *s);
            figures.push(form("nose form", NOSE_FORM, range, tolerance.nose_form_mm).within(blade.surface_mm));
        }
        // The datum decides where the nominal flank lies, so its uncertainty is added.
        let to_nominal_mm = blade.surface_mm + blade.surface.datum.flank_doubt_mm(*s);

        let bent = blade.bent_nominal(*s);
        let planned = blade.planned(*s);
        let tip = actual.tip().unwrap_or(blade.surface.tip_depth(*s));
        let nose_end = tip + part.nominal.nose_depth(*s);
        let transition = Interval::new(nose_end, nose_end + part.file.repair.transition_mm);
        let halves = [0..actual.front(), actual.front()..actual.0.len()];
        let sides = || SIDES.map(|side| part.nominal.side_name(side)).into_iter().zip(halves.clone());
        for (side, half) in sides().filter(|_| is_made) {
            let (reference, method) = planned.as_ref().map_or((&bent, FORM), |planned| (planned, CUT_FORM));
            let inside = half.filter(|&i| transition.contains(actual.0[i].at.x));
            let all: Option<Vec<f64>> = inside.map(|i| actual.deviation(i, reference)).collect();
            let range =
                all.filter(|all| !all.is_empty() && transition.high < part.nominal.reach_mm).map(Interval::around);
            let figure = form(&format!("transition form, {side} side"), method, range, tolerance.transition_form_mm);
            figures.push(figure.within(if planned.is_some() { blade.surface_mm } else { to_nominal_mm }));
        }
        for (side, half) in sides() {
            let behind = half.filter(|&i| actual.0[i].at.x > transition.high);
            let (depths, all): (Vec<f64>, Vec<f64>) =
                behind.filter_map(|i| Some((actual.0[i].at.x - tip, actual.deviation(i, &bent)?))).unzip();
            let depths = Interval::around(depths);
            let range = (depths.length() >= LEAST_FLANK_MM).then(|| Interval::around(all));
            let figure =
                form(&format!("flank form, {side} side"), FORM, range, tolerance.flank_form_mm).within(to_nominal_mm);
            let reached = format!("to {:.1} mm behind the tip", depths.high);
            figures.push(if range.is_some() { figure.noted(reached) } else { figure });
        }
        figures
    }

    fn waviness(&self) -> Figure {
        let inspection = &self.part.file.inspection;
        let surface = self.blade.surface;
        let edge = self.part.nominal.edge.domain().grown(-0.5);
        let half = 0.5 * inspection.waviness_length_mm.min(edge.length());
        let middle = edge.grown(-half).clamp(self.s);
        let tip = |s: f64| {
            let section = surface.section(s);
            let frame = surface.nominal.edge.frame(s);
            let scanned = section.is_scanned(0.0).then(|| section.at(0.0).x)?;
            let target = self.blade.to_cut.filter(|target| target.covers(s));
            let depth = target.map_or(scanned, |target| scanned.max(frame.flatten(target.surface.at(s, 0.5)).x));
            Some(V2::new(s - middle, depth - surface.nominal.outline(s).at(0.0).x))
        };
        let tips: Option<Vec<V2>> =
            Interval::new(middle, middle).grown(half).stepped(0.1).into_iter().map(tip).collect();
        let height = tips.and_then(|tips| {
            let mut fit = LineFit::default();
            for tip in tips.iter() {
                fit.add(tip.x, tip.y, 1.0);
            }
            let (_, slope) = fit.solve()?;
            Some(Interval::around(tips.iter().map(|tip| tip.y - slope * tip.x)).length())
        });
        let tolerance = inspection.tolerance.waviness_mm.map(|most| [0.0, most]);
        // The peak and the valley are two points of the surface, and each has its own error.
        let uncertainty_mm = 2.0 * self.blade.surface_mm;
        let figure = Figure::new(figure::WAVINESS, WAVINESS, height, Some(0.0), tolerance).within(uncertainty_mm);
        if height.is_some() { figure.noted(format!("over {:.1} mm", 2.0 * half)) } else { figure }
    }
}

/// Returns the radius of the circle fitted to the profile within `depth` of the nose's apex, or `None` if any of that
/// part was not scanned.
fn radius(profile: &Profile, depth: f64) -> Option<f64> {
    let tip = profile.0.get(profile.front())?.at;
    let nose = profile.0.iter().filter(|corner| corner.at.x - tip.x <= depth);
    circle_radius(&nose.map(|corner| corner.known.then_some(corner.at)).collect::<Option<Vec<V2>>>()?)
}
