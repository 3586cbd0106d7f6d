mod bending;
mod edge;
mod macros;
mod measuring;
mod setups;
mod weld;
