//! Probing in rounds: each program's log gives the touches from which the next program is planned.

mod progress;
mod sphere;
#[cfg(test)]
mod tests;

use recontour_adaption::probed;
use recontour_adaption::probed::{Round, Touches};
use recontour_cam::Setup;
use recontour_geometry::V3;
use recontour_machine::probe::Probe;
use recontour_machine::{Machine, Scene};
use recontour_refusal::Refusal;
use recontour_release::ProbeProgram;

pub use self::progress::Progress;
pub use self::sphere::Sphere;

/// What is probed.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Blade(&'a Setup),
    /// The few places that tie a scan of the blade to the tool's frame.
    Tie(&'a Setup),
    Sphere(&'a Sphere),
}

pub struct Prober<'a> {
    pub machine: &'a Machine,
    pub probe: &'a Probe,
    pub subject: Subject<'a>,
}

impl Prober<'_> {
    pub fn begin(&self) -> Progress {
        Progress::new(&self.title(), self.probe.radius_mm())
    }

    pub fn title(&self) -> String {
        match self.subject {
            Subject::Blade(setup) => setup.part.file().name.clone(),
            Subject::Tie(setup) => format!("{}, for its scan", setup.part.file().name),
            Subject::Sphere(_) => "the sphere".into(),
        }
    }

    /// Plans the next round, and makes `progress` wait for its log. Returns `None` once all rounds are done.
    pub fn next(&self, progress: &mut Progress, run: u32) -> Result<Option<ProbeProgram>, Refusal> {
        let Some(round) = self.round(progress)? else { return Ok(None) };
        let scene = self.scene();
        let program = match ProbeProgram::plan(self.machine, self.probe, &scene, &self.title(), &round, run) {
            Err(refusal) if self.is_at_trailing_edge(progress) => {
                tracing::warn!("the trailing edge is out of reach: {refusal}");
                return Ok(None);
            }
            program => program?,
        };
        // The pretravel is what the sphere is to show.
        let pretravel = self.probe.pretravel_mm.filter(|_| !matches!(self.subject, Subject::Sphere(_)));
        progress.expect(run, self.machine, &scene, (self.probe.length_mm, pretravel), program.strokes());
        Ok(Some(program))
    }

    /// Tells whether the next round is a tie's last, which a job can do without.
    fn is_at_trailing_edge(&self, progress: &Progress) -> bool {
        matches!(self.subject, Subject::Tie(setup) if !setup.part.file().repair.is_weld()) && progress.rounds > 0
    }

    fn round(&self, progress: &Progress) -> Result<Option<Round>, Refusal> {
        let centres: Vec<V3> = progress.centres().collect();
        let so_far = Touches { centres: &centres, radius_mm: self.probe.radius_mm() };
        match self.subject {
            Subject::Blade(setup) => probed::round(&setup.part, progress.rounds, so_far),
            Subject::Tie(_) if self.is_at_trailing_edge(progress) && !self.machine.scan.trailing_edge => Ok(None),
            Subject::Tie(setup) => probed::tie::round(&setup.part, progress.rounds, so_far),
            Subject::Sphere(sphere) => Ok(sphere.round(self.machine, progress.rounds, so_far)),
        }
    }

    fn scene(&self) -> Scene {
        match self.subject {
            Subject::Blade(setup) | Subject::Tie(setup) => {
                Scene::of_blade(setup.sheet(), setup.part.solid().body().to_vec(), Vec::new())
            }
            Subject::Sphere(sphere) => sphere.scene(self.machine),
        }
    }
}
