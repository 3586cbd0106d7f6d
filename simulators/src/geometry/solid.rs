//! A mesh with a bounding-box tree, for plane sections and shadow rays.

use std::collections::HashMap;

use super::{Frame, Mesh, Outline, Sphere, Vec2, Vec3, bounds};

/// Faces that miss each other by less than this many millimetres are taken to meet.
const MAX_CRACK: f64 = 0.05;
const LEAF_SIZE: usize = 8;
/// Each box is enlarged by this many millimetres, so that rounding cannot hide a triangle that just touches a plane or
/// ray.
const BOX_MARGIN: f64 = 1e-7;

#[derive(Debug)]
pub(crate) struct Solid {
    mesh: Mesh,
    /// The mesh's triangles, reordered so that each leaf's are consecutive.
    triangles: Vec<[u32; 3]>,
    /// The nodes of the bounding-box tree, in depth-first order.
    nodes: Vec<Node>,
    /// The exact shape, if the mesh only stands in for it. There is then no tree.
    pub sphere: Option<Sphere>,
}

#[derive(Debug, Clone, Default)]
struct Node {
    centre: Vec3,
    half: Vec3,
    /// The node's range of [`Solid::triangles`]. It is empty unless the node is a leaf.
    triangles: std::ops::Range<u32>,
    /// The index of the first node after this one's subtree. A search that rejects this node continues there.
    skip: u32,
}

/// Where a triangle crosses a plane. The material is on the left of the way from `ends[0]` to `ends[1]`.
pub(crate) struct Segment {
    pub ends: [Vec2; 2],
    pub triangle: [u32; 3],
    /// The mesh edge that each end lies on, as its lower and its upper vertex.
    edges: [[u32; 2]; 2],
}

impl Solid {
    pub fn new(mesh: Mesh) -> Self {
        let centre = |triangle| (mesh.corners(triangle).iter().sum::<Vec3>() / 3.0).cast::<f32>().into();
        let mut items: Vec<_> = mesh.triangles.iter().map(|&triangle| (centre(triangle), triangle)).collect();
        let mut nodes = Vec::new();
        if !items.is_empty() {
            split(&mesh, &mut items, 0, &mut nodes);
        }
        Self { triangles: items.into_iter().map(|(_, triangle)| triangle).collect(), mesh, nodes, sphere: None }
    }

    pub fn from_sphere(sphere: Sphere) -> Self {
        Self { mesh: sphere.mesh(), triangles: Vec::new(), nodes: Vec::new(), sphere: Some(sphere) }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The triangle's outward unit normal.
    pub fn normal(&self, triangle: [u32; 3]) -> Vec3 {
        let [a, b, c] = self.mesh.corners(triangle);
        (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default()
    }

    /// Calls `visit` with the segments of the section by `plane`. It visits at least those that lie within `reach` of
    /// `middle`, in each of the plane's two coordinates.
    pub fn slice(&self, plane: &Frame, middle: Vec2, reach: Vec2, mut visit: impl FnMut(Segment)) {
        if let Some(sphere) = &self.sphere {
            return sphere.slice(plane, |ends, triangle| visit(Segment { ends, triangle, edges: [[0; 2]; 2] }));
        }
        let centre = plane.table(middle.push(0.0));
        let slabs = [(plane.z, 0.0), (plane.x, reach.x), (plane.y, reach.y)];
        let near = |node: &Node| {
            let offset = node.centre - centre;
            slabs.iter().all(|(axis, reach)| axis.dot(&offset).abs() <= reach + axis.abs().dot(&node.half))
        };
        self.any(near, |triangle| {
            let corners = self.mesh.corners(triangle);
            let heights = corners.map(|corner| plane.z.dot(&(corner - plane.origin)));
            // A vertex in the plane counts as above it, so every crossing belongs to one edge.
            let above = heights.map(|height| height >= 0.0);
            if above[0] == above[1] && above[1] == above[2] {
                return false;
            }
            let mut segment = Segment { ends: [Vec2::zeros(); 2], triangle, edges: [[0; 2]; 2] };
            for (from, to) in [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(from, to)| above[from] != above[to]) {
                let (end, low, high) = if above[from] { (0, to, from) } else { (1, from, to) };
                let point = corners[low].lerp(&corners[high], heights[low] / (heights[low] - heights[high]));
                segment.ends[end] = plane.local(point).xy();
                segment.edges[end] = [triangle[low], triangle[high]];
            }
            visit(segment);
            false
        });
    }

    /// The closed loop of the section by `plane` that reaches farthest along its y. Cracks between faces
    /// are bridged, and faces may be turned either way.
    pub fn outline(&self, plane: &Frame) -> Option<Outline> {
        self.bridged_outline(plane, MAX_CRACK)
    }

    /// Does what [`Self::outline`] does, but bridges openings of up to `widest` millimetres. Such an opening arises
    /// where the plane leaves a blade that has no end face.
    pub fn bridged_outline(&self, plane: &Frame, widest: f64) -> Option<Outline> {
        let mut segments = Vec::new();
        self.slice(plane, Vec2::zeros(), Vec2::repeat(f64::INFINITY), |segment| segments.push(segment));
        let undirected = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut touching: HashMap<_, Vec<(usize, usize)>> = HashMap::new();
        for (index, end) in (0..segments.len()).flat_map(|index| [(index, 0), (index, 1)]) {
            touching.entry(undirected(segments[index].edges[end])).or_default().push((index, end));
        }
        let loose: Vec<(usize, usize)> = touching.values().filter(|ends| ends.len() == 1).map(|ends| ends[0]).collect();
        let place = |(index, end): (usize, usize)| segments[index].ends[end];
        let first = ((0..segments.len()).max_by(|&a, &b| place((a, 0)).y.total_cmp(&place((b, 0)).y))?, 0);
        let mut points = Vec::with_capacity(segments.len());
        let mut entry = first;
        while points.len() <= 2 * segments.len() {
            let exit = (entry.0, 1 - entry.1);
            points.push(place(entry));
            let joined =
                touching.get(&undirected(segments[exit.0].edges[exit.1]))?.iter().find(|&&other| other != exit);
            entry = match joined {
                Some(&next) => next,
                None => {
                    points.push(place(exit));
                    let gap = |other: (usize, usize)| (place(other) - place(exit)).norm();
                    let across = loose.iter().copied().filter(|other| other.0 != exit.0 && gap(*other) < widest);
                    across.min_by(|&a, &b| gap(a).total_cmp(&gap(b)).then(a.cmp(&b)))?
                }
            };
            if entry == first {
                if points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.perp(b)).sum::<f64>() < 0.0 {
                    points.reverse();
                }
                return Outline::new(points);
            }
        }
        None
    }

    /// Whether the surface crosses the line segment between two points.
    pub fn blocks(&self, from: Vec3, to: Vec3) -> bool {
        if let Some(sphere) = &self.sphere {
            return sphere.blocks(from, to);
        }
        let way = to - from;
        self.any_along(from, to, 0.0, |[a, b, c]| {
            // Möller and Trumbore: solve from + t·way = a + u·ab + v·ac by Cramer's rule.
            let ab = b - a;
            let ac = c - a;
            let offset = from - a;
            let p = way.cross(&ac);
            let q = offset.cross(&ab);
            let [u, v, t] = (Vec3::new(offset.dot(&p), way.dot(&q), ac.dot(&q)) / ab.dot(&p)).into();
            u >= 0.0 && v >= 0.0 && u + v <= 1.0 && (0.0..=1.0).contains(&t)
        })
    }

    /// The point at which the line segment between two points first leaves the mesh.
    pub fn exits(&self, from: Vec3, to: Vec3) -> Option<Vec3> {
        let mut first = f64::INFINITY;
        self.each_exit(from, to, |share| first = first.min(share));
        first.is_finite().then(|| from.lerp(&to, first))
    }

    /// Calls `visit` wherever the line segment between two points leaves the mesh, with the share of the segment from 0
    /// to 1. An exit through an edge or a vertex may be visited more than once, but is not missed.
    pub fn each_exit(&self, from: Vec3, to: Vec3, mut visit: impl FnMut(f64)) {
        let way = to - from;
        self.any_along(from, to, 0.0, |[a, b, c]| {
            let ab = b - a;
            let ac = c - a;
            let offset = from - a;
            let p = way.cross(&ac);
            let q = offset.cross(&ab);
            let determinant = ab.dot(&p);
            if determinant < 0.0 {
                let [u, v, t] = (Vec3::new(offset.dot(&p), way.dot(&q), ac.dot(&q)) / determinant).into();
                if u.min(v).min(1.0 - u - v) >= -1e-7 && (0.0..=1.0).contains(&t) {
                    visit(t);
                }
            }
            false
        });
    }

    /// Calls `test` with the corners of triangles until it returns true, and tells whether it did. The candidates
    /// include every triangle within `margin` of the line segment between two points.
    pub fn any_along(&self, from: Vec3, to: Vec3, margin: f64, mut test: impl FnMut([Vec3; 3]) -> bool) -> bool {
        let inverse = (to - from).map(|component| 1.0 / if component == 0.0 { 1e-30 } else { component });
        let crossed = |node: &Node| {
            let middle = (node.centre - from).component_mul(&inverse);
            let half = node.half.add_scalar(margin).component_mul(&inverse).abs();
            (middle - half).max().max(0.0) <= (middle + half).min().min(1.0)
        };
        self.any(crossed, |triangle| test(self.mesh.corners(triangle)))
    }

    /// Tests the triangles in the boxes that `enter` accepts, until one passes.
    fn any(&self, enter: impl Fn(&Node) -> bool, mut test: impl FnMut([u32; 3]) -> bool) -> bool {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if !enter(node) {
                index = node.skip as usize;
            } else if node.triangles.clone().any(|triangle| test(self.triangles[triangle as usize])) {
                return true;
            } else {
                index += 1;
            }
        }
        false
    }
}

/// Appends the tree over `items` (centre and triangle), halving them along their longest extent,
/// and returns its bounds. `first` is their place among all triangles.
fn split(mesh: &Mesh, items: &mut [([f32; 3], [u32; 3])], first: usize, nodes: &mut Vec<Node>) -> (Vec3, Vec3) {
    let index = nodes.len();
    nodes.push(Node::default());
    let (low, high) = if items.len() <= LEAF_SIZE {
        nodes[index].triangles = first as u32..(first + items.len()) as u32;
        bounds(items.iter().flat_map(|&(_, triangle)| mesh.corners(triangle)))
    } else {
        // A sample is enough to find the longest extent.
        let sample = items.iter().step_by((items.len() / 64) | 1);
        let (low, high) = bounds(sample.map(|&(centre, _)| centre.map(f64::from).into()));
        let axis = (high - low).imax();
        let half = items.len() / 2;
        items.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (left, right) = items.split_at_mut(half);
        let left = split(mesh, left, first, nodes);
        let right = split(mesh, right, first + half, nodes);
        (left.0.inf(&right.0), left.1.sup(&right.1))
    };
    nodes[index].centre = (low + high) / 2.0;
    nodes[index].half = ((high - low) / 2.0).add_scalar(BOX_MARGIN);
    nodes[index].skip = nodes.len() as u32;
    (low, high)
}
