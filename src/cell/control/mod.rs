//! How each kind of control is taken through a cycle. The cycle itself never asks which kind it has.

mod heidenhain;
mod linuxcnc;
mod separate_starts;
mod steps;

use self::heidenhain::Heidenhain;
use self::linuxcnc::LinuxCnc;
use self::separate_starts::SeparateStarts;
pub use self::steps::{Control, Probed, Probing, Start};
use super::session::Operator;
use crate::machine_file::{ControlConfig, MachineFile};

pub fn of<'a>(machine: &MachineFile, start: Start, operator: &'a dyn Operator) -> Box<dyn Control + 'a> {
    match machine.control() {
        ControlConfig::Heidenhain(_) if machine.programs.separate_starts => Box::new(SeparateStarts(operator)),
        ControlConfig::Heidenhain(_) => Box::new(Heidenhain::new(start, operator)),
        ControlConfig::LinuxCnc(_) => Box::new(LinuxCnc),
    }
}
