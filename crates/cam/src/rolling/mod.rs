//! Two-sided ultrasonic rolling, after Yao et al. (2020): from a scan whose span is Z to the path of two heads.
//!
//! [`chords`] finds the edges, and [`flanks`] fits the two sides between them. [`path`] lays a zigzag over a [`region`]
//! of one side, and finds the other along each normal. [`program`] posts that for the [`machine`], and checks what
//! [`read`] makes of the text.

mod chords;
pub mod flanks;
pub mod machine;
pub mod path;
pub mod program;
mod read;
pub mod region;
#[cfg(test)]
mod tests;

pub use recontour_refusal::rolling::RollingRefusal;
