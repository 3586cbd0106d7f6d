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

/// A rotation is expressed as the distance by which it moves a point at this radius, so that it can be compared with a
/// translation.
pub const LEVER_MM: f64 = 20.0;
/// The observability of a direction is the mean square change of the points' heights for a unit move in it. Below this
/// value the scan does not determine the position along the span. `LEAST_OBSERVABILITY` is the threshold for every
/// other direction.
const LEAST_SPAN_OBSERVABILITY: f64 = 0.004;
const LEAST_OBSERVABILITY: f64 = 1e-4;
/// The fewest points that must lie on the platform for it to be used in a fit.
const SEATS: usize = 8;
/// A point nearer to the end face than this may belong to that face and not to a flank.
pub const END_BAND_MM: f64 = 0.5;

/// The name, in reports, of the direction in which an airfoil without a platform is held where it is clamped.
pub const ALONG_SPAN: &str = "along the span";

#[derive(Clone)]
pub struct Location {
    /// The rigid transform from the scan's frame to the model's.
    pub pose: Isometry3<f64>,
    /// The deformation from service, as a function of the level along the span. Its components are a section's shift
    /// along the chord, its shift across the chord, and its twist. All are in millimetres, the twist at [`LEVER_MM`].
    pub bend: Option<Curve<V3>>,
    /// The centre and axes that motions refer to. The axes run along the chord, the thickness and the span.
    pivot: Pivot,
}

/// A measured point compared with the model: its height above the model's surface, and the surface normal there.
#[derive(Clone, Copy)]
pub struct Touch {
    /// The measured point in the model's frame.
    pub point: V3,
    pub height_mm: f64,
    pub normal: V3,
    /// The `s` and `t` of the point's foot on the airfoil, or `None` if the point is on the platform.
    pub place: Option<V2>,
}

/// Tells which rigid motions the scan's points determine.
pub struct Freedom {
    /// The projection that removes the undetermined motions from a step.
    pub projection: Matrix6<f64>,
    pub holds_span: bool,
    /// The names of the undetermined motions.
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

    /// Returns the shift and the rotation of the section in which `point` lies.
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

    /// Compares a scanned point with the model. Returns `None` for a point at or past the end face, or at the foot of a
    /// flank.
    pub fn touch(&self, blade: &WeldPart, scanned: V3) -> Option<Touch> {
        let point = self.to_model(scanned);
        let airfoil = &blade.airfoil;
        if point.dot(&airfoil.span) < blade.platform_level() {
            let (on, normal) = blade.solid.index().nearest(point)?;
            let height_mm = (point - on).norm().copysign((point - on).dot(&normal));
            // Points of a flank are left out here. Otherwise a bare airfoil that has slid down its span would be
            // matched to the model's platform.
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

    /// Returns the derivative of a point's height with respect to a rigid step of the scan.
    pub fn gradient(&self, touch: &Touch) -> RigidStep {
        self.pivot.gradient(touch.point, touch.normal)
    }

    pub fn move_by(&mut self, step: RigidStep) {
        self.pose = self.pivot.motion(step) * self.pose;
    }

    pub fn freedom(&self, touches: &[Touch]) -> Freedom {
        let gradients = touches.iter().map(|touch| self.gradient(touch));
        let shown = gradients.map(|it| it * it.transpose()).sum::<Matrix6<f64>>() / touches.len().max(1) as f64;
        // The span's observability is what remains after all other motions together have explained what they can (the
        // Schur complement).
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

    /// Fits the rigid pose robustly to points of which many may belong to a weld or to something else. Only the motions
    /// that `projection` keeps are used. The outlier cutoff never falls below `least`, in millimetres. Returns the
    /// share of the points whose height is within `least`, and the scatter of all the heights in millimetres.
    pub fn settle(&mut self, blade: &WeldPart, points: &[V3], projection: &Matrix6<f64>, least: f64) -> (f64, f64) {
        self.weighted(blade, points, projection, least, 1.0)
    }

    /// Returns the rigid pose in which the platform fits, if the points show a platform. The airfoil decides only the
    /// motions that the platform leaves open, because a blade that service has twisted would pass for one that has slid
    /// along its span.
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
