//! Figures of a blade before and after its repair, and the reports that show them.

mod airfoil;
pub mod csv;
pub mod cutting;
pub mod deviation;
pub mod figure;
mod form;
mod html;
mod map;
mod measure;
pub mod page;
mod plot;
pub mod report;
pub mod rolling;
mod slab;
mod tables;
pub mod view;
pub mod weld;

use rayon::prelude::*;

use self::figure::{Figure, Sheet, State};
use self::map::Map;
use self::report::{After, ChordLoss, Report, Section};
use crate::adapt::limits::{self, Rule};
use crate::adapt::profile::{self, Profile};
use crate::adapt::seat::Seat;
use crate::adapt::target::{APRON, Target};
use crate::adapt::worn::Worn;
use crate::formats::number::rounded as round;
use crate::geometry::slice::Slicer;
use crate::geometry::stats::quantile;
use crate::geometry::{Interval, V2, V3};
use crate::part::Part;

/// Sections this near to an end of the blade are neither drawn nor judged: they run out through it.
const END_MARGIN: f64 = 1.5;
const SECTIONS: usize = 4;
/// Where less than this was to go, a scan cannot tell whether it has.
const LEAST_CUT: f64 = 0.005;

/// One scan, and the surface through it.
#[derive(Clone, Copy)]
struct Scanned<'a> {
    surface: &'a Worn<'a>,
    points: &'a [V3],
    /// For a rescan: the blade before the cut, and the target.
    plan: Option<(&'a Worn<'a>, &'a Target)>,
}

impl Scanned<'_> {
    /// The nominal section where service has bent it to, so that shapes are compared.
    fn bent_nominal(&self, s: f64) -> Profile {
        Profile::nominal(self.surface.nominal, s)
            .mapped(|point| point + V2::y() * self.surface.displacement(s, point.x))
    }

    /// What the cut should have left, in a section that was cut.
    fn planned(&self, s: f64) -> Option<Profile> {
        let (worn, target) = self.plan.filter(|(_, target)| target.surface.along.domain().contains(s))?;
        Some(Profile::of(worn, Some(target), s))
    }
}

/// All that is known of one blade so far.
#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub part: &'a Part,
    pub worn: &'a Worn<'a>,
    pub seat: Option<&'a Seat>,
    pub target: Option<&'a Target>,
    pub cut: Option<&'a Worn<'a>>,
}

impl Survey<'_> {
    /// Fills in the report's measurements. `points` are those of the latest scan, whose sheet is added.
    pub fn describe(&self, points: &[V3], report: &mut Report) {
        let (nominal, stations) = (&self.part.nominal, self.section_stations());
        report.chord_loss = Some(self.chord_loss());
        report.sections = stations.iter().map(|&s| self.section(s)).collect();
        report.after = self.cut.and_then(|cut| self.after(cut));
        let repaired = self.target.map(|_| profile::spans(nominal, self.repaired()));
        report.repaired_span_mm = repaired.map(|span| [span.low, span.high].map(round));
        if let Some(surface) = self.cut {
            let blade = Scanned { surface, points, plan: self.target.map(|target| (self.worn, target)) };
            report.inspection.retain(|sheet| sheet.state != State::Cut);
            report.inspection.push(self.sheet(State::Cut, blade, &stations));
            return;
        }
        report.inspection.push(self.sheet(State::Worn, Scanned { surface: self.worn, points, plan: None }, &stations));
        if self.target.is_some() && !self.part.file.zone.is_empty() {
            let findings = limits::findings(self.part, self.worn, self.target);
            let limits = findings.iter().filter(|finding| finding.rule != Rule::Nick).map(Figure::of_limit).collect();
            report.inspection.push(Sheet { state: State::Planned, sections: Vec::new(), limits, map: None });
        }
        report.warnings.extend(self.warnings());
    }

    fn sheet(&self, state: State, blade: Scanned, stations: &[f64]) -> Sheet {
        let (part, slicer) = (self.part, Slicer::new(&self.part.nominal.mesh, self.part.nominal.span_axis));
        Sheet {
            state,
            sections: stations.par_iter().map(|&s| measure::figures(part, &slicer, blade, s)).collect(),
            limits: limits::findings(part, blade.surface, None).iter().map(Figure::of_limit).collect(),
            map: Some(Map::measure(blade)),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let Part { nominal, file, repaired, .. } = self.part;
        let edge = profile::spans(nominal, nominal.edge.domain());
        let missed = file.inspection.sections_mm.iter().filter(|&&span| !self.is_on_edge(span)).map(|span| {
            let Interval { low, high } = edge;
            format!("the section at {span} mm is left out: the edge runs from span {low:.1} to {high:.1} mm")
        });
        let shortened = self.target.filter(|_| self.repaired().length() < repaired.length() - 0.01).map(|_| {
            let Interval { low, high } = profile::spans(nominal, self.repaired());
            format!("to keep clear of zones that must not be cut, only span {low:.1} to {high:.1} mm is repaired fully")
        });
        let warnings: Vec<String> = missed.chain(shortened).collect();
        warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        warnings
    }

    fn is_on_edge(&self, span: f64) -> bool {
        profile::spans(&self.part.nominal, self.part.nominal.edge.domain()).grown(0.01).contains(span)
    }

    fn repaired(&self) -> Interval {
        self.seat.map_or(self.part.repaired, |seat| seat.repaired)
    }

    fn judged(&self) -> Interval {
        // The measured surface is smoothed along the span, so next to a run-out it takes in uncut blade.
        let inner = self.repaired().grown(-END_MARGIN).within(self.part.nominal.edge.domain().grown(-END_MARGIN));
        if inner.length() > 0.0 { inner } else { self.repaired() }
    }

    /// The part file's, or else evenly spread, with the nearest moved to where the most chord is lost.
    /// These move inwards from a sloping hub or tip, until they have a whole chord.
    fn section_stations(&self) -> Vec<f64> {
        let (nominal, asked) = (&self.part.nominal, &self.part.file.inspection.sections_mm);
        if !asked.is_empty() {
            let on_edge = asked.iter().filter(|&&span| self.is_on_edge(span));
            return on_edge.map(|&span| profile::station(nominal, span)).collect();
        }
        let mut stations: Vec<f64> =
            (0..SECTIONS).map(|i| self.judged().at((i as f64 + 0.5) / SECTIONS as f64)).collect();
        let most_worn = || {
            let seen = self.judged().stepped(0.25).into_iter().filter(|&s| self.worn.section(s).is_scanned(0.0));
            seen.max_by(|&a, &b| self.worn.tip_depth(a).total_cmp(&self.worn.tip_depth(b)))
        };
        if let Some(worst) = self.seat.map(|seat| self.judged().clamp(seat.worst().0)).or_else(most_worn)
            && let Some(nearest) =
                stations.iter_mut().min_by(|a, b| (**a - worst).abs().total_cmp(&(**b - worst).abs()))
        {
            *nearest = worst;
        }
        // At the positions that are printed, so that they can be measured again.
        let printed = |s: f64| profile::station(nominal, (10.0 * nominal.span_at(s)).round() / 10.0);
        let slicer = Slicer::new(&nominal.mesh, nominal.span_axis);
        let whole = |s: f64| {
            let inwards = Interval::new(s, self.judged().at(0.5)).divided(20).into_iter().take(16);
            inwards.map(printed).find(|&s| airfoil::has_section(nominal, &slicer, s)).unwrap_or(printed(s))
        };
        stations.into_iter().map(whole).collect()
    }

    fn chord_loss(&self) -> ChordLoss {
        let nominal = &self.part.nominal;
        let stations = self.part.repaired.within(nominal.edge.domain().grown(-0.3)).stepped(0.5);
        let point = |s: f64, depth: f64| rounded(V2::new(nominal.span_at(s), depth));
        let tips = |blade: &Worn| {
            let seen = stations.iter().map(|&s| (s, blade.section(s))).filter(|(_, section)| section.is_scanned(0.0));
            seen.map(|(s, section)| point(s, section.foremost())).collect::<Vec<_>>()
        };
        let seated = |of: &dyn Fn(&Seat) -> Vec<[f64; 2]>| self.seat.map(of).unwrap_or_default();
        let worst = self.seat.map(Seat::worst);
        ChordLoss {
            limit_mm: self.part.file.repair.max_chord_loss_mm,
            greatest_mm: worst.map(|(_, loss)| loss),
            greatest_at_span_mm: worst.map(|(s, _)| nominal.span_at(s)),
            worn: tips(self.worn),
            least_possible: seated(&|seat| seat.needs.iter().map(|&(s, need)| point(s, need)).collect()),
            target: seated(&|seat| {
                let repaired = stations.iter().filter(|&&s| seat.repaired.contains(s));
                repaired.map(|&s| point(s, seat.recession(s))).collect()
            }),
            as_cut: self.cut.map(tips).unwrap_or_default(),
        }
    }

    fn section(&self, s: f64) -> Section {
        let nominal = &self.part.nominal;
        let (frame, outline, nose) = (nominal.edge.frame(s), nominal.outline(s), nominal.nose_depth(s));
        let seat = self.seat.filter(|seat| seat.repaired.contains(s));
        let recession = seat.map_or(self.worn.tip_depth(s), |seat| seat.recession(s));
        let depth = (recession + nose + self.part.file.repair.transition_mm + APRON).min(nominal.reach);
        let measured = |blade: &Worn| {
            let section = blade.section(s);
            let taus = section.front(depth).divided(160).into_iter();
            taus.filter(|&tau| section.is_scanned(tau)).map(|tau| rounded(section.at(tau))).collect::<Vec<_>>()
        };
        // Drawn where service has bent it to, so that the lines compare shapes.
        let bent = |point: V2| rounded(point + V2::y() * self.worn.displacement(s, point.x));
        let target = self.target.filter(|target| target.surface.along.domain().contains(s));
        let target = target.map(|target| target.outline(s)).unwrap_or_default();
        Section {
            span_mm: nominal.span_at(s),
            nose_end_mm: recession + nose,
            nominal: outline.front(depth).divided(160).into_iter().map(|tau| bent(outline.at(tau))).collect(),
            worn: measured(self.worn),
            target: target.into_iter().map(|point| rounded(frame.flatten(point))).collect(),
            as_cut: self.cut.map(measured).unwrap_or_default(),
        }
    }

    /// Nothing, unless the rescan shows the whole nose in nine sections out of ten.
    fn after(&self, cut: &Worn) -> Option<After> {
        let (nominal, stations) = (&self.part.nominal, self.judged().stepped(1.0));
        let form_at = |&s: &f64| {
            form::nose_form(cut, s).map(|range| rounded(V2::new(nominal.span_at(s), range.high.max(-range.low))))
        };
        let nose_form: Vec<[f64; 2]> = stations.par_iter().filter_map(form_at).collect();
        let &[worst_at_span_mm, nose_form_mm] = nose_form.iter().max_by(|a, b| a[1].total_cmp(&b[1]))?;
        let after = After { nose_form_mm, worst_at_span_mm, nose_form, left_mm: self.left(cut).map(round) };
        (10 * after.nose_form.len() >= 9 * stations.len()).then_some(after)
    }

    /// How far a scan stands above the planned surface, over the part of each section that was to be cut.
    fn left(&self, cut: &Worn) -> Option<f64> {
        self.worst(|s| {
            let (before, planned) = (Profile::of(self.worn, None, s), Profile::of(self.worn, self.target, s));
            let actual = Profile::of(cut, None, s);
            let to_cut = (0..planned.0.len()).filter(|&i| (planned.0[i].at - before.0[i].at).norm() > LEAST_CUT);
            to_cut.filter_map(|i| planned.deviation(i, &actual)).map(|below| -below).collect()
        })
    }

    /// How far two scans of the blade lie apart.
    pub fn apart(&self, one: &Worn, other: &Worn) -> Option<f64> {
        self.worst(|s| {
            let (one, other) = (Profile::of(one, None, s), Profile::of(other, None, s));
            (0..one.0.len()).filter_map(|i| one.deviation(i, &other)).map(f64::abs).collect()
        })
    }

    /// The greatest, over the judged sections, of what nine in ten of a section's distances stay under.
    fn worst(&self, distances: impl Fn(f64) -> Vec<f64> + Sync) -> Option<f64> {
        let stations = self.judged().stepped(1.0).into_par_iter();
        stations.filter_map(|s| quantile(&mut distances(s), 0.9)).max_by(f64::total_cmp)
    }
}

fn rounded(point: V2) -> [f64; 2] {
    point.map(round).into()
}

#[cfg(test)]
mod tests;
