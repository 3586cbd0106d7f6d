//! The running cell: the pure devices joined to threads, sockets and the real clock.
//!
//! Locks are taken in the order machine, sensor, disk, timeline.

use std::net::{SocketAddr, TcpStream};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use recontour_hal::keyence::record::Notice;
use recontour_hal::{keyence, lsv2};

use crate::lsv2::{Disk, Session};
use crate::machine::{Machine, Phase, Snapshot, Timeline};
use crate::net::{Pace, Port, lock, send};
use crate::sensor::{Controller, Outgoing};
use crate::workpiece::Uncut;
use crate::{BallTool, Config, Error, Mesh, NoseForm, Workpiece};

/// How often a thread with nothing to do looks again, in seconds.
const IDLE_PAUSE: f64 = 0.002;

/// A simulated mill and sensor that serve on 127.0.0.1 until this is dropped. They run on threads
/// of their own and need no async runtime.
pub struct Cell {
    shared: Arc<Shared>,
    uncut: Uncut,
    threads: Vec<JoinHandle<()>>,
}

struct Shared {
    config: Arc<Config>,
    pace: Pace,
    machine: Mutex<Machine>,
    sensor: Mutex<Sensor>,
    disk: Mutex<Disk>,
    timeline: Mutex<Timeline>,
    command_port: Port,
    stream_port: Port,
    cnc_port: Port,
}

struct Sensor {
    controller: Controller,
    stream_client: Option<Arc<TcpStream>>,
    /// The client of an ended stream, which gets its notice after any record that is under way.
    leaving: Option<(Arc<TcpStream>, Notice)>,
}

impl Cell {
    /// Starts with the axes at home, the spindle empty and nothing on the control's disk.
    pub fn start(config: Config, workpiece: Workpiece, tool: BallTool) -> Result<Self, Error> {
        config.check(&tool)?;
        let config = Arc::new(config);
        let uncut = workpiece.before.clone();
        let controller = Controller::new(config.clone(), workpiece.fixture.clone());
        let machine = Machine::new(config.clone(), workpiece, tool);
        let shared = Arc::new(Shared {
            command_port: Port::open(config.sensor_port)?,
            stream_port: Port::open(if config.sensor_port == 0 { 0 } else { config.sensor_port + 1 })?,
            cnc_port: Port::open(config.cnc_port)?,
            timeline: Mutex::new(Timeline::new(config.machine.clone(), machine.snapshot())),
            machine: Mutex::new(machine),
            sensor: Mutex::new(Sensor { controller, stream_client: None, leaving: None }),
            disk: Mutex::default(),
            pace: Pace::new(),
            config,
        });
        let mut cell = Self { shared, uncut, threads: Vec::new() };
        cell.spawn("sim-machine", Shared::run_machine)?;
        cell.spawn("sim-control", Shared::serve_control)?;
        cell.spawn("sim-sensor", Shared::serve_sensor)?;
        cell.spawn("sim-stream", Shared::stream_profiles)?;
        Ok(cell)
    }

    /// The sensor's command address, then its stream address.
    pub fn sensor_addresses(&self) -> (SocketAddr, SocketAddr) {
        (self.shared.command_port.address, self.shared.stream_port.address)
    }

    /// The control's LSV2 address.
    pub fn cnc_address(&self) -> SocketAddr {
        self.shared.cnc_port.address
    }

    /// The operator selects an uploaded main program. This abandons a stopped run and clears an error.
    pub fn select_program(&self, path: &str) -> Result<(), Error> {
        let shared = &self.shared;
        shared.operate(|machine, caught_up| machine.select(path, caught_up, &|path| shared.file(path)))
    }

    /// The operator presses NC start, to run the selected program or to go on after `STOP`.
    /// The control reports "started" before this returns.
    pub fn press_start(&self) -> Result<(), Error> {
        self.shared.operate(Machine::start)
    }

    /// The true workpiece, for judging only. Cuts show once the program stops, ends or changes the tool.
    pub fn workpiece(&self) -> Mesh {
        self.shared.state_at(self.shared.pace.now()).context.blade.mesh().clone()
    }

    /// How well the nose of [`Self::workpiece`] has the shape of `nominal`'s, for judging only.
    /// `span` is a range of table-frame positions along the workpiece's span direction.
    pub fn nose_form(&self, nominal: &Mesh, span: RangeInclusive<f64>) -> Result<NoseForm, Error> {
        self.uncut.nose_form(&self.shared.state_at(self.shared.pace.now()).context.blade, nominal, span)
    }

    fn spawn(&mut self, name: &str, job: fn(&Shared)) -> Result<(), Error> {
        let shared = self.shared.clone();
        let thread = thread::Builder::new().name(name.into()).spawn(move || job(&shared));
        self.threads.push(thread.map_err(Error::Thread)?);
        Ok(())
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        self.shared.pace.stop();
        for thread in self.threads.drain(..) {
            // A thread that panicked has said so already.
            let _ = thread.join();
        }
    }
}

impl Shared {
    fn state_at(&self, time: f64) -> Snapshot {
        lock(&self.timeline).at(time)
    }

    fn file(&self, path: &str) -> Option<Arc<[u8]>> {
        lock(&self.disk).read(path)
    }

    fn caught_up(&self) -> bool {
        lock(&self.timeline).end() <= self.pace.now()
    }

    /// The clock is read under the lock, so no device can have looked past the phases' start.
    fn append(&self, phases: impl IntoIterator<Item = Phase>) {
        let mut timeline = lock(&self.timeline);
        timeline.append(self.pace.now(), phases);
    }

    fn operate(&self, action: impl FnOnce(&mut Machine, bool) -> Result<Phase, Error>) -> Result<(), Error> {
        let mut machine = lock(&self.machine);
        self.append([action(&mut machine, self.caught_up())?]);
        Ok(())
    }

    fn run_machine(&self) {
        while self.pace.running() {
            let mut machine = lock(&self.machine);
            let phases = machine.work(self.caught_up(), &|path| self.file(path));
            if phases.is_empty() {
                drop(machine);
                self.pace.pause(IDLE_PAUSE);
            } else {
                self.append(phases);
            }
        }
    }

    fn serve_control(&self) {
        self.cnc_port.serve(&self.pace, lsv2::telegram::frame_length, |number| {
            let mut session = Session::new(self.config.clone(), number);
            move |frame: &[u8], out: &mut Vec<u8>| {
                session.handle(frame, self.pace.now(), |time| self.state_at(time), &mut lock(&self.disk), out)
            }
        });
    }

    fn serve_sensor(&self) {
        self.command_port.serve(&self.pace, keyence::command::frame_length, |_| {
            |frame: &[u8], out: &mut Vec<u8>| {
                let mut sensor = lock(&self.sensor);
                // Accepting here leaves no race between connecting and the command to start.
                while !sensor.controller.is_streaming()
                    && let Some(client) = self.stream_port.accept()
                {
                    sensor.stream_client = Some(client.into());
                }
                let (now, connected) = (self.pace.now(), sensor.stream_client.is_some());
                sensor.controller.handle(frame, now, connected, &|time| self.state_at(time), out);
                if let Some(notice) = sensor.controller.take_notice() {
                    sensor.leaving = sensor.stream_client.take().map(|client| (client, notice));
                }
                now
            }
        });
    }

    fn stream_profiles(&self) {
        let mut bytes = Vec::new();
        while self.pace.running() {
            bytes.clear();
            let mut sensor = lock(&self.sensor);
            if let Some((client, notice)) = sensor.leaving.take() {
                drop(sensor);
                notice.encode(&mut bytes);
                // The client may have hung up first.
                let _ = send(&client, &self.pace, &bytes);
                continue;
            }
            let next = sensor.controller.next_outgoing(self.pace.now(), &|time| self.state_at(time), &mut bytes);
            let client = sensor.stream_client.clone();
            drop(sensor);
            match next {
                Outgoing::Nothing => self.pace.pause(IDLE_PAUSE),
                Outgoing::WaitUntil(time) | Outgoing::Record(time) => self.pace.sleep_until(time),
            }
            if let Some(client) = client
                && send(&client, &self.pace, &bytes).is_err()
            {
                let mut sensor = lock(&self.sensor);
                if sensor.stream_client.take_if(|current| Arc::ptr_eq(current, &client)).is_some() {
                    sensor.controller.drop_stream();
                }
            }
        }
    }
}
