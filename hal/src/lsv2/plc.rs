//! Reading the PLC's memory. Nothing here can write it.

use super::info::{PLC_MEMORY, Parameters};
use super::session::Session;
use super::telegram::{OK, Request};
use crate::{Fault, Malformed, lsv2};

const LOGIN: &str = "PLCDEBUG";

/// A PLC operand by its letter and number. The numbers of B, W and D all count bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    /// A marker (M), which is 0 or 1.
    Marker(u32),
    /// A byte (B), which is a signed 8-bit integer.
    Byte(u32),
    /// A word (W), which is a signed 16-bit integer.
    Word(u32),
    /// A double word (D), which is a signed 32-bit integer. An iTNC 530 has its feed rate in D388.
    Double(u32),
}

pub(super) async fn read(session: &mut Session, operand: Operand) -> Result<i32, Fault> {
    let Parameters { markers, words, .. } = session.parameters().await?;
    let (area, number, count) = match operand {
        Operand::Marker(number) => (markers, number, 1),
        Operand::Byte(number) => (words, number, 1),
        Operand::Word(number) => (words, number, 2),
        Operand::Double(number) => (words, number, 4),
    };
    let inside = number.checked_add(count.into()).is_some_and(|end| end <= area.size);
    let address = area.start.checked_add(number).filter(|_| inside);
    let address = address.ok_or(lsv2::Fault::NoOperand { operand, size: area.size })?;

    session.login(LOGIN).await?;
    let reply = session.demand(&Request::PlcMemory { address, count }, PLC_MEMORY, "read its PLC's memory").await;
    let value = reply.and_then(|bytes| match (operand, bytes) {
        (Operand::Marker(_), &[byte]) => Ok(i32::from(byte != 0)),
        (Operand::Byte(_), &[byte]) => Ok(byte.cast_signed().into()),
        (Operand::Word(_), &[low, high]) => Ok(i16::from_le_bytes([low, high]).into()),
        (Operand::Double(_), &[a, b, c, d]) => Ok(i32::from_le_bytes([a, b, c, d])),
        _ => Err(Malformed::value("size of PLC operand", bytes.len()).into()),
    });
    // This login also grants writing, so it is held no longer than needed.
    let logout = session.ask(&Request::Logout(Some(LOGIN.into())), OK).await.map(drop);
    value.and_then(|value| logout.map(|()| value))
}
