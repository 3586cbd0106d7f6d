//! Curves, and the pieces of them that edges and swept surfaces use.

use std::f64::consts::{FRAC_PI_8, TAU};
use std::rc::Rc;

use recontour_geometry::V3;
use recontour_geometry::nurbs::{KnotVector, Pole, curve_at};

use crate::vector::{Placement, confine, lerp};

pub const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Clone, Debug)]
pub enum Curve {
    /// A straight line, given by a point and the step for one unit of the parameter.
    Line(V3, V3),
    /// An ellipse, given by its centre and its radius vectors at angles of zero and a quarter turn.
    Ellipse(V3, [V3; 2]),
    Spline(KnotVector, Vec<Pole>),
    /// One or more pieces, joined end to end. The parameter starts at zero and runs at each piece's own rate.
    Chain(Vec<Piece>),
}

/// Part of a curve. The range may run backwards, and past the ends of a closed curve.
#[derive(Clone, Debug)]
pub struct Piece {
    pub curve: Rc<Curve>,
    pub range: [f64; 2],
}

impl Curve {
    pub fn domain(&self) -> [f64; 2] {
        match self {
            Self::Line(..) => UNBOUNDED,
            Self::Ellipse(..) => [0.0, TAU],
            Self::Spline(basis, _) => basis.domain(),
            Self::Chain(pieces) => [0.0, pieces.iter().map(Piece::extent).sum()],
        }
    }

    /// Returns the point and the tangent at `t`. A parameter beyond the domain wraps round.
    pub fn at(&self, t: f64) -> [V3; 2] {
        let [low, high] = self.domain();
        let slack = (high - low) * 1e-9;
        let t = if t < low - slack || t > high + slack { low + (t - low).rem_euclid(high - low) } else { t };
        match self {
            Self::Line(origin, step) => [*origin + *step * t, *step],
            Self::Ellipse(centre, [a, b]) => {
                let (sin, cos) = t.sin_cos();
                [*centre + *a * cos + *b * sin, *b * cos - *a * sin]
            }
            Self::Spline(basis, poles) => curve_at(basis, poles, t),
            Self::Chain(pieces) => {
                let mut rest = t;
                let mut index = 0;
                while index + 1 < pieces.len() && rest > pieces[index].extent() {
                    rest -= pieces[index].extent();
                    index += 1;
                }
                let Piece { curve, range: [from, to] } = &pieces[index];
                let sense = (to - from).signum();
                let [point, tangent] = curve.at(from + rest * sense);
                [point, tangent * sense]
            }
        }
    }

    /// Returns the increasing parameter values that divide the curve into smooth, simple spans.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Line(..) => Vec::new(),
            Self::Ellipse(..) => (0..=16).map(|k| f64::from(k) * FRAC_PI_8).collect(),
            Self::Spline(basis, _) => basis.breaks(),
            Self::Chain(pieces) => {
                let mut breaks = vec![0.0];
                let mut start = 0.0;
                for piece in pieces {
                    breaks.extend(piece.breaks()[1..].iter().map(|fraction| start + fraction * piece.extent()));
                    start += piece.extent();
                }
                breaks
            }
        }
    }

    /// Returns the work of one evaluation, counted in poles (control points) visited.
    pub fn cost(&self) -> usize {
        match self {
            Self::Line(..) | Self::Ellipse(..) => 8,
            Self::Spline(basis, _) => (basis.degree + 1).pow(2),
            Self::Chain(pieces) => pieces.iter().map(|piece| piece.curve.cost()).sum(),
        }
    }

    /// Returns the parameter of the curve's point that is nearest to `target`.
    fn nearest(&self, target: V3) -> f64 {
        if let Self::Line(origin, step) = self {
            return (target - *origin).dot(step) / step.dot(step);
        }
        let domain = self.domain();
        let miss = |t: f64| (self.at(t)[0].metric_distance(&target), t);
        let descend = |mut best: (f64, f64)| {
            for _ in 0..30 {
                let [point, tangent] = self.at(best.1);
                let step = (target - point).dot(&tangent) / tangent.dot(&tangent);
                let mut tries = (0..6).map(|k| miss(confine(best.1 + step / f64::from(1 << k), domain)));
                let Some(better) = tries.find(|next| next.0 < best.0) else { break };
                best = better;
            }
            best
        };
        let breaks = self.breaks();
        let quarters = breaks.windows(2).flat_map(|span| [0.0, 0.25, 0.5, 0.75].map(|s| lerp([span[0], span[1]], s)));
        let mut seeds: Vec<_> = quarters.chain([domain[1]]).map(miss).collect();
        seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The search starts from several seeds, since the nearest sample may be on the other side of a thin airfoil.
        seeds.into_iter().take(8).map(descend).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(domain[0], |best| best.1)
    }

    fn placed(&self, placement: &Placement) -> Self {
        match self {
            Self::Line(origin, step) => Self::Line(placement.point(*origin), placement.direction(*step)),
            Self::Ellipse(centre, radii) => {
                Self::Ellipse(placement.point(*centre), radii.map(|r| placement.direction(r)))
            }
            Self::Spline(basis, poles) => {
                let place = |pole: &Pole| Pole(placement.direction(pole.0) + placement.origin * pole.1, pole.1);
                Self::Spline(basis.clone(), poles.iter().map(place).collect())
            }
            Self::Chain(pieces) => Self::Chain(pieces.iter().map(|piece| piece.placed(placement)).collect()),
        }
    }

    pub fn over(self, range: [f64; 2]) -> Piece {
        Piece { curve: Rc::new(self), range }
    }

    pub fn whole(self) -> Piece {
        let domain = self.domain();
        self.over(domain)
    }

    /// The piece from one parameter to another, going round a closed curve if the direction demands it.
    pub fn between(self, [from, to]: [f64; 2], forwards: bool) -> Piece {
        let [low, high] = self.domain();
        let period = high - low;
        let size = self.at(low)[0].metric_distance(&self.at(lerp([low, high], 0.4))[0]);
        if period.is_finite() && self.at(low)[0].metric_distance(&self.at(high)[0]) <= 1e-4 * size {
            let sense = if forwards { 1.0 } else { -1.0 };
            let travel = ((to - from) * sense).rem_euclid(period);
            return self.over([from, from + sense * if travel < 1e-9 * period { period } else { travel }]);
        }
        // The range is limited to the domain. A piece that ran over an open curve several times would multiply its
        // breaks at each level of trimming.
        self.over(if (to - from).abs() > period { [from, to].map(|t| confine(t, [low, high])) } else { [from, to] })
    }

    /// The piece from one point to another. If they are the same point, that is the whole curve.
    pub fn joining(self, ends: [V3; 2], forwards: bool) -> Piece {
        let piece = {
            let range = ends.map(|end| self.nearest(end));
            self.between(range, forwards)
        };
        let [low, high] = piece.curve.domain();
        let gap = piece.curve.at(low)[0].metric_distance(&piece.curve.at(high)[0]);
        let nearly_closed =
            gap < 0.01 * piece.curve.at(low)[0].metric_distance(&piece.curve.at(lerp([low, high], 0.4))[0]);
        if piece.extent() == 0.0 && nearly_closed {
            return Piece { range: if forwards { [low, high] } else { [high, low] }, ..piece };
        }
        piece
    }
}

impl Piece {
    pub fn segment(from: V3, to: V3) -> Self {
        Curve::Line(from, to - from).over([0.0, 1.0])
    }

    pub fn polyline(points: &[V3]) -> Vec<Self> {
        points.windows(2).map(|pair| Self::segment(pair[0], pair[1])).collect()
    }

    fn extent(&self) -> f64 {
        (self.range[1] - self.range[0]).abs()
    }

    pub fn at(&self, fraction: f64) -> V3 {
        self.curve.at(lerp(self.range, fraction))[0]
    }

    pub fn reversed(self) -> Self {
        Self { range: [self.range[1], self.range[0]], ..self }
    }

    pub fn placed(&self, placement: &Placement) -> Self {
        self.curve.placed(placement).over(self.range)
    }

    /// Returns the curve's breaks as fractions of this piece, from zero to one.
    pub fn breaks(&self) -> Vec<f64> {
        let [low, high] = self.curve.domain();
        let turns = |t: f64| [-2.0, -1.0, 0.0, 1.0, 2.0].map(|turn| t + turn * (high - low));
        fractions(self.curve.breaks().into_iter().flat_map(turns), self.range)
    }

    /// Splits a piece that covers a whole chain into the chain's links. Any other piece is returned as the only link.
    pub fn links(self) -> Vec<Self> {
        match &*self.curve {
            Curve::Chain(links) if self.range == self.curve.domain() => {
                links.iter().cloned().flat_map(Self::links).collect()
            }
            _ => vec![self],
        }
    }
}

/// Converts the `values` that lie inside the range to fractions of it. The result is sorted, starts with zero and ends
/// with one.
pub fn fractions(values: impl IntoIterator<Item = f64>, [from, to]: [f64; 2]) -> Vec<f64> {
    let inside = values.into_iter().map(|t| (t - from) / (to - from)).filter(|s| (1e-7..1.0 - 1e-7).contains(s));
    let mut all: Vec<_> = inside.chain([0.0, 1.0]).collect();
    all.sort_by(f64::total_cmp);
    all.dedup_by(|a, b| *a - *b < 1e-9);
    all
}
