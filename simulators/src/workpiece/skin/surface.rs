//! Builds a closed mesh from the skin's rays.
//!
//! In the crown, each column of rays ends at its *rim*: the last ray before the surface turns over into the end face.
//! The face is then *sounded*: it is found by casting rays along the span from points on the rim's ray.

use super::{RAYS, RAYS_PER_SIDE, Ray, Skin, swept};
use crate::geometry::{Frame, Mesh, Outline, Vec3, loft};
use crate::workpiece::Capsule;

/// Where the end face is sounded, as shares of the way from the spine to the rim.
pub(crate) const CAP_SHARES: [f64; 7] = [0.99, 0.9, 0.75, 0.6, 0.4, 0.2, 0.0];
/// A ray that is this many millimetres shorter than the one below it ends on the end face.
const TURNED_OVER: f64 = 0.08;
/// How far a sounding looks for the end face, in millimetres.
const SOUNDING: f64 = 4.0;

impl Skin {
    /// Builds the mesh. Its vertices are in rows of [`RAYS`]: one row for each ring, then one for each of
    /// [`CAP_SHARES`]. Vertices above a rim repeat the rim's, and no triangle uses them.
    pub fn mesh(&self) -> Mesh {
        let tips = |ring: usize| self.rings[ring].rays.iter().map(|ray| ray.tip).collect();
        let mut mesh = join(&(0..self.crown).map(tips).collect::<Vec<_>>());
        let base = self.crown - 1;
        mesh.triangles.retain(|triangle| triangle.iter().any(|&corner| (corner as usize) < base * RAYS));

        let rows = self.rings.len() + CAP_SHARES.len();
        mesh.vertices.resize(rows * RAYS, [0.0; 3]);
        let mut used: Vec<usize> = (0..rows * RAYS).collect();
        for k in 0..RAYS {
            let (rim, cap) = self.column(k);
            for ring in self.crown..self.rings.len() {
                used[ring * RAYS + k] = ring.min(rim) * RAYS + k;
                mesh.vertices[ring * RAYS + k] = self.rings[ring.min(rim)].rays[k].tip.into();
            }
            for (row, point) in (self.rings.len()..).zip(cap) {
                mesh.vertices[row * RAYS + k] = point.into();
            }
        }
        let spine = (rows - 1) * RAYS;
        let rays = &self.rings[base].rays;
        for k in 1..RAYS {
            if k > RAYS_PER_SIDE {
                used[spine + k] = used[spine + RAYS - k];
            } else if rays[k].origin == rays[k - 1].origin {
                used[spine + k] = used[spine + k - 1];
            }
        }
        for (row, k) in (base..rows - 1).flat_map(|row| (0..RAYS).map(move |k| (row, k))) {
            let corner = |(up, on): (usize, usize)| used[(row + up) * RAYS + (k + on) % RAYS] as u32;
            let [a, b, c, d] = [(0, 0), (0, 1), (1, 1), (1, 0)].map(corner);
            mesh.triangles.extend([[a, b, c], [a, c, d]].into_iter().filter(|[a, b, c]| a != b && b != c && c != a));
        }
        mesh
    }

    /// The ring of the rim of column `k`, and the points of the end face within it.
    fn column(&self, k: usize) -> (usize, [Vec3; CAP_SHARES.len()]) {
        let ray = |ring: usize| self.rings[ring].rays[k];
        let length = |ring: usize| (ray(ring).tip - ray(ring).origin).norm();
        let base = self.crown - 1;
        let last = self.rings.len() - 1;
        let reach = (base..=last).map(length).fold(0.0, f64::max) + (ray(last).origin - ray(base).origin).norm() / 2.0;
        let middle = (ray(base).origin + ray(last).origin) / 2.0;
        let near = |ball: &&Capsule| ball.axis_distance_squared(middle) < (ball.radius + reach).powi(2);
        let balls: Vec<Capsule> = self.overhead.iter().filter(near).copied().collect();

        let is_wall = |&ring: &usize| length(ring) > (length(ring - 1) - TURNED_OVER).max(0.0);
        let wall = &self.rings[self.crown..][..(self.crown..=last).take_while(is_wall).count()];
        let whole = |Ray { origin, tip }: Ray| (0..=4).all(|n| !swept(&balls, origin.lerp(&tip, f64::from(n) / 4.0)));
        // A ball that has come down into one ray has been through those above it too.
        let rim = base + wall.partition_point(|ring| whole(ring.rays[k]));
        let up = (ray(last).origin - ray(base).origin).try_normalize(0.0).unwrap_or(Vec3::z());
        // Shares are taken of the length of the ray below the rim, which no scallop of the end face has shortened.
        let Ray { origin, tip } = ray(rim);
        let scale =
            Some((length((rim - 1).max(base)) / length(rim)).min(1.0)).filter(|it| it.is_finite()).unwrap_or(0.0);
        let sounded = |share: f64| {
            let start = origin.lerp(&tip, share * scale);
            let uncut = self.uncut.exits(start, start + up * SOUNDING).map_or(0.0, |exit| (exit - start).norm());
            start + up * balls.iter().map(|ball| ball.entry(start, up)).fold(uncut, f64::min)
        };
        let Some(pocket) = self.pocket.as_ref().filter(|pocket| pocket.reaches_mm[k] > 0.0) else {
            return (rim, CAP_SHARES.map(sounded));
        };
        let wall = (pocket.reaches_mm[k] / (scale * length(rim))).min(CAP_SHARES[1]);
        let on_rim = |share: f64| sounded(wall + share * (CAP_SHARES[0] - wall));
        let on_floor =
            |share: f64| origin.lerp(&tip, share * wall * scale) + up * (self.rings[rim].depth - pocket.depth_mm);
        let cap = [on_rim(1.0), on_rim(0.7), on_rim(0.35), on_rim(0.0), on_floor(0.99), on_floor(0.5), on_floor(0.0)];
        (rim, cap)
    }
}

/// The closed mesh through counter-clockwise `rows` that rise along z. Its vertices are theirs, in order.
pub(crate) fn join(rows: &[Vec<Vec3>]) -> Mesh {
    // A row that has shrunk to a point has no outline. A circle stands in for it, so that its vertices keep their
    // indices.
    let circle = |count: usize| (0..count).map(move |k| std::f64::consts::TAU * k as f64 / count as f64);
    let outline = |row: &Vec<Vec3>| {
        Outline::new(row.iter().map(|point| point.xy()).collect())
            .or_else(|| Outline::new(circle(row.len()).map(|angle| [-angle.sin(), angle.cos()].into()).collect()))
    };
    let triangles = loft(&Frame::TABLE, rows.iter().filter_map(|row| Some((0.0, outline(row)?)))).triangles;
    Mesh { vertices: rows.iter().flatten().map(|&point| point.into()).collect(), triangles }
}
