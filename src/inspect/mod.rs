//! Figures of a blade before and after its repair, and the reports that show them.

mod form;
pub mod page;
mod plot;
pub mod report;

use self::report::{After, ChordLoss, Report, Section};
use crate::adapt::seat::Seat;
use crate::adapt::target::{APRON, Target};
use crate::adapt::worn::Worn;
use crate::geometry::{Interval, V2};
use crate::part::Part;

/// Sections this near to an end of the blade are neither drawn nor judged: they run out through it.
const END_MARGIN: f64 = 1.5;
const SECTIONS: usize = 4;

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
    /// Fills in the report's measurements.
    pub fn describe(&self, report: &mut Report) {
        report.chord_loss = Some(self.chord_loss());
        report.sections = self.section_stations().into_iter().map(|s| self.section(s)).collect();
        report.after = self.cut.and_then(|cut| self.after(cut));
    }

    fn judged(&self) -> Interval {
        let inner = self.part.repaired.within(self.part.nominal.edge.domain().grown(-END_MARGIN));
        if inner.length() > 0.0 { inner } else { self.part.repaired }
    }

    /// Evenly spread, with the nearest moved to where the most chord is lost.
    fn section_stations(&self) -> Vec<f64> {
        let mut stations: Vec<f64> =
            (0..SECTIONS).map(|i| self.judged().at((i as f64 + 0.5) / SECTIONS as f64)).collect();
        if let Some(worst) = self.seat.map(|seat| self.judged().clamp(seat.worst().0))
            && let Some(nearest) =
                stations.iter_mut().min_by(|a, b| (**a - worst).abs().total_cmp(&(**b - worst).abs()))
        {
            *nearest = worst;
        }
        stations
    }

    fn chord_loss(&self) -> ChordLoss {
        let nominal = &self.part.nominal;
        let stations = self.part.repaired.within(nominal.edge.domain().grown(-0.3)).stepped(0.5);
        let point = |s: f64, depth: f64| rounded(V2::new(nominal.span_at(s), depth));
        let tips = |blade: &Worn| {
            let seen = stations.iter().map(|&s| (s, blade.section(s))).filter(|(_, section)| section.is_scanned(0.0));
            seen.map(|(s, section)| point(s, section.at(0.0).x)).collect::<Vec<_>>()
        };
        let seated = |of: &dyn Fn(&Seat) -> Vec<[f64; 2]>| self.seat.map(of).unwrap_or_default();
        let worst = self.seat.map(Seat::worst);
        ChordLoss {
            limit_mm: self.part.file.repair.max_chord_loss_mm,
            greatest_mm: worst.map(|(_, loss)| loss),
            greatest_at_span_mm: worst.map(|(s, _)| nominal.span_at(s)),
            worn: tips(self.worn),
            least_possible: seated(&|seat| seat.needs.iter().map(|&(s, need)| point(s, need)).collect()),
            target: seated(&|seat| stations.iter().map(|&s| point(s, seat.recession(s))).collect()),
            as_cut: self.cut.map(tips).unwrap_or_default(),
        }
    }

    fn section(&self, s: f64) -> Section {
        let nominal = &self.part.nominal;
        let (frame, outline, nose) = (nominal.edge.frame(s), nominal.outline(s), nominal.nose_depth(s));
        let recession = self.seat.map_or(self.worn.tip_depth(s), |seat| seat.recession(s));
        let depth = (recession + nose + self.part.file.repair.transition_mm + APRON).min(nominal.reach);
        let measured = |blade: &Worn| {
            let section = blade.section(s);
            let taus = section.front(depth).divided(160).into_iter();
            taus.filter(|&tau| section.is_scanned(tau)).map(|tau| rounded(section.at(tau))).collect::<Vec<_>>()
        };
        // Drawn where service has bent it to, so that the lines compare shapes.
        let bent = |point: V2| rounded(point + V2::y() * self.worn.displacement(s, point.x));
        let target = self.target.map(|target| target.outline(s)).unwrap_or_default();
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
        let form_at = |&s: &f64| Some(rounded(V2::new(nominal.span_at(s), form::nose_form(cut, s)?)));
        let nose_form: Vec<[f64; 2]> = stations.iter().filter_map(form_at).collect();
        let &[worst_at_span_mm, nose_form_mm] = nose_form.iter().max_by(|a, b| a[1].total_cmp(&b[1]))?;
        (10 * nose_form.len() >= 9 * stations.len()).then_some(After { nose_form_mm, worst_at_span_mm, nose_form })
    }
}

/// To 0.1 µm, which keeps reports short.
fn rounded(point: V2) -> [f64; 2] {
    point.map(|value| (value * 1e4).round() / 1e4).into()
}
