//! A five-axis mill as data: its axes, its cutter, its sensor, and what stands on its table.
//!
//! Nothing here knows a driver, a blade's design or a plan. Planner and verifier both start from this description.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

mod accuracy;
mod body;
pub mod chain;
pub mod clearance;
mod cutter;
pub mod dialect;
pub mod examples;
pub mod handshake;
mod limits;
mod machine;
mod macros;
mod neighbours;
mod placement;
pub mod probe;
mod programs;
pub mod scan_path;
pub mod scene;
pub mod sensor;
mod setup_sheet;
pub mod solids;
#[cfg(any(test, feature = "testing"))]
pub mod testing;

pub use self::accuracy::Accuracy;
pub use self::body::MachineBody;
pub use self::chain::Chain;
pub use self::cutter::Cutter;
pub use self::dialect::DialectId;
pub use self::limits::{RotaryTravel, Speed, Speeds, Spindle, TableSettings, Travel};
pub use self::machine::Machine;
pub use self::macros::Macro;
pub use self::neighbours::Neighbours;
pub use self::placement::{FixtureBlock, Placement};
pub use self::programs::{Programs, ToolPoint};
pub use self::scene::Scene;
pub use self::setup_sheet::SetupSheet;
pub use self::solids::ToolPose;
