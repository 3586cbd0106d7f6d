//! The server's side of Modbus: functions 3, 4, 6 and 16, framed for TCP and for RTU.

use recontour_hal::Malformed;
use recontour_hal::modbus::Table;

use super::PlcFault;
use super::program::Program;

/// The longest RTU frame. The length field of a TCP frame counts two bytes less.
pub(super) const MAX_FRAME: usize = 256;

const ILLEGAL_FUNCTION: u8 = 1;
const ILLEGAL_ADDRESS: u8 = 2;
const ILLEGAL_VALUE: u8 = 3;

pub(super) fn tcp_length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
    let [_, _, _, _, high, low, ..] = *bytes else { return Ok(None) };
    match usize::from(u16::from_be_bytes([high, low])) {
        announced if announced > MAX_FRAME - 2 => Err(Malformed::TooLong { announced, limit: MAX_FRAME - 2 }),
        length => Ok(Some(6 + length)),
    }
}

pub(super) fn answer_tcp(program: &mut Program, now: f64, frame: &[u8]) -> Option<Vec<u8>> {
    let [high, low, 0, 0, _, _, ref request @ ..] = *frame else { return None };
    let reply = answer(program, now, request)?;
    let garble = u8::from(program.has(PlcFault::Garbled));
    Some([&[high, low ^ garble, 0, 0, 0, reply.len() as u8], &reply[..]].concat())
}

/// Whether these bytes end in their own CRC.
pub(super) fn is_rtu_frame(bytes: &[u8]) -> bool {
    bytes.len() >= 4 && crc(bytes) == 0
}

pub(super) fn answer_rtu(program: &mut Program, now: f64, frame: &[u8]) -> Option<Vec<u8>> {
    let mut reply = answer(program, now, frame.split_last_chunk::<2>()?.0)?;
    let check = crc(&reply);
    *reply.last_mut()? ^= u8::from(program.has(PlcFault::Garbled));
    reply.extend(check.to_le_bytes());
    let zero: &[u8] = if program.adapter.adds_zero { &[0] } else { &[] };
    let echo = if program.adapter.echoes { [zero, frame].concat() } else { Vec::new() };
    Some([&echo, zero, &reply].concat())
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| (crc >> 1) ^ ((crc & 1) * 0xA001);
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
}

/// Returns the reply to `request`. Both begin with the unit number. A request for another unit gets no reply.
fn answer(program: &mut Program, now: f64, request: &[u8]) -> Option<Vec<u8>> {
    let [unit, function, ref data @ ..] = *request else { return None };
    if unit != program.config.unit || program.has(PlcFault::Silence) || program.has(PlcFault::CablePulled) {
        return None;
    }
    let unit = program.adapter.answers_as.unwrap_or(unit);
    Some(match execute(program, now, function, data) {
        Ok(data) => [&[unit, function], &data[..]].concat(),
        Err(exception) => vec![unit, function | 0x80, exception],
    })
}

fn execute(program: &mut Program, now: f64, function: u8, data: &[u8]) -> Result<Vec<u8>, u8> {
    if !matches!(function, 3 | 4 | 6 | 16) {
        return Err(ILLEGAL_FUNCTION);
    }
    let (head, tail) = data.split_first_chunk::<4>().ok_or(ILLEGAL_VALUE)?;
    let [address, operand] = [0, 2].map(|at| u16::from_be_bytes([head[at], head[at + 1]]));
    let words = match (function, tail) {
        (3 | 4, []) if (1..=125).contains(&operand) => {
            let table = if function == 3 { Table::Holding } else { Table::Input };
            let words = program.read(now, table, address, operand).ok_or(ILLEGAL_ADDRESS)?;
            return Ok([2 * operand as u8].into_iter().chain(words.into_iter().flat_map(u16::to_be_bytes)).collect());
        }
        (6, []) => vec![operand],
        (16, [size @ 1..=246, bytes @ ..]) if [usize::from(*size), 2 * usize::from(operand)] == [bytes.len(); 2] => {
            bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect()
        }
        _ => return Err(ILLEGAL_VALUE),
    };
    program.write(now, address, &words).ok_or(ILLEGAL_ADDRESS)?;
    Ok(head.to_vec())
}
