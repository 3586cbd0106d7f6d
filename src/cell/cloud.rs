//! A scan as planning and inspection take it.

use crate::acquire::{Counts, RawScan};
use crate::adapt::damage::Stage;
use crate::adapt::datum::{ChordDatum, Source};
use crate::adapt::worn::Worn;
use crate::cloud::{self, Agreement, Filtered};
use crate::geometry::V3;
use crate::inspect::report::Scan;
use crate::machine::Setup;
use crate::part::Part;
use crate::refusal::Refusal;
use crate::register::{self, Mismatch, Policy, Registration};

/// How far from the model's end faces a registered scan's may lie.
const END_FACE: f64 = 0.1;

/// Measured points in the workpiece frame.
pub struct Cloud {
    pub points: Vec<V3>,
    pub profiles: Option<Counts>,
    pub views: Vec<Agreement>,
    /// When a welded blade's scan may be moved.
    pub policy: Policy,
    /// What came of comparing it with the nominal model, once that was done.
    located: Option<Result<Option<Registration>, Mismatch>>,
}

/// A blade's place along its chord, and the setup in which its model lies there.
pub struct Clamped<'a> {
    drawn: &'a Setup,
    moved: Option<Setup>,
    datum: ChordDatum,
}

impl Clamped<'_> {
    pub fn setup(&self) -> &Setup {
        self.moved.as_ref().unwrap_or(self.drawn)
    }
}

impl Cloud {
    pub fn new(points: Vec<V3>) -> Self {
        Self { points, profiles: None, views: Vec::new(), policy: Policy::Never, located: None }
    }

    pub fn filtered(filtered: &Filtered, scan: &RawScan) -> Self {
        let (profiles, views) = (Some(scan.counts), filtered.views.clone());
        Self { profiles, views, ..Self::new(cloud::measured(&filtered.points)) }
    }

    /// Moves the points onto the nominal model, as far as `policy` allows. [`Self::measure`] tells of a mismatch.
    pub fn register(&mut self, part: &Part, policy: Policy) {
        self.policy = policy;
        // That is a part of locating it.
        if part.weld.is_some() {
            return;
        }
        let located = register::locate(part, &self.points, policy);
        if let Ok(Some(registration)) = &located {
            registration.apply(&mut self.points);
        }
        self.located = Some(located);
    }

    fn registration(&self) -> Option<&Registration> {
        self.located.as_ref()?.as_ref().ok()?.as_ref()
    }

    /// What is amiss, though not enough to refuse it.
    pub fn warnings(&self) -> Vec<String> {
        let Counts { lost, lost_lines, reconnections, .. } = self.profiles.unwrap_or_default();
        let lost = (lost + lost_lines > 0)
            .then(|| format!("{lost} profiles and {lost_lines} raster lines of a scan were lost"));
        let links = (reconnections > 0)
            .then(|| format!("links were lost and connected again during a scan, {reconnections} in all"));
        let warnings: Vec<String> =
            lost.into_iter().chain(links).chain(self.registration().map(Registration::warning)).collect();
        warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        warnings
    }

    /// Finds where a worn blade sits along its chord.
    pub fn clamping<'a>(&self, setup: &'a Setup) -> Clamped<'a> {
        let registered_mm = self.registration().map(|registration| registration.chord_uncertainty_mm);
        let mut datum = ChordDatum::find(&setup.part, &self.points, registered_mm);
        let moved = datum.move_model(&setup.part).map(|part| Setup { machine: setup.machine.clone(), part, ..*setup });
        tracing::debug!("by {}, the blade sits up to {:.3} mm forward", datum.source.name(), datum.farthest_mm());
        Clamped { drawn: setup, moved, datum }
    }

    /// Measures the blade, and says what the scan was like.
    pub fn measure<'a>(&self, clamped: &'a Clamped, warnings: &mut Vec<String>) -> (Result<Worn<'a>, Refusal>, Scan) {
        let setup = clamped.setup();
        let judged = setup.machine.filter.judge(&self.views);
        self.described(judged.and_then(|()| self.worn(&setup.part, clamped.datum.clone(), Stage::Worn)), warnings)
    }

    /// The same for a scan of a blade that has been cut since it was scanned `before`, in the same clamping.
    /// A restored nose may be too sharp for views to meet on it, which matters only if it is to be `cut_again`.
    pub fn measure_cut<'a>(
        &self,
        setup: &'a Setup,
        before: &Worn,
        cut_again: bool,
        warnings: &mut Vec<String>,
    ) -> (Result<Worn<'a>, Refusal>, Scan) {
        let filter = &setup.machine.filter;
        if !cut_again && self.views.iter().any(|view| view.misfit.is_none()) {
            warnings.push("the rescan's views hardly meet, so its figures rest on the calibration alone".into());
        }
        let judged = if cut_again { filter.judge(&self.views) } else { filter.judge_agreement(&self.views) };
        self.described(judged.and_then(|()| self.worn(&setup.part, before.datum.clone(), Stage::Cut)), warnings)
    }

    fn described<'a>(
        &self,
        worn: Result<Worn<'a>, Refusal>,
        warnings: &mut Vec<String>,
    ) -> (Result<Worn<'a>, Refusal>, Scan) {
        warnings.extend(self.warnings());
        let (points_on_edge, noise_mm) = (worn.as_ref().map_or(0, Worn::points), worn.as_ref().ok().map(Worn::noise));
        (worn, Scan { points_on_edge, noise_mm, ..self.summary() })
    }

    /// Before anything is measured.
    pub fn summary(&self) -> Scan {
        let view_offsets_mm = self.views.iter().map(|view| view.correction().into()).collect();
        let (points, profiles, registration) = (self.points.len(), self.profiles, self.registration().cloned());
        Scan { points, points_on_edge: 0, noise_mm: None, profiles, view_offsets_mm, registration }
    }

    fn worn<'a>(&self, part: &'a Part, datum: ChordDatum, stage: Stage) -> Result<Worn<'a>, Refusal> {
        let located = self.located.clone().transpose()?;
        if let Some(Some(registration)) = located {
            // Other scanners see the blade's end faces too, whose points would pass for a deeply worn tip.
            let axis = part.nominal.span_axis;
            let between_ends = part.nominal.mesh.extent(axis).grown(-END_FACE);
            let points: Vec<V3> = self.points.iter().filter(|p| between_ends.contains(p.dot(&axis))).copied().collect();
            let worn = Worn::with_datum(part, &points, datum, stage)?;
            if worn.datum.source == Source::Registration {
                check_margin(part, &worn, registration.chord_uncertainty_mm)?;
            }
            return Ok(worn);
        }
        let worn = Worn::with_datum(part, &self.points, datum, stage)?;
        if located.is_none() {
            // The machine's own scans are never moved, but the wrong blade may have been clamped.
            register::locate(part, &self.points, Policy::Never)?;
        }
        Ok(worn)
    }
}

/// Refuses a blade that only seems to be within its limit, for all that registration can tell.
fn check_margin(part: &Part, worn: &Worn, uncertainty_mm: f64) -> Result<(), Mismatch> {
    let (repair, stations) = (&part.file.repair, part.repaired.stepped(0.25));
    let losses = stations.into_iter().map(|s| (s, worn.tip_depth(s) + repair.min_stock_mm));
    let ((s, loss_mm), limit_mm) =
        (losses.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default(), repair.max_chord_loss_mm);
    if (limit_mm - uncertainty_mm..=limit_mm).contains(&loss_mm) {
        return Err(Mismatch::NearLimit { span_mm: part.nominal.span_at(s), loss_mm, uncertainty_mm, limit_mm });
    }
    Ok(())
}
