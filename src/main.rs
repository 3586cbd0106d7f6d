//! `recontour`: scans, re-contours and measures aircraft-engine blades inside a five-axis milling machine.
//!
//! docs/architecture.md draws the modules and the way that data takes through them.

mod acquire;
mod adapt;
mod cell;
mod cli;
mod cloud;
mod formats;
mod geometry;
mod inspect;
mod machine;
mod part;
mod post;
mod refusal;
#[cfg(test)]
mod testing;
mod toolpath;
mod verify;

fn main() -> std::process::ExitCode {
    cli::main()
}
