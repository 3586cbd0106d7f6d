//! The sensor's controller on its links.

use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};

use recontour_hal::keyence::command::frame_length;
use recontour_hal::keyence::record::Notice;

use super::{Cell, IDLE_PAUSE, Shared};
use crate::net::{Port, converse, lock, take_precedence};
use crate::sensor::{Cable, Controller, Outgoing, SensorFault};
use crate::workpiece::Fixture;
use crate::{Error, Truth};

pub(super) struct Station {
    state: Mutex<Sensor>,
    cable: Cable,
    command_port: Port,
    stream_port: Port,
}

struct Sensor {
    controller: Controller,
    stream_client: Option<Arc<TcpStream>>,
    /// The client of an ended stream, which gets its notice after any record that is under way.
    leaving: Option<(Arc<TcpStream>, Notice)>,
}

impl Station {
    pub fn open(config: &Arc<Truth>, fixture: Arc<Fixture>) -> Result<Self, Error> {
        let controller = Controller::new(config.clone(), fixture);
        Ok(Self {
            state: Mutex::new(Sensor { controller, stream_client: None, leaving: None }),
            cable: Cable::new(config.seed),
            command_port: Port::open(config.sensor_port)?,
            stream_port: Port::open(if config.sensor_port == 0 { 0 } else { config.sensor_port + 1 })?,
        })
    }

    fn set_listening(&self, wanted: bool) -> Result<(), Error> {
        self.stream_port.set_listening(wanted)?;
        self.command_port.set_listening(wanted)
    }
}

impl Sensor {
    /// If the stream has ended, moves its client to `leaving` with the notice that it is due. Call this after anything
    /// that may have ended the stream.
    fn see_off_client(&mut self) {
        if let Some(notice) = self.controller.take_notice() {
            self.leaving = self.stream_client.take().map(|client| (client, notice));
        }
    }
}

impl Cell {
    /// The sensor's command address, then its stream address.
    pub fn sensor_addresses(&self) -> (SocketAddr, SocketAddr) {
        (self.shared.sensor.command_port.address, self.shared.sensor.stream_port.address)
    }

    /// Makes something go wrong with the sensor, from now on. Faults add up.
    pub fn inject_sensor_fault(&self, fault: SensorFault) -> Result<(), Error> {
        let Shared { sensor: station, pace, .. } = &*self.shared;
        let mut sensor = self.shared.lock_sensor();
        if fault == SensorFault::CablePulled {
            station.set_listening(false)?;
        }
        station.cable.inject(fault, pace.now());
        sensor.controller.inject(fault, pace.now());
        sensor.see_off_client();
        Ok(())
    }

    /// Ends every fault of the sensor, advanced mode included.
    pub fn restore_sensor(&self) -> Result<(), Error> {
        let mut sensor = self.shared.lock_sensor();
        sensor.controller.restore(self.shared.pace.now());
        sensor.see_off_client();
        self.shared.sensor.cable.restore();
        self.shared.sensor.set_listening(true)
    }

    pub(super) fn spawn_sensor(&mut self) -> Result<(), Error> {
        self.spawn("sim-sensor", Shared::serve_sensor)?;
        self.spawn("sim-stream", Shared::stream_profiles)
    }
}

impl Shared {
    fn lock_sensor(&self) -> MutexGuard<'_, Sensor> {
        let mut sensor = lock(&self.sensor.state);
        sensor.controller.enable_laser(self.laser_enabled.load(Ordering::Relaxed));
        sensor
    }

    fn serve_sensor(&self) {
        let Self { sensor: Station { cable, command_port, .. }, pace, .. } = self;
        command_port.serve_each(pace, |socket, _| {
            let socket = cable.attach(socket);
            let answer = |frame: &[u8], out: &mut Vec<u8>| self.answer_sensor_request(frame, out);
            move || converse(&socket, pace, frame_length, answer, |reply| cable.send(&socket, pace, reply))
        });
    }

    /// Writes the reply to `frame` into `out`, and returns the time at which it is due.
    fn answer_sensor_request(&self, frame: &[u8], out: &mut Vec<u8>) -> f64 {
        let mut sensor = self.lock_sensor();
        let now = self.pace.now();
        if self.sensor.cable.is_silent() {
            return now;
        }
        // The stream's client is accepted here, so that its connection cannot race with the command to start.
        while !sensor.controller.is_streaming()
            && let Some(client) = self.sensor.stream_port.accept()
        {
            sensor.stream_client = Some(self.sensor.cable.attach(client));
        }
        let connected = sensor.stream_client.is_some();
        sensor.controller.handle(frame, now, connected, &|time| self.state_at(time), out);
        sensor.see_off_client();
        now
    }

    fn stream_profiles(&self) {
        take_precedence();
        let mut bytes = Vec::new();
        while self.pace.running() {
            bytes.clear();
            let mut sensor = self.lock_sensor();
            if let Some((client, notice)) = sensor.leaving.take() {
                drop(sensor);
                notice.encode(&mut bytes);
                // The client may have hung up first.
                let _ = self.sensor.cable.send(&client, &self.pace, &mut bytes);
                continue;
            }
            let next = sensor.controller.next_outgoing(self.pace.now(), &|time| self.state_at(time), &mut bytes);
            sensor.see_off_client();
            let client = sensor.stream_client.clone();
            drop(sensor);
            match next {
                Outgoing::Nothing => self.pace.pause(IDLE_PAUSE),
                Outgoing::WaitUntil(time) | Outgoing::Record(time) => self.pace.sleep_until(time),
            }
            if let Some(client) = client
                && self.sensor.cable.send(&client, &self.pace, &mut bytes).is_err()
            {
                let mut sensor = self.lock_sensor();
                if sensor.stream_client.take_if(|current| Arc::ptr_eq(current, &client)).is_some() {
                    sensor.controller.drop_stream();
                }
            }
        }
    }
}
