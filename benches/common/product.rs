// The product has no library interface, so a benchmark compiles the modules that it measures.
#[allow(dead_code, unused_imports)]
#[path = "../../src/acquire/mod.rs"]
mod acquire;
#[allow(dead_code, unused_imports)]
#[path = "../../src/formats/mod.rs"]
mod formats;
#[allow(dead_code, unused_imports)]
#[path = "../../src/geometry/mod.rs"]
mod geometry;
#[allow(dead_code)]
#[path = "../../src/testing/seed.rs"]
mod testing;
