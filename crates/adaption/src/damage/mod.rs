//! Finds sharp damage, and the marks of a bad scan, in the measured points themselves.
//!
//! The surface is divided into narrow strips along the span, the *rails*. A sound blade changes slowly along each, so
//! whatever stands out of a rail is damage or a false point. The two are told apart by agreement: a reflection is a few
//! points of a few lines, among others that lie on the surface, while at a root no point lies on the surface at all.
//!
//! - [`rail`] takes one median for each scan line of a rail, and nothing wider.
//! - [`marks`] finds the hollows and mounds of a rail, and works out the root that lies between two lines.
//! - [`sites`] joins the marks of neighbouring rails.
//! - [`steps`] finds ledges, such as the rim of a piece of tape.
//! - [`layers`] finds a surface that the scan shows twice.

pub mod layers;
pub mod marks;
pub mod rail;
pub mod sites;
pub mod steps;
