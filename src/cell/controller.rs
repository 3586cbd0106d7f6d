//! The link to the machine's control, for files and state. Each kind's own steps are here, and nowhere else.

use recontour_cam::post::klartext::{FINISH, MASTER, SCAN};
use recontour_cam::post::{gcode, klartext};
use recontour_geometry::V3;
use recontour_hal::linuxcnc::LinuxCnc;
use recontour_hal::lsv2::{Lsv2, PositionSource};
use recontour_hal::{Axes, Cnc, ControlMessage, Error, RunState, Status};

use crate::error::JobError;
use crate::machine_file::MachineFile;

pub enum Controller {
    Heidenhain(Box<Lsv2>),
    LinuxCnc(LinuxCnc),
}

/// Calls a method of [`Cnc`] on either kind of control. It is a macro because [`Cnc`] cannot be a trait object.
macro_rules! on_control {
    ($controller:expr, $($call:tt)*) => {
        match $controller {
            Controller::Heidenhain(control) => control.$($call)*.await,
            Controller::LinuxCnc(control) => control.$($call)*.await,
        }
    };
}

impl Controller {
    /// Reads the control's state. Heidenhain controls differ in how they report a `STOP` and spell a path, so those are
    /// brought to one form.
    pub async fn status(&mut self) -> Result<Status, Error> {
        let mut status = on_control!(&mut *self, status())?;
        if matches!(self, Self::Heidenhain(_)) {
            if status.state == RunState::Interrupted {
                status.state = RunState::Stopped;
            }
            status.selected_program = status.selected_program.replace('/', "\\");
            status.running_program = status.running_program.replace('/', "\\");
        }
        Ok(status)
    }

    pub async fn pending_errors(&mut self) -> Result<Vec<ControlMessage>, Error> {
        on_control!(self, pending_errors())
    }

    /// Stores a program, and reads it back.
    pub async fn upload(&mut self, path: &str, text: &str) -> Result<(), Error> {
        on_control!(self, upload(path, text.as_bytes()))
    }

    /// Uploads a program unless the control has an identical copy. The program may be the selected one, which a control
    /// does not allow to be replaced.
    pub async fn provide(&mut self, path: &str, text: &str) -> Result<(), Error> {
        if on_control!(&mut *self, download(path)).is_ok_and(|stored| stored == text.as_bytes()) {
            return Ok(());
        }
        self.upload(path, text).await
    }

    /// Replaces the finishing program by a stub that makes no move, and returns whether that was possible.
    ///
    /// It is not possible while a program runs, since file traffic has crashed running controls. Nor is it possible
    /// while the program is on hold, since the control has read it already.
    pub async fn withdraw(&mut self, machine: &MachineFile) -> Result<bool, Error> {
        let status = self.status().await?;
        let path = machine.program_path(FINISH);
        let is_held = matches!(status.state, RunState::Stopped | RunState::Interrupted);
        let is_inside = status.running_program.eq_ignore_ascii_case(&path);
        let stub = match self {
            _ if status.state == RunState::Started => return Ok(false),
            Self::LinuxCnc(_) if status.state == RunState::Stopped => return Ok(false),
            Self::LinuxCnc(_) => gcode::STUB.to_owned(),
            Self::Heidenhain(_) if is_held && is_inside => return Ok(false),
            Self::Heidenhain(control) => {
                control.make_directory(machine.programs.directory()).await?;
                klartext::stub()
            }
        };
        self.upload(&path, &stub).await?;
        Ok(true)
    }

    /// Fails if the control is not ready to run a program that `recontour` starts.
    pub async fn check_ready(&self) -> Result<(), Error> {
        match self {
            Self::Heidenhain(_) => Ok(()),
            Self::LinuxCnc(control) => control.check_ready().await,
        }
    }

    /// Stores the scan and master programs, so that a start at the machine begins a job. Returns `false` if this kind
    /// of control has no master program.
    pub async fn arm(&mut self, machine: &MachineFile, scan: &str) -> Result<bool, Error> {
        match self {
            Self::Heidenhain(_) => {
                self.provide(&machine.program_path(SCAN), scan).await?;
                self.provide(&machine.program_path(MASTER), &klartext::master(&machine.machine(), false)).await?;
                Ok(true)
            }
            Self::LinuxCnc(_) => Ok(false),
        }
    }

    /// Returns the link by which `recontour` starts and stops programs. Fails if the control has none.
    fn remote(&self) -> Result<&LinuxCnc, JobError> {
        match self {
            Self::Heidenhain(_) => {
                Err(JobError::Cell("only its operator starts and stops a Heidenhain control".into()))
            }
            Self::LinuxCnc(control) => Ok(control),
        }
    }

    pub async fn select(&self, path: &str) -> Result<(), JobError> {
        Ok(self.remote()?.open(path).await?)
    }

    /// Starts the selected program. `ends_at` is where the axes stand at its end, which they do only if it has run
    /// completely.
    pub async fn start(&self, ends_at: Option<Axes>) -> Result<(), JobError> {
        Ok(self.remote()?.run(ends_at).await?)
    }

    pub async fn abort(&self) -> Result<(), JobError> {
        Ok(self.remote()?.abort().await?)
    }

    /// Returns the active preset in machine coordinates. The machine must stand level, with no tool.
    pub async fn active_origin(&mut self) -> Result<V3, JobError> {
        match self {
            Self::Heidenhain(control) => {
                let machine = control.positions_like(PositionSource::Machine).await?.axes;
                let workpiece = control.positions_like(PositionSource::Workpiece).await?.axes;
                Ok(V3::new(machine.x - workpiece.x, machine.y - workpiece.y, machine.z - workpiece.z))
            }
            Self::LinuxCnc(_) => Err(JobError::Cell("only a Heidenhain control tells its preset".into())),
        }
    }
}
