//! Bicubic B-spline surfaces. The first parameter, `s`, runs along the span; `t` runs across it.

use nalgebra::Matrix2;

use super::banded::Banded;
use super::curve::{Curve, Smoothing};
use super::knots::{Basis, Knots, Value};
use super::{V2, V3};

#[derive(Clone, Debug)]
pub struct Surface<T> {
    pub along: Knots,
    pub across: Knots,
    /// One row of poles across for each pole along.
    poles: Vec<T>,
}

impl<T: Value> Surface<T> {
    pub fn at(&self, s: f64, t: f64) -> T {
        self.combine(self.along.basis(s, 0), self.across.basis(t, 0))
    }

    fn combine(&self, along: Basis, across: Basis) -> T {
        let width = self.across.poles();
        along.combine(|i| across.combine(|j| self.poles[i * width + j]))
    }

    /// The rows of poles across, one for each pole along.
    pub fn poles(&self) -> impl Iterator<Item = &[T]> {
        self.poles.chunks(self.across.poles())
    }

    /// The curve across at `s`.
    pub fn section(&self, s: f64) -> Curve<T> {
        let (along, width) = (self.along.basis(s, 0), self.across.poles());
        let poles = (0..width).map(|j| along.combine(|i| self.poles[i * width + j])).collect();
        Curve { knots: self.across.clone(), poles }
    }

    /// Joins curves along the span, which share their knots, by running `join` across each row of their poles.
    pub fn join(rails: &[Curve<T>], join: impl Fn(&[T]) -> Curve<T>) -> Self {
        let along = rails[0].knots.clone();
        let row = |i: usize| rails.iter().map(|rail| rail.poles[i]).collect::<Vec<T>>();
        let rows: Vec<Curve<T>> = (0..along.poles()).map(|i| join(&row(i))).collect();
        Self { along, across: rows[0].knots.clone(), poles: rows.into_iter().flat_map(|row| row.poles).collect() }
    }

    /// The surface through `grid[i][j]` at `(stations[i], sites[j])`.
    pub fn through(stations: &[f64], sites: &[f64], grid: &[Vec<T>]) -> Self {
        let column = |j: usize| grid.iter().map(|row| row[j]).collect::<Vec<T>>();
        let rails: Vec<Curve<T>> = (0..sites.len()).map(|j| Curve::through(stations, &column(j))).collect();
        Self::join(&rails, |row| Curve::through(sites, row))
    }
}

/// A point of a surface with its derivatives along and across.
pub struct Tangents {
    pub point: V3,
    pub along: V3,
    pub across: V3,
}

impl Tangents {
    pub fn normal(&self) -> V3 {
        self.along.cross(&self.across).normalize()
    }
}

impl Surface<V3> {
    pub fn tangents(&self, s: f64, t: f64) -> Tangents {
        let (along, across) = (self.along.basis(s, 0), self.across.basis(t, 0));
        Tangents {
            point: self.combine(along, across),
            along: self.combine(self.along.basis(s, 1), across),
            across: self.combine(along, self.across.basis(t, 1)),
        }
    }

    /// The parameters of the nearest point that Newton's method reaches from `start`, within the domain.
    pub fn foot(&self, point: V3, start: V2) -> V2 {
        let (mut at, mut nearest) = (start, (self.at(start.x, start.y) - point).norm_squared());
        for _ in 0..12 {
            let along = [0, 1, 2].map(|order| self.along.basis(at.x, order));
            let across = [0, 1, 2].map(|order| self.across.basis(at.y, order));
            let partial = |i: usize, j: usize| self.combine(along[i], across[j]);
            let (away, ds, dt) = (partial(0, 0) - point, partial(1, 0), partial(0, 1));
            let metric = Matrix2::new(ds.dot(&ds), ds.dot(&dt), ds.dot(&dt), dt.dot(&dt));
            let twist = away.dot(&partial(1, 1));
            let bend = Matrix2::new(away.dot(&partial(2, 0)), twist, twist, away.dot(&partial(0, 2)));
            // Past a centre of curvature Newton's step climbs; the plain metric still descends.
            let Some(hessian) = (metric + bend).cholesky().or_else(|| metric.cholesky()) else { break };
            let step = hessian.solve(&V2::new(away.dot(&ds), away.dot(&dt)));
            let better = [1.0, 0.5, 0.2, 0.05].into_iter().find_map(|share| {
                let free = at - step * share;
                let next = V2::new(self.along.domain().clamp(free.x), self.across.domain().clamp(free.y));
                let distance = (self.at(next.x, next.y) - point).norm_squared();
                (distance < nearest).then_some((next, distance))
            });
            let Some((next, distance)) = better else { break };
            let gain = nearest - distance;
            (at, nearest) = (next, distance);
            if gain < 1e-7 {
                break;
            }
        }
        at
    }
}

/// A weighted fit of a height field to scattered samples, smoothed as curves are.
pub struct SurfaceFit {
    along: Knots,
    across: Knots,
    normal: Banded,
    right: Vec<f64>,
}

impl SurfaceFit {
    pub fn new(along: Knots, across: Knots) -> Self {
        let size = along.poles() * across.poles();
        Self { normal: Banded::new(size, 3 * across.poles() + 3), right: vec![0.0; size], along, across }
    }

    pub fn add(&mut self, s: f64, t: f64, value: f64, weight: f64) {
        let (along, across, width) = (self.along.basis(s, 0), self.across.basis(t, 0), self.across.poles());
        let terms: [(usize, f64); 16] = std::array::from_fn(|k| {
            let (i, j) = (k / 4, k % 4);
            ((along.first + i) * width + across.first + j, along.weights[i] * across.weights[j])
        });
        for (k, &(row, a)) in terms.iter().enumerate() {
            self.right[row] += weight * a * value;
            terms[..=k].iter().for_each(|&(column, b)| self.normal.add(row, column, weight * a * b));
        }
    }

    /// `density` is the sample weight per unit area at which the smoothing lengths hold.
    /// Far from all samples the field fades to zero.
    pub fn solve(mut self, density: f64, along: Smoothing, across: Smoothing) -> Surface<f64> {
        let width = self.across.poles();
        let penalties = [
            (along.order, 0, along.weight(density)),
            (0, across.order, across.weight(density)),
            (0, 0, 1e-6 * density),
        ];
        for (order_along, order_across, stiffness) in penalties {
            let gram = self.across.gram(order_across);
            for (i, k, a) in self.along.gram(order_along) {
                gram.iter().for_each(|&(j, l, b)| self.normal.add(i * width + j, k * width + l, stiffness * a * b));
            }
        }
        Surface { poles: self.normal.solve(self.right), along: self.along, across: self.across }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Interval;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn foot_on_a_cylinder_is_radial(s in 0.0..10.0f64, angle in -1.3..1.3f64, radius in 0.45..5.0f64) {
            let on = |s: f64, angle: f64, radius: f64| V3::new(s, radius * angle.sin(), radius * angle.cos());
            let (stations, sites) = (Interval::new(0.0, 10.0).divided(5), Interval::new(-1.5, 1.5).divided(60));
            let grid: Vec<Vec<V3>> = stations.iter().map(|&s| sites.iter().map(|&t| on(s, t, 0.5)).collect()).collect();
            let surface = Surface::through(&stations, &sites, &grid);
            let foot = surface.foot(on(s, angle, radius), V2::new(5.0, angle + 0.2));
            let found = surface.tangents(foot.x, foot.y);
            prop_assert!((found.point - on(s, angle, 0.5)).norm() < 1e-4);
            prop_assert!((found.normal() - on(0.0, angle, 1.0)).norm() < 1e-3);
        }
    }

    #[test]
    fn scattered_fit_bridges_a_hole() {
        let (domain, truth) = (Interval::new(0.0, 10.0), |s: f64, t: f64| 0.1 * s + 0.01 * t * t);
        let mut fit = SurfaceFit::new(Knots::uniform(domain, 1.0), Knots::uniform(domain, 1.0));
        for s in domain.stepped(0.25).into_iter().filter(|s| (s - 5.0).abs() > 2.5) {
            domain.stepped(0.25).into_iter().for_each(|t| fit.add(s, t, truth(s, t), 1.0));
        }
        let surface = fit.solve(16.0, Smoothing::bending(0.5), Smoothing::fairing(0.5));
        assert!((surface.at(5.0, 7.0) - truth(5.0, 7.0)).abs() < 1e-3);
        assert!((surface.section(1.0).at(2.0) - truth(1.0, 2.0)).abs() < 1e-4);
    }
}
