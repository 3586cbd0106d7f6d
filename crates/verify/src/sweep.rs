//! Moves the tool along every segment and finds how near it comes to each obstacle.
//!
//! The tool cannot close a gap faster than it moves, so the next look is taken one gap further on,
//! or after a least step where it touches. The ball's radius makes that step safe: between two looks
//! 0.25 mm apart, a ball of 4 mm radius can dip by 2 µm at most.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_machine::clearance::{Body, ClearanceRule};
use recontour_machine::scene::Obstacle;
use recontour_machine::solids::Rod;
use recontour_machine::{Scene, Speed, ToolPose};
use recontour_refusal::Refusal;

use crate::motion::Segment;
use crate::obstacles::Obstacles;
use crate::place::Place;

/// The deepest cut that is allowed into the target, or into the measured blade beside it.
pub const MAX_GOUGE_MM: f64 = 0.003;
/// Gaps are measured up to this width. A wider gap is reported as this value.
pub const WIDEST_MEASURED_GAP_MM: f64 = 10.0;
/// The most that the ball may dip towards a point unnoticed, between two checked poses. It sets the sweep's least step.
const DIP_MM: f64 = 0.002;
/// The number of segments that one thread takes at a time.
const RUN: usize = 256;

#[derive(Clone, Copy)]
pub struct Findings {
    pub gouge_mm: f64,
    /// The least clearance of the tool while it must not cut. The next two fields are those of the shank and the
    /// holder.
    pub rapid_mm: f64,
    pub shank_mm: f64,
    pub holder_mm: f64,
}

/// Judges the segments that are `wanted`, and refuses for the first block that breaks a limit.
pub fn check(
    obstacles: &Obstacles,
    rules: &[ClearanceRule],
    segments: &[Segment],
    wanted: &(dyn Fn(&Segment) -> bool + Sync),
    place: Place,
) -> Result<Findings, Refusal> {
    let radius = obstacles.radius_mm;
    let sweep = Sweep { segments, least_step_mm: (8.0 * radius * DIP_MM).sqrt() };
    let span = |near: &Nearest| near.pose.centre.dot(&obstacles.model.span_axis);
    let mut found = Findings {
        gouge_mm: 0.0,
        rapid_mm: WIDEST_MEASURED_GAP_MM,
        shank_mm: WIDEST_MEASURED_GAP_MM,
        holder_mm: WIDEST_MEASURED_GAP_MM,
    };
    let mut refusals = Vec::new();

    for rule in rules {
        let applies = |segment: &Segment| wanted(segment) && rule.holds_while(segment.cuts());
        let slack = |pose: ToolPose| {
            obstacles.scene.distance(&rule.rod, rule.obstacle, pose, WIDEST_MEASURED_GAP_MM) - rule.needed_mm
        };
        let turned =
            matches!(rule.obstacle, Obstacle::Body(_)).then(|| facing(&obstacles.scene, rule.obstacle, segments));
        let sweep = Sweep { segments: turned.as_deref().unwrap_or(segments), ..sweep };
        let Some(near) = sweep.nearest(&applies, rule.rod.lever(), 0.0, &slack) else { continue };
        let gap_mm = (near.slack_mm + rule.needed_mm).max(0.0);
        let needed_mm = rule.needed_mm;
        let least = match rule.body {
            Body::Idle => &mut found.rapid_mm,
            Body::Shank | Body::Tool => &mut found.shank_mm,
            Body::Holder | Body::Spindle => &mut found.holder_mm,
        };
        *least = least.min(gap_mm);
        if near.slack_mm < 0.0 {
            let place = place(near.segment.number);
            let what = body_name(rule.body, near.segment);
            let refusal = match rule.obstacle {
                Obstacle::Workpiece => Refusal::TooClose { place, what, span_mm: span(&near), gap_mm, needed_mm },
                other => Refusal::Collision { place, what, with: obstacles.scene.name(other), gap_mm, needed_mm },
            };
            refusals.push((near.segment.number, refusal));
        }
    }

    // `reach` is a sphere about the point one diameter above the tool tip. It holds all that the flutes between ball
    // and shank can touch, so they are checked in detail only where the blade enters it.
    let reach = Rod { heights: Interval::new(radius, radius), radius_mm: radius * 2_f64.sqrt(), is_round: true };
    let heights = Interval::new(0.0, radius).stepped(sweep.least_step_mm);
    let flutes =
        |pose: ToolPose| match obstacles.scene.distance(&reach, Obstacle::Workpiece, pose, WIDEST_MEASURED_GAP_MM) {
            gap if gap > obstacles.margin_mm => gap,
            _ => {
                let points = heights[1..].iter().map(|&height| pose.centre + pose.axis * height);
                let each = points.map(|point| obstacles.target_distance(point).min(obstacles.parent_distance(point)));
                Interval::around(each).low - radius
            }
        };
    let gouges: [(&'static str, f64, Slack); 3] = [
        ("the target", 0.0, &|pose| obstacles.target_distance(pose.centre) - radius),
        ("the blade beside the repair", 0.0, &|pose| obstacles.parent_distance(pose.centre) - radius),
        ("the blade, with the side of the tool,", radius, &flutes),
    ];
    for (what, lever, slack) in gouges {
        let applies = |segment: &Segment| wanted(segment) && segment.cuts();
        let slack = |pose: ToolPose| slack(pose) - obstacles.margin_mm;
        let Some(near) = sweep.nearest(&applies, lever, MAX_GOUGE_MM, &slack) else { continue };
        let number = near.segment.number;
        let depth_mm = -near.slack_mm;
        found.gouge_mm = found.gouge_mm.max(depth_mm);
        if depth_mm > MAX_GOUGE_MM {
            refusals.push((number, Refusal::Gouge { place: place(number), what, span_mm: span(&near), depth_mm }));
        }
    }
    refusals.into_iter().min_by_key(|&(number, _)| number).map_or(Ok(found), |(_, refusal)| Err(refusal))
}

/// Returns the segments as they run past an obstacle that does not move with the workpiece.
fn facing(scene: &Scene, obstacle: Obstacle, segments: &[Segment]) -> Vec<Segment> {
    let end = |segment: &Segment| scene.facing(obstacle, segment.to, segment.rotary);
    let turned = |i: usize| Segment { from: end(&segments[i.saturating_sub(1)]), to: end(&segments[i]), ..segments[i] };
    (0..segments.len()).into_par_iter().map(turned).collect()
}

/// A part of the tool, as a message names it.
fn body_name(body: Body, segment: &Segment) -> &'static str {
    match body {
        Body::Idle if segment.speed == Speed::Rapid => "the tool at rapid",
        Body::Idle => "the tool, with the spindle off,",
        Body::Shank => "the tool's shank",
        Body::Tool => "the tool",
        Body::Holder => "the holder",
        Body::Spindle => "the spindle",
    }
}

/// A function that gives the slack at a pose: how much nearer the tool could come, in millimetres. It is negative where
/// the tool is too near.
type Slack<'a> = &'a (dyn Fn(ToolPose) -> f64 + Sync);

struct Nearest<'a> {
    slack_mm: f64,
    segment: &'a Segment,
    pose: ToolPose,
}

struct Sweep<'a> {
    segments: &'a [Segment],
    least_step_mm: f64,
}

impl<'a> Sweep<'a> {
    /// Finds the pose with the least slack in the first block whose slack falls below `-allowed`. If no block does, it
    /// finds the pose with the least slack of all. `lever` bounds the distance from the ball's centre to any point of
    /// the tool that `slack` looks at.
    fn nearest(
        &self,
        applies: &(dyn Fn(&Segment) -> bool + Sync),
        lever: f64,
        allowed: f64,
        slack: Slack,
    ) -> Option<Nearest<'a>> {
        let keep = |nearest: Option<Nearest<'a>>, next: Nearest<'a>| match nearest {
            Some(kept) if kept.slack_mm < -allowed && kept.segment.number != next.segment.number => Some(kept),
            Some(kept) if kept.slack_mm <= next.slack_mm => Some(kept),
            _ => Some(next),
        };
        let march = |run: &'a [Segment]| {
            let mut nearest = None::<Nearest>;
            let mut free = 0.0;
            for segment in run {
                if nearest
                    .as_ref()
                    .is_some_and(|near| near.slack_mm < -allowed && near.segment.number != segment.number)
                {
                    break;
                }
                if !applies(segment) {
                    free = 0.0;
                    continue;
                }
                let Segment { from, to, .. } = segment;
                let way = (to.centre - from.centre).norm() + lever * (to.axis - from.axis).norm() + 1e-9;
                let mut left = way;
                while left > 0.0 && free < left {
                    left = (left - free.max(self.least_step_mm)).max(0.0);
                    let pose = segment.at(1.0 - left / way);
                    // A NaN must fail the check, not slip through it.
                    let here = Some(slack(pose)).filter(|slack| !slack.is_nan()).unwrap_or(f64::NEG_INFINITY);
                    (nearest, free) = (keep(nearest, Nearest { slack_mm: here, segment, pose }), here.max(0.0));
                }
                free -= left;
            }
            nearest
        };
        self.segments.par_chunks(RUN).filter_map(march).collect::<Vec<_>>().into_iter().fold(None, keep)
    }
}
