//! Tells intact records from those of a stream that has lost or gained bytes.
//!
//! The stream has no checksum, length or sync word. What it has is a trigger count that rises by
//! one per record. Bytes lost or added inside a record leave its own header intact and move the
//! next, so a record is *vouched for* by what follows it: the next count, or a closing notice.
//!
//! A count that jumps ahead may be an overflow of the controller's buffer, or the loss of exactly
//! some records' worth of bytes, which splices two records. So the record before a jump is dropped,
//! and the jump is believed only if the sensor had the time to trigger that often and the record
//! after it is vouched for.

use super::record::{Format, Notice, trigger_count};

/// How many leading bytes of an item are needed to read a notice's flags or a record's trigger count.
const LEAD: usize = 8;

/// What the unread bytes begin with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Front {
    /// Too few bytes have arrived to tell.
    Partial,
    /// A whole record, with nothing after it yet to vouch for it.
    Unvouched,
    /// An intact record, which is to be delivered.
    Sound,
    /// A record that comes just before a jump in the count. It may be spliced from two, and is to be dropped.
    Suspect,
    Notice(Notice),
    /// Bytes were lost or added, or the controller has restarted its count.
    Broken,
}

#[derive(Default)]
pub(super) struct Sequence {
    /// The trigger count of the record that was last delivered or dropped.
    last: Option<u32>,
}

impl Sequence {
    /// Judges the first item of `bytes`. `quiet` says that nothing has followed them for a while.
    /// `longest_jump` is the most triggers that can have been lost.
    pub fn front(&self, format: &Format, bytes: &[u8], quiet: bool, longest_jump: impl Fn() -> u32) -> Front {
        let Some(lead) = bytes.first_chunk::<LEAD>() else { return Front::Partial };
        if let Some(notice) = Notice::decode(lead) {
            return if ends_with(notice, bytes) { Front::Notice(notice) } else { Front::Broken };
        }
        let own = trigger_count(lead);
        let jumps = |from: u32, to: u32| (2..=longest_jump()).contains(&to.wrapping_sub(from));
        let jumped = match self.last {
            Some(last) if own != last.wrapping_add(1) && !jumps(last, own) => return Front::Broken,
            last => last.is_some_and(|last| own != last.wrapping_add(1)),
        };
        let Some(rest) = bytes.get(format.record_size()..) else { return Front::Partial };
        let Some(next) = rest.first_chunk::<LEAD>() else {
            return match (rest.is_empty() && !jumped, quiet) {
                (true, true) => Front::Sound,
                (true, false) => Front::Unvouched,
                (false, _) => Front::Partial,
            };
        };
        if let Some(notice) = Notice::decode(next) {
            return if ends_with(notice, rest) { Front::Sound } else { Front::Broken };
        }
        let due = own.wrapping_add(1);
        let found = trigger_count(next);
        // If one 32-bit word was lost, the encoder count lands in the trigger count's place, and may well rise like it.
        // The true count is then in the place of the flags. A match there is ignored if it fits one byte, since so
        // small a value proves nothing. Adding one word less than a whole record has the same effect, with the true
        // count one behind.
        let flags = u32::from_le_bytes([next[0], next[1], next[2], next[3]]);
        let one_word_early = flags > 0xFF
            && (flags == due || flags == own || jumped && self.last.is_some_and(|last| jumps(last, flags)));
        match (one_word_early, found == due) {
            (false, true) => Front::Sound,
            (false, false) if !jumped && jumps(own, found) => Front::Suspect,
            _ => Front::Broken,
        }
    }

    /// Notes that the record which `bytes` begin with was delivered or dropped.
    pub fn take(&mut self, bytes: &[u8]) {
        self.last = bytes.first_chunk().map(trigger_count);
    }

    /// Puts the records of one polled reply into `taken`, oldest first. Their order within a reply is not documented,
    /// so either order is accepted. Their counts must rise by one and lie ahead of the last record taken. If they do
    /// not, `taken` is left empty and the result is false.
    pub fn take_batch(&mut self, format: &Format, records: &[u8], taken: &mut Vec<u8>) -> bool {
        let size = format.record_size();
        let count = |record: &[u8]| record.first_chunk().map(trigger_count);
        let mut counts = records.chunks(size).filter_map(count);
        taken.clear();
        if counts.next().zip(counts.next()).is_some_and(|(first, second)| first.wrapping_sub(second) == 1) {
            records.chunks(size).rev().for_each(|record| taken.extend(record));
        } else {
            taken.extend(records);
        }
        let sound = taken.chunks(size).filter_map(count).enumerate().all(|(index, count)| {
            let step = self.last.replace(count).map_or(1, |last| count.wrapping_sub(last).cast_signed());
            step == 1 || (index == 0 && step > 1)
        });
        if !sound {
            taken.clear();
        }
        sound
    }
}

/// Whether `notice` is a true ending, with nothing after it in `bytes`. Heights near zero can look like a notice. With
/// batch measurement off, a true notice is the last thing that the controller sends.
fn ends_with(notice: Notice, bytes: &[u8]) -> bool {
    notice.is_plain_ending() && bytes.len() == Notice::SIZE
}

#[cfg(test)]
mod tests;
