//! Working out the controller's buffered profiles, when they are read or streamed.

use std::ops::Range;

use recontour_hal::Invalid;
use recontour_hal::keyence::command::{Buffered, ReadFrom, code};

use super::{BUFFER_PROFILES, BUFFER_SECONDS, Controller, FORMAT, LAYOUT, World, processing};

impl Controller {
    pub(super) fn read(
        &mut self,
        from: ReadFrom,
        count: u64,
        erase: bool,
        now: f64,
        world: World,
        data: &mut Vec<u8>,
    ) -> Result<(), u8> {
        let buffered = self.buffered(now);
        let first = match from {
            ReadFrom::Newest => buffered.end.saturating_sub(count).max(buffered.start),
            ReadFrom::Oldest => buffered.start,
            ReadFrom::Number(number) => number.into(),
        };
        if !buffered.contains(&first) {
            // Real controllers send 24 bytes of data with this refusal.
            data.extend([0; 24]);
            return Err(code::NO_PROFILE);
        }
        let end = buffered.end.min(first + count);
        let mut records = Vec::new();
        (first..end).for_each(|trigger| self.record(trigger, world, &mut records));
        if erase {
            self.unread = end;
        }
        let [newest, oldest_unread, first] = [buffered.end - 1, self.buffered(now).start, first].map(|n| n as u32);
        Buffered { newest, oldest_unread, first, format: FORMAT, records: &records }.encode(data);
        Ok(())
    }

    pub(super) fn record(&mut self, trigger: u64, world: World, out: &mut Vec<u8>) {
        let count = self.running().averaged_profiles();
        let heights = match (trigger + 1).checked_sub(count) {
            None => vec![Invalid::JudgementWait.code(); LAYOUT.columns],
            Some(_) if count == 1 => self.profile(trigger, world),
            Some(oldest) => {
                let (mut recent, next) = std::mem::take(&mut self.recent);
                if next != trigger || recent.pop_front().is_none() {
                    recent = (oldest..trigger).map(|earlier| self.profile(earlier, world)).collect();
                }
                recent.push_back(self.profile(trigger, world));
                let mean = processing::average(&recent);
                self.recent = (recent, trigger + 1);
                mean
            }
        };
        let encoder = self.triggers.encoder(self.instant(trigger), world);
        FORMAT.encode_record(self.first_count.wrapping_add(trigger as u32), encoder, &heights, out);
    }

    fn profile(&self, trigger: u64, world: World) -> Vec<i32> {
        let settings = self.running();
        let exposed = self.instant(trigger) - if settings.parallel_imaging() { self.triggers.period } else { 0.0 };
        let raw = self.head.measure(trigger, &world(exposed), &settings.imaging());
        processing::smooth(processing::median(raw, settings.median_points()), settings.smoothing_points())
    }

    /// The numbers of the profiles that can be read at `now`. The range's start is the next profile to deliver, even if
    /// the range is empty.
    pub(super) fn buffered(&self, now: f64) -> Range<u64> {
        let end = self.triggers.by(now - self.config.sensor.latency);
        let overwritten = end.saturating_sub(BUFFER_PROFILES).max(self.triggers.by(now - BUFFER_SECONDS as f64));
        self.unread.max(overwritten)..end
    }

    /// The time of `trigger`. Callers ask only for triggers that have happened.
    fn instant(&self, trigger: u64) -> f64 {
        self.triggers.instant(trigger).unwrap_or(self.triggers.until)
    }
}
