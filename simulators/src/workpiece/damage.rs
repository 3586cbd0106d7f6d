//! Foreign object damage to a leading edge, on top of its wear, and the check whether a cut has removed it.

use super::section::Section;
use super::wear::fade;
use crate::Error;
use crate::geometry::{Frame, Solid, Vec2, Vec3};

/// Damage is modelled on this many sections, to either side of its middle.
const SECTIONS_PER_SIDE: i32 = 16;
/// The steep wall of a tear takes this share of its width.
const STEEP_SHARE: f64 = 0.03;
/// Beside a tear's steep wall, a lip is bent aside by this share of the tear's depth.
const LIP_SHARE: f64 = 0.25;
/// A dent is no deeper than this share of the nose's half-width.
const DEEPEST_DENT: f64 = 0.7;
/// A ray whose tip has moved by less than this many millimetres counts as undamaged.
const UNMOVED: f64 = 1e-4;

/// The shape of one place of damage.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum DamageKind {
    /// A V through the edge, with a sharp root and sharp corners.
    Notch {
        /// How far its root runs along the span, per millimetre across the blade.
        skew: f64,
    },
    /// A notch of which one wall is all but square to the edge, with a lip that is bent aside.
    Tear,
    /// A round mound of metal.
    Burr {
        /// The arc length from the apex to the burr's middle, in millimetres. The sign picks the flank.
        round: f64,
    },
    /// A round hollow.
    Dent {
        /// The arc length from the apex to the dent's middle, in millimetres. The sign picks the flank.
        round: f64,
    },
    /// The edge is bent aside. The bend begins half the damage's width behind the edge.
    Curl,
}

/// One place of damage. Lengths are millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Damage {
    /// Its shape.
    pub kind: DamageKind,
    /// Where its root lies, from 0 at one end of the span to 1 at the other.
    pub share_of_span: f64,
    /// The damage's extent along the span.
    pub width: f64,
    /// How deep the damage is. For a burr this is its height, and for a curl it is how far the edge is bent aside.
    pub depth: f64,
}

/// The true damage of a blade, which is only for judging results.
#[derive(Debug, Clone)]
pub struct Damaged {
    pub(super) frame: Frame,
    /// For each place of damage, the points of its root or its crest, in the table frame.
    pub(super) roots: Vec<Vec<Vec3>>,
}

impl Damage {
    pub(super) fn check(&self) -> Result<(), Error> {
        Error::first_broken([
            ((0.0..=1.0).contains(&self.share_of_span), "damage must lie within the span"),
            ((0.05..=20.0).contains(&self.width), "damage must be 0.05 to 20 mm wide"),
            ((0.005..=1.5).contains(&self.depth), "damage must be 0.005 to 1.5 mm deep"),
        ])
    }

    /// The sections that are needed to model this damage, as offsets from its root along the span.
    pub(super) fn offsets(&self) -> Vec<f64> {
        let reach = if self.kind == DamageKind::Tear { self.width } else { 0.6 * self.width };
        let even =
            (-SECTIONS_PER_SIDE..=SECTIONS_PER_SIDE).map(|k| reach * f64::from(k) / f64::from(SECTIONS_PER_SIDE));
        even.chain([STEEP_SHARE, -0.5, 0.5].map(|share| share * self.width)).collect()
    }

    /// Damages a section that lies `offset` along the span from the root. Returns the points that have moved farthest,
    /// or all that have moved for a notch or a tear.
    pub(super) fn apply(&self, section: &mut Section, offset: f64) -> Vec<Vec2> {
        if offset.abs() > 2.0 * self.width + 1.0 {
            return Vec::new();
        }
        let before: Vec<Vec2> = section.rays.iter().map(|ray| ray.tip).collect();
        let half_width = 0.5 * self.width;
        match self.kind {
            DamageKind::Notch { skew } => {
                cut_back(section, |across| self.depth * (1.0 - (offset - skew * across).abs() / half_width));
            }
            DamageKind::Tear => {
                let wall = self.width * if offset > 0.0 { STEEP_SHARE } else { 1.0 - STEEP_SHARE };
                cut_back(section, |_| self.depth * (1.0 - offset.abs() / wall));
                if offset > 0.0 {
                    bend(section, LIP_SHARE * self.depth * fade(offset / half_width), self.depth);
                }
            }
            DamageKind::Burr { round } => {
                emboss(section, round, |arc| self.depth * fade(arc.hypot(offset) / half_width))
            }
            DamageKind::Dent { round } => {
                emboss(section, round, |arc| -self.depth * fade(arc.hypot(offset) / half_width))
            }
            DamageKind::Curl => bend(section, self.depth * fade(offset / half_width), half_width),
        }
        let moves = section.rays.iter().zip(before).map(|(ray, before)| (ray.tip, (ray.tip - before).norm()));
        let moves: Vec<(Vec2, f64)> = moves.filter(|&(_, by)| by > UNMOVED).collect();
        let farthest = moves.iter().map(|&(_, by)| by).fold(0.0, f64::max);
        // All of a notch's floor is its root.
        let is_cut = matches!(self.kind, DamageKind::Notch { .. } | DamageKind::Tear);
        moves.into_iter().filter(|&(_, by)| is_cut || by == farthest).map(|(point, _)| point).collect()
    }
}

impl Damaged {
    /// Returns, for each place of damage, how far the surface of `actual` lies under the root of the damage. The damage
    /// is gone if that is above 0.
    pub(crate) fn clearances(&self, actual: &Solid) -> Vec<f64> {
        let above_surface = |&point: &Vec3| {
            let local = self.frame.local(point);
            let (foot, normal) = actual.outline(&self.frame.raised(local.z))?.nearest(local.xy());
            Some((local.xy() - foot).dot(&normal))
        };
        let least = |root: &Vec<Vec3>| root.iter().filter_map(above_surface).fold(f64::INFINITY, f64::min);
        self.roots.iter().map(least).collect()
    }
}

/// Returns a function that gives a point's depth behind the section's foremost point, and its distance to the left of
/// the camber line.
fn coordinates(section: &Section) -> impl Fn(Vec2) -> Vec2 + use<> {
    let nose = section.nose;
    let front = section.rays.iter().map(|ray| ray.tip.dot(&nose.direction)).fold(f64::NEG_INFINITY, f64::max);
    move |point| Vec2::new(front - point.dot(&nose.direction), nose.direction.perp(&(point - nose.apex)))
}

/// Removes all material that is shallower than `floor`. That is a depth, as a function of the distance to the left of
/// the camber line.
fn cut_back(section: &mut Section, floor: impl Fn(f64) -> f64) {
    let place = coordinates(section);
    let is_gone = |point: Vec2| place(point).x < floor(place(point).y);
    for ray in section.rays.iter_mut().filter(|ray| is_gone(ray.tip) && !is_gone(ray.origin)) {
        let mut inside = ray.origin;
        for _ in 0..20 {
            let middle = (inside + ray.tip) / 2.0;
            if is_gone(middle) { ray.tip = middle } else { inside = middle }
        }
    }
}

/// Moves the apex to the left by `aside`. What lies behind it moves less, and nothing moves beyond a depth of `length`.
fn bend(section: &mut Section, aside: f64, length: f64) {
    let place = coordinates(section);
    let leftwards = Vec2::new(-section.nose.direction.y, section.nose.direction.x);
    for ray in &mut section.rays {
        ray.tip += leftwards * aside * (1.0 - place(ray.tip).x / length).max(0.0).powi(2);
    }
}

/// Moves the outline outwards by `height`. That is a function of the arc length from a centre, which lies at the arc
/// length `round` from the apex.
fn emboss(section: &mut Section, round: f64, height: impl Fn(f64) -> f64) {
    let Some(outline) = section.outline() else { return };
    let perimeter = outline.perimeter();
    let half_width = section.nose.half_width;
    for (index, ray) in section.rays.iter_mut().enumerate() {
        let arc = outline.arc_of(index);
        let signed = if arc < perimeter / 2.0 { arc } else { arc - perimeter };
        let run = outline.at(arc + 0.02) - outline.at(arc - 0.02);
        let outward = Vec2::new(run.y, -run.x).try_normalize(0.0).unwrap_or_default();
        ray.tip += outward * height(signed - round).max(-DEEPEST_DENT * half_width);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_blade::{Blade, LYING};
    use crate::workpiece::tests::assert_closed;
    use crate::workpiece::{Capsule, Wear, Workpiece};

    const WEAR: Wear = Wear { seed: 1, max_loss: 0.3 };

    fn damaged(kind: DamageKind) -> (Workpiece, Damaged) {
        let damage = Damage { kind, share_of_span: 0.507, width: 1.0, depth: 0.3 };
        Workpiece::damaged(&Blade::PRISM.mesh(), LYING, WEAR, &[damage]).unwrap()
    }

    #[test]
    fn each_kind_is_as_deep_as_asked_and_lies_on_a_closed_blade() {
        let sound = Workpiece::worn(&Blade::PRISM.mesh(), LYING, WEAR).unwrap();
        let kinds = [
            (DamageKind::Notch { skew: 0.0 }, true),
            (DamageKind::Tear, true),
            (DamageKind::Dent { round: 2.0 }, true),
            (DamageKind::Burr { round: -1.0 }, false),
        ];
        for (kind, is_hollow) in kinds {
            let (piece, truth) = damaged(kind);
            assert_closed(piece.mesh());
            assert!(truth.clearances(&piece.before.solid)[0].abs() < 0.003, "{kind:?}");
            let above_sound = truth.clearances(&sound.before.solid)[0];
            assert!((above_sound - if is_hollow { -0.3 } else { 0.3 }).abs() < 0.02, "{kind:?}: {above_sound}");
        }
        let (curled, truth) = damaged(DamageKind::Curl);
        assert_closed(curled.mesh());
        assert!(truth.clearances(&sound.before.solid)[0] > -0.01);
    }

    #[test]
    fn the_judge_sees_a_notch_until_a_cut_goes_under_its_root() {
        let (piece, truth) = damaged(DamageKind::Notch { skew: 0.0 });
        let root = truth.roots[0][0];
        let cut_to = |below_root: f64| {
            let mut stock = piece.stock.clone().unwrap();
            let [start, end] = [-30.0, 30.0].map(|x| Vec3::new(x, 0.0, root.z - below_root + 50.0));
            stock.cut(&Capsule::new(start, end, 50.0));
            Solid::new(stock.mesh())
        };
        assert!(truth.clearances(&cut_to(-0.1))[0] < 0.002);
        assert!((truth.clearances(&cut_to(0.05))[0] - 0.05).abs() < 0.015);
        let form = piece.before.nose_form(&cut_to(-0.1), &Blade::PRISM.mesh(), -10.0..=10.0).unwrap();
        assert!(form.sections.iter().any(|section| (section.span - root.x).abs() < 0.05 && section.uncut_share > 0.2));
    }
}
