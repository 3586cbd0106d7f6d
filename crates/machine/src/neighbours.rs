//! What stands round the airfoil that is repaired: the other airfoils of a blisk or of a fixture, and the hub.

use recontour_geometry::V3;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::sphere_tree::{SphereTree, sphere_around};

/// The spacing of the points where a cutter can come, which is less than its least clearance, and elsewhere.
const FINE_SPACING_MM: f64 = 0.6;
const COARSE_SPACING_MM: f64 = 1.25;
/// The points are fine up to this far outside the sphere round the repaired airfoil.
const FINE_REACH_MM: f64 = 15.0;

/// Their surfaces as points, in the workpiece frame.
pub struct Neighbours {
    near: SphereTree,
    far: SphereTree,
    coarse: Vec<V3>,
}

impl Neighbours {
    /// Samples the bodies that stand round the airfoil `own`. Each body is a mesh with the motions that give its copies.
    pub fn new(own: &Mesh, bodies: &[(&Mesh, Vec<nalgebra::Isometry3<f64>>)]) -> Self {
        let (centre, radius_mm) = sphere_around(own.vertices.iter().copied());
        let outside_mm = |point: &V3| (point - centre).norm() - radius_mm - FINE_REACH_MM;
        let sampled = |spacing_mm: f64, keep: &dyn Fn(&V3) -> bool| {
            let mut points = Vec::new();
            for (mesh, places) in bodies {
                let one = mesh.sampled(spacing_mm);
                let copies = places.iter().flat_map(|place| one.iter().map(|&it| recontour_geometry::moved(place, it)));
                points.extend(copies.filter(keep));
            }
            points
        };
        let mut near = sampled(FINE_SPACING_MM, &|point| outside_mm(point) < COARSE_SPACING_MM);
        let coarse = sampled(COARSE_SPACING_MM, &|_| true);
        let mut far: Vec<V3> = coarse.iter().copied().filter(|point| outside_mm(point) > 0.0).collect();
        Self { near: SphereTree::new(&mut near), far: SphereTree::new(&mut far), coarse }
    }

    /// Returns the least `distance` of any of their points, capped at `most_mm`. It allows for the wider spacing of
    /// those that are far.
    pub fn least(&self, distance: &impl Fn(V3) -> f64, most_mm: f64) -> f64 {
        let wider_mm = COARSE_SPACING_MM - FINE_SPACING_MM;
        self.far.least(distance, self.near.least(distance, most_mm) + wider_mm) - wider_mm
    }

    /// Tells whether they hide a point from an eye that lies in the unit direction `towards`.
    pub fn hide(&self, point: V3, towards: V3) -> bool {
        let from_ray = |other: V3| {
            let away = other - point;
            (away - towards * away.dot(&towards).max(0.0)).norm()
        };
        self.least(&from_ray, 2.0 * FINE_SPACING_MM) < FINE_SPACING_MM
    }

    pub fn points(&self) -> &[V3] {
        &self.coarse
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Isometry3;

    use super::*;

    #[test]
    fn a_plate_hides_what_lies_behind_it_and_no_ray_slips_between_its_points() {
        let corners = |x: f64| vec![V3::new(x, 0.0, -30.0), V3::new(x, 0.0, 0.0)];
        let plate = Mesh::sheet(&[corners(-20.0), corners(20.0)]);
        for pitch_mm in [20.0, 200.0] {
            let neighbours = Neighbours::new(&plate, &[(&plate, vec![Isometry3::translation(0.0, pitch_mm, 0.0)])]);
            let hides = |x: f64, z: f64| {
                let spot = V3::new(0.0, 0.0, -10.0);
                neighbours.hide(spot, (V3::new(x, pitch_mm, z) - spot).normalize())
            };
            assert!((0..400).all(|i| hides(-19.0 + 0.093 * f64::from(i), -0.5 - 0.071 * f64::from(i))));
            assert!(!hides(0.0, 2.0) && !hides(23.0, -10.0) && !neighbours.hide(V3::zeros(), -V3::y()));
        }
    }
}
