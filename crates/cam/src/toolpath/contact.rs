//! A finishing path as the workpiece sees it. Nothing here knows a machine's axes.

use recontour_geometry::V3;
use recontour_machine::Speed;

/// The thinning of links. Between two kept points the ball strays by at most this distance, and a rotary axis turns by
/// at most this angle.
const LINK_THINNING: Thinning = Thinning { tolerance_mm: 0.25, most_turn_deg: 5.0 };

/// One pose of the tool, in the workpiece frame.
#[derive(Clone, Copy)]
pub struct Contact {
    /// Where the tool touches the surface that it makes. Off the target, that surface is an offset of the target.
    pub point: V3,
    /// The surface's outward normal at `point`.
    pub normal: V3,
    /// The unit vector from the tool's tip towards its holder.
    pub axis: V3,
    /// Whether the tool moves to this pose at feed or at rapid.
    pub speed: Speed,
}

impl Contact {
    pub fn ball_centre(&self, radius_mm: f64) -> V3 {
        self.point + self.normal * radius_mm
    }
}

/// The limits within which a densely sampled leg is reduced to fewer moves.
#[derive(Clone, Copy)]
pub struct Thinning {
    pub tolerance_mm: f64,
    /// The most that a rotary axis may turn in one move.
    pub most_turn_deg: f64,
}

/// A run of poses that is thinned as one. Without a thinning, each pose becomes a move.
pub struct Leg {
    pub contacts: Vec<Contact>,
    pub thinning: Option<Thinning>,
}

#[derive(Default)]
pub struct ContactPath {
    pub legs: Vec<Leg>,
}

impl ContactPath {
    /// Adds poses that are all kept.
    pub fn add_corners(&mut self, contacts: Vec<Contact>) {
        self.legs.push(Leg { contacts, thinning: None });
    }

    /// Adds densely sampled poses of a cut, which will be thinned within the given limits.
    pub fn add_cut(&mut self, contacts: Vec<Contact>, thinning: Thinning) {
        self.legs.push(Leg { contacts, thinning: Some(thinning) });
    }

    /// Adds densely sampled poses of a link, which is a move through the air between two cuts.
    pub fn add_link(&mut self, contacts: Vec<Contact>) {
        self.add_cut(contacts, LINK_THINNING);
    }
}
