//! The adaption of an edge: from the nominal model and a cloud to a target surface, or to a refusal.
//!
//! 1. [`datum`] finds where the blade sits along its chord.
//! 2. [`worn`] measures the blade as it is: a smooth surface free of noise and outliers, and the [`damage`] in it.
//! 3. [`seat`] finds, along the span, the shallowest smooth path for the rigid nominal nose that goes under that
//!    damage: everywhere that [`keep_out`] allows, or for a [`blend`] only round the damage.
//! 4. [`target`] adds flanks that run out into the measured surface, and lofts the sections.
//! 5. [`limits`] holds the blade that this would leave against the engine manual.

pub mod apron;
mod bend;
pub mod blend;
mod chart;
pub mod chord;
mod coverage;
mod curl;
pub mod damage;
pub mod datum;
mod dents;
mod envelope;
pub mod facets;
mod fit;
mod keep_out;
mod likeness;
pub mod limits;
mod nicks;
mod noise;
pub mod nose;
pub mod profile;
mod rails;
mod sample;
pub mod seat;
pub mod site;
pub mod stretch;
mod support;
pub mod target;
mod trial;
mod views;
pub mod worn;

use recontour_geometry::Interval;
use recontour_geometry::stats::median;
use recontour_refusal::Refusal;
use recontour_refusal::damage::DamageRefusal;
use recontour_refusal::limit::{BlendRefusal, LimitRefusal};

use self::seat::{Behind, Seat};
use self::stretch::Seater;
use self::target::Target;
use self::worn::Worn;
use crate::edge::site::Root;
use crate::part::EdgePart;
use crate::part::outline::SIDES;
use crate::part::repair::RepairKind;

/// Seats the nose, once the scan is known to cover the least that any repair would cut. The seat has no stretch if
/// there is nothing to blend.
pub fn seat(part: &EdgePart, worn: &Worn) -> Result<Seat, Refusal> {
    seat_behind(part, worn, None)
}

/// Seats the nose as [`seat`] does, but `behind` an earlier seat of the same blade.
pub fn seat_behind(part: &EdgePart, worn: &Worn, behind: Option<Behind>) -> Result<Seat, Refusal> {
    let nominal = &part.nominal;
    let repair = &part.file.repair;
    let least = |s: f64| worn.tip_depth(s) + nominal.nose_depth(s) + repair.transition_mm;
    limits::check_zones(part)?;
    let is_blend = repair.kind == RepairKind::Blend;
    let bays = keep_out::bays(part)?;
    let to_repair = |bay: &keep_out::Bay| if is_blend { blend::sites(worn, bay.free) } else { vec![bay.free] };
    let cheapest = || seat::cheapest_scale(part, worn, &bays.iter().flat_map(to_repair).collect::<Vec<Interval>>());
    let scale = behind.map_or_else(cheapest, |behind| behind.first.scale);
    let seater = Seater { part, worn, scale, behind };
    let stretches = keep_out::seat(seater, &bays, |repaired| {
        // A curl leaves holes in the scan, and a hole may be a gap in the nose. This order of checks reports the real
        // cause.
        worn.damage.check_curls(part, repaired)?;
        coverage::check(worn, repaired, least, repair.max_gap_mm)?;
        worn.damage.check(part, repaired)?;
        if is_blend { blend::seat(seater, repaired) } else { Ok(vec![seater.seat(repaired, None)?]) }
    })?;
    Ok(Seat { stretches, scale })
}

/// Returns the surface to cut, if the blade is within its limits and all that would be cut was scanned.
pub fn target(part: &EdgePart, worn: &Worn, seat: &Seat) -> Result<Target, Refusal> {
    if seat.stretches.is_empty() {
        return Err(BlendRefusal::NoDamage.into());
    }
    let (s, loss_mm) = seat.worst(worn);
    if loss_mm > part.max_chord_loss_mm {
        return Err(limits::too_much_chord_lost(part, worn, s, loss_mm));
    }
    limits::check_registered_margin(part, worn, s, loss_mm)?;
    let (s, recession_mm) = seat.deepest_by(|_| 0.0);
    let most_mm = part.nominal.most_recession_mm;
    if recession_mm > most_mm && most_mm < part.max_chord_loss_mm {
        return Err(LimitRefusal::TooShallow { span_mm: part.nominal.span_at(s), recession_mm, most_mm }.into());
    }
    blend::check(part, worn, seat)?;
    let target = Target::loft(part, worn, &seat.stretches);
    check_scanned(part, worn, seat, &target)?;
    check_cut_out(part, worn, seat, &target)?;
    keep_out::check(part, &target)?;
    limits::check(part, worn, &target)?;
    Ok(target)
}

/// Checks that the lofted target clears every root that the seat was meant to go under.
pub fn check_cut_out(part: &EdgePart, worn: &Worn, seat: &Seat, target: &Target) -> Result<(), DamageRefusal> {
    /// The clearance that may be lost by lofting between sections.
    const SLACK_MM: f64 = 0.005;
    for site in seat.stretches.iter().flat_map(|stretch| worn.damage.to_cut_out(stretch.repaired)) {
        let short =
            |root: &Root| root.clearance_mm - target.clearance(&part.nominal, root.s, root.held()).unwrap_or(0.0);
        let short_mm = site.roots.iter().map(short).fold(0.0, f64::max);
        if short_mm > SLACK_MM {
            return Err(DamageRefusal::NotCutOut {
                kind: site.kind.name(),
                place: part.nominal.place_name(site.s, site.at),
                short_mm,
            });
        }
    }
    Ok(())
}

/// Returns how far the blade has moved sideways between two scans, by the flanks just behind `target`. It is the median
/// on the side and in the third of the span where that is greatest.
pub fn moved_mm(before: &Worn, after: &Worn, target: &Target) -> f64 {
    let edge = &before.nominal.edge;
    let ends = target.surface.along.domain().within(edge.domain()).divided(3);
    let of_third = |side: f64, third: Interval| {
        let moved = |s: f64| {
            let depth = edge.frame(s).flatten(target.surface.at(s, 0.5 + 0.5 * side)).x;
            after.section(s).flank(side, depth) - before.section(s).flank(side, depth)
        };
        median(&mut third.divided(10).into_iter().map(moved).collect::<Vec<f64>>()).map_or(0.0, f64::abs)
    };
    let thirds = ends.array_windows().map(|&[low, high]| Interval::new(low, high));
    thirds.flat_map(|third| SIDES.map(|side| of_third(side, third))).fold(0.0, f64::max)
}

/// Refuses a scan that misses any of what cutting this target would touch.
pub fn check_scanned(part: &EdgePart, worn: &Worn, seat: &Seat, target: &Target) -> Result<(), Refusal> {
    let nominal = &part.nominal;
    let repair = &part.file.repair;
    let deepest = |s: f64| seat.recession(s) + seat.scale * nominal.nose_depth(s) + repair.transition_mm;
    target.pieces.iter().try_for_each(|&piece| coverage::check(worn, piece, deepest, repair.max_gap_mm))
}

#[cfg(test)]
mod tests;
