//! Bicubic B-spline surfaces. The first parameter, `s`, runs along the span; `t` runs across it.

use nalgebra::Matrix2;

use crate::curve::Curve;
use crate::knots::{Basis, Knots, Value};
use crate::{V2, V3};

#[derive(Clone, Debug)]
pub struct Surface<T> {
    pub along: Knots,
    pub across: Knots,
    /// The control points, row by row. There is one row across the span for each pole along it.
    pub(super) poles: Vec<T>,
}

/// The four rows of poles that bear on one `s`.
struct SurfaceRails<'a, T> {
    along: Basis,
    rows: [&'a [T]; 4],
}

impl<T: Value> SurfaceRails<'_, T> {
    /// Evaluates each of the four rows at one `t`, whose basis is `across`.
    #[inline(always)]
    fn at(&self, across: Basis) -> [T; 4] {
        let [a, b, c, d] = self.rows;
        [across.combine(a), across.combine(b), across.combine(c), across.combine(d)]
    }
}

impl<T: Value> Surface<T> {
    pub fn at(&self, s: f64, t: f64) -> T {
        let rails = self.rails(self.along.basis(s, 0));
        let values = rails.at(self.across.basis(t, 0));
        rails.along.sum(|i| values[i])
    }

    #[inline(always)]
    fn rails(&self, along: Basis) -> SurfaceRails<'_, T> {
        let width = self.across.poles();
        let row = |i: usize| &self.poles[(along.first + i) * width..][..width];
        SurfaceRails { along, rows: [row(0), row(1), row(2), row(3)] }
    }

    /// Returns the rows of control points. There is one row across the span for each pole along it.
    pub fn poles(&self) -> impl Iterator<Item = &[T]> {
        self.poles.chunks(self.across.poles())
    }

    /// Returns the curve that runs across the span at `s`.
    pub fn section(&self, s: f64) -> Curve<T> {
        let SurfaceRails { along, rows } = self.rails(self.along.basis(s, 0));
        let poles = (0..self.across.poles()).map(|j| along.sum(|i| rows[i][j])).collect();
        Curve { knots: self.across.clone(), poles }
    }

    /// Builds a surface from `rails`, which are curves along the span that share their knots. `join` is given the
    /// corresponding poles of all rails, and returns the curve across them.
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
        let rails = self.rails(self.along.basis(s, 0));
        let slope = self.along.basis(s, 1);
        let values = rails.at(self.across.basis(t, 0));
        let slopes = rails.at(self.across.basis(t, 1));
        Tangents {
            point: rails.along.sum(|i| values[i]),
            along: slope.sum(|i| values[i]),
            across: rails.along.sum(|i| slopes[i]),
        }
    }

    /// The parameters of the nearest point that Newton's method reaches from `start`, within the domain.
    pub fn foot(&self, point: V3, start: V2) -> V2 {
        let mut at = start;
        let mut nearest = (self.at(start.x, start.y) - point).norm_squared();
        for _ in 0..12 {
            let along = [self.along.basis(at.x, 0), self.along.basis(at.x, 1), self.along.basis(at.x, 2)];
            let rails = self.rails(along[0]);
            let knots = &self.across;
            let across =
                [rails.at(knots.basis(at.y, 0)), rails.at(knots.basis(at.y, 1)), rails.at(knots.basis(at.y, 2))];
            let partial = |i: usize, j: usize| along[i].sum(|row| across[j][row]);
            let away = partial(0, 0) - point;
            let ds = partial(1, 0);
            let dt = partial(0, 1);
            let metric = Matrix2::new(ds.dot(&ds), ds.dot(&dt), ds.dot(&dt), dt.dot(&dt));
            let twist = away.dot(&partial(1, 1));
            let bend = Matrix2::new(away.dot(&partial(2, 0)), twist, twist, away.dot(&partial(0, 2)));
            // Past a centre of curvature Newton's step would increase the distance. A step with the metric alone,
            // without the second derivatives, still reduces it.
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;
    use crate::Interval;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn foot_on_a_cylinder_is_radial(s in 0.0..10.0f64, angle in -1.3..1.3f64, radius in 0.45..5.0f64) {
            let on = |s: f64, angle: f64, radius: f64| V3::new(s, radius * angle.sin(), radius * angle.cos());
            let stations = Interval::new(0.0, 10.0).divided(5);
            let sites = Interval::new(-1.5, 1.5).divided(60);
            let grid: Vec<Vec<V3>> = stations.iter().map(|&s| sites.iter().map(|&t| on(s, t, 0.5)).collect()).collect();
            let surface = Surface::through(&stations, &sites, &grid);
            let foot = surface.foot(on(s, angle, radius), V2::new(5.0, angle + 0.2));
            let found = surface.tangents(foot.x, foot.y);
            prop_assert!((found.point - on(s, angle, 0.5)).norm() < 1e-4);
            prop_assert!((found.normal() - on(0.0, angle, 1.0)).norm() < 1e-3);
        }
    }
}
