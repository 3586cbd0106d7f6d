//! Finds where the blade sits along its chord. Without this datum, a tip's depth cannot be turned into a chord loss.
//!
//! A blade that sits *forward*, ahead of its model, has lost that much more than it seems to have. The first of these
//! sources that is available is used:
//!
//! 1. The [`trailing`] edge gives the chord itself, so its own wear counts too. Where the trailing edge is the one
//!    that is cut, the two edges change roles here.
//! 2. A registration, or a root or platform in the scan, gives the blade's pose.
//! 3. The flanks' [`wedge`] gives it roughly. Erosion looks like a blade that sits back, so the wedge may add to the
//!    loss but never takes from it.
//! 4. The clamping is taken as it is drawn, with the doubt that the part file gives it.

mod trailing;
mod wedge;

use nalgebra::{Isometry3, Translation3, UnitQuaternion};
use rayon::prelude::*;
use recontour_geometry::stats::{LineFit, subsample};
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V3};
use serde::{Deserialize, Serialize};

use self::trailing::TrailingEdge;
use self::wedge::Wedge;
use super::bend;
use super::sample::Sample;
use crate::part::EdgePart;
use crate::part::nominal::Nominal;
use crate::part::repair::BladeEdge;
use crate::register;

const STEP_MM: f64 = 2.0;
/// The cloud is subsampled to this many points, which are enough to fix a thickness to a micrometre.
const MOST_POINTS: usize = 100_000;
/// A model that lies nearer than this to the blade is left where it is.
const WORTH_MOVING_MM: f64 = 0.15;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    TrailingEdge,
    /// The same as `TrailingEdge`, for a repair of the trailing edge.
    LeadingEdge,
    Root,
    Registration,
    Flanks,
    #[default]
    Clamping,
}

impl Source {
    /// Tells whether the chord was measured from edge to edge.
    pub fn is_opposite_edge(self) -> bool {
        matches!(self, Self::TrailingEdge | Self::LeadingEdge)
    }

    /// Tells whether the scan itself shows the feature from which the chord is taken.
    pub fn is_scanned(self) -> bool {
        self.is_opposite_edge() || self == Self::Root
    }

    /// Names the feature from which the chord is taken, for use in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::TrailingEdge => "the trailing edge",
            Self::LeadingEdge => "the leading edge",
            Self::Root => "the root",
            Self::Registration => "the registration",
            Self::Flanks => "the wedge of the flanks",
            Self::Clamping => "the clamping",
        }
    }
}

/// The blade's position along its chord, and its uncertainty. Each table gives millimetres as a function of `s`.
#[derive(Clone, Default)]
pub struct ChordDatum {
    pub source: Source,
    /// How far the blade sits forward of where it is drawn.
    pub forward: Table,
    /// How much further forward than `forward` the blade may sit.
    pub more: Table,
    /// How much further back than `forward` the blade may sit.
    pub less: Table,
    /// How far the model has been moved forward.
    moved: Table,
    wedge: Option<Wedge>,
}

impl ChordDatum {
    /// Finds the datum from the best source that the cloud offers. `registered_mm` is the uncertainty of the scan's
    /// registration along the chord, if the scan was registered.
    pub fn find(part: &EdgePart, cloud: &[V3], registered_mm: Option<f64>) -> Self {
        Self::find_with(part, cloud, registered_mm, &[])
    }

    /// `probed` gives, by rising `s`, how far a probe's touches on the trailing edge show the blade to sit forward.
    pub fn find_with(part: &EdgePart, cloud: &[V3], registered_mm: Option<f64>, probed: &[(f64, f64)]) -> Self {
        let nominal = &part.nominal;
        let clamping = &part.file.clamping;
        let located = |&point: &V3| {
            let (s, point) = nominal.edge.locate(point);
            Sample { s, point, order: 0 }
        };
        let mut samples: Vec<Sample> = subsample(cloud, MOST_POINTS).par_iter().map(located).collect();
        samples.retain(|sample| nominal.edge.domain().contains(sample.s));
        samples.par_sort_by(|a, b| a.s.total_cmp(&b.s));
        let wedge = Wedge::measure(nominal, &samples, clamping.flank_tolerance_mm);

        let table = |of: &dyn Fn(f64) -> f64| by_station(nominal, of);
        let measured = |source: Source, forward: Table, doubt: Table| Self {
            source,
            forward,
            more: doubt.clone(),
            less: doubt,
            moved: Table::default(),
            wedge,
        };
        let sideways = || bend::measure(nominal, &wedge::in_place(nominal, &samples, wedge));
        let has_rear = samples.iter().any(|sample| sample.point.norm() > 0.8 * nominal.edge.depth_mm);
        let scanned = has_rear.then(|| trailing::measure(part, cloud, &sideways()?)).flatten();
        if let Some(found) = scanned.or_else(|| TrailingEdge::probed(probed)) {
            let source = match part.file.repair.edge() {
                BladeEdge::Leading => Source::TrailingEdge,
                BladeEdge::Trailing => Source::LeadingEdge,
            };
            return measured(source, table(&|s| found.forward(s)), table(&|s| found.doubt(s, clamping)));
        }
        if let Some(doubt_mm) = registered_mm {
            return measured(Source::Registration, Table::default(), table(&|_| doubt_mm));
        }
        if let Some([forward, doubt]) = register::by_root(part, cloud) {
            return measured(Source::Root, forward, doubt);
        }

        let clamped_mm = |s: f64| clamping.repeatability_mm + clamping.rock_mm(s - nominal.edge.domain().low);
        let Some(wedge) = wedge else { return measured(Source::Clamping, Table::default(), table(&clamped_mm)) };
        let by_flanks = table(&|s| wedge.forward(s));
        let is_forward = by_flanks.values().high > wedge.doubt_mm;
        let forward = |s: f64| if is_forward { wedge.forward(s).max(0.0) } else { 0.0 };
        let most = |s: f64| match wedge.forward(s) {
            found if is_forward || found > clamped_mm(s) => clamped_mm(s).max(found + wedge.doubt_mm),
            _ => clamped_mm(s),
        };
        let least = |s: f64| match wedge.forward(s) {
            // Flanks can wear thinner than their tolerance, but not thicker.
            found if is_forward => found - wedge.doubt_mm,
            found if found < -wedge.doubt_mm => (found - wedge.doubt_mm).min(-clamped_mm(s)),
            _ => -clamped_mm(s),
        };
        Self {
            source: if is_forward { Source::Flanks } else { Source::Clamping },
            forward: table(&forward),
            more: table(&|s| most(s) - forward(s)),
            less: table(&|s| forward(s) - least(s)),
            moved: Table::default(),
            wedge: Some(wedge),
        }
    }

    /// Returns the amount to add to a tip's depth behind the model to give the chord loss. It allows for any move of
    /// the model.
    pub fn offset_mm(&self, s: f64) -> f64 {
        self.forward.at(s) - self.moved.at(s)
    }

    /// Moves the datum forward by `by_mm`. A tip that stands ahead of the model proves that the blade sits at least
    /// that far forward.
    pub(super) fn add_forward(&mut self, nominal: &Nominal, by_mm: f64) {
        self.forward = by_station(nominal, &|s| self.forward.at(s) + by_mm);
    }

    /// Returns the largest forward offset that the flanks indicate, and how much thicker each flank is there, both in
    /// millimetres. Returns `None` if the flanks are within their tolerance, or gave no wedge.
    pub fn by_flanks(&self, nominal: &Nominal) -> Option<(f64, f64)> {
        let wedge = self.wedge?;
        let domain = nominal.edge.domain();
        let forward_mm = farthest(Interval::around([domain.low, domain.high].map(|s| wedge.forward(s))));
        (forward_mm.abs() > wedge.doubt_mm).then_some((forward_mm, forward_mm * wedge.slope))
    }

    /// Returns how far a flank may appear to lie from the model's through the uncertainty of this datum alone.
    pub fn flank_doubt_mm(&self, s: f64) -> f64 {
        self.wedge.map_or(0.0, |wedge| wedge.slope * (self.more.at(s).max(self.less.at(s)) + self.offset_mm(s).abs()))
    }

    /// How much thicker each flank is than the model's at the same distance from the trailing edge or the root.
    pub fn thicker_mm(&self, nominal: &Nominal) -> Option<f64> {
        let wedge = self.wedge?;
        let middle = nominal.edge.domain().at(0.5);
        self.source.is_scanned().then(|| (wedge.forward(middle) - self.forward.at(middle)) * wedge.slope)
    }

    /// Returns the forward offset of the largest magnitude along the span. It is negative if the blade sits back.
    pub fn farthest_mm(&self) -> f64 {
        farthest(self.forward.values())
    }

    /// Returns the part with its model moved to where the blade sits, or `None` if the move is not worth making. After
    /// a move, this datum refers to the returned part.
    pub fn move_model(&mut self, part: &EdgePart) -> Option<EdgePart> {
        let nominal = &part.nominal;
        let axis = part.nominal.edge.span_axis;
        if self.source == Source::Clamping {
            return None;
        }
        // A worn trailing edge shortens the chord, but does not move the flanks.
        let middle = nominal.edge.domain().at(0.5);
        let flanks =
            self.wedge.filter(|wedge| (wedge.forward(middle) - self.forward.at(middle)).abs() > wedge.doubt_mm);
        let mut line = LineFit::default();
        for s in nominal.edge.domain().stepped(STEP_MM) {
            line.add(s - middle, flanks.map_or(self.forward.at(s), |wedge| wedge.forward(s)), 1.0);
        }
        let (forward_mm, rock) = line.solve()?;
        if forward_mm.abs() + 0.5 * rock.abs() * nominal.edge.domain().length() < WORTH_MOVING_MM {
            return None;
        }
        // The shift is normal to the span axis, so that span positions keep their meaning.
        let frame = nominal.edge.frame(middle);
        let rearwards = frame.depth - frame.along * frame.depth.dot(&axis) / frame.along.dot(&axis);
        let turn = Isometry3::rotation_wrt_point(UnitQuaternion::new(-frame.across * rock), frame.origin.into());
        let moved = part.moved(&(Translation3::from(-rearwards * forward_mm) * turn));
        self.moved = by_station(nominal, &|s| {
            let before = nominal.edge.frame(s);
            let after = moved.nominal.edge.frame(s);
            (before.origin - after.origin).dot(&after.depth)
        });
        Some(moved)
    }
}

fn by_station(nominal: &Nominal, value: &dyn Fn(f64) -> f64) -> Table {
    Table::new(nominal.edge.domain().stepped(STEP_MM).into_iter().map(|s| (s, value(s))))
}

fn farthest(range: Interval) -> f64 {
    if range.length() < 0.0 {
        0.0
    } else if range.high > -range.low {
        range.high
    } else {
        range.low
    }
}
