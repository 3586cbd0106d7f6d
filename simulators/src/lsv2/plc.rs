//! The PLC's memory, which is zero but for the feed rate and one marker.

use recontour_hal::RunState;
use recontour_hal::lsv2::info::Area;
use recontour_hal::lsv2::telegram::Refusal;

use super::Mill;
use crate::BuiltMill;

pub(super) const WORDS: Area = Area { start: 0x100, size: 20_000 };
pub(super) const MARKERS: Area = Area { start: 0x8000, size: 10_000 };
/// D388: the tool tip's actual feed, in mm/min.
const FEED: u32 = WORDS.start + 388;
/// M100: a program is running. On a real machine, such markers are the builder's choice.
const RUNNING: u32 = MARKERS.start + 100;
/// The feed rate is the mean over this many seconds.
const CYCLE: f64 = 0.003;

pub(super) fn read(
    address: u32,
    count: u8,
    now: f64,
    machine: &BuiltMill,
    mill: &impl Mill,
) -> Result<Vec<u8>, Refusal> {
    let end = address.saturating_add(count.into());
    if ![WORDS, MARKERS].iter().any(|area| area.start <= address && end <= area.start + area.size) {
        return Err(Refusal::BAD_ADDRESS);
    }
    let before = mill.state_at(now - CYCLE);
    let state = mill.state_at(now);
    let way = state.datum.tip(machine, &state.pose) - state.datum.tip(machine, &before.pose);
    let feed = ((way.norm() / CYCLE * 60.0).round() as i32).to_le_bytes();
    let byte = |address: u32| match address {
        RUNNING => u8::from(state.context.state == RunState::Started),
        _ => feed.get(address.wrapping_sub(FEED) as usize).copied().unwrap_or(0),
    };
    Ok((address..end).map(byte).collect())
}
