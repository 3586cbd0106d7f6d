//! The least of a sensor's controller: it accepts its settings, then streams a few profiles over and over.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use recontour_acquisition::rig::{FORMAT, records};
use recontour_hal::keyence;
use recontour_hal::keyence::command::{Prepared, Reply, Request, code, frame_length};

/// The controller overwrites what its client is this far behind on.
const BUFFER: u64 = 16_384;
const POOL: usize = 256;

/// Serves one client on loopback. `began` is set to the instant of trigger 0.
pub fn serve(rate: f64, began: Arc<OnceLock<Instant>>) -> keyence::Config {
    let [commands, data] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let config = keyence::Config::new(commands.local_addr().unwrap(), data.local_addr().unwrap().port());
    thread::spawn(move || {
        let mut client = commands.accept().unwrap().0;
        let mut settings = BTreeMap::new();
        let mut frame = Vec::new();
        let mut byte = [0];
        while client.read_exact(&mut byte).is_ok() {
            frame.push(byte[0]);
            if frame_length(&frame).unwrap() != Some(frame.len()) {
                continue;
            }
            let request = Request::decode(&std::mem::take(&mut frame)).unwrap();
            let mut reply = vec![0; 4];
            let mut out = Vec::new();
            match request {
                Request::SetSetting(_, address, value) => _ = settings.insert(address, value),
                Request::GetSetting(_, address) => reply = settings.get(&address).unwrap_or(&0).to_le_bytes().into(),
                Request::PrepareStream(_) => {
                    reply.clear();
                    Prepared { start_code: 1, format: FORMAT }.encode(&mut reply);
                }
                Request::StartStream(_) => {
                    let socket = data.accept().unwrap().0;
                    let began = began.clone();
                    thread::spawn(move || stream(socket, rate, &began));
                }
                _ => {}
            }
            Reply { command: request.command(), code: code::OK, system_error: false, program: 0, data: &reply }
                .encode(&mut out);
            client.write_all(&out).unwrap();
        }
    });
    config
}

/// Until the client hangs up.
fn stream(mut socket: TcpStream, rate: f64, began: &OnceLock<Instant>) {
    let mut records = records(POOL);
    let size = FORMAT.record_size();
    let mut sent = 0_u64;
    let began = began.get_or_init(Instant::now);
    socket.set_nodelay(true).unwrap();
    loop {
        let due = (began.elapsed().as_secs_f64() * rate) as u64;
        sent = sent.max(due.saturating_sub(BUFFER));
        let batch = &mut records[..size * POOL.min((due - sent) as usize)];
        for record in batch.chunks_mut(size) {
            record[4..8].copy_from_slice(&(sent as u32).to_le_bytes());
            sent += 1;
        }
        if socket.write_all(batch).is_err() {
            return;
        }
        if sent == due {
            thread::sleep(Duration::from_micros(400));
        }
    }
}

/// The baseline: profiles per second that a loopback socket carries to a reader that does nothing with them.
pub fn bare_socket() -> f64 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut reader = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    thread::spawn(move || stream(listener.accept().unwrap().0, 1e8, &OnceLock::new()));
    let began = Instant::now();
    let mut buffer = vec![0; 256 << 10];
    let mut bytes = 0;
    while began.elapsed() < Duration::from_secs(1) {
        bytes += reader.read(&mut buffer).unwrap();
    }
    (bytes / FORMAT.record_size()) as f64 / began.elapsed().as_secs_f64()
}
