//! Limits on the connections, requests, bytes and time that clients may use.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub connections: Shares,
    pub streams: Shares,
    pub archives: Shares,
    pub uploads: Shares,
    pub requests: Rate,
    pub json_bytes: u64,
    pub part_file_bytes: u64,
    pub upload_bytes: u64,
    /// The time allowed for a TLS handshake, a request's headers, a JSON body, and any pause in an upload or a
    /// download.
    pub patience: Duration,
    /// The time allowed for a whole upload.
    pub upload_time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            connections: Shares { local: 256, remote: 128, each: 32 },
            streams: Shares { local: 64, remote: 64, each: 16 },
            archives: Shares { local: 4, remote: 4, each: 2 },
            uploads: Shares { local: 2, remote: 2, each: 1 },
            requests: Rate { local: 1000, remote: 200, within: Duration::from_secs(1) },
            json_bytes: 16_000,
            part_file_bytes: 1_000_000,
            upload_bytes: 500_000_000,
            patience: Duration::from_secs(20),
            upload_time: Duration::from_secs(30 * 60),
        }
    }
}

/// The limits on the simultaneous uses of one resource, such as connections. Local and remote clients have separate
/// shares, so the network cannot use up the share of the machine's own panel.
#[derive(Clone, Copy)]
pub(crate) struct Shares {
    /// The limit for all loopback addresses together.
    pub local: usize,
    /// The limit for all remote addresses together.
    pub remote: usize,
    /// The limit for any one remote address.
    pub each: usize,
}

/// The number of requests that one loopback or remote address may send in each period of length `within`.
#[derive(Clone, Copy)]
pub(crate) struct Rate {
    pub local: u32,
    pub remote: u32,
    pub within: Duration,
}

/// Limits the rate of requests from each address. Requests that read are counted separately from those that act, so
/// that a program that polls cannot hold up an abort.
pub(crate) struct Meter {
    rate: Rate,
    /// The start of the current period, and the counts within it. Each new period forgets all addresses, which bounds
    /// their number.
    counts: Mutex<(Instant, Counts)>,
}

type Counts = HashMap<(IpAddr, bool), u32>;

impl Meter {
    pub fn new(rate: Rate) -> Self {
        Self { rate, counts: Mutex::new((Instant::now(), Counts::new())) }
    }

    pub fn admits(&self, from: IpAddr, reads: bool, now: Instant) -> bool {
        let (since, counts) = &mut *self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        if now.duration_since(*since) >= self.rate.within {
            (*since, *counts) = (now, Counts::new());
        }
        let count = counts.entry((from, reads)).or_default();
        *count = count.saturating_add(1);
        *count <= if from.is_loopback() { self.rate.local } else { self.rate.remote }
    }
}

type Taken = Arc<Mutex<HashMap<IpAddr, usize>>>;

pub(crate) struct Quota {
    shares: Shares,
    taken: Taken,
}

/// One unit of a [`Quota`], which is given back when the slot is dropped.
pub(crate) struct Slot {
    by: IpAddr,
    taken: Taken,
}

impl Quota {
    pub fn new(shares: Shares) -> Self {
        Self { shares, taken: Taken::default() }
    }

    pub fn take(&self, by: IpAddr) -> Option<Slot> {
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let alike = taken.iter().filter(|(address, _)| address.is_loopback() == by.is_loopback());
        let all = alike.map(|(_, count)| count).sum::<usize>();
        let own = taken.get(&by).copied().unwrap_or(0);
        let Shares { local, remote, each } = self.shares;
        let free = if by.is_loopback() { all < local } else { all < remote && own < each };
        free.then(|| {
            taken.insert(by, own + 1);
            Slot { by, taken: self.taken.clone() }
        })
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(count @ 2..) = taken.remove(&self.by) {
            taken.insert(self.by, count - 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_has_its_own_rate_in_each_period() {
        let within = Duration::from_secs(3600);
        let meter = Meter::new(Rate { local: 2, remote: 1, within });
        let now = Instant::now();
        let panel = [127, 0, 0, 1].into();
        let one = [192, 0, 2, 1].into();
        let two = [192, 0, 2, 2].into();
        let admitted = [one, one, two, panel, panel, panel].map(|from| meter.admits(from, true, now));
        assert_eq!(admitted, [true, false, true, true, true, false]);
        assert!(meter.admits(one, true, now + within));
    }

    #[test]
    fn the_network_leaves_the_panel_its_share() {
        let quota = Quota::new(Shares { local: 1, remote: 3, each: 2 });
        let panel = [127, 0, 0, 1].into();
        let one = [192, 0, 2, 1].into();
        let two = [192, 0, 2, 2].into();
        let mut slots = Vec::new();
        for (by, granted) in
            [(one, true), (one, true), (one, false), (two, true), (two, false), (panel, true), (panel, false)]
        {
            let slot = quota.take(by);
            assert_eq!(slot.is_some(), granted, "{by}");
            slots.extend(slot);
        }
        slots.remove(0);
        assert!(quota.take(two).is_some());
        slots.clear();
        assert!(quota.taken.lock().unwrap().is_empty());
    }
}
