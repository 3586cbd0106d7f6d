//! `recontour`: scans, re-contours and measures aircraft-engine blades inside a five-axis milling machine.
//!
//! docs/architecture.md draws the modules and the way that data takes through them.

mod acquire;
mod adapt;
mod calibrate;
mod cell;
mod cli;
mod cloud;
mod damage;
mod formats;
mod geometry;
mod inspect;
mod machine;
mod part;
mod post;
mod refusal;
mod register;
mod rolling;
mod service;
mod simulated;
#[cfg(test)]
mod testing;
mod toolpath;
mod verify;
mod weld;

/// The system's allocator keeps more and more of what jobs have freed; this one gives it back. Tests count with their own.
#[cfg(not(test))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // A panic on any thread must not leave a half-dead process talking to a machine.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort()
    }));
    cli::main()
}
