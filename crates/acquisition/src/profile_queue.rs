//! The bounded queue of profiles between the task that reads the sensor and the thread that assembles them.
//!
//! Heights have a ring of their own, so that each profile takes only as much room as this sensor has columns.

use std::time::{Duration, Instant};

use recontour_hal::Profile;
use rtrb::{Consumer, Producer, RingBuffer};

/// The queue's size in seconds, in profiles and in points. The smallest applies.
const QUEUED_S: f64 = 4.0;
const QUEUED_PROFILES: usize = 12_288;
const QUEUED_POINTS: usize = 16 << 20;

/// All of a profile but its heights.
#[derive(Clone, Copy)]
pub struct Queued {
    pub arrived: Instant,
    pub trigger: u32,
    pub encoder: u32,
    /// Its time on the sensor's own clock, if that has one.
    pub device_time: Option<Duration>,
    /// Whether it is the first since the link was lost.
    pub reconnected: bool,
    heights: usize,
}

pub struct ProfileSender {
    profiles: Producer<Queued>,
    heights: Producer<i32>,
    columns: usize,
}

pub struct ProfileReceiver {
    profiles: Consumer<Queued>,
    heights: Consumer<i32>,
    columns: usize,
}

/// Each profile takes exactly `columns` places, so none is split by the ring's end.
pub fn bounded(columns: usize, period_s: f64) -> (ProfileSender, ProfileReceiver) {
    let count = ((QUEUED_S / period_s) as usize).min(QUEUED_PROFILES).min(QUEUED_POINTS / columns);
    let (profiles_in, profiles) = RingBuffer::new(count);
    let (heights_in, heights) = RingBuffer::new(count * columns);
    (
        ProfileSender { profiles: profiles_in, heights: heights_in, columns },
        ProfileReceiver { profiles, heights, columns },
    )
}

impl ProfileSender {
    /// Queues a copy of a profile, and tells whether there was room for it.
    pub fn push(&mut self, profile: &Profile, device_time: Option<Duration>, reconnected: bool) -> bool {
        let Ok(mut chunk) = self.heights.write_chunk(self.columns) else { return false };
        let heights = profile.heights.len().min(self.columns);
        chunk.as_mut_slices().0[..heights].copy_from_slice(&profile.heights[..heights]);
        chunk.commit_all();
        let Profile { arrived, trigger, encoder, .. } = *profile;
        // The receiver frees a profile's place before those of its heights, so there is one.
        self.profiles.push(Queued { arrived, trigger, encoder, device_time, reconnected, heights }).is_ok()
    }
}

impl ProfileReceiver {
    /// Takes the oldest profile and passes it to `take`, unless it has arrived after `until`.
    pub fn next_by<T>(&mut self, until: Instant, take: impl FnOnce(Queued, &[i32]) -> T) -> Option<T> {
        self.profiles.peek().ok().filter(|oldest| oldest.arrived <= until)?;
        let profile = self.profiles.pop().ok()?;
        let chunk = self.heights.read_chunk(self.columns).ok()?;
        let taken = take(profile, &chunk.as_slices().0[..profile.heights]);
        chunk.commit_all();
        Some(taken)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_drops_whole_profiles_and_keeps_the_others_apart() {
        let (mut sender, mut receiver) = bounded(3, 1.0);
        let arrived = Instant::now();
        let mut taken = Vec::new();
        for trigger in 0..12 {
            let heights = vec![trigger as i32; if trigger == 1 { 2 } else { 3 }];
            sender.push(&Profile { trigger, encoder: 0, heights, arrived }, None, false);
            while trigger % 6 == 5 && receiver.next_by(arrived, |_, heights| taken.push(heights.to_vec())).is_some() {}
        }
        let expected: [&[i32]; 8] = [&[0; 3], &[1; 2], &[2; 3], &[3; 3], &[6; 3], &[7; 3], &[8; 3], &[9; 3]];
        assert_eq!(taken, expected);
    }
}
