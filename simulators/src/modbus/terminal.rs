//! A pseudo-terminal that stands in for a serial line.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use nix::fcntl::OFlag;
use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{PtyMaster, grantpt, posix_openpt, ptsname_r, unlockpt};

use super::IDLE_PAUSE;
use super::frames::{MAX_FRAME, is_rtu_frame};
use crate::net::Pace;

/// After this much silence, bytes that have made no frame are forgotten.
const SILENCE_MS: u8 = 20;

pub(super) struct Terminal {
    master: PtyMaster,
    /// A symbolic link to the client's end. Like one from udev, it keeps its name when the adapter is plugged in again.
    pub path: PathBuf,
}

pub(super) fn fresh_path() -> PathBuf {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    std::env::temp_dir().join(format!("recontour-plc-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)))
}

impl Terminal {
    pub fn open(path: PathBuf) -> io::Result<Self> {
        let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC | OFlag::O_NONBLOCK)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        // A killed process that had our process ID may have left its link behind.
        let _ = std::fs::remove_file(&path);
        std::os::unix::fs::symlink(ptsname_r(&master)?, &path)?;
        Ok(Self { master, path })
    }

    /// Answers each frame with a sound CRC until `pace` stops.
    pub fn serve(mut self, pace: &Pace, answer: impl Fn(&[u8]) -> Option<Vec<u8>>) {
        let mut received = Vec::new();
        let mut chunk = [0; MAX_FRAME];
        while pace.running() {
            let ready = poll(&mut [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)], SILENCE_MS);
            if ready == Ok(0) || received.len() > MAX_FRAME {
                received.clear();
                continue;
            }
            match self.master.read(&mut chunk) {
                Ok(count @ 1..) => received.extend(&chunk[..count]),
                // No client has the port open.
                _ => pace.pause(IDLE_PAUSE),
            }
            if is_rtu_frame(&received) {
                // As on a real line, a reply that nobody reads is lost.
                let _ = self.master.write_all(&answer(&received).unwrap_or_default());
                received.clear();
            }
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // A cleaner of temporary files may have removed the link already.
        let _ = std::fs::remove_file(&self.path);
    }
}
