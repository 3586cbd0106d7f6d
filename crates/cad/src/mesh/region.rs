//! The part of a chart that a face covers.
//!
//! The boundary is a set of segments in the unit square, cut where they cross a seam. Two positions are on the same
//! side of it if a path between them crosses it an even number of times, so one position known to be outside or
//! inside settles all others. Seam edges, which are used twice, cancel, and files that omit them need no special case.

use recontour_geometry::V3;

use super::chart::{Chart, Foot, Side, Uv};
use super::edges::{Edges, Loops, seam};
use crate::error::Result;
use crate::vector::{confine, lerp};

/// The v of the datum line. The paths that count crossings run along this line, and then parallel to the v axis. The
/// value is not a round number, so that no corner of the boundary lies on it.
const DATUM: f64 = 0.487_135_792_468;
const STRIPS: usize = 512;

#[derive(Clone, Copy)]
pub struct Node {
    pub uv: Uv,
    /// The point in space as the edge gives it, which a neighbouring face shares.
    pub point: V3,
}

pub struct Segment {
    pub ends: [Node; 2],
    /// Where the segment comes from: the loop's index, the index of the edge use within it, and the range of fractions
    /// of that use. It is `None` for a segment that bridges a gap between edges.
    pub source: Option<(usize, usize, [f64; 2])>,
}

pub struct Region {
    pub segments: Vec<Segment>,
    /// For each strip of u, the segments that reach into it. Each segment has its end of lower u first.
    strips: Vec<Vec<[Uv; 2]>>,
    /// The values of u, in increasing order, at which the boundary crosses the datum line.
    datum: Vec<f64>,
    inside_is_odd: bool,
}

impl Region {
    pub fn new(chart: &Chart, edges: &Edges, loops: &Loops) -> Result<Self> {
        let segments = trace(chart, edges, loops)?;
        let mut region = Self { segments, strips: vec![Vec::new(); STRIPS], datum: Vec::new(), inside_is_odd: false };
        for segment in &region.segments {
            let [a, b] = segment.ends.map(|node| node.uv);
            let [a, b] = if a <= b { [a, b] } else { [b, a] };
            chart.job.work.spend(20 * (1 + strip(b[0]) - strip(a[0])))?;
            for strip in region.strips[strip(a[0])..=strip(b[0])].iter_mut() {
                strip.push([a, b]);
            }
            if (a[1] < DATUM) != (b[1] < DATUM) {
                region.datum.push(lerp([a[0], b[0]], (DATUM - a[1]) / (b[1] - a[1])));
            }
        }
        region.datum.sort_by(f64::total_cmp);

        let open =
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(|&(axis, end)| chart.sides[axis][end] == Side::Open);
        region.inside_is_odd = if region.segments.is_empty() {
            false
        } else if let Some((axis, end)) = open {
            let mut beyond = [DATUM; 2];
            beyond[axis] = [-1.0, 2.0][end];
            !region.is_odd(beyond)
        } else if let Some(seam) = seam(loops) {
            region.is_odd(inward(chart.project(seam.edge.at(DATUM), None)?.uv))
        } else {
            region.left_is_odd()
        };
        Ok(region)
    }

    fn is_odd(&self, [u, v]: Uv) -> bool {
        let crosses = |[a, b]: &&[Uv; 2]| {
            a[0] <= u && u < b[0] && {
                let level = a[1] + (b[1] - a[1]) * (u - a[0]) / (b[0] - a[0]);
                (level < v) != (level < DATUM)
            }
        };
        (self.datum.partition_point(|&at| at <= u) + self.strips[strip(u)].iter().filter(crosses).count()) % 2 == 1
    }

    /// Whether the area to the left of the boundary has an odd crossing count. The segments vote, weighted by length,
    /// since a segment on a side of the square may have its left outside the square.
    fn left_is_odd(&self) -> bool {
        let vote = |segment: &Segment| {
            let [a, b] = segment.ends.map(|node| node.uv);
            let left = [a[0].midpoint(b[0]) - 0.01 * (b[1] - a[1]), a[1].midpoint(b[1]) + 0.01 * (b[0] - a[0])];
            let odd = self.is_odd(inward(left.map(|x| x.rem_euclid(1.0))));
            (b[0] - a[0]).hypot(b[1] - a[1]) * if odd { 1.0 } else { -1.0 }
        };
        self.segments.iter().step_by(1 + self.segments.len() / 1000).map(vote).sum::<f64>() > 0.0
    }

    pub fn contains(&self, chart: &Chart, uv: Uv) -> Result<bool> {
        chart.job.work.spend(4 + self.strips[strip(uv[0])].len() / 2)?;
        Ok(self.is_odd(inward(uv)) == self.inside_is_odd)
    }
}

fn strip(u: f64) -> usize {
    ((u * STRIPS as f64) as usize).min(STRIPS - 1)
}

fn inward(uv: Uv) -> Uv {
    uv.map(|x| confine(x, [1e-11, 1.0 - 1e-11]))
}

/// Projects the loops onto the chart.
fn trace(chart: &Chart, edges: &Edges, loops: &Loops) -> Result<Vec<Segment>> {
    let mut segments = Vec::new();
    for (loop_index, uses) in loops.iter().enumerate() {
        let mut hint = None;
        let mut nodes: Vec<(usize, f64, Node)> = Vec::new();
        for (index, used) in uses.iter().enumerate() {
            for (fraction, point) in edges.samples(used) {
                chart.job.work.spend(200)?;
                let given = used.edge.parameters(fraction).map(|at| Foot { uv: chart.uv(at), distance: 0.0 });
                let foot = chart.project(point, given.or(hint))?;
                let mut uv = chart.snap(foot.uv)?;
                for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    if matches!(chart.sides[axis][end], Side::Pole(pole) if pole.metric_distance(&point) < chart.job.micron)
                    {
                        uv[axis] = end as f64;
                    }
                }
                hint = chart.pole(uv).is_none().then_some(foot);
                nodes.push((index, fraction, Node { uv, point }));
            }
        }
        // Edges that meet share one node, so that rounding cannot leave a sliver between them.
        for k in 0..nodes.len() {
            let next = (k + 1) % nodes.len();
            let [a, b] = [nodes[k].2, nodes[next].2];
            let joint = next == 0 || nodes[k].0 != nodes[next].0;
            let close = (0..2).all(|axis| (a.uv[axis] - b.uv[axis]).abs() < 0.01);
            if joint && close && a.point.metric_distance(&b.point) < chart.job.micron / 4.0 {
                nodes[k].2 = b;
            }
        }
        for (k, &(index, from, a)) in nodes.iter().enumerate() {
            let (next, to, b) = nodes[(k + 1) % nodes.len()];
            let source = (index == next && from < to).then_some((loop_index, index, [from, to]));
            link(chart, [a, b], source, &mut segments)?;
        }
    }
    Ok(segments)
}

/// Adds the segment between two nodes by the short way, in two parts if that is across a seam.
fn link(
    chart: &Chart,
    mut ends: [Node; 2],
    source: Option<(usize, usize, [f64; 2])>,
    out: &mut Vec<Segment>,
) -> Result<()> {
    if ends.iter().all(|end| chart.pole(end.uv).is_some()) && source.is_none() {
        return Ok(());
    }
    for k in 0..2 {
        if let Some(axis) = chart.pole(ends[k].uv) {
            ends[k].uv[1 - axis] = ends[1 - k].uv[1 - axis];
        }
    }
    for axis in (0..2).filter(|&axis| chart.is_closed(axis)) {
        let [a, b] = ends.map(|end| end.uv[axis]);
        if (a - b).abs() <= 0.5 {
            continue;
        }
        if let Some(k) = (0..2).find(|&k| ends[k].uv[axis].fract() == 0.0) {
            ends[k].uv[axis] = 1.0 - ends[k].uv[axis];
            continue;
        }
        let side = a.round();
        let share = (side - a) / (b + (a - b).signum() - a);
        let [from, mut to] = ends.map(|end| end.uv[1 - axis]);
        if chart.is_closed(1 - axis) {
            to += (from - to).round();
        }
        let mut uv = [lerp([from, to], share); 2].map(|x| if (0.0..=1.0).contains(&x) { x } else { x.rem_euclid(1.0) });
        uv[axis] = side;
        let cut = Node { uv, point: chart.point(uv)? };
        let part = |range: [f64; 2]| source.map(|(ring, index, whole)| (ring, index, range.map(|s| lerp(whole, s))));
        link(chart, [ends[0], cut], part([0.0, share]), out)?;
        return link(chart, [cut, ends[1]], part([share, 1.0]), out);
    }
    if ends[0].uv != ends[1].uv {
        out.push(Segment { ends, source });
    }
    Ok(())
}
