//! The control's table in the machine file.

use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::scope::BLOCK_SAMPLES;
use super::telegram::SystemCommand;
use crate::{Error, Fault, lsv2};

/// The refresh periods that are plausible for a control, in microseconds.
pub(super) const REFRESH_US: RangeInclusive<u32> = 100..=1_000_000;

/// Where positions come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PositionSource {
    /// Selector 21: the axes in machine (REF) coordinates.
    #[default]
    Machine,
    /// Selector 22: the tool in workpiece coordinates.
    Workpiece,
    /// The iTNC 530's oscilloscope: the axes at even intervals, delivered in blocks.
    Scope,
}

/// How to reach the control.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    /// IP address and port; the port is normally 19000.
    pub address: SocketAddr,
    /// Which positions to read.
    #[serde(default)]
    pub positions: PositionSource,
    /// How often the positions are polled, if they come from selector 21 or 22.
    #[serde(default = "default_rate_hz")]
    pub rate_hz: u16,
    /// How often the control refreshes the polled positions. Without it, the sampling period that the control reports
    /// is used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refresh_us: Option<u32>,
    /// Whether the flag in a position reply means inches. If this is false, the flag is ignored.
    #[serde(default = "default_flag_means_inches")]
    pub flag_means_inches: bool,
    /// The longest wait for the connection or for one reply.
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u32,
    /// The longest telegram of a file transfer. If the control's own limit is lower, that limit applies.
    #[serde(default = "default_buffer_bytes")]
    pub buffer_bytes: u16,
    /// The settings for reading positions through the oscilloscope.
    #[serde(default)]
    pub scope: ScopeConfig,
}

/// The oscilloscope's settings. They cover the parts of its protocol that are not known for certain.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ScopeConfig {
    /// The name of the channel that holds the actual positions. It may depend on the control's dialog language.
    pub channel: String,
    /// The time between samples: 600, 3000 or 21000.
    pub interval_us: u32,
    /// Degrees per count of A and C, if the factor that the control tells is wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotary_scale: Option<f64>,
    /// Whether the number at the head of each block counts blocks instead of samples.
    pub counts_blocks: bool,
}

fn default_rate_hz() -> u16 {
    125
}

fn default_flag_means_inches() -> bool {
    true
}

fn default_timeout_ms() -> u32 {
    5000
}

fn default_buffer_bytes() -> u16 {
    4096
}

impl Default for ScopeConfig {
    fn default() -> Self {
        Self { channel: "s actual".into(), interval_us: 3000, rotary_scale: None, counts_blocks: false }
    }
}

impl Config {
    /// The defaults, for a control at `address`.
    pub fn new(address: SocketAddr) -> Self {
        Self {
            address,
            positions: PositionSource::default(),
            rate_hz: default_rate_hz(),
            refresh_us: None,
            flag_means_inches: default_flag_means_inches(),
            timeout_ms: default_timeout_ms(),
            buffer_bytes: default_buffer_bytes(),
            scope: ScopeConfig::default(),
        }
    }

    pub(super) fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout_ms.into())
    }

    pub(super) fn error(&self, fault: impl Into<Fault>) -> Error {
        Error { device: "Heidenhain control", address: self.address.to_string(), fault: fault.into() }
    }

    pub(super) fn check(&self) -> Result<(), lsv2::Fault> {
        let Self { scope, .. } = self;
        let buffer = usize::from(self.buffer_bytes);
        let block = Duration::from_micros(scope.interval_us.into()) * BLOCK_SAMPLES as u32;
        let rules = [
            ((1..=1000).contains(&self.rate_hz), "`rate_hz` must be from 1 to 1000"),
            (self.refresh_us.is_none_or(|us| REFRESH_US.contains(&us)), "`refresh_us` must be from 100 to 1000000"),
            (self.timeout_ms > 0, "`timeout_ms` must be positive"),
            (
                buffer == SystemCommand::INITIAL_BUFFER
                    || SystemCommand::BUFFERS.iter().any(|(_, size)| *size == buffer),
                "`buffer_bytes` must be 256, 512, 1024, 2048, 3072 or 4096",
            ),
            ([600, 3000, 21_000].contains(&scope.interval_us), "`scope.interval_us` must be 600, 3000 or 21000"),
            (
                scope.rotary_scale.is_none_or(|scale| (1e-9..=1.0).contains(&scale.abs())),
                "`scope.rotary_scale` must be the degrees per count, such as 0.0001",
            ),
            (
                self.positions != PositionSource::Scope || self.timeout() >= 2 * block,
                "`timeout_ms` must cover 64 times `scope.interval_us`",
            ),
        ];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(lsv2::Fault::Setting(rule)) })
    }
}
