//! Lists the sharp damage of an edge as sites, and decides which damage causes the blade to be refused.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned};
use recontour_geometry::stats::subsample;
use recontour_geometry::{Interval, V2};
use recontour_refusal::damage::DamageRefusal;

use super::apron::APRON_MM;
use super::curl;
use super::fit::Fit;
use super::rails::Rails;
use super::sample::{Charted, Sample};
use super::site::{Kind, Root, Site};
use crate::damage::marks::{Allowance, GAP_SPACINGS, Mark, NARROWEST_GAP_MM, REACHES_MM, Sense};
use crate::damage::rail::{Rail, Reading, usual_void_mm};
use crate::damage::sites::RAIL_WIDTH_MM;
use crate::damage::steps::Ledge;
use crate::damage::{marks, sites, steps};
use crate::part::EdgePart;
use crate::part::outline::SIDES;

/// A mark shallower than this counts as roughness, which the default stock removes.
pub const LEAST_DEPTH_MM: f64 = 0.02;
/// A notch distorts the smooth fit for this distance to either side, so marks on the shoulders there do not count as
/// damage of their own.
const BESIDE_NOTCH_MM: f64 = 1.0;
/// This much of a flank at either end of the blade is not searched, because the corners are broken or rounded by
/// design.
const CORNER_MM: f64 = 0.5;
/// This share of the transition belongs to the nose: a dent there is cut out, and a burr is cut off.
const NOSE_SHARE: f64 = 0.25;
/// A mound higher than this is not accepted as a burr. It could be anything, and would overload the tool.
const HIGHEST_BURR_MM: f64 = 0.5;
/// The share of a blend's depth that shows on a flank beside the nose. It is the sine of a blunt wedge's half angle.
const FLANK_SLOPE: f64 = 0.15;
/// The cut is checked against this many scan lines of a mark's floor, in addition to the deepest line.
const HELD_LINES: usize = 3;
/// The width of the strips across a notch's root. It covers two of the sensor's points.
const ROOT_STRIP_MM: f64 = 0.1;
/// A scan rounds a sharp root off to about this width, because a line's points do not all lie at one place on the span.
const ROOT_BLUR_MM: f64 = 0.03;

/// Tells whether a scan shows a blade as it was received, or one that was just cut. The flanks of a cut blade change
/// shape at each blend.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Worn,
    Cut,
    /// As `Cut`, after a trial. No view is moved, since the machine's errors were fitted to the points as they lie.
    Tried,
}

pub struct Damage {
    /// The sites, sorted by `s`.
    pub sites: Vec<Site>,
    /// The stretch of `s` that was searched, from the first scan line on the nose to the last.
    pub searched: Interval,
    /// The width of the narrowest notch that the scan could have shown.
    pub least_width_mm: f64,
    /// The depth of the shallowest notch that the scan could have shown.
    pub least_depth_mm: f64,
    /// The highest ledge where the cut would blend into a flank.
    step: Option<Ledge>,
}

impl Damage {
    pub(super) fn find(part: &EdgePart, fit: &Fit, samples: &[Sample], charted: &[Charted], stage: Stage) -> Self {
        let nominal = &part.nominal;
        let repair = &part.file.repair;
        let stoutest = Interval::around(fit.atlas.radius_mm.poles.iter().copied()).high;
        let longest_nose =
            Interval::around(nominal.edge.domain().divided(20).into_iter().map(|s| nominal.nose_depth(s))).high;
        let rails = Rails::new(fit, samples, charted, stoutest + longest_nose + repair.transition_mm + 2.0 * APRON_MM);
        let search = Search { part, fit, rails: &rails, stage };

        let mut sites = search.on_front();
        let (gaps, least_width_mm) = search.gaps(&sites);
        sites.extend(gaps);
        if stage == Stage::Worn {
            sites.extend(curl::find(fit, samples, search.least_mm()));
        }
        search.add_flanks(&mut sites);
        sites.sort_by(|a, b| a.s.total_cmp(&b.s));
        let least_depths = rails.front.iter().map(|rail| search.allowance(1.0).least_mm(rail));
        let least_depth_mm = least_depths.reduce(f64::min).unwrap_or(nominal.reach_mm);
        let lines = rails.front.iter().flat_map(|rail| &rail.lines).map(|line| line.s);
        let searched =
            Some(Interval::around(lines)).filter(|all| all.length() >= 0.0).unwrap_or(Interval::new(0.0, 0.0));
        Self { step: search.step(&sites), sites, searched, least_width_mm, least_depth_mm }
    }

    /// Returns the sites whose roots the cut must go under.
    pub fn to_cut_out(&self, repaired: Interval) -> impl Iterator<Item = &Site> {
        self.touching(repaired).filter(|site| site.kind.is_hollow() && site.is_at_nose)
    }

    /// Takes all sites off the list of those to cut out.
    pub fn waive(&mut self) {
        for site in &mut self.sites {
            site.is_at_nose = false;
        }
    }

    pub fn touching(&self, stretch: Interval) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(move |site| site.stretch.within(stretch).length() >= 0.0)
    }

    pub fn check_curls(&self, part: &EdgePart, repaired: Interval) -> Result<(), DamageRefusal> {
        let curled = self.touching(repaired).find(|site| site.kind == Kind::Curl);
        curled.map_or(Ok(()), |site| Err(curl::flaw(&part.nominal, site)))
    }

    /// Refuses the damage, other than curls, that no cut of the `repaired` stretch can be trusted to mend.
    pub fn check(&self, part: &EdgePart, repaired: Interval) -> Result<(), DamageRefusal> {
        let nominal = &part.nominal;
        let of_site = |site: &Site| {
            let span_mm = nominal.span_at(site.s);
            let width_mm = site.stretch.length();
            let depth_mm = site.depth_mm;
            match site.kind {
                Kind::Gap => Some(DamageRefusal::NoseNotSeen { span_mm, width_mm }),
                Kind::Notch if !site.is_root_seen => Some(DamageRefusal::RootNotSeen { span_mm, width_mm, depth_mm }),
                Kind::Deposit => {
                    Some(DamageRefusal::Deposit { place: nominal.place_name(site.s, site.at), height_mm: depth_mm })
                }
                Kind::Notch | Kind::Dent | Kind::Burr | Kind::Curl => None,
            }
        };
        let step = self.step.as_ref().filter(|step| repaired.grown(BESIDE_NOTCH_MM).contains(step.s));
        let step = step
            .map(|step| DamageRefusal::Ledge { place: nominal.place_name(step.s, step.at), height_mm: step.height_mm });
        self.touching(repaired).find_map(of_site).or(step).map_or(Ok(()), Err)
    }
}

/// Returns how far the true root may lie below the deepest scan line. That is the distance down to where the walls
/// meet. For a notch, it also includes the depth that a V of the same shape loses to the scan's blur.
fn hidden_mm(mark: &Mark, kind: Kind) -> f64 {
    let blurred_share = ROOT_BLUR_MM / mark.stretch.length().max(NARROWEST_GAP_MM);
    mark.unseen_mm + if kind == Kind::Notch { blurred_share * mark.depth_mm } else { 0.0 }
}

struct Search<'a> {
    part: &'a EdgePart,
    fit: &'a Fit<'a>,
    rails: &'a Rails,
    stage: Stage,
}

impl Search<'_> {
    /// Returns the least depth that counts as damage. It is at least the model's fairing distance, so that the model's
    /// own facets and pits do not count.
    fn least_mm(&self) -> f64 {
        LEAST_DEPTH_MM.max(self.part.nominal.fairing_mm)
    }

    /// Returns what is not yet damage on a rail where the given `share` of a blend's depth shows.
    fn allowance(&self, share: f64) -> Allowance {
        let file = &self.part.file;
        Allowance {
            depth_mm: self.least_mm(),
            slope: share / file.repair.blend_ratio,
            curvature_per_mm: share / file.tool.least_blend_radius(),
            reach_mm: REACHES_MM[2],
        }
    }

    fn behind_nose(&self, s: f64, at: V2) -> f64 {
        at.x - self.fit.atlas.chart(s).apex_mm - self.part.nominal.nose_depth(s)
    }

    fn is_at_nose(&self, s: f64, at: V2) -> bool {
        self.behind_nose(s, at) < NOSE_SHARE * self.part.file.repair.transition_mm
    }

    fn on_front(&self) -> Vec<Site> {
        let of_rail =
            |rail: &Rail| [Sense::Hollow, Sense::Mound].map(|sense| marks::find(rail, &self.allowance(1.0), sense));
        let marks: Vec<Mark> = self.rails.front.par_iter().flat_map_iter(of_rail).flatten_iter().collect();
        let groups = sites::join(marks, |mark| mark);
        let mut sites: Vec<Site> =
            groups.iter().filter_map(|marks| self.site(&marks.iter().collect::<Vec<_>>(), None)).collect();
        // The ridge between two notches is no burr.
        let notches: Vec<Interval> =
            sites.iter().filter(|site| site.kind == Kind::Notch).map(|site| site.stretch).collect();
        let lies_between = |s: f64| {
            [Interval::new(s - REACHES_MM[2], s), Interval::new(s, s + REACHES_MM[2])]
                .iter()
                .all(|side| notches.iter().any(|notch| notch.within(*side).length() > 0.0))
        };
        sites.retain(|site| site.kind == Kind::Notch || !lies_between(site.s));
        sites
    }

    fn site(&self, marks: &[&Mark], side: Option<f64>) -> Option<Site> {
        let worst = marks.iter().max_by(|a, b| a.depth_mm.total_cmp(&b.depth_mm))?;
        let s = worst.deepest.s;
        let at = worst.deepest.at;
        let is_at_nose = side.is_none() || marks.iter().any(|mark| self.is_at_nose(mark.deepest.s, mark.deepest.at));
        let is_cut_off = side.is_none() || self.is_at_nose(s, at);
        let kind = match worst.sense {
            Sense::Hollow if side.is_none() => Kind::Notch,
            Sense::Hollow => Kind::Dent,
            Sense::Mound if is_cut_off && worst.depth_mm <= HIGHEST_BURR_MM => Kind::Burr,
            Sense::Mound => Kind::Deposit,
        };
        let along = marks.iter().flat_map(|mark| self.along_floor(mark, kind, hidden_mm(mark, kind)));
        let across = marks.iter().filter(|_| kind == Kind::Notch).flat_map(|mark| self.across_root(mark));
        Some(Site {
            kind,
            stretch: Interval::around(marks.iter().flat_map(|mark| [mark.stretch.low, mark.stretch.high])),
            s,
            at,
            side,
            depth_mm: worst.depth_mm,
            unseen_mm: worst.unseen_mm,
            foremost_mm: Interval::around(marks.iter().map(|mark| mark.deepest.at.x + mark.unseen_mm)).low,
            is_root_seen: worst.is_root_seen,
            is_at_nose,
            roots: along.chain(across).collect(),
        })
    }

    /// Turns a reading into a root for the cut to go under. A notch is cleaned up along the chord, and a dent along its
    /// normal.
    fn root(&self, Reading { s, at, .. }: Reading, kind: Kind, unseen_mm: f64) -> Root {
        let repair = &self.part.file.repair;
        let stock_mm = repair.min_stock_mm;
        let clean_up_mm = repair.clean_up_mm.max(repair.min_stock_mm);
        match kind {
            Kind::Notch => {
                Root { s, at: at + V2::x() * unseen_mm, back_mm: clean_up_mm - stock_mm, clearance_mm: stock_mm }
            }
            _ => Root { s, at, back_mm: 0.0, clearance_mm: clean_up_mm + unseen_mm },
        }
    }

    fn along_floor(&self, mark: &Mark, kind: Kind, unseen_mm: f64) -> impl Iterator<Item = Root> {
        let lines = subsample(&mark.floor, HELD_LINES).into_iter().chain([mark.deepest]);
        lines.map(move |line| self.root(line, kind, unseen_mm))
    }

    /// The root of a notch runs across the nose, often obliquely, and a rail's median would pass over it. So the rail
    /// is divided into strips, of which each gives its second deepest point.
    fn across_root(&self, mark: &Mark) -> Vec<Root> {
        let strips = binned(mark.at_root.iter().map(|&point| (bin(point.at.y, ROOT_STRIP_MM), point)));
        let second_deepest = |(_, mut strip): (i32, Vec<Reading>)| {
            strip.sort_by(|a, b| b.at.x.total_cmp(&a.at.x));
            strip.get(1).copied()
        };
        strips
            .into_iter()
            .filter_map(second_deepest)
            .map(|point| self.root(point, Kind::Notch, hidden_mm(mark, Kind::Notch)))
            .collect()
    }

    /// Returns the gaps, which are stretches where the sensor saw the flanks but not the nose. Also returns the width,
    /// in millimetres, of the widest gap that would go unnoticed.
    fn gaps(&self, sites: &[Site]) -> (Vec<Site>, f64) {
        let atlas = &self.fit.atlas;
        let front = &self.rails.front;
        let Some(spacing_mm) = front.iter().map(|rail| rail.spacing_mm).reduce(f64::min) else {
            return (Vec::new(), atlas.nominal.edge.domain().length());
        };
        // Points far from the fitted tip count only inside a known site, so that a reflection does not close a gap.
        let is_believed = |s: f64, depth: f64| {
            let chart = atlas.chart(s);
            (depth - chart.apex_mm).abs() < chart.radius_mm + NARROWEST_GAP_MM
                || sites.iter().any(|site| site.stretch.contains(s))
        };
        let points = front.iter().flat_map(|rail| &rail.points).filter(|point| is_believed(point.s, point.at.x));
        let mut places: Vec<f64> = points.map(|point| point.s).collect();
        places.sort_by(f64::total_cmp);

        let least_mm = NARROWEST_GAP_MM.max(GAP_SPACINGS * spacing_mm.max(usual_void_mm(&places)));
        let gaps =
            places.array_windows().map(|&[low, high]| Interval::new(low, high)).filter(|gap| gap.length() > least_mm);
        let has_flanks = |gap: &Interval| {
            let middle = gap.grown(-0.25 * gap.length());
            self.rails.flanks.iter().flatten().flatten().filter(|rail| !rail.lines_in(middle).is_empty()).count() >= 3
        };
        let (blind, unscanned): (Vec<Interval>, Vec<Interval>) = gaps.partition(has_flanks);
        let site = |stretch: Interval| {
            let chart = atlas.chart(stretch.at(0.5));
            let s = stretch.at(0.5);
            let at = V2::new(chart.apex_mm, chart.spine(chart.apex_mm));
            Site {
                kind: Kind::Gap,
                stretch,
                s,
                at,
                side: None,
                depth_mm: 0.0,
                unseen_mm: 0.0,
                foremost_mm: at.x,
                is_root_seen: false,
                is_at_nose: true,
                roots: Vec::new(),
            }
        };
        let unnoticed = unscanned.iter().filter(|gap| gap.within(self.part.repaired).length() > 0.0);
        (blind.into_iter().map(site).collect(), unnoticed.map(|gap| gap.length()).fold(least_mm, f64::max))
    }

    fn flank_marks(&self, rail: &Rail) -> Vec<Mark> {
        let middle = rail.lines[rail.lines.len() / 2];
        let chart = self.fit.atlas.chart(middle.s);
        let into_transition = self.behind_nose(middle.s, middle.at) / self.part.file.repair.transition_mm;
        let facing_forward = 1.0 - (middle.at.x - chart.apex_mm) / chart.radius_mm;
        let mut allowance = self.allowance(facing_forward.max(FLANK_SLOPE * (1.0 - into_transition).max(0.2)).min(1.0));
        if self.stage != Stage::Worn || into_transition < NOSE_SHARE {
            allowance.reach_mm = REACHES_MM[1];
        }
        let inner = Interval::new(rail.lines[0].s, rail.lines[rail.lines.len() - 1].s).grown(-CORNER_MM);
        let marks = [Sense::Hollow, Sense::Mound].into_iter().flat_map(|sense| marks::find(rail, &allowance, sense));
        marks.filter(|mark| inner.contains(mark.deepest.s)).collect()
    }

    /// Adds the dents and mounds of both flanks. A mark that belongs to a site on the front joins that site instead.
    fn add_flanks(&self, sites: &mut Vec<Site>) {
        let on_front = sites.len();
        for (side, rails) in SIDES.into_iter().zip(&self.rails.flanks) {
            let marks: Vec<Mark> = rails.par_iter().flatten().flat_map_iter(|rail| self.flank_marks(rail)).collect();
            let mut own = Vec::new();
            for mark in marks {
                match sites[..on_front].iter_mut().find(|site| self.belongs_to(site, &mark)) {
                    Some(site)
                        if site.kind == Kind::Notch
                            && mark.sense == Sense::Hollow
                            && site.stretch.contains(mark.deepest.s) =>
                    {
                        // The depth hidden between the lines is taken from the notch, as found on the front.
                        site.roots.extend(self.along_floor(&mark, Kind::Notch, site.unseen_mm));
                    }
                    Some(_) => {}
                    None => own.push(mark),
                }
            }
            for group in sites::join(own, |mark| mark) {
                let marks: Vec<&Mark> = group.iter().collect();
                sites.extend(self.site(&marks, Some(side)).filter(|_| sites::outgrows_reflection(&marks)));
            }
        }
    }

    fn belongs_to(&self, site: &Site, mark: &Mark) -> bool {
        let s = mark.deepest.s;
        let depth = mark.deepest.at.x;
        let chart = self.fit.atlas.chart(s);
        let is_at_shoulder = depth < site.at.x.max(chart.apex_mm) + chart.radius_mm + RAIL_WIDTH_MM;
        site.stretch.grown(BESIDE_NOTCH_MM).contains(s) && (is_at_shoulder || site.kind == Kind::Curl)
    }

    fn step(&self, sites: &[Site]) -> Option<Ledge> {
        let in_site = |s: f64, at: V2| {
            let reach = |site: &Site| site.stretch.length() + BESIDE_NOTCH_MM;
            sites
                .iter()
                .any(|site| site.stretch.grown(BESIDE_NOTCH_MM).contains(s) && (at.x - site.at.x).abs() < reach(site))
        };
        let of_flank = |rails: &Vec<Option<Rail>>| {
            let rails: Vec<Option<&Rail>> = rails.iter().map(Option::as_ref).collect();
            let stretch = self.part.repaired.within(self.part.nominal.edge.domain().grown(-CORNER_MM));
            steps::highest(&rails, RAIL_WIDTH_MM, stretch, self.least_mm(), |s, at| {
                self.is_at_nose(s, at) || in_site(s, at)
            })
        };
        let steps = self.rails.flanks.par_iter().filter(|_| self.stage == Stage::Worn).filter_map(of_flank);
        steps.max_by(|a, b| a.height_mm.total_cmp(&b.height_mm))
    }
}
