//! A worn edge from probed points.
//!
//! The ball's centres give the height of the blade's offset surface above the model's. That height is the sum of three
//! fields: the sections' shift, the flanks' thickness, and the wear. Wear changes quickly along the span, but its shape
//! in a section does not. So a close line of touches on the apex gives its depth, and a few sections give its shape.

use rayon::prelude::*;
use recontour_geometry::chart::{Chart, Foot};
use recontour_geometry::polyline::Polyline;
use recontour_geometry::stats::median;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, V3, smoothstep};
use recontour_refusal::probe::ProbeRefusal;

use super::Touches;
use super::kriging::{Kriging, matern};
use crate::part::EdgePart;

/// Each field's usual size, and the distances over which it changes along the span and round the section.
const SHIFT_MM: (f64, f64) = (0.2, 80.0);
const THICKNESS_MM: (f64, [f64; 2]) = (0.02, [25.0, 8.0]);
/// The wear's size is its depth on the apex, and this much more.
const WEAR_MM: (f64, [f64; 2]) = (0.02, [40.0, 1.5]);
/// The wear's shape also changes by this much from one touch on the apex to the next.
const ROUGHNESS_MM: (f64, [f64; 2]) = (0.005, [1.5, 1.5]);
/// A touch is on the apex if the model's normal there lies within this angle of the chord.
const APEX_DEG: f64 = 12.0;
/// The widest gap that the touches on the apex may leave.
const APEX_GAP_MM: f64 = 2.5;
/// A place is known if a touch lies this near to it round the section, and within `section_mm` along the span.
const KNOWN_MM: f64 = 2.0;
/// A flank's point that misses what the others predict by more than this is not of the blade.
const STRAY_MM: f64 = 0.012;
/// A dip in the apex is measured against the touches within this distance, and counts from this depth on.
const DIP_MM: (f64, f64) = (4.0, 0.02);
/// A dip may hide this many times the depth that the ball has found.
const HIDDEN_RATIO: f64 = 1.5;
/// Its root may lie the first distance beside the touch, and what it hides fades out over the second.
const DIP_REACH_MM: (f64, f64) = (0.4, 1.5);
/// No point of the right blade stands further out than this.
const FARTHEST_MM: f64 = 2.0;
/// The spacing of the samples along the span, and round the section.
const SAMPLE_MM: [f64; 2] = [0.1, 0.05];
/// The spacing of the sections between which the samples are interpolated.
const STATION_MM: f64 = 0.5;
const COLUMNS: usize = 160;
/// A point that lies this far within the reach of another ball is not of the blade.
const FOLD_MM: f64 = 0.001;

/// What the covariance of a height needs to know of its place.
#[derive(Clone, Copy)]
struct Site {
    s: f64,
    /// The way from the apex along the model's offset section, with the sign of the side.
    round_mm: f64,
    /// The model's normal in the section.
    normal: V2,
    /// Is 1 on the nose, and falls to 0 behind the wear.
    exposure: f64,
    depth_of_wear_mm: f64,
}

impl Site {
    fn covariance(&self, other: &Self) -> f64 {
        let [along, round] = [self.s - other.s, self.round_mm - other.round_mm];
        let correlation = |lengths: [f64; 2]| matern(along / lengths[0]) * matern(round / lengths[1]);
        let wear = (self.depth_of_wear_mm + WEAR_MM.0) * (other.depth_of_wear_mm + WEAR_MM.0) * correlation(WEAR_MM.1);
        let roughness = ROUGHNESS_MM.0.powi(2) * correlation(ROUGHNESS_MM.1);
        SHIFT_MM.0.powi(2) * self.normal.dot(&other.normal) * matern(along / SHIFT_MM.1)
            + THICKNESS_MM.0.powi(2) * correlation(THICKNESS_MM.1)
            + self.exposure * other.exposure * (wear + roughness)
    }
}

/// The model's edge, and how deeply the touches on its apex lie in it.
pub struct Model<'a> {
    part: &'a EdgePart,
    pub chart: Chart,
    radius_mm: f64,
    /// The `s` and the depth of each touch on the apex, in the order of `s`.
    apex: Vec<(f64, f64)>,
}

impl<'a> Model<'a> {
    fn new(part: &'a EdgePart, radius_mm: f64) -> Self {
        let nominal = &part.nominal;
        let domain = nominal.edge.domain();
        let stations = domain.stepped(1.0);
        let sites = nominal.outline(domain.at(0.5)).front(nominal.reach_mm).divided(COLUMNS);
        let row = |&s: &f64| {
            let (frame, outline) = (nominal.edge.frame(s), nominal.outline(s));
            sites.iter().map(|&tau| frame.place(outline.at(tau))).collect::<Vec<V3>>()
        };
        let surface = Surface::through(&stations, &sites, &stations.par_iter().map(row).collect::<Vec<_>>());
        Self { part, chart: Chart::new(surface, &stations, &sites), radius_mm, apex: Vec::new() }
    }

    /// Is 1 if the chart's normal points out of the blade, and else -1.
    fn sense(&self) -> f64 {
        let s = self.part.nominal.edge.domain().at(0.5);
        -self.chart.surface.tangents(s, 0.0).normal().dot(&self.part.nominal.edge.frame(s).depth).signum()
    }

    fn foot(&self, centre: V3) -> Foot {
        let foot = self.chart.foot(centre);
        Foot { height_mm: self.sense() * foot.height_mm - self.radius_mm, ..foot }
    }

    pub fn depth_of_wear_mm(&self, s: f64) -> f64 {
        let next = self.apex.partition_point(|touch| touch.0 < s);
        match (self.apex[..next].last(), self.apex.get(next)) {
            (Some(before), Some(after)) => Interval::new(before.1, after.1).at((s - before.0) / (after.0 - before.0)),
            (before, after) => before.or(after).map_or(0.0, |touch| touch.1),
        }
    }

    /// Returns how much deeper than its touches the edge is taken to be. A ball rests on the rims of a narrow nick, and
    /// does not reach its root.
    fn hidden_mm(&self, s: f64) -> f64 {
        let within = |s: f64, reach_mm: f64| self.apex.iter().filter(move |touch| (touch.0 - s).abs() < reach_mm);
        let hidden_by = |&(at, depth_mm): &(f64, f64)| {
            let usual_mm = median(&mut within(at, DIP_MM.0).map(|touch| touch.1).collect::<Vec<f64>>()).unwrap_or(0.0);
            let faded = ((s - at).abs() - DIP_REACH_MM.0) / DIP_REACH_MM.1;
            HIDDEN_RATIO * (depth_mm - usual_mm - DIP_MM.1) * smoothstep(1.0 - faded)
        };
        within(s, DIP_REACH_MM.0 + DIP_REACH_MM.1).map(hidden_by).fold(0.0, f64::max)
    }

    /// Returns the sites of one section, at these values of `τ`.
    fn sites(&self, s: f64, taus: &[f64]) -> Vec<Site> {
        let nominal = &self.part.nominal;
        let outline = nominal.outline(s);
        let depth_of_wear_mm = self.depth_of_wear_mm(s);
        let worn_mm = nominal.nose_depth(s) + depth_of_wear_mm + 0.5;
        let site = |&tau: &f64| {
            let (point, normal) = (outline.at(tau), outline.normal(tau));
            let turn = normal.y.atan2(-normal.x);
            let round_mm = (point - outline.at(0.0)).norm().copysign(tau) + self.radius_mm * turn;
            Site { s, round_mm, normal, exposure: (1.0 + (point.x / worn_mm).powi(6)).recip(), depth_of_wear_mm }
        };
        taus.iter().map(site).collect()
    }
}

pub struct ProbedEdge<'a> {
    pub model: Model<'a>,
    sites: Vec<Site>,
    heights: Kriging,
}

impl<'a> ProbedEdge<'a> {
    pub fn fit(part: &'a EdgePart, Touches { centres, radius_mm }: Touches) -> Result<Self, ProbeRefusal> {
        let nominal = &part.nominal;
        let mut model = Model::new(part, radius_mm);
        let is_at_edge = |centre: &&V3| nominal.edge.locate(**centre).1.x < nominal.reach_mm;
        let feet: Vec<Foot> = centres.iter().filter(is_at_edge).map(|&centre| model.foot(centre)).collect();
        let place = |foot: &Foot| nominal.place_name(foot.s, nominal.outline(foot.s).at(foot.t));
        if let Some(foot) = feet.iter().find(|foot| !(-radius_mm..FARTHEST_MM).contains(&foot.height_mm)) {
            return Err(ProbeRefusal::FarOff { place: place(foot), by_mm: foot.height_mm });
        }
        let is_on_apex = |foot: &&Foot| -nominal.outline(foot.s).normal(foot.t).x > APEX_DEG.to_radians().cos();
        model.apex = feet.iter().filter(is_on_apex).map(|foot| (foot.s, (-foot.height_mm).max(0.0))).collect();
        model.apex.sort_by(|a, b| a.0.total_cmp(&b.0));

        let sites: Vec<Site> = feet.iter().flat_map(|foot| model.sites(foot.s, &[foot.t])).collect();
        let heights_mm = |is_wanted: &dyn Fn(&Site) -> bool| {
            let wanted: Vec<usize> = (0..sites.len()).filter(|&i| is_wanted(&sites[i])).collect();
            let values = wanted.iter().map(|&i| feet[i].height_mm).collect();
            Kriging::new(values, |i, j| sites[wanted[i]].covariance(&sites[wanted[j]])).map(|fit| (fit, wanted))
        };
        // On the nose a touch may lie anywhere. On a flank it must agree with its neighbours.
        let (flanks, on_flanks) = heights_mm(&|site| site.exposure < 0.05)?;
        if let Some((index, by_mm)) = flanks.stray(STRAY_MM) {
            return Err(ProbeRefusal::Stray { place: place(&feet[on_flanks[index]]), by_mm, advice: "" });
        }
        let (heights, _) = heights_mm(&|_| true)?;
        Ok(Self { model, sites, heights })
    }

    /// Returns the fitted offset surface in one section, at these values of `τ`, each with its height above the model's.
    pub fn centres(&self, s: f64, taus: &[f64]) -> Vec<(V3, f64)> {
        let Model { chart, radius_mm, .. } = &self.model;
        let sense = self.model.sense();
        let centre = |(site, &tau): (Site, &f64)| {
            let height_mm = self.heights.at(|i| self.sites[i].covariance(&site));
            (chart.above(s, tau, sense * (radius_mm + height_mm)), height_mm)
        };
        self.model.sites(s, taus).into_iter().zip(taus).map(centre).collect()
    }

    /// Returns the range of `τ` that the touches near a section cover, from the apex on without a gap.
    fn known(&self, s: f64, taus: &[f64]) -> Option<Interval> {
        let Model { part, apex, .. } = &self.model;
        apex.iter().find(|touch| (touch.0 - s).abs() <= 0.5 * APEX_GAP_MM)?;
        let near: Vec<&Site> =
            self.sites.iter().filter(|site| (site.s - s).abs() < part.file.probing.section_mm).collect();
        let is_known = |site: &Site| near.iter().any(|touch| (touch.round_mm - site.round_mm).abs() < KNOWN_MM);
        let unknown = self.model.sites(s, taus).into_iter().zip(taus).filter(|(site, _)| !is_known(site));
        let mut known = Interval::around(taus.iter().copied());
        for (_, &tau) in unknown {
            known =
                known.within(if tau < 0.0 { Interval::new(tau, known.high) } else { Interval::new(known.low, tau) });
        }
        Some(known)
    }

    /// Samples the blade wherever the touches tell it. What they do not tell is left out, and so counts as not scanned.
    pub fn sampled(&self) -> Result<Vec<V3>, ProbeRefusal> {
        let Model { part, chart, apex, .. } = &self.model;
        if apex.is_empty() {
            return Err(ProbeRefusal::NotProbed { what: "the apex of the edge".into() });
        }
        let span = Interval::around(apex.iter().map(|touch| touch.0))
            .grown(0.5 * APEX_GAP_MM)
            .within(part.nominal.edge.domain());
        let stations = span.stepped(STATION_MM);
        let taus = chart.surface.across.domain().divided(COLUMNS);
        let row = |&s: &f64| self.centres(s, &taus).into_iter().map(|(centre, _)| centre).collect::<Vec<V3>>();
        let offset = Surface::through(&stations, &taus, &stations.par_iter().map(row).collect::<Vec<_>>());
        let levels = span.stepped(SAMPLE_MM[0]).into_par_iter();
        Ok(levels.filter_map(|s| self.section(&offset, s, self.known(s, &taus)?)).flatten().collect())
    }

    /// Samples one section of the blade, over a range of `τ`.
    ///
    /// Each ball is replaced by the circle in the section that touches the same tangent plane. The true points of
    /// contact would leave the section, and so spread apart in a nick and cross at its rims.
    fn section(&self, offset: &Surface<V3>, s: f64, taus: Interval) -> Option<Vec<V3>> {
        let Model { part, radius_mm, .. } = self.model;
        let frame = part.nominal.edge.frame(s);
        let sense = self.model.sense();
        let circle = |tau: f64| {
            let on = offset.tangents(s, tau);
            let inwards = -sense * (on.normal() - frame.along * on.normal().dot(&frame.along));
            (on.point, inwards * radius_mm / inwards.norm_squared())
        };
        let circles: Vec<(V3, V3)> = taus.divided(2 * COLUMNS).into_iter().map(circle).collect();
        // At a corner of the blade the offset folds over, and the points of the fold lie within other circles.
        let is_free =
            |point: &V3| circles.iter().all(|(centre, spoke)| (centre - point).norm() > spoke.norm() - FOLD_MM);
        let (apex, spoke) = circle(0.0);
        let front_mm = frame.flatten(apex + spoke).x + self.model.hidden_mm(s);
        let flattened = |point: V3| point + frame.depth * (front_mm - frame.flatten(point).x).max(0.0);
        let points = circles.iter().map(|(centre, spoke)| centre + spoke).filter(is_free).map(flattened);
        let outline = Polyline::new(points.collect(), false)?;
        let arcs = Interval::new(0.0, outline.length()).stepped(SAMPLE_MM[1]);
        Some(arcs.into_iter().filter_map(|arc| outline.at(arc)).collect())
    }
}
