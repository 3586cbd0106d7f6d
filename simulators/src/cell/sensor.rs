//! The sensor's controller on its links.

use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};

use recontour_hal::keyence;
use recontour_hal::keyence::record::Notice;

use super::{Cell, IDLE_PAUSE, Shared};
use crate::net::{Port, lock, send};
use crate::sensor::{Controller, Outgoing};
use crate::workpiece::Fixture;
use crate::{Config, Error};

pub(super) struct Station {
    state: Mutex<Sensor>,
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
    pub fn open(config: &Arc<Config>, fixture: Arc<Fixture>) -> Result<Self, Error> {
        let controller = Controller::new(config.clone(), fixture);
        Ok(Self {
            state: Mutex::new(Sensor { controller, stream_client: None, leaving: None }),
            command_port: Port::open(config.sensor_port)?,
            stream_port: Port::open(if config.sensor_port == 0 { 0 } else { config.sensor_port + 1 })?,
        })
    }
}

impl Cell {
    /// The sensor's command address, then its stream address.
    pub fn sensor_addresses(&self) -> (SocketAddr, SocketAddr) {
        (self.shared.sensor.command_port.address, self.shared.sensor.stream_port.address)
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
        self.sensor.command_port.serve(&self.pace, keyence::command::frame_length, |_| {
            |frame: &[u8], out: &mut Vec<u8>| {
                let mut sensor = self.lock_sensor();
                // Accepting here leaves no race between connecting and the command to start.
                while !sensor.controller.is_streaming()
                    && let Some(client) = self.sensor.stream_port.accept()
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
            let mut sensor = self.lock_sensor();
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
                let mut sensor = self.lock_sensor();
                if sensor.stream_client.take_if(|current| Arc::ptr_eq(current, &client)).is_some() {
                    sensor.controller.drop_stream();
                }
            }
        }
    }
}
