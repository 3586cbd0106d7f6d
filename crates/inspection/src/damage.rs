//! What the reports say of sharp damage: each site before and after the cut, and what stays in the blade.

use recontour_adaption::edge::profile;
use recontour_adaption::edge::site::{Kind, Root, Site};
use recontour_adaption::edge::target::Target;
use recontour_adaption::edge::worn::Worn;
use recontour_adaption::part::EdgePart;
use recontour_formats::number::rounded as round;
use recontour_geometry::{Interval, V2};
use serde::{Deserialize, Serialize};

use crate::conformance::Conformance;
use crate::figure::{Figure, Mark};

const METHOD: &str = "Damage: a hollow or a mound in the scan's own lines, from a straightedge over its rims. A root \
                      between two lines is taken where its walls meet.";

#[derive(Debug, Default, Deserialize, Serialize)]
pub struct DamageReport {
    pub before: SearchReport,
    /// The damage that the last rescan shows, if there was a rescan.
    pub after: Option<SearchReport>,
}

/// The result of searching one scan for damage.
#[derive(Debug, Default, Deserialize, Serialize)]
pub struct SearchReport {
    /// The range of span in which damage was looked for.
    pub span_mm: [f64; 2],
    /// The width of the smallest notch that the scan could have shown. `least_depth_mm` is its depth.
    pub least_width_mm: f64,
    pub least_depth_mm: f64,
    pub sites: Vec<SiteReport>,
}

#[derive(Debug, Deserialize, Serialize)]
pub struct SiteReport {
    pub kind: Kind,
    pub span_mm: f64,
    /// The depth of the site's root behind the apex of the nominal nose.
    pub behind_tip_mm: f64,
    /// The flank that the site is on, or `None` for the front of a nose.
    pub side: Option<String>,
    pub width_mm: f64,
    pub depth_mm: f64,
    pub root_seen: bool,
    /// How far the planned surface lies under the site's root. `cut_under_mm` is that distance for the rescanned
    /// surface. The site is removed if the distance is above 0.
    pub planned_under_mm: Option<f64>,
    pub cut_under_mm: Option<f64>,
}

fn root(site: &Site) -> V2 {
    site.at + V2::x() * if site.kind == Kind::Notch { site.unseen_mm } else { 0.0 }
}

/// Returns the least value of `under_mm` over a site's roots. The result is `None` if any root has no value, or if the
/// site's root was not seen, so that no cut can be known to remove it.
fn least(site: &Site, under_mm: impl Fn(&Root) -> Option<f64>) -> Option<f64> {
    let all = site.roots.iter().map(under_mm).collect::<Option<Vec<f64>>>().filter(|_| site.is_root_seen)?;
    all.into_iter().reduce(f64::min)
}

pub fn planned_under_mm(blade: &Worn, target: &Target, site: &Site) -> Option<f64> {
    least(site, |root| target.clearance(blade.nominal, root.s, root.at))
}

fn cut_under_mm(cut: &Worn, site: &Site) -> Option<f64> {
    least(site, |root| {
        Some(cut.section(root.s)).filter(|section| section.is_scanned(0.0)).map(|section| -section.cover(root.at))
    })
}

impl SearchReport {
    pub fn of(blade: &Worn, target: Option<&Target>, cut: Option<&Worn>) -> Self {
        let nominal = blade.nominal;
        let damage = &blade.damage;
        let entry = |site: &Site| SiteReport {
            kind: site.kind,
            span_mm: round(nominal.span_at(site.s)),
            behind_tip_mm: round(root(site).x + blade.datum.offset_mm(site.s)),
            side: site.side.map(|side| format!("{} side", nominal.side_name(side))),
            width_mm: round(site.stretch.length()),
            depth_mm: round(site.depth_mm),
            root_seen: site.is_root_seen,
            planned_under_mm: target.and_then(|target| planned_under_mm(blade, target, site)).map(round),
            cut_under_mm: cut.and_then(|cut| cut_under_mm(cut, site)).map(round),
        };
        let span = profile::spans(nominal, damage.searched);
        Self {
            span_mm: [span.low, span.high].map(round),
            least_width_mm: round(damage.least_width_mm),
            least_depth_mm: round(damage.least_depth_mm),
            sites: damage.sites.iter().map(entry).collect(),
        }
    }
}

/// Returns the figure for a site of damage that keeps a blade from being in tolerance.
pub fn figure(kind: Kind, span_mm: f64, depth_mm: f64, conformance: Conformance, note: &str) -> Figure {
    Figure {
        span_mm: Some(round(span_mm)),
        result: if conformance == Conformance::Out { Mark::Out } else { Mark::NoTolerance },
        conformance,
        ..Figure::new(kind.name(), METHOD, Some(depth_mm).filter(|_| kind != Kind::Gap), None, None).noted(note)
    }
}

fn of_site(part: &EdgePart, site: &Site, conformance: Conformance, note: &str) -> Figure {
    figure(site.kind, part.nominal.span_at(site.s), site.depth_mm, conformance, note)
}

/// Returns an undecided figure for each site that stays in the blade, unless a zone's limit on nick depth judges it.
pub fn staying<'a>(part: &EdgePart, sites: impl Iterator<Item = &'a Site>) -> Vec<Figure> {
    let has_limit = |site: &&Site| {
        let mut zones = part.file.zone.iter().filter(|zone| zone.max_nick_depth_mm.is_some());
        site.kind.is_hollow() && zones.any(|zone| zone.span().contains(part.nominal.span_at(site.s)))
    };
    let unjudged = sites.filter(|site| !has_limit(site));
    unjudged.map(|site| of_site(part, site, Conformance::Undecided, "it stays, and no limit judges it")).collect()
}

/// Returns the figures for the damage that is left after a cut. A site that the cut has left or made in the `repaired`
/// stretches of the nose is out of tolerance. Other sites are treated as in [`staying`].
pub fn left(part: &EdgePart, before: &Worn, cut: &Worn, repaired: &[Interval]) -> Vec<Figure> {
    let is_in_nose =
        |site: &&Site| site.is_at_nose && site.kind != Kind::Gap && repaired.iter().any(|it| it.contains(site.s));
    let (in_nose, others): (Vec<&Site>, Vec<&Site>) = cut.damage.sites.iter().partition(is_in_nose);
    let mut figures: Vec<Figure> = in_nose
        .iter()
        .map(|site| of_site(part, site, Conformance::Out, "the rescan shows it in the repaired nose"))
        .collect();
    figures.extend(staying(part, others.into_iter()));

    // What is left of a site may be too small for the rescan to show, so its root is compared with the cut surface.
    for site in before.damage.sites.iter().filter(|site| cut.damage.touching(site.stretch).next().is_none()) {
        match cut_under_mm(cut, site) {
            Some(under_mm) if under_mm > 0.0 => {}
            Some(_) if site.kind.is_hollow() && is_in_nose(&site) => {
                figures.push(of_site(part, site, Conformance::Out, "the cut has not gone under its root"));
            }
            _ => figures.extend(staying(part, [site].into_iter())),
        }
    }
    figures
}
