//! `inspect`.

use super::scans::Input;
use crate::cell::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    arguments.input.load().map(drop)
}
