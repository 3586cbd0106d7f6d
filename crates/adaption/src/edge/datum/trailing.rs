//! Finds the blade's position along its chord from its trailing edge.
//!
//! Flanks that merely end tell nothing, and a clamp is no trailing edge. So the rearmost points of a slab count only if
//! they close the gap between two flanks that are about as far apart as the model's.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned};
use recontour_geometry::curve::Curve;
use recontour_geometry::stats::{median, quantile, robust_line, running_line, spread};
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V2, V3};

use crate::part::EdgePart;
use crate::part::chords::{Chord, TAIL_GAUGES_MM};
use crate::part::clamping::Clamping;
use crate::part::nominal::Nominal;

/// Half the thickness of the slab that stands for one section.
const SLAB_MM: f64 = 1.0;
/// The blade's trailing edge is searched for within this distance of the model's.
const SEARCH_MM: f64 = 5.0;
const FEWEST_POINTS: usize = 5;
const FEWEST_SECTIONS: usize = 3;
/// Points within this distance of the trailing edge's rear end make up its face.
const FACE_MM: f64 = 0.05;
/// Two flanks that lie this far apart are seen as two.
const RESOLVED_MM: f64 = 0.15;
/// Points fill their width if this share of them lies in its middle third.
const FILLED_SHARE: f64 = 0.1;
/// The very end of a sharp edge lies between two of the sensor's points, so it may read short by this much.
const SHARP_EDGE_MM: f64 = 0.03;

pub struct TrailingEdge {
    /// For each section where the trailing edge was seen: its `s`, and how far the blade sits forward in millimetres.
    places: Vec<(f64, f64)>,
    table: Table,
    slope: f64,
    scatter_mm: f64,
}

impl TrailingEdge {
    /// Takes a probe's few touches as they are. The most by which one leaves their line counts as their scatter.
    pub fn probed(places: &[(f64, f64)]) -> Option<Self> {
        let (offset_mm, slope) = robust_line(places).filter(|_| places.len() >= FEWEST_SECTIONS)?;
        let scatter_mm = places.iter().map(|(s, forward)| (forward - offset_mm - slope * s).abs()).fold(0.0, f64::max);
        Some(Self { table: Table::new(places.iter().copied()), places: places.to_vec(), slope, scatter_mm })
    }

    /// Returns how far the blade sits forward at `s`, in millimetres. Beyond the stretch that was seen, the value is
    /// extrapolated along the fitted slope.
    pub fn forward(&self, s: f64) -> f64 {
        let seen = Interval::around(self.places.iter().map(|place| place.0));
        self.table.at(s) + self.slope * (s - seen.clamp(s))
    }

    pub fn doubt(&self, s: f64, clamping: &Clamping) -> f64 {
        let nearest_mm = self.places.iter().map(|place| (place.0 - s).abs()).fold(f64::INFINITY, f64::min);
        let seen_mm = Interval::around(self.places.iter().map(|place| place.0)).length().max(SLAB_MM);
        let unseen_mm = (nearest_mm - 2.0 * SLAB_MM).max(0.0);
        (SHARP_EDGE_MM + 2.0 * self.scatter_mm) * (1.0 + unseen_mm / seen_mm) + clamping.rock_mm(unseen_mm)
    }
}

/// Measures the trailing edge, or returns `None` if too few sections show it. `bend` gives the leading edge's sideways
/// offset as a function of `s`.
pub fn measure(part: &EdgePart, cloud: &[V3], bend: &Curve<V2>) -> Option<TrailingEdge> {
    let nominal = &part.nominal;
    let chords = part.nominal.chords();
    let stations: Vec<&Chord> = chords.all().collect();
    let levels = Table::new(stations.iter().map(|chord| (chord.rear.dot(&nominal.edge.span_axis), chord.s)));
    // Each point is expressed relative to the model's trailing edge at the same span: `x` along the chord, `y` across
    // it.
    let near_rear = |point: &V3| {
        let chord = chords.at(levels.at(point.dot(&nominal.edge.span_axis)))?;
        let away = point - chord.rear;
        let direction = chord.direction();
        let is_near = away.norm() < SEARCH_MM && away.dot(&nominal.edge.span_axis).abs() < FACE_MM;
        is_near.then(|| (chord.s, V2::new(away.dot(&direction), away.dot(&nominal.edge.span_axis.cross(&direction)))))
    };
    let mut points: Vec<(f64, V2)> = cloud.par_iter().filter_map(near_rear).collect();
    points.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let place = |chord: &&Chord| {
        let [first, last] = [-SLAB_MM, SLAB_MM].map(|by| points.partition_point(|point| point.0 < chord.s + by));
        let rear = rear(points[first..last].iter().map(|point| point.1).collect(), chord, nominal.edge.span_axis)?;
        Some((chord.s, forward_mm(nominal, chord, rear, bend.at(chord.s).x)))
    };
    let found: Vec<(f64, f64)> = stations.par_iter().filter_map(place).collect();
    let (_, slope) = robust_line(&found).filter(|_| found.len() >= FEWEST_SECTIONS)?;

    // A single section that stands out from its neighbours has met a reflection or a clamp, and is smoothed away.
    let level: Vec<f64> = found.iter().map(|(s, forward)| forward - slope * s).collect();
    let steady = running_line(&level, 2);
    let scatter_mm = spread(level.array_windows().map(|[a, b]| (a - b) / 2_f64.sqrt()))?;
    let places: Vec<(f64, f64)> = found.iter().zip(steady).map(|(&(s, _), level)| (s, level + slope * s)).collect();
    Some(TrailingEdge { table: Table::new(places.iter().copied()), places, slope, scatter_mm })
}

/// Returns how far forward a section sits, assuming that it has the model's chord. Twist does not change that length.
fn forward_mm(nominal: &Nominal, chord: &Chord, rear: V2, aside_mm: f64) -> f64 {
    let direction = chord.direction();
    let aside = nominal.edge.frame(chord.s).across * aside_mm;
    let front = V2::new(aside.dot(&direction) - chord.length(), aside.dot(&nominal.edge.span_axis.cross(&direction)));
    (chord.length() - (rear - front).norm()) / chord.per_depth(&nominal.edge)
}

/// Finds the end of the trailing edge among the points of one slab, or returns `None` if they show no closed edge.
fn rear(mut points: Vec<V2>, chord: &Chord, span_axis: V3) -> Option<V2> {
    points.sort_by(|a, b| b.x.total_cmp(&a.x));
    let between = |near: f64, far: f64| {
        &points[points.partition_point(|it| it.x > near)..points.partition_point(|it| it.x >= far)]
    };
    // Outliers lie behind the edge too, but far less densely than the points of a flank.
    let bins = binned(points.iter().map(|point| (bin(point.x, FACE_MM), ())));
    let mut counts: Vec<f64> = bins.iter().map(|(_, bin)| bin.len() as f64).collect();
    let fewest = FEWEST_POINTS.max((0.25 * quantile(&mut counts, 0.75)?) as usize);
    let is_dense = |point: &&V2| {
        let near = between(point.x, point.x - FACE_MM).len();
        near >= fewest && 10 * near >= between(point.x, point.x - 3.0 * FACE_MM).len()
    };
    let end = points.iter().find(is_dense)?.x;

    let width = |points: &[V2]| {
        let mut across: Vec<f64> = points.iter().map(|point| point.y).collect();
        Some(Interval::new(quantile(&mut across, 0.1)?, quantile(&mut across, 0.9)?))
    };
    // Along a flank that slopes against the chord, only points of one depth lie a thickness apart.
    let at_gauge = between(end - TAIL_GAUGES_MM[0] + 2.0 * FACE_MM, end - TAIL_GAUGES_MM[0] - 2.0 * FACE_MM);
    let flanks = width(at_gauge)?;
    let middle_share = |points: &[V2], across: Interval| {
        let middle = across.grown(-across.length() / 3.0);
        points.iter().filter(|point| middle.contains(point.y)).count() as f64 / points.len() as f64
    };
    let [thinnest, thickest] = chord.tail_thickness_mm;
    // One flank that twists through the slab can be as wide as two of a thin blade, but it has no room in its middle.
    let are_two = thinnest < RESOLVED_MM || middle_share(at_gauge, flanks) < FILLED_SHARE;
    let has_flanks = are_two && (0.5 * thinnest..thickest.max(thinnest) + 4.0 * FACE_MM).contains(&flanks.length());
    let last = between(end, end - 2.0 * FACE_MM);
    let across = width(last)?;
    // A knife edge is as narrow as one flank that a clamp has left longer than the other, but it lies between the two.
    let aside_mm = across.at(0.5) - flanks.at(0.5) - TAIL_GAUGES_MM[0] * chord.tail_slope(span_axis);
    let is_closed = match across.length() < 2.0 * FACE_MM {
        true => aside_mm.abs() < 0.25 * flanks.length() + FACE_MM,
        false => middle_share(last, across) >= FILLED_SHARE,
    };
    if !(has_flanks && is_closed) {
        return None;
    }
    // The face is divided into five strips and the rearmost median is taken, so that neither noise nor a round edge's
    // shoulders count.
    let strip_mm = (0.2 * across.length()).max(FACE_MM);
    let strips = binned(
        between(end, end - FACE_MM)
            .iter()
            .map(|point| (bin(point.y - across.at(0.5) + 0.5 * strip_mm, strip_mm), point.x)),
    );
    let medians =
        strips.into_iter().filter(|(_, strip)| strip.len() >= 3).filter_map(|(_, mut strip)| median(&mut strip));
    Some(V2::new(medians.reduce(f64::max)?, across.at(0.5)))
}
