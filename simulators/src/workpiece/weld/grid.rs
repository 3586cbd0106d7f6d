//! The nominal blade as a grid of points, each with its [`Place`] on the airfoil, and the shapes made by moving them.

use super::shape::{PLATE_PROUD, Place, Shape};
use crate::geometry::{Mesh, Vec3};
use crate::workpiece::skin::{CAP_SHARES, RAYS, RAYS_PER_SIDE, Ring, Skin, join};

/// Cladding lengthens the blade by stretching this many millimetres of its tip end.
const STRETCHED: f64 = 1.0;
/// The erosion varies along the span by one radian of a sine in this length.
const EROSION_WAVE_MM: f64 = 7.0;

/// The nominal blade, sampled on a skin's rings. All points are in the stock's frame.
pub(super) struct Grid {
    pub mesh: Mesh,
    pub rings: Vec<Ring>,
    /// One node for each of the mesh's vertices that belongs to a ring.
    pub wall: Vec<Node>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub point: Vec3,
    pub normal: Vec3,
    pub place: Place,
    /// The arc length from the leading to the trailing edge, on this node's flank.
    side: f64,
}

impl Grid {
    pub fn new(skin: Skin) -> Self {
        let mesh = skin.mesh();
        let rings = skin.rings;
        let point = |ring: usize, k: usize| Vec3::from(mesh.vertices[ring * RAYS + k % RAYS]);
        let mut wall: Vec<Node> = Vec::new();
        for (ring, depth) in rings.iter().map(|ring| ring.depth).enumerate() {
            let mut arcs = vec![0.0];
            for k in 0..RAYS {
                arcs.push(arcs[k] + (point(ring, k + 1) - point(ring, k)).norm());
            }
            for k in 0..RAYS {
                let here = point(ring, k);
                let [arc, side] =
                    [k, RAYS_PER_SIDE].map(|at| arcs[at] - if k > RAYS_PER_SIDE { arcs[RAYS] } else { 0.0 });
                let node = match ring.checked_sub(1).map(|below| wall[below * RAYS + k]) {
                    Some(rim) if rim.point == here => rim,
                    below => {
                        let sides = [point(ring, k + 1) - here, here - point(ring, k + RAYS - 1)];
                        let round: Vec3 = sides.iter().filter_map(|side| side.try_normalize(0.0)).sum();
                        let up = point((ring + 1).min(rings.len() - 1), k) - below.map_or(here, |node| node.point);
                        let normal = round.cross(&up).try_normalize(0.0).unwrap_or_default();
                        // Rims are ragged, so the last rings keep the normals of those below.
                        let normal = below.filter(|_| depth < 0.25).map_or(normal, |node| node.normal);
                        Node { point: here, normal, place: Place { depth, arc }, side: side.abs() }
                    }
                };
                wall.push(node);
            }
        }
        Self { mesh, rings, wall }
    }

    /// The direction along the span in which column `k` meets the end face.
    pub fn up(&self, k: usize) -> Vec3 {
        let origin = |back: usize| self.rings[self.rings.len() - back].rays[k].origin;
        (origin(1) - origin(10)).normalize()
    }

    /// The blade with each node moved by `shift`. The end face follows its rim, and rises by `lift`.
    pub fn moved(&self, shift: impl Fn(usize, &Node) -> Vec3, lift: impl Fn(Vec3) -> f64) -> Mesh {
        let raised = |index: usize, point: Vec3, share: f64| point + self.up(index % RAYS) * lift(point) * share;
        let wall = self.wall.iter().enumerate().map(|(index, node)| {
            let share = (1.0 - node.place.depth / STRETCHED).clamp(0.0, 1.0);
            raised(index, node.point + shift(index, node), share)
        });
        let cap = self.mesh.points().skip(self.wall.len()).enumerate().map(|(index, point)| {
            let rim = self.wall.len() - RAYS + index % RAYS;
            raised(index, point + shift(rim, &self.wall[rim]) * CAP_SHARES[index / RAYS], 1.0)
        });
        Mesh { vertices: wall.chain(cap).map(Into::into).collect(), triangles: self.mesh.triangles.clone() }
    }

    /// The blade with its weld, on top of a surface that is `swelling` outside the nominal one.
    pub fn welded(&self, shape: &Shape, erosion_mm: f64, swelling: impl Fn(Vec3) -> f64) -> Mesh {
        let clad_tip = shape.depths.contains(&0.0);
        self.moved(
            |index, node| {
                let proud_mm = swelling(node.point) + shape.excess(node.place, node.point, node.side);
                node.normal * proud_mm + self.eroded(index, erosion_mm * shape.bare_share(node.place))
            },
            |point| if clad_tip { shape.excess_length(point) } else { 0.0 },
        )
    }

    /// Returns the shift that takes a node behind a nearly flat face, up to `most_mm` behind the apex of its ring.
    fn eroded(&self, index: usize, most_mm: f64) -> Vec3 {
        let Node { point, place, .. } = self.wall[index];
        let apex = self.wall[index - index % RAYS];
        let loss_mm = most_mm * (0.75 + 0.25 * (place.depth / EROSION_WAVE_MM).sin());
        let depth_mm = (apex.point - point).dot(&apex.normal);
        if loss_mm <= 0.0 || depth_mm > 2.0 * loss_mm {
            return Vec3::zeros();
        }
        // The new depth rises from the loss at the apex, and joins the old one smoothly at twice the loss.
        -apex.normal * (loss_mm + depth_mm * depth_mm / (4.0 * loss_mm) - depth_mm)
    }

    /// The blade as prepared for welding: `ideal` without the part that was cut away. `ideal` must come from
    /// [`Self::moved`].
    pub fn prepared(&self, shape: &Shape, ideal: &Mesh) -> Mesh {
        let points: Vec<Vec3> = ideal.points().collect();
        let rows = self.wall.chunks(RAYS).zip(points.chunks(RAYS));
        if shape.depths.contains(&0.0) {
            let kept = rows.take_while(|(nodes, _)| nodes[0].place.depth >= shape.depths.end);
            return join(&kept.map(|(_, row)| row.to_vec()).collect::<Vec<_>>());
        }
        let mut mesh = ideal.clone();
        for (ring, (nodes, row)) in rows.enumerate() {
            let [left, right] = cut_ends(shape, nodes, |k| row[k]);
            for (k, node) in nodes.iter().enumerate().filter(|(_, node)| shape.within_cut(node.place) > 0.0) {
                mesh.vertices[ring * RAYS + k] = right.lerp(&left, 0.5 + 0.5 * node.place.arc / shape.arc).into();
            }
        }
        mesh
    }

    /// The patch plate that fills the cut.
    pub fn plate(&self, shape: &Shape) -> Mesh {
        let row = |nodes: &[Node]| {
            let proud = |k: usize| nodes[k].point + nodes[k].normal * PLATE_PROUD;
            let inside = |k: &usize| shape.within_cut(nodes[*k].place) > 0.0;
            let [left, right] = [0..RAYS_PER_SIDE, RAYS_PER_SIDE..RAYS].map(|side| side.filter(inside).map(proud));
            left.chain(cut_ends(shape, nodes, proud)).chain(right).collect()
        };
        let rows = self.wall.chunks(RAYS).filter(|nodes| shape.within_cut(nodes[0].place) > 0.0);
        join(&rows.map(row).collect::<Vec<_>>())
    }
}

/// Where the back of the cut meets the counter-clockwise and the clockwise flank of one row of `point`s.
fn cut_ends(shape: &Shape, nodes: &[Node], point: impl Fn(usize) -> Vec3) -> [Vec3; 2] {
    [1, RAYS - 1].map(|step| {
        let arc = |n: usize| nodes[n * step % RAYS].place.arc.abs();
        let n = (1..RAYS_PER_SIDE).find(|&n| arc(n) >= shape.arc).unwrap_or(RAYS_PER_SIDE - 1);
        let share = (shape.arc - arc(n - 1)) / (arc(n) - arc(n - 1));
        point((n - 1) * step % RAYS).lerp(&point(n * step % RAYS), share.clamp(0.0, 1.0))
    })
}
