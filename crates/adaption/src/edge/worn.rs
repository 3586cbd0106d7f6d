//! The blade's edge as a scan shows it.

use recontour_geometry::curve::Curve;
use recontour_geometry::{Interval, V2, V3};
use recontour_refusal::Refusal;
use recontour_refusal::mismatch::Mismatch;

use super::chart::SectionChart;
use super::damage::{Damage, LEAST_DEPTH_MM, Stage};
use super::datum::ChordDatum;
use super::fit::Fit;
use super::sample::{Charted, Sample};
use super::site::Kind;
use super::support::Support;
use super::views::Comparison;
use super::{bend, curl, fit, likeness, support};
use crate::part::EdgePart;
use crate::part::nominal::Nominal;

/// A scan that scatters more than this cannot carry a blend of 10 µm; its views probably disagree.
const MAX_NOISE_MM: f64 = 0.03;

/// A view that is offset by more than this is refused instead of moved, because the scanner needs calibrating.
const MOST_MOVED_MM: f64 = 0.05;
/// A move of a view is taken back if it raises the scatter about the surface by more than this factor.
const WORSE_RATIO: f64 = 1.05;
/// Views that stay further apart than this leave a ledge of 10 µm, whichever of them is right.
const MOST_APART_MM: f64 = 0.03;

/// How well the views agree, as found from the order of the points. The distances are 0 if that order shows no views.
#[derive(Clone, Copy, Default)]
pub struct Views {
    /// How far one view was moved onto the others.
    pub moved_mm: f64,
    /// How far apart the views lie after that move.
    pub apart_mm: f64,
    /// What a correction of the sensor's errors leaves uncertain on the nose, at 95 %.
    pub bias_uncertainty_mm: f64,
}

pub struct Worn<'a> {
    pub nominal: &'a Nominal,
    pub stage: Stage,
    pub views: Views,
    pub datum: ChordDatum,
    /// The sharp damage, which the smooth surface passes over.
    pub damage: Damage,
    fit: Fit<'a>,
    max_gap_mm: f64,
    /// The points on the surface, in the coordinates of [`support::stretched`].
    support: Support,
}

impl<'a> Worn<'a> {
    /// Measures a worn blade without moving the part's model to it.
    #[cfg(any(test, feature = "testing"))]
    pub fn measure(part: &'a EdgePart, cloud: &[V3]) -> Result<Self, Refusal> {
        Self::with_datum(part, cloud, ChordDatum::find(part, cloud, None), Stage::Worn)
    }

    pub fn with_datum(part: &'a EdgePart, cloud: &[V3], datum: ChordDatum, stage: Stage) -> Result<Self, Refusal> {
        Self::fitted(part, cloud, datum, stage, true)
    }

    pub(crate) fn fitted(
        part: &'a EdgePart,
        cloud: &[V3],
        datum: ChordDatum,
        stage: Stage,
        may_move_view: bool,
    ) -> Result<Self, Refusal> {
        let nominal = &part.nominal;
        let max_gap_mm = part.file.repair.max_gap_mm;
        let (samples, mut fit, charted, views) = fit_views(nominal, fit::gather(nominal, cloud), stage, may_move_view)?;
        // The rims of a curl also look like a second layer. If there is a curl, it is reported as the cause.
        likeness::check_layers(&fit, &charted).map_err(|doubled| {
            let curls = curl::find(&fit, &samples, LEAST_DEPTH_MM);
            curls.first().map_or(doubled.into(), |site| Refusal::from(curl::flaw(nominal, site)))
        })?;
        if fit.noise_mm > MAX_NOISE_MM {
            return Err(Refusal::NoisyScan { noise_mm: fit.noise_mm, limit_mm: MAX_NOISE_MM });
        }
        likeness::check_length(&fit, &samples, &charted)?;
        let damage = Damage::find(part, &fit, &samples, &charted, stage);
        tracing::debug!("found {} places of damage", damage.sites.len());

        let mut points = std::mem::take(&mut fit.support);
        let scale = fit.atlas.scale_mm;
        if !damage.sites.is_empty() {
            points.extend(explained(&fit, &damage));
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        let support = Support::new(&points, 0.5 * max_gap_mm, |tau| support::stretched(tau, scale, max_gap_mm));
        let mut worn = Self { nominal, stage, views, datum, damage, fit, max_gap_mm, support };
        if stage == Stage::Worn {
            worn.check_likeness(part)?;
        }
        Ok(worn)
    }

    fn check_likeness(&mut self, part: &EdgePart) -> Result<(), Refusal> {
        likeness::check_camber(&self.fit, |s, depth| {
            let section = self.section(s);
            section.is_scanned(section.front(depth).low) && section.is_scanned(section.front(depth).high)
        })?;
        let seen = part.repaired.stepped(1.0).into_iter().filter(|&s| self.section(s).is_scanned(0.0));
        let tips: Vec<(f64, f64)> = seen.map(|s| (s, self.section(s).at(0.0).x)).collect();
        Ok(likeness::check_excess(part, &mut self.datum, &tips)?)
    }

    pub fn section(&self, s: f64) -> WornSection<'_> {
        WornSection { worn: self, s, chart: self.fit.atlas.chart(s), relief: self.fit.relief.section(s) }
    }

    /// How far the worn tip lies behind the nominal one.
    pub fn tip_depth(&self, s: f64) -> f64 {
        self.fit.atlas.chart(s).apex_mm
    }

    /// The standard deviation of the scan about the surface.
    pub fn noise(&self) -> f64 {
        self.fit.noise_mm
    }

    /// Returns the number of points on the nose, per millimetre of span and unit of τ.
    pub fn nose_density(&self) -> f64 {
        self.fit.density
    }

    /// How many of the scan's points lie on the surface.
    pub fn points(&self) -> usize {
        self.support.len()
    }

    pub(super) fn scale(&self) -> f64 {
        self.fit.atlas.scale_mm
    }

    /// How far service and clamping have moved the blade in `y`, at a depth.
    pub fn displacement(&self, s: f64, depth: f64) -> f64 {
        self.fit.atlas.bend.at(s).dot(&V2::new(1.0, depth))
    }
}

/// Fits the surface, and fits it again if one view has to be moved.
fn fit_views(
    nominal: &Nominal,
    samples: Vec<Sample>,
    stage: Stage,
    may_move_view: bool,
) -> Result<(Vec<Sample>, Fit<'_>, Vec<Charted>, Views), Refusal> {
    let fitted = |samples: &[Sample]| {
        let fit = bend::measure(nominal, samples).and_then(|bend| fit::fit(nominal, samples, bend, stage));
        let (fit, charted) = fit.ok_or(Refusal::BladeNotFound { points: samples.len() })?;
        let comparison = (stage != Stage::Tried).then(|| Comparison::of(&fit, samples, &charted)).flatten();
        Ok::<_, Refusal>((fit, charted, comparison))
    };
    let doubled = |apart_mm: f64| Mismatch::Doubled { place: "round the nose".into(), apart_mm }.into();
    let first = fitted(&samples)?;
    let (samples, (fit, charted, comparison), moved_mm) =
        match first.2.as_ref().filter(|_| may_move_view).and_then(|found| found.matched(&first.0, &samples)) {
            Some((_, moved_mm)) if moved_mm > MOST_MOVED_MM => return Err(doubled(moved_mm)),
            Some((moved, moved_mm)) => {
                let second = fitted(&moved)?;
                // More than three views can be taken for three, and the move then parts what has agreed. Whether they
                // lie apart is then unknown. That is no ground for a refusal, but counts towards the uncertainty.
                if second.0.noise_mm > WORSE_RATIO * first.0.noise_mm {
                    let apart_mm = first.2.map_or(0.0, |comparison| comparison.apart_mm);
                    return Ok((samples, first.0, first.1, Views { apart_mm, ..Views::default() }));
                }
                (moved, second, moved_mm)
            }
            None => (samples, first, 0.0),
        };
    match comparison.map_or(0.0, |comparison| comparison.apart_mm) {
        // In a scan that is too noisy this comparison means nothing, and the caller refuses it for its noise instead.
        apart_mm if apart_mm > MOST_APART_MM && fit.noise_mm <= MAX_NOISE_MM => Err(doubled(apart_mm)),
        apart_mm => Ok((samples, fit, charted, Views { moved_mm, apart_mm, bias_uncertainty_mm: 0.0 })),
    }
}

/// Returns the `s` and τ of places on the smooth surface that have no points because of damage. These places count as
/// scanned.
fn explained(fit: &Fit, damage: &Damage) -> Vec<[f64; 2]> {
    let mut places = Vec::new();
    for site in damage.sites.iter().filter(|site| site.kind != Kind::Gap) {
        for s in site.stretch.stepped(0.1) {
            let chart = fit.atlas.chart(s);
            let taus = match site.side {
                None => chart.front(site.at.x),
                Some(_) => Interval::around(site.roots.iter().map(|root| chart.locate(root.at).0)),
            };
            places.extend(taus.stepped(0.05).into_iter().map(|tau| [s, tau]));
        }
    }
    places
}

pub struct WornSection<'a> {
    worn: &'a Worn<'a>,
    s: f64,
    chart: SectionChart<'a>,
    relief: Curve<f64>,
}

impl WornSection<'_> {
    fn relief(&self, tau: f64) -> f64 {
        self.relief.at(tau) + self.worn.fit.dents.at(self.s, tau)
    }

    pub fn at(&self, tau: f64) -> V2 {
        self.chart.point(tau, self.relief(tau))
    }

    /// Returns the least depth of the outline. On a cambered nose, that point lies beside τ = 0.
    pub fn foremost(&self) -> f64 {
        let taus = Interval::new(-0.5, 0.5).divided(40).into_iter().filter(|&tau| self.is_scanned(tau));
        taus.map(|tau| self.at(tau).x).fold(self.at(0.0).x, f64::min)
    }

    /// Returns the outline's point at τ with burrs left out, since a finishing cut may take those off.
    pub fn sound_at(&self, tau: f64) -> V2 {
        self.chart.point(tau, self.relief(tau).min(self.relief.at(tau)))
    }

    /// The τ range of everything in front of a depth.
    pub fn front(&self, depth: f64) -> Interval {
        self.chart.front(depth)
    }

    /// How far inside the material a point is, along the ray from the spine; negative outside.
    pub fn cover(&self, point: V2) -> f64 {
        let (tau, relief) = self.chart.locate(point);
        self.relief(tau) - relief
    }

    /// The `y` of the camber line at a depth.
    pub fn middle(&self, depth: f64) -> f64 {
        self.chart.middle(depth)
    }

    /// The `y` of a flank at a depth, faired along the span and carried on past the worn shoulder.
    pub fn flank(&self, side: f64, depth: f64) -> f64 {
        self.chart.nominal_flank(side, depth) + self.worn.fit.flanks[usize::from(side > 0.0)].at(self.s, depth)
    }

    /// Whether a scanned point is near enough for the surface to be known here.
    pub fn is_scanned(&self, tau: f64) -> bool {
        let worn = self.worn;
        let across = support::stretched(tau, self.worn.scale(), self.worn.max_gap_mm);
        worn.support.is_near([self.s, across])
    }
}
