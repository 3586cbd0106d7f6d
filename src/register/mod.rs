//! Brings a scan from another scanner's frame onto the nominal model.

#[derive(Clone, Debug, thiserror::Error)]
pub enum Mismatch {}
