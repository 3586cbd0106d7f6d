//! What the unit tests share.

mod seed;
mod shape;

pub use self::seed::seeded;
pub use self::shape::Shape;
