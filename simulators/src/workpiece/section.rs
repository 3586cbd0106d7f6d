//! One plane section of the stock, as a fan of rays that cutting can only shorten.
//!
//! The rays start on a spine in the middle of the section and end on its outline. Along the flanks
//! they cross the thickness. Round the nose they fan out from the spine's front end, which lies
//! deeper than any cut. A ray's end is always exactly on the given surface or on a swept ball; the
//! only error is that of the chords between ends.

use super::capsule::Capsule;
use crate::geometry::{End, Outline, Spacing, Vec2};

const RAYS_PER_SIDE: usize = 224;
const RAYS: usize = 2 * RAYS_PER_SIDE;
/// The number of consecutive rays whose tips share a bounding circle.
const GROUP: usize = 16;
/// A ball that takes less than this many millimetres off a ray has not cut it. So little is rounding error.
const GRAZE: f64 = 1e-7;

#[derive(Debug, Clone)]
pub(super) struct Ray {
    pub origin: Vec2,
    pub tip: Vec2,
}

#[derive(Debug, Clone)]
pub(super) struct Section {
    /// Position along the span.
    pub z: f64,
    /// The nose as it was before any wear or cut.
    pub nose: End,
    /// The rays, in counter-clockwise order from the nose's apex.
    pub rays: Vec<Ray>,
    /// Whether the section is too small for a spine. It is then a corner of the blade, which a cut may take off whole.
    pub is_corner: bool,
    groups: [(Vec2, f64); RAYS / GROUP],
}

impl Section {
    /// Lays rays out over `outline`. `reach` is how far the nose must be able to recede, in millimetres.
    pub fn new(z: f64, outline: &Outline, reach: f64) -> Self {
        let nose = outline.nose();
        let left = outline.way(nose.arc, outline.tail(&nose).arc);
        let right = outline.perimeter() - left;
        let length = outline.perimeter() / 2.0;
        // One parameter runs along both sides, so that points of equal value face each other across the spine.
        let facing = |arc: f64| [left, -right].map(|side| outline.at(nose.arc + side * arc / length));
        let wanted = reach + 2.0 * nose.half_width;
        let inset = wanted.min(length / 2.0);

        let spacing = Spacing::new(length, nose.half_width);
        let mut rays = vec![Ray { origin: nose.apex, tip: nose.apex }; RAYS];
        for k in 0..=RAYS_PER_SIDE {
            let arc = spacing.arc(k as f64 / RAYS_PER_SIDE as f64);
            let origin = facing(arc.clamp(inset, length - inset)).iter().sum::<Vec2>() / 2.0;
            [rays[k], rays[(RAYS - k) % RAYS]] = facing(arc).map(|tip| Ray { origin, tip });
        }
        let groups = std::array::from_fn(|group| enclose(&rays[group * GROUP..][..GROUP]));
        Self { z, nose, rays, is_corner: inset < wanted, groups }
    }

    pub fn area(&self) -> f64 {
        let next = self.rays.iter().cycle().skip(1);
        0.5 * self.rays.iter().zip(next).map(|(a, b)| a.tip.perp(&b.tip)).sum::<f64>().abs()
    }

    pub fn outline(&self) -> Option<Outline> {
        Outline::new(self.rays.iter().map(|ray| ray.tip).collect())
    }

    /// How far this section is from the surface that joins its two neighbours, half way between
    /// them. Errors far behind the nose count for a fiftieth.
    pub fn departure(&self, below: &Self, above: &Self) -> f64 {
        let error = |k: usize| {
            let tangent = self.rays[(k + 1) % RAYS].tip - self.rays[(k + RAYS - 1) % RAYS].tip;
            let offset = (below.rays[k].tip + above.rays[k].tip) / 2.0 - self.rays[k].tip;
            let weight = if k.min(RAYS - k) < RAYS_PER_SIDE * 3 / 4 { 1.0 } else { 0.02 };
            weight * (tangent.perp(&offset) / tangent.norm()).abs()
        };
        (0..RAYS).step_by(4).map(error).fold(0.0, f64::max)
    }

    /// How deep the outline lies inside `ball`; 0 if it is clear.
    pub fn penetration(&self, ball: &Capsule) -> f64 {
        let near = (0..self.groups.len()).filter(|&group| self.may_touch(group, ball));
        // A ray that is cut down to its origin holds no material.
        let tips = near.flat_map(|group| &self.rays[group * GROUP..][..GROUP]).filter(|ray| ray.tip != ray.origin);
        tips.map(|ray| ball.radius - ball.axis_distance_squared(ray.tip.push(self.z)).sqrt()).fold(0.0, f64::max)
    }

    /// Whether `ball` would cut the trailing edge.
    pub fn tail_inside(&self, ball: &Capsule) -> bool {
        ball.axis_distance_squared(self.rays[RAYS_PER_SIDE].tip.push(self.z)) < (ball.radius - GRAZE).powi(2)
    }

    /// Cuts `ball` out of the section. Returns `None` if that removed nothing. Otherwise it returns whether the ball
    /// reached the spine, past which the rays cannot follow it.
    pub fn cut(&mut self, ball: &Capsule) -> Option<bool> {
        let inside = (ball.radius - GRAZE).powi(2);
        let mut changed = 0_u32;
        let mut reached_spine = false;
        for group in 0..self.groups.len() {
            if !self.may_touch(group, ball) {
                continue;
            }
            for k in group * GROUP..(group + 1) * GROUP {
                if ball.axis_distance_squared(self.rays[k].tip.push(self.z)) >= inside {
                    continue;
                }
                // The ball can also cross neighbouring rays short of their ends, where it undercuts.
                for (first, step) in [(k, 1), (k + RAYS - 1, RAYS - 1)] {
                    for ray in (0..RAYS).map(|n| (first + n * step) % RAYS) {
                        if !self.shorten(ray, ball) {
                            break;
                        }
                        changed |= 1 << (ray / GROUP);
                        reached_spine |= self.rays[ray].tip == self.rays[ray].origin;
                    }
                }
            }
        }
        for group in (0..self.groups.len()).filter(|group| changed >> group & 1 == 1) {
            self.groups[group] = enclose(&self.rays[group * GROUP..][..GROUP]);
        }
        (changed != 0).then_some(reached_spine)
    }

    fn may_touch(&self, group: usize, ball: &Capsule) -> bool {
        let (centre, radius) = self.groups[group];
        ball.axis_distance_squared(centre.push(self.z)) < (ball.radius + radius).powi(2)
    }

    fn shorten(&mut self, index: usize, ball: &Capsule) -> bool {
        let ray = &mut self.rays[index];
        let way = ray.tip - ray.origin;
        let length = way.norm();
        if length <= GRAZE {
            return false;
        }
        let entry = ball.entry(ray.origin.push(self.z), (way / length).push(0.0));
        let shorter = entry < length - GRAZE;
        if shorter {
            ray.tip = ray.origin + way * (entry / length);
        }
        shorter
    }
}

fn enclose(rays: &[Ray]) -> (Vec2, f64) {
    let centre = (rays[0].tip + rays[rays.len() - 1].tip) / 2.0;
    (centre, rays.iter().map(|ray| (ray.tip - centre).norm_squared()).fold(0.0, f64::max).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vec3;

    #[test]
    fn a_corner_that_is_cut_off_pushes_the_tool_no_more() {
        let angles = (0..100).map(|step| std::f64::consts::TAU * f64::from(step) / 100.0);
        let outline = Outline::new(angles.map(|angle| Vec2::new(0.2 * angle.cos(), 0.5 * angle.sin())).collect());
        let mut corner = Section::new(0.0, &outline.unwrap(), 2.0);
        let ball = Capsule::new(Vec3::new(0.0, 3.0, -1.0), Vec3::new(0.0, 3.0, 1.0), 4.0);
        assert!(corner.is_corner && corner.penetration(&ball) > 1.4);
        corner.cut(&ball);
        assert_eq!(corner.penetration(&ball), 0.0);
    }
}
