//! Robust point-to-plane fitting of a scan to the model (iterative closest points).
//!
//! There are ten unknowns: a shift, a turn about the middle of the edge, and four for what service did to the blade.
//! It is taken to be held at its root, and to be bent sideways (by the square and the cube of the span) and twisted
//! (by the span and its square). Without those four, a bend of a tenth of a millimetre passes for far more along the
//! chord, which only the slight wedge of the flanks fixes. They serve the fit alone: the scan is moved rigidly.
//!
//! The errors of neighbouring points are not independent, so a whole scan counts as a few dozen measurements.

use nalgebra::{SMatrix, SVector, Vector4};
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::rigid::Pivot;
use recontour_geometry::stats::{biweight, spread};
use recontour_geometry::{V3, moved};

use super::model::{ModelSample, SampledModel};
use super::patch::OrientedPoint;
use super::registration::Pose;

type Unknowns = SVector<f64, 10>;

/// The number of independent measurements that a whole scan counts as.
const MEASUREMENTS: f64 = 40.0;
/// No surface is trusted to lie nearer to its nominal than this. The uncertainty also allows for each flank having lost
/// this much material.
const FORM_ERROR_MM: f64 = 0.01;
/// The expected size of each of the four service unknowns, used as the standard deviation of its prior. The two bends
/// are in millimetres, and the two twists in radians.
const SERVICE: [f64; 4] = [1.0, 0.3, 0.01, 0.01];
/// The standard deviation of a weak prior on each rigid step. It damps a motion that nothing else constrains.
const DAMPING_LENGTH_MM: f64 = 10.0;
/// The cosine of the largest angle that is allowed between the normals of a pair of points.
const ALIKE_NORMALS_COS: f64 = 0.8;
/// How much longer or shorter than the edge a scan may be, and still be centred on it.
const END_TOLERANCE_MM: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct PoseFit {
    pub pose: Pose,
    service: Vector4<f64>,
    /// The constraint from the scan's ends, if there is one. It holds the point midway between the ends, in the scan's
    /// frame; the level on the span at which that point belongs; and the standard deviation of that level in
    /// millimetres.
    middle: Option<(V3, f64, f64)>,
}

/// A point of the scan, paired with the nearest sample of the model.
pub struct Correspondence {
    pub sample: ModelSample,
    pub distance_mm: f64,
    /// The point's signed distance from the sample's tangent plane. It is infinite if the two are on different
    /// surfaces.
    pub residual_mm: f64,
    /// The scan's point in the model's frame, with the bend and twist of service removed.
    pub at: V3,
}

/// The normal equations of one step of the fit.
pub struct Equations {
    system: NormalEquations<10>,
    /// The right-hand side that would result if every surface had lost [`FORM_ERROR_MM`] of material.
    thinned: Unknowns,
    pub scatter_mm: f64,
}

impl PoseFit {
    pub fn new(pose: Pose) -> Self {
        Self { pose, service: Vector4::zeros(), middle: None }
    }

    /// Returns the bend in millimetres and the twist in radians, both at the blade's tip.
    pub fn service(&self) -> (f64, f64) {
        (self.service[0] + self.service[1], self.service[2] + self.service[3])
    }

    /// Returns where a point of the scan would lie, in the model's frame, on a blade that was never bent or twisted.
    pub fn straightened(&self, model: &SampledModel, point: V3) -> V3 {
        let at = moved(&self.pose, point);
        at - modes(model, at) * self.service
    }

    pub fn pairs(&self, model: &SampledModel, spots: &[OrientedPoint], reach: f64) -> Vec<Correspondence> {
        let pair = |spot: &OrientedPoint| {
            let at = self.straightened(model, spot.at);
            let (&sample, distance_mm) = model.nearest(at)?;
            let is_alike = (self.pose * spot.normal).dot(&sample.spot.normal).abs() > ALIKE_NORMALS_COS;
            let is_same = is_alike && distance_mm < reach + 2.0 * model.spacing_mm;
            let residual_mm = if is_same { (at - sample.spot.at).dot(&sample.spot.normal) } else { f64::INFINITY };
            Some(Correspondence { sample, distance_mm, residual_mm, at })
        };
        spots.iter().filter_map(pair).collect()
    }

    /// Makes one rigid step, with bend and twist held fixed. All points count alike, including those of the nose.
    pub fn approach(&mut self, model: &SampledModel, spots: &[OrientedPoint], cutoff: f64) {
        let pairs = self.pairs(model, spots, cutoff);
        let mut equations = self.equations(model, &pairs, cutoff, |_| 1.0);
        (6..10).for_each(|service| equations.system.hold(service, 0.0, 1e18));
        self.step(model, &equations);
    }

    /// Makes one step that includes bend and twist. Only the surfaces that are not expected to be worn count.
    pub fn refine(&mut self, model: &SampledModel, spots: &[OrientedPoint], cutoff: f64) -> Equations {
        let equations = self.equations(model, &self.pairs(model, spots, cutoff), cutoff, |sample| sample.trust);
        self.step(model, &equations);
        equations
    }

    /// Makes the following steps centre the scan on the edge along the span, provided that the scan is about as long as
    /// the edge.
    pub fn hold_by_ends(&mut self, model: &SampledModel, spots: &[OrientedPoint]) {
        let placed = spots
            .iter()
            .map(|spot| OrientedPoint { at: self.straightened(model, spot.at), normal: self.pose * spot.normal });
        let axis = model.part.nominal.edge.span_axis;
        self.middle = model.extent(placed).zip(model.span).and_then(|([first, last], [root, tip])| {
            let short = ((tip - root) - (last - first)).dot(&axis).abs();
            let middle = first.lerp(&last, 0.5);
            let middle = moved(&self.pose.inverse(), middle + modes(model, middle) * self.service);
            (short < END_TOLERANCE_MM).then_some((middle, root.lerp(&tip, 0.5).dot(&axis), 0.02 + 0.2 * short))
        });
    }

    fn equations(
        &self,
        model: &SampledModel,
        pairs: &[Correspondence],
        cutoff: f64,
        trust: impl Fn(&ModelSample) -> f64,
    ) -> Equations {
        let mut system = NormalEquations::new(0.0);
        let mut thinned = Unknowns::zeros();
        let mut total = 1e-9;
        let used = pairs.iter().filter(|pair| pair.residual_mm.abs() < cutoff && trust(&pair.sample) > 0.0);
        for pair in used.clone() {
            let weight = trust(&pair.sample) * biweight(pair.residual_mm, cutoff);
            let mut row = rigid(model, pair.at, pair.sample.spot.normal);
            row.fixed_rows_mut::<4>(6).copy_from(&-(modes(model, pair.at).transpose() * pair.sample.spot.normal));
            system.observe(row, -pair.residual_mm, weight);
            thinned += row * (weight * FORM_ERROR_MM);
            total += weight;
        }
        let scatter_mm = spread(used.map(|pair| pair.residual_mm)).unwrap_or(cutoff);
        let scale = MEASUREMENTS / (total * scatter_mm.max(FORM_ERROR_MM).powi(2));
        system.matrix *= scale;
        system.right *= scale;
        thinned *= scale;
        (0..6).for_each(|rigid| system.hold(rigid, 0.0, DAMPING_LENGTH_MM.powi(-2)));
        for (i, expected) in SERVICE.into_iter().enumerate() {
            system.hold(6 + i, -self.service[i], expected.powi(-2));
        }
        if let Some((middle, level, sigma_mm)) = self.middle {
            let at = self.straightened(model, middle);
            let axis = model.part.nominal.edge.span_axis;
            system.observe(rigid(model, at, axis), level - at.dot(&axis), sigma_mm.powi(-2));
        }
        Equations { system, thinned, scatter_mm }
    }

    fn step(&mut self, model: &SampledModel, equations: &Equations) {
        let Some(step) = equations.system.solve() else { return };
        self.pose = pivot(model).motion(step.fixed_rows::<6>(0).into()) * self.pose;
        self.service += step.fixed_rows::<4>(6);
    }
}

impl Equations {
    /// Returns the uncertainty of the position of `at` along `direction`, in millimetres. It is one standard deviation
    /// plus the bias that thinner flanks would cause.
    pub fn uncertainty(&self, model: &SampledModel, at: V3, direction: V3) -> f64 {
        let row = rigid(model, at, direction);
        self.system
            .solve_for(&row)
            .map_or(f64::INFINITY, |solved| solved.dot(&row).sqrt() + solved.dot(&self.thinned).abs())
    }
}

fn pivot(model: &SampledModel) -> Pivot {
    Pivot::new(model.ends[0].lerp(&model.ends[1], 0.5), model.length())
}

/// Returns the derivative of a point's position along `direction` with respect to the shift and the turn. The entries
/// for the service unknowns are zero.
fn rigid(model: &SampledModel, at: V3, direction: V3) -> Unknowns {
    pivot(model).gradient(at, direction).fixed_resize(0.0)
}

/// Returns the displacement of a point for a unit of each of the four service unknowns, one in each column.
fn modes(model: &SampledModel, at: V3) -> SMatrix<f64, 3, 4> {
    let t = ((at - model.ends[0]).dot(&model.along) / model.length()).clamp(0.0, 1.5);
    let twist = model.along.cross(&(at - model.ends[0]));
    SMatrix::from_columns(&[model.across * t * t, model.across * t * t * t, twist * t, twist * t * t])
}
