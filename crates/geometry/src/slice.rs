//! Plane sections of a blade's mesh, without its end faces.

use std::collections::BTreeMap;

use crate::mesh::Mesh;
use crate::polyline::Polyline;
use crate::{Interval, V3};

/// A face counts as an end face or a platform, and is left out, if the cosine between its normal and the cutting
/// plane's is at least this.
const END_FACE_COS: f64 = 0.8;

/// Faces that miss each other by less than this are taken to meet.
const MAX_CRACK_MM: f64 = 0.05;

/// The number of triangles that share one extent along the axis. A plane that misses the extent skips them all.
const RUN: usize = 64;

/// A mesh edge, by its two vertices in rising order.
type EdgeKey = (u32, u32);

/// Cuts one mesh many times, by planes that are roughly normal to one axis.
pub struct Slicer<'a> {
    mesh: &'a Mesh,
    axis: V3,
    /// The extent of each triangle along the axis. `runs` holds the extent of each run of `RUN` triangles.
    extents: Vec<Interval>,
    runs: Vec<Interval>,
}

impl<'a> Slicer<'a> {
    pub fn new(mesh: &'a Mesh, axis: V3) -> Self {
        let extent = |&triangle: &[u32; 3]| Interval::around(mesh.corners(triangle).map(|corner| corner.dot(&axis)));
        let extents: Vec<Interval> = mesh.triangles.iter().map(extent).collect();
        let runs = extents.chunks(RUN).map(|run| Interval::around(run.iter().flat_map(|one| [one.low, one.high])));
        Self { mesh, axis, runs: runs.collect(), extents }
    }

    /// The lines in which a plane meets the mesh. They are complete within `radius` of `origin`.
    pub fn slice(&self, origin: V3, normal: V3, radius: f64) -> Vec<Polyline> {
        let level = origin.dot(&self.axis);
        let window = radius * normal.cross(&self.axis).norm() + 1e-9;
        let height = |vertex: u32| (self.mesh.vertices[vertex as usize] - origin).dot(&normal);
        let mut links: BTreeMap<EdgeKey, Vec<EdgeKey>> = BTreeMap::new();
        let reaches = |extent: &Interval| extent.grown(window).contains(level);
        let runs = self.mesh.triangles.chunks(RUN).zip(self.extents.chunks(RUN)).zip(&self.runs);
        let near =
            runs.filter(|(_, run)| reaches(run)).flat_map(|((triangles, extents), _)| triangles.iter().zip(extents));
        for (&[a, b, c], _) in near.filter(|(_, extent)| reaches(extent)) {
            let crosses = |&(p, q): &EdgeKey| (height(p) < 0.0) != (height(q) < 0.0);
            let mut crossed = [(a, b), (b, c), (c, a)].into_iter().filter(crosses).map(|(p, q)| (p.min(q), p.max(q)));
            if let (Some(first), Some(second)) = (crossed.next(), crossed.next())
                && first != second
                && self.mesh.normal([a, b, c]).dot(&normal).abs() < END_FACE_COS
            {
                links.entry(first).or_default().push(second);
                links.entry(second).or_default().push(first);
            }
        }
        let crossing = |&(p, q): &EdgeKey| {
            let from = self.mesh.vertices[p as usize];
            let to = self.mesh.vertices[q as usize];
            from.lerp(&to, height(p) / (height(p) - height(q)))
        };
        // Open lines are followed first, each from one of its ends. The links that are then left form loops.
        let ends = links.iter().filter(|(_, next)| next.len() == 1).map(|(&key, _)| key);
        let starts: Vec<EdgeKey> = ends.chain(links.keys().copied()).collect();
        let lines = starts.into_iter().map(|start| follow(&mut links, start));
        let (loops, open): (Vec<_>, Vec<_>) =
            lines.filter(|keys| keys.len() > 1).partition(|keys| keys.first() == keys.last());
        let points = |keys: &Vec<EdgeKey>| keys.iter().map(crossing).collect::<Vec<V3>>();
        let loops = loops.iter().filter_map(|keys| Polyline::new(points(keys), true));
        loops.chain(mended(open.iter().map(points).collect())).collect()
    }
}

/// Joins lines across cracks, and closes those that then come back to their start.
fn mended(mut pieces: Vec<Vec<V3>>) -> Vec<Polyline> {
    /// With more loose pieces than this, the gaps are not mere cracks. They are not joined, which would take long.
    const MAX_PIECES: usize = 2000;
    let mut lines = Vec::new();
    while let Some(mut line) = pieces.pop() {
        let gap = |line: &[V3], to: V3| (line[line.len() - 1] - to).norm();
        for _ in 0..if pieces.len() < MAX_PIECES { 2 } else { 0 } {
            loop {
                let ends = pieces
                    .iter()
                    .enumerate()
                    .flat_map(|(i, piece)| [(i, false, piece[0]), (i, true, piece[piece.len() - 1])]);
                let nearest = ends.min_by(|a, b| gap(&line, a.2).total_cmp(&gap(&line, b.2)));
                let Some((index, backwards, _)) = nearest.filter(|&(.., end)| gap(&line, end) < MAX_CRACK_MM) else {
                    break;
                };
                let mut piece = pieces.swap_remove(index);
                if backwards {
                    piece.reverse();
                }
                line.extend(piece);
            }
            line.reverse();
        }
        let closed = gap(&line, line[0]) < MAX_CRACK_MM;
        lines.extend(Polyline::new(line, closed));
    }
    lines
}

/// Walks from `start` until the links run out, using them up.
fn follow(links: &mut BTreeMap<EdgeKey, Vec<EdgeKey>>, start: EdgeKey) -> Vec<EdgeKey> {
    let mut keys = vec![start];
    let mut at = start;
    while let Some(next) = links.get_mut(&at).and_then(Vec::pop) {
        if let Some(back) = links.get_mut(&next) {
            back.retain(|&key| key != at);
        }
        keys.push(next);
        at = next;
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_gives_a_loop_and_loses_its_end_face() {
        let ring = |z: f64| [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (0.0, 1.0)].map(|(x, y)| V3::new(x, y, z)).to_vec();
        let mesh = Mesh::tube(&[ring(0.0), ring(1.0), ring(2.0)]);
        let slicer = Slicer::new(&mesh, V3::z());
        for level in [0.3, 1.0] {
            let lines = slicer.slice(V3::z() * level, V3::z(), 10.0);
            assert!(lines.len() == 1 && (lines[0].length() - 6.0).abs() < 1e-9 && lines[0].at(-1.0).is_some());
        }
        let lines = slicer.slice(V3::new(1.0, 0.0, 2.0), V3::new(0.1, 0.0, 1.0).normalize(), 10.0);
        assert!(lines.len() == 1 && (lines[0].length() - 3.01).abs() < 1e-3 && lines[0].at(-1.0).is_none());
    }
}
