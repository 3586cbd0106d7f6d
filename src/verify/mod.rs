//! Judges posted programs from their text alone, before they may leave the process.
//!
//! [`read`] gives the machine's steps and [`motion`] the tool's way. [`sweep`] keeps the tool out of all that must
//! stay, and [`stock`] shows what becomes of the material that must go.

mod clearance;
pub mod datum;
pub mod engagement;
pub mod figures;
mod finishing;
mod motion;
mod obstacles;
mod read;
pub mod scan;
mod scene;
mod solids;
mod stock;
mod sweep;
mod welded;

pub use self::finishing::Verifier;
pub use self::scene::Scene;
use crate::geometry::V3;

/// The tool, in the workpiece frame unless another is named.
#[derive(Clone, Copy)]
struct Pose {
    /// Of the ball.
    centre: V3,
    axis: V3,
}

/// Names a block or line in a message.
type Place<'a> = &'a (dyn Fn(usize) -> String + Sync);

#[cfg(test)]
mod tests;
