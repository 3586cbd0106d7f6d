//! Holds a repair against the engine manual's limits.

#[derive(Clone, Debug, thiserror::Error)]
pub enum Breach {}
