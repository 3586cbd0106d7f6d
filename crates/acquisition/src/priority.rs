//! Real-time priority for the threads that stamp and assemble, where the system allows it.

use std::io;

use thread_priority::{RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};
use tokio::runtime::Runtime;

/// The real-time priority of the threads that read the devices. It is below that of the kernel's interrupt threads,
/// which is 50.
pub const READING: u8 = 20;
/// The real-time priority of the assembling thread. It is below [`READING`], because a late timestamp is a measuring
/// error and late assembly is not.
pub const ASSEMBLING: u8 = 10;

/// Asks for real-time priority `level` for the calling thread, and returns whether it was granted.
pub fn raise(level: u8) -> bool {
    let policy = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    level.try_into().is_ok_and(|level| {
        let thread = thread_priority::thread_native_id();
        let priority = ThreadPriority::Crossplatform(level);
        thread_priority::set_thread_priority_and_policy(thread, priority, policy).is_ok()
    })
}

/// Builds the runtime for the device tasks, whose threads ask for the priority [`READING`]. A future that is run by
/// `block_on` keeps its caller's priority.
pub fn runtime() -> io::Result<Runtime> {
    let raise = || _ = raise(READING);
    tokio::runtime::Builder::new_multi_thread().worker_threads(2).on_thread_start(raise).enable_all().build()
}
