//! What holds for all readers.

mod fuzz;
mod limits;
