//! Measures how service and clamping have moved each section sideways and turned it.
//!
//! The middle between the measured flanks is compared with the nominal camber line. That needs no
//! first guess, so it holds when the blade is off by more than its own thickness.

use rayon::prelude::*;
use recontour_geometry::V2;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::stats::{LineFit, median, middle_of_range, running_median};

use super::sample::Sample;
use crate::part::nominal::Nominal;

/// The length along the span of the cells in which the two flanks are told apart.
const SLAB_MM: f64 = 2.0;
/// The size of those cells in depth.
const DEPTH_BIN_MM: f64 = 0.5;
/// Service bends a blade into a bow, which the smoothing must keep. A fit that flattened the bow would miss the ends,
/// where a sideways error of one micrometre costs ten micrometres of chord.
const SMOOTHING: Smoothing = Smoothing::fairing(4.0);

/// Returns the bend as a curve over `s`. Its `x` is the sideways offset of the camber line at depth 0, in millimetres,
/// and its `y` is the slope added to that line. Returns `None` if fewer than two slabs could be measured.
pub fn measure(nominal: &Nominal, samples: &[Sample]) -> Option<Curve<V2>> {
    let of_slab = |(slab, samples): (i32, &[Sample])| {
        let station = (f64::from(slab) + 0.5) * SLAB_MM;
        let on_flanks = samples.iter().filter(|sample| sample.point.x > nominal.nose_depth(sample.s));
        let placed =
            |&Sample { s, point, .. }: &Sample| (bin(point.x, DEPTH_BIN_MM), point.y - nominal.camber(s, point.x).0);
        let middles = binned(on_flanks.map(placed)).into_iter().filter_map(|(bin, mut across)| {
            let depth = (f64::from(bin) + 0.5) * DEPTH_BIN_MM;
            Some(V2::new(depth, middle(&mut across, 2.0 * nominal.camber(station, depth).1)?))
        });
        Some((station, line(&middles.collect::<Vec<V2>>())?))
    };
    let lines = slabs(samples, SLAB_MM, |sample| sample.s).into_par_iter().filter_map(of_slab);
    let (stations, lines): (Vec<f64>, Vec<V2>) = lines.unzip();
    if stations.len() < 2 {
        return None;
    }
    let [offsets, slopes] = [0, 1].map(|i| running_median(&lines.iter().map(|line| line[i]).collect::<Vec<f64>>(), 1));
    let steady = offsets.into_iter().zip(slopes).map(|(offset, slope)| V2::new(offset, slope));
    Some(Curve::fit(Knots::uniform(nominal.edge.domain(), 5.0), stations.into_iter().zip(steady), SMOOTHING))
}

/// Returns the midpoint between the two flanks, if the cell holds both and they lie about `thickness` apart.
fn middle(across: &mut [f64], thickness: f64) -> Option<f64> {
    let split = middle_of_range(across)?;
    let (mut low, mut high): (Vec<f64>, Vec<f64>) = across.iter().partition(|&&y| y < split);
    let both_seen = low.len().min(high.len()) >= 3;
    let low = median(&mut low)?;
    let high = median(&mut high)?;
    (both_seen && (0.6..1.4).contains(&((high - low) / thickness))).then_some(0.5 * (low + high))
}

/// Fits a straight line through the midpoints, and returns its offset and slope. The two foremost midpoints are left
/// out, because erosion is uneven there.
fn line(middles: &[V2]) -> Option<V2> {
    let mut fit = LineFit::default();
    middles.iter().skip(2).for_each(|middle| fit.add(middle.x, middle.y, 1.0));
    fit.solve().filter(|_| middles.len() >= 6).map(|(offset, slope)| V2::new(offset, slope))
}
