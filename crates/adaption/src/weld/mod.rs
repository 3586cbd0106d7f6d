//! Turns the scan of a welded blade into the target surface that restores the blade.
//!
//! 1. [`prelocate`] finds the blade, and [`sections`] bends the model roughly onto it.
//! 2. [`relief`] puts the scan on the [`grid`], where [`regions`] tells the weld from the clean blade.
//! 3. [`models`] locates the model rigidly. If that is not enough, [`sections`] does it section by section.
//! 4. [`rebuild`] makes the target, [`cap`] measures the length, and [`case`] the volumes.
//! 5. [`damage`] looks for what is too sharp to show on the grid.

pub mod cap;
pub mod case;
pub mod damage;
pub mod distortion;
pub mod grid;
mod locate;
pub mod location;
pub mod models;
pub mod prelocate;
mod program;
mod rebuild;
pub mod regions;
pub mod relief;
mod restored;
pub mod sections;
#[cfg(test)]
mod tests;

pub use recontour_refusal::weld::WeldRefusal;

pub use self::locate::Account;
pub use self::restored::Restored;
