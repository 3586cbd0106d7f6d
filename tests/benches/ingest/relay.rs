//! The least of a shop's program: it greets, then streams a few profiles of 3,200 points over and over.

use std::io::Write;
use std::net::TcpListener;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use recontour_acquisition::readers::Connect;
use recontour_hal::Error;
use recontour_hal::line_sensor::{Config, LineSensor};

pub const POINTS: usize = 3200;
const MESSAGE_BYTES: usize = 24 + 4 * POINTS;
/// The sensor overwrites what its client is this far behind on.
const BUFFER: u64 = 4096;
const POOL: usize = 64;

pub struct Relay(Config);

impl Connect for Relay {
    type Device = LineSensor;

    async fn connect(&mut self) -> Result<LineSensor, Error> {
        LineSensor::connect(&self.0).await
    }
}

/// Serves one client on loopback. `began` is set to the instant of trigger 0.
pub fn serve(rate: f64, began: Arc<OnceLock<Instant>>) -> Relay {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let config = Config::new(listener.local_addr().unwrap());
    let mut messages: Vec<u8> = (0..POOL).flat_map(message).collect();
    thread::spawn(move || -> std::io::Result<()> {
        let mut socket = listener.accept().unwrap().0;
        socket.set_nodelay(true).unwrap();
        let integers = [1, 1, POINTS as u32].map(u32::to_le_bytes).concat();
        let line = [-20.0, 0.0125].map(f32::to_le_bytes).concat();
        socket.write_all(&[&b"RCLS"[..], &integers, &line, &rate.recip().to_le_bytes(), &[0; 8]].concat())?;
        let began = began.get_or_init(Instant::now);
        let mut sent = 0_u64;
        loop {
            let due = (began.elapsed().as_secs_f64() * rate) as u64;
            sent = sent.max(due.saturating_sub(BUFFER));
            let batch = &mut messages[..MESSAGE_BYTES * POOL.min((due - sent) as usize)];
            for message in batch.chunks_mut(MESSAGE_BYTES) {
                message[8..12].copy_from_slice(&(sent as u32).to_le_bytes());
                message[16..24].copy_from_slice(&((1e9 * sent as f64 / rate) as u64).to_le_bytes());
                sent += 1;
            }
            socket.write_all(batch)?;
            if sent == due {
                thread::sleep(Duration::from_micros(400));
            }
        }
    });
    Relay(config)
}

/// A noisy wave in which every column has a height, which is the most work.
fn message(number: usize) -> Vec<u8> {
    let height = |column: usize| (column as f32 / 300.0).sin() + 1e-3 * ((column * 7 + number * 13) % 11) as f32;
    let header = [1, POINTS as u32, 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    header.into_iter().chain((0..POINTS).flat_map(|column| height(column).to_le_bytes())).collect()
}
