//! Where the nominal model lies in a scan: one rigid pose, and then a shift and a twist of each cross section.

use nalgebra::{Isometry3, Matrix5, Matrix6, Rotation3};
use rayon::prelude::*;
use recontour_geometry::curve::Curve;
pub use recontour_geometry::rigid::RigidStep;
use recontour_geometry::rigid::{Pivot, PlaneTerm};
use recontour_geometry::stats::{biweight, spread};
use recontour_geometry::{V2, V3, moved};

use crate::part::WeldPart;
use crate::part::airfoil::Airfoil;

/// Turns are given as the way that they move a point this far out, so that they compare with shifts.
pub const LEVER_MM: f64 = 20.0;
/// The mean square by which heights change for a unit move, below which the span, or another direction, is not shown.
const LEAST_SPAN_OBSERVABILITY: f64 = 0.004;
const LEAST_OBSERVABILITY: f64 = 1e-4;
/// The fewest points that show a platform.
const SEATS: usize = 8;
/// Nearer to the end face than this, a point may be of that face.
pub const END_BAND_MM: f64 = 0.5;

/// How the direction is named in which a bare airfoil is held as it is clamped.
pub const ALONG_SPAN: &str = "along the span";

#[derive(Clone)]
pub struct Location {
    /// From the scan's frame to the model's.
    pub pose: Isometry3<f64>,
    /// By the level along the span: how far service has moved a section along the chord and across, and turned it.
    pub bend: Option<Curve<V3>>,
    /// Its axes run along the chord, the thickness and the span.
    pivot: Pivot,
}

/// A measured point against the model.
#[derive(Clone, Copy)]
pub struct Touch {
    /// In the model's frame.
    pub point: V3,
    pub height_mm: f64,
    pub normal: V3,
    /// Its `s` and `t`, unless it is on the platform.
    pub place: Option<V2>,
}

/// The moves that the points show.
pub struct Freedom {
    /// Takes the others out of a move.
    pub projection: Matrix6<f64>,
    pub holds_span: bool,
    /// The others, in words.
    pub held: Vec<String>,
}

impl Location {
    pub fn new(airfoil: &Airfoil, pose: Isometry3<f64>) -> Self {
        let [front, back] = [0.0, 0.5].map(|t| airfoil.chart.surface.at(airfoil.levels.at(0.6), t));
        let across = airfoil.span.cross(&(back - front)).normalize();
        Self {
            pose,
            bend: None,
            pivot: Pivot {
                centre: front.lerp(&back, 0.5),
                axes: [across.cross(&airfoil.span), across, airfoil.span],
                lever_mm: LEVER_MM,
            },
        }
    }

    /// A section's shift and its turn.
    fn section(&self, point: V3) -> (V3, Rotation3<f64>) {
        let bend = self.bend.as_ref().map_or(V3::zeros(), |bend| bend.at(point.dot(&self.pivot.axes[2])));
        (
            self.pivot.axes[0] * bend.x + self.pivot.axes[1] * bend.y,
            Rotation3::new(self.pivot.axes[2] * bend.z / LEVER_MM),
        )
    }

    pub fn to_model(&self, scanned: V3) -> V3 {
        let point = moved(&self.pose, scanned);
        let (shift, turn) = self.section(point);
        self.pivot.centre + turn.inverse() * (point - self.pivot.centre - shift)
    }

    pub fn to_scan(&self, point: V3) -> V3 {
        let (shift, turn) = self.section(point);
        self.pose
            .inverse_transform_point(&(self.pivot.centre + shift + turn * (point - self.pivot.centre)).into())
            .coords
    }

    /// Nothing for a point at the end face or past it, or at the foot of a flank.
    pub fn touch(&self, blade: &WeldPart, scanned: V3) -> Option<Touch> {
        let point = self.to_model(scanned);
        let airfoil = &blade.airfoil;
        if point.dot(&airfoil.span) < blade.platform_level() {
            let (on, normal) = blade.solid.index().nearest(point)?;
            let height_mm = (point - on).norm().copysign((point - on).dot(&normal));
            // A bare airfoil that has slid down its span must not find a hold in the platform.
            let is_flank = normal.dot(&airfoil.span).abs() > 0.5 && airfoil.foot(point).height_mm.abs() < 1.0;
            return (!is_flank).then_some(Touch { point, height_mm, normal, place: None });
        }
        let foot = airfoil.foot(point);
        let touch =
            Touch { point, height_mm: foot.height_mm, normal: foot.normal, place: Some(V2::new(foot.s, foot.t)) };
        (foot.s < airfoil.levels.high - END_BAND_MM).then_some(touch)
    }

    pub fn touches(&self, blade: &WeldPart, points: &[V3]) -> Vec<Touch> {
        points.par_iter().filter_map(|&point| self.touch(blade, point)).collect()
    }

    /// How a point's height changes as the scan is moved.
    pub fn gradient(&self, touch: &Touch) -> RigidStep {
        self.pivot.gradient(touch.point, touch.normal)
    }

    pub fn move_by(&mut self, step: RigidStep) {
        self.pose = self.pivot.motion(step) * self.pose;
    }

    pub fn freedom(&self, touches: &[Touch]) -> Freedom {
        let gradients = touches.iter().map(|touch| self.gradient(touch));
        let shown = gradients.map(|it| it * it.transpose()).sum::<Matrix6<f64>>() / touches.len().max(1) as f64;
        // What the span adds to all other moves together.
        let others = shown.remove_row(2).remove_column(2);
        let mixed = shown.column(2).remove_row(2);
        let explained = (others + Matrix5::identity() * 1e-9).cholesky().map_or(0.0, |it| it.solve(&mixed).dot(&mixed));
        let holds_span = shown[(2, 2)] - explained < LEAST_SPAN_OBSERVABILITY;
        let mut freedom = Freedom { projection: Matrix6::identity(), holds_span, held: Vec::new() };
        if holds_span {
            freedom.projection[(2, 2)] = 0.0;
            freedom.held.push(ALONG_SPAN.into());
        }
        let kept = freedom.projection * shown * freedom.projection + Matrix6::identity() - freedom.projection;
        let eigen = kept.symmetric_eigen();
        for (way, _) in
            eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues).filter(|&(_, &value)| value < LEAST_OBSERVABILITY)
        {
            let verb = if way.iamax() < 3 { "along" } else { "turning about" };
            let most = way.iamax() % 3;
            freedom.held.push(format!("{verb} the {}", ["chord", "thickness", "span"][most]));
            freedom.projection -= way * way.transpose();
        }
        freedom
    }

    /// The best rigid fit to points of which many may be of a weld or of something else, by the moves that
    /// `projection` leaves. Heights up to `least` always count. Gives the share of those, and the scatter of all.
    pub fn settle(&mut self, blade: &WeldPart, points: &[V3], projection: &Matrix6<f64>, least: f64) -> (f64, f64) {
        self.weighted(blade, points, projection, least, 1.0)
    }

    /// The rigid pose in which the platform fits, if the points show one. The airfoil gives only what that leaves
    /// open: a blade that service has twisted would pass for one that has slid along its span.
    pub fn seated(&self, blade: &WeldPart, points: &[V3]) -> Option<Isometry3<f64>> {
        let mut seated = self.clone();
        let mut touches = self.touches(blade, points);
        touches.retain(|touch| touch.height_mm.abs() < 1.0);
        let is_seat = |touch: &&Touch| touch.place.is_none() && touch.normal.dot(&self.pivot.axes[2]).abs() > 0.5;
        let seats = touches.iter().filter(is_seat).count();
        (seats >= SEATS.max(touches.len() / 200)).then(|| {
            let airfoil_weight = 0.001 * seats as f64 / touches.len() as f64;
            seated.weighted(blade, points, &Matrix6::identity(), blade.tolerance_mm, airfoil_weight);
            seated.pose
        })
    }

    fn weighted(
        &mut self,
        blade: &WeldPart,
        points: &[V3],
        projection: &Matrix6<f64>,
        least: f64,
        airfoil_weight: f64,
    ) -> (f64, f64) {
        let mut cutoff = 8.0_f64;
        let mut fit = (0.0, f64::INFINITY);
        for _ in 0..30 {
            let touches = self.touches(blade, points);
            let wider = cutoff;
            let scatter = spread(touches.iter().map(|touch| touch.height_mm)).unwrap_or(f64::INFINITY);
            cutoff = (0.6 * wider).max(least).max(wider.min(4.0 * scatter));
            let term = |touch: &Touch| PlaneTerm {
                point: touch.point,
                normal: touch.normal,
                distance_mm: touch.height_mm,
                weight: biweight(touch.height_mm, cutoff) * if touch.place.is_some() { airfoil_weight } else { 1.0 },
            };
            let mut equations = self.pivot.equations(touches.iter().map(term));
            equations.matrix = projection * equations.matrix * projection.transpose() + Matrix6::identity() * 1e-6;
            equations.right = projection * equations.right;
            let step = equations.solve().unwrap_or_default();
            self.move_by(step.cap_magnitude(5.0));
            let counted = touches.iter().filter(|touch| touch.height_mm.abs() < least).count();
            fit = (counted as f64 / points.len().max(1) as f64, scatter);
            if step.norm() < 1e-3 && cutoff > 0.9 * wider {
                break;
            }
        }
        fit
    }
}
