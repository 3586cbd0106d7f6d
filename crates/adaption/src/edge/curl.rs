//! Finds curls, where an impact has bent the edge aside so that both flanks behind the nose have moved the same way.

use rayon::prelude::*;
use recontour_geometry::bins::slabs;
use recontour_geometry::stats::{median, middle_of_range, running_line, spread};
use recontour_geometry::{Interval, V2};
use recontour_refusal::damage::DamageRefusal;

use super::fit::Fit;
use super::sample::Sample;
use super::site::{Kind, Site};
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

const SLAB_MM: f64 = 0.5;
/// Each flank is compared with its own trend over this much of the edge to either side.
const SURROUNDINGS_MM: f64 = 12.0;
/// The flanks are sampled between these depths behind the tip, in nose radii. There the section has about its whole
/// thickness.
const DEPTHS_RADII: Interval = Interval::new(0.8, 1.8);
const FEWEST_POINTS: usize = 3;
const SIGMAS: f64 = 5.0;

pub fn flaw(nominal: &Nominal, curl: &Site) -> DamageRefusal {
    DamageRefusal::Curled { span_mm: nominal.span_at(curl.s), width_mm: curl.stretch.length(), aside_mm: curl.depth_mm }
}

pub fn find(fit: &Fit, samples: &[Sample], least_mm: f64) -> Vec<Site> {
    let domain = fit.atlas.nominal.edge.domain();
    let of_slab = |(slab, samples): (i32, &[Sample])| {
        let s = Some((f64::from(slab) + 0.5) * SLAB_MM).filter(|&s| domain.grown(-SLAB_MM).contains(s))?;
        let chart = fit.atlas.chart(s);
        let behind_nose =
            samples.iter().filter(|sample| DEPTHS_RADII.contains((sample.point.x - chart.apex_mm) / chart.radius_mm));
        let points: Vec<V2> = behind_nose.map(|sample| sample.point).collect();
        // The flanks are separated at the middle of the measured points, because a curl may be larger than the
        // thickness.
        let mut across: Vec<f64> = points.iter().map(|point| point.y).collect();
        let split = middle_of_range(&mut across)?;
        let [low, high] = SIDES.map(|side| {
            let own = points.iter().filter(|point| side * (point.y - split) > 0.0);
            let mut offsets: Vec<f64> = own.map(|point| point.y - chart.nominal_flank(side, point.x)).collect();
            median(&mut offsets).filter(|_| offsets.len() >= FEWEST_POINTS)
        });
        // If only one flank was seen, the split gives two halves that are not a thickness apart. Such a slab is
        // dropped.
        Some((s, [low?, high?])).filter(|(_, [low, high])| (high - low).abs() < chart.radius_mm)
    };
    let rows: Vec<(f64, [f64; 2])> =
        slabs(samples, SLAB_MM, |sample| sample.s).into_par_iter().filter_map(of_slab).collect();
    let [low, high] = [0, 1].map(|side| {
        // The fitted bend has absorbed a part of the curl, so the bend is added back to the offsets.
        let offset = |&(s, offsets): &(f64, [f64; 2])| {
            offsets[side] + fit.atlas.chart(s).displacement(fit.atlas.chart(s).apex_mm)
        };
        let offsets: Vec<f64> = rows.iter().map(offset).collect();
        let usual = running_line(&offsets, (SURROUNDINGS_MM / SLAB_MM) as usize);
        offsets.iter().zip(usual).map(|(offset, usual)| offset - usual).collect::<Vec<f64>>()
    });
    let least_mm = (1.5 * least_mm).max(SIGMAS * spread(low.iter().chain(&high).copied()).unwrap_or(0.0));
    let together = |(low, high): (&f64, &f64)| if low * high > 0.0 { low.abs().min(high.abs()) } else { 0.0 };
    let asides: Vec<(f64, f64)> = rows.iter().map(|row| row.0).zip(low.iter().zip(&high).map(together)).collect();
    let site = |run: &[(f64, f64)]| {
        let &(s, depth_mm) =
            run.iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|worst| worst.1 > least_mm && run.len() >= 2)?;
        let stretch = Interval::around(run.iter().map(|row| row.0)).grown(0.5 * SLAB_MM);
        let chart = fit.atlas.chart(s);
        let at = V2::new(chart.apex_mm, chart.spine(chart.apex_mm));
        Some(Site {
            kind: Kind::Curl,
            stretch,
            s,
            at,
            side: None,
            depth_mm,
            unseen_mm: 0.0,
            foremost_mm: at.x,
            is_root_seen: true,
            is_at_nose: true,
            roots: Vec::new(),
        })
    };
    asides.split(|&(_, aside)| aside < 0.5 * least_mm).filter_map(site).collect()
}
