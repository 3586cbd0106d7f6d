//! The two sides of a scanned blade, as smooth heights over its chords.
//!
//! Each is a B-spline of Z and of an angle that runs from 0 to π along the chord, in which a round edge is smooth too.
//! Normals come from these splines and not from neighbouring points, so noise does not make them jitter.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use rayon::prelude::*;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::{biweight, spread, subsample};
use recontour_geometry::surface::Surface;
use recontour_geometry::surface_fit::SurfaceFit;
use recontour_geometry::{Interval, V2, V3};
use recontour_points::Cloud;

use super::RollingRefusal;
use super::chords::{ScannedChord, ScannedChords};

/// The smoothing lengths of the flanks' fit: in millimetres along Z, and in radians of the angle along the chord.
const FAIRING: [f64; 2] = [2.5, 0.05];
const PIECES: usize = 40;
/// The least thickness of a blade. Two sides that are closer together cannot be told from the noise on one side.
pub const MIN_THICKNESS_MM: f64 = 0.1;
const MIN_SPAN_MM: f64 = 3.0;
const MOST_FITTED: usize = 1_000_000;

pub struct Flanks {
    chords: ScannedChords,
    /// The two sides, each as `v` over Z and the angle. Side 0 has the lower `v`.
    sides: [Surface<f64>; 2],
    /// For each side, an index of its measured points by `u` and Z, and each point's distance from the fitted side.
    measured: [(PointIndex<2>, Vec<f32>); 2],
    /// The robust standard deviation of the measured points about the fitted flanks.
    pub scatter_mm: f64,
    /// The radius in millimetres that the scanned points sweep when the blade turns about Z.
    pub swing: f64,
}

/// The cross-section of the blade at one height.
pub struct FlankSection {
    pub z: f64,
    pub chord: ScannedChord,
    sides: [Curve<f64>; 2],
}

#[derive(Clone, Copy)]
struct FlankSample {
    z: f64,
    u: f64,
    angle: f64,
    v: f64,
    /// The derivative of `u` with respect to the angle, in millimetres per radian.
    pace: f64,
}

fn angle(u: f64, length: f64) -> f64 {
    (1.0 - 2.0 * u / length).clamp(-1.0, 1.0).acos()
}

fn fitted(span: Interval, pieces: usize, values: impl Iterator<Item = (f64, f64, f64, f64)>) -> Surface<f64> {
    let along = Knots::uniform(span, (span.length() / 80.0).max(2.0));
    let mut fit = SurfaceFit::new(along, Knots::new(Interval::new(0.0, PI).divided(pieces)));
    let total = 1e-9 + fit.add(&values.collect::<Vec<_>>(), |&value| Some(value));
    let [along, across] = [FAIRING[0], FAIRING[1] * (PIECES / pieces) as f64].map(Smoothing::fairing);
    fit.solve(total / (PI * span.length()), along, across)
}

/// Fits a surface midway between the two sides, from the places where the scan shows both.
fn middle(samples: &[FlankSample], span: Interval) -> Surface<f64> {
    let trend = fitted(span, PIECES / 4, subsample(samples, 50_000).iter().map(|it| (it.z, it.angle, it.v, 1.0)));
    let mut bins = BTreeMap::<[i32; 2], Vec<f64>>::new();
    let size = [1.5, PI / PIECES as f64];
    let offsets = samples.par_iter().map(|it| it.v - trend.at(it.z, it.angle));
    for (it, offset) in samples.iter().zip(offsets.collect::<Vec<f64>>()) {
        bins.entry([(it.z - span.low) / size[0], it.angle / size[1]].map(|at| at as i32)).or_default().push(offset);
    }
    let between = |(bin, mut offsets): ([i32; 2], Vec<f64>)| {
        offsets.sort_unstable_by(f64::total_cmp);
        let stray = offsets.len() / 20;
        let [z, angle] = [0, 1].map(|i| (f64::from(bin[i]) + 0.5) * size[i]);
        let [low, high] = [offsets[stray], offsets[offsets.len() - 1 - stray]];
        let z = span.clamp(span.low + z);
        (high - low > MIN_THICKNESS_MM).then(|| (z, angle, trend.at(z, angle) + 0.5 * (low + high), 1.0))
    };
    fitted(span, PIECES / 2, bins.into_iter().filter_map(between))
}

impl Flanks {
    /// Fits both flanks over a range of Z. Points within `clear` millimetres of an edge are left out, because they
    /// would bend the fit.
    pub fn fit(scan: &[V3], span: Interval, clear: f64, max_gap: f64) -> Result<Self, RollingRefusal> {
        let span = span.grown((0.5 * (MIN_SPAN_MM - span.length())).max(0.0));
        let mut cloud = Cloud::new(scan.iter().copied().filter(|point| span.contains(point.z)).collect());
        cloud.remove_small_clusters(max_gap, 0.01, &|_| {});
        let chords = ScannedChords::find(&cloud.points, span)?;
        let sample = |&point: &V3| {
            let chord = chords.at(point.z);
            let [u, v] = chord.flatten(point.xy()).into();
            let length = chord.length_mm;
            (u > clear && u < length - clear).then(|| FlankSample {
                z: point.z,
                u,
                angle: angle(u, length),
                v,
                pace: (u * (length - u)).sqrt(),
            })
        };
        let all: Vec<FlankSample> = cloud.points.par_iter().filter_map(sample).collect();
        let samples = subsample(&all, MOST_FITTED);
        let middle = middle(&all, span);
        let both = |weigh: &(dyn Fn(&FlankSample) -> (usize, f64) + Sync)| {
            let weights: Vec<(usize, f64)> = samples.par_iter().map(weigh).collect();
            let side = |wanted: usize| {
                let own = samples.iter().zip(&weights).filter(|(_, (side, _))| *side == wanted);
                fitted(span, PIECES, own.map(|(it, &(_, weight))| (it.z, it.angle, it.v, weight)))
            };
            <[Surface<f64>; 2]>::from(rayon::join(|| side(0), || side(1)))
        };
        // Gives the side that a point belongs to, its distance from that side, and the cosine of the side's slope
        // there.
        let against = |sides: &[Surface<f64>; 2], it: &FlankSample| {
            let heights = sides.each_ref().map(|side| side.at(it.z, it.angle));
            let side = usize::from(2.0 * it.v > heights[0] + heights[1]);
            let slope = (sides[side].at(it.z, it.angle + 1e-4) - heights[side]) / (1e-4 * it.pace);
            (side, (it.v - heights[side]) / slope.hypot(1.0), slope.hypot(1.0).recip())
        };
        let mut sides = both(&|it| (usize::from(it.v > middle.at(it.z, it.angle)), 1.0));
        let mut scatter_mm = 0.0;
        for least in [0.3, 0.1] {
            scatter_mm = spread(subsample(&samples, 20_000).iter().map(|it| against(&sides, it).1)).unwrap_or(0.0);
            sides = both(&|it| {
                let (side, off, cosine) = against(&sides, it);
                (side, cosine * cosine * biweight(off, (8.0 * scatter_mm).max(least)))
            });
        }
        let all: Vec<([f64; 2], (usize, f64, f64))> =
            all.par_iter().map(|it| ([it.u, it.z], against(&sides, it))).collect();
        let index = |wanted: usize| {
            let own =
                all.iter().filter(|(_, (side, ..))| *side == wanted).map(|&(point, (_, off, _))| (point, off as f32));
            let (points, offs): (Vec<[f64; 2]>, Vec<f32>) = own.unzip();
            (PointIndex::new(&points), offs)
        };
        let swing = cloud.points.iter().map(|point| point.xy().norm()).fold(0.0, f64::max);
        Ok(Self { chords, sides, measured: rayon::join(|| index(0), || index(1)).into(), scatter_mm, swing })
    }

    pub fn section(&self, z: f64) -> FlankSection {
        FlankSection { z, chord: self.chords.at(z), sides: self.sides.each_ref().map(|side| side.section(z)) }
    }

    /// Finds the measured point of a side that is nearest to the place (`u`, `z`), and returns two distances in
    /// millimetres. The first is from the place to that point. It is measured in projection on the chord, so that a
    /// pocket does not count as a hole in the scan. The second is from that point to the fitted side.
    pub fn nearest(&self, side: usize, u: f64, z: f64) -> (f64, f64) {
        let (index, offs) = &self.measured[side];
        index.nearest([u, z]).map_or((f64::INFINITY, 0.0), |(point, gap)| (gap, f64::from(offs[point].abs())))
    }

    /// Returns the unsigned distance in millimetres from a point to a fitted side.
    pub fn distance(&self, side: usize, point: V3) -> f64 {
        let chord = self.chords.at(point.z);
        let ([u, v], at) =
            (chord.flatten(point.xy()).into(), |u: f64| self.sides[side].at(point.z, angle(u, chord.length_mm)));
        (v - at(u)).abs() / ((at(u + 1e-4) - at(u)) / 1e-4).hypot(1.0)
    }
}

impl FlankSection {
    /// Returns the point of a side at `u`, in the section's coordinates `u` and `v`.
    pub fn flat(&self, side: usize, u: f64) -> V2 {
        V2::new(u, self.sides[side].at(angle(u, self.chord.length_mm)))
    }

    pub fn point(&self, side: usize, u: f64) -> V3 {
        self.chord.place(self.flat(side, u)).push(self.z)
    }

    /// Returns a side's unit normal within the section, in the coordinates `u` and `v`. It points into the blade.
    pub fn inward(&self, side: usize, u: f64) -> V2 {
        let length = self.chord.length_mm;
        let sign = if side == 0 { 1.0 } else { -1.0 };
        V2::new(-self.sides[side].derivative(angle(u, length), 1), (u * (length - u)).max(1e-9).sqrt()).normalize()
            * sign
    }

    pub fn thickness(&self, u: f64) -> f64 {
        self.flat(1, u).y - self.flat(0, u).y
    }

    /// The distance in millimetres along the chord from `u` to the nearer edge.
    pub fn margin(&self, u: f64) -> f64 {
        u.min(self.chord.length_mm - u)
    }

    pub fn name(&self, side: usize, u: f64) -> String {
        let at = self.point(side, u);
        format!("at X {:.1}, Y {:.1}, Z {:.1} mm", at.x, at.y, at.z)
    }
}
