//! The recontour binary.

fn main() {}
