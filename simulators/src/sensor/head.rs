//! The LJ-V7080 head: from a scene to one raw profile.
//!
//! The scene is sliced by the laser's plane, and each column takes the highest surface over its x.
//! The receiver sits beside that plane and looks at the reference point from 32°; what it cannot
//! see is a shadow. With θ the angle between surface normal and laser, the noise is Gaussian with
//! σ = noise / cos θ, and the return fades out between 65° and 70°. One point in 500 drops out.
//! Once in every four profiles a stray reflection lands somewhere on the line, and displaces 1 to
//! 4 neighbouring points by 0.3 to 2 mm, in 1 to 4 successive profiles.
//!
//! A cell with errors adds those of `optics`, and averages each height over two planes to either side of the laser's.
//!
//! A profile depends only on the seed, the trigger's number and the scene.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::Rotation3;
use rand::Rng;
use rand_distr::StandardNormal;
use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid, Layout};

use super::optics;
use super::optics::Lit;
use crate::Truth;
use crate::clock::{Draw, random};
use crate::geometry::{Frame, Solid, Vec2, Vec3};
use crate::machine::{Pose, Snapshot, Spindle};
use crate::workpiece::Fixture;

pub(crate) const LAYOUT: Layout = Layout { first_x: -2_000_000, pitch: 5000, columns: 800 };
const STAND_OFF: f64 = 80.0;
const Z_RANGE: f64 = 23.0;
/// Half the width of the field of view at the reference distance, and how much that grows by the far end of the range.
/// Both are in millimetres.
const HALF_WIDTH: (f64, f64) = (16.0, 3.5);
/// How far the receiver is from the laser's plane, in millimetres.
const BASELINE: f64 = 50.0;
/// Neighbouring heights that differ by more than this many millimetres belong to different surfaces.
const ONE_SURFACE_MM: f64 = 0.2;
const DROPOUT_CHANCE: f64 = 0.002;
const REFLECTION_INTERVAL: u64 = 4;
/// Shadow rays are cast at this interval of lit columns, and in between only where two of them disagree.
const SHADOW_STRIDE: usize = 16;
/// Shadow rays start this many millimetres off the surface, so that its own facets do not stop them.
const SHADOW_LIFT: f64 = 0.02;

/// The settings that bear on a raw profile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Imaging {
    /// The incidence at which the return starts to fade, in degrees.
    pub fading_angle: f64,
    pub marks_dead_zones: bool,
    pub rejects_reflections: bool,
}

/// A lit point in the laser's frame, whose x is the profile's x and whose y is the profile's z.
#[derive(Clone, Copy)]
struct Hit {
    point: Vec3,
    normal: Vec3,
}

pub(crate) struct Head {
    config: Arc<Truth>,
    fixture: Arc<Fixture>,
    layout: Layout,
    /// The laser's enable input.
    pub lit: bool,
}

impl Head {
    pub fn new(config: Arc<Truth>, fixture: Arc<Fixture>) -> Self {
        Self { config, fixture, layout: LAYOUT, lit: true }
    }

    /// Gives the head other columns.
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Measures the profile of one trigger. Returns, for each column, a height in 0.01 µm or an invalid code.
    pub fn measure(&self, trigger: u64, machine: &Snapshot, imaging: &Imaging) -> Vec<i32> {
        let mut heights = vec![Invalid::NoPeak.code(); self.layout.columns];
        if !self.lit || machine.context.tool != self.config.sensor.tool_number {
            return heights;
        }
        let laser = laser_frame(&self.config, &machine.pose, machine.context.spindle_angle);
        let scene = [&*machine.context.blade, &self.fixture.solid];
        let sizes = &self.config.machine.build.errors;
        let is_ideal = self.config.machine.is_ideal();
        let layout = &self.layout;
        let hits = if sizes.blur_mm > 0.0 {
            blurred(&laser, layout, scene, sizes.blur_mm)
        } else {
            illuminate(&laser, layout, scene)
        };
        let is_freshly_cut = machine.context.is_freshly_cut;
        let is_dirty = machine.context.is_dirty;
        let shadowed = shadows(&laser, scene, &hits);
        let (reflected, displacement) = self.reflection(trigger);
        let [fading, blind] = [0.0, 5.0].map(|more| (imaging.fading_angle + more).to_radians().cos());
        let mut random = random(self.config.seed, Draw::Noise, trigger);
        let sensor = &self.config.sensor;
        let noise_mm = sensor.noise * (1.0 + f64::from(is_freshly_cut) * sizes.fresh_cut_share);

        for (index, (&(column, Hit { point, normal }), shadowed)) in hits.iter().zip(shadowed).enumerate() {
            let strength = ((normal.y - blind) / (fading - blind)).min(1.0 - DROPOUT_CHANCE);
            let reflected = reflected.contains(&column);
            let is_dull = sensor
                .dull_spot
                .is_some_and(|spot| (laser.table(point) - Vec3::from(spot.centre)).norm() < 0.5 * spot.diameter);
            heights[column] = if shadowed && imaging.marks_dead_zones {
                Invalid::DeadZone.code()
            } else if shadowed || is_dull || random.random::<f64>() >= strength {
                Invalid::NoPeak.code()
            } else if reflected && imaging.rejects_reflections {
                Invalid::Excluded.code()
            } else {
                let noise = random.sample::<f64, _>(StandardNormal) * noise_mm / normal.y;
                let is_outlier = sensor.outliers > 0.0 && random.random_bool(sensor.outliers);
                let noise = if is_outlier { random.random_range(-1.0..1.0_f64).powi(3) * 2.0 } else { noise };
                let lit = || Lit {
                    point,
                    normal,
                    on_table: laser.table(point),
                    bend: bend(&hits, index),
                    is_freshly_cut,
                    is_dirty,
                };
                let receiver = Vec3::new(0.0, STAND_OFF, -BASELINE).normalize();
                let error =
                    if is_ideal { 0.0 } else { optics::height_error(&self.config, &lit(), receiver, &mut random) };
                let height = point.y + noise + error + if reflected { displacement } else { 0.0 };
                (height * HEIGHT_UNITS_PER_MM).round() as i32
            };
        }
        heights
    }

    /// The columns that a reflection displaces at this trigger, and by how much.
    fn reflection(&self, trigger: u64) -> (Range<usize>, f64) {
        let mut random = random(self.config.seed, Draw::Reflection, trigger / REFLECTION_INTERVAL);
        let lasts = if random.random_bool(0.7) { 1 } else { random.random_range(2..=REFLECTION_INTERVAL) };
        let begins = random.random_range(0..=REFLECTION_INTERVAL - lasts);
        let first = random.random_range(0..self.layout.columns);
        // A reflection is as wide on a finer sensor.
        let columns = first..first + random.random_range(1..=4) * (LAYOUT.pitch / self.layout.pitch).max(1) as usize;
        let displacement = random.random_range(0.3..2.0) * if random.random() { 1.0 } else { -1.0 };
        let showing = (begins..begins + lasts).contains(&(trigger % REFLECTION_INTERVAL));
        (if showing { columns } else { 0..0 }, displacement)
    }
}

/// Returns the frame whose x and y span the laser's plane, as it truly lies over the table.
pub(crate) fn laser_frame(truth: &Truth, pose: &Pose, spindle_deg: f64) -> Frame {
    let spindle = Rotation3::from_axis_angle(&Vec3::z_axis(), spindle_deg.to_radians());
    let housing = Spindle::truly_at(&truth.machine, pose);
    let mounted = Vec3::from(truth.sensor.origin) + truth.machine.errors.mounting_mm;
    let origin = housing.table_point(spindle * mounted);
    let [x, y, z] = truth.sensor.rotate_deg.map(f64::to_radians);
    let turn = housing.rotation * spindle * Rotation3::from_euler_angles(x, y, z);
    Frame::new(origin, turn * -Vec3::y(), turn * Vec3::z())
}

/// The lit points inside the field of view, by rising column. Surfaces between the head and the
/// measuring range block the laser too.
fn illuminate(laser: &Frame, layout: &Layout, scene: [&Solid; 2]) -> Vec<(usize, Hit)> {
    let first_x = layout.x_mm(0);
    let pitch = layout.x_mm(1) - layout.x_mm(0);
    let column_after = |x: f64| (((x - first_x) / pitch).ceil() as usize).min(layout.columns);
    let mut tops = vec![(-Z_RANGE, None); layout.columns];
    let middle = Vec2::new(0.0, (STAND_OFF - Z_RANGE) / 2.0);
    for solid in scene {
        solid.slice(laser, middle, Vec2::new(-first_x, (STAND_OFF + Z_RANGE) / 2.0), |segment| {
            // Only segments that face the head run from right to left.
            let [right, left] = segment.ends;
            for column in column_after(left.x)..column_after(right.x) {
                let z = left.y + (right.y - left.y) * (layout.x_mm(column) - left.x) / (right.x - left.x);
                if let Some(top) = tops.get_mut(column).filter(|top| z > top.0 && z < STAND_OFF) {
                    *top = (z, Some((solid, segment.triangle)));
                }
            }
        });
    }
    let in_view = tops.into_iter().enumerate().filter_map(|(column, (z, surface))| {
        let (solid, triangle) = surface?;
        let x = layout.x_mm(column);
        let hit = Hit { point: Vec3::new(x, z, 0.0), normal: laser.local(laser.origin + solid.normal(triangle)) };
        (z <= Z_RANGE && x.abs() <= HALF_WIDTH.0 - HALF_WIDTH.1 * z / Z_RANGE).then_some((column, hit))
    });
    in_view.collect()
}

/// Does what [`illuminate`] does for a laser whose light is spread with the standard deviation `blur_mm` about its plane.
/// Where its two halves meet different surfaces, the higher one returns the light.
fn blurred(laser: &Frame, layout: &Layout, scene: [&Solid; 2], blur_mm: f64) -> Vec<(usize, Hit)> {
    let mut hits = illuminate(&laser.raised(blur_mm), layout, scene);
    let others = illuminate(&laser.raised(-blur_mm), layout, scene);
    for (column, hit) in &mut hits {
        if let Ok(index) = others.binary_search_by_key(column, |&(column, _)| column) {
            let other = others[index].1.point.y;
            let is_one_surface = (other - hit.point.y).abs() < ONE_SURFACE_MM;
            hit.point.y = if is_one_surface { 0.5 * (hit.point.y + other) } else { hit.point.y.max(other) };
        }
    }
    hits
}

/// Returns the second derivative of the height along the line at one hit. It is 0 at the rim of a surface.
fn bend(hits: &[(usize, Hit)], index: usize) -> f64 {
    let Some([(first, before), (_, at), (last, after)]) = hits.get(index.saturating_sub(1)..index + 2) else {
        return 0.0;
    };
    let difference = before.point.y - 2.0 * at.point.y + after.point.y;
    let is_smooth = last - first == 2 && difference.abs() < ONE_SURFACE_MM;
    if is_smooth { difference / (after.point.x - at.point.x).powi(2) } else { 0.0 }
}

/// For each hit, whether it is hidden from the receiver.
fn shadows(laser: &Frame, scene: [&Solid; 2], hits: &[(usize, Hit)]) -> Vec<bool> {
    let receiver = Vec3::new(0.0, STAND_OFF, -BASELINE);
    let blocked = |index: usize| {
        let Hit { point, normal } = hits[index].1;
        let from = point + normal * SHADOW_LIFT;
        let to = receiver + Vec3::x() * point.x;
        scene.iter().any(|solid| solid.blocks(laser.table(from), laser.table(to)))
    };
    let mut hidden = vec![false; hits.len()];
    let mut previous = None;
    for index in (0..hits.len()).filter(|&index| index % SHADOW_STRIDE == 0 || index + 1 == hits.len()) {
        hidden[index] = blocked(index);
        if let Some(start) = previous.replace(index) {
            let before = hidden[start];
            let after = hidden[index];
            let mut low = start;
            let mut high = index;
            while before != after && high - low > 1 {
                let middle = (low + high) / 2;
                if blocked(middle) == before { low = middle } else { high = middle }
            }
            hidden[start..high].fill(before);
            hidden[high..index].fill(after);
        }
    }
    hidden
}
