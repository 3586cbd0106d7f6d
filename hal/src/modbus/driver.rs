//! The PLC as an [`AxisSource`] and a [`CellIo`].

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::time::Interval;

use super::Config;
use super::bus::{Bus, Timed};
use super::tearing::{Reading, Sieve};
use crate::axes::pace;
use crate::{AxisSample, AxisSource, CellIo, Error, Fault, Inputs, Malformed, Outputs, modbus};

/// How many readings must give no sample before the timeout can raise a fault. This keeps a stall of this computer from
/// being blamed on the PLC.
const MIN_USELESS: u32 = 8;
/// The pause between readings of the PLC's heartbeat, until it has been seen to change.
const HEARTBEAT_PAUSE: Duration = Duration::from_millis(10);

/// One link to a PLC. It stays open while this or anything made from it lives, or until it fails.
#[derive(Clone)]
pub struct Modbus {
    config: Arc<Config>,
    bus: Bus,
}

impl Modbus {
    /// Opens the link, and sends nothing yet.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        config.check().map_err(|fault| config.error(fault))?;
        let bus = Bus::open(config).await.map_err(|fault| config.error(fault))?;
        Ok(Self { config: Arc::new(config.clone()), bus })
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    pub(crate) fn bus(&self) -> &Bus {
        &self.bus
    }

    /// Returns a source of positions on this link. Call this inside the tokio runtime.
    pub fn axes(&self) -> ModbusAxes {
        let Config { poll_hz, positions, .. } = &*self.config;
        ModbusAxes { plc: self.clone(), turns: pace(*poll_hz), sieve: Sieve::new(positions), useless: None }
    }

    /// Returns access to the cell's signals on this link. Use only one at a time, since each writes all outputs.
    pub fn cell_io(&self) -> ModbusIo {
        ModbusIo { plc: self.clone(), ours: 0, theirs: None, alive: false }
    }
}

/// Positions from the PLC. Without sequence counters a sample is held back until later readings
/// vouch for it, for up to `settle_ms` and a poll; its instants stay those of its own reading.
pub struct ModbusAxes {
    plc: Modbus,
    turns: Interval,
    sieve: Sieve,
    /// When the first of the readings that have given no sample arrived, and how many of them there are.
    useless: Option<(Instant, u32)>,
}

impl ModbusAxes {
    async fn next_whole(&mut self) -> Result<Reading, Fault> {
        let Modbus { config, bus } = &self.plc;
        let map = &config.positions;
        let (address, count) = map.block();
        let mut waited = Duration::ZERO;
        loop {
            if let Some(reading) = self.sieve.pop() {
                self.useless = None;
                return Ok(reading);
            }
            if waited > config.timeout() {
                let fault = if self.sieve.is_frozen() { modbus::Fault::PositionsFrozen } else { modbus::Fault::Torn };
                return Err(fault(config.timeout()).into());
            }
            self.turns.tick().await;
            let Timed { reply, sent, arrived } = bus.read(map.table, address, count).await?;
            self.sieve.push(map.decode(&reply)?, sent, arrived);
            let (since, readings) = self.useless.get_or_insert((arrived, 0));
            *readings = readings.saturating_add(1);
            if *readings >= MIN_USELESS {
                waited = sent.saturating_duration_since(*since);
            }
        }
    }
}

impl AxisSource for ModbusAxes {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        let Reading { counts, sent, arrived } =
            self.next_whole().await.map_err(|fault| self.plc.config.error(fault))?;
        Ok(AxisSample { axes: self.plc.config.positions.axes(counts), sent, arrived, tick: None })
    }

    fn refresh_period(&self) -> Option<Duration> {
        self.plc.config.positions.refresh_ms.map(|ms| Duration::from_secs_f64(ms / 1000.0))
    }
}

/// The cell's signals. The first exchange lasts until the PLC's heartbeat has changed, so that
/// connecting anew cannot make the inputs of a halted PLC look valid.
pub struct ModbusIo {
    plc: Modbus,
    ours: u16,
    /// The PLC's heartbeat, and when that value was first seen.
    theirs: Option<(u16, Instant)>,
    alive: bool,
}

impl ModbusIo {
    async fn exchange_when_alive(&mut self, outputs: Outputs) -> Result<Inputs, Fault> {
        let Modbus { config, bus } = &self.plc;
        let map = &config.signals;
        let limit = Duration::from_millis(map.heartbeat_ms.into());
        loop {
            self.ours = self.ours.wrapping_add(1);
            bus.write(map.outputs, &[map.encode(outputs), self.ours]).await?;
            let Timed { reply, sent, arrived } = bus.read(map.table, map.inputs, 2).await?;
            let [bits, heartbeat] = reply[..] else {
                return Err(Malformed::value("number of registers", reply.len()).into());
            };
            match self.theirs {
                Some((last, since)) if last == heartbeat && sent > since + limit => {
                    return Err(modbus::Fault::HeartbeatStands(limit).into());
                }
                Some((last, _)) if last == heartbeat => {}
                earlier => (self.theirs, self.alive) = (Some((heartbeat, arrived)), earlier.is_some()),
            }
            if self.alive {
                return Ok(map.decode(bits));
            }
            tokio::time::sleep(HEARTBEAT_PAUSE).await;
        }
    }
}

impl CellIo for ModbusIo {
    async fn exchange(&mut self, outputs: Outputs) -> Result<Inputs, Error> {
        self.exchange_when_alive(outputs).await.map_err(|fault| self.plc.config.error(fault))
    }
}
