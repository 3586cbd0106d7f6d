//! What the unit tests share.

mod seed;
mod shape;
mod vane;

pub use self::seed::seeded;
pub use self::shape::Shape;
pub use self::vane::Vane;
