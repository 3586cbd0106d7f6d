//! A surface seen as a unit square: evaluation, projection, and what happens at the square's sides.

use recontour_geometry::V3;

use super::Job;
use crate::curve::fractions;
use crate::error::{Error, Result};
use crate::surface::Surface;
use crate::vector::{Direction, confine, lerp};

/// A position in the unit square.
pub type Uv = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Open,
    /// The side coincides with the opposite side, so the surface is closed in that direction.
    Seam,
    /// The side degenerates to this single point.
    Pole(V3),
}

pub struct Chart<'a> {
    pub job: &'a Job,
    surface: &'a Surface,
    /// The ranges of u and v that the square covers. An unbounded direction is cut just beyond the face's boundary.
    domain: [[f64; 2]; 2],
    /// The kind of each side of the square, indexed by axis and then by low or high end.
    pub sides: [[Side; 2]; 2],
    /// The starting points of searches. Each has the surface's own parameters, the point there, and the tangent in v.
    seeds: Vec<([f64; 2], V3, V3)>,
    cost: usize,
}

/// The result of a projection.
#[derive(Clone, Copy)]
pub struct Foot {
    pub uv: Uv,
    pub distance: f64,
}

impl<'a> Chart<'a> {
    pub fn new(surface: &'a Surface, boundary: &[V3], has_seam: bool, job: &'a Job) -> Result<Self> {
        if !surface.domain.iter().all(|[low, high]| low < high) {
            return Err(Error::damaged("the surface's range of parameters is empty"));
        }
        let domain = surface.domain;
        let sides = [[Side::Open; 2]; 2];
        let mut chart = Self { job, surface, domain, sides, seeds: Vec::new(), cost: surface.cost() };
        chart.sow()?;
        if !surface.is_bounded() {
            chart.crop(boundary)?;
        }
        // Where the file claims a seam, believe it even if the surface does not quite close.
        let gap = job.micron * if has_seam { 50.0 } else { 0.25 };
        for axis in 0..2 {
            let side = |end: f64| -> Result<Vec<V3>> {
                let along = [0.0, 0.19, 0.43, 0.61, 0.83, 1.0];
                along.iter().map(|&s| chart.point(if axis == 0 { [end, s] } else { [s, end] })).collect()
            };
            let ends = [side(0.0)?, side(1.0)?];
            let middle = side(0.5)?;
            let apart = |other: &[V3]| ends[0].iter().zip(other).map(|(a, b)| a.metric_distance(b)).fold(0.0, f64::max);
            let closed = apart(&ends[1]) < gap.min(apart(&middle) / 10.0);
            chart.sides[axis] = ends.each_ref().map(|end| match end[0] {
                _ if closed => Side::Seam,
                first if end.iter().all(|at| at.metric_distance(&first) < job.micron) => Side::Pole(first),
                _ => Side::Open,
            });
        }
        Ok(chart)
    }

    fn sow(&mut self) -> Result<()> {
        let [us, vs] = [0, 1].map(|axis| match self.domain[axis] {
            range if (range[1] - range[0]).is_finite() => {
                let breaks = self.breaks(axis);
                let middles = breaks.windows(2).flat_map(|span| [0.25, 0.75].map(|s| lerp([span[0], span[1]], s)));
                middles.map(|s| lerp(range, s)).collect()
            }
            range => vec![confine(0.0, [range[0] + 1.0, range[1] - 1.0])],
        });
        let stride = ((us.len() * vs.len()) as f64 / 8000.0).sqrt().ceil() as usize;
        for &u in us.iter().step_by(stride) {
            for &v in vs.iter().step_by(stride) {
                self.job.work.spend(200)?;
                let [point, _, by_v] = self.raw([u, v])?;
                self.seeds.push(([u, v], point, by_v));
            }
        }
        Ok(())
    }

    fn crop(&mut self, boundary: &[V3]) -> Result<()> {
        let mut reach = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for &point in boundary {
            let (_, found) = self.search(point)?;
            reach = [0, 1].map(|axis| [reach[axis][0].min(found[axis]), reach[axis][1].max(found[axis])]);
        }
        for (range, [low, high]) in self.domain.iter_mut().zip(reach) {
            let margin = 0.01 * (high - low) + 10.0 * self.job.micron;
            *range = [(range[0], low - margin), (range[1], high + margin)]
                .map(|(own, cut)| if own.is_finite() { own } else { cut });
            if !(range[1] - range[0]).is_normal() {
                return Err(Error::damaged("an endless surface has no boundary"));
            }
        }
        Ok(())
    }

    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        fractions(self.surface.breaks(axis), self.domain[axis])
    }

    pub fn is_closed(&self, axis: usize) -> bool {
        self.sides[axis][0] == Side::Seam
    }

    fn raw(&self, parameters: [f64; 2]) -> Result<[V3; 3]> {
        self.job.work.spend(self.cost)?;
        Ok(self.surface.at(parameters))
    }

    fn parameters(&self, uv: Uv) -> [f64; 2] {
        [0, 1].map(|axis| lerp(self.domain[axis], uv[axis]))
    }

    /// Converts the surface's own parameters to a position in the unit square.
    pub fn uv(&self, parameters: [f64; 2]) -> Uv {
        [0, 1].map(|axis| {
            let [low, high] = self.domain[axis];
            confine((parameters[axis] - low) / (high - low), [0.0, 1.0])
        })
    }

    pub fn point(&self, uv: Uv) -> Result<V3> {
        Ok(self.raw(self.parameters(uv))?[0])
    }

    /// Returns the point and the unit normal at `uv`. The normal is zero at a pole.
    pub fn tangent_plane(&self, uv: Uv) -> Result<[V3; 2]> {
        let [point, by_u, by_v] = self.raw(self.parameters(uv))?;
        Ok([point, by_u.cross(&by_v).unit()])
    }

    /// Finds the point of the surface that is nearest to `target`. The search starts at `hint`, and its result is
    /// accepted if it is about as close to the surface as the hint was. Otherwise the whole surface is searched.
    pub fn project(&self, target: V3, hint: Option<Foot>) -> Result<Foot> {
        let mut best = (f64::INFINITY, [0.0; 2]);
        if let Some(hint) = hint {
            best = self.descend(target, self.parameters(hint.uv))?;
        }
        if best.0 > hint.map_or(0.0, |hint| 1.2 * hint.distance) + self.job.micron / 20.0 {
            let other = self.search(target)?;
            if other.0 < best.0 - self.job.micron / 100.0 {
                best = other;
            }
        }
        if best.0 > 1000.0 * self.job.micron {
            return Err(Error::new(
                "the face's boundary does not lie on its surface",
                "heal the model in the CAD system and export it again",
            ));
        }
        Ok(Foot { uv: self.uv(best.1), distance: best.0 })
    }

    /// Returns the distance and the parameters of the surface's nearest point. It descends from several seeds, since
    /// the nearest seed may be on the other side of a thin airfoil.
    fn search(&self, target: V3) -> Result<(f64, [f64; 2])> {
        self.job.work.spend(2 * self.seeds.len())?;
        let along = self.surface.domain[1];
        let rank = |&([u, v], point, by_v): &([f64; 2], V3, V3)| {
            let endless = (along[1] - along[0]).is_infinite();
            let slid = if endless { confine(v + (target - point).dot(&by_v) / by_v.dot(&by_v), along) } else { v };
            let miss = point + by_v * (slid - v) - target;
            (miss.dot(&miss), [u, slid])
        };
        let mut seeds: Vec<_> = self.seeds.iter().map(rank).collect();
        if seeds.len() > 24 {
            seeds.select_nth_unstable_by(24, |a, b| a.0.total_cmp(&b.0));
            seeds.truncate(24);
        }
        seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (f64::INFINITY, [0.0; 2]);
        for (_, seed) in seeds {
            let found = self.descend(target, seed)?;
            if found.0 < best.0 {
                best = found;
            }
            if best.0 < self.job.micron / 20.0 {
                break;
            }
        }
        Ok(best)
    }

    /// Minimises the distance to `target` by Gauss-Newton steps from `at`, and returns the distance and the parameters.
    /// A step is halved until it reduces the distance. Once a side of the domain blocks it, the step runs along that
    /// side.
    fn descend(&self, target: V3, mut at: [f64; 2]) -> Result<(f64, [f64; 2])> {
        let mut here = self.raw(at)?;
        'steps: for _ in 0..40 {
            let [point, a, b] = here;
            let distance = here[0].metric_distance(&target);
            let miss = target - point;
            let aa = a.dot(&a);
            let ab = a.dot(&b);
            let bb = b.dot(&b);
            let am = a.dot(&miss);
            let bm = b.dot(&miss);
            let determinant = aa * bb - ab * ab;
            let mut step = [(am * bb - bm * ab) / determinant, (bm * aa - am * ab) / determinant];
            let blocked = |k: usize| !step[k].is_finite() || at[k] == self.domain[k][usize::from(step[k] > 0.0)];
            if blocked(0) || blocked(1) {
                let alone = [am / aa, bm / bb].map(|step| if step.is_finite() { step } else { 0.0 });
                let stuck = |k: usize| blocked(k) && !blocked(1 - k);
                step = [0, 1].map(|k| if stuck(k) { 0.0 } else { alone[k] });
            }
            if (a * step[0] + b * step[1]).norm() < self.job.micron * 1e-4 {
                break;
            }
            for halvings in 0..8 {
                let next = [0, 1].map(|k| confine(at[k] + step[k] / f64::from(1 << halvings), self.domain[k]));
                let there = self.raw(next)?;
                if there[0].metric_distance(&target) < distance {
                    (at, here) = (next, there);
                    continue 'steps;
                }
            }
            break;
        }
        Ok((here[0].metric_distance(&target), at))
    }

    /// Moves a position onto any side that it all but touches.
    pub fn snap(&self, mut uv: Uv) -> Result<Uv> {
        for axis in 0..2 {
            let mut moved = uv;
            moved[axis] = uv[axis].round();
            if moved != uv
                && (moved[axis] - uv[axis]).abs() < 0.01
                && self.point(moved)?.metric_distance(&self.point(uv)?) < 0.6 * self.job.micron
            {
                uv = moved;
            }
        }
        Ok(uv)
    }

    /// If `uv` lies on a side that degenerates to a pole, returns the axis that is constant along that side.
    pub fn pole(&self, uv: Uv) -> Option<usize> {
        (0..2).find(|&axis| (0..2).any(|end| uv[axis] == end as f64 && matches!(self.sides[axis][end], Side::Pole(_))))
    }
}
