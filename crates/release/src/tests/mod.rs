mod edge;
mod measuring;
mod setups;
mod weld;
