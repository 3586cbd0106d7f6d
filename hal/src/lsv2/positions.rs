//! The control as an [`AxisSource`].

use std::time::Duration;

use tokio::time::Interval;

use super::config::{Config, PositionSource, REFRESH_US};
use super::info::{self, Payload, Positions, RUN_INFO, SystemValue, selector};
use super::recording::Recording;
use super::session::{Session, named, refused};
use super::telegram::Request;
use crate::{Axes, AxisSample, AxisSource, Error, Fault, lsv2};

/// The names of the two rotary axes, in the order of [`Axes`].
pub(super) type RotaryNames = [&'static str; 2];
pub(super) const A_AND_C: RotaryNames = ["A", "C"];

/// Reads positions on a connection of their own, so that no file transfer delays them.
///
/// The oscilloscope's samples come in blocks of 32. All samples of a block have the same `sent` and `arrived`. Their
/// ticks rise by one, and a gap is a fault.
pub struct Lsv2Axes {
    config: Config,
    session: Session,
    supply: Supply,
    rotary: RotaryNames,
    refresh_period: Option<Duration>,
}

enum Supply {
    Polled(Interval),
    Recorded(Box<Recording>),
}

impl Lsv2Axes {
    /// Connects and logs in for reading.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        Self::connect_for(config, A_AND_C).await
    }

    /// Connects to a machine whose rotary axes have these names, in the order of [`Axes`].
    pub async fn connect_for(config: &Config, rotary: [&'static str; 2]) -> Result<Self, Error> {
        Self::open(config, rotary).await.map_err(|fault| config.error(fault))
    }

    /// Ends any oscilloscope recording, then closes the connection. Dropping the driver only closes the connection.
    pub async fn stop(mut self) -> Result<(), Error> {
        let Supply::Recorded(recording) = &self.supply else { return Ok(()) };
        recording.stop(&mut self.session).await.map_err(|fault| self.config.error(fault))
    }

    async fn open(config: &Config, rotary: RotaryNames) -> Result<Self, Fault> {
        let mut session = Session::connect(config).await?;
        let (supply, refresh_us) = if config.positions == PositionSource::Scope {
            let recording = Recording::prepare(&mut session, &config.scope, rotary).await?;
            (Supply::Recorded(recording.into()), Some(config.scope.interval_us))
        } else {
            let told = sampling_period_us(&mut session).await?;
            (Supply::Polled(crate::axes::pace(config.rate_hz)), config.refresh_us.or(told))
        };
        let refresh_period = refresh_us.map(|micros| Duration::from_micros(micros.into()));
        Ok(Self { config: config.clone(), session, supply, rotary, refresh_period })
    }

    async fn sample(&mut self) -> Result<AxisSample, Fault> {
        let Self { config, session, supply, rotary, .. } = self;
        match supply {
            Supply::Recorded(recording) => recording.next_sample(session).await,
            Supply::Polled(turns) => {
                let selector = config.positions.selector();
                // If a dropped future left a reply due, wait for that reply instead of asking again.
                if !session.reply_due() {
                    turns.tick().await;
                    session.request(&Request::RunInfo(selector)).await?;
                }
                receive(session, config, selector, *rotary).await
            }
        }
    }
}

impl AxisSource for Lsv2Axes {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        let sample = self.sample().await.map_err(|fault| self.config.error(fault));
        self.session.spent |= sample.as_ref().is_err_and(Error::is_transient);
        sample
    }

    fn refresh_period(&self) -> Option<Duration> {
        self.refresh_period
    }
}

impl PositionSource {
    /// The selector of run information that gives positions in this source's frame.
    pub(super) fn selector(self) -> u16 {
        if self == Self::Workpiece { selector::WORKPIECE_POSITION } else { selector::MACHINE_POSITION }
    }
}

/// Waits for the reply to a request for positions.
pub(super) async fn receive(
    session: &mut Session,
    config: &Config,
    selector: u16,
    rotary: RotaryNames,
) -> Result<AxisSample, Fault> {
    let reply = session.reply().await?.map_err(|refusal| refused("tell its positions", refusal))?;
    let positions = Positions::decode(selector, named(reply, RUN_INFO)?)?;
    if positions.inches && config.flag_means_inches {
        return Err(lsv2::Fault::Inches.into());
    }
    let (sent, arrived) = session.round_trip();
    Ok(AxisSample { axes: axes(by_name(&positions.axes, rotary)?), sent, arrived, tick: None })
}

pub(super) async fn sampling_period_us(session: &mut Session) -> Result<Option<u32>, Fault> {
    let reply = session.ask(&Request::SystemInfo(info::SAMPLING_PERIOD), info::SYSTEM_INFO).await?;
    Ok(match reply.ok().map(SystemValue::decode).transpose()? {
        // The unit is only inferred, so a number that is implausible as microseconds is ignored.
        Some(SystemValue::Integer(micros)) if REFRESH_US.contains(&micros) => Some(micros),
        _ => None,
    })
}

/// Picks the values of X, Y, Z and the rotary axes, in that order, out of a list of named axes.
pub(super) fn by_name<T: Copy>(all: &[(String, T)], [first, second]: RotaryNames) -> Result<[T; 5], lsv2::Fault> {
    let [x, y, z, a, c] = ["X", "Y", "Z", first, second].map(|axis| {
        let missing =
            || lsv2::Fault::MissingAxis { axis, reported: all.iter().map(|(name, _)| name.clone()).collect() };
        all.iter().find_map(|(name, value)| (name == axis).then_some(*value)).ok_or_else(missing)
    });
    Ok([x?, y?, z?, a?, c?])
}

pub(super) fn axes([x, y, z, a, c]: [f64; 5]) -> Axes {
    Axes { x, y, z, a, c }
}
