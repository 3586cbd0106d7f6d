//! What the flutes of a ball-end mill do to a small, flat patch of a blade, after Böß et al. (2017 and 2019).
//!
//! In a patch's frame, X runs along the feed and Y towards the passes that are still to come. Z runs along the
//! surface's normal, and is zero on the target surface. Lengths are in millimetres and angles in degrees.
//! docs/cutting.md gives the method.

mod balance;
mod conditions;
mod feeds;
mod mill;
mod patch;
mod table;

pub use balance::{Balance, Side};
pub use conditions::Conditions;
pub use feeds::Feed;
pub use mill::{Angles, Process};
pub use patch::{Cut, Dexel, Material, Patch, Window};
pub use table::Table;
