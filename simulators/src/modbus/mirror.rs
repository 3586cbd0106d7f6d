//! Keeps the registers of an outside Modbus server as the PLC's program has them, so that a client can use that server.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use recontour_hal::modbus::Table;

use super::Rack;
use crate::net::take_precedence;

const TIMEOUT: Duration = Duration::from_secs(10);

impl Rack {
    /// Once a scan, writes the positions and inputs to the server, and reads the outputs and the order from it.
    pub(super) fn mirror(&self, server: SocketAddr) -> io::Result<()> {
        take_precedence();
        let mut socket = TcpStream::connect_timeout(&server, TIMEOUT)?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(TIMEOUT))?;
        let (config, control) = self.operate(|program, _| (program.config.clone(), program.control));
        let outputs = config.signals.outputs;
        let last_input = control.map_or(config.signals.inputs, |control| control.state) + 1;
        let last_output = control.map_or(outputs + 1, |control| control.order);
        while self.power.running() {
            let inputs = self.operate(|program, now| program.read(now, Table::Holding, 0, last_input + 1));
            let inputs = inputs.ok_or(io::ErrorKind::InvalidInput)?;
            let mut request = vec![config.unit, 16, 0, 0, 0, inputs.len() as u8, 2 * inputs.len() as u8];
            request.extend(inputs.into_iter().flat_map(u16::to_be_bytes));
            exchange(&mut socket, &request)?;

            let [high, low] = outputs.to_be_bytes();
            let reply = exchange(&mut socket, &[config.unit, 3, high, low, 0, (last_output + 1 - outputs) as u8])?;
            let words = reply.get(3..).unwrap_or_default().as_chunks().0.iter().copied().map(u16::from_be_bytes);
            self.operate(|program, now| {
                (outputs..).zip(words).for_each(|(at, word)| _ = program.write(now, at, &[word]))
            });
            let now = self.cell.pace.now();
            self.cell.pace.sleep_until(((now / config.scan).floor() + 1.0) * config.scan);
        }
        Ok(())
    }
}

/// Sends a request that begins with its unit number, and returns the reply in the same form.
fn exchange(socket: &mut TcpStream, request: &[u8]) -> io::Result<Vec<u8>> {
    socket.write_all(&[&[0, 1, 0, 0, 0, request.len() as u8], request].concat())?;
    let mut header = [0; 6];
    socket.read_exact(&mut header)?;
    let mut reply = vec![0; header[5].into()];
    socket.read_exact(&mut reply)?;
    if reply.get(1) == request.get(1) { Ok(reply) } else { Err(io::ErrorKind::InvalidData.into()) }
}
