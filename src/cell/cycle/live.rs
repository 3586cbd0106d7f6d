//! The live machine as a job's shop: it scans, takes the program, cuts and scans again.

use std::time::Duration;

use recontour_hal::Outputs;
use recontour_records::{State, sha256};
use recontour_web::Awaited;

use super::{Crew, Master, Rules, SILENCE, Waiter};
use crate::acquire::RawScan;
use crate::acquire::live::{Acquisition, LogFile};
use crate::cell::ahead::{Ahead, Ending};
use crate::cell::panel::Shown;
use crate::cell::plan::{Release, Verified};
use crate::cell::repair::{Cloud, Job};
use crate::cell::scan::{self, LASER_ON, ScanProgram};
use crate::cell::session::{self, START_TIMEOUT, STATUS_PERIOD, Session, Until};
use crate::cell::shop::{Pass, Shop};
use crate::cell::{Failure, folder, gaps};
use crate::formats::cloud::ScanPoint;
use crate::inspect::report::Report;
use crate::post::klartext::{self, FINISH, MASTER, SCAN};

/// A recording is begun anew this often while no one starts the machine.
const RENEWAL: Duration = Duration::from_secs(300);

/// `exposed` is left true if a finishing program may be on the control.
pub(super) fn repair<'a>(
    job: &'a Job<'a>,
    rules: &'a Rules,
    waiter: Waiter<'a>,
    session: &'a mut Session,
    (scan, master): (ScanProgram, Master),
    exposed: &'a mut bool,
) -> Result<Report, Failure> {
    let (ending, unwritten, unfollowed) = (None, None, None);
    let mut cycle =
        Cycle { job, rules, waiter, session, scan, master, exposed, lost: 0, ending, unwritten, unfollowed };
    let outcome = cycle.scan(Pass::First).and_then(|cloud| job.repair(&cloud, &mut cycle));
    let caught_up = cycle.catch_up();
    outcome.and_then(|report| caught_up.map(|()| report))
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
    /// The rest of its program, from this block on.
    unfollowed: Option<(Acquisition, Until, u32)>,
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

    /// Sees a scan through. If it is to be `planned` from, that need not wait for the machine's last moves.
    fn finish_scan(&mut self, stage: &str, scanning: Scanning, until: Until, planned: bool) -> Result<Cloud, Failure> {
        let (machine, crew, views) = (&self.job.setup.machine, self.waiter.crew, self.scan.path().views.len());
        let (mut acquisition, scans, ahead) = scanning;
        let block = self.waiter.wait(async {
            let block = self.session.follow_scan(&mut acquisition, until, views, planned).await?;
            self.session.signal(Outputs::default()).await.map(|()| block)
        })?;
        self.unfollowed = block.map(|block| (acquisition, until, block));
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

    /// Does what was put off for the sake of planning.
    fn catch_up(&mut self) -> Result<(), Failure> {
        self.write_cloud()?;
        let Some((mut acquisition, until, block)) = self.unfollowed.take() else { return Ok(()) };
        self.waiter.wait(self.session.follow_rest(&mut acquisition, until, block))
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
            self.finish_scan(stage, scanning, until, true)
        })
    }

    fn cut(&mut self, pass: Pass, release: &Release) -> Result<Option<Cloud>, Failure> {
        let ([_, stage], waiter @ Waiter { crew, .. }) = (pass.stages(), self.waiter);
        let program = self.job.setup.machine.finishing_dialect().and_then(|dialect| release.program(dialect));
        let program = program.ok_or_else(|| Failure::Cell("[programs] has no dialect for this control".into()))?;
        self.catch_up()?;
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
            return self.finish_scan(stage, scanning, Until::End, false).map(Some);
        }
        let scanning = waiter.wait(self.cut_by_master(stage, blocks))?;
        self.enter(State::Rescan)?;
        let cloud = self.finish_scan(stage, scanning, Until::End, false)?;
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
            tracing::info!("verified the programs {since:.2} s after the last profile ({seen:.2} s after the blade's)");
        }
    }

    fn found(&mut self, report: &Report, release: Option<&Release>) -> Result<(), Failure> {
        self.write_cloud()?;
        self.waiter.crew.journal.found(self.job.setup, report, release, self.lost)
    }
}
