//! Calibrates the probe on the reference sphere, with the rotary axes at zero.

use std::f64::consts::TAU;

use recontour_adaption::probed::{Aim, Round, Touches};
use recontour_geometry::axes::Rotary;
use recontour_geometry::{Interval, V3};
use recontour_machine::probe::Pretravel;
use recontour_machine::{Machine, Scene};
use recontour_refusal::probe::ProbeRefusal;

use super::Progress;

/// The rings of the second round: each one's height above the equator in degrees, and its number of points.
const RINGS: [(f64, usize); 4] = [(90.0, 1), (65.0, 6), (45.0, 12), (20.0, 18)];
/// The ring of the first round, which only finds the sphere.
const FINDING_RING: (f64, usize) = (30.0, 4);
const SURFACE_PITCH_MM: f64 = 0.5;

/// The sphere, in the table's frame.
pub struct Sphere {
    pub centre: V3,
    pub radius_mm: f64,
}

fn ring((elevation_deg, count): (f64, usize)) -> impl Iterator<Item = V3> {
    let (up, out) = elevation_deg.to_radians().sin_cos();
    let bearings = (0..count).map(move |step| (TAU * step as f64 / count as f64).sin_cos());
    bearings.map(move |(sin, cos)| V3::new(out * cos, out * sin, up))
}

impl Sphere {
    pub(super) fn round(&self, machine: &Machine, index: usize, so_far: Touches) -> Option<Round> {
        let reach_mm = self.radius_mm + so_far.radius_mm;
        let rings = [&[RINGS[0], FINDING_RING][..], &RINGS].get(index).copied()?;
        let mut centre = self.centre;
        for _ in 0..200 * usize::from(!so_far.centres.is_empty()) {
            let seen = so_far.centres.iter().map(|ball| ball + (centre - ball).normalize() * reach_mm);
            centre = seen.sum::<V3>() / so_far.centres.len() as f64;
        }
        let aim =
            |normal: V3| Aim { centre: centre + normal * reach_mm, normal, recess_mm: (centre - self.centre).norm() };
        // With no direction to lean in, the stylus stays upright.
        let stylus = machine.kinematics.tool_axis(Rotary::default());
        Some(Round { aims: rings.iter().copied().flat_map(ring).map(aim).collect(), stylus, across: V3::zeros() })
    }

    pub(super) fn scene(&self, machine: &Machine) -> Scene {
        let elevations = Interval::new(-90.0, 90.0).stepped((SURFACE_PITCH_MM / self.radius_mm).to_degrees());
        let count = (TAU * self.radius_mm / SURFACE_PITCH_MM) as usize;
        let normals = elevations.into_iter().flat_map(|elevation_deg| ring((elevation_deg, count)));
        Scene::of_object(machine, "the sphere", normals.map(|normal| self.centre + normal * self.radius_mm).collect())
    }

    /// Returns the pretravel, and the scatter of the touches about it.
    pub fn pretravel(&self, progress: &Progress) -> Result<(Pretravel, f64), ProbeRefusal> {
        let touches: Vec<(V3, V3)> = progress.centres().zip(progress.directions()).collect();
        Pretravel::fit(&touches, self.radius_mm + progress.radius_mm)
    }
}
