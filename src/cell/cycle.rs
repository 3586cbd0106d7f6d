//! One live cycle: scan, plan, deliver, cut, rescan.
//!
//! No telegram starts a program, so the control runs a resident master that scans, stops for NC start,
//! calls the finishing program and scans again. This side only delivers files and reads state.
//! Planning runs on a worker thread, which takes finished scans from a channel.

use crossbeam_channel::{Receiver, Sender};
use recontour_hal::{Outputs, RunState};
use tokio::sync::oneshot;

use super::repair::{Cloud, Job};
use super::scan::{self, LASER_ON, ScanProgram};
use super::session::{Operator, Session};
use super::{Failure, gaps};
use crate::acquire::RawScan;
use crate::acquire::live::{Acquisition, LogFile};
use crate::inspect::report::Report;
use crate::post::klartext::{self, FINISH, MASTER, SCAN};
use crate::toolpath;

/// The files of the scan before the cut and of the one after it start with these names.
const STAGES: [&str; 2] = ["scan", "rescan"];

pub fn run(job: &Job, operator: &impl Operator) -> Result<Report, Failure> {
    let setup = job.setup;
    STAGES.iter().try_for_each(|stage| scan::clear(job.folder, stage))?;
    let scan = toolpath::scan::plan(setup).and_then(|path| ScanProgram::of_part(setup, path));
    let scan = &scan.map_err(|refusal| job.refuse(&mut Report::new(setup, job.simulated), refusal))?;

    let ((scans_in, scans), (program_in, program)) = (crossbeam_channel::bounded(1), oneshot::channel());
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || work(job, scan, &scans, program_in));
        let cycle = Cycle { job, scan, scans: scans_in };
        let driven =
            scan::with_session(&setup.machine, async move |session| cycle.drive(session, operator, program).await);
        let worked = worker.join().unwrap_or_else(|_| Err(Failure::Cell("the planning thread has failed".into())));
        // A fault of the machine is the cause of whatever the worker then says.
        driven.and(worked)
    })
}

/// The worker: filters and stores each scan, plans from the first and measures the second.
fn work(
    job: &Job,
    planned: &ScanProgram,
    scans: &Receiver<RawScan>,
    program: oneshot::Sender<String>,
) -> Result<Report, Failure> {
    let next_cloud = |stage: &str| -> Result<Cloud, Failure> {
        let scan = scans.recv().map_err(|_| Failure::Cell(format!("the {stage} did not finish")))?;
        gaps::check(&scan, planned.path(), job.setup.machine.scan.step_mm)?;
        scan::store(&job.setup.machine, job.folder, stage, &scan)
    };
    job.repair(&next_cloud(STAGES[0])?, |release| {
        // If no one is listening, the rescan will not come either.
        let _ = program.send(release.klartext().to_owned());
        next_cloud(STAGES[1]).map(Some)
    })
}

struct Cycle<'a> {
    job: &'a Job<'a>,
    scan: &'a ScanProgram,
    scans: Sender<RawScan>,
}

impl Cycle<'_> {
    async fn drive(
        self,
        session: &mut Session<'_>,
        operator: &impl Operator,
        program: oneshot::Receiver<String>,
    ) -> Result<(), Failure> {
        session.deliver(SCAN, self.scan.text()).await?;
        session.deliver(MASTER, &klartext::master(self.job.setup)).await?;
        session.signal(LASER_ON).await?;
        let acquisition = self.acquire(session, STAGES[0]).await?;
        session.start(MASTER, operator).await?;
        session.follow(acquisition, Some(MASTER), 0).await?;
        session.signal(Outputs::default()).await?;

        // With no program, the worker has refused the blade or failed, and will say so.
        let Ok(program) = program.await else { return Ok(()) };
        let cut = self.cut(session, &program, operator).await;
        // Run or not, this program belongs to no other clamping.
        let withdrawn = session.deliver(FINISH, &klartext::stub()).await;
        if withdrawn.is_err() {
            let path = self.job.setup.machine.program_path(FINISH);
            tracing::warn!("{path} is still on the control; delete it before another blade is clamped");
        }
        cut.and(withdrawn)
    }

    async fn cut(&self, session: &mut Session<'_>, program: &str, operator: &impl Operator) -> Result<(), Failure> {
        let status = session.status().await?;
        if status.state != RunState::Stopped || !session.runs(&status, MASTER) {
            return Err(Failure::Cell(
                "the master program no longer waits after its scan; start the cycle again".into(),
            ));
        }
        session.deliver(FINISH, program).await?;
        tracing::info!("delivered {} and read it back", self.job.setup.machine.program_path(FINISH));
        let acquisition = self.acquire(session, STAGES[1]).await?;
        session.signal(Outputs { program_ready: true, ..LASER_ON }).await?;
        operator.resume()?;
        session.follow(acquisition, None, program.lines().count()).await
    }

    async fn acquire(&self, session: &Session<'_>, stage: &str) -> Result<Acquisition, Failure> {
        let log = LogFile::new(&self.job.folder.path(&format!("{stage}.rec")));
        session.acquire(self.scan.station(), log, self.scans.clone()).await
    }
}
