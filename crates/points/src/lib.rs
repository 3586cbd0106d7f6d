//! Processing of an optical scanner's cloud, after Yao et al. (2020). docs/clouds.md gives the definitions.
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

/// A callback that receives the fraction of a step that is done, from 0 to 1. Any thread may call it.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// A point cloud. The measured points come first, followed by any that were filled into holes.
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    /// All the points, measured and filled.
    pub points: Vec<V3>,
    /// One normal for each point, or none at all. The sign of a normal is arbitrary.
    pub normals: Vec<[f32; 3]>,
    /// The number of points at the end of `points` that were filled into holes.
    pub filled: usize,
}

impl Cloud {
    /// Creates a cloud of measured points, without normals.
    pub fn new(points: Vec<V3>) -> Self {
        Self { points, ..Self::default() }
    }

    /// Returns the number of measured points.
    pub fn measured(&self) -> usize {
        self.points.len() - self.filled
    }

    /// Keeps the points whose mark is true, in their order. Returns the number of points removed.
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
