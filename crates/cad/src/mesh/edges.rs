//! The samples along each edge. Edges are matched by shape, since most IGES files do not say which are shared.

use std::collections::{BTreeMap, HashSet};

use recontour_geometry::V3;

use super::Job;
use crate::error::Result;
use crate::face::{Edge, Face};
use crate::vector::{Direction, lerp};

/// The work charged for keeping a sample, which bounds their number.
const SAMPLE_COST: usize = 500;

/// One face's use of a shared edge.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub edge: &'a Edge,
    pub shared: usize,
    backwards: bool,
}

impl Use<'_> {
    /// Converts a fraction of this use to one of the shared edge, or back.
    pub fn convert(&self, fraction: f64) -> f64 {
        if self.backwards { 1.0 - fraction } else { fraction }
    }
}

pub type Loops<'a> = Vec<Vec<Use<'a>>>;

/// Finds a seam, which is an edge that the face uses twice because the face lies on both its sides.
pub fn seam<'a>(loops: &Loops<'a>) -> Option<Use<'a>> {
    let mut seen = HashSet::new();
    loops.iter().flatten().find(|used| !seen.insert(used.shared)).copied()
}

struct Shared<'a> {
    edge: &'a Edge,
    /// The samples along the edge, each a fraction and its point, in order of increasing fraction.
    samples: Vec<(f64, V3)>,
}

#[derive(Default)]
pub struct Edges<'a> {
    shared: Vec<Shared<'a>>,
    /// The indices of the shared edges, keyed by their midpoint's position along a skew direction, in micrometres.
    index: BTreeMap<i64, Vec<usize>>,
}

impl<'a> Edges<'a> {
    /// Registers a face's edges, and returns its loops as uses of shared edges. Edges of no length are left out.
    pub fn register(&mut self, face: &'a Face, job: &Job) -> Result<Loops<'a>> {
        let mut register =
            |edges: &'a Vec<Edge>| edges.iter().filter_map(|edge| self.find(edge, job).transpose()).collect();
        face.loops.iter().map(&mut register).collect()
    }

    fn find(&mut self, edge: &'a Edge, job: &Job) -> Result<Option<Use<'a>>> {
        let marks = [0.0, 0.25, 0.5, 0.75, 1.0].map(|s| (s, edge.at(s)));
        let near = |a: V3, b: V3| a.metric_distance(&b) < job.micron / 4.0;
        if marks.iter().all(|mark| near(mark.1, marks[0].1)) {
            return Ok(None);
        }
        let key = (marks[2].1.dot(&V3::new(0.48, 0.61, 0.63)) / job.micron) as i64;
        for &shared in self.index.range(key.saturating_sub(1)..=key.saturating_add(1)).flat_map(|(_, all)| all) {
            let known = self.shared[shared].edge;
            job.work.spend(10 * known.cost())?;
            let mut uses = [false, true].into_iter().map(|backwards| Use { edge, shared, backwards });
            if let Some(used) = uses.find(|used| marks.iter().all(|&(s, at)| near(at, known.at(used.convert(s))))) {
                return Ok(Some(used));
            }
        }
        let shared = self.shared.len();
        self.shared.push(Shared { edge, samples: sample(edge, job)? });
        self.index.entry(key).or_default().push(shared);
        Ok(Some(Use { edge, shared, backwards: false }))
    }

    /// Returns the shared edge's samples in the direction of `used`, with their fractions measured along that use.
    pub fn samples(&self, used: &Use) -> Vec<(f64, V3)> {
        let mut samples: Vec<_> =
            self.shared[used.shared].samples.iter().map(|&(s, at)| (used.convert(s), at)).collect();
        if used.backwards {
            samples.reverse();
        }
        samples
    }

    pub fn points(&self, loops: &Loops) -> Vec<V3> {
        loops.iter().flatten().flat_map(|used| &self.shared[used.shared].samples).map(|sample| sample.1).collect()
    }

    /// Adds samples, each a shared edge and a fraction, then thins out those that would be welded together.
    pub fn add<'b>(&mut self, extra: impl Iterator<Item = &'b (usize, f64)>, job: &Job) -> Result<()> {
        for &(shared, fraction) in extra.filter(|(_, fraction)| 0.0 < *fraction && *fraction < 1.0) {
            let Shared { edge, samples } = &mut self.shared[shared];
            job.work.spend(SAMPLE_COST + edge.cost())?;
            samples.push((fraction, edge.at(fraction)));
        }
        for Shared { edge, samples } in &mut self.shared {
            let ends = edge.ends();
            // Samples close to a vertex are dropped. One that is nearer to the vertex than the curve's own end is would
            // make the boundary double back.
            let clear = [0, 1].map(|k| job.micron / 2.0 + 2.0 * ends[k].metric_distance(&edge.at(k as f64)));
            samples.retain(|&(s, at)| s == 0.0 || s == 1.0 || (0..2).all(|k| at.metric_distance(&ends[k]) > clear[k]));
            samples.sort_by(|a, b| a.0.total_cmp(&b.0));
            samples.dedup_by(|next, kept| next.0 < 1.0 && next.1.metric_distance(&kept.1) < job.micron / 2.0);
        }
        Ok(())
    }
}

/// Samples an edge by halving each of its spans until the chord is within tolerance of the curve.
fn sample(edge: &Edge, job: &Job) -> Result<Vec<(f64, V3)>> {
    let mut pending = edge.breaks();
    pending.reverse();
    pending.pop();
    let cost = SAMPLE_COST + 3 * edge.cost();
    let mut from = 0.0;
    let mut start = edge.at(0.0);
    let mut samples = vec![(0.0, edge.ends()[0])];
    while let Some(&to) = pending.last() {
        job.work.spend(cost)?;
        let end = edge.at(to);
        let off = |s: f64| (edge.at(lerp([from, to], s)) - start).across((end - start).unit()).norm();
        let sag = 1.125 * off(1.0 / 3.0).max(off(2.0 / 3.0));
        // A long span is always halved, since even a straight edge may be curved in a surface's parameters.
        if to - from > 0.13 || (to - from > 1e-7 && sag > job.tolerance(start.metric_distance(&end), sag) * 0.6) {
            pending.push(from.midpoint(to));
        } else {
            samples.push((to, if to == 1.0 { edge.ends()[1] } else { end }));
            (from, start) = (to, end);
            pending.pop();
        }
    }
    Ok(samples)
}
