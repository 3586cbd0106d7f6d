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
#[allow(dead_code, unused_imports)]
#[path = "../../src/cloud/mod.rs"]
mod cloud;
#[allow(dead_code)]
#[path = "../../src/refusal/mod.rs"]
mod refusal;
#[allow(dead_code, unused_imports)]
#[path = "../../src/testing"]
mod testing {
    mod seed;
    // Only the name is needed here. The real one would bring its counting allocator.
    pub use recontour_fuzz::fuzz as fuzz_within;
    pub use self::seed::seeded;
}

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
