//! Moves the tool along every segment and finds how near it comes to each obstacle.
//!
//! The tool cannot close a gap faster than it moves, so the next look is taken one gap further on,
//! or after a least step where it touches. The ball's radius makes that step safe: between two looks
//! 0.25 mm apart, a 4 mm ball can dip by 2 µm at most.

use rayon::prelude::*;

use super::obstacles::Obstacles;
use super::{Pose, Segment};
use crate::geometry::V3;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// The deepest cut into the target, or into the measured blade beside it.
const MAX_GOUGE: f64 = 0.003;
const RAPID_CLEARANCE: f64 = 0.5;
const SHANK_CLEARANCE: f64 = 0.2;
/// The most that the ball may dip towards a point between two looks.
const DIP: f64 = 0.002;

#[derive(Clone, Copy, Debug)]
pub struct Findings {
    /// The deepest cut into the target.
    pub gouge: f64,
    /// The least gap between the tool at rapid and the uncut blade.
    pub rapid_clearance: f64,
    /// The way that the tip goes at feed.
    pub feed_length: f64,
}

/// `place` names a segment's number in messages.
pub fn check(
    obstacles: &Obstacles,
    segments: &[Segment],
    place: &impl Fn(usize) -> String,
) -> Result<Findings, Refusal> {
    let radius = obstacles.tool.radius();
    let centre = |pose: Pose| pose.tip + pose.axis * radius;
    let least_step = (8.0 * radius * DIP).sqrt();
    let nearest = |speed: Speed, lever: f64, limit: f64, gap: &(dyn Fn(Pose) -> f64 + Sync)| {
        let each = segments.par_iter().filter(|segment| segment.speed == speed);
        let nearest = each.map(|segment| march(segment, lever, least_step, |pose| gap(pose) - limit));
        let nearest = nearest.min_by(|a, b| a.slack.total_cmp(&b.slack).then(a.number.cmp(&b.number)));
        nearest.map(|near| (near.slack + limit, near.number, near.tip.dot(&obstacles.span_axis)))
    };
    // The least gap along the tool's axis, from a height above its tip to the holder.
    let gap_from = |pose: Pose, mut height: f64| {
        let mut least = f64::INFINITY;
        while height <= obstacles.tool.stickout_mm {
            let gap = obstacles.stock_distance(pose.tip + pose.axis * height) - radius;
            (least, height) = (least.min(gap), height + gap.max(0.25 * radius));
        }
        least
    };
    let stickout = obstacles.tool.stickout_mm;
    let too_close = |found: Option<(f64, usize, f64)>, what: &'static str, needed_mm: f64| match found {
        Some((gap, number, span_mm)) if gap < needed_mm => {
            Err(Refusal::TooClose { place: place(number), what, span_mm, gap_mm: gap.max(0.0), needed_mm })
        }
        _ => Ok(found.map_or(f64::INFINITY, |(gap, ..)| gap)),
    };
    let gouged = |found: Option<(f64, usize, f64)>, what: &'static str| match found {
        Some((gap, number, span_mm)) if gap < -MAX_GOUGE => {
            Err(Refusal::Gouge { place: place(number), what, span_mm, depth_mm: -gap })
        }
        _ => Ok(found.map_or(f64::INFINITY, |(gap, ..)| gap)),
    };

    let rapids = nearest(Speed::Rapid, stickout, RAPID_CLEARANCE, &|pose| gap_from(pose, radius));
    let rapid_clearance = too_close(rapids, "the tool at rapid", RAPID_CLEARANCE)?;
    let target = nearest(Speed::Feed, radius, 0.0, &|pose| obstacles.target_distance(centre(pose)) - radius);
    let gap = gouged(target, "the target")?;
    if gap > MAX_GOUGE {
        return Err(Refusal::Unverifiable {
            place: place(0),
            cause: "no move of the program reaches the target".into(),
        });
    }
    let parent = nearest(Speed::Feed, radius, 0.0, &|pose| obstacles.parent_distance(centre(pose)) - radius);
    gouged(parent, "the blade beside the repair")?;
    let shank = nearest(Speed::Feed, stickout, SHANK_CLEARANCE, &|pose| gap_from(pose, 2.0 * radius));
    too_close(shank, "the tool's shank", SHANK_CLEARANCE)?;

    let feeds = segments.iter().filter(|segment| segment.speed == Speed::Feed);
    let feed_length = feeds.map(|segment| (segment.to.tip - segment.from.tip).norm()).sum();
    Ok(Findings { gouge: (-gap).max(0.0), rapid_clearance, feed_length })
}

struct Nearest {
    slack: f64,
    number: usize,
    tip: V3,
}

/// The least slack on one segment. No point of the tool that matters is farther than `lever` from its tip.
fn march(segment: &Segment, lever: f64, least_step: f64, slack: impl Fn(Pose) -> f64) -> Nearest {
    let Segment { from, to, number, .. } = *segment;
    let way = (to.tip - from.tip).norm() + lever * from.axis.angle(&to.axis);
    let (mut nearest, mut share) = (Nearest { slack: f64::INFINITY, number, tip: to.tip }, 1.0);
    // Backwards, since the start is the end of the segment before.
    while share > 0.0 {
        let pose = Pose { tip: from.tip.lerp(&to.tip, share), axis: from.axis.lerp(&to.axis, share).normalize() };
        // A number that is not one must fail the check, not slip through it.
        let here = slack(pose);
        let here = if here.is_nan() { f64::NEG_INFINITY } else { here };
        if here < nearest.slack {
            nearest = Nearest { slack: here, number, tip: pose.tip };
        }
        share -= here.max(least_step) / way;
    }
    nearest
}
