//! What is done to an optical scanner's cloud, after Yao et al. (2020). docs/clouds.md gives the definitions.
//!
//! Lengths are millimetres. Points must be finite, and fewer than 2³². No result depends on the number of threads.

mod clusters;
mod holes;
mod icp;
mod markers;
mod neighbours;
mod outliers;
mod plane;
mod smoothing;
mod tree;
mod voxels;

pub use holes::Holes;
pub use icp::{Fit, Target, icp};
pub use markers::{Matched, Unmatched, match_markers};

type V3 = nalgebra::Vector3<f64>;

/// Is told, from any thread, what share of a step is done.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Points, of which the last may not have been measured.
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    /// All of them.
    pub points: Vec<V3>,
    /// For each point, or for none. Their signs mean nothing.
    pub normals: Vec<[f32; 3]>,
    /// How many were filled into holes.
    pub filled: usize,
}

impl Cloud {
    /// Of measured points.
    pub fn new(points: Vec<V3>) -> Self {
        Self { points, ..Self::default() }
    }

    /// How many were measured.
    pub fn measured(&self) -> usize {
        self.points.len() - self.filled
    }

    /// Keeps the points that are marked, in their order. Tells how many it has removed.
    pub fn keep(&mut self, marks: &[bool]) -> usize {
        fn retain<T>(items: &mut Vec<T>, marks: &[bool]) {
            let mut marks = marks.iter();
            items.retain(|_| marks.next() == Some(&true));
        }
        let count = self.points.len();
        self.filled = marks.iter().skip(self.measured()).filter(|&&is_kept| is_kept).count();
        retain(&mut self.points, marks);
        retain(&mut self.normals, marks);
        count - self.points.len()
    }
}
