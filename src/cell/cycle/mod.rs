//! One live cycle, from the datum to the rescan.
//!
//! No telegram starts a program on a Heidenhain control, so it runs a resident master that scans, stops for NC
//! start, calls the finishing program and scans again. LinuxCNC runs each program when this side tells it to.
//! The cycle's own thread plans, while the devices' tasks have threads of their own.

mod datum;
mod live;

use std::time::Duration;

use recontour_records::State;
use tokio::runtime::Runtime;

use super::folder::Folder;
use super::glimpse::Monitor;
use super::panel::Panel;
use super::plan::Release;
use super::repair::Job;
use super::session::{Operator, Session};
use super::shop::Pass;
use super::{Failure, scan};
use crate::geometry::V3;
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::post::klartext::FINISH;

const TICK: Duration = Duration::from_millis(50);
/// The longest that the cycle's thread is not heard from: it plans, or a delivery takes its time.
const SILENCE: Duration = Duration::from_secs(600);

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

#[derive(Clone, Default)]
pub struct Rules {
    pub approval: bool,
    pub corrects: bool,
    pub start: Start,
    pub simulated: bool,
    /// What is amiss before the scan.
    pub warnings: Vec<String>,
    /// A welded blade's scan from before the welding.
    pub before: Option<Vec<V3>>,
}

/// Keeps the record of a cycle.
pub trait Journal {
    fn enter(&self, _state: State, _by: Option<&str>) -> Result<(), Failure> {
        Ok(())
    }

    /// The folder has new results. The scans so far have `lost` profiles.
    fn found(&self, _setup: &Setup, _report: &Report, _release: Option<&Release>, _lost: u64) -> Result<(), Failure> {
        Ok(())
    }

    /// A finishing program may be on the control, or is known not to be.
    fn set_exposed(&self, _is_exposed: bool) {}
}

pub struct Unrecorded;

impl Journal for Unrecorded {}

#[derive(Clone, Copy)]
pub struct Crew<'a> {
    pub operator: &'a dyn Operator,
    pub panel: &'a Panel,
    pub monitor: &'a Monitor,
    pub journal: &'a dyn Journal,
}

/// Begins in the state `datum` and ends in `report`. A probed fixture changes the setup's placement.
pub fn run(setup: &mut Setup, folder: &Folder, mut rules: Rules, crew: Crew) -> Result<Report, Failure> {
    let mut stages = [Pass::First, Pass::Corrective].into_iter().flat_map(Pass::stages);
    stages.try_for_each(|stage| scan::clear(folder, stage))?;
    let runtime = super::runtime()?;
    let waiter = Waiter { runtime: &runtime, crew };
    let mut session = waiter.wait(Session::open(&setup.machine, crew.panel))?;
    session.set_consent(rules.start != Start::Asked);

    let mut exposed = false;
    let datum = waiter.wait(datum::prepare(&mut session, setup, folder, &mut rules, crew));
    let job = Job {
        setup,
        folder,
        simulated: rules.simulated,
        warnings: &rules.warnings,
        before: rules.before.as_deref(),
        after: None,
    };
    let outcome = match datum {
        Ok(scan) => live::repair(&job, &rules, waiter, &mut session, scan, &mut exposed),
        Err(Failure::Refused(refusal)) => Err(job.refuse(&mut job.blank_report(), refusal)),
        Err(failure) => Err(failure),
    };

    crew.panel.show("clearing up", None);
    runtime.block_on(session.halt());
    // Run or not, a program belongs to no other clamping.
    if exposed && runtime.block_on(session.withdraw()).unwrap_or(false) {
        crew.journal.set_exposed(false);
    } else if exposed {
        let path = setup.machine.program_path(FINISH);
        tracing::warn!("{path} is still on the control, and must not run on another blade");
    }
    crew.monitor.rest(None);
    outcome
}

/// Where the resident master stands.
#[derive(Clone, Copy, PartialEq)]
enum Master {
    /// The control is LinuxCNC.
    None,
    Unstarted,
    AfterDatum,
    Running,
}

/// Lets the cycle's thread wait for the devices.
#[derive(Clone, Copy)]
struct Waiter<'a> {
    runtime: &'a Runtime,
    crew: Crew<'a>,
}

impl Waiter<'_> {
    /// Keeps the picture up to date meanwhile. An abort drops the step wherever it stands.
    fn wait<T>(&self, step: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
        let Crew { panel, monitor, .. } = self.crew;
        let tend = async {
            loop {
                panel.beat(SILENCE);
                monitor.update();
                tokio::time::sleep(TICK).await;
            }
        };
        self.runtime.block_on(async {
            tokio::select! {
                biased;
                failure = panel.aborted() => Err(failure),
                done = step => done,
                never = tend => never,
            }
        })
    }
}
