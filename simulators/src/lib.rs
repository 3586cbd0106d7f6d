//! A simulated repair cell: a five-axis mill with a Heidenhain control and a Keyence laser sensor,
//! both served on loopback sockets in their own protocols.
//!
//! The machine runs the Klartext it is sent and cuts its [`Workpiece`]; the sensor ray-casts that
//! workpiece. Only the wire codecs are shared with the product, so the simulator can contradict it.
//!
//! Lengths are millimetres and angles degrees. Meshes are in the *table frame*: its origin is the
//! centre of the table's face, and its axes are the machine's with both rotary axes at zero. Inside the crate, time
//! is seconds since the cell started.

mod build;
mod cell;
mod clock;
mod config;
mod error;
mod errors;
mod geometry;
pub mod linuxcnc;
pub mod lsv2;
mod machine;
pub mod modbus;
mod net;
mod rehearsal;
pub mod sensor;
#[cfg(test)]
#[path = "../tests/common/blade.rs"]
mod test_blade;
mod workpiece;

pub use build::{Build, Language, RotaryAxis};
pub(crate) use build::{BuiltMill, Truth};
pub use cell::Cell;
pub use config::{BallTool, Config, MachineConfig};
pub use error::Error;
pub use errors::ErrorSizes;
pub use geometry::Mesh;
pub use rehearsal::{Reading, Rehearsal};
pub use workpiece::{
    Damage, DamageKind, Damaged, NoseForm, Orientation, SectionForm, Wear, WeldForm, WeldKind, Welded, Welding,
    Workpiece,
};
