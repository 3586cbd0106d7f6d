//! Keeps the whole ball of the cutter out of the zones that must not be cut, and off a platform, shroud or snubber.
//!
//! A zone is the space between two planes normal to the span axis. Zones and snubbers divide the edge into bays,
//! which are repaired one by one. In each, the repair draws back until its run-out and the ball that cuts it are clear.

use recontour_geometry::Interval;
use recontour_refusal::Refusal;

use super::limits::LimitRefusal;
use super::profile::{spans, station, stretch};
use super::stretch::{Seater, Stretch};
use super::target::Target;
use crate::part::EdgePart;
use crate::part::limits::Zone;
use crate::part::nominal::EXIT_ROOM_MM;

/// The room along the span for the arcs on which a pass enters and leaves.
const RUN_IN_MM: f64 = 2.0;
/// The shortest stretch that is worth a repair, and the shortest run-out.
const SHORTEST_MM: f64 = 2.0;
/// The repair draws back by no more than this at a time, since its run-out changes with the wear that it ends in.
const MOST_RETREAT_MM: f64 = 3.0;
/// It draws back by this much more than it lacks.
const SPARE_MM: f64 = 0.25;
const ROUNDS: usize = 20;
/// Where the nose does not fit this near to an end by a fillet, the fillet is to blame and not the blade.
const BY_FILLET_MM: f64 = 3.0;

/// A part of the edge between no-cut zones and snubbers.
#[derive(Clone, Copy)]
pub struct Bay {
    /// The span positions that the ball may reach.
    allowed: Interval,
    /// The range of `s` that could be repaired with the shortest run-out.
    pub free: Interval,
}

/// Returns the bays that have room for a repair, by rising `s`.
pub fn bays(part: &EdgePart) -> Result<Vec<Bay>, LimitRefusal> {
    let mut zones: Vec<Interval> = part.file.no_cut_zones().map(Zone::span).collect();
    zones.extend(part.nominal.snubbers.iter().map(|snubber| spans(&part.nominal, snubber.stretch)));
    zones.sort_by(|a, b| a.low.total_cmp(&b.low));
    zones.push(Interval::new(f64::INFINITY, f64::INFINITY));
    let asked = spans(&part.nominal, part.repaired);
    let room_mm = part.file.tool.radius() + RUN_IN_MM + SHORTEST_MM;
    let mut bays = Vec::new();
    let mut longest_mm = f64::NEG_INFINITY;
    let mut from = f64::NEG_INFINITY;
    for zone in zones {
        let allowed = Interval::new(from, zone.low);
        let free = asked.within(allowed.grown(-room_mm));
        longest_mm = longest_mm.max(free.length());
        if free == asked {
            bays.push(Bay { allowed, free: part.repaired });
        } else if free.length() >= SHORTEST_MM {
            bays.push(Bay { allowed, free: stretch(&part.nominal, free).within(part.repaired) });
        }
        from = from.max(zone.high);
    }
    bays.sort_by(|a, b| a.free.low.total_cmp(&b.free.low));
    if bays.is_empty() { Err(no_room(part, longest_mm)) } else { Ok(bays) }
}

/// Returns the stretches that `seat_on` finds in the longest part of each bay that leaves the ball clear.
pub fn seat(
    seater: Seater,
    bays: &[Bay],
    seat_on: impl Fn(Interval) -> Result<Vec<Stretch>, Refusal>,
) -> Result<Vec<Stretch>, Refusal> {
    let mut seated = Vec::new();
    for &bay in bays {
        seated.extend(seat_in(seater, bay, &seat_on)?);
    }
    if seated.is_empty() {
        return Err(no_room(seater.part, 0.0).into());
    }
    Ok(seated.into_iter().flatten().collect())
}

/// Returns `None` if the run-outs leave nothing of the bay.
fn seat_in(
    Seater { part, worn, .. }: Seater,
    Bay { allowed, mut free }: Bay,
    seat_on: &impl Fn(Interval) -> Result<Vec<Stretch>, Refusal>,
) -> Result<Option<Vec<Stretch>>, Refusal> {
    let nominal = &part.nominal;
    // A span that the part file gives is kept to, and verification judges its ends.
    let beside_fillets = match part.file.repair.span_mm {
        Some(_) => Interval::new(f64::NEG_INFINITY, f64::INFINITY),
        None => nominal.free.grown(-(part.file.tool.radius() + EXIT_ROOM_MM)),
    };
    let is_bounded =
        [allowed.low, allowed.high, beside_fillets.low, beside_fillets.high].iter().any(|it| it.is_finite());
    let mut rounds = 0;
    while rounds == 0 || free.length() >= SHORTEST_MM {
        rounds += 1;
        let stretches = match seat_on(free) {
            Err(refusal @ Refusal::NoseDoesNotFit { span_mm, .. }) => {
                let s = station(nominal, span_mm);
                if beside_fillets.low.is_finite() && s < part.repaired.low + BY_FILLET_MM {
                    free.low = free.low.max(s) + 2.0 * SPARE_MM;
                } else if beside_fillets.high.is_finite() && s > part.repaired.high - BY_FILLET_MM {
                    free.high = free.high.min(s) - 2.0 * SPARE_MM;
                } else {
                    return Err(refusal);
                }
                continue;
            }
            stretches => stretches?,
        };
        if stretches.is_empty() || !is_bounded {
            return Ok(Some(stretches));
        }
        let target = Target::loft(part, worn, &stretches);
        let swept = Interval::around(swept(part, &target).flat_map(|span| [span.low, span.high]));
        let mut in_zones = [allowed.low - swept.low, swept.high - allowed.high];
        if nominal.span_at(free.low) > nominal.span_at(free.high) {
            in_zones.reverse();
        }
        let cut = target.surface.along.domain();
        let retreats = [in_zones[0].max(beside_fillets.low - cut.low), in_zones[1].max(cut.high - beside_fillets.high)]
            .map(|inside_mm| if inside_mm > 0.0 { (inside_mm + SPARE_MM).min(MOST_RETREAT_MM) } else { 0.0 });
        // If the ball is still not clear after the last round, `check` or the verification refuses the target.
        if retreats == [0.0; 2] || rounds >= ROUNDS {
            return Ok(Some(stretches));
        }
        free = Interval::new(free.low + retreats[0], free.high - retreats[1]);
    }
    Ok(None)
}

/// Builds the refusal for an edge whose longest free stretch is only `free_mm` long.
fn no_room(part: &EdgePart, free_mm: f64) -> LimitRefusal {
    let span_mm = spans(&part.nominal, part.repaired);
    let taken_mm = |zone: &Zone| zone.span().within(span_mm).length();
    match part.file.no_cut_zones().max_by(|a, b| taken_mm(a).total_cmp(&taken_mm(b))) {
        Some(zone) => LimitRefusal::NoRoom { zone: zone.to_string(), span_mm, short_mm: SHORTEST_MM - free_mm },
        None => LimitRefusal::NoRoomByFillets { span_mm },
    }
}

pub fn check(part: &EdgePart, target: &Target) -> Result<(), LimitRefusal> {
    for zone in part.file.no_cut_zones() {
        let mut inside = swept(part, target).map(|span| span.within(zone.span()));
        if let Some(span_mm) = inside.find(|inside| inside.length() > 0.0) {
            return Err(LimitRefusal::Touched { zone: zone.to_string(), span_mm });
        }
    }
    Ok(())
}

/// Returns for each piece of the target the range of span positions that any part of the ball reaches while it cuts,
/// enters or leaves.
fn swept(part: &EdgePart, target: &Target) -> impl Iterator<Item = Interval> {
    let radius = part.file.tool.radius();
    target.pieces.iter().map(move |piece| {
        let shares = Interval::new(0.0, 1.0).divided(80);
        let stations = piece.stepped(1.0).into_iter();
        let contacts = stations.flat_map(|s| shares.iter().map(move |&t| target.surface.tangents(s, t)));
        let centres = contacts.map(|on| (on.point + on.normal() * radius).dot(&part.nominal.edge.span_axis));
        Interval::around(centres).grown(radius + RUN_IN_MM)
    })
}
