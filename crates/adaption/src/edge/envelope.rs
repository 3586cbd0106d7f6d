//! Couples the sections: the shallowest smooth edge that is nowhere shallower than a section needs.
//!
//! The recession δ(s) is a spline that minimises `∫ δ + μ δ″² ds`, like a beam whose own weight lays it
//! on the needs, with its slope bounded by the blend ratio and its bend by the tool. It is stiff, so it
//! rides on the crests of ripple and noise. Round a nick it is supple, so that it comes back out at
//! the blend ratio and wastes no chord.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};
use recontour_geometry::Interval;
use recontour_geometry::curve::Curve;
use recontour_geometry::knots::Knots;
use recontour_refusal::Refusal;

/// The stiffness μ away from nicks. Between crests 5 mm apart, an edge this stiff sags by 0.5 µm.
const STIFF_MM3: f64 = 1500.0;
/// The stiffness μ round a nick. An edge this supple rounds off within 1.5 mm.
const SUPPLE_MM3: f64 = 3.0;
const KNOT_STEP_MM: f64 = 0.75;

pub struct Limits {
    pub blend_ratio: f64,
    /// The smallest radius with which the edge may bend along the span.
    pub least_radius_mm: f64,
    /// Whether the cut runs out beyond the low end and beyond the high end. At such an end, the recession must not be
    /// growing outwards.
    pub runs_out: [bool; 2],
}

/// Returns the recession as a curve over `s`. `needs` holds pairs of `s` and the least recession there. `nicks` holds
/// pairs of `s` and a nick's depth. All are in millimetres.
pub fn envelope(
    domain: Interval,
    needs: &[(f64, f64)],
    nicks: &[(f64, f64)],
    limits: &Limits,
) -> Result<Curve<f64>, Refusal> {
    let run_out = |&(s, depth): &(f64, f64)| Interval::new(s, s).grown(depth * limits.blend_ratio + 2.0);
    let nicks: Vec<Interval> = nicks.iter().map(run_out).collect();

    let knots = Knots::uniform(domain, KNOT_STEP_MM);
    let mut bending = Triplets::default();
    let mut weight = vec![0.0; knots.poles()];
    for (s, ds) in knots.quadrature() {
        let stiffness = if nicks.iter().any(|nick| nick.contains(s)) { SUPPLE_MM3 } else { STIFF_MM3 };
        let curvature = knots.basis(s, 2);
        for (i, a) in curvature.terms() {
            curvature
                .terms()
                .filter(|&(j, _)| j >= i)
                .for_each(|(j, b)| bending.add(i, j, 2.0 * stiffness * ds * a * b));
        }
        knots.basis(s, 0).terms().for_each(|(i, share)| weight[i] += share * ds);
    }

    let mut rows = Triplets::default();
    let mut bounds = Vec::new();
    let mut at_most = |s: f64, order: usize, sign: f64, bound: f64| {
        knots.basis(s, order).terms().for_each(|(i, share)| rows.add(bounds.len(), i, sign * share));
        bounds.push(bound);
    };
    for &(s, need) in needs.iter() {
        at_most(s, 0, -1.0, -need);
    }
    for (end, outwards, runs_out) in [(domain.low, -1.0, limits.runs_out[0]), (domain.high, 1.0, limits.runs_out[1])] {
        if runs_out {
            at_most(end, 1, outwards, 0.0);
        }
    }
    for sign in [-1.0, 1.0] {
        for s in domain.stepped(KNOT_STEP_MM / 3.0) {
            at_most(s, 1, sign, 1.0 / limits.blend_ratio);
        }
        for s in domain.stepped(KNOT_STEP_MM) {
            at_most(s, 2, sign, 1.0 / limits.least_radius_mm);
        }
    }

    let bending = bending.matrix(knots.poles(), knots.poles());
    let rows = rows.matrix(bounds.len(), knots.poles());
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver = DefaultSolver::new(&bending, &weight, &rows, &bounds, &[NonnegativeConeT(bounds.len())], settings)
        .map_err(|error| Refusal::NoSmoothEdge { status: error.to_string() })?;
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Ok(Curve { knots, poles: solver.solution.x }),
        status => Err(Refusal::NoSmoothEdge { status: status.to_string() }),
    }
}

#[derive(Default)]
struct Triplets(Vec<usize>, Vec<usize>, Vec<f64>);

impl Triplets {
    fn add(&mut self, row: usize, column: usize, value: f64) {
        self.0.push(row);
        self.1.push(column);
        self.2.push(value);
    }

    fn matrix(self, rows: usize, columns: usize) -> CscMatrix<f64> {
        CscMatrix::new_from_triplets(rows, columns, self.0, self.1, self.2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve(need: impl Fn(f64) -> f64, nicks: &[(f64, f64)], blend_ratio: f64) -> Curve<f64> {
        let domain = Interval::new(0.0, 80.0);
        let needs: Vec<(f64, f64)> = domain.stepped(0.5).into_iter().map(|s| (s, need(s))).collect();
        let edge =
            envelope(domain, &needs, nicks, &Limits { blend_ratio, least_radius_mm: 12.0, runs_out: [false; 2] })
                .unwrap();
        assert!(needs.iter().all(|&(s, need)| edge.at(s) > need - 1e-5));
        edge
    }

    #[test]
    fn ripple_is_not_copied_but_the_trend_is_followed() {
        let trend = |s: f64| 0.5 + 0.1 * (s / 15.0).sin();
        let edge = solve(|s| trend(s) + 0.02 * (2.0 * s).sin(), &[], 10.0);
        let above = Interval::around(Interval::new(2.0, 78.0).stepped(0.1).into_iter().map(|s| edge.at(s) - trend(s)));
        assert!(above.low > 0.017 && above.high < 0.022, "{above:?}");
    }

    #[test]
    fn a_slope_is_followed_to_both_ends() {
        let edge = solve(|s| 1.5 - 0.015 * s + 0.02 * (1.3 * s).cos(), &[], 10.0);
        assert!(edge.domain().stepped(0.1).into_iter().all(|s| (edge.derivative(s, 1) + 0.015).abs() < 0.003));
    }

    #[test]
    fn a_nick_runs_out_at_the_blend_ratio() {
        for ratio in [10.0, 25.0] {
            let edge = solve(|s| if (s - 40.0).abs() < 0.6 { 0.9 } else { 0.5 }, &[(40.0, 0.4)], ratio);
            let slopes =
                Interval::around(edge.domain().stepped(0.1).into_iter().map(|s| edge.derivative(s, 1) * ratio));
            assert!(slopes.high > 0.95 && slopes.high < 1.01 && slopes.low > -1.01, "{slopes:?}");
            assert!(edge.at(40.0 + 0.4 * ratio + 3.0) < 0.505);
        }
    }
}
