//! Reads NC text as a control would run it. What is not understood is refused, never skipped.

pub mod clsf;
pub mod gcode;
pub mod klartext;
