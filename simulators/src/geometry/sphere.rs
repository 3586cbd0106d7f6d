//! An exact sphere. Its mesh is only for show, and for the normals of its facets.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation2;

use super::{Frame, Mesh, Vec2, Vec3};

/// The number of bands of facets from pole to pole. Facets span 1.4°, so their normals are within about 1° of the true
/// ones.
const RINGS: u32 = 128;
const MERIDIANS: u32 = 2 * RINGS;
/// How far a section's chords may lie inside the sphere, in millimetres.
const SAGITTA: f64 = 2e-5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sphere {
    pub centre: Vec3,
    pub radius: f64,
}

impl Sphere {
    /// Tessellates the sphere. The mesh's vertices lie exactly on it.
    pub(super) fn mesh(&self) -> Mesh {
        let point = |ring: u32, meridian: u32| {
            let [(across, up), (y, x)] = [ring, meridian].map(|k| (PI * f64::from(k) / f64::from(RINGS)).sin_cos());
            <[f64; 3]>::from(self.centre + Vec3::new(across * x, across * y, up) * self.radius)
        };
        let mut mesh = Mesh { vertices: vec![point(0, 0), point(RINGS, 0)], triangles: Vec::new() };
        for (ring, meridian) in (0..RINGS).flat_map(|ring| (0..MERIDIANS).map(move |meridian| (ring, meridian))) {
            mesh.vertices.extend((ring > 0).then(|| point(ring, meridian)));
            mesh.triangles.extend(facets(ring, meridian));
        }
        mesh
    }

    /// Visits the chords of the section by `plane`, counter-clockwise, each with a facet at its place.
    pub(super) fn slice(&self, plane: &Frame, mut visit: impl FnMut([Vec2; 2], [u32; 3])) {
        let centre = plane.local(self.centre);
        let mut arm = Vec2::x() * (self.radius * self.radius - centre.z * centre.z).max(0.0).sqrt();
        let chords = (TAU * arm.x / (8.0 * self.radius * SAGITTA).sqrt()).ceil();
        let turn = Rotation2::new(TAU / chords);
        for _ in 0..chords as u32 {
            let from = centre.xy() + arm;
            arm = turn * arm;
            let out = (plane.table(from.push(0.0)) - self.centre).cast::<f32>();
            let angles = [out.xy().norm().atan2(out.z), (-out.y).atan2(-out.x) + std::f32::consts::PI];
            let [ring, meridian] = angles.map(|angle| (f64::from(angle) / PI * f64::from(RINGS)) as u32);
            if let Some(facet) = facets(ring.min(RINGS - 1), meridian).next() {
                visit([from, centre.xy() + arm], facet);
            }
        }
    }

    /// Whether the line segment between two points enters the sphere.
    pub(super) fn blocks(&self, from: Vec3, to: Vec3) -> bool {
        let nearest = ((self.centre - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0);
        (from.lerp(&to, nearest) - self.centre).norm() < self.radius
    }
}

/// The triangles below `ring` and past `meridian`: two, or one at a pole.
fn facets(ring: u32, meridian: u32) -> impl Iterator<Item = [u32; 3]> {
    let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(down, on)| match ring + down {
        0 => 0,
        RINGS => 1,
        ring => 2 + (ring - 1) * MERIDIANS + (meridian + on) % MERIDIANS,
    });
    [[a, b, c], [a, c, d]].into_iter().filter(|[a, b, c]| a != c && b != c)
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
        let past = |aside: f64| [-20.0, 20.0].map(|x| sphere.centre + Vec3::new(x, aside, 0.0));
        assert_eq!([12.499, 12.501].map(past).map(|[from, to]| solid.blocks(from, to)), [true, false]);
        for (normal, offset) in [(Vec3::x(), 0.0), (Vec3::z(), 3.0), (Vec3::new(1.0, 2.0, -0.5), -11.7)] {
            let plane = Frame::new(sphere.centre, normal, Vec3::y()).raised(offset);
            let mut area = 0.0;
            solid.slice(&plane, Vec2::zeros(), Vec2::repeat(20.0), |segment| {
                let [from, to] = segment.ends;
                area += from.perp(&to) / 2.0;
                for point in [from, (from + to) / 2.0] {
                    let arm = plane.table(point.push(0.0)) - sphere.centre;
                    assert!((arm.norm() - 12.5).abs() < 3e-5);
                    assert!(solid.normal(segment.triangle).angle(&arm) < 0.025);
                }
            });
            assert!((area - PI * (12.5 * 12.5 - offset * offset)).abs() < 0.003, "{area}");
        }
    }
}
