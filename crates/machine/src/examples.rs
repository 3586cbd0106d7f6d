//! The example machine files, one for each layout, as they are built into the program.

/// The simulated cell's machine file, which is the default machine.
pub const SIMULATED: &str = include_str!("../../../config/simulated.toml");

/// Each example's name and text.
pub const LAYOUTS: [(&str, &str); 8] = [
    ("ac-table", include_str!("../../../config/machines/ac-table.toml")),
    ("bc-table", include_str!("../../../config/machines/bc-table.toml")),
    ("b-head-a-rotary", include_str!("../../../config/machines/b-head-a-rotary.toml")),
    ("b-head-c-table", include_str!("../../../config/machines/b-head-c-table.toml")),
    ("45-degree-table", include_str!("../../../config/machines/45-degree-table.toml")),
    ("fork-head", include_str!("../../../config/machines/fork-head.toml")),
    ("trunnion-minus-110-to-30", include_str!("../../../config/machines/trunnion-minus-110-to-30.toml")),
    ("trunnion-0-to-120", include_str!("../../../config/machines/trunnion-0-to-120.toml")),
];
