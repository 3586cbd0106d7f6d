//! Finds the calibration parameters that put every point on one sphere, by Gauss-Newton steps with Tukey's biweight.
//!
//! The errors that matter are common to a whole pass, so each pass has the same weight however many points it has.
//! Whether a parameter is determined is judged as if each pass were one measurement of the sphere's centre.

use nalgebra::{SMatrix, SVector};
use recontour_geometry::V3;
use recontour_geometry::axes::Axes;
use recontour_geometry::frames::{Point, SensorFrame, TableFrame, Transform};
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::stats::{biweight, spread};
use recontour_machine::Chain;
use recontour_machine::chain::{Carries, RotaryAxis};
use recontour_machine::scan_path::ScanPath;
use recontour_refusal::Refusal;

use super::result::{Calibration, FORMAT, Residual};
use super::{Pose, Settings};
use crate::RawScan;
use crate::cloud::Filter;
use crate::setup::Station;

const COUNT: usize = 13;
/// The lever arm that converts angles into lengths: an angle counts as the arc that it sweeps at this radius. The
/// radius is the size of the field of view.
const LEVER_MM: f64 = 5.0;
/// A parameter counts as determined if an error in one pass is amplified at most this many times in the parameter.
const MAX_GAIN: f64 = 10.0;
/// How far from its expected position the sphere is looked for.
const SEARCH_RADIUS_MM: f64 = 3.0;
/// The cosine of the steepest angle of incidence at which points on the sphere are used.
const MAX_INCIDENCE_COS: f64 = 0.6;
/// A pass with fewer points on the sphere than this is left out.
const QUORUM: usize = 200;

/// A change of every parameter, in the order of [`names`]. Each is expressed as the millimetres by which it moves a
/// point.
type Change = SVector<f64, COUNT>;
type Normal = SMatrix<f64, COUNT, COUNT>;

/// One raster line's points on the sphere, in the sensor's frame.
struct Arc {
    view: u32,
    axes: Axes,
    velocity: V3,
    points: Vec<V3>,
}

#[derive(Clone, Copy)]
struct MountingModel {
    station: Station,
    centre: V3,
    radius_mm: f64,
    /// Seconds that have been added to the positions' delay since the poses were worked out.
    late: f64,
}

impl MountingModel {
    fn new(station: Station, settings: &Settings) -> Self {
        Self { station, centre: settings.sphere_mm.into(), radius_mm: 0.5 * settings.diameter_mm, late: 0.0 }
    }

    fn changed(mut self, by: &Change) -> Self {
        let Station { mounting, kinematics, feed_mm_min, .. } = &mut self.station;
        for axis in 0..3 {
            mounting.origin_mm[axis] += by[axis];
            mounting.rotate_deg[axis] += (by[3 + axis] / LEVER_MM).to_degrees();
        }
        let moved = |axis: RotaryAxis, first: usize| {
            let [one, other] = across(axis);
            one * by[first] + other * by[first + 1]
        };
        let turn_shift = moved(kinematics.turn, 6);
        kinematics.turn.point_mm += turn_shift;
        kinematics.tilt.point_mm += moved(kinematics.tilt, 8);
        if kinematics.turn.carries == Carries::Work {
            kinematics.table_centre_mm = kinematics.turn.point_mm.into();
            // The sphere's height in the machine is the one thing that was measured from outside, so it must stay.
            self.centre.z -= turn_shift.z;
        }
        self.centre += V3::new(by[11], by[12], 0.0);
        let late = by[10] * 60.0 / *feed_mm_min;
        mounting.position_delay_ms += 1e3 * late;
        Self { late: self.late + late, ..self }
    }

    /// Returns the transform from the sensor's frame to the table's frame, shifted so that the sphere's centre is the
    /// origin.
    fn pose(&self, arc: &Arc) -> Transform<SensorFrame, TableFrame> {
        let axes = Axes { linear: arc.axes.linear + arc.velocity * self.late, ..arc.axes };
        self.station.sensor_to_table(arc.view, axes).then(&Transform::from_degrees([0.0; 3], (-self.centre).into()))
    }

    /// Returns, for each point of the arc, the sphere's outward normal and the point's distance outside the sphere in
    /// millimetres.
    fn misses<'a>(&self, arc: &'a Arc) -> impl Iterator<Item = (V3, f64)> + use<'a> {
        let pose = self.pose(arc);
        let radius = self.radius_mm;
        let placed = arc.points.iter().map(move |&point| pose.point(Point::new(point)).coordinates());
        placed.map(move |point| (point.normalize(), point.norm() - radius))
    }

    fn scatter<'a>(&self, arcs: impl Iterator<Item = &'a Arc>) -> f64 {
        spread(arcs.flat_map(|arc| self.misses(arc)).map(|(_, miss)| miss)).unwrap_or(0.0)
    }

    /// Builds the normal equations of one Gauss-Newton step. Points that lie `cutoff` millimetres or more from the
    /// sphere get no weight.
    fn equations(&self, passes: &[Vec<Arc>], cutoff: f64) -> (Normal, Change) {
        const DIFFERENCE_STEP: f64 = 1e-4;
        let probes: [Self; COUNT] = std::array::from_fn(|i| self.changed(&Change::ith(i, DIFFERENCE_STEP)));
        let mut normal = Normal::zeros();
        let mut right = Change::zeros();
        for pass in passes {
            let share = 3.0 / pass.iter().map(|arc| arc.points.len()).sum::<usize>() as f64;
            for arc in pass {
                let poses = probes.each_ref().map(|probe| probe.pose(arc));
                for (&point, (_, miss)) in arc.points.iter().zip(self.misses(arc)) {
                    let probed = |i: usize| poses[i].point(Point::new(point)).coordinates().norm() - self.radius_mm;
                    let row = Change::from_fn(|i, _| (probed(i) - miss) / DIFFERENCE_STEP);
                    let weight = share * biweight(miss, cutoff);
                    normal.ger(weight, &row, &row, 1.0);
                    right -= row * (weight * miss);
                }
            }
        }
        (normal, right)
    }

    /// Fits the sphere's centre to these arcs alone, and returns its distance from the model's centre in millimetres.
    fn displacement<'a>(&self, arcs: impl Iterator<Item = &'a Arc> + Clone) -> f64 {
        let mut alone = *self;
        for _ in 0..8 {
            let cutoff = 6.0 * alone.scatter(arcs.clone()) + 1e-3;
            let mut equations = NormalEquations::new(0.0);
            for (outward, miss) in arcs.clone().flat_map(|arc| alone.misses(arc)) {
                equations.observe(outward, miss, biweight(miss, cutoff));
            }
            alone.centre += equations.solve().unwrap_or_default();
        }
        (alone.centre - self.centre).norm()
    }
}

/// Returns two directions square to an axis, in which its place can be found. They are X, Y or Z where that is possible.
fn across(axis: RotaryAxis) -> [V3; 2] {
    let square = |to: usize| (V3::ith(to, 1.0) - axis.direction * axis.direction[to]).normalize();
    let [first, second] = [[1, 2], [0, 2], [0, 1]][axis.direction.iamax()];
    [square(first), square(second)]
}

/// Names the parameters.
fn names(chain: &Chain) -> Vec<String> {
    let mut names: Vec<String> = "XYZ".chars().map(|axis| format!("the sensor's {axis}")).collect();
    names.extend("XYZ".chars().map(|axis| format!("the sensor's turn about {axis}")));
    for axis in [chain.turn, chain.tilt] {
        let name = |direction: V3| format!("the {} axis's {}", axis.letter.char(), ['X', 'Y', 'Z'][direction.iamax()]);
        names.extend(across(axis).map(name));
    }
    names.extend(["the delay", "the sphere's X", "the sphere's Y"].map(String::from));
    names
}

/// Inverts the normal matrix. Refuses, naming the parameters, if any of them is not determined.
fn inverse(normal: Normal, chain: &Chain) -> Result<Normal, Refusal> {
    let inverse = (normal + Normal::identity() * 1e-6).try_inverse().unwrap_or(Normal::repeat(f64::INFINITY));
    let is_determined = |i: usize| inverse[(i, i)].sqrt() <= MAX_GAIN;
    let named = names(chain).into_iter().enumerate();
    let loose: Vec<String> = named.filter(|&(i, _)| !is_determined(i)).map(|(_, name)| name).collect();
    if loose.is_empty() { Ok(inverse) } else { Err(Refusal::Undetermined { figures: loose.join(", ") }) }
}

/// Refuses a path that could not determine every parameter. It works on predicted points, before anything moves.
pub fn foresee(station: Station, settings: &Settings, path: &ScanPath) -> Result<(), Refusal> {
    let model = MountingModel::new(station, settings);
    let mut passes = Vec::new();
    for (view, planned) in (0..).zip(&path.views) {
        for [from, to] in planned.points.as_chunks().0 {
            let arc = |step: i32| {
                let axes = Axes { linear: from.lerp(to, f64::from(step) / 20.0), rotary: planned.rotary };
                let arc =
                    Arc { view, axes, velocity: (to - from).normalize() * path.feed_mm_min / 60.0, points: Vec::new() };
                let centre = model.pose(&arc).inverse().shift();
                let hit = |x: f64| {
                    V3::new(
                        x,
                        0.0,
                        centre.z + (model.radius_mm.powi(2) - (x - centre.x).powi(2) - centre.y.powi(2)).sqrt(),
                    )
                };
                let hits = (-16..=16).map(f64::from).map(hit);
                Arc {
                    points: hits.filter(|hit| hit.z - centre.z > MAX_INCIDENCE_COS * model.radius_mm).collect(),
                    ..arc
                }
            };
            passes.push((0..=20).map(arc).collect());
        }
    }
    inverse(model.equations(&passes, SEARCH_RADIUS_MM).0, &station.kinematics).map(drop)
}

pub fn solve(scan: &RawScan, filter: &Filter, settings: &Settings) -> Result<Calibration, Refusal> {
    let start = MountingModel::new(scan.setup.station, settings);
    let strips = filter.strips(scan);
    let passes_of = |model: &MountingModel, reach_mm: f64| {
        let pass = |strip: &crate::cloud::Strip| {
            let arc = |(row, line): (usize, &crate::Line)| {
                let arc = Arc { view: line.view, axes: line.axes, velocity: line.velocity, points: Vec::new() };
                let centre = model.pose(&arc).inverse().shift();
                let on_top = |point: &V3| {
                    ((point - centre).norm() - model.radius_mm).abs() < reach_mm
                        && (point - centre).normalize().z > MAX_INCIDENCE_COS
                };
                let points = (0..strip.columns()).step_by(3).filter_map(|column| strip.seen(row, column));
                Arc { points: points.filter(on_top).collect(), ..arc }
            };
            strip.lines.iter().enumerate().map(arc).filter(|arc| !arc.points.is_empty()).collect::<Vec<Arc>>()
        };
        let is_enough = |pass: &Vec<Arc>| pass.iter().map(|arc| arc.points.len()).sum::<usize>() >= QUORUM;
        strips.iter().map(pass).filter(is_enough).collect::<Vec<_>>()
    };

    let mut model = start;
    let mut passes = Vec::new();
    for reach_mm in [SEARCH_RADIUS_MM, 0.3] {
        passes = passes_of(&model, reach_mm);
        if passes.is_empty() {
            return Err(Refusal::SphereNotFound { reach_mm });
        }
        for _ in 0..5 {
            let (normal, right) = model.equations(&passes, 6.0 * model.scatter(passes.iter().flatten()) + 1e-3);
            model = model.changed(&(inverse(normal, &model.station.kinematics)? * right));
        }
    }

    let residual = |view: &[Vec<Arc>]| {
        let (Arc { view: number, axes, .. }, arcs) = (&view[0][0], view.iter().flatten());
        let pose = Pose(axes.rotary.tilt, axes.rotary.turn, model.station.motion(*number));
        let before = MountingModel { centre: model.centre, ..start };
        Residual { pose, before_mm: before.displacement(arcs.clone()), after_mm: model.displacement(arcs) }
    };
    let views: Vec<Residual> = passes.chunk_by(|a, b| a[0].view == b[0].view).map(residual).collect();
    let scatter_mm = model.scatter(passes.iter().flatten());
    // A wrong diameter moves no view's centre, but it increases the scatter. So the scatter counts as a residual too.
    let residual_mm = views.iter().map(|view| view.after_mm).fold(scatter_mm, f64::max);
    if residual_mm > settings.max_residual_mm {
        return Err(Refusal::PoorCalibration { residual_mm, limit_mm: settings.max_residual_mm });
    }
    let Station { mounting, kinematics, .. } = model.station;
    let points = passes.iter().flatten().map(|arc| arc.points.len()).sum();
    Ok(Calibration { format: FORMAT, mounting, kinematics, sphere_mm: model.centre.into(), points, scatter_mm, views })
}
