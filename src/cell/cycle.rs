//! One live cycle, from the datum to the rescan.
//!
//! No telegram starts a program on a Heidenhain control, so it runs a resident master that scans, stops for NC
//! start, calls the finishing program and scans again. LinuxCNC runs each program when this side tells it to.
//! The cycle's own thread plans, while the devices' tasks have threads of their own.

use std::time::Duration;

use recontour_hal::Outputs;
use recontour_records::{State, sha256};
use recontour_web::Awaited;
use tokio::runtime::Runtime;

use super::ahead::{Ahead, Ending};
use super::folder::{self, Folder};
use super::glimpse::Monitor;
use super::panel::{Panel, Shown};
use super::plan::{Release, Verified};
use super::repair::{Cloud, Job};
use super::scan::{self, LASER_ON, ScanProgram};
use super::session::{self, Operator, START_TIMEOUT, STATUS_PERIOD, Session, Until};
use super::shop::{Pass, Shop};
use super::{Failure, gaps};
use crate::acquire::RawScan;
use crate::acquire::live::{Acquisition, LogFile};
use crate::formats::cloud::ScanPoint;
use crate::formats::number::rounded;
use crate::geometry::V3;
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::post::klartext::{self, DATUM, FINISH, MASTER, SCAN};
use crate::refusal::Refusal;

/// A fixture that is further than this from its drawing is another one, or the probe is wrong.
const MAX_FIXTURE_OFFSET: f64 = 0.5;
/// A recording is begun anew this often while no one starts the machine.
const RENEWAL: Duration = Duration::from_secs(300);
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
    let datum = waiter.wait(datum(&mut session, setup, folder, &mut rules, crew));
    let job = Job {
        setup,
        folder,
        simulated: rules.simulated,
        warnings: &rules.warnings,
        before: rules.before.as_deref(),
        after: None,
    };
    let outcome = match datum {
        Ok((scan, master)) => {
            let (session, exposed) = (&mut session, &mut exposed);
            let mut cycle = Cycle {
                job: &job,
                rules: &rules,
                waiter,
                session,
                scan,
                master,
                exposed,
                lost: 0,
                ending: None,
                unwritten: None,
            };
            let outcome = cycle.scan(Pass::First).and_then(|cloud| job.repair(&cloud, &mut cycle));
            let written = cycle.write_cloud();
            outcome.and_then(|report| written.map(|()| report))
        }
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

/// Makes the control safe, has the fixture probed if the part asks for that, and plans the scan.
async fn datum(
    session: &mut Session<'_>,
    setup: &mut Setup,
    folder: &Folder,
    rules: &mut Rules,
    crew: Crew<'_>,
) -> Result<(ScanProgram, Master), Failure> {
    let master = match rules.start {
        _ if setup.machine.linuxcnc.is_some() => Master::None,
        Start::Running => Master::Running,
        _ => Master::Unstarted,
    };
    if master != Master::Running {
        session.make_safe().await?;
        crew.journal.set_exposed(false);
    }
    let (planned, probing) = (ScanProgram::plan(setup)?, scan::datum_program(setup)?);
    let Some(probing) = probing else { return Ok((planned, master)) };
    if master != Master::Unstarted {
        let why = if master == Master::None { "LinuxCNC has no datum program" } else { "the axes started the job" };
        rules.warnings.push(format!("the fixture was not probed, since {why}"));
        return Ok((planned, master));
    }
    folder::write(&folder.path("datum.h"), |out| out.write_all(probing.as_bytes()))?;
    session.provide(DATUM, &probing).await?;
    // A control looks for the programs that are called before it starts.
    session.provide(SCAN, planned.text()).await?;
    session.provide(MASTER, &klartext::master(&setup.machine, true)).await?;
    session.start(MASTER, crew.operator, Duration::MAX).await?;
    session.follow_to_stop("probing the fixture").await?;
    let shift = session.active_origin().await? - V3::from(setup.machine.kinematics.table_centre_mm);
    let offset_mm = (shift - V3::from(setup.placement.shift_mm)).norm();
    if offset_mm.is_nan() || offset_mm > MAX_FIXTURE_OFFSET {
        return Err(Refusal::FixtureElsewhere { offset_mm, limit_mm: MAX_FIXTURE_OFFSET }.into());
    }
    tracing::info!("the fixture stands {offset_mm:.3} mm from its drawing");
    setup.placement.shift_mm = shift.map(rounded).into();
    Ok((ScanProgram::plan(setup)?, Master::AfterDatum))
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

struct Cycle<'a, 'b> {
    job: &'a Job<'a>,
    rules: &'a Rules,
    waiter: Waiter<'a>,
    session: &'a mut Session<'b>,
    scan: ScanProgram,
    master: Master,
    /// A finishing program may be on the control.
    exposed: &'a mut bool,
    lost: u64,
    /// Of the last scan.
    ending: Option<Ending>,
    /// Its cloud, which is written after planning. The recording is on disk already.
    unwritten: Option<(String, Vec<ScanPoint>)>,
}

/// A scan under way, and where it will arrive.
type Scanning = (Acquisition, crossbeam_channel::Receiver<RawScan>, Ahead);

impl Cycle<'_, '_> {
    async fn acquire(&self, stage: &str) -> Result<Scanning, Failure> {
        let log = self.waiter.crew.monitor.tap(LogFile::new(&self.job.folder.path(&format!("{stage}.rec"))));
        let (ahead, log) = Ahead::start(self.job.setup.machine.filter.clone(), log);
        let (scans_in, scans) = crossbeam_channel::bounded(1);
        Ok((self.session.acquire(self.scan.station(), log, scans_in).await?, scans, ahead))
    }

    /// Returns with the scan program running.
    async fn begin_scan(&mut self, stage: &str, first: &str) -> Result<Scanning, Failure> {
        let (operator, machine) = (self.waiter.crew.operator, &self.job.setup.machine);
        if self.master != Master::Running {
            self.session.provide(SCAN, self.scan.text()).await?;
        }
        match self.master {
            Master::None => self.session.await_consent(first).await?,
            Master::Unstarted => self.session.provide(MASTER, &klartext::master(machine, false)).await?,
            Master::AfterDatum | Master::Running => {}
        }
        self.session.signal(LASER_ON).await?;
        loop {
            let scanning = self.acquire(stage).await?;
            let has_started = match self.master {
                Master::None => self.session.start(SCAN, operator, RENEWAL).await?,
                Master::Unstarted => self.session.start(MASTER, operator, RENEWAL).await?,
                Master::AfterDatum => self.session.resume(operator, RENEWAL).await?,
                Master::Running => true,
            };
            if has_started {
                return Ok(scanning);
            }
        }
    }

    /// Sees a scan through.
    fn finish_scan(
        &mut self,
        stage: &str,
        (acquisition, scans, ahead): Scanning,
        until: Until,
    ) -> Result<Cloud, Failure> {
        let (machine, crew) = (&self.job.setup.machine, self.waiter.crew);
        self.waiter.wait(async {
            self.session.follow(acquisition, until, self.scan.path().views.len()).await?;
            self.session.signal(Outputs::default()).await
        })?;
        crew.monitor.rest(crew.monitor.live().axes);
        crew.panel.show("filtering the scan", None);
        let scan = scans.try_recv().map_err(|_| Failure::Cell(format!("the {stage} did not finish")))?;
        self.lost += scan.counts.lost;
        gaps::check(&scan, self.scan.path(), machine.scan.step_mm)?;
        let (cleaned, ending) = ahead.finish();
        let (cloud, points) = scan::filter(machine, stage, &scan, cleaned);
        (self.ending, self.unwritten) = (ending, Some((stage.into(), points)));
        Ok(cloud)
    }

    fn write_cloud(&mut self) -> Result<(), Failure> {
        self.unwritten.take().map_or(Ok(()), |(stage, points)| scan::write(self.job.folder, &stage, &points))
    }

    /// Gives the name of whoever approves. Meanwhile the machine must stand as the scan has left it.
    async fn approval(&mut self, program: &Verified) -> Result<String, Failure> {
        let mut answer = std::pin::pin!(self.waiter.crew.panel.ask(Shown {
            activity: "the program is verified".into(),
            next: "check the plan, and approve it or abort".into(),
            awaits: Some(Awaited::Approval),
            sha256: Some(sha256(program.text.as_bytes())),
            progress: None,
        }));
        loop {
            if let Ok(by) = tokio::time::timeout(STATUS_PERIOD, &mut answer).await {
                return Ok(by);
            }
            self.session.check_waiting().await?;
        }
    }

    fn set_exposed(&mut self, is_exposed: bool) {
        *self.exposed = is_exposed;
        self.waiter.crew.journal.set_exposed(is_exposed);
    }

    fn deliver(&mut self, program: &Verified) -> Result<(), Failure> {
        let (waiter, machine) = (self.waiter, &self.job.setup.machine);
        waiter.crew.panel.show("delivering the program", None);
        waiter.wait(self.session.check_waiting())?;
        self.set_exposed(true);
        // A transfer that is cut off could leave half a program.
        waiter.runtime.block_on(self.session.deliver(FINISH, &program.text))?;
        tracing::info!("delivered {} and read it back", machine.program_path(FINISH));
        Ok(())
    }

    fn withdraw(&mut self) -> Result<(), Failure> {
        self.waiter.runtime.block_on(self.session.make_safe())?;
        self.set_exposed(false);
        Ok(())
    }

    /// Returns once the rescan has begun.
    async fn cut_by_master(&mut self, stage: &str, blocks: usize) -> Result<Scanning, Failure> {
        let mut scanning = self.acquire(stage).await?;
        self.session.signal(Outputs { program_ready: true, ..LASER_ON }).await?;
        self.waiter.crew.operator.resume()?;
        self.session.follow_cut(&mut scanning.0, blocks).await.map(|()| scanning)
    }

    async fn cut_directly(&mut self, program: &Verified, blocks: usize) -> Result<(), Failure> {
        let by_hand = self.job.setup.machine.mounting.by_hand;
        self.session.signal(Outputs { program_ready: true, laser_enable: false }).await?;
        if by_hand {
            self.session.set_consent(false);
        }
        let first = if by_hand { "put the mill in" } else { "leave the blade as it is" };
        let consent = tokio::time::timeout(START_TIMEOUT, self.session.await_consent(first)).await;
        consent.map_err(|_| session::not_started(FINISH))??;
        self.session.cut_directly(blocks, program.ends_at).await?;
        if by_hand {
            self.session.set_consent(false);
        }
        self.session.signal(Outputs::default()).await
    }

    fn ready_the_sensor(&self) -> &'static str {
        if self.job.setup.machine.mounting.by_hand { "put the sensor in" } else { "leave the blade as it is" }
    }
}

impl Shop for Cycle<'_, '_> {
    fn scan(&mut self, pass: Pass) -> Result<Cloud, Failure> {
        let ([stage, _], waiter) = (pass.stages(), self.waiter);
        let mut first = self.ready_the_sensor();
        if pass == Pass::First {
            let name = if self.master == Master::None { "scan.ngc" } else { "scan.h" };
            folder::write(&self.job.folder.path(name), |out| out.write_all(self.scan.text().as_bytes()))?;
            self.enter(State::Scan)?;
            first = "clamp the blade";
        }
        let scanning = waiter.wait(self.begin_scan(stage, first))?;
        let (until, part) = (if self.master == Master::None { Until::End } else { Until::Stop }, &self.job.setup.part);
        std::thread::scope(|scope| {
            // With no thread, planning does it.
            let _ =
                std::thread::Builder::new().name("model".into()).spawn_scoped(scope, || part.prepare_for_planning());
            self.finish_scan(stage, scanning, until)
        })
    }

    fn cut(&mut self, pass: Pass, release: &Release) -> Result<Option<Cloud>, Failure> {
        let ([_, stage], waiter @ Waiter { crew, .. }) = (pass.stages(), self.waiter);
        let program = self.job.setup.machine.finishing_dialect().and_then(|dialect| release.program(dialect));
        let program = program.ok_or_else(|| Failure::Cell("[programs] has no dialect for this control".into()))?;
        let mut approver = None;
        if self.rules.approval {
            self.enter(State::Approval)?;
            approver = Some(waiter.wait(self.approval(program))?);
        }
        crew.panel.check()?;
        crew.journal.enter(State::Deliver, approver.as_deref())?;
        self.deliver(program)?;
        self.enter(State::Cut)?;
        let blocks = program.text.lines().count();
        if self.master == Master::None {
            waiter.wait(self.cut_directly(program, blocks))?;
            self.withdraw()?;
            self.enter(State::Rescan)?;
            let scanning = waiter.wait(self.begin_scan(stage, self.ready_the_sensor()))?;
            return self.finish_scan(stage, scanning, Until::End).map(Some);
        }
        let scanning = waiter.wait(self.cut_by_master(stage, blocks))?;
        self.enter(State::Rescan)?;
        let cloud = self.finish_scan(stage, scanning, Until::End)?;
        self.master = Master::Unstarted;
        self.withdraw().map(|()| Some(cloud))
    }

    fn corrects(&self) -> bool {
        self.rules.corrects
    }

    fn enter(&mut self, state: State) -> Result<(), Failure> {
        let Crew { panel, journal, .. } = self.waiter.crew;
        // By then there is nothing left to stop.
        if state != State::Report {
            panel.check()?;
        }
        match state {
            State::Plan => panel.show("adapting the model and planning the cut", None),
            State::Verify => panel.show("verifying the programs", None),
            State::Report => panel.show("writing the report", None),
            _ => {}
        }
        panel.beat(SILENCE);
        journal.enter(state, None)
    }

    fn verified(&mut self) {
        if let Some(Ending { last_profile, dark }) = self.ending {
            let [since, seen] = [Duration::ZERO, dark].map(|more| (last_profile.elapsed() + more).as_secs_f64());
            tracing::info!("verified {since:.2} s after the last profile, and {seen:.2} s after the last of the blade");
        }
    }

    fn found(&mut self, report: &Report, release: Option<&Release>) -> Result<(), Failure> {
        self.write_cloud()?;
        self.waiter.crew.journal.found(self.job.setup, report, release, self.lost)
    }
}
