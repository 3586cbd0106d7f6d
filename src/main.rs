//! The `recontour` program.

/// mimalloc is used because it gives freed memory back. The system's allocator keeps more and more of what jobs have
/// freed.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // A panic on any thread must not leave a half-dead process talking to a machine.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort()
    }));
    recontour::run()
}
