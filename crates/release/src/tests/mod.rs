mod bending;
mod edge;
mod macros;
mod measuring;
mod setups;
mod trial;
mod weld;
