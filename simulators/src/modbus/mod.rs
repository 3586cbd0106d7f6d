//! The cell's PLC, a Modbus server on a loopback port or a pseudo-terminal.
//!
//! It publishes the cell's axes once per scan. It lets the laser emit only while the client asks for that, the door is
//! closed and the client's heartbeat goes on. It shares no framing or encoding code with the driver.

mod frames;
mod mirror;
mod program;
mod terminal;

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use program::{ControlRegisters, Program};
use recontour_hal::Outputs;
use recontour_hal::modbus::{self, PositionMap, SignalMap};
use terminal::Terminal;

use crate::cell::Shared;
use crate::net::{Pace, Port, lock};
use crate::{Cell, Error};

/// How long an idle thread pauses before it looks for work again, in seconds.
const IDLE_PAUSE: f64 = 0.005;

/// How the PLC is connected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlcLink {
    /// Modbus TCP on this port of 127.0.0.1. With 0, any free port is taken.
    Tcp(u16),
    /// Modbus RTU on a pseudo-terminal, which takes any speed and parity.
    Rtu,
}

/// The true parameters of the simulated PLC.
#[derive(Debug, Clone, PartialEq)]
pub struct PlcConfig {
    /// How the PLC is connected.
    pub link: PlcLink,
    /// The PLC's Modbus unit number.
    pub unit: u8,
    /// The registers in which the PLC publishes the positions.
    pub positions: PositionMap,
    /// The registers that hold the cell's signals.
    pub signals: SignalMap,
    /// Seconds from one scan to the next.
    pub scan: f64,
    /// Seconds without the client's heartbeat after which the outputs are cleared.
    pub watchdog: f64,
}

impl Default for PlcConfig {
    fn default() -> Self {
        let (positions, signals) = Default::default();
        Self { link: PlcLink::Tcp(0), unit: 1, positions, signals, scan: 0.004, watchdog: 1.0 }
    }
}

/// What can go wrong with the PLC.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlcFault {
    /// Connections are cut, or the serial port vanishes.
    CablePulled,
    /// The link stays up, and nothing is heard or answered.
    Silence,
    /// Each reply has a flipped bit: in the header on TCP, under the CRC on RTU.
    Garbled,
    /// The PLC's heartbeat stops changing.
    FrozenHeartbeat,
    /// The positions and their sequence counters stop changing.
    FrozenPositions,
    /// Every other scan, on average, leaves one word of each position as the scan before had it.
    Tearing,
}

/// What lies between the PLC and its client, and changes the replies.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapter {
    /// On RTU, each request comes back before its reply.
    pub echoes: bool,
    /// On RTU, a byte of zero comes before each frame.
    pub adds_zero: bool,
    /// Replies carry this unit number.
    pub answers_as: Option<u8>,
}

/// A PLC that is wired to a cell until it is dropped. Dropping it leaves the laser off.
pub struct Plc {
    rack: Arc<Rack>,
    driver: modbus::Config,
    threads: Vec<JoinHandle<()>>,
}

struct Rack {
    cell: Arc<Shared>,
    power: Pace,
    /// The stop signal of the link's server. It is stopped when the cable is pulled, and replaced when that fault ends.
    cable: Mutex<Arc<Pace>>,
    program: Mutex<Program>,
}

/// A thread's work.
type Job = Box<dyn FnOnce(&Rack) + Send>;

impl Plc {
    /// Starts with the door closed and the outputs off, so the laser is off from here on.
    pub fn attach(cell: &Cell, config: PlcConfig) -> Result<Self, Error> {
        if !((0.0005..=1.0).contains(&config.scan) && config.watchdog > 0.0) {
            return Err(Error::Setting("the PLC needs a scan time from 0.5 ms to 1 s, and a positive watchdog time"));
        }
        let (link, serve): (_, Job) = match config.link {
            PlcLink::Tcp(port) => {
                let port = Port::open(port)?;
                (modbus::Config::tcp(port.address), Box::new(move |rack| rack.serve_tcp(&port)))
            }
            PlcLink::Rtu => {
                let terminal = Terminal::open(terminal::fresh_path())
                    .map_err(|_| Error::Setting("RTU needs /dev/ptmx and a writable temporary directory"))?;
                (modbus::Config::rtu(&terminal.path.to_string_lossy()), Box::new(|rack| rack.serve_rtu(terminal)))
            }
        };
        let positions = config.positions.clone();
        let signals = config.signals.clone();
        let driver = modbus::Config { unit: config.unit, positions, signals, ..link };
        if let Err(modbus::Fault::Setting(rule)) = driver.check() {
            return Err(Error::Setting(rule));
        }
        let rack = Rack {
            cell: cell.shared.clone(),
            power: Pace::new(),
            cable: Mutex::new(Pace::new().into()),
            program: Mutex::new(Program::new(config, cell.shared.clone())),
        };
        rack.operate(|_, _| ());
        let mut plc = Self { rack: rack.into(), driver, threads: Vec::new() };
        plc.spawn("sim-plc-link", serve)?;
        plc.spawn("sim-plc", Box::new(Rack::keep_watch))?;
        Ok(plc)
    }

    /// The settings with which the driver reaches and understands this PLC.
    pub fn driver_config(&self) -> modbus::Config {
        self.driver.clone()
    }

    /// The operator presses cycle start, or lets go of it.
    pub fn set_cycle_start(&self, pressed: bool) {
        self.rack.operate(|program, _| program.inputs.cycle_start = pressed);
    }

    /// The operator closes or opens the door.
    pub fn set_door_closed(&self, closed: bool) {
        self.rack.operate(|program, _| program.inputs.door_closed = closed);
    }

    /// The outputs as the PLC acts on them.
    pub fn outputs(&self) -> Outputs {
        self.rack.operate(|program, now| program.outputs(now))
    }

    /// The state of the sensor's enable input.
    pub fn laser_enabled(&self) -> bool {
        self.rack.cell.laser_enabled.load(Ordering::Relaxed)
    }

    /// Links the cell's control to the client, through the registers that `link` names.
    pub fn link_control(&self, link: &recontour_hal::plc_control::Config) {
        self.rack
            .operate(|program, _| program.control = Some(ControlRegisters { state: link.state, order: link.order }));
    }

    /// From now on, works through an outside Modbus server, whose holding registers it keeps like its own. That needs
    /// the default register map. If the server fails, the heartbeat in its registers stands.
    pub fn mirror_to(&mut self, server: std::net::SocketAddr) -> Result<(), Error> {
        self.driver.address = Some(server);
        self.spawn("sim-plc-mirror", Box::new(move |rack| _ = rack.mirror(server)))
    }

    /// Puts an adapter between the PLC and its client.
    pub fn set_adapter(&self, adapter: Adapter) {
        self.rack.operate(|program, _| program.adapter = adapter);
    }

    /// Begins a fault, in place of any other, or ends it.
    pub fn set_fault(&self, fault: Option<PlcFault>) {
        self.rack.operate(|program, now| program.fault = fault.map(|fault| (fault, now)));
        let mut cable = lock(&self.rack.cable);
        if fault == Some(PlcFault::CablePulled) {
            cable.stop();
        } else if !cable.running() {
            *cable = Pace::new().into();
        }
    }

    fn spawn(&mut self, name: &str, job: Job) -> Result<(), Error> {
        let rack = self.rack.clone();
        self.threads.push(thread::Builder::new().name(name.into()).spawn(move || job(&rack)).map_err(Error::Thread)?);
        Ok(())
    }
}

impl Drop for Plc {
    fn drop(&mut self) {
        self.rack.power.stop();
        lock(&self.rack.cable).stop();
        for thread in self.threads.drain(..) {
            // A thread that panicked has said so already.
            let _ = thread.join();
        }
        self.rack.cell.laser_enabled.store(false, Ordering::Relaxed);
    }
}

impl Rack {
    /// Runs `action` on the PLC's program, then updates the laser's enable input, so that it follows every change at
    /// once.
    fn operate<T>(&self, action: impl FnOnce(&mut Program, f64) -> T) -> T {
        let mut program = lock(&self.program);
        let now = self.cell.pace.now();
        let result = action(&mut program, now);
        program.guard_order(now);
        let enabled = program.outputs(now).laser_enable && program.inputs.door_closed;
        self.cell.laser_enabled.store(enabled, Ordering::Relaxed);
        result
    }

    fn keep_watch(&self) {
        while self.power.running() {
            self.operate(|_, _| ());
            self.power.pause(IDLE_PAUSE);
        }
    }

    fn cable(&self) -> Option<Arc<Pace>> {
        Some(lock(&self.cable).clone()).filter(|cable| cable.running())
    }

    /// Serves Modbus TCP. The port stays bound while the cable is out, so that nothing else can take it.
    fn serve_tcp(&self, port: &Port) {
        while self.power.running() {
            let Some(cable) = self.cable() else {
                drop(port.accept());
                self.power.pause(IDLE_PAUSE);
                continue;
            };
            port.serve(&cable, frames::tcp_length, |_| {
                |frame: &[u8], out: &mut Vec<u8>| {
                    out.extend(
                        self.operate(|program, now| frames::answer_tcp(program, now, frame)).unwrap_or_default(),
                    );
                    0.0
                }
            });
        }
    }

    fn serve_rtu(&self, first: Terminal) {
        let path = first.path.clone();
        let mut first = Some(first);
        while self.power.running() {
            let unused = first.take();
            if let Some(cable) = self.cable()
                && let Some(terminal) = unused.or_else(|| Terminal::open(path.clone()).ok())
            {
                terminal.serve(&cable, |frame| self.operate(|program, now| frames::answer_rtu(program, now, frame)));
            }
            self.power.pause(IDLE_PAUSE);
        }
    }
}
