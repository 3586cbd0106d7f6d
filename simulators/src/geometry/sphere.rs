//! An exact sphere. A mesh stands in for it in searches, and its sections are then rounded out.

use std::f64::consts::PI;

use super::{Frame, Mesh, Vec2, Vec3};

/// Facets span 1.4°, so their normals are within 1° of the truth.
const RINGS: u32 = 128;
const MERIDIANS: u32 = 2 * RINGS;
/// How far a section's chords may lie inside the sphere.
const SAGITTA: f64 = 2e-5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sphere {
    pub centre: Vec3,
    pub radius: f64,
}

impl Sphere {
    /// Its vertices lie on the sphere.
    pub(super) fn mesh(&self) -> Mesh {
        let point = |ring: u32, meridian: u32| {
            let [(across, up), (y, x)] = [ring, meridian].map(|k| (PI * f64::from(k) / f64::from(RINGS)).sin_cos());
            <[f64; 3]>::from(self.centre + Vec3::new(across * x, across * y, up) * self.radius)
        };
        let mut mesh = Mesh { vertices: vec![point(0, 0), point(RINGS, 0)], triangles: Vec::new() };
        let index = |ring: u32, meridian: u32| match ring {
            0 => 0,
            RINGS => 1,
            _ => 2 + (ring - 1) * MERIDIANS + meridian % MERIDIANS,
        };
        for (ring, meridian) in (0..RINGS).flat_map(|ring| (0..MERIDIANS).map(move |meridian| (ring, meridian))) {
            mesh.vertices.extend((ring > 0).then(|| point(ring, meridian)));
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(down, on)| index(ring + down, meridian + on));
            mesh.triangles.extend([[a, b, c], [a, c, d]].into_iter().filter(|[a, b, c]| a != c && b != c));
        }
        mesh
    }

    /// Visits the chords of the true arc that a facet's section by `plane` stands for.
    pub(super) fn round_out(&self, plane: &Frame, [from, to]: [Vec2; 2], mut visit: impl FnMut([Vec2; 2])) {
        let centre = plane.local(self.centre);
        let radius = (self.radius * self.radius - centre.z * centre.z).max(0.0).sqrt();
        let on_circle =
            |point: Vec2| centre.xy() + (point - centre.xy()).try_normalize(0.0).unwrap_or_default() * radius;
        let chords = ((to - from).norm() / (8.0 * self.radius * SAGITTA).sqrt()) as u32 + 1;
        let mut start = on_circle(from);
        for chord in 1..=chords {
            let end = on_circle(from.lerp(&to, f64::from(chord) / f64::from(chords)));
            visit([std::mem::replace(&mut start, end), end]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Solid;
    use super::*;

    #[test]
    fn any_section_is_a_whole_circle_within_a_tenth_of_a_micrometre() {
        let sphere = Sphere { centre: Vec3::new(30.0, -20.0, 80.0), radius: 12.5 };
        let solid = Solid::from_sphere(sphere);
        assert!((solid.mesh().volume() / (4.0 / 3.0 * PI * 12.5_f64.powi(3)) - 1.0).abs() < 1e-3);
        for (normal, offset) in [(Vec3::x(), 0.0), (Vec3::z(), 3.0), (Vec3::new(1.0, 2.0, -0.5), -11.7)] {
            let plane = Frame::new(sphere.centre, normal, Vec3::y()).raised(offset);
            let mut area = 0.0;
            solid.slice(&plane, Vec2::zeros(), Vec2::repeat(20.0), |segment| {
                let [from, to] = segment.ends;
                area += from.perp(&to) / 2.0;
                for point in [from, (from + to) / 2.0] {
                    let arm = plane.table(point.push(0.0)) - sphere.centre;
                    assert!((arm.norm() - 12.5).abs() < 3e-5);
                    assert!(solid.normal(segment.triangle).angle(&arm) < 0.02);
                }
            });
            assert!((area - PI * (12.5 * 12.5 - offset * offset)).abs() < 0.003, "{area}");
        }
    }
}
