//! The points of a cloud near one plane, each measured against the model's slices on either side of it.
//!
//! Here `x` runs along the nominal chord from the leading edge, and `y` is normal to it.

use nalgebra::Rotation2;
use recontour_adaption::part::chords::Chord;
use recontour_geometry::polyline::Polyline;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::{LineFit, biweight, median};
use recontour_geometry::{Interval, V2, V3, bisect};

/// Half the slab's thickness along the span.
const SLAB_MM: f64 = 1.0;
/// The number of layers into which the model's slices divide the slab.
const LAYERS: usize = 4;
/// A point further than this from the nominal section is left out.
const SEARCH_DISTANCE_MM: f64 = 3.0;
/// The fewest points whose median is trusted.
const QUORUM: usize = 5;
/// The maximum thickness is looked for wherever the nominal section has at least this share of its own maximum.
const NEARLY_THICKEST_SHARE: f64 = 0.98;

pub struct Plane {
    origin: V3,
    pub x: V3,
    axis: V3,
}

impl Plane {
    pub fn along_chord(chord: &Chord, axis: V3) -> Self {
        Self { origin: chord.front, x: chord.direction(), axis }
    }

    pub fn flatten(&self, point: V3) -> V2 {
        V2::new((point - self.origin).dot(&self.x), (point - self.origin).dot(&self.axis.cross(&self.x)))
    }

    pub fn height(&self, point: V3) -> f64 {
        (point - self.origin).dot(&self.axis)
    }
}

/// One slice of the model, as a closed polygon that has short sides and runs anticlockwise.
pub struct SlabOutline {
    points: Vec<V2>,
    index: PointIndex<2>,
    length: Interval,
}

impl SlabOutline {
    pub fn new(line: &Polyline, plane: &Plane) -> Self {
        let corners: Vec<V2> = line.corners().map(|(_, at)| plane.flatten(at)).collect();
        let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
        let pieces = |(a, b): (&V2, &V2)| {
            let count = ((b - a).norm() / (line.length() / 2000.0)).ceil() as u32;
            (0..count).map(|i| a.lerp(b, f64::from(i) / f64::from(count))).collect::<Vec<V2>>()
        };
        let mut points: Vec<V2> = sides().flat_map(pieces).collect();
        if sides().map(|(a, b)| a.perp(b)).sum::<f64>() < 0.0 {
            points.reverse();
        }
        let index = PointIndex::new(&points.iter().map(|&point| point.into()).collect::<Vec<[f64; 2]>>());
        let length = Interval::around(corners.iter().map(|corner| corner.x));
        Self { points, index, length }
    }

    /// Returns the polygon's corner nearest to `point`, and the outward normal there.
    fn foot(&self, point: V2) -> (V2, V2) {
        let i = self.index.nearest(point.into()).map_or(0, |(i, _)| i);
        let count = self.points.len();
        let run = (self.points[(i + 1) % count] - self.points[(i + count - 1) % count]).normalize();
        (self.points[i], V2::new(run.y, -run.x))
    }

    fn height(&self, point: V2) -> f64 {
        let (foot, normal) = self.foot(point);
        (point - foot).dot(&normal)
    }

    /// Returns the interval of `y` between the two flanks at `x`.
    fn across(&self, x: f64) -> Interval {
        let sides = self.points.iter().zip(self.points.iter().cycle().skip(1));
        let crossing = sides.filter(|(a, b)| (a.x < x) != (b.x < x));
        Interval::around(crossing.map(|(a, b)| a.lerp(b, (x - a.x) / (b.x - a.x)).y))
    }

    /// The centres and radii of the inscribed circles that are nearly the largest.
    pub fn thickest_circles(&self) -> Vec<(V2, f64)> {
        let circle = |x: f64| {
            let across = self.across(x);
            let room = |y: f64| (V2::new(x, y) - self.foot(V2::new(x, y)).0).norm();
            let y = bisect(across.low, across.high, 1e-4, |y| self.foot(V2::new(x, y)).0.y > y);
            (V2::new(x, y), room(y))
        };
        let all: Vec<(V2, f64)> = (1..200).map(|i| circle(self.length.at(f64::from(i) / 200.0))).collect();
        let largest = Interval::around(all.iter().map(|circle| circle.1)).high;
        all.into_iter().filter(|circle| circle.1 >= NEARLY_THICKEST_SHARE * largest).collect()
    }
}

/// The cloud's points near the plane, with the section's measured shift and rotation undone.
pub struct Slab {
    layers: Vec<SlabOutline>,
    /// Each point's position in the plane, and its height above the plane, in millimetres.
    points: Vec<(V2, f64)>,
    pub turn: f64,
}

impl Slab {
    /// Fits the points near the plane to the model's slices. The fit starts from the `shift` and the `turn`, in
    /// radians, that were measured at the edge.
    pub fn fit(
        outline_at: impl Fn(f64) -> Option<SlabOutline>,
        plane: &Plane,
        cloud: &[V3],
        shift: V2,
        turn: f64,
    ) -> Option<Self> {
        let layers =
            Interval::new(-SLAB_MM, SLAB_MM).divided(LAYERS).into_iter().map(outline_at).collect::<Option<_>>()?;
        let near = cloud.iter().filter(|&&point| plane.height(point).abs() < SLAB_MM);
        let points = near.map(|&point| (plane.flatten(point), plane.height(point))).collect();
        let mut slab = Self { layers, points, turn: 0.0 };
        slab.undo(shift, turn);
        let points = std::mem::take(&mut slab.points).into_iter();
        slab.points =
            points.filter(|&(point, _)| (point - slab.middle().foot(point).0).norm() < SEARCH_DISTANCE_MM).collect();
        for cutoff in [1.0, 0.5, 0.3, 0.3] {
            let mut fit = LineFit::default();
            for &(point, height) in &slab.points {
                let deviation = slab.deviation(point, height);
                let normal = slab.middle().foot(point).1;
                if normal.y.abs() > 0.7 {
                    fit.add(point.x, deviation / normal.y, biweight(deviation, cutoff));
                }
            }
            let (offset, slope) = fit.solve().unwrap_or_default();
            slab.undo(V2::y() * offset, slope);
        }
        Some(slab)
    }

    fn undo(&mut self, shift: V2, turn: f64) {
        let back = Rotation2::new(-turn);
        for (point, _) in self.points.iter_mut() {
            *point = back * (*point - shift);
        }
        self.turn += turn;
    }

    fn middle(&self) -> &SlabOutline {
        &self.layers[LAYERS / 2]
    }

    /// Evaluates `of` on the model's slices below and above `height`, and interpolates linearly between them.
    fn between(&self, height: f64, of: impl Fn(&SlabOutline) -> f64) -> f64 {
        let place = (height + SLAB_MM) / (2.0 * SLAB_MM) * LAYERS as f64;
        let below = (place as usize).min(LAYERS - 1);
        Interval::new(of(&self.layers[below]), of(&self.layers[below + 1])).at(place - below as f64)
    }

    fn deviation(&self, point: V2, height: f64) -> f64 {
        self.between(height, |layer| layer.height(point))
    }

    /// Returns whether the slab has enough points on the last quarter of the chord. Without them, its rotation is that
    /// of the leading edge alone.
    pub fn has_rear(&self) -> bool {
        self.points.iter().filter(|(point, _)| point.x > self.middle().length.at(0.75)).count() >= 10 * QUORUM
    }

    /// Returns the largest measured diameter among the nominal's inscribed `circles`, in millimetres. The result is
    /// `None` unless the scan shows both flanks where each circle touches them.
    pub fn thickest(&self, circles: &[(V2, f64)]) -> Option<f64> {
        let middle = self.middle();
        let placed: Vec<((V2, V2), f64)> =
            self.points.iter().map(|&(point, height)| (middle.foot(point), self.deviation(point, height))).collect();
        let diameter = |&(centre, radius): &(V2, f64)| {
            let first = middle.foot(centre);
            let [one, other] = [first, middle.foot(2.0 * centre - first.0)].map(|(contact, outward)| {
                let is_near = |&&((foot, normal), deviation): &&((V2, V2), f64)| {
                    (foot - contact).norm() < 0.75 && normal.dot(&outward) > 0.0 && deviation.abs() < radius
                };
                trusted(placed.iter().filter(is_near).map(|&(_, deviation)| deviation).collect())
            });
            Some(2.0 * radius + one? + other?)
        };
        circles.iter().map(diameter).collect::<Option<Vec<f64>>>()?.into_iter().reduce(f64::max)
    }
}

fn trusted(mut values: Vec<f64>) -> Option<f64> {
    median(&mut values).filter(|_| values.len() >= QUORUM)
}
