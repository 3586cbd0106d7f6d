//! Triangle meshes.

use crate::bins::bin;
use crate::{Interval, V3};

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub vertices: Vec<V3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Builds an open sheet over rows of points of equal length. Its normals point along the cross product of the step
    /// to the next row and the step to the next column.
    pub fn sheet(rows: &[Vec<V3>]) -> Self {
        let width = rows.first().map_or(0, Vec::len) as u32;
        let mut mesh = Self { vertices: rows.concat(), triangles: Vec::new() };
        for row in 1..rows.len() as u32 {
            (1..width).for_each(|j| mesh.join_rows(row, width, j - 1, j));
        }
        mesh
    }

    /// Builds a closed solid with outward normals through rings of points of equal length. Its end caps join point `j`
    /// to the point as far from the ring's end, so each ring should start at an edge of the blade.
    pub fn tube(rings: &[Vec<V3>]) -> Self {
        let mut mesh = Self::sheet(rings);
        let rows = rings.len() as u32;
        let width = rings.first().map_or(0, Vec::len) as u32;
        (1..rows).for_each(|row| mesh.join_rows(row, width, width - 1, 0));
        for (base, flipped) in [(0, false), (rows.saturating_sub(1) * width, true)] {
            for j in 0..width / 2 {
                let near = [j, j + 1];
                let far = [(width - j) % width, width - j - 1];
                for [a, b, c] in [[near[0], near[1], far[1]], [near[0], far[1], far[0]]] {
                    if a != c && b != c {
                        mesh.triangles.push((if flipped { [a, c, b] } else { [a, b, c] }).map(|k| base + k));
                    }
                }
            }
        }
        if mesh.volume() < 0.0 {
            for triangle in mesh.triangles.iter_mut() {
                triangle.swap(1, 2);
            }
        }
        mesh
    }

    fn join_rows(&mut self, row: u32, width: u32, left: u32, right: u32) {
        let below = (row - 1) * width;
        let above = row * width;
        self.triangles.push([below + left, above + left, above + right]);
        self.triangles.push([below + left, above + right, below + right]);
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [V3; 3] {
        let corner = |i: usize| self.vertices[triangle[i] as usize];
        [corner(0), corner(1), corner(2)]
    }

    /// The unit normal, or zero for a triangle with no area.
    pub fn normal(&self, triangle: [u32; 3]) -> V3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(&(c - a)).try_normalize(1e-18).unwrap_or_default()
    }

    /// The enclosed volume; negative if the faces point inwards.
    pub fn volume(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.corners(triangle)).map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum()
    }

    pub fn extent(&self, direction: V3) -> Interval {
        Interval::around(self.vertices.iter().map(|vertex| vertex.dot(&direction)))
    }

    /// Samples the whole surface. Space is divided into cubes of edge `spacing`, and one point is kept for each cube in
    /// which a sample falls.
    pub fn sampled(&self, spacing: f64) -> Vec<V3> {
        let mut cubes = foldhash::HashSet::default();
        let mut points = Vec::new();
        let mut last = None;
        let mut keep = |point: V3| {
            let cube = [bin(point.x, spacing), bin(point.y, spacing), bin(point.z, spacing)];
            if last.replace(cube) != Some(cube) && cubes.insert(cube) {
                points.push(point);
            }
        };
        self.vertices.iter().copied().for_each(&mut keep);
        for mut corners in self.triangles.iter().map(|&triangle| self.corners(triangle)) {
            // Lines parallel to the shortest edge cover a sliver with few points.
            let opposite = |i: usize| (corners[(i + 1) % 3] - corners[(i + 2) % 3]).norm();
            let apex = (0..3).min_by(|&i, &j| opposite(i).total_cmp(&opposite(j))).unwrap_or(0);
            corners.rotate_left(apex);
            let [apex, left, right] = corners;
            let pieces = |length: f64| (length / spacing).ceil() as u32;
            let lines = pieces((left - apex).norm().max((right - apex).norm()));
            for line in (1..=lines).filter(|_| lines > 1).map(|line| f64::from(line) / f64::from(lines)) {
                let from = apex.lerp(&left, line);
                let to = apex.lerp(&right, line);
                let steps = pieces((to - from).norm()).max(1);
                (0..=steps).for_each(|step| keep(from.lerp(&to, f64::from(step) / f64::from(steps))));
            }
        }
        points
    }

    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len() as u32;
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
        self.vertices.extend(&other.vertices);
    }

    pub fn mapped(&self, map: impl Fn(V3) -> V3) -> Self {
        Self { vertices: self.vertices.iter().map(|&vertex| map(vertex)).collect(), triangles: self.triangles.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tube_is_closed_and_faces_outwards() {
        for (count, turn) in [(40, 1.0), (41, -1.0)] {
            let angle = |j: i32| turn * std::f64::consts::TAU * f64::from(j) / f64::from(count);
            let ring = |z: f64| (0..count).map(|j| V3::new(angle(j).cos(), angle(j).sin(), z)).collect::<Vec<V3>>();
            let mesh = Mesh::tube(&[ring(1.0), ring(2.0), ring(3.0)]);
            let edges: foldhash::HashSet<_> =
                mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
            assert_eq!(edges.len(), 3 * mesh.triangles.len());
            assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
            assert!((mesh.volume() - std::f64::consts::TAU).abs() < 0.03);
        }
    }
}
