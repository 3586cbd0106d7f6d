//! Each step against brute force, or against a shape that is known.
#![cfg(test)]

use nalgebra::{Isometry3, Matrix3, Point3, Vector3};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use recontour_points::{Cloud, Holes, Target, Unmatched, icp, match_markers};

type V3 = Vector3<f64>;

fn height(x: f64, y: f64) -> f64 {
    (0.3 * x).sin() + 0.02 * y * y + 0.03 * x * y
}

/// Rows 0.1 mm apart, far from the origin.
fn sheet(side: u32, noise: f64, seed: u64, shape: impl Fn(f64, f64) -> f64) -> Vec<V3> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut point = |i: u32| {
        let [x, y] = [i % side, i / side].map(|count| 0.1 * f64::from(count) + rng.random_range(-0.02..0.02));
        V3::new(x, y, 500.0 + shape(x, y) + noise * rng.sample::<f64, _>(StandardNormal))
    };
    (0..side * side).map(&mut point).collect()
}

fn scattered(count: usize, seed: u64, size: f64) -> Vec<V3> {
    let mut rng = Pcg64::seed_from_u64(seed);
    (0..count).map(|_| V3::from_fn(|_, _| rng.random_range(0.0..size)) + V3::z() * 498.0).collect()
}

fn moved(pose: Isometry3<f64>, points: &[V3]) -> Vec<V3> {
    points.iter().map(|&point| (pose * Point3::from(point)).coords).collect()
}

#[test]
fn outliers_and_normals_are_those_of_brute_force_whatever_the_density() {
    let dense = scattered(300, 2, 0.05).into_iter().map(|point| point + V3::new(1.0, 1.0, 2.3));
    let points: Vec<V3> = sheet(45, 0.01, 1, height).into_iter().chain(scattered(60, 1, 6.0)).chain(dense).collect();
    for count in [4, 20, 70] {
        let nearest = |point: &V3| {
            let mut others = points.clone();
            others.select_nth_unstable_by(count, |a, b| (a - point).norm().total_cmp(&(b - point).norm()));
            others.into_iter().take(count).map(|other| other - point).collect::<Vec<V3>>()
        };
        let all: Vec<Vec<V3>> = points.iter().map(nearest).collect();
        let total = points.len() as f64;
        let means: Vec<f64> = all.iter().map(|near| near.iter().map(V3::norm).sum::<f64>() / count as f64).collect();
        let mean = means.iter().sum::<f64>() / total;
        let limit = mean + 0.2 * (means.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (total - 1.0)).sqrt();
        let mut cloud = Cloud::new(points.clone());
        cloud.estimate_normals(count, &|_| {});
        for (near, normal) in all.iter().zip(&cloud.normals) {
            let centre = near.iter().sum::<V3>() / count as f64;
            let eigen =
                near.iter().map(|it| (it - centre) * (it - centre).transpose()).sum::<Matrix3<f64>>().symmetric_eigen();
            let expected = eigen.eigenvectors.column(eigen.eigenvalues.imin());
            assert!(expected.dot(&V3::from(normal.map(f64::from))).abs() > 0.9999, "{count}");
        }
        assert!(cloud.remove_outliers(count, 0.2, &|_| {}) > 40 && cloud.normals.len() == cloud.points.len());
        assert!(cloud.points.iter().eq(points.iter().zip(means).filter(|&(_, own)| own < limit).map(|it| it.0)));
    }
}

#[test]
fn no_cloud_is_too_small_or_too_regular() {
    let line = (0..100).map(|i| V3::x() * f64::from(i)).collect();
    for points in [Vec::new(), vec![V3::x()], vec![V3::y(); 5000], line, vec![V3::repeat(-1e7), V3::repeat(1e7)]] {
        let mut cloud = Cloud::new(points.clone());
        cloud.remove_small_clusters(1.5, 0.5, &|_| {});
        cloud.smooth(20, &|_| {});
        cloud.fill_holes(1.0, &|_| {});
        cloud.estimate_normals(20, &|_| {});
        assert!(cloud.points == points && cloud.normals.iter().flatten().all(|part| part.is_finite()));
        cloud.remove_outliers(20, 2.0, &|_| {});
        cloud.reduce(0.01);
        assert_eq!(cloud.points.is_empty(), points.is_empty());
    }
}

#[test]
fn clusters_are_those_of_a_flood() {
    let points = scattered(1500, 3, 10.0);
    let gap = 0.72;
    let mut left = points.clone();
    let mut clusters = Vec::new();
    while let Some(seed) = left.pop() {
        let mut cluster = vec![seed];
        let mut done = 0;
        while let Some(&from) = cluster.get(done) {
            cluster.extend(left.extract_if(.., |other| (*other - from).norm() <= gap));
            done += 1;
        }
        clusters.push(cluster);
    }
    let largest = clusters.iter().map(Vec::len).max().unwrap() as f64;
    for share in [0.05, 0.3, 1.0] {
        let mut cloud = Cloud::new(points.clone());
        cloud.remove_small_clusters(gap, share, &|_| {});
        let kept: Vec<&V3> = clusters.iter().filter(|it| it.len() as f64 >= share * largest).flatten().collect();
        assert!(
            kept.len() == cloud.points.len() && kept.len() < 1400 && kept.iter().all(|it| cloud.points.contains(it))
        );
    }
}

#[test]
fn dense_sheets_are_one_cluster_only_if_the_gap_spans_them() {
    let points = [sheet(100, 0.0, 1, |_, _| 0.0), sheet(60, 0.0, 2, |_, _| 5.0)].concat();
    let removed = |gap: f64| Cloud::new(points.clone()).remove_small_clusters(gap, 1.0, &|_| {});
    assert_eq!([4.999, 5.001].map(removed), [3600, 0]);
}

#[test]
fn a_voxel_is_the_mean_of_its_measured_points() {
    let points = [0.0, 0.4, 0.6, 1.4, 1.0, 2.0].map(|x| V3::new(x, 0.0, 0.0)).to_vec();
    let normals = [1.0, -1.0, 1.0, 1.0, 1.0, 1.0].map(|z| [0.0, 0.0, z]).to_vec();
    let mut cloud = Cloud { points, normals, filled: 2 };
    cloud.reduce(1.0);
    assert_eq!((cloud.points.iter().map(|point| point.x).collect(), cloud.filled), (vec![0.2, 1.0, 2.0], 1));
    assert_eq!(cloud.normals, [[0.0, 0.0, 1.0]; 3]);
}

#[test]
fn smoothing_takes_noise_away_and_keeps_a_ridge() {
    let roof = |x: f64, _: f64| -(x - 4.0).abs();
    let errors = |cloud: &Cloud, near: bool| {
        let chosen = cloud.points.iter().filter(|point| ((point.x - 4.0).abs() < 0.1) == near);
        let errors: Vec<f64> = chosen.map(|point| point.z - 500.0 - roof(point.x, point.y)).collect();
        (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
    };
    let mut cloud = Cloud::new(sheet(80, 0.01, 1, roof));
    assert!((cloud.smooth(30, &|_| {}) - 0.007).abs() < 0.001);
    assert!(
        errors(&cloud, false) < 0.0045 && errors(&cloud, true) < 0.0115,
        "{} {}",
        errors(&cloud, false),
        errors(&cloud, true)
    );
}

#[test]
fn small_holes_are_filled_on_the_surface_and_flagged() {
    let from = |point: &V3, x: f64, y: f64| (point.x - x).hypot(point.y - y);
    let mut cloud = Cloud::new(sheet(120, 0.003, 1, height));
    cloud.points.retain(|point| from(point, 3.0, 3.0) > 0.9 && from(point, 8.0, 8.0) > 2.0);
    let measured = cloud.points.len();
    assert_eq!((cloud.fill_holes(2.5, &|_| {}), cloud.measured()), (Holes { filled: 1, open: 2 }, measured));
    let filled = &cloud.points[measured..];
    assert!((150..350).contains(&filled.len()) && filled.iter().any(|it| from(it, 3.0, 3.0) < 0.1), "{}", filled.len());
    assert!(filled.iter().all(|it| from(it, 3.0, 3.0) < 1.0 && (it.z - 500.0 - height(it.x, it.y)).abs() < 0.008));
}

#[test]
fn markers_find_a_view_and_icp_refines_it() {
    let pose = Isometry3::new(V3::new(40.0, -7.0, 3.0), V3::new(0.3, 2.0, -1.0));
    let markers = scattered(30, 4, 80.0);
    let miss = scattered(20, 5, 0.04);
    let seen: Vec<V3> =
        markers[10..].iter().rev().zip(miss).map(|(marker, miss)| marker + miss - V3::z() * 498.0).collect();
    let matched = match_markers(&moved(pose, &seen), &markers[..16], 0.1).unwrap();
    let first = sheet(150, 0.005, 1, height);
    let second = moved(pose, &sheet(150, 0.005, 2, height));
    let target = Target::new(&first);
    let fit = icp(&second, matched.pose, &matched.pairs, &|point| target.nearest(point, 0.3));
    let error = |found: Isometry3<f64>| {
        moved(found * pose, &first).iter().zip(&first).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
    };
    assert!(
        matched.pairs.len() == 6 && error(matched.pose) > 0.02 && error(fit.pose) < 0.4 * error(matched.pose),
        "{}",
        error(fit.pose)
    );
    let alone = error(icp(&second, matched.pose, &[], &|point| target.nearest(point, 0.3)).pose);
    assert!(alone < 0.005 && fit.rms < 0.009, "{alone} {}", fit.rms);

    let square = [V3::x(), V3::y(), -V3::x(), -V3::y()].map(|corner| corner * 20.0);
    assert_eq!(match_markers(&square, &square, 0.1).unwrap_err(), Unmatched::Ambiguous);
    assert_eq!(match_markers(&markers[..12], &markers[10..], 0.01).unwrap_err(), Unmatched::TooFew);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let mut cloud = Cloud::new([sheet(200, 0.01, 1, height), scattered(200, 1, 20.0)].concat());
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            cloud.remove_near(&[V3::new(0.0, 0.0, 500.0)], 1.0);
            cloud.remove_outliers(20, 2.0, &|_| {});
            cloud.estimate_normals(20, &|_| {});
            cloud.reduce(0.3);
        });
        cloud
    });
    assert!(one.points == three.points && one.normals == three.normals);
    assert!(one.points.iter().all(|point| (point - V3::z() * 500.0).norm() > 0.95));
}
