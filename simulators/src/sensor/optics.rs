//! The errors of a triangulating sensor that are not noise. The same spot, seen in the same way, always has the same.

use std::f64::consts::TAU;

use rand::Rng;
use rand_distr::StandardNormal;

use crate::Truth;
use crate::clock::{Draw, random};
use crate::geometry::Vec3;

/// The size of a grain of speckle on the surface.
const GRAIN_MM: f64 = 0.06;
/// The size of a curled chip of a finishing cut.
const CHIP_WIDTH_MM: f64 = 0.6;
const CHIP_HEIGHT_MM: f64 = 0.1;
/// The wavelengths of the nonlinearity, two over the range and one along the line, each with its share of the whole.
const WAVES_MM: [(f64, f64); 3] = [(21.0, 0.6), (8.0, 0.25), (27.0, 0.15)];
/// A surface glints if its normal lies within 12° of the direction that mirrors the laser into the receiver.
const GLINT_COS: f64 = 0.978;
/// The most by which a glint displaces a point, which is about the width of the saturated peak.
const GLINT_MM: f64 = 0.08;

/// A lit spot. `point` and `normal` are in the laser's frame, whose y is the height.
pub(super) struct Lit {
    pub point: Vec3,
    pub normal: Vec3,
    pub on_table: Vec3,
    /// The second derivative of the height along the laser line, in 1/mm.
    pub bend: f64,
    pub is_freshly_cut: bool,
    pub is_dirty: bool,
}

/// Returns the error of a spot's height. `receiver` is the direction to the receiver, and `chance` decides glints.
pub(super) fn height_error(truth: &Truth, lit: &Lit, receiver: Vec3, chance: &mut impl Rng) -> f64 {
    let sizes = &truth.machine.build.errors;
    let errors = &truth.machine.errors;
    let slant = 1.0 / lit.normal.y;

    let spot = 0.5 * lit.bend * sizes.spot_mm.powi(2);
    let incidence = errors.incidence_bias_mm * (slant - 1.0);
    let waves = WAVES_MM.into_iter().zip([lit.point.y, lit.point.y, lit.point.x]).zip(&errors.phases);
    let wave: f64 = waves.map(|(((length, share), place), phase)| share * (TAU * place / length + phase).sin()).sum();
    let speckle = random(truth.seed, Draw::Speckle, cube(lit.on_table, GRAIN_MM)).sample::<f64, _>(StandardNormal)
        * sizes.speckle_mm;

    let fresh = f64::from(lit.is_freshly_cut);
    let has_chip = || random(truth.seed, Draw::Chips, cube(lit.on_table, CHIP_WIDTH_MM)).random_bool(sizes.chip_share);
    let chip = if lit.is_dirty && sizes.chip_share > 0.0 && has_chip() { CHIP_HEIGHT_MM } else { 0.0 };
    let dirt = f64::from(lit.is_dirty) * sizes.film_mm * slant + chip;
    let mirrors = lit.normal.dot(&(Vec3::y() + receiver).normalize()) > GLINT_COS;
    let glints = mirrors && chance.random::<f64>() < sizes.glint_share * (1.0 + fresh * sizes.fresh_cut_share);
    let glint = if glints { chance.random_range(0.0..GLINT_MM) } else { 0.0 };
    spot + incidence + 0.5 * errors.nonlinearity_mm * wave + speckle + dirt + glint
}

/// Numbers the cube of a grid that holds a point.
fn cube(point: Vec3, size_mm: f64) -> u64 {
    point.iter().fold(0, |key, mm| key << 18 | (mm / size_mm).floor() as i64 as u64 & 0x3_FFFF)
}
