//! A tree of bounding spheres, which finds the distance from a point cloud to any shape.

use crate::V3;

/// The most points in a leaf of the tree, where they are tried one by one.
const LEAF: usize = 12;

/// Points in nested spheres, to find the one nearest to any shape.
pub struct SphereTree {
    centre: V3,
    radius_mm: f64,
    content: Content,
}

enum Content {
    Points(Vec<V3>),
    Halves(Box<[SphereTree; 2]>),
}

impl SphereTree {
    pub fn new(points: &mut [V3]) -> Self {
        let (centre, radius_mm) = sphere_around(points.iter().copied());
        if points.len() <= LEAF {
            return Self { centre, radius_mm, content: Content::Points(points.to_vec()) };
        }
        let (low, high) = points.iter().fold((centre, centre), |(low, high), point| (low.inf(point), high.sup(point)));
        let longest = (high - low).imax();
        let half = points.len() / 2;
        points.select_nth_unstable_by(half, |a, b| a[longest].total_cmp(&b[longest]));
        let (low, high) = points.split_at_mut(half);
        let halves = rayon::join(|| Self::new(low), || Self::new(high));
        Self { centre, radius_mm, content: Content::Halves(Box::new(halves.into())) }
    }

    /// Returns the least value of `distance` over all points, capped at `most`.
    pub fn least(&self, distance: &impl Fn(V3) -> f64, most: f64) -> f64 {
        match &self.content {
            Content::Points(points) => points.iter().fold(most, |least, &point| least.min(distance(point))),
            Content::Halves(halves) => {
                let bound = |half: &Self| distance(half.centre) - half.radius_mm;
                let one = (bound(&halves[0]), &halves[0]);
                let other = (bound(&halves[1]), &halves[1]);
                let (nearer, farther) = if one.0 <= other.0 { (one, other) } else { (other, one) };
                let descend = |least: f64, (bound, half): (f64, &Self)| {
                    if bound < least { half.least(distance, least) } else { least }
                };
                descend(descend(most, nearer), farther)
            }
        }
    }
}

/// Returns the centre and the radius of a sphere that holds all the points. The centre is their centroid.
pub fn sphere_around(points: impl Iterator<Item = V3> + Clone) -> (V3, f64) {
    let (sum, count) = points.clone().fold((V3::zeros(), 0.0), |(sum, count), point| (sum + point, count + 1.0));
    let centre = sum / f64::max(count, 1.0);
    (centre, points.map(|point| (point - centre).norm_squared()).fold(0.0, f64::max).sqrt())
}
