//! A quadratic program: least squares for one small rigid step, with bounds on the height of every point.
//!
//! Soft bounds, which may give way, are all relaxed by the same amount, and that amount is minimised first. An
//! infeasible problem therefore tells by how much it is infeasible. Few bounds are ever active, so a bound is passed to
//! the solver only once a step violates it.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};
use nalgebra::Matrix6;
use recontour_geometry::Interval;
use recontour_refusal::weld::WeldRefusal;

use super::location::RigidStep;

/// The cost of relaxing the soft bounds by a millimetre, relative to the mean square of the heights.
const VIOLATION_WEIGHT: f64 = 100.0;
/// The limit on each component of a step. Heights change linearly with the step only up to about this size.
const MAX_STEP_MM: f64 = 1.0;
/// A bound that is violated by less than this counts as met.
const SLACK_MM: f64 = 1e-4;
/// At most this many violated bounds are added to the problem in one round.
const TAKEN: usize = 24;

#[derive(Clone, Copy)]
pub struct Term {
    pub height_mm: f64,
    pub gradient: RigidStep,
}

pub struct Bound {
    pub term: Term,
    pub range: Interval,
    pub gives_way: bool,
    /// The caller's index of the point that this bound applies to.
    pub point: usize,
}

impl Bound {
    fn broken_by(&self, step: &RigidStep) -> f64 {
        let height = self.term.height_mm + self.term.gradient.dot(step);
        (self.range.low - height).max(height - self.range.high)
    }

    /// Returns the distance in millimetres by which a hard bound is widened. An earlier step may have met the bound
    /// only to within [`SLACK_MM`], and the heights have been measured again since. A soft bound gets no such room.
    fn room(&self) -> f64 {
        if self.gives_way { 0.0 } else { self.broken_by(&RigidStep::zeros()).max(0.0) + SLACK_MM }
    }
}

pub struct Solution {
    pub step: RigidStep,
    /// If the bounds cannot all be met: the amount in millimetres by which they had to be relaxed, and the index of a
    /// point whose bound is then active.
    pub lack: Option<(f64, usize)>,
}

/// Finds the step that minimises the weighted sum of the terms' squares, subject to `bounds`.
pub fn solve(squares: &[(Term, f64)], bounds: &[Bound]) -> Result<Solution, WeldRefusal> {
    let total: f64 = squares.iter().map(|(_, weight)| weight).sum();
    let mut normal = Matrix6::identity() * 1e-8;
    let mut linear = RigidStep::zeros();
    for (Term { height_mm, gradient }, weight) in squares {
        normal += gradient * gradient.transpose() * (weight / total);
        linear += gradient * (height_mm * weight / total);
    }
    let free = normal.cholesky().map_or(RigidStep::zeros(), |normal| -normal.solve(&linear)).cap_magnitude(MAX_STEP_MM);
    let mut step = free;
    let mut given = 0.0;
    let mut taken = Vec::<&Bound>::new();
    for _ in 0..60 {
        let excess = |bound: &Bound| bound.broken_by(&step) - if bound.gives_way { given } else { bound.room() };
        let mut broken: Vec<(f64, &Bound)> =
            bounds.iter().map(|bound| (excess(bound), bound)).filter(|&(by, _)| by > 0.5 * SLACK_MM).collect();
        if broken.is_empty() {
            let binding = taken.iter().filter(|bound| bound.gives_way && excess(bound) > -SLACK_MM);
            let worst = binding.max_by(|a, b| a.broken_by(&free).total_cmp(&b.broken_by(&free)));
            return Ok(Solution {
                step,
                lack: (given > SLACK_MM).then(|| (given, worst.map_or(0, |bound| bound.point))),
            });
        }
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        // The worst violations are mostly at neighbouring points, so bounds are taken at even steps down the whole
        // list.
        taken.extend(broken.iter().step_by(broken.len().div_ceil(TAKEN)).map(|&(_, bound)| bound));
        (step, given) = bounded(&normal, &linear, &taken)?;
    }
    Err(WeldRefusal::Unsolved("too many rounds".into()))
}

fn bounded(normal: &Matrix6<f64>, linear: &RigidStep, bounds: &[&Bound]) -> Result<(RigidStep, f64), WeldRefusal> {
    let mut rows = Vec::<[f64; 7]>::new();
    let mut limits = Vec::new();
    let mut at_most = |gradient: RigidStep, way: f64, limit: f64| {
        if limit.is_finite() {
            rows.push(gradient.push(-way).into());
            limits.push(limit);
        }
    };
    for bound @ Bound { term, range, gives_way, .. } in bounds {
        at_most(term.gradient, f64::from(*gives_way), range.high + bound.room() - term.height_mm);
        at_most(-term.gradient, f64::from(*gives_way), term.height_mm + bound.room() - range.low);
    }
    (0..6)
        .flat_map(|i| [RigidStep::ith(i, 1.0), RigidStep::ith(i, -1.0)])
        .for_each(|part| at_most(part, 0.0, MAX_STEP_MM));
    at_most(RigidStep::zeros(), 1.0, 0.0);
    let upper: Vec<[f64; 7]> =
        (0..7).map(|i| std::array::from_fn(|j| if i <= j && j < 6 { normal[(i, j)] } else { 0.0 })).collect();
    let costs = linear.push(VIOLATION_WEIGHT);
    let cones = [NonnegativeConeT(limits.len())];
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let upper = CscMatrix::from(&upper);
    let rows = CscMatrix::from(&rows);
    let mut solver = DefaultSolver::new(&upper, costs.as_slice(), &rows, &limits, &cones, settings)
        .map_err(|error| WeldRefusal::Unsolved(error.to_string()))?;
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => {
            Ok((RigidStep::from_row_slice(&solver.solution.x[..6]), solver.solution.x[6]))
        }
        status => Err(WeldRefusal::Unsolved(status.to_string())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_pulls_the_fit_and_two_that_clash_tell_by_how_much() {
        let term = |height_mm: f64| Term { height_mm, gradient: RigidStep::x() };
        let bound = |point: usize, height_mm: f64| Bound {
            term: term(height_mm),
            range: Interval::new(-0.05, 0.05),
            gives_way: true,
            point,
        };
        let squares = [(term(0.01), 1.0), (term(-0.01), 1.0)];
        let pulled = solve(&squares, &[bound(0, 0.08), bound(1, 0.0)]).unwrap();
        assert!((pulled.step.x + 0.03).abs() < 1e-4 && pulled.lack.is_none());
        let (lack, point) = solve(&squares, &[bound(0, -0.04), bound(1, 0.1), bound(2, 0.0)]).unwrap().lack.unwrap();
        assert!((lack - 0.02).abs() < 1e-4 && point == 1, "{lack} {point}");
    }
}
