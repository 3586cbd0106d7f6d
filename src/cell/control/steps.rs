//! The steps that every kind of control must be able to take.

use std::pin::Pin;
use std::time::Duration;

use recontour_geometry::V3;
use recontour_release::Verified;

use crate::cell::scanning::{ScanOrder, Scanning};
use crate::cell::session::{Session, Until};
use crate::error::JobError;
use crate::job::folder::Folder;

/// A step on the devices. It may be dropped wherever it stands, when the job is aborted.
pub type DeviceStep<'a, T> = Pin<Box<dyn Future<Output = Result<T, JobError>> + 'a>>;

/// What stands at the machine when a job begins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Start {
    /// No one may be there.
    #[default]
    Asked,
    /// A person at the machine has started the job.
    Given,
    /// And the master runs already, and dwells at the start reference.
    Running,
}

/// The verified programs with which the fixture is probed.
#[derive(Clone, Copy)]
pub struct Probing<'a> {
    pub datum_program: &'a str,
    pub scan_program: &'a str,
    /// It keeps the datum program, if that is run.
    pub folder: &'a Folder,
}

pub enum Probed {
    /// The workpiece's origin in machine coordinates.
    Origin(V3),
    Skipped {
        because: &'static str,
    },
}

pub trait Control {
    /// Takes any finishing program off the control. Tells whether it has: a master that runs must be left alone.
    fn make_safe<'a>(&'a self, session: &'a mut Session) -> DeviceStep<'a, bool>;

    fn probe<'a>(&'a mut self, session: &'a mut Session, programs: Probing<'a>) -> DeviceStep<'a, Probed>;

    /// Delivers what a scan needs. `first` is what a person must do before the machine moves.
    fn prepare_scan<'a>(&'a self, session: &'a mut Session, program: &'a str, first: &'a str) -> DeviceStep<'a, ()>;

    /// Tells whether the scan has started within `patience`.
    fn start_scan<'a>(&'a self, session: &'a mut Session, patience: Duration) -> DeviceStep<'a, bool>;

    /// How far the program of a scan runs that is planned from.
    fn scan_runs_until(&self) -> Until;

    /// Fails if the machine has done anything since its scan, which may then be of another clamping.
    fn check_unchanged<'a>(&'a self, session: &'a mut Session) -> DeviceStep<'a, ()>;

    /// Runs the delivered finishing program. A control that goes on to rescan by itself gives that scan, under way.
    fn cut<'a>(
        &'a mut self,
        session: &'a mut Session,
        program: &'a Verified,
        rescan: ScanOrder<'a>,
    ) -> DeviceStep<'a, Option<Scanning>>;
}
