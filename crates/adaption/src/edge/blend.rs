//! Lays out the blends that take only the damage out of an edge, and holds them against the zones' limits.
//!
//! Each site starts as a blend of its own. Blends that come too near each other are joined, and one that reaches an end
//! of the blade is carried through it, which crops that corner. All are seated again until nothing changes.

use recontour_geometry::Interval;
use recontour_geometry::table::Table;
use recontour_refusal::Refusal;
use recontour_refusal::limit::BlendRefusal;

use super::profile::spans;
use super::seat::Seat;
use super::site::Kind;
use super::stretch::{Seater, Stretch};
use super::target;
use super::worn::Worn;
use crate::part::EdgePart;
use crate::part::limits::Zone;

/// The whole nose is cut this far to either side of a site, so that a rescan can measure its form there.
const BESIDE_SITE_MM: f64 = 2.0;
/// No blend has a shorter stretch of whole nose.
const SHORTEST_MM: f64 = 1.0;

/// One blend, as an engine manual measures it.
pub struct Blend {
    /// The span positions at which its tip meets the old one, or the blade's end.
    pub span: Interval,
    /// Its depth under a straightedge across those places, against the span position.
    depths_mm: Vec<(f64, f64)>,
    pub is_crop: bool,
}

/// Returns the ranges of `s` in `room` whose nose must be cut whole.
pub(super) fn sites(worn: &Worn, room: Interval) -> Vec<Interval> {
    let burrs = worn.damage.touching(room).filter(|site| site.kind == Kind::Burr);
    let sites = worn.damage.to_cut_out(room).chain(burrs);
    sites.map(|site| site.stretch.grown(BESIDE_SITE_MM).within(room)).collect()
}

/// Seats the blends of the damage in `room`.
pub(super) fn seat(seater: Seater, room: Interval) -> Result<Vec<Stretch>, Refusal> {
    let Seater { part, worn, behind, .. } = seater;
    let of_first = |first: &Seat| first.repaired().into_iter().map(|repaired| repaired.within(room)).collect();
    let mut layout: Vec<Interval> = behind.map_or_else(|| sites(worn, room), |behind| of_first(behind.first));
    layout.retain(|repaired| repaired.length() >= SHORTEST_MM);
    layout.sort_by(|a, b| a.low.total_cmp(&b.low));
    loop {
        let seated = layout.iter().map(|&repaired| seater.seat(repaired, Some(room)));
        let stretches = seated.collect::<Result<Vec<Stretch>, Refusal>>()?;
        let are_near = |a: &Stretch, b: &Stretch| {
            let [first, second] = [a, b].map(|stretch| target::extent(part, worn, stretch));
            second.low - first.high < target::LEAST_GAP_MM
                || b.seated.low - a.seated.high < part.file.repair.join_mm.unwrap_or(0.0)
        };
        let joined = |run: &[Stretch]| Interval::around(run.iter().flat_map(cropped));
        let next: Vec<Interval> = stretches.chunk_by(are_near).map(joined).collect();
        if next == layout {
            return Ok(stretches);
        }
        layout = next;
    }
}

/// Returns the ends of a blend's whole nose, each carried on to the blade's end if the blend reaches that.
fn cropped(Stretch { repaired, seated, runs_out, .. }: &Stretch) -> [f64; 2] {
    [if runs_out[0] { repaired.low } else { seated.low }, if runs_out[1] { repaired.high } else { seated.high }]
}

impl Blend {
    pub fn of(worn: &Worn, stretch: &Stretch) -> Self {
        let seated = stretch.seated;
        let rims = [seated.low, seated.high].into_iter().zip(stretch.runs_out).filter(|&(_, runs_out)| runs_out);
        // With no rim, the table gives the model's own edge.
        let straightedge = Table::new(rims.map(|(s, _)| (s, worn.tip_depth(s))));
        let depth = |s: f64| (worn.nominal.span_at(s), stretch.recession(s) - straightedge.at(s));
        Self {
            span: spans(worn.nominal, seated),
            depths_mm: seated.stepped(0.1).into_iter().map(depth).collect(),
            is_crop: stretch.runs_out.contains(&false),
        }
    }

    /// Returns the span position and the depth of its deepest place within a range of span positions.
    pub fn deepest_in(&self, span: Interval) -> Option<(f64, f64)> {
        self.depths_mm.iter().copied().filter(|&(at, _)| span.contains(at)).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn touches(&self, zone: &Zone) -> bool {
        self.span.within(zone.span()).length() >= 0.0
    }
}

/// Refuses blends that are too deep, too many or too close for a zone that they touch.
pub(super) fn check(part: &EdgePart, worn: &Worn, seat: &Seat) -> Result<(), BlendRefusal> {
    let mut blends: Vec<Blend> = seat.stretches.iter().map(|stretch| Blend::of(worn, stretch)).collect();
    blends.sort_by(|a, b| a.span.low.total_cmp(&b.span.low));
    for zone in &part.file.zone {
        let count = blends.iter().filter(|blend| blend.touches(zone)).count();
        if let Some(limit) = zone.max_blends.filter(|&limit| count > limit) {
            return Err(BlendRefusal::TooMany { zone: zone.to_string(), count, limit });
        }
        for (span_mm, depth_mm) in blends.iter().filter_map(|blend| blend.deepest_in(zone.span())) {
            if let Some(limit_mm) = zone.max_blend_depth_mm.filter(|&limit_mm| depth_mm > limit_mm) {
                return Err(BlendRefusal::TooDeep { zone: zone.to_string(), span_mm, depth_mm, limit_mm });
            }
        }
        for [first, second] in blends.array_windows().filter(|[a, b]| a.touches(zone) || b.touches(zone)) {
            let gap_mm = Interval::new(first.span.high, second.span.low);
            if let Some(limit_mm) = zone.min_blend_spacing_mm.filter(|&limit_mm| gap_mm.length() < limit_mm) {
                return Err(BlendRefusal::TooClose { zone: zone.to_string(), gap_mm, limit_mm });
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
