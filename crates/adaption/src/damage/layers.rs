//! A surface that the scan shows twice, because one view lies beside another where they overlap.
//!
//! The heights in a narrow strip then gather round two values, with few between them. Noise has one peak, and outliers
//! have none.

/// The smallest separation that is looked for. Closer layers merge in the noise of any sensor.
const NEAREST_MM: f64 = 0.016;
const FARTHEST_MM: f64 = 0.6;
/// Each layer must hold at least this share of the strip's points, and at least `FEWEST_POINTS`.
const LEAST_SHARE: f64 = 0.1;
const FEWEST_POINTS: usize = 25;
/// Midway between the layers there are at most this many points for each one of the thinner layer.
const VALLEY_SHARE: f64 = 0.4;

/// Returns the distance between two layers, or `None` if a strip's heights do not form two. Sorts `heights` in place.
pub fn separation_mm(heights: &mut [f64]) -> Option<f64> {
    heights.sort_unstable_by(f64::total_cmp);
    let fewest = FEWEST_POINTS.max((LEAST_SHARE * heights.len() as f64) as usize);
    let around = |centre: f64, apart: f64| {
        let [low, high] = [-1.0, 1.0].map(|way| heights.partition_point(|&height| height < centre + way * apart / 6.0));
        &heights[low..high]
    };
    let layers = |lower: f64, apart: f64| {
        let [first, valley, second] = [0.0, 0.5, 1.0].map(|share| around(lower + share * apart, apart));
        let thinner = first.len().min(second.len());
        // The counts are random, so the valley is taken two standard deviations fuller than it is.
        let fullest = valley.len() as f64 + 2.0 * (valley.len() as f64 + 1.0).sqrt();
        let is_split = thinner >= fewest && fullest < VALLEY_SHARE * thinner as f64;
        // Each layer's level is the median of all that lies nearer to it than to the other.
        let level = |centre: f64| around(centre, 3.0 * apart)[around(centre, 3.0 * apart).len() / 2];
        is_split.then(|| (thinner, level(lower + apart) - level(lower)))
    };
    let distances =
        std::iter::successors(Some(NEAREST_MM), |apart| Some(1.15 * apart)).take_while(|&it| it < FARTHEST_MM);
    let lowers = heights.iter().step_by(heights.len() / 30 + 1);
    let tried = distances.flat_map(|apart| lowers.clone().map(move |&lower| (lower, apart)));
    tried.filter_map(|(lower, apart)| layers(lower, apart)).max_by_key(|&(points, _)| points).map(|(_, apart)| apart)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_distr::StandardNormal;

    use super::*;

    /// A third of the points lie `apart` from the others, and one in 25 is an outlier.
    fn strip(count: usize, sigma: f64, apart: f64, seed: u64) -> Option<f64> {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
        let height = |i: usize| match i {
            _ if i.is_multiple_of(25) => random.random_range(-1.0..1.0),
            _ => f64::from(i.is_multiple_of(3)) * apart + sigma * random.sample::<f64, _>(StandardNormal),
        };
        separation_mm(&mut (0..count).map(height).collect::<Vec<f64>>())
    }

    #[test]
    fn two_layers_are_found_and_noise_has_none() {
        for apart in [0.03, 0.1, 0.2] {
            assert!(strip(1000, 0.005, apart, 1).is_some_and(|found| (found - apart).abs() < 0.004), "{apart}");
        }
        assert!((0..500).all(|seed| strip(60 + 3 * seed as usize, 0.004 + 4e-5 * seed as f64, 0.0, seed).is_none()));
    }
}
