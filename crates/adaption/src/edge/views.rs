//! Finds the views in a plain list of points, and brings one that lies beside the others back onto them.
//!
//! A line sensor's points come line by line, and each line runs one way round the section. A line that is about even
//! round the nose belongs to the front view, and a line that runs back along a flank belongs to that side's view. Where
//! a side view overlaps the front view, the distances between them give its offset. A view is moved only if it stands
//! alone against two that agree. A bias that depends on the laser's incidence sets all three apart, and moving them
//! would make the blade thicker or thinner.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::stats::median;
use recontour_geometry::{Interval, V2};

use super::fit::Fit;
use super::sample::{Charted, Sample};

/// Points further than this from the surface are outliers, and belong to no line.
const ON_SURFACE_MM: f64 = 0.25;
/// The next point of a line lies at most this much further round the section.
const ONWARD_MM: f64 = 0.4;
/// Noise may put the next point of a line at most this far backwards.
const BACK_MM: f64 = 0.02;
/// Views are compared in cells of this length along the span, and `CELL_TAU` wide.
const CELL_MM: f64 = 8.0;
const CELL_TAU: f64 = 0.1;
/// A cell counts only if each of the two views has at least this many points in it.
const FEWEST_POINTS: usize = 8;
const FEWEST_CELLS: usize = 8;
/// A view is not moved for a smaller offset, which could as well be the error of this comparison.
const LEAST_OFFSET_MM: f64 = 0.008;
/// Two views agree if they lie nearer to each other than this share of the third one's offset.
const AGREEING_SHARE: f64 = 0.4;
/// This damping keeps an offset at 0 in any direction that the shared surface does not face.
const DAMPING: f64 = 0.002;

#[derive(Clone, Copy, Debug, PartialEq)]
enum ViewLabel {
    Front,
    /// The index is 0 for the `−y` flank, and 1 for the `+y` flank.
    Side(usize),
}

pub struct Comparison {
    /// The view that each sample belongs to, where that is known.
    views: Vec<Option<ViewLabel>>,
    /// The offset of each side view from the front view, in millimetres in the section at mid-span.
    offsets: [V2; 2],
    /// The greatest distance between two views where they overlap.
    pub apart_mm: f64,
}

impl Comparison {
    /// Compares the views, or returns `None` if the points do not come in lines of three views.
    pub fn of(fit: &Fit, samples: &[Sample], charted: &[Charted]) -> Option<Self> {
        let views = views(fit, samples, charted);
        let placed: Vec<(ViewLabel, &Charted)> =
            views.iter().zip(charted).filter_map(|(view, point)| Some(((*view)?, point))).collect();
        let front =
            Interval::around(placed.iter().filter(|(view, _)| *view == ViewLabel::Front).map(|(_, point)| point.tau));
        let shared: Vec<(ViewLabel, &Charted)> =
            placed.into_iter().filter(|(_, point)| front.contains(point.tau)).collect();
        let [low, high] = [0, 1].map(|side| offset(fit, &shared, ViewLabel::Side(side)));
        let (low, low_mm) = low?;
        let (high, high_mm) = high?;
        Some(Self { views, offsets: [low, high], apart_mm: low_mm.max(high_mm) })
    }

    /// Returns the view that disagrees with the other two, and its offset from them.
    fn odd_view(&self) -> Option<(ViewLabel, V2)> {
        let [low, high] = self.offsets;
        let candidates = [
            (ViewLabel::Side(0), low, high),
            (ViewLabel::Side(1), high, low),
            (ViewLabel::Front, -0.5 * (low + high), low - high),
        ];
        let stands_alone = |(_, offset, others): &(ViewLabel, V2, V2)| {
            offset.norm() > LEAST_OFFSET_MM && others.norm() < AGREEING_SHARE * offset.norm()
        };
        candidates.into_iter().find(stands_alone).map(|(view, offset, _)| (view, offset))
    }

    /// Returns the samples with the disagreeing view moved onto the others, and the distance moved in millimetres.
    /// Returns `None` if no view stands alone.
    pub fn matched(&self, fit: &Fit, samples: &[Sample]) -> Option<(Vec<Sample>, f64)> {
        let (odd, offset) = self.odd_view()?;
        let edge = &fit.atlas.nominal.edge;
        let middle = edge.frame(edge.domain().at(0.5));
        let shift = middle.place(offset) - middle.origin;
        let moved = |(&sample, view): (&Sample, &Option<ViewLabel>)| {
            let frame = edge.frame(sample.s);
            match *view {
                Some(view) if view == odd => {
                    Sample { point: sample.point - frame.flatten(frame.origin + shift), ..sample }
                }
                _ => sample,
            }
        };
        Some((samples.par_iter().zip(&self.views).map(moved).collect(), offset.norm()))
    }
}

fn views(fit: &Fit, samples: &[Sample], charted: &[Charted]) -> Vec<Option<ViewLabel>> {
    let on_surface = (0..samples.len()).into_par_iter().filter(|&i| charted[i].residual_mm.abs() < ON_SURFACE_MM);
    let mut ordered: Vec<(u32, usize, f64)> =
        on_surface.map(|i| (samples[i].order, i, fit.atlas.scale_mm * charted[i].tau.sinh())).collect();
    ordered.par_sort_unstable_by_key(|&(order, ..)| order);

    let mut views = vec![None; samples.len()];
    let mut rest = &ordered[..];
    while let [(_, first, from), (_, _, next), ..] = *rest {
        let goes_on = |[(_, _, a), (_, _, b)]: &[(u32, usize, f64); 2]| {
            (-BACK_MM..ONWARD_MM).contains(&((b - a) * (next - from).signum()))
        };
        let (line, others) = rest.split_at(1 + rest.array_windows().take_while(|pair| goes_on(pair)).count());
        let view =
            view_of(Interval::around(line.iter().map(|&(.., arc)| arc)), fit.atlas.chart(samples[first].s).radius_mm);
        for &(_, index, _) in line.iter() {
            views[index] = view;
        }
        rest = others;
    }
    views
}

/// Tells which view a scan line belongs to, from the signed distances `arcs` that it covers round the section from the
/// tip.
fn view_of(arcs: Interval, radius: f64) -> Option<ViewLabel> {
    let shorter = (-arcs.low).min(arcs.high);
    let longer = (-arcs.low).max(arcs.high);
    if longer > 0.3 * radius && shorter > 0.4 * longer {
        Some(ViewLabel::Front)
    } else {
        (longer > 2.5 * radius && shorter < 0.25 * longer).then_some(ViewLabel::Side(usize::from(arcs.at(0.5) > 0.0)))
    }
}

/// Returns a side view's offset from the front view. Also returns the distance between the two views along the normal,
/// in the cell where that distance is greatest.
fn offset(fit: &Fit, shared: &[(ViewLabel, &Charted)], side: ViewLabel) -> Option<(V2, f64)> {
    let edge = &fit.atlas.nominal.edge;
    let middle = edge.frame(edge.domain().at(0.5));
    let of_cell = |(_, cell): (i32, Vec<&(ViewLabel, &Charted)>)| {
        let [own, front] = [side, ViewLabel::Front].map(|wanted| {
            let mut heights: Vec<f64> =
                cell.iter().filter(|(view, _)| *view == wanted).map(|(_, point)| point.residual_mm).collect();
            median(&mut heights).filter(|_| heights.len() >= FEWEST_POINTS).map(|height| (height, heights.len() as f64))
        });
        let ((own, own_count), (front, front_count)) = own.zip(front)?;
        let at = cell[cell.len() / 2].1;
        let chart = fit.atlas.chart(at.s);
        let frame = edge.frame(at.s);
        let on_surface = |tau: f64, height: f64| chart.point(tau, fit.relief.at(at.s, tau) + height);
        let run = (on_surface(at.tau + CELL_TAU, 0.0) - on_surface(at.tau - CELL_TAU, 0.0)).normalize();
        let normal = V2::new(-run.y, run.x);
        let distance = (on_surface(at.tau, own) - on_surface(at.tau, front)).dot(&normal);
        Some((middle.flatten(middle.origin + frame.place(normal) - frame.origin), distance, own_count.min(front_count)))
    };
    let of_slab = |(_, slab): (i32, &[(ViewLabel, &Charted)])| {
        binned(slab.iter().map(|item| (bin(item.1.tau, CELL_TAU), item)))
            .into_iter()
            .filter_map(of_cell)
            .collect::<Vec<_>>()
    };
    let cells: Vec<(V2, f64, f64)> =
        slabs(shared, CELL_MM, |item| item.1.s).into_par_iter().flat_map_iter(of_slab).collect();
    if cells.len() < FEWEST_CELLS {
        return None;
    }
    let total: f64 = cells.iter().map(|&(.., weight)| weight).sum();
    let mut equations = NormalEquations::new(DAMPING * total);
    for &(normal, distance, weight) in &cells {
        equations.observe(normal, distance, weight);
    }
    let offset = equations.solve()?;
    Some((offset, cells.iter().map(|(normal, ..)| offset.dot(normal).abs()).fold(0.0, f64::max)))
}
