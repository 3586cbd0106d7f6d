//! What the reports say of sharp damage on a welded blade.

use recontour_adaption::edge::site::Kind;
use recontour_adaption::weld::Restored;
use recontour_adaption::weld::damage::{WeldDamage, WeldSite};
use recontour_formats::number::rounded as round;
use recontour_geometry::Interval;

use crate::conformance::Conformance;
use crate::damage;
use crate::damage::{SearchReport, SiteReport};
use crate::figure::State;
use crate::report::Report;

/// Adds a scan's damage to the report. The report's last sheet must be the one for that scan.
pub fn describe_damage(restored: &Restored, found: &WeldDamage, report: &mut Report) {
    let airfoil = &restored.blade.airfoil;
    let tolerance = restored.blade.tolerance_mm;
    let entry = |site: &WeldSite| {
        let [span_mm, behind_tip_mm] = airfoil.place(site.s, site.t).map(round);
        SiteReport {
            kind: site.kind,
            span_mm,
            behind_tip_mm,
            side: Some(airfoil.face(site.t).name().into()),
            width_mm: round(site.width_mm),
            depth_mm: round(site.depth_mm),
            root_seen: site.is_root_seen,
            planned_under_mm: None,
            cut_under_mm: None,
        }
    };
    let span = Interval::around([found.searched.low, found.searched.high].map(|s| airfoil.place(s, 0.0)[0]));
    let search = SearchReport {
        span_mm: [span.low, span.high].map(round),
        least_width_mm: round(found.least_width_mm),
        least_depth_mm: round(found.least_depth_mm),
        sites: found.sites.iter().map(entry).collect(),
    };
    let Some(sheet) = report.inspection.last_mut() else { return };
    for (site, entry) in found.sites.iter().zip(&search.sites) {
        let (conformance, note) = match site.kind {
            Kind::Gap => (Conformance::Undecided, "it may hide a notch"),
            _ if site.is_left_to_wear_limit(restored.blade) => continue,
            _ if site.is_in_repair => (Conformance::Out, "it reaches below the target"),
            _ if site.depth_mm > tolerance => (Conformance::Out, "it is deeper than tolerance_mm"),
            _ if !site.is_root_seen => (Conformance::Undecided, "its root was not seen"),
            _ => continue,
        };
        sheet.worst.push(damage::figure(site.kind, entry.span_mm, site.depth_mm, conformance, note));
    }
    let all = report.damage.get_or_insert_default();
    if sheet.state == State::Cut { all.after = Some(search) } else { all.before = search }
}
