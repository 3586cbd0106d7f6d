//! Cross-sectional location: each clean section is fitted in its own plane, and a spline along the span predicts
//! where the welded ones lie.
//!
//! The points need not lie in common sections. They are sorted into slices along the span, and each point keeps its
//! height above the model. In each direction, a slice is weighted by how well its points determine that direction: a
//! slice with no point on an edge says little about the position along the chord. A slice's thickness is left free,
//! because a thicker wedge would otherwise pass for one that has moved. The spline's third derivative is kept small, so
//! past the last slice the spline continues as a parabola.

use nalgebra::{DMatrix, DVector, Matrix3};
use recontour_geometry::curve::Curve;
use recontour_geometry::knots::Knots;
use recontour_geometry::stats::{biweight, quantile, spread};
use recontour_geometry::{Interval, V3};
use recontour_refusal::weld::WeldRefusal;

use super::location::{Location, RigidStep, Touch};
use super::prelocate::NEAR_MM;
use super::program;
use super::program::{Bound, Term};
use super::regions::{Region, Spot};
use crate::part::WeldPart;
use crate::part::airfoil::OVERRUN_MM;

/// A slice is at least this thick along the span, and has at least `POINTS` points.
const SLICE_THICKNESS_MM: f64 = 2.0;
const POINTS: usize = 40;

/// The best fit of one slice by itself.
pub struct LocatedSection {
    pub level_mm: f64,
    /// The slice's two shifts and its twist, in the form of [`Location::bend`].
    pub bend: V3,
    /// The information matrix of `bend`, which tells how well the slice's points determine each component.
    shown: Matrix3<f64>,
    /// The product of `shown` and `bend`. It is well defined even where the points do not determine `bend`.
    pull: V3,
}

/// Returns the derivative of a point's height with respect to its section's two shifts and its twist.
fn gradient(location: &Location, touch: &Touch) -> V3 {
    let all = location.gradient(touch);
    -V3::new(all[0], all[1], all[5])
}

fn slices<T>(blade: &WeldPart, mut items: Vec<(Touch, T)>) -> Vec<Vec<(Touch, T)>> {
    let level = |touch: &Touch| touch.point.dot(&blade.airfoil.span);
    items.retain(|(touch, _)| touch.place.is_some());
    items.sort_by(|a, b| level(&a.0).total_cmp(&level(&b.0)));
    let mut slices: Vec<Vec<(Touch, T)>> = Vec::new();
    let count = items.len();
    for (i, item) in items.into_iter().enumerate() {
        let is_open = |slice: &&mut Vec<(Touch, T)>| {
            slice.len() < POINTS || level(&item.0) - level(&slice[0].0) < SLICE_THICKNESS_MM || count - i < POINTS / 2
        };
        match slices.last_mut().filter(is_open) {
            Some(slice) => slice.push(item),
            None => slices.push(vec![item]),
        }
    }
    slices
}

fn section(blade: &WeldPart, location: &Location, slice: &[(Touch, f64)]) -> LocatedSection {
    let total = slice.iter().map(|(_, weight)| weight).sum::<f64>() + 1e-9;
    let mean = slice.iter().map(|(touch, weight)| gradient(location, touch) * *weight).sum::<V3>() / total;
    let mut shown = Matrix3::zeros();
    let mut right = V3::zeros();
    let mut level_mm = 0.0;
    for (touch, weight) in slice {
        let gradient = gradient(location, touch) - mean;
        shown += gradient * gradient.transpose() * *weight;
        right -= gradient * touch.height_mm * *weight;
        level_mm += weight * touch.point.dot(&blade.airfoil.span) / total;
    }
    let now = location.bend.as_ref().map_or(V3::zeros(), |bend| bend.at(level_mm));
    let step = (shown + Matrix3::identity() * 1e-3).cholesky().map_or(V3::zeros(), |shown| shown.solve(&right));
    LocatedSection { level_mm, bend: now + step, shown, pull: shown * now + right }
}

/// Fits a smoothing spline along the span to the sections' own fits. `smoothing` is a share of the scanned span. Waves
/// shorter than about six times that length are not followed.
fn along_span(blade: &WeldPart, sections: &[LocatedSection], smoothing: f64) -> Curve<V3> {
    let airfoil = &blade.airfoil;
    let whole = Interval::new(airfoil.levels.low, blade.solid.mesh.extent(airfoil.span).high + OVERRUN_MM);
    let knots = Knots::new(whole.divided(if smoothing < 0.5 { 10 } else { 1 }));
    let size = 3 * knots.poles();
    let mut normal = DMatrix::<f64>::zeros(size, size);
    let mut right = DVector::<f64>::zeros(size);
    for LocatedSection { level_mm, shown, pull, .. } in sections {
        let basis = knots.basis(*level_mm, 0);
        for (i, a) in basis.terms() {
            right.fixed_rows_mut::<3>(3 * i).axpy(a, pull, 1.0);
            for (j, b) in basis.terms() {
                let mut block = normal.fixed_view_mut::<3, 3>(3 * i, 3 * j);
                block += shown * (a * b);
            }
        }
    }
    let scanned = Interval::around(sections.iter().map(|section| section.level_mm)).length().max(10.0);
    let shown = sections.iter().map(|section| section.shown.diagonal()).sum::<V3>();
    for part in 0..3 {
        let stiffness = shown[part] / scanned * (smoothing * scanned).powi(6);
        for (i, j, entry) in knots.gram(3) {
            normal[(3 * i + part, 3 * j + part)] += stiffness * entry;
        }
    }
    // A small damping term leaves the blade as it is clamped in any direction that no slice determines.
    normal += DMatrix::identity(size, size) * (1e-8 * shown.sum() + 1e-9);
    let solved = normal.cholesky().map_or(DVector::zeros(size), |normal| normal.solve(&right));
    Curve { poles: solved.as_slice().chunks(3).map(V3::from_row_slice).collect(), knots }
}

/// Bends `location` so that the model lies where `other` puts it. The two may differ a little in their rigid poses.
pub fn take_over(blade: &WeldPart, location: &mut Location, other: &Location) {
    let surface = &blade.airfoil.chart.surface;
    let levels = blade.airfoil.levels.divided(12);
    let places = levels.iter().flat_map(|&s| (0..POINTS).map(move |j| (s, j as f64 / POINTS as f64)));
    let spot = |(s, t): (f64, f64)| Spot {
        point: other.to_scan(surface.at(s, t)),
        s,
        t,
        region: Region::Clean(blade.airfoil.face(t)),
    };
    let spots: Vec<Spot> = places.map(spot).collect();
    // Each point's own `s` and `t` are known here, so on a thin blade a point cannot be matched to the other flank.
    let exact = |location: &Location, spot: &Spot| {
        let point = location.to_model(spot.point);
        let on = surface.tangents(spot.s, spot.t);
        let place = Some([spot.s, spot.t].into());
        (Touch { point, height_mm: (point - on.point).dot(&on.normal()), normal: on.normal(), place }, 1.0)
    };
    for _ in 0..2 {
        follow(blade, location, spots.iter().map(|spot| exact(location, spot)).collect(), 0.25);
    }
}

/// Makes one step of the bend towards the weighted points, and returns the sections' own fits.
fn follow(
    blade: &WeldPart,
    location: &mut Location,
    touches: Vec<(Touch, f64)>,
    smoothing: f64,
) -> Vec<LocatedSection> {
    let sections: Vec<LocatedSection> =
        slices(blade, touches).iter().map(|slice| section(blade, location, slice)).collect();
    location.bend = Some(along_span(blade, &sections, smoothing));
    sections
}

/// Bends the model onto points of which many may belong to a weld. The fit is robust, and its spline is stiff.
pub fn settle(blade: &WeldPart, location: &mut Location, points: &[V3]) {
    let mut cutoff = 1.5_f64;
    for round in 0..10 {
        let mut touches = location.touches(blade, points);
        if round >= 2 {
            touches = without_clad_slices(blade, touches);
        }
        let scatter = spread(touches.iter().filter(|it| it.place.is_some()).map(|it| it.height_mm)).unwrap_or(cutoff);
        cutoff = (0.6 * cutoff).max(cutoff.min(4.0 * scatter)).max(2.0 * blade.tolerance_mm);
        let weighted = touches.into_iter().map(|touch| (touch, biweight(touch.height_mm, cutoff)));
        follow(
            blade,
            location,
            weighted.filter(|&(_, weight)| weight > 0.0).collect(),
            if round < 7 { 1.0 } else { 0.25 },
        );
    }
}

/// Drops the points of slices that stand well above the others. In a slice that is clad with weld all round, the model
/// could otherwise settle on the weld of one flank.
fn without_clad_slices(blade: &WeldPart, touches: Vec<Touch>) -> Vec<Touch> {
    let slices = slices(blade, touches.into_iter().map(|touch| (touch, ())).collect());
    let excess = |slice: &Vec<(Touch, ())>| {
        slice.iter().map(|(touch, ())| touch.height_mm.clamp(-NEAR_MM, NEAR_MM)).sum::<f64>() / slice.len() as f64
    };
    let usual = quantile(&mut slices.iter().map(excess).collect::<Vec<f64>>(), 0.4).unwrap_or(0.0);
    let kept = slices.into_iter().filter(|slice| excess(slice) < usual + blade.tolerance_mm);
    kept.flatten().map(|(touch, ())| touch).collect()
}

/// Bends the model onto the clean points, and returns the sections' own fits.
pub fn fit(blade: &WeldPart, location: &mut Location, spots: &[Spot]) -> Vec<LocatedSection> {
    let clean: Vec<Spot> = spots.iter().copied().filter(Spot::is_clean).collect();
    // A sparse scan is smoothed more, because few points cannot support a flexible curve's extrapolation into the weld.
    let smoothing = if clean.len() < 3000 { 0.25 } else { 0.1 };
    let mut sections = Vec::new();
    for _ in 0..2 {
        let touches = super::models::touch(blade, location, &clean).into_iter().flatten();
        sections = follow(blade, location, touches.map(|touch| (touch, 1.0)).collect(), smoothing);
    }
    sections
}

/// Applies the tolerances model to each clean slice by itself. The blade is refused as deformed if no shift and twist
/// bring a slice within its tolerances.
pub fn check(
    blade: &WeldPart,
    location: &Location,
    spots: &[Spot],
    touches: &[Option<Touch>],
) -> Result<(), WeldRefusal> {
    let clean = |(point, (spot, touch)): (usize, (&Spot, &Option<Touch>))| match spot.region {
        Region::Clean(face) | Region::Worn(face) => Some(((*touch)?, (point, blade.tolerance_of(face)))),
        _ => None,
    };
    let mut worst: Option<(f64, usize)> = None;
    for slice in slices(blade, spots.iter().zip(touches).enumerate().filter_map(clean).collect()) {
        let bound = |&(touch, (point, range)): &(Touch, (usize, Interval))| {
            let [x, y, turn] = gradient(location, &touch).into();
            let term = Term { height_mm: touch.height_mm, gradient: RigidStep::new(x, y, turn, 0.0, 0.0, 0.0) };
            Bound { term, range, gives_way: true, point }
        };
        let bounds: Vec<Bound> = slice.iter().map(bound).collect();
        let lack = program::solve(&bounds.iter().map(|bound| (bound.term, 1.0)).collect::<Vec<_>>(), &bounds)?.lack;
        worst = worst.into_iter().chain(lack).max_by(|a, b| a.0.total_cmp(&b.0));
    }
    worst.map_or(Ok(()), |(by_mm, point)| {
        Err(WeldRefusal::Deformed { place: blade.airfoil.name(spots[point].s, spots[point].t), by_mm })
    })
}
