//! Takes a Heidenhain control through a cycle with no master program. The operator selects and starts each program.
//!
//! This suits a control that locks a called program while its caller waits, or reads it too early.

use std::time::Duration;

use recontour_cam::post::klartext::{FINISH, SCAN};
use recontour_hal::Outputs;
use recontour_release::Verified;

use super::steps::{Control, DeviceStep, Probed, Probing};
use crate::cell::scanning::{ScanOrder, Scanning};
use crate::cell::session::{LASER_ON, Operator, START_TIMEOUT, STATUS_PERIOD, Session, Until, not_started};

pub struct SeparateStarts<'a>(pub &'a dyn Operator);

impl Control for SeparateStarts<'_> {
    fn make_safe<'a>(&'a self, session: &'a mut Session) -> DeviceStep<'a, bool> {
        Box::pin(async move { session.make_safe().await.map(|()| true) })
    }

    fn probe<'a>(&'a mut self, _: &'a mut Session, _: Probing<'a>) -> DeviceStep<'a, Probed> {
        Box::pin(async { Ok(Probed::Skipped { because: "with separate_starts there is no master program" }) })
    }

    fn prepare_scan<'a>(&'a self, session: &'a mut Session, program: &'a str, _: &'a str) -> DeviceStep<'a, ()> {
        Box::pin(session.provide(SCAN, program))
    }

    fn start_scan<'a>(&'a self, session: &'a mut Session, patience: Duration) -> DeviceStep<'a, bool> {
        Box::pin(session.start(SCAN, self.0, patience))
    }

    fn scan_runs_until(&self) -> Until {
        Until::End
    }

    fn check_unchanged<'a>(&'a self, session: &'a mut Session) -> DeviceStep<'a, ()> {
        Box::pin(session.check_at_rest())
    }

    /// The rescan is begun here, because the finishing program cannot be withdrawn while it is the selected one.
    fn cut<'a>(
        &'a mut self,
        session: &'a mut Session,
        program: &'a Verified,
        rescan: ScanOrder<'a>,
    ) -> DeviceStep<'a, Option<Scanning>> {
        Box::pin(async move {
            session.check_clamping().await?;
            session.expect_start();
            session.signal(Outputs { program_ready: true, laser_enable: false }).await?;
            let asked = std::time::Instant::now();
            let mut is_started = session.start(FINISH, self.0, STATUS_PERIOD).await?;
            while !is_started {
                session.check_clamping().await?;
                is_started = session.has_started(FINISH).await?;
                if asked.elapsed() > START_TIMEOUT {
                    return Err(not_started(FINISH));
                }
                tokio::time::sleep(STATUS_PERIOD / 4).await;
            }
            session.follow_finishing(program.text.lines().count()).await?;

            session.signal(LASER_ON).await?;
            let scanning = rescan.begin(session).await?;
            if session.start(SCAN, self.0, START_TIMEOUT).await? { Ok(Some(scanning)) } else { Err(not_started(SCAN)) }
        })
    }
}
