//! The programs that stay on the control.

use recontour_hal::{Cnc, Error, RunState};

use super::links::{Controller, on_control};
use crate::machine::MachineFile;
use crate::post::gcode;
use crate::post::klartext::{self, FINISH};

/// Replaces the finishing program by one that makes no move. Tells whether it could: file traffic has crashed
/// running controls, and a program that is held has been read already.
pub async fn withdraw(machine: &MachineFile, controller: &mut Controller) -> Result<bool, Error> {
    let (status, path) = (on_control!(&mut *controller, status())?, machine.program_path(FINISH));
    let is_held = matches!(status.state, RunState::Stopped | RunState::Interrupted);
    let is_inside = status.running_program.eq_ignore_ascii_case(&path);
    let stub = match controller {
        _ if status.state == RunState::Started => return Ok(false),
        Controller::LinuxCnc(_) if status.state == RunState::Stopped => return Ok(false),
        Controller::LinuxCnc(_) => gcode::STUB.to_owned(),
        Controller::Heidenhain(_) if is_held && is_inside => return Ok(false),
        Controller::Heidenhain(control) => {
            control.make_directory(machine.programs.directory()).await?;
            klartext::stub()
        }
    };
    on_control!(controller, upload(&path, stub.as_bytes())).map(|()| true)
}

/// Uploads a program unless the control has it. It may be the selected one, which a control does not let go.
pub async fn provide(machine: &MachineFile, controller: &mut Controller, name: &str, text: &str) -> Result<(), Error> {
    let path = machine.program_path(name);
    if on_control!(&mut *controller, download(&path)).is_ok_and(|stored| stored == text.as_bytes()) {
        return Ok(());
    }
    on_control!(controller, upload(&path, text.as_bytes()))
}
