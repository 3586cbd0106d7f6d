//! What the unit tests share.

mod fleet;
mod fuzz;
mod manual;
mod readers;
mod sample;
mod seed;
mod shape;
mod vane;

pub use self::fuzz::fuzz_within;
pub use self::sample::reopened;
pub use self::seed::seeded;
pub use self::shape::Shape;
pub use self::vane::Vane;
