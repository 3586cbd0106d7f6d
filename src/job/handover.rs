//! A job that runs from files: a person carries each program to the machine, and brings back a scan.
//!
//! Nothing that was derived is stored between two commands. Each one goes through the whole job again, from the scans
//! so far, and makes sure that it arrives at the programs that were run.

use std::collections::VecDeque;

use recontour_adaption::Measurement;
use recontour_inspection::report::Report;
use recontour_records::sha256;
use recontour_release::Release;

use super::executor::Executor;
use super::pass::Pass;
use crate::error::JobError;

pub struct Handover {
    /// The scan of the blade as it now is, and then those after each further cut.
    scans: VecDeque<Measurement>,
    /// For each of those, the scan that a following operation starts from, if it is another.
    next_scans: VecDeque<Option<Measurement>>,
    /// The fingerprints of the programs that have been run, and that this job has not come to yet.
    run: VecDeque<String>,
    /// The fingerprint of the program that is to be run next, once there is one.
    pub pending: Option<String>,
}

impl Handover {
    /// `scans` holds the first scan, and one for each program that was `run`.
    pub fn new(scans: Vec<(Measurement, Option<Measurement>)>, run: Vec<String>) -> Self {
        let (scans, next_scans) = scans.into_iter().unzip();
        Self { scans, next_scans, run: run.into(), pending: None }
    }

    /// Goes on to the next operation, with its own scan of the blade as it now is, if it has one.
    pub fn begin_next_operation(&mut self) {
        if let Some((scan, next)) = self.scans.front_mut().zip(self.next_scans.front_mut().and_then(Option::take)) {
            *scan = next;
        }
    }

    /// Tells whether the last scan has come with one for a next operation, which no operation has taken.
    pub fn has_unused_scan(&self) -> bool {
        self.next_scans.back().is_some_and(Option::is_some)
    }
}

fn fingerprint(release: &Release) -> String {
    sha256(release.programs().map(|(_, text)| text).collect::<String>().as_bytes())
}

impl Executor for Handover {
    fn scan(&mut self, _: Pass) -> Result<Measurement, JobError> {
        self.scans.front().cloned().ok_or_else(|| JobError::Cell("the job has no scan after its last cut".into()))
    }

    fn runs(&self, _: Pass) -> bool {
        !self.run.is_empty()
    }

    fn files_as(&self, pass: Pass) -> Option<Pass> {
        (!self.runs(pass)).then_some(Pass::First)
    }

    fn cut(&mut self, _: Pass, release: &Release) -> Result<(), JobError> {
        self.scans.pop_front();
        self.next_scans.pop_front();
        if self.run.pop_front() == Some(fingerprint(release)) {
            return Ok(());
        }
        Err(JobError::Usage(
            "the job's stored files no longer give the program that was run; use the release that has written it, \
             and change nothing in its folder"
                .into(),
        ))
    }

    fn rescan(&mut self, pass: Pass) -> Result<Measurement, JobError> {
        self.scan(pass)
    }

    fn corrects(&self) -> bool {
        true
    }

    fn published(&mut self, _: &Report, release: &Release) -> Result<(), JobError> {
        self.pending = Some(fingerprint(release));
        Ok(())
    }
}
