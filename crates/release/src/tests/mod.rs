mod edge;
mod measuring;
mod weld;
