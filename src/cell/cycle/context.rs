//! Who and what a cycle reports to, and how its thread waits for the devices.

use std::time::Duration;

use recontour_cam::Setup;
use recontour_cam::cell_errors::Estimate;
use recontour_inspection::report::Report;
use recontour_records::State;
use recontour_release::Release;
use tokio::runtime::Runtime;

use crate::cell::panel::Panel;
use crate::cell::preview::Monitor;
use crate::cell::session::Operator;
use crate::error::JobError;

const PREVIEW_PERIOD: Duration = Duration::from_millis(50);
/// The longest time that the cycle's thread may go without a heartbeat. It gives none while it plans, or while a slow
/// delivery is under way.
pub const LONGEST_SILENCE: Duration = Duration::from_secs(600);

/// Keeps the record of a cycle.
pub trait Journal {
    fn enter(&self, _state: State, _by: Option<&str>) -> Result<(), JobError> {
        Ok(())
    }

    /// Called when the job's folder has new results. `lost` is the number of profiles that the scans have lost so far.
    fn saved(&self, _setup: &Setup, _report: &Report, _release: Option<&Release>, _lost: u64) -> Result<(), JobError> {
        Ok(())
    }

    /// Called with what is known of the cell's errors, once a blade has come out as they predicted.
    fn learned(&self, _estimate: Estimate) {}

    /// Records whether a finishing program may be on the control. `false` means that it is known not to be.
    fn set_program_on_control(&self, _may_be_there: bool) {}
}

pub struct Unrecorded;

impl Journal for Unrecorded {}

#[derive(Clone, Copy)]
pub struct CycleContext<'a> {
    pub operator: &'a dyn Operator,
    pub panel: &'a Panel,
    pub monitor: &'a Monitor,
    pub journal: &'a dyn Journal,
}

/// Lets the cycle's thread wait for the devices.
#[derive(Clone, Copy)]
pub struct Waiter<'a> {
    pub runtime: &'a Runtime,
    pub context: CycleContext<'a>,
}

impl Waiter<'_> {
    /// Blocks until `step` is done, and keeps the preview up to date meanwhile. An abort drops the step at whatever
    /// point it has reached.
    pub fn wait<T>(&self, step: impl Future<Output = Result<T, JobError>>) -> Result<T, JobError> {
        let CycleContext { panel, monitor, .. } = self.context;
        let update_preview = async {
            loop {
                panel.beat(LONGEST_SILENCE);
                monitor.update();
                tokio::time::sleep(PREVIEW_PERIOD).await;
            }
        };
        self.runtime.block_on(async {
            tokio::select! {
                biased;
                error = panel.aborted() => Err(error),
                done = step => done,
                never = update_preview => never,
            }
        })
    }
}
