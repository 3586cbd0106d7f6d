//! Keeps the whole ball of the cutter out of the zones that must not be cut.
//!
//! A zone is the space between two planes normal to the span axis. One at an end of the repair shortens it, until
//! the run-out and the ball that cuts it are clear. One in the middle is refused: a job cuts one stretch.

use recontour_geometry::Interval;
use recontour_refusal::Refusal;

use super::limits::LimitRefusal;
use super::profile::{spans, stretch};
use super::seat::Seat;
use super::target::Target;
use super::worn::Worn;
use crate::part::EdgePart;
use crate::part::limits::Zone;

/// The room along the span for the arcs on which a pass enters and leaves.
const RUN_IN_MM: f64 = 2.0;
/// The shortest stretch that is worth a repair, and the shortest run-out.
const SHORTEST_MM: f64 = 2.0;
/// The repair draws back by no more than this at a time, since its run-out changes with the wear that it ends in.
const MOST_RETREAT_MM: f64 = 3.0;
const ROUNDS: usize = 20;

/// Returns the seat that `seat_on` finds for the longest stretch that can be repaired clear of the no-cut zones.
pub fn seat(
    part: &EdgePart,
    worn: &Worn,
    seat_on: impl Fn(Interval) -> Result<Seat, Refusal>,
) -> Result<Seat, Refusal> {
    let mut zones: Vec<&Zone> = part.file.no_cut_zones().collect();
    if zones.is_empty() {
        return seat_on(part.repaired);
    }
    let asked = spans(&part.nominal, part.repaired);
    let room = part.file.tool.radius() + RUN_IN_MM + SHORTEST_MM;
    let mut free = asked;
    let mut allowed = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
    // The zones are taken from the ends inwards, so that a zone next to an end zone counts as an end zone too.
    let inset = |zone: &Zone| (zone.span().low - asked.low).min(asked.high - zone.span().high);
    zones.sort_by(|a, b| inset(a).total_cmp(&inset(b)));
    let mut nearest = zones[0];
    for zone in zones {
        let span = zone.span();
        let before = free;
        let below = span.low - free.low;
        let above = free.high - span.high;
        if below.min(above) > room + SHORTEST_MM {
            return Err(
                LimitRefusal::InTheMiddle { zone: zone.to_string(), span_mm: asked, length_mm: span.length() }.into()
            );
        } else if below < above {
            allowed.low = allowed.low.max(span.high);
        } else {
            allowed.high = allowed.high.min(span.low);
        }
        free = free.within(allowed.grown(-room));
        if free != before && before.length() >= SHORTEST_MM {
            nearest = zone;
        }
    }
    let mut rounds = 0;
    loop {
        if free.length() < SHORTEST_MM {
            let short_mm = SHORTEST_MM - free.length();
            return Err(LimitRefusal::NoRoom { zone: nearest.to_string(), span_mm: asked, short_mm }.into());
        }
        let seat = seat_on(stretch(&part.nominal, free).within(part.repaired))?;
        let swept = swept(part, &Target::loft(part, worn, &seat));
        let retreats = [allowed.low - swept.low, swept.high - allowed.high]
            .map(|inside| if inside > 0.0 { (inside + 0.25).min(MOST_RETREAT_MM) } else { 0.0 });
        rounds += 1;
        // If the ball still enters a zone after the last round, `check` refuses the target.
        if retreats == [0.0; 2] || rounds == ROUNDS {
            return Ok(seat);
        }
        free = Interval::new(free.low + retreats[0], free.high - retreats[1]);
    }
}

pub fn check(part: &EdgePart, target: &Target) -> Result<(), LimitRefusal> {
    part.file.no_cut_zones().try_for_each(|zone| {
        let inside = swept(part, target).within(zone.span());
        if inside.length() > 0.0 {
            Err(LimitRefusal::Touched { zone: zone.to_string(), span_mm: inside })
        } else {
            Ok(())
        }
    })
}

/// Returns the range of span positions that any part of the ball reaches while it cuts, enters or leaves.
fn swept(part: &EdgePart, target: &Target) -> Interval {
    let surface = &target.surface;
    let radius = part.file.tool.radius();
    let shares = Interval::new(0.0, 1.0).divided(80);
    let stations = surface.along.domain().stepped(1.0).into_iter();
    let contacts = stations.flat_map(|s| shares.iter().map(move |&t| surface.tangents(s, t)));
    let centres = contacts.map(|on| (on.point + on.normal() * radius).dot(&part.nominal.edge.span_axis));
    Interval::around(centres).grown(radius + RUN_IN_MM)
}
