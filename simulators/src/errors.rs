//! The errors of a real mill and a real sensor: their sizes, and the values that one seed draws for them.

use rand::Rng;
use serde::Deserialize;

use crate::Error;
use crate::clock::{Draw, random};
use crate::geometry::Vec3;

/// How large a cell's errors are. An error that has a sign is drawn evenly between plus and minus its size, and one
/// that has none between half of its size and all of it. A key that a file leaves out has its size in [`Self::SHOP`].
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(default = "ErrorSizes::shop", deny_unknown_fields)]
#[non_exhaustive]
pub struct ErrorSizes {
    /// The standard deviation of the spot across the surface, along the laser line.
    pub spot_mm: f64,
    /// The same in the direction of the scan: the line's thickness, and the way that it moves during one exposure.
    pub blur_mm: f64,
    /// The standard deviation of speckle, which is the same whenever the same spot is measured.
    pub speckle_mm: f64,
    /// The error of height at 60° of incidence.
    pub incidence_bias_mm: f64,
    /// The error of height over the sensor's range, from peak to valley.
    pub nonlinearity_mm: f64,
    /// The share of points that a glint displaces, where the surface mirrors the laser into the receiver.
    pub glint_share: f64,
    /// How much more noise and how many more glints a freshly cut blade gives, as a share of a worn one's.
    pub fresh_cut_share: f64,
    /// How much higher a blade seems for the film of coolant that a cut leaves on it.
    pub film_mm: f64,
    /// The share of the surface that chips cover after a cut, until the blade is cleaned.
    pub chip_share: f64,
    /// How far the sensor sits from its calibrated place, along each axis.
    pub mounting_mm: f64,
    /// How far each pair of slides is out of square, in radians.
    pub squareness_rad: f64,
    /// How far each rotary axis lies from its calibrated place, along each axis.
    pub pivot_mm: f64,
    /// The lost motion of each slide.
    pub backlash_mm: f64,
    /// How much each slide's lag behind its command differs from the others'.
    pub lag_s: f64,
    /// How far the spindle grows as it warms up in a cut.
    pub growth_mm: f64,
    /// The error of the tool's measured length.
    pub length_mm: f64,
    /// The error of the ball's radius.
    pub radius_mm: f64,
    /// How far the flute that stands out most runs outside the others.
    pub runout_mm: f64,
    /// The radius that the ball loses in each metre of cut.
    pub wear_mm_per_m: f64,
    /// How far the tool gives way, as a share of the depth to which it enters the material.
    pub tool_give_share: f64,
    /// The same for the blade, across its thickness and at mid-span.
    pub blade_give_share: f64,
    /// The share of the force that comes from the rounded edge, in a cut that is 0.03 mm deep. It grows only with the
    /// root of the depth, as the length of the edge in the cut does.
    pub ploughing_share: f64,
}

impl ErrorSizes {
    /// A cell with no error, except for the sensor's noise and stray reflections.
    pub const IDEAL: Self = Self {
        spot_mm: 0.0,
        blur_mm: 0.0,
        speckle_mm: 0.0,
        incidence_bias_mm: 0.0,
        nonlinearity_mm: 0.0,
        glint_share: 0.0,
        fresh_cut_share: 0.0,
        film_mm: 0.0,
        chip_share: 0.0,
        mounting_mm: 0.0,
        squareness_rad: 0.0,
        pivot_mm: 0.0,
        backlash_mm: 0.0,
        lag_s: 0.0,
        growth_mm: 0.0,
        length_mm: 0.0,
        radius_mm: 0.0,
        runout_mm: 0.0,
        wear_mm_per_m: 0.0,
        tool_give_share: 0.0,
        blade_give_share: 0.0,
        ploughing_share: 0.0,
    };

    /// A calibrated machining centre in a repair shop. `docs/trial.md` gives the reason for each size.
    pub const SHOP: Self = Self {
        spot_mm: 0.012,
        blur_mm: 0.015,
        speckle_mm: 0.003,
        incidence_bias_mm: 0.008,
        nonlinearity_mm: 0.03,
        glint_share: 0.05,
        fresh_cut_share: 0.5,
        film_mm: 0.002,
        chip_share: 0.0,
        mounting_mm: 0.006,
        squareness_rad: 3e-5,
        pivot_mm: 0.008,
        backlash_mm: 0.002,
        lag_s: 5e-5,
        growth_mm: 0.006,
        length_mm: 0.012,
        radius_mm: 0.005,
        runout_mm: 0.003,
        wear_mm_per_m: 1e-4,
        tool_give_share: 0.1,
        blade_give_share: 0.4,
        ploughing_share: 0.6,
    };

    fn shop() -> Self {
        Self::SHOP
    }

    /// Refuses sizes that no working cell has.
    pub fn check(&self) -> Result<(), Error> {
        let sensor_mm =
            [self.spot_mm, self.blur_mm, self.speckle_mm, self.incidence_bias_mm, self.nonlinearity_mm, self.film_mm];
        let geometry_mm = [self.mounting_mm, self.pivot_mm, self.backlash_mm, self.growth_mm];
        let tool_mm = [self.length_mm, self.radius_mm, self.runout_mm];
        let small = [self.squareness_rad, self.lag_s, self.wear_mm_per_m];
        let sensor_shares = [self.glint_share, self.chip_share, self.fresh_cut_share];
        let shares = [sensor_shares, [self.tool_give_share, self.blade_give_share, self.ploughing_share]].concat();
        let are_within = |sizes: &[f64], most: f64| sizes.iter().all(|size| (0.0..=most).contains(size));
        Error::first_broken([
            (are_within(&[&sensor_mm[..], &geometry_mm, &tool_mm].concat(), 0.5), "an error must be from 0 to 0.5 mm"),
            (are_within(&small, 0.001), "squareness, lag and wear must be from 0 to 0.001"),
            (are_within(&shares, 1.0), "a share must be from 0 to 1"),
        ])
    }
}

/// The true errors of one cell. The fields mean what those of [`ErrorSizes`] do.
#[derive(Debug, Clone)]
pub(crate) struct TrueErrors {
    pub incidence_bias_mm: f64,
    pub nonlinearity_mm: f64,
    /// The phases of the nonlinearity's waves, in radians.
    pub phases: Vec3,
    pub mounting_mm: Vec3,
    /// The errors of the pairs XY, XZ and YZ.
    pub squareness_rad: Vec3,
    /// The errors of the tilt and of the turn.
    pub pivots_mm: [Vec3; 2],
    pub backlash_mm: f64,
    pub lags_s: Vec3,
    pub growth_mm: f64,
    pub length_mm: f64,
    /// The error of the radius that cuts, which includes the runout.
    pub radius_mm: f64,
    pub wear_mm_per_m: f64,
    pub tool_give_share: f64,
    pub blade_give_share: f64,
    pub ploughing_share: f64,
}

impl TrueErrors {
    pub fn draw(seed: u64, sizes: &ErrorSizes) -> Self {
        let mut signs = random(seed, Draw::Errors, 0);
        let mut shares = random(seed, Draw::Errors, 1);
        let mut signed = |size: f64| Vec3::from_fn(|_, _| size * signs.random_range(-1.0..1.0));
        let mut unsigned = |size: f64| size * shares.random_range(0.5..1.0);
        Self {
            incidence_bias_mm: signed(sizes.incidence_bias_mm).x,
            nonlinearity_mm: unsigned(sizes.nonlinearity_mm),
            phases: signed(std::f64::consts::PI),
            mounting_mm: signed(sizes.mounting_mm),
            squareness_rad: signed(sizes.squareness_rad),
            pivots_mm: [signed(sizes.pivot_mm), signed(sizes.pivot_mm)],
            backlash_mm: unsigned(sizes.backlash_mm),
            lags_s: signed(sizes.lag_s),
            growth_mm: unsigned(sizes.growth_mm),
            length_mm: signed(sizes.length_mm).x,
            radius_mm: signed(sizes.radius_mm).x + unsigned(sizes.runout_mm),
            wear_mm_per_m: unsigned(sizes.wear_mm_per_m),
            tool_give_share: unsigned(sizes.tool_give_share),
            blade_give_share: unsigned(sizes.blade_give_share),
            ploughing_share: unsigned(sizes.ploughing_share),
        }
    }
}
