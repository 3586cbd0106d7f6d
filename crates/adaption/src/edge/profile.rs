//! One section's outline as a polyline, for gauging: nominal, as scanned, or as a cut would leave it.

use recontour_geometry::{Interval, V2, bisect};

use super::target::Target;
use super::worn::Worn;
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

/// The spacing of the polyline's corners, in τ. Its segments then miss a round nose by 0.00005 of the radius.
const STEP_TAU: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Corner {
    pub at: V2,
    /// Whether the scan shows the surface here. Where it does not, the outline is a guess and gives no figure.
    pub known: bool,
}

/// A section's outline, with its corners in order from the `−y` flank round the nose to the `+y` flank.
pub struct Profile(pub Vec<Corner>);

impl Profile {
    pub fn nominal(nominal: &Nominal, s: f64) -> Self {
        let outline = nominal.outline(s);
        Self::exact(outline.front(nominal.reach_mm).stepped(STEP_TAU).into_iter().map(|tau| outline.at(tau)))
    }

    /// Returns the section at `s` as scanned. With a target, returns what is left of it once that target is cut.
    pub fn of(worn: &Worn, target: Option<&Target>, s: f64) -> Self {
        let section = worn.section(s);
        let frame = worn.nominal.edge.frame(s);
        let taus = section.front(worn.nominal.reach_mm).stepped(STEP_TAU).into_iter();
        let mut corners: Vec<Corner> =
            taus.map(|tau| Corner { at: section.at(tau), known: section.is_scanned(tau) }).collect();
        if let Some(target) = target.filter(|target| target.covers(s)) {
            let cut = Self::exact(target.outline(s).into_iter().map(|point| frame.flatten(point)));
            for corner in corners.iter_mut() {
                corner.at = cut.trimmed(corner.at);
            }
        }
        Self(corners)
    }

    fn exact(points: impl Iterator<Item = V2>) -> Self {
        Self(points.map(|at| Corner { at, known: true }).collect())
    }

    pub fn mapped(&self, map: impl Fn(V2) -> V2) -> Self {
        Self(self.0.iter().map(|&corner| Corner { at: map(corner.at), ..corner }).collect())
    }

    /// Moves a point that lies outside this outline to the nearest point on it. Any other point is returned unchanged.
    fn trimmed(&self, point: V2) -> V2 {
        let feet = self.0.array_windows().enumerate().map(|(i, [a, b])| {
            let run = b.at - a.at;
            let share = ((point - a.at).dot(&run) / run.norm_squared()).clamp(0.0, 1.0);
            (i as f64 + share, a.at + run * share, run)
        });
        let nearest = feet.min_by(|a, b| (point - a.1).norm_squared().total_cmp(&(point - b.1).norm_squared()));
        let last = self.0.len() as f64 - 1.0;
        let outside =
            nearest.filter(|&(place, foot, run)| 0.0 < place && place < last && run.perp(&(point - foot)) > 0.0);
        outside.map_or(point, |(_, foot, _)| foot)
    }

    /// The index of the foremost corner.
    pub fn front(&self) -> usize {
        (0..self.0.len()).min_by(|&i, &j| self.0[i].at.x.total_cmp(&self.0[j].at.x)).unwrap_or(0)
    }

    /// Returns the depth of the foremost corner, or `None` if that corner was not scanned.
    pub fn tip(&self) -> Option<f64> {
        self.0.get(self.front()).filter(|corner| corner.known).map(|corner| corner.at.x)
    }

    /// The unit normal at a corner, pointing out of the material.
    pub fn normal(&self, i: usize) -> V2 {
        let run = (self.0[(i + 1).min(self.0.len() - 1)].at - self.0[i.saturating_sub(1)].at).normalize();
        V2::new(-run.y, run.x)
    }

    /// The thickness normal to the camber line, `gauge` behind the tip of the section at `s`.
    pub fn thickness(&self, nominal: &Nominal, s: f64, gauge: f64) -> Option<f64> {
        let depth = self.tip()? + gauge;
        let (low, high) = self.0.split_at(self.front());
        let crossing = |[a, b]: &[Corner; 2]| {
            let share = (depth - a.at.x) / (b.at.x - a.at.x);
            (a.known && b.known && (0.0..=1.0).contains(&share)).then(|| a.at.lerp(&b.at, share).y)
        };
        let across = high.array_windows().find_map(crossing)? - low.array_windows().rev().find_map(crossing)?;
        let at = depth.max(nominal.nose_depth(s) + 0.25).min(nominal.reach_mm - 0.25);
        let [before, behind] = SIDES.map(|side| nominal.camber(s, at + 0.25 * side).0);
        Some(across / (2.0 * (behind - before)).hypot(1.0))
    }

    /// Returns how far corner `i` stands out from the outline `from`, in millimetres along the corner's own normal.
    pub fn deviation(&self, i: usize, from: &Self) -> Option<f64> {
        let corner = self.0.get(i).filter(|corner| corner.known)?;
        let normal = self.normal(i);
        let hit = |[a, b]: &[Corner; 2]| {
            let run = b.at - a.at;
            let away = corner.at - a.at;
            let facing = run.perp(&normal);
            let met = a.known && b.known && facing > 0.0 && (0.0..=facing).contains(&away.perp(&normal));
            met.then(|| run.perp(&away) / facing)
        };
        from.0.array_windows().filter_map(hit).min_by(|a, b| a.abs().total_cmp(&b.abs()))
    }
}

/// The span positions of a stretch of the edge.
pub fn spans(nominal: &Nominal, stretch: Interval) -> Interval {
    Interval::around([stretch.low, stretch.high].map(|s| nominal.span_at(s)))
}

/// The `s` of a span position, or of the edge's end that is nearest to it.
pub fn station(nominal: &Nominal, span: f64) -> f64 {
    let Interval { low, high } = nominal.edge.domain();
    let sense = nominal.span_at(high) - nominal.span_at(low);
    bisect(low, high, 1e-7, |s| (nominal.span_at(s) - span) * sense >= 0.0)
}

/// The stretch of the edge between two span positions.
pub fn stretch(nominal: &Nominal, span: Interval) -> Interval {
    Interval::around([span.low, span.high].map(|span| station(nominal, span)))
}
