//! The chord at each height: the line between the two points of a section that lie farthest apart.

use rayon::prelude::*;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::{Interval, V2, V3};

use super::RollingRefusal;

const SLAB_MM: f64 = 1.0;
const MIN_POINTS: usize = 20;
/// A blade's edge is taken to be where three points lie within this distance of each other along the chord. Points
/// beyond that are outliers.
const CROWDED_MM: f64 = 0.05;
const MIN_CHORD_MM: f64 = 3.0;

pub struct ScannedChords([Curve<V3>; 2]);

/// The chord of one section. It defines the section's coordinates: `u` runs along the chord from its first end, and `v`
/// to the left of it.
#[derive(Clone, Copy)]
pub struct ScannedChord {
    origin: V2,
    pub along: V2,
    pub length_mm: f64,
}

impl ScannedChord {
    fn between([from, to]: [V2; 2]) -> Self {
        Self { origin: from, along: (to - from).try_normalize(0.0).unwrap_or(V2::x()), length_mm: (to - from).norm() }
    }

    pub fn flatten(&self, point: V2) -> V2 {
        V2::new((point - self.origin).dot(&self.along), self.along.perp(&(point - self.origin)))
    }

    pub fn direction(&self, flat: V2) -> V2 {
        self.along * flat.x + V2::new(-self.along.y, self.along.x) * flat.y
    }

    pub fn place(&self, flat: V2) -> V2 {
        self.origin + self.direction(flat)
    }
}

/// Finds the end of a section at which X is greatest, ignoring outliers. Its Y is the mean of the points at that end.
fn end(mut points: Vec<V2>) -> V2 {
    points.sort_unstable_by(|a, b| b.x.total_cmp(&a.x));
    let first = points.array_windows().take(MIN_POINTS).position(|[a, _, c]| a.x - c.x < CROWDED_MM).unwrap_or(0);
    let reach = points[first + 1].x;
    let near = points[first..].iter().take_while(|point| point.x >= reach - CROWDED_MM);
    V2::new(reach, near.clone().map(|point| point.y).sum::<f64>() / near.count() as f64)
}

/// Finds both ends of the chord in a slab of points round the height `level`. Each point is measured against `known`,
/// the best estimate so far of the chord at that point's own height.
fn ends(slab: &[V3], level: f64, known: impl Fn(f64) -> ScannedChord) -> [V2; 2] {
    let middle = known(level);
    let own = slab.iter().map(|point| (known(point.z), point.xy()));
    let flat: Vec<(V2, f64)> = own.map(|(chord, point)| (chord.flatten(point), chord.length_mm)).collect();
    let first = -end(flat.iter().map(|&(at, _)| -at).collect());
    let last = end(flat.iter().map(|&(at, length)| at + V2::x() * (middle.length_mm - length)).collect());
    [first, last].map(|flat| middle.place(flat))
}

impl ScannedChords {
    /// Finds the chords of a scanned blade. The Z of every point must lie within `span`.
    pub fn find(points: &[V3], span: Interval) -> Result<Self, RollingRefusal> {
        let count = ((span.length() / SLAB_MM) as usize).max(3);
        let mut slabs = vec![Vec::new(); count];
        for &point in points {
            slabs[(((point.z - span.low) / span.length() * count as f64) as usize).min(count - 1)].push(point);
        }
        let levels = (0..count).map(|i| span.at((i as f64 + 0.5) / count as f64));
        let mut found = Vec::<[V2; 2]>::new();
        let levels: Vec<f64> = levels.collect();
        for (slab, &z) in slabs.iter().zip(&levels) {
            let farthest =
                |from: V2| slab.iter().map(V3::xy).max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm()));
            let first = found.last().map(|last| last[1]).or(slab.first().map(V3::xy)).and_then(farthest);
            let rough = first
                .zip(first.and_then(farthest))
                .filter(|_| slab.len() >= MIN_POINTS)
                .ok_or(RollingRefusal::NoAirfoil { z })?;
            let refined = (0..2).fold(rough.into(), |last, _| ends(slab, z, |_| ScannedChord::between(last)));
            found.push(
                Some(refined)
                    .filter(|&it| ScannedChord::between(it).length_mm > MIN_CHORD_MM)
                    .ok_or(RollingRefusal::NoAirfoil { z })?,
            );
        }
        let fitted = |found: &[[V2; 2]]| {
            let samples = |end: usize| levels.iter().zip(found).map(move |(&z, ends)| (z, ends[end].push(z)));
            Self([0, 1].map(|end| {
                Curve::fit(Knots::uniform(span, 2.0 * SLAB_MM), samples(end), Smoothing::bending(1.5 * SLAB_MM))
            }))
        };
        let again = |chords: Self, _| {
            fitted(&slabs.par_iter().zip(&levels).map(|(slab, &z)| ends(slab, z, |z| chords.at(z))).collect::<Vec<_>>())
        };
        Ok((0..2).fold(fitted(&found), again))
    }

    pub fn at(&self, z: f64) -> ScannedChord {
        ScannedChord::between(self.0.each_ref().map(|edge| edge.at(z).xy()))
    }
}
