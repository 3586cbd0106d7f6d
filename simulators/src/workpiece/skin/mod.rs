//! The blade as rings of rays that follow its end faces, which is the form that gets cut all round.
//!
//! Cutting can only shorten a ray, so its tip is always exactly on the given surface or on a swept
//! ball. Rays across the span cannot describe the end face. The balls that come near it are kept
//! instead, and it is worked out from them when a mesh is wanted. All points are in the stock's frame.

mod levels;
mod rings;
mod surface;

use std::ops::Range;
use std::sync::Arc;

use rings::CROWN_DEPTH;
pub(super) use rings::{RAYS, RAYS_PER_SIDE, Ray, Ring, lay_out};
pub(super) use surface::{CAP_SHARES, join};

use super::{Capsule, Removal};
use crate::geometry::{Solid, Vec3, bounds};

/// One bounding sphere holds the tips of `GROUP` consecutive rays in each of this many rings.
const BAND: usize = 4;
const GROUP: usize = 8;
/// A ball that takes less than this many millimetres off a ray has not cut it. So little is rounding error.
const GRAZE: f64 = 1e-7;
/// The surface is looked for up to this many millimetres beyond the point that a ray aims at.
const OVERSHOOT: f64 = 2.0;

#[derive(Debug, Clone)]
pub(super) struct Skin {
    uncut: Arc<Solid>,
    /// The rings, in order from hub to tip.
    pub rings: Vec<Ring>,
    /// The index of the first ring of the crown, which is the part above [`CROWN_DEPTH`].
    crown: usize,
    crown_box: (Vec3, Vec3),
    /// The balls that have reached into `crown_box`.
    overhead: Vec<Capsule>,
    bands: Vec<Band>,
    /// Per ring, whether it has been cut to its spine.
    severed: Vec<bool>,
    pub pocket: Option<Pocket>,
}

/// A pocket in the end face. No ball reaches into it, so it shows only in the mesh.
#[derive(Debug, Clone)]
pub(super) struct Pocket {
    /// For each column of rays, how far the pocket's wall lies from the spine. It is 0 where there is no pocket.
    pub reaches_mm: Vec<f64>,
    /// The depth of its floor below the nominal tip face.
    pub depth_mm: f64,
}

#[derive(Debug, Clone)]
struct Band {
    heights: Range<f64>,
    /// For each group of rays, the centre and radius of a sphere round their tips.
    spheres: Vec<(Vec3, f64)>,
}

impl Skin {
    /// Ends each ray of `rings` on the surface of `uncut`. Rays above the end face get no length.
    pub fn new(uncut: Arc<Solid>, mut rings: Vec<Ring>) -> Self {
        let crown = rings.partition_point(|ring| ring.depth >= CROWN_DEPTH);
        let mut above = [false; RAYS];
        for index in 0..rings.len() {
            for (k, above) in above.iter_mut().enumerate() {
                let Ray { origin, tip } = rings[index].rays[k];
                *above = *above || (index >= crown && uncut.exits(rings[index - 1].rays[k].origin, origin).is_some());
                let missed = if index < crown { tip } else { origin };
                rings[index].rays[k].tip = if *above { origin } else { land(&uncut, origin, tip).unwrap_or(missed) };
            }
        }
        let ends = |rings: &[Ring]| bounds(rings.iter().flat_map(|ring| &ring.rays).flat_map(|it| [it.origin, it.tip]));
        let band = |rings: &[Ring]| {
            let (low, high) = ends(rings);
            Band { heights: low.z..high.z, spheres: (0..RAYS / GROUP).map(|group| enclose(rings, group)).collect() }
        };
        let bands = rings.chunks(BAND).map(band).collect();
        let crown_box = ends(&rings[crown..]);
        Self {
            uncut,
            crown,
            crown_box,
            overhead: Vec::new(),
            bands,
            severed: vec![false; rings.len()],
            rings,
            pocket: None,
        }
    }

    /// How deep `ball` would cut.
    pub fn penetration(&self, ball: &Capsule) -> f64 {
        let tips = self.tips_inside(ball).into_iter().map(|(ring, k)| (ring, self.rings[ring].rays[k].tip));
        let depth = |point| ball.radius - ball.axis_distance_squared(point).sqrt();
        let spine = self.spine_inside(ball).map(|point| (self.crown, point));
        let mut points: Vec<_> = tips.chain(spine).map(|(ring, point)| (depth(point), ring, point)).collect();
        points.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let standing = points.into_iter().find(|&(_, ring, point)| ring < self.crown || !swept(&self.overhead, point));
        standing.map_or(0.0, |(depth, ..)| depth)
    }

    /// Removes `ball`.
    pub fn cut(&mut self, ball: &Capsule) -> Removal {
        let mut changed = Vec::new();
        let mut newly_severed = false;
        for (ring, k) in self.tips_inside(ball) {
            // The ball can also cross neighbouring rays short of their tips, where it undercuts.
            for (first, step) in [(k, 1), (k + RAYS - 1, RAYS - 1)] {
                for k in (0..RAYS).map(|n| (first + n * step) % RAYS) {
                    let ray = &mut self.rings[ring].rays[k];
                    if !shorten(ray, ball) {
                        break;
                    }
                    if ray.tip == ray.origin && ring < self.crown {
                        newly_severed |= !std::mem::replace(&mut self.severed[ring], true);
                    }
                    if changed.last() != Some(&(ring / BAND, k / GROUP)) {
                        changed.push((ring / BAND, k / GROUP));
                    }
                }
            }
        }
        changed.sort_unstable();
        changed.dedup();
        for &(band, group) in &changed {
            let rings = &self.rings[band * BAND..self.rings.len().min((band + 1) * BAND)];
            self.bands[band].spheres[group] = enclose(rings, group);
        }
        if self.near_crown(ball) {
            self.overhead.push(*ball);
        }
        if newly_severed && self.severed_span() > 1.0 {
            Removal::Through
        } else if !changed.is_empty() || self.near_crown(ball) {
            Removal::Some
        } else {
            Removal::Nothing
        }
    }

    fn severed_span(&self) -> f64 {
        let gaps = self.rings.windows(2).zip(self.severed.windows(2));
        gaps.filter(|(_, severed)| severed[0] && severed[1]).map(|(pair, _)| pair[0].depth - pair[1].depth).sum()
    }

    fn near_crown(&self, ball: &Capsule) -> bool {
        let low = ball.start.inf(&ball.end);
        let high = ball.start.sup(&ball.end);
        (low - self.crown_box.1).max() < ball.radius && (self.crown_box.0 - high).max() < ball.radius
    }

    /// The points of the crown's spine in `ball`, which can meet the end face without touching a tip.
    fn spine_inside(&self, ball: &Capsule) -> impl Iterator<Item = Vec3> {
        let rings = if self.near_crown(ball) { &self.rings[self.crown..] } else { &[] };
        let rays = rings.iter().flat_map(|ring| ring.rays[..RAYS_PER_SIDE].iter().step_by(4));
        let origins = rays.filter(|ray| ray.tip != ray.origin).map(|ray| ray.origin);
        origins.filter(|&origin| ball.axis_distance_squared(origin) < ball.radius.powi(2))
    }

    /// The ring index and ray index of each tip that lies inside `ball`.
    fn tips_inside(&self, ball: &Capsule) -> Vec<(usize, usize)> {
        let low = ball.start.z.min(ball.end.z) - ball.radius;
        let high = ball.start.z.max(ball.end.z) + ball.radius;
        let inside = (ball.radius - GRAZE).powi(2);
        let mut found = Vec::new();
        for (index, band) in self.bands.iter().enumerate() {
            if band.heights.end < low || band.heights.start > high {
                continue;
            }
            for (group, &(centre, radius)) in band.spheres.iter().enumerate() {
                if ball.axis_distance_squared(centre) >= (ball.radius + radius).powi(2) {
                    continue;
                }
                for ring in index * BAND..self.rings.len().min((index + 1) * BAND) {
                    for (k, ray) in (group * GROUP..).zip(&self.rings[ring].rays[group * GROUP..][..GROUP]) {
                        if ball.axis_distance_squared(ray.tip) < inside && ray.tip != ray.origin {
                            found.push((ring, k));
                        }
                    }
                }
            }
        }
        found
    }
}

/// The point nearest to `aim` at which the ray from `origin` leaves `solid`. A ray that grazes a flank can leave more
/// than once.
fn land(solid: &Solid, origin: Vec3, aim: Vec3) -> Option<Vec3> {
    let far = aim + (aim - origin).try_normalize(0.0)? * OVERSHOOT;
    let mut nearest = None::<Vec3>;
    solid.each_exit(origin, far, |share| {
        let exit = origin.lerp(&far, share);
        nearest = nearest.filter(|best| (best - aim).norm() < (exit - aim).norm()).or(Some(exit));
    });
    nearest
}

fn swept(balls: &[Capsule], point: Vec3) -> bool {
    balls.iter().rev().any(|ball| ball.axis_distance_squared(point) < (ball.radius - 10.0 * GRAZE).powi(2))
}

fn shorten(ray: &mut Ray, ball: &Capsule) -> bool {
    let way = ray.tip - ray.origin;
    let length = way.norm();
    if length <= GRAZE {
        return false;
    }
    let entry = ball.entry(ray.origin, way / length);
    let shorter = entry < length - GRAZE;
    if shorter {
        ray.tip = ray.origin + way * (entry / length);
    }
    shorter
}

fn enclose(rings: &[Ring], group: usize) -> (Vec3, f64) {
    let tips = || rings.iter().flat_map(|ring| &ring.rays[group * GROUP..][..GROUP]).map(|ray| ray.tip);
    let centre = tips().sum::<Vec3>() / (rings.len() * GROUP) as f64;
    (centre, tips().map(|tip| (tip - centre).norm_squared()).fold(0.0, f64::max).sqrt())
}
