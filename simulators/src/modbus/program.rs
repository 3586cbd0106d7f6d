//! The PLC's registers and logic, as a function of time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rand::Rng;
use recontour_hal::modbus::{Table, WordOrder};
use recontour_hal::{Inputs, Outputs, RunState};

use super::{Adapter, PlcConfig, PlcFault};
use crate::cell::Shared;
use crate::clock::{Draw, random};

/// The registers through which the PLC links a control to the client.
#[derive(Clone, Copy)]
pub(super) struct ControlRegisters {
    pub state: u16,
    pub order: u16,
}

pub(super) struct Program {
    pub config: PlcConfig,
    cell: Arc<Shared>,
    pub inputs: Inputs,
    pub adapter: Adapter,
    pub control: Option<ControlRegisters>,
    /// The present fault, and the time at which it began.
    pub fault: Option<(PlcFault, f64)>,
    /// The two registers that the client writes: its bits and its heartbeat.
    written: [u16; 2],
    /// When the client's heartbeat last changed.
    beat: f64,
}

impl Program {
    pub fn new(config: PlcConfig, cell: Arc<Shared>) -> Self {
        let inputs = Inputs { cycle_start: false, door_closed: true };
        Self {
            config,
            cell,
            inputs,
            adapter: Adapter::default(),
            control: None,
            fault: None,
            written: [0; 2],
            beat: f64::NEG_INFINITY,
        }
    }

    pub fn has(&self, fault: PlcFault) -> bool {
        self.fault.is_some_and(|(present, _)| present == fault)
    }

    pub fn outputs(&self, now: f64) -> Outputs {
        let map = &self.config.signals;
        let bits = if now - self.beat < self.config.watchdog { self.written[0] } else { 0 };
        let [program_ready, laser_enable] = [map.program_ready_bit, map.laser_enable_bit].map(|k| bits & 1 << k != 0);
        Outputs { program_ready, laser_enable }
    }

    /// Reads `count` registers. Returns `None` unless the first and the last exist. Any between them that do not exist
    /// read as 0.
    pub fn read(&self, now: f64, table: Table, first: u16, count: u16) -> Option<Vec<u16>> {
        let PlcConfig { positions, signals, .. } = &self.config;
        let mut registers = BTreeMap::new();
        if table == positions.table {
            registers.extend(self.position_registers(now));
        }
        if table == signals.table {
            let bits = u16::from(self.inputs.cycle_start) << signals.cycle_start_bit
                | u16::from(self.inputs.door_closed) << signals.door_closed_bit;
            let heartbeat = self.scan(now, PlcFault::FrozenHeartbeat) as u16;
            registers.extend([(signals.inputs, bits), (signals.inputs + 1, heartbeat)]);
            registers
                .extend(self.control.into_iter().flat_map(|control| (control.state..).zip(self.control_words(now))));
        }
        if table == Table::Holding {
            registers.extend((signals.outputs..=signals.outputs + 1).zip(self.written));
        }
        let last = first.checked_add(count - 1)?;
        let words = (first..=last).map(|address| registers.get(&address).copied().unwrap_or(0));
        (registers.contains_key(&first) && registers.contains_key(&last)).then(|| words.collect())
    }

    /// Returns the control's state and its programs' report.
    fn control_words(&self, now: f64) -> [u16; 2] {
        let bits = match self.cell.state_at(now).context.state {
            RunState::Started => 1,
            RunState::Stopped => 2,
            RunState::Error => 4,
            _ => 0,
        };
        [bits, self.cell.link.report.load(Ordering::Relaxed)]
    }

    /// Takes the order away from the control while the client's heartbeat stands.
    pub fn guard_order(&self, now: f64) {
        if now - self.beat >= self.config.watchdog {
            self.cell.link.order.store(0, Ordering::Relaxed);
        }
    }

    /// Writes `words` from register `first` on. Returns `None` for any register that is not the client's.
    pub fn write(&mut self, now: f64, first: u16, words: &[u16]) -> Option<()> {
        if let (true, &[order]) = (self.control.is_some_and(|control| control.order == first), words) {
            self.cell.link.order.store(order, Ordering::Relaxed);
            return Some(());
        }
        let offset = usize::from(first.checked_sub(self.config.signals.outputs)?);
        let heartbeat = self.written[1];
        self.written.get_mut(offset..offset + words.len())?.copy_from_slice(words);
        if self.written[1] != heartbeat {
            self.beat = now;
        }
        Some(())
    }

    /// The number of the latest scan. While the fault `frost` is present, the number stays where it was when the fault
    /// began.
    fn scan(&self, now: f64, frost: PlcFault) -> u64 {
        let time = self.fault.filter(|&(fault, _)| fault == frost).map_or(now, |(_, since)| since);
        (time / self.config.scan) as u64
    }

    fn position_registers(&self, now: f64) -> Vec<(u16, u16)> {
        let map = &self.config.positions;
        let scan = self.scan(now, PlcFault::FrozenPositions);
        let before = scan.saturating_sub(1);
        // The scans that the high words, the low words and the lower counter come from.
        let (high, low, finished) = match random(self.cell.config.seed, Draw::ReplyJitter, scan).random_range(0..4) {
            0 if self.has(PlcFault::Tearing) => (scan, before, before),
            1 if self.has(PlcFault::Tearing) => (before, scan, before),
            _ => (scan, scan, scan),
        };
        let mut registers = Vec::new();
        for (address, (high, low)) in map.addresses.into_iter().zip(self.counts(high).into_iter().zip(self.counts(low)))
        {
            let high = (high >> 16) as u16;
            let low = low as u16;
            registers.extend(match map.word_order {
                WordOrder::HighFirst => [(address, high), (address + 1, low)],
                WordOrder::LowFirst => [(address, low), (address + 1, high)],
            });
        }
        registers.extend(map.sequence.into_iter().flatten().zip([finished as u16, scan as u16]));
        registers
    }

    fn counts(&self, scan: u64) -> [u32; 5] {
        let map = &self.config.positions;
        let pose = self.cell.state_at(scan as f64 * self.config.scan).pose;
        let [.., tilt, turn] = pose.shown(&self.cell.config.machine);
        let linear = pose.gauge * map.counts_per_mm;
        [linear.x, linear.y, linear.z, tilt * map.counts_per_deg, turn * map.counts_per_deg]
            .map(|counts| (counts.round() as i64 + i64::from(map.bias)) as u32)
    }
}
