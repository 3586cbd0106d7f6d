//! Real-time priority for the threads that stamp and assemble, where the system allows it.

use std::io;

use thread_priority::{RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};
use tokio::runtime::Runtime;

/// Both are below the kernel's interrupt threads, at 50. A late stamp is an error; late assembly is not.
pub const READING: u8 = 20;
pub const ASSEMBLING: u8 = 10;

/// Tells whether the calling thread got it.
pub fn raise(level: u8) -> bool {
    let policy = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    level.try_into().is_ok_and(|level| {
        let thread = thread_priority::thread_native_id();
        let priority = ThreadPriority::Crossplatform(level);
        thread_priority::set_thread_priority_and_policy(thread, priority, policy).is_ok()
    })
}

/// For the device tasks. What is run by `block_on` keeps its caller's priority.
pub fn runtime() -> io::Result<Runtime> {
    let raise = || _ = raise(READING);
    tokio::runtime::Builder::new_multi_thread().worker_threads(2).on_thread_start(raise).enable_all().build()
}
