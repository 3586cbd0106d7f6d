//! Removes what an RS-485 adapter adds to a reply.
//!
//! A two-wire adapter that leaves its receiver on hears its own request, and hands that back before the reply. A line
//! with no bias resistors floats when its driver turns off, and the receiver reads that as a byte of zero. No unit has
//! the number 0, so no reply begins with one.

/// The length of the reply to a write, whose first six bytes repeat those of its request.
const WRITE_REPLY_BYTES: usize = 8;

/// Follows the bytes of one exchange after another.
#[derive(Default)]
pub(super) struct EchoFilter {
    request: Vec<u8>,
    /// The bytes that have come so far, while they may still be the request's echo.
    held: Vec<u8>,
    stage: Stage,
    /// Whether the adapter has ever echoed a whole request.
    has_echoed: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Sending,
    MaybeEcho,
    AfterEcho,
    Reply,
}

impl EchoFilter {
    /// Takes note of bytes that were sent. The first after any that were received begin a new request.
    pub fn sent(&mut self, bytes: &[u8]) {
        if std::mem::take(&mut self.stage) != Stage::Sending {
            self.request.clear();
            self.held.clear();
        }
        self.request.extend(bytes);
    }

    /// Takes bytes that were received, and appends those that belong to the reply to `reply`.
    pub fn received(&mut self, bytes: &[u8], reply: &mut Vec<u8>) {
        for &byte in bytes {
            match self.stage {
                Stage::Sending | Stage::MaybeEcho => self.hold(byte, reply),
                Stage::AfterEcho if byte == 0 => {}
                Stage::AfterEcho | Stage::Reply => {
                    self.stage = Stage::Reply;
                    reply.push(byte);
                }
            }
        }
    }

    fn hold(&mut self, byte: u8, reply: &mut Vec<u8>) {
        self.stage = Stage::MaybeEcho;
        if byte == 0 && self.held.is_empty() {
            return;
        }
        self.held.push(byte);
        // By chance, all of a write's reply can be the beginning of its request.
        let is_whole_reply = self.held.len() == WRITE_REPLY_BYTES && !self.has_echoed && has_sound_crc(&self.held);
        if self.held == self.request {
            self.stage = Stage::AfterEcho;
            self.has_echoed = true;
        } else if is_whole_reply || !self.request.starts_with(&self.held) {
            self.stage = Stage::Reply;
            reply.append(&mut self.held);
        }
    }
}

fn has_sound_crc(frame: &[u8]) -> bool {
    let shift = |crc: u16, _| if crc & 1 == 1 { (crc >> 1) ^ 0xA001 } else { crc >> 1 };
    frame.iter().fold(u16::MAX, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift)) == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    const READ: [u8; 8] = [1, 3, 0, 20, 0, 2, 0x84, 0x0F];
    const REPLY: [u8; 9] = [1, 3, 4, 0, 2, 0, 0, 0x5B, 0xF3];

    #[test]
    fn the_reply_comes_through_alone_however_the_bytes_are_split() {
        let zero = [0].as_slice();
        let mut filter = EchoFilter::default();
        for noise in [vec![], vec![zero], vec![&READ], vec![zero, &READ, zero, zero]] {
            let line = [noise.concat(), REPLY.into()].concat();
            for size in 1..=line.len() {
                let mut reply = Vec::new();
                READ.chunks(5).for_each(|part| filter.sent(part));
                line.chunks(size).for_each(|part| filter.received(part, &mut reply));
                assert_eq!(reply, REPLY, "{noise:?} in parts of {size}");
            }
        }
    }

    #[test]
    fn a_writes_reply_that_looks_like_the_start_of_its_echo_is_not_held_back() {
        let replies = (0..=u16::MAX).flat_map(|address| {
            let [high, low] = address.to_be_bytes();
            (0..=u8::MAX).map(move |last| [1, 16, high, low, 0, 2, 4, last])
        });
        let frame = { replies }.find(|frame| has_sound_crc(frame)).unwrap();
        let mut filter = EchoFilter::default();
        let mut reply = Vec::new();
        filter.sent(&[&frame[..], &[0, 0, 7, 1, 2]].concat());
        filter.received(&frame, &mut reply);
        assert_eq!(reply, frame);
    }
}
