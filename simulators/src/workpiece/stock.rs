//! The blade as a stack of [`Section`]s normal to the span, which is the form that gets cut.
//!
//! Sections start evenly spaced. More go where the surface between two of them departs most from
//! the given mesh, as it does at nicks and end faces, until a budget is spent.
//!
//! Sections are fine only round the leading edge, and cannot lose their spine. Once a ball cuts the
//! trailing edge or the spine near the tip, a [`Skin`] takes over and the cuts so far are made again.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::capsule::Capsule;
use super::section::Section;
use super::skin::{Skin, lay_out};
use crate::Error;
use crate::geometry::{Frame, Mesh, Solid, Vec3, bounds, loft};

const PITCH: f64 = 0.25;
/// The most evenly spaced sections. A blade that would need more gets a wider pitch.
const MAX_EVEN_SECTIONS: f64 = 1200.0;
const FINEST_PITCH: f64 = 0.01;
/// A section with more than this many times the airfoil's area belongs to a root. Only one in `ROOT_STRIDE` of those
/// sections is kept.
const ROOT: f64 = 2.0;
const ROOT_STRIDE: usize = 8;
const TOLERANCE: f64 = 0.001;
/// The outermost sections lie this many millimetres in from the ends, which keeps them inside a square end face.
const END_INSET: f64 = 0.0005;
/// Sections that are less than this many millimetres apart count as the same.
pub(super) const SAME_LEVEL: f64 = 1e-4;
/// The blade's tip region begins at this share of the span. A cut to the spine there makes a skin take over.
const TIP_FROM: f64 = 0.75;

#[derive(Debug, Clone)]
pub(crate) struct Stock {
    /// The stock's frame, whose z runs along the span and whose y points towards the leading edge.
    pub(super) frame: Frame,
    /// The sections, in order of rising z.
    pub(super) sections: Vec<Section>,
    /// The lowest and highest corner of the blade's bounding box, in `frame`.
    bounds: (Vec3, Vec3),
    /// Per section, whether it has been cut to its spine.
    severed: Vec<bool>,
    /// The skin that is cut in place of the sections, once one has taken over.
    pub(super) skin: Option<Skin>,
    /// While a skin may yet take over: the uncut blade, and the balls that have cut it, in `frame`.
    history: Option<(Arc<Solid>, Vec<Capsule>)>,
}

/// What a swept ball did to the stock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Removal {
    Nothing,
    Some,
    /// The middle of the blade is gone over more than a millimetre of span.
    Through,
}

impl Stock {
    /// Slices `solid` into sections. `reach` is how far the nose must be able to recede, in millimetres.
    pub(super) fn new(solid: &Solid, frame: Frame, reach: f64) -> Result<Self, Error> {
        let (low, high) = bounds(solid.mesh().points().map(|point| frame.local(point)));
        let section = |z: f64| Some(Section::new(z, &solid.outline(&frame.raised(z))?, reach));
        let length = high.z - low.z - 2.0 * END_INSET;
        let gaps = (length / PITCH).ceil().clamp(16.0, MAX_EVEN_SECTIONS) as usize;
        let mut sections: Vec<_> =
            (0..=gaps).filter_map(|k| section(low.z + END_INSET + length * k as f64 / gaps as f64)).collect();
        if length < 1.0 || sections.len() * 10 < gaps * 9 {
            return Err(Error::Mesh(
                "its sections along the span do not close; it must be one closed solid at least 1 mm long, \
                 whose triangles share their vertices",
            ));
        }

        // A root is never cut. Finely sliced, its steps would spend the budget and slow the sensor down.
        let mut areas: Vec<f64> = sections.iter().map(Section::area).collect();
        areas.sort_by(f64::total_cmp);
        let is_root = |section: &Section| section.area() > ROOT * areas[areas.len() / 3];
        let roots: Vec<bool> = sections.iter().map(is_root).collect();
        let mut inside =
            (0..).map(|k: usize| !k.is_multiple_of(ROOT_STRIDE) && roots[k] && roots.get(k + 1) == Some(&true));
        sections.retain(|_| inside.next() == Some(false));

        // Candidates wait in `spare`; the heap ranks them by their error in nanometres.
        let mut spare = Vec::new();
        let mut worst = BinaryHeap::new();
        let mut unchecked: Vec<_> = (1..sections.len()).map(|above| (above - 1, above)).collect();
        for _ in 0..gaps / 2 + 64 {
            for (below, above) in unchecked.drain(..) {
                let lower = &sections[below];
                let upper = &sections[above];
                if upper.z - lower.z >= 2.0 * FINEST_PITCH
                    && !(is_root(lower) || is_root(upper))
                    && let Some(middle) = section((lower.z + upper.z) / 2.0)
                    && let error @ TOLERANCE.. = middle.departure(lower, upper)
                {
                    worst.push(((error * 1e6) as u64, spare.len(), below, above));
                    spare.push(Some(middle));
                }
            }
            let Some((_, candidate, below, above)) = worst.pop() else { break };
            unchecked.extend([(below, sections.len()), (sections.len(), above)]);
            sections.extend(spare[candidate].take());
        }
        sections.sort_by(|a, b| a.z.total_cmp(&b.z));
        Ok(Self {
            frame,
            severed: vec![false; sections.len()],
            sections,
            bounds: (low, high),
            skin: None,
            history: None,
        })
    }

    /// Lets a skin take over when it is needed. `solid` is the blade that this stock was made from.
    pub(super) fn cuttable_all_round(self, solid: Arc<Solid>) -> Self {
        Self { history: Some((solid, Vec::new())), ..self }
    }

    /// The sections between two shares of the span.
    pub(super) fn part(&self, from: f64, to: f64) -> impl Iterator<Item = &Section> {
        let [from, to] = [from, to].map(|share| self.span_at(share));
        self.sections.iter().filter(move |section| (from..=to).contains(&section.z))
    }

    pub(super) fn span_at(&self, share: f64) -> f64 {
        self.bounds.0.z + (self.bounds.1.z - self.bounds.0.z) * share
    }

    /// The position along the span at `share`, but no farther out than the outermost sections.
    pub(super) fn span_inside(&self, share: f64) -> f64 {
        self.span_at(share).max(self.bounds.0.z + END_INSET).min(self.bounds.1.z - END_INSET)
    }

    /// Adds the section of `solid` at `z`, unless there is one at that level already or the blade has none there. Call
    /// it before any cut.
    pub(super) fn add_section(&mut self, solid: &Solid, z: f64, reach: f64) {
        let index = self.sections.partition_point(|section| section.z <= z - SAME_LEVEL);
        let is_new = self.sections.get(index).is_some_and(|next| next.z >= z + SAME_LEVEL);
        if let Some(outline) = solid.outline(&self.frame.raised(z)).filter(|_| is_new) {
            self.sections.insert(index, Section::new(z, &outline, reach));
            self.severed.push(false);
        }
    }

    pub fn mesh(&self) -> Mesh {
        if let Some(skin) = &self.skin {
            return skin.mesh().compacted().mapped(|point| self.frame.table(point));
        }
        loft(&self.frame, self.sections.iter().filter_map(|section| Some((section.z, section.outline()?))))
    }

    /// How deep `ball`, in the table frame, would cut.
    pub fn penetration(&self, ball: &Capsule) -> f64 {
        let ball = ball.in_frame(&self.frame);
        if let Some(skin) = &self.skin {
            return skin.penetration(&ball);
        }
        self.sections[self.within_reach(&ball)].iter().map(|section| section.penetration(&ball)).fold(0.0, f64::max)
    }

    /// Returns the direction of the blade's thickness, and the share of the span at which `point` lies. Point and
    /// direction are in the table frame.
    pub fn thickness_direction(&self, point: Vec3) -> (Vec3, f64) {
        let share = (self.frame.local(point).z - self.bounds.0.z) / (self.bounds.1.z - self.bounds.0.z);
        (self.frame.table(Vec3::x()) - self.frame.table(Vec3::zeros()), share.clamp(0.0, 1.0))
    }

    /// Removes `ball`, which is in the table frame.
    pub fn cut(&mut self, ball: &Capsule) -> Removal {
        let ball = ball.in_frame(&self.frame);
        if let Some(skin) = &mut self.skin {
            return skin.cut(&ball);
        }
        let mut removed = false;
        let mut newly_severed = false;
        let mut needs_skin = false;
        let tip = self.span_at(TIP_FROM);
        for index in self.within_reach(&ball) {
            let section = &mut self.sections[index];
            needs_skin |= !section.is_corner && section.tail_inside(&ball);
            let Some(reached_spine) = section.cut(&ball) else { continue };
            removed = true;
            if reached_spine && !section.is_corner {
                newly_severed |= !std::mem::replace(&mut self.severed[index], true);
                needs_skin |= section.z > tip;
            }
        }
        if let Some((_, balls)) = self.history.as_mut().filter(|_| removed) {
            balls.push(ball);
        }
        if needs_skin && let Some(removal) = self.hand_over() {
            return removal;
        }
        match removed {
            true if newly_severed && self.severed_span() > 1.0 => Removal::Through,
            true => Removal::Some,
            false => Removal::Nothing,
        }
    }

    /// Makes the skin, and repeats the cuts so far on it. Returns what the last ball did to it, or `None` if the blade
    /// allows no skin.
    fn hand_over(&mut self) -> Option<Removal> {
        let (solid, balls) = self.history.take()?;
        let mesh = solid.mesh().mapped(|point| self.frame.local(point));
        let rings = lay_out(&mesh, 0.0..0.0)?;
        let skin = self.skin.insert(Skin::new(Arc::new(Solid::new(mesh)), rings));
        let through = balls.iter().fold(false, |_, ball| skin.cut(ball) == Removal::Through);
        Some(if through { Removal::Through } else { Removal::Some })
    }

    fn severed_span(&self) -> f64 {
        let gaps = self.sections.windows(2).zip(self.severed.windows(2));
        gaps.filter(|(_, severed)| severed[0] && severed[1]).map(|(pair, _)| pair[1].z - pair[0].z).sum()
    }

    fn within_reach(&self, ball: &Capsule) -> std::ops::Range<usize> {
        let low = ball.start.inf(&ball.end).add_scalar(-ball.radius);
        let high = ball.start.sup(&ball.end).add_scalar(ball.radius);
        if (0..3).any(|axis| low[axis] > self.bounds.1[axis] || high[axis] < self.bounds.0[axis]) {
            return 0..0;
        }
        let first_above = |z: f64| self.sections.partition_point(|section| section.z < z);
        first_above(low.z)..first_above(high.z)
    }
}
