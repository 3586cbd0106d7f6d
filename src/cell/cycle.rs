//! One live cycle: scan, plan, deliver, cut, rescan.
//!
//! No telegram starts a program, so the control runs a resident master that scans, stops for NC start,
//! calls the finishing program and scans again. This side only delivers files and reads state.
//! Planning runs on a worker thread, which takes finished scans from a channel.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use recontour_hal::keyence::Keyence;
use recontour_hal::lsv2::Lsv2;
use recontour_hal::{Cnc, RunState, Status};
use tokio::sync::oneshot;

use super::repair::{Cloud, Job};
use super::{Failure, folder};
use crate::acquire::RawScan;
use crate::acquire::assembler::State;
use crate::acquire::live::Acquisition;
use crate::acquire::setup::{MotionAxis, Station};
use crate::formats::{cloud, ply};
use crate::geometry::{Interval, V2};
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::post::klartext::{self, FINISH, MASTER, SCAN};
use crate::{toolpath, verify};

const STATUS_PERIOD: Duration = Duration::from_millis(200);
/// After the control has come to rest, a saved scan is handed on within this time.
const SAVE_TIMEOUT: Duration = Duration::from_secs(30);
/// The files of the scan before the cut and of the one after it start with these names.
const STAGES: [&str; 2] = ["scan", "rescan"];
const STAGE_FILES: [&str; 3] = ["rec", "txt", "ply"];
/// Room round the nominal edge in the default bounding box.
const BOX_MARGIN: f64 = 3.0;

/// Whoever stands at the control's panel.
pub trait Operator {
    /// Selects a program and presses NC start.
    fn run(&self, path: &str) -> Result<(), Failure>;
    /// Presses NC start at a `STOP`.
    fn resume(&self) -> Result<(), Failure>;
}

pub fn run(job: &Job, operator: &impl Operator) -> Result<Report, Failure> {
    let setup = job.setup;
    STAGES
        .iter()
        .flat_map(|stage| STAGE_FILES.map(|kind| format!("{stage}.{kind}")))
        .try_for_each(|name| job.folder.remove(&name))?;
    let path = toolpath::scan::plan(setup);
    let scan_program = klartext::scan(setup, &path);
    verify::scan_klartext(setup, &scan_program)
        .map_err(|refusal| job.refuse(&mut Report::new(setup, job.simulated), refusal))?;

    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
    let runtime = runtime.map_err(|error| Failure::Cell(format!("cannot start the device tasks: {error}")))?;
    let ((scans_in, scans), (program_in, program)) = (crossbeam_channel::bounded(1), oneshot::channel());
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || work(job, &scans, program_in));
        let driven = runtime.block_on(async move {
            let control = Lsv2::connect(&setup.machine.cnc).await?;
            let mut cycle = Cycle { job, control, station: station(setup, path.motion), scans: scans_in };
            cycle.drive(&scan_program, operator, program).await
        });
        let worked = worker.join().unwrap_or_else(|_| Err(Failure::Cell("the planning thread has failed".into())));
        // A fault of the machine is the cause of whatever the worker then says.
        driven.and(worked)
    })
}

/// The worker: filters and stores each scan, plans from the first and measures the second.
fn work(job: &Job, scans: &Receiver<RawScan>, program: oneshot::Sender<String>) -> Result<Report, Failure> {
    let next_cloud = |stage: &str| -> Result<Cloud, Failure> {
        let scan = scans.recv().map_err(|_| Failure::Cell(format!("the {stage} did not finish")))?;
        let points = job.setup.machine.filter.apply(&scan);
        let filtered = Cloud::filtered(&points, &scan);
        tracing::info!(
            "{stage}: {} points from {} profiles, {} lost",
            filtered.points.len(),
            scan.counts.placed,
            scan.counts.lost
        );
        folder::write(&job.folder.path(&format!("{stage}.txt")), |out| cloud::write_eight_columns(out, &points))?;
        folder::write(&job.folder.path(&format!("{stage}.ply")), |out| ply::write(out, &filtered.points))?;
        Ok(filtered)
    };
    job.repair(&next_cloud(STAGES[0])?, |release| {
        // If no one is listening, the rescan will not come either.
        let _ = program.send(release.klartext().to_owned());
        next_cloud(STAGES[1]).map(Some)
    })
}

fn station(setup: &Setup, motion: MotionAxis) -> Station {
    let (machine, nominal) = (&setup.machine, &setup.part.nominal);
    let corners = |s: f64| {
        let (middle, half) = nominal.camber(s, nominal.reach);
        let corners = [V2::zeros(), V2::new(nominal.reach, middle - half), V2::new(nominal.reach, middle + half)];
        corners.map(|corner| nominal.edge.frame(s).place(corner))
    };
    let corners: Vec<_> = nominal.edge.domain().divided(40).into_iter().flat_map(corners).collect();
    let extents = [0, 1, 2].map(|axis| Interval::around(corners.iter().map(|corner| corner[axis])).grown(BOX_MARGIN));
    Station {
        kinematics: machine.kinematics,
        mounting: machine.mounting,
        references: machine.references,
        retract_z_mm: machine.travel.retract_z_mm,
        motion,
        feed_mm_min: machine.scan.feed_mm_min,
        rotate_deg: setup.placement.rotate_deg,
        shift_mm: setup.placement.shift_mm,
        edge_box_mm: [extents.map(|extent| extent.low), extents.map(|extent| extent.high)],
    }
}

struct Cycle<'a, C> {
    job: &'a Job<'a>,
    /// For files and state. Positions have a connection of their own, so that neither delays them.
    control: C,
    station: Station,
    scans: Sender<RawScan>,
}

impl<C: Cnc> Cycle<'_, C> {
    async fn drive(
        &mut self,
        scan: &str,
        operator: &impl Operator,
        program: oneshot::Receiver<String>,
    ) -> Result<(), Failure> {
        let (setup, programs) = (self.job.setup, &self.job.setup.machine.programs);
        if self.control.status().await?.state == RunState::Started {
            return Err(Failure::Cell("the control is running a program; let it end, then start again".into()));
        }
        self.control.make_directory(programs.directory()).await?;
        for (name, text) in [(FINISH, &klartext::stub()[..]), (SCAN, scan), (MASTER, &klartext::master(setup))] {
            self.control.upload(&programs.path(name), text.as_bytes()).await?;
        }
        let acquisition = self.acquire(STAGES[0]).await?;
        operator.run(&programs.path(MASTER))?;
        self.follow(acquisition, RunState::Stopped, 0).await?;

        // With no program, the worker has refused the blade or failed, and will say so.
        let Ok(program) = program.await else { return Ok(()) };
        let cut = self.cut(&program, operator).await;
        // Run or not, this program belongs to no other clamping.
        let withdrawn = self.control.upload(&programs.path(FINISH), klartext::stub().as_bytes()).await;
        if withdrawn.is_err() {
            tracing::warn!(
                "{} is still on the control; delete it before another blade is clamped",
                programs.path(FINISH)
            );
        }
        cut.and(withdrawn.map_err(Failure::from))
    }

    async fn cut(&mut self, program: &str, operator: &impl Operator) -> Result<(), Failure> {
        let programs = &self.job.setup.machine.programs;
        let status = self.control.status().await?;
        if !self.rests(&status, RunState::Stopped) {
            return Err(Failure::Cell(
                "the master program no longer waits after its scan; start the cycle again".into(),
            ));
        }
        self.control.upload(&programs.path(FINISH), program.as_bytes()).await?;
        tracing::info!("delivered {} and read it back", programs.path(FINISH));
        let acquisition = self.acquire(STAGES[1]).await?;
        operator.resume()?;
        self.follow(acquisition, RunState::Finished, program.lines().count()).await
    }

    async fn acquire(&self, stage: &str) -> Result<Acquisition, Failure> {
        let machine = &self.job.setup.machine;
        let (sensor, axes) = (Keyence::connect(&machine.sensor).await?, Lsv2::connect(&machine.cnc).await?);
        let recording = self.job.folder.path(&format!("{stage}.rec"));
        Ok(Acquisition::start(sensor, axes, (self.station, machine.scan.step_mm), &recording, self.scans.clone())
            .await?)
    }

    /// Whether the master program itself is in this state. A stop inside a called program is a feed hold.
    fn rests(&self, status: &Status, state: RunState) -> bool {
        status.state == state && (state == RunState::Finished || self.runs(status, MASTER))
    }

    fn runs(&self, status: &Status, name: &str) -> bool {
        status.running_program.eq_ignore_ascii_case(&self.job.setup.machine.programs.path(name))
    }

    /// Shows progress until the scan is saved and the master has reached `end`. The finishing program has `blocks`.
    async fn follow(&mut self, mut acquisition: Acquisition, end: RunState, blocks: usize) -> Result<(), Failure> {
        let mut shown = String::new();
        loop {
            if let Ok(finished) = tokio::time::timeout(STATUS_PERIOD, acquisition.finished()).await {
                finished?;
                tokio::time::sleep(STATUS_PERIOD).await;
            }
            let status = self.control.status().await?;
            if self.rests(&status, end) {
                return match tokio::time::timeout(SAVE_TIMEOUT, acquisition.finished()).await {
                    Ok(finished) => Ok(finished?),
                    Err(_) => Err(Failure::Cell(
                        "the scan program has ended without being seen at every reference position; check [references] \
                         against the control's REF display, or raise hold_s"
                            .into(),
                    )),
                };
            }
            if !matches!(status.state, RunState::Started | RunState::Stopped | RunState::Interrupted) {
                return Err(self.halted(&status).await);
            }
            let progress = match acquisition.state() {
                _ if status.state != RunState::Started => "the control is holding; waiting for NC start".to_owned(),
                State::Scanning { view } => format!("scanning view {}", view + 1),
                _ if self.runs(&status, FINISH) => {
                    format!("cutting: {} %", status.block as usize * 4 / blocks.max(1) * 25)
                }
                _ => continue,
            };
            if progress != shown {
                tracing::info!("{progress}");
                shown = progress;
            }
        }
    }

    async fn halted(&mut self, status: &Status) -> Failure {
        let messages = self.control.pending_errors().await.unwrap_or_default();
        let said = messages.iter().map(|message| format!(": {message}")).collect::<String>();
        let Status { state, block, running_program, .. } = status;
        Failure::Cell(format!(
            "the control has halted ({state:?}) in block {block} of {running_program}{said}; clear it and start the cycle again"
        ))
    }
}
