//! Holds a blade against the engine manual's limits, zone by zone.
//!
//! A limit holds in all of its zone, repaired or not. One that the scan cannot answer for is not met.

use rayon::prelude::*;

use super::nicks::Nicks;
use super::profile::{Profile, spans, stretch};
use super::target::Target;
use super::worn::Worn;
use crate::geometry::Interval;
use crate::part::Part;
use crate::part::limits::Zone;
use crate::part::nominal::{Nominal, SIDES};
use crate::refusal::Refusal;
pub use crate::refusal::limit::{Breach, Rule};

const STEP: f64 = 0.25;
/// The last of the blade at either end, which a raster line may just miss.
const END_MARGIN: f64 = 0.5;

/// How a blade stands against one limit.
pub struct Finding<'a> {
    /// Nothing for the part's own limit on chord loss.
    pub zone: Option<&'a Zone>,
    pub span: Interval,
    pub rule: Rule,
    pub limit: f64,
    /// The span position and the value that are nearest to the limit, or farthest past it.
    pub worst: Option<(f64, f64)>,
    /// The first and the last span position that could not be measured.
    pub unseen: Option<Interval>,
}

impl Finding<'_> {
    pub fn is_exceeded(&self) -> bool {
        self.worst.is_some_and(|(_, value)| self.rule.excess(value, self.limit) > 0.0)
    }
}

/// Refuses a zone that limits nothing: its span is most likely in another unit or frame.
pub fn check_zones(part: &Part) -> Result<(), Breach> {
    let nominal = &part.nominal;
    // A root or a platform may be kept from the tool, though it has no edge.
    let in_reach = nominal.mesh.extent(nominal.span_axis).grown(part.file.tool.diameter_mm);
    let misses = |zone: &&Zone| match zone.has_limits() {
        true => stations(nominal, zone.span()).is_empty(),
        false => zone.span().within(in_reach).length() < 0.0,
    };
    let edge_mm = spans(nominal, nominal.edge.domain());
    part.file
        .zone
        .iter()
        .find(misses)
        .map_or(Ok(()), |zone| Err(Breach::OffTheBlade { zone: zone.to_string(), edge_mm }))
}

/// Refuses a blade that would not meet a zone's limits after the cut. A limit that is broken is named first.
pub fn check(part: &Part, worn: &Worn, target: &Target) -> Result<(), Refusal> {
    if part.file.zone.is_empty() {
        return Ok(());
    }
    let findings = findings(part, worn, Some(target));
    let exceeded = findings.iter().filter(|finding| finding.is_exceeded()).find_map(|finding| {
        let ((span_mm, value_mm), rule, limit_mm) = (finding.worst?, finding.rule, finding.limit);
        Some(match finding.zone {
            Some(zone) => Breach::Exceeded { zone: zone.to_string(), rule, span_mm, value_mm, limit_mm }.into(),
            None => Refusal::ChordLoss { span_mm, loss_mm: value_mm, limit_mm },
        })
    });
    let unseen = |&Finding { zone, rule, unseen, .. }: &Finding| {
        let (zone, span_mm, nominal) = (zone?.to_string(), unseen?, &part.nominal);
        let beyond = |s: f64| {
            let Rule::Thickness(gauge) = rule else { return None };
            Some((nominal.span_at(s), Profile::of(worn, Some(target), s).tip()? + gauge - nominal.reach))
        };
        let deepest = stations(nominal, span_mm).into_iter().filter_map(beyond).max_by(|a, b| a.1.total_cmp(&b.1));
        Some(Refusal::Limit(match deepest.filter(|&(_, beyond)| beyond > 0.0) {
            Some((span_mm, beyond_mm)) => Breach::OutOfReach { zone, rule, span_mm, beyond_mm },
            None => Breach::NotScanned { zone, rule, span_mm },
        }))
    };
    exceeded.or_else(|| findings.iter().find_map(unseen)).map_or(Ok(()), Err)
}

/// Every limit, on the blade as scanned or as a target would leave it. Nicks are always those that were scanned.
pub fn findings<'a>(part: &'a Part, worn: &Worn, target: Option<&Target>) -> Vec<Finding<'a>> {
    let (nominal, zones) = (&part.nominal, &part.file.zone);
    let nicks = zones
        .iter()
        .any(|zone| zone.max_nick_depth_mm.is_some())
        .then(|| Nicks::find(worn, nominal.edge.domain().grown(-END_MARGIN)));
    let in_span = |zone: Option<&'a Zone>, span: Interval, rules: Vec<(Rule, f64)>| {
        let measure = |s: f64| {
            let profile = Profile::of(worn, target, s);
            let value = |&(rule, _): &(Rule, f64)| match rule {
                Rule::ChordLoss => Some(profile.tip()? - nominal.outline(s).at(0.0).x),
                Rule::Nick => nicks.as_ref()?.depth(s),
                Rule::Thickness(gauge) => profile.thickness(nominal, s, gauge),
            };
            (s, profile.tip(), rules.iter().map(value).collect::<Vec<Option<f64>>>())
        };
        let rows: Vec<_> = stations(nominal, span).into_par_iter().map(measure).collect();
        let finding = |(i, &(rule, limit)): (usize, &(Rule, f64))| {
            let values = rows.iter().filter_map(|(s, _, values)| Some((nominal.span_at(*s), values[i]?)));
            let worst = values.max_by(|a, b| rule.excess(a.1, limit).total_cmp(&rule.excess(b.1, limit)));
            let missing =
                rows.iter().filter(|(s, tip, values)| values[i].is_none() && !has_ended(nominal, *s, *tip, rule));
            let unseen = Some(Interval::around(missing.map(|row| nominal.span_at(row.0))));
            let unseen = unseen.filter(|unseen| unseen.length() >= 0.0).or(worst.is_none().then_some(span));
            Finding { zone, span, rule, limit, worst, unseen }
        };
        rules.iter().enumerate().map(finding).collect::<Vec<Finding>>()
    };
    let all = zones.iter().map(Zone::span).chain([spans(nominal, part.repaired)]);
    let all =
        Interval::around(all.flat_map(|span| [span.low, span.high])).within(spans(nominal, nominal.edge.domain()));
    let mut findings = in_span(None, all, vec![(Rule::ChordLoss, part.file.repair.max_chord_loss_mm)]);
    for zone in zones.iter().filter(|zone| zone.has_limits()) {
        let most = [(Rule::Nick, zone.max_nick_depth_mm), (Rule::ChordLoss, zone.max_chord_loss_mm)];
        let least = zone.thickness.iter().map(|least| (Rule::Thickness(least.gauge_mm), least.min_mm));
        let rules = most.into_iter().filter_map(|(rule, limit)| Some((rule, limit?))).chain(least);
        findings.extend(in_span(Some(zone), zone.span(), rules.collect()));
    }
    findings
}

fn stations(nominal: &Nominal, span: Interval) -> Vec<f64> {
    let stretch = stretch(nominal, span).within(nominal.edge.domain().grown(-END_MARGIN));
    if stretch.length() >= 0.0 { stretch.stepped(STEP) } else { Vec::new() }
}

/// Whether the section of a swept edge has left through the blade's end before it comes to a gauge.
fn has_ended(nominal: &Nominal, s: f64, tip: Option<f64>, rule: Rule) -> bool {
    let (Some(tip), Rule::Thickness(gauge)) = (tip, rule) else { return false };
    let is_solid = |by: f64| SIDES.iter().all(|&side| nominal.has_material(s + by, side, tip + gauge));
    tip + gauge < nominal.reach && !(is_solid(-END_MARGIN) && is_solid(END_MARGIN))
}

#[cfg(test)]
mod tests;
