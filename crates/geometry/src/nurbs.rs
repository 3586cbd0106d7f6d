//! Rational B-splines of any degree, as CAD files have them.
//!
//! Poles are held with their weights multiplied in, and divided out after summing.

use crate::V3;
use crate::cox_de_boor::raise_degree;

const MAX_DEGREE: usize = 25;

/// The reason why some degree, knots, poles and weights do not describe a valid spline.
#[derive(Debug)]
pub struct Malformed(pub String);

/// A degree and a checked, full knot vector.
#[derive(Clone, Debug)]
pub struct KnotVector {
    pub degree: usize,
    pub knots: Vec<f64>,
}

/// The values and derivatives of the basis functions that are not zero at one parameter. `first` is the index of the
/// first of them.
struct Functions {
    first: usize,
    values: [f64; MAX_DEGREE + 1],
    slopes: [f64; MAX_DEGREE + 1],
}

impl KnotVector {
    pub fn new(degree: usize, knots: Vec<f64>, poles: usize) -> Result<Self, Malformed> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(Malformed(format!("the degree {degree} is not between 1 and {MAX_DEGREE}")));
        }
        if poles <= degree || knots.len() != poles + degree + 1 {
            return Err(Malformed(format!("{} knots do not suit {poles} poles of degree {degree}", knots.len())));
        }
        if !knots.iter().all(|knot| knot.is_finite()) || !knots.is_sorted() || knots[degree] == knots[poles] {
            return Err(Malformed("the knots do not increase".into()));
        }
        Ok(Self { degree, knots })
    }

    pub fn poles(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.poles()]]
    }

    /// Returns the distinct knots of the domain. If there are few, the spans between them are subdivided.
    pub fn breaks(&self) -> Vec<f64> {
        let mut knots = self.knots[self.degree..=self.poles()].to_vec();
        knots.dedup();
        let parts = (16 / knots.len()).clamp(1, self.degree);
        let inner = |span: &[f64]| {
            let start = span[0];
            let step = (span[1] - span[0]) / parts as f64;
            (0..parts).map(move |k| start + step * k as f64)
        };
        knots.windows(2).flat_map(inner).chain([self.domain()[1]]).collect()
    }

    /// Returns the index of the knot that starts the span which holds `t`. That span is never an empty one.
    fn span(&self, t: f64) -> usize {
        let end = self.domain()[1];
        self.knots.partition_point(|&knot| knot <= t && knot < end) - 1
    }

    /// Evaluates the basis functions at `t`. Their derivatives come from the last step of the recurrence.
    fn at(&self, t: f64) -> Functions {
        let [start, end] = self.domain();
        let t = t.max(start).min(end);
        let span = self.span(t);
        let mut values = [0.0; MAX_DEGREE + 1];
        let mut slopes = [0.0; MAX_DEGREE + 1];
        values[0] = 1.0;
        let knot = |offset: isize| self.knots[span.saturating_add_signed(offset)];
        let add_ramp = |sum: f64, value: f64, knot: f64| sum + (t - knot) * value;
        for degree in 1..self.degree {
            raise_degree(&mut values[..=degree], knot, add_ramp, |_, _| {});
        }
        let degree = self.degree as f64;
        raise_degree(&mut values[..=self.degree], knot, add_ramp, |k, share| {
            slopes[k] -= degree * share;
            slopes[k + 1] += degree * share;
        });
        Functions { first: span - self.degree, values, slopes }
    }

    /// Clamps both ends of the knot vector by Boehm's knot insertion. `rows` has one row of points for each pole. The
    /// rows change, and the shape stays the same.
    pub fn clamp(mut self, rows: &mut Vec<Vec<V3>>) -> Self {
        let degree = self.degree;
        for _end in 0..2 {
            let start = self.domain()[0];
            while self.knots.iter().filter(|&&knot| knot == start).count() <= degree {
                let span = self.span(start);
                let blend = |i: usize| {
                    let share = (start - self.knots[i]) / (self.knots[i + degree] - self.knots[i]);
                    rows[i - 1].iter().zip(&rows[i]).map(|(&a, &b)| a.lerp(&b, share)).collect()
                };
                let blended: Vec<_> = (span + 1 - degree..=span).map(blend).collect();
                rows.splice(span + 1 - degree..span, blended);
                self.knots.insert(span + 1, start);
            }
            let unused = self.span(start) - degree;
            rows.drain(..unused);
            rows.reverse();
            self.knots = self.knots[unused..].iter().rev().map(|knot| -knot).collect();
        }
        self
    }
}

/// A control point times its weight, and the weight.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pole(pub V3, pub f64);

impl Pole {
    /// Pairs points with their weights, which default to 1. It fails unless there are `count` of each and every weight
    /// is positive.
    pub fn weigh(points: Vec<V3>, weights: Option<Vec<f64>>, count: usize) -> Result<Vec<Self>, Malformed> {
        let weights = weights.unwrap_or_else(|| vec![1.0; points.len()]);
        if points.len() != count || weights.len() != count || weights.iter().any(|&weight| weight <= 0.0) {
            return Err(Malformed("poles or weights are missing, or a weight is not positive".into()));
        }
        Ok(points.into_iter().zip(weights).map(|(point, weight)| Self(point * weight, weight)).collect())
    }

    fn add(&mut self, other: Self, factor: f64) {
        *self = Self(self.0 + other.0 * factor, self.1 + other.1 * factor);
    }

    fn point(self) -> V3 {
        self.0 * (1.0 / self.1)
    }

    /// Returns the derivative of the point by the quotient rule. `slope` is the derivative of the weighted point and of
    /// the weight.
    fn tangent(self, slope: Self) -> V3 {
        (slope.0 - self.point() * slope.1) * (1.0 / self.1)
    }
}

fn sum(functions: &Functions, degree: usize, poles: &[Pole]) -> [Pole; 2] {
    let [mut value, mut slope] = [Pole::default(); 2];
    for (k, &pole) in poles[functions.first..=functions.first + degree].iter().enumerate() {
        value.add(pole, functions.values[k]);
        slope.add(pole, functions.slopes[k]);
    }
    [value, slope]
}

/// The point and tangent of a curve.
pub fn curve_at(basis: &KnotVector, poles: &[Pole], t: f64) -> [V3; 2] {
    let [value, slope] = sum(&basis.at(t), basis.degree, poles);
    [value.point(), value.tangent(slope)]
}

/// The point and both tangents of a surface whose poles are listed with v running fastest.
pub fn surface_at([in_u, in_v]: &[KnotVector; 2], poles: &[Pole], [u, v]: [f64; 2]) -> [V3; 3] {
    let across = in_u.at(u);
    let along = in_v.at(v);
    let [mut value, mut by_u, mut by_v] = [Pole::default(); 3];
    for k in 0..=in_u.degree {
        let [row, slope] = sum(&along, in_v.degree, &poles[(across.first + k) * in_v.poles()..]);
        value.add(row, across.values[k]);
        by_u.add(row, across.slopes[k]);
        by_v.add(slope, across.values[k]);
    }
    [value.point(), value.tangent(by_u), value.tangent(by_v)]
}
