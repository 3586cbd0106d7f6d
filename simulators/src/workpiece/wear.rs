//! What service does to a leading edge.
//!
//! With r the nominal nose radius, which varies along the span:
//! - *Erosion* takes the nose back by 1 to 3 r, varying over tens of millimetres, and leaves a
//!   nearly flat, slightly skewed face with rounded shoulders.
//! - *Ripples* of 2 to 7 mm wavelength and one or two *nicks* add to that depth. The sum never
//!   exceeds the greatest loss allowed: erosion gets up to 65 % of it, a nick 30 %, ripples 5 %.
//! - Both *flanks* lose up to 0.08 r (30 µm at most), one more than the other, fading over 8 mm.
//! - The blade is *bent*, *twisted* and *clamped askew*, by less than 0.2 mm in all.

use std::f64::consts::{FRAC_PI_2, TAU};

use rand::Rng;

use super::damage::{Damage, Damaged};
use super::section::Section;
use super::stock::{SAME_LEVEL, Stock};
use crate::Error;
use crate::clock::{Draw, random};
use crate::geometry::{Frame, Mesh, Solid, Vec2, Vec3, bounds, interpolate};

/// How to wear a nominal blade.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wear {
    /// The random seed that decides the pattern of wear.
    pub seed: u64,
    /// The most that the edge recedes anywhere, nicks included, in millimetres. It may be up to 10 mm.
    pub max_loss: f64,
}

const THINNING_LENGTH: f64 = 8.0;

struct Wave {
    length: f64,
    phase: f64,
}

impl Wave {
    fn new(random: &mut impl Rng, lengths: std::ops::Range<f64>) -> Self {
        Self { length: random.random_range(lengths), phase: random.random_range(0.0..TAU) }
    }

    fn at(&self, z: f64) -> f64 {
        (TAU * z / self.length + self.phase).sin()
    }
}

struct Nick {
    z: f64,
    half_length: f64,
    depth: f64,
}

struct Pattern {
    max_loss: f64,
    erosion: [Wave; 2],
    ripples: [Wave; 2],
    skew: Wave,
    nicks: Vec<Nick>,
    /// The thinning of the counter-clockwise and of the clockwise flank, as shares of the greatest thinning.
    thinning: [f64; 2],
}

impl Wear {
    pub(super) fn apply(&self, nominal: &Solid, frame: Frame, damage: &[Damage]) -> Result<(Mesh, Damaged), Error> {
        if !(self.max_loss > 0.0 && self.max_loss <= 10.0) {
            return Err(Error::Setting("the greatest loss by wear must be above 0 and at most 10 mm"));
        }
        let mut random = random(self.seed, Draw::Wear, 0);
        let reach = self.max_loss + 0.5 + damage.iter().map(|one| one.depth).fold(0.0, f64::max);
        let mut stock = Stock::new(nominal, frame, reach)?;
        let levels: Vec<f64> = damage.iter().map(|one| stock.span_inside(one.share_of_span)).collect();
        for (one, level) in damage.iter().zip(&levels) {
            for offset in one.offsets() {
                stock.add_section(nominal, level + offset, reach);
            }
        }
        let pattern = Pattern::new(self.max_loss, &stock, &mut random);

        // The nose radius is measured at few stations, so that the mesh's facets do not show in it. None is at an end,
        // where an oblique face can take the nose away.
        let stations = [0.15, 0.3, 0.5, 0.7, 0.85].map(|share| stock.span_at(share));
        let mut radii = [0.0; 5];
        for (radius, z) in radii.iter_mut().zip(stations) {
            let outline = nominal.outline(&frame.raised(z)).ok_or(Error::NoNose { span: z })?;
            *radius = outline.nose_radius(&outline.nose());
        }
        let mut roots = vec![Vec::new(); damage.len()];
        for section in &mut stock.sections {
            let radius = interpolate(&stations, &radii, section.z).min(2.0 * section.nose.half_width);
            pattern.erode(section, radius);
            pattern.thin(section, radius);
            for ((one, &level), root) in damage.iter().zip(&levels).zip(&mut roots) {
                let moved = one.apply(section, section.z - level);
                if (section.z - level).abs() < SAME_LEVEL {
                    root.extend(moved.into_iter().map(|point| frame.table(point.push(section.z))));
                }
            }
        }
        let mesh = stock.mesh();
        let distorted = distortion(&mesh, frame, &mut random);
        roots.iter_mut().flatten().for_each(|point| *point = distorted(*point));
        Ok((mesh.mapped(distorted), Damaged { frame, roots }))
    }
}

impl Pattern {
    fn new(max_loss: f64, stock: &Stock, random: &mut impl Rng) -> Self {
        // Each nick has its own half of the span, so that two never add up.
        let mut places = vec![0.2..0.45, 0.55..0.8];
        if random.random() {
            places.remove(random.random_range(0..2));
        }
        let nicks = places.into_iter().map(|place| Nick {
            z: stock.span_at(random.random_range(place)),
            half_length: random.random_range(1.0..2.0),
            depth: random.random_range(0.1..0.25_f64).min(0.3 * max_loss),
        });
        let nicks = nicks.collect();
        let lighter = random.random_range(0.2..0.6);
        Self {
            max_loss,
            erosion: [Wave::new(random, 80.0..200.0), Wave::new(random, 25.0..50.0)],
            ripples: [Wave::new(random, 4.0..7.0), Wave::new(random, 2.0..4.0)],
            skew: Wave::new(random, 40.0..120.0),
            nicks,
            thinning: if random.random() { [1.0, lighter] } else { [lighter, 1.0] },
        }
    }

    /// How far the edge has receded at `z`.
    fn loss(&self, z: f64, radius: f64) -> f64 {
        let deepest = (3.0 * radius).min(0.65 * self.max_loss);
        let erosion = deepest * (2.0 + 0.7 * self.erosion[0].at(z) + 0.3 * self.erosion[1].at(z)) / 3.0;
        let ripple_height = (0.1 * radius).min(0.02).min(0.05 * self.max_loss);
        let ripple = ripple_height * (0.6 * self.ripples[0].at(z) + 0.4 * self.ripples[1].at(z));
        let nicks = self.nicks.iter().map(|nick| nick.depth * fade((z - nick.z) / nick.half_length));
        erosion + ripple + nicks.fold(0.0, f64::max)
    }

    /// Draws each ray back behind the eroded face.
    fn erode(&self, section: &mut Section, radius: f64) {
        let nose = section.nose;
        let front = section.rays.iter().map(|ray| ray.tip.dot(&nose.direction)).fold(f64::NEG_INFINITY, f64::max);
        let depth = |point: Vec2| front - point.dot(&nose.direction);
        // Only a corner of the blade is small enough for this limit to matter.
        let loss = self.loss(section.z, radius).min(0.7 * depth(section.rays[0].origin));
        if loss <= 0.0 {
            return;
        }
        let skew = 0.1 * self.skew.at(section.z);
        let shoulder = 0.6 * loss.min(radius);
        for ray in &mut section.rays {
            let across = (nose.direction.perp(&(ray.tip - nose.apex)) / radius).tanh();
            let face = loss + loss.min(radius) * across * (0.12 * across + skew);
            let worn = smooth_max(depth(ray.tip), face, shoulder);
            let front = depth(ray.tip);
            let back = depth(ray.origin);
            if front < worn && worn < back {
                ray.tip = ray.tip.lerp(&ray.origin, (worn - front) / (back - front));
            }
        }
    }

    /// Moves both flanks towards the camber line.
    fn thin(&self, section: &mut Section, radius: f64) {
        let Some(outline) = section.outline() else { return };
        let perimeter = outline.perimeter();
        let leftwards = Vec2::new(-section.nose.direction.y, section.nose.direction.x);
        let length = THINNING_LENGTH.min(perimeter / 5.0);
        for (index, ray) in section.rays.iter_mut().enumerate() {
            let arc = outline.arc_of(index);
            let (arc, share) =
                if arc < perimeter / 2.0 { (arc, self.thinning[0]) } else { (arc - perimeter, self.thinning[1]) };
            ray.tip -= leftwards * share * (0.08 * radius).min(0.03) * (arc / radius).tanh() * fade(arc / length);
        }
    }
}

/// Draws a random distortion of the whole blade, as a function of table-frame points. It bends by up to 0.05 mm, and
/// twists, tilts and shifts by up to 0.04 mm each.
fn distortion<R: Rng>(mesh: &Mesh, frame: Frame, random: &mut R) -> impl Fn(Vec3) -> Vec3 + use<R> {
    let (low, high) = bounds(mesh.points().map(|point| frame.local(point)));
    let centre = (low + high) / 2.0;
    let half = (high - low) / 2.0;
    let mut up_to = |limit: f64| random.random_range(-limit..limit);
    let bend = up_to(0.05);
    let twist = up_to(0.04) / half.xy().norm();
    let tilt = Vec3::from_fn(|_, _| up_to(0.023)) / half.norm();
    let shift = Vec3::from_fn(|_, _| up_to(0.023));
    move |point| {
        let point = frame.local(point) - centre;
        let along = point.z / half.z;
        let turn = tilt + Vec3::z() * twist * along;
        let bow = Vec3::x() * bend * ((along + 1.0) / 2.0).powi(2);
        frame.table(centre + point + turn.cross(&point) + bow + shift)
    }
}

/// A bump function that is 1 at 0, and falls smoothly to 0 at ±1.
pub(super) fn fade(x: f64) -> f64 {
    if x.abs() < 1.0 { (FRAC_PI_2 * x).cos().powi(2) } else { 0.0 }
}

/// The larger of two values, with the corner rounded where they are within `width` of each other.
fn smooth_max(a: f64, b: f64, width: f64) -> f64 {
    a.max(b) + (width - (a - b).abs()).max(0.0).powi(2) / (4.0 * width)
}
