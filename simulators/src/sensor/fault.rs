//! What can be made to go wrong with the sensor.

/// A fault for [`Cell::inject_sensor_fault`](crate::Cell::inject_sensor_fault). Each lasts until
/// [`Cell::restore_sensor`](crate::Cell::restore_sensor), unless it says "once".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SensorFault {
    /// Connections are cut, and new ones refused.
    CablePulled,
    /// Connections stay open, but nothing passes. Restoring cuts them.
    HalfOpen,
    /// Every reply and record leaves in several pieces.
    SplitFrames,
    /// Once: this many bytes vanish, starting in the middle of the next message that holds profiles.
    BytesLost(u16),
    /// Once: this many random bytes appear in the middle of the next message that holds profiles.
    BytesInserted(u16),
    /// The LASER_OFF input is active, so there are no triggers and no profiles. Restoring restarts the counters.
    LaserOff,
    /// Once: the stream ends as if there had been no profile for 30 s.
    StreamStop,
    /// Once: connections are cut, the saved settings return, and the counters restart.
    Restart,
    /// Whenever the trigger count restarts, as on connecting, it does so 100 below its wrap.
    CountNearWrap,
    /// Once: nothing is sent for 50 ms, and then the backlog is sent.
    Stall,
    /// The controller is switched to advanced mode.
    AdvancedMode,
}
