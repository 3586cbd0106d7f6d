//! Checks a blade against the engine manual's limits, zone by zone.
//!
//! A limit applies in the whole of its zone, repaired or not. A limit that the scan cannot verify counts as not met.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_refusal::Refusal;
pub use recontour_refusal::limit::{LimitRefusal, Rule};
use recontour_refusal::mismatch::Mismatch;

use super::chord;
use super::damage::Stage;
use super::datum::Source;
use super::nicks::Nicks;
use super::profile::{Profile, spans, station, stretch};
use super::target::Target;
use super::worn::Worn;
use crate::damage::marks::GAP_SPACINGS;
use crate::part::EdgePart;
use crate::part::limits::{Band, Zone};
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

const STEP_MM: f64 = 0.25;
/// This much of the blade at either end need not be measured, because a raster line may just miss it.
const END_MARGIN_MM: f64 = 0.5;

/// How a blade stands against one limit.
pub struct Finding<'a> {
    /// The zone that sets the limit, or `None` for the part's own limit on chord loss.
    pub zone: Option<&'a Zone>,
    pub span: Interval,
    pub rule: Rule,
    pub limit_mm: f64,
    /// The span position and the value that are nearest to the limit, or farthest past it.
    pub worst: Option<(f64, f64)>,
    /// How much worse, and how much better, the true value may be than `worst`. The uncertainty comes from the chord's
    /// datum, or from a notch too small to see.
    pub doubt_mm: [f64; 2],
    /// The first and the last span position that could not be measured.
    pub unseen: Option<Interval>,
}

impl Finding<'_> {
    pub fn is_exceeded(&self) -> bool {
        self.worst.is_some_and(|(_, value)| self.rule.excess(value, self.limit_mm) > 0.0)
    }
}

/// Refuses a zone that lies off the blade. Such a zone's span is most likely given in another unit or frame.
pub fn check_zones(part: &EdgePart) -> Result<(), LimitRefusal> {
    let nominal = &part.nominal;
    // A no-cut zone may protect a root or a platform, where there is no edge. So it need only lie near the whole model.
    let in_reach = nominal.solid.mesh.extent(nominal.edge.span_axis).grown(part.file.tool.diameter_mm);
    let misses = |zone: &&Zone| {
        if zone.has_limits() {
            stations(nominal, zone.span(), END_MARGIN_MM).is_empty()
        } else {
            zone.span().within(in_reach).length() < 0.0
        }
    };
    let edge_mm = spans(nominal, nominal.edge.domain());
    part.file
        .zone
        .iter()
        .find(misses)
        .map_or(Ok(()), |zone| Err(LimitRefusal::OffTheBlade { zone: zone.to_string(), edge_mm }))
}

/// Refuses a blade that would not meet a zone's limits after the cut. An exceeded limit is reported in preference to
/// one that could not be measured.
pub fn check(part: &EdgePart, worn: &Worn, target: &Target) -> Result<(), Refusal> {
    check_measured_chord(part, worn)?;
    let findings = findings(part, worn, Some(target));
    let exceeded = findings.iter().filter(|finding| finding.is_exceeded()).find_map(|finding| {
        let (span_mm, value_mm) = finding.worst?;
        let rule = finding.rule;
        let limit_mm = finding.limit_mm;
        Some(match finding.zone {
            Some(zone) => LimitRefusal::Exceeded { zone: zone.to_string(), rule, span_mm, value_mm, limit_mm }.into(),
            None => too_much_chord_lost(part, worn, station(&part.nominal, span_mm), value_mm),
        })
    });
    let unseen = |&Finding { zone, rule, unseen, .. }: &Finding| {
        let zone = zone?.to_string();
        let span_mm = unseen?;
        let nominal = &part.nominal;
        let beyond = |s: f64| {
            let Rule::Thickness(gauge) = rule else { return None };
            Some((nominal.span_at(s), Profile::of(worn, Some(target), s).tip()? + gauge - nominal.reach_mm))
        };
        let deepest =
            stations(nominal, span_mm, END_MARGIN_MM).into_iter().filter_map(beyond).max_by(|a, b| a.1.total_cmp(&b.1));
        Some(Refusal::Limit(match deepest.filter(|&(_, beyond)| beyond > 0.0) {
            Some((span_mm, beyond_mm)) => LimitRefusal::OutOfReach { zone, rule, span_mm, beyond_mm },
            None => LimitRefusal::NotScanned { zone, rule, span_mm },
        }))
    };
    exceeded.or_else(|| findings.iter().find_map(unseen)).map_or(Ok(()), Err)
}

/// Refuses a registered scan whose chord loss at `s` is within the part's limit by less than the registration's
/// uncertainty.
pub fn check_registered_margin(part: &EdgePart, worn: &Worn, s: f64, loss_mm: f64) -> Result<(), Mismatch> {
    let uncertainty_mm = worn.datum.more.at(s);
    let limit_mm = part.max_chord_loss_mm;
    if worn.datum.source == Source::Registration && (limit_mm - uncertainty_mm..=limit_mm).contains(&loss_mm) {
        return Err(Mismatch::NearLimit { span_mm: part.nominal.span_at(s), loss_mm, uncertainty_mm, limit_mm });
    }
    Ok(())
}

/// Builds the refusal for a chord loss at `s` that exceeds the part's limit. The message names the damage and the datum
/// on which that loss rests.
pub fn too_much_chord_lost(part: &EdgePart, worn: &Worn, s: f64, loss_mm: f64) -> Refusal {
    let datum = &worn.datum;
    let mut grounds = String::new();
    let near = worn.damage.to_cut_out(Interval::new(s, s).grown(2.0));
    if let Some(site) = near.max_by(|a, b| a.depth_mm.total_cmp(&b.depth_mm)) {
        grounds += &format!(", to go under a {} that is {:.2} mm deep", site.kind.name(), site.depth_mm);
    }
    if loss_mm - datum.less.at(s) <= part.max_chord_loss_mm && !datum.source.is_opposite_edge() {
        let source = datum.source.name();
        let less_mm = datum.less.at(s);
        let opposite = part.file.repair.edge().opposite().name();
        grounds += &format!(
            "; that rests on {source} and may be {less_mm:.2} mm less, which a scan of the {opposite} would settle"
        );
    }
    Refusal::ChordLoss { span_mm: part.nominal.span_at(s), loss_mm, limit_mm: part.max_chord_loss_mm, grounds }
}

/// Refuses a blade whose chord, from edge to edge, is under its tolerance before any cut.
fn check_measured_chord(part: &EdgePart, worn: &Worn) -> Result<(), Refusal> {
    let tolerance = part.file.inspection.tolerance.chord_mm.filter(|_| worn.datum.source.is_opposite_edge());
    let Some([lower_mm, _]) = tolerance.map(Band::bounds) else { return Ok(()) };
    let shortfall = |s: f64| {
        let chord_mm = chord::length_mm(worn, None, s)?;
        let short_mm = part.nominal.chords().at(s)?.length() + lower_mm - chord_mm;
        (short_mm > worn.datum.less.at(s)).then_some((s, chord_mm, short_mm))
    };
    let worst = part.repaired.stepped(1.0).into_par_iter().filter_map(shortfall).max_by(|a, b| a.2.total_cmp(&b.2));
    worst.map_or(Ok(()), |(s, chord_mm, short_mm)| {
        Err(Refusal::ChordTooShort { span_mm: part.nominal.span_at(s), chord_mm, short_mm })
    })
}

/// Returns the depth of the deepest hollow at `s`, in millimetres. That is either a damage site or a dip of the smooth
/// nose below its trend. Returns `None` where the nose was not scanned, or over a root that was not seen.
fn nick_depth(worn: &Worn, smooth: Option<&Nicks>, s: f64) -> Option<f64> {
    let mut depth = smooth.map_or(worn.section(s).is_scanned(0.0).then_some(0.0), |nicks| nicks.depth(s))?;
    for site in worn.damage.touching(Interval::new(s, s).grown(0.5 * STEP_MM)).filter(|site| site.kind.is_hollow()) {
        let is_at_root = (site.s - s).abs() <= 0.51 * STEP_MM;
        depth = depth.max(if is_at_root { site.depth_mm } else { 0.0 });
        if !(site.is_root_seen || site.side.is_some() || is_at_root && site.depth_mm > 0.0) {
            return None;
        }
    }
    Some(depth)
}

/// Evaluates every limit on the blade as scanned, or as `target` would leave it. Nicks are always judged as scanned.
/// The first finding is for the part's own limit on chord loss.
pub fn findings<'a>(part: &'a EdgePart, worn: &Worn, target: Option<&Target>) -> Vec<Finding<'a>> {
    let nominal = &part.nominal;
    let zones = &part.file.zone;
    // On a blade that was just cut, a smooth hollow is a blend.
    let has_nicks = worn.stage == Stage::Worn && zones.iter().any(|zone| zone.max_nick_depth_mm.is_some());
    let nicks = has_nicks.then(|| Nicks::find(worn, nominal.edge.domain().grown(-END_MARGIN_MM)));
    // The limits hold for the finished blade, so stock that is yet to be polished off counts as gone.
    let polish_mm = if target.is_some() || worn.stage != Stage::Worn { part.file.repair.polish_stock_mm } else { 0.0 };
    let value = |rule: Rule, s: f64| match rule {
        Rule::ChordLoss => Some(chord::loss_mm(worn, target, s)? + polish_mm),
        Rule::Chord => Some(chord::length_mm(worn, target, s)? - polish_mm),
        Rule::Nick => nick_depth(worn, nicks.as_ref(), s),
        Rule::Thickness(gauge) => Some(Profile::of(worn, target, s).thickness(nominal, s, gauge)? - 2.0 * polish_mm),
    };
    let doubt = |rule: Rule, s: f64| match rule {
        Rule::ChordLoss | Rule::Chord => [worn.datum.more.at(s), worn.datum.less.at(s)],
        // A notch with walls at 45° can be as deep as the lines are apart, and be met by none of them.
        Rule::Nick => {
            [worn.damage.least_depth_mm.max(worn.damage.least_width_mm / GAP_SPACINGS), worn.damage.least_depth_mm]
        }
        Rule::Thickness(_) => [0.0; 2],
    };
    let finding = |zone: Option<&'a Zone>, span: Interval, (rule, limit_mm): (Rule, f64)| {
        // Chord and nicks are judged right up to the blade's corners. Thickness is not, because the blade ends too soon
        // there.
        let margin = if matches!(rule, Rule::Thickness(_)) { END_MARGIN_MM } else { 0.0 };
        let rows: Vec<(f64, Option<f64>)> =
            stations(nominal, span, margin).into_par_iter().map(|s| (s, value(rule, s))).collect();
        let values = || rows.iter().filter_map(|&(s, value)| Some((s, value?)));
        let worst = values().max_by(|a, b| rule.excess(a.1, limit_mm).total_cmp(&rule.excess(b.1, limit_mm)));
        let excess = |by: &dyn Fn(f64) -> f64| {
            Interval::around(values().map(|(s, value)| rule.excess(value, limit_mm) + by(s))).high
        };
        let doubt_mm =
            [excess(&|s| doubt(rule, s)[0]) - excess(&|_| 0.0), excess(&|_| 0.0) - excess(&|s| -doubt(rule, s)[1])];
        let missing = rows.iter().filter(|&&(s, value)| value.is_none() && !has_ended(worn, target, s, rule));
        let unseen = Some(Interval::around(missing.map(|row| nominal.span_at(row.0))));
        Finding {
            zone,
            span,
            rule,
            limit_mm,
            worst: worst.map(|(s, value)| (nominal.span_at(s), value)),
            doubt_mm: if worst.is_some() { doubt_mm } else { [0.0; 2] },
            unseen: unseen.filter(|unseen| unseen.length() >= 0.0).or(worst.is_none().then_some(span)),
        }
    };
    let all = zones.iter().map(Zone::span).chain([spans(nominal, part.repaired)]);
    let all =
        Interval::around(all.flat_map(|span| [span.low, span.high])).within(spans(nominal, nominal.edge.domain()));
    let mut findings = vec![finding(None, all, (Rule::ChordLoss, part.max_chord_loss_mm))];
    for zone in zones.iter().filter(|zone| zone.has_limits()) {
        let single = [
            (Rule::Nick, zone.max_nick_depth_mm),
            (Rule::ChordLoss, zone.max_chord_loss_mm),
            (Rule::Chord, zone.min_chord_mm),
        ];
        let gauged = zone.thickness.iter().map(|least| (Rule::Thickness(least.gauge_mm), least.min_mm));
        let rules = single.into_iter().filter_map(|(rule, limit_mm)| Some((rule, limit_mm?))).chain(gauged);
        findings.extend(rules.map(|rule| finding(Some(zone), zone.span(), rule)));
    }
    findings
}

/// Returns the `s` of the stations within a range of span positions, keeping `margin` inside the blade's ends.
pub fn stations(nominal: &Nominal, span: Interval, margin: f64) -> Vec<f64> {
    let stretch = stretch(nominal, span).within(nominal.edge.domain().grown(-margin));
    if stretch.length() >= 0.0 { stretch.stepped(STEP_MM) } else { Vec::new() }
}

/// Whether a figure is missing only because its section lies at the blade's end, or leaves through it.
fn has_ended(worn: &Worn, target: Option<&Target>, s: f64, rule: Rule) -> bool {
    let nominal = worn.nominal;
    match rule {
        _ if !nominal.edge.domain().grown(-END_MARGIN_MM).contains(s) => true,
        Rule::Chord => nominal.chords().at(s).is_none(),
        Rule::Thickness(gauge) => Profile::of(worn, target, s).tip().is_some_and(|tip| {
            let is_solid = |by: f64| SIDES.iter().all(|&side| nominal.has_material(s + by, side, tip + gauge));
            tip + gauge < nominal.reach_mm && !(is_solid(-END_MARGIN_MM) && is_solid(END_MARGIN_MM))
        }),
        Rule::ChordLoss | Rule::Nick => false,
    }
}

#[cfg(test)]
mod tests;
