//! What a cut starts from, what it must make, and what it must leave alone.
//!
//! The material that stands on the target is a set of dexels, which are needles of material. Three fixed bundles of
//! them would meet a nose at every slant, so here each has a direction of its own: it stands on the target along the
//! normal, and reaches up to the measured surface. Its length is then the material left, with no error from the
//! spacing. Rows, and the dexels of each row, are staggered so that they cannot fall into step with a program's passes.

use crate::sphere_tree::sphere_around;
use crate::{Interval, V3};

/// The spacing of the rows of dexels. `DEXEL_PITCH_MM` is the spacing of the dexels within a row.
pub const ROW_STEP_MM: f64 = 0.5;
pub const DEXEL_PITCH_MM: f64 = 0.025;
/// The greatest angle between neighbouring dexels.
pub const DEXEL_FAN_RAD: f64 = 0.04;
/// The number of dexels that share one bounding sphere. A cut that misses the sphere skips them all.
pub const DEXELS_PER_GROUP: usize = 16;
/// Taking off less than this is rubbing, and has no depth of cut.
pub const LEAST_CHIP_MM: f64 = 0.0005;

/// All that a planner and a verifier need to know of one blade, in the workpiece frame.
pub struct StockModel<'a> {
    /// Gives the signed distance in millimetres from a point to the target. It is negative inside the target.
    pub target_distance: Box<dyn Fn(V3) -> f64 + Send + Sync + 'a>,
    /// The material that stands on the target.
    pub stock: Stock,
    /// The measured surface next to the target, which must not be cut.
    pub parent: Vec<SpanLine>,
    /// Points on the rest of the blade, from the nominal model.
    pub body: Vec<V3>,
    /// Every place on the rest of the blade is within this distance of one of its points.
    pub body_gap_mm: f64,
    /// Points that the scan shows beside the blade, such as those of a jaw or a neighbouring blade.
    pub unexplained: Vec<V3>,
    /// Points on the whole surface of the blade before the cut.
    pub uncut: Vec<V3>,
    /// The vertices of the nominal model.
    pub nominal: &'a [V3],
    /// The direction of the span. Messages give positions along it.
    pub span_axis: V3,
}

/// A point of one section, with the lines that join it to the sections on both sides.
#[derive(Clone, Copy)]
pub struct SpanLine {
    pub point: V3,
    /// The far ends of the two lines. Where the surface does not go on, an end is the point itself.
    pub ends: [V3; 2],
}

impl SpanLine {
    pub fn distance(&self, to: V3) -> f64 {
        let to_line = |end: V3| {
            let way = end - self.point;
            let share = ((to - self.point).dot(&way) / way.norm_squared().max(1e-18)).clamp(0.0, 1.0);
            (self.point + way * share - to).norm()
        };
        to_line(self.ends[0]).min(to_line(self.ends[1]))
    }
}

#[derive(Clone, Copy)]
pub struct Dexel {
    /// The dexel's position in its row, as the target's parameter `t`.
    pub t: f64,
    pub foot: V3,
    pub direction: V3,
    /// The dexel's length before the cut. It is negative where the target lies outside the material.
    pub length_mm: f64,
}

impl Dexel {
    pub fn at(&self, height: f64) -> V3 {
        self.foot + self.direction * height
    }
}

#[derive(Clone)]
pub struct Row {
    pub s: f64,
    /// The direction in which the row is thin. `levels` is the row's extent in that direction, in millimetres.
    pub along: V3,
    pub levels: Interval,
    pub dexels: Vec<Dexel>,
    /// The centre and the radius of a sphere round each group of dexels.
    pub spheres: Vec<(V3, f64)>,
}

impl Row {
    /// Builds a row from dexels that all stand at the target's parameter `s`.
    pub fn new(s: f64, along: V3, dexels: Vec<Dexel>) -> Self {
        let ends = |dexel: &Dexel| [dexel.foot, dexel.at(dexel.length_mm)];
        let groups = dexels.chunks(DEXELS_PER_GROUP);
        let spheres = groups.map(|group| sphere_around(group.iter().flat_map(ends))).collect();
        let levels = Interval::around(dexels.iter().flat_map(ends).map(|point| point.dot(&along)));
        Self { s, along, levels, dexels, spheres }
    }
}

#[derive(Clone)]
pub struct Stock {
    pub rows: Vec<Row>,
}

impl Stock {
    pub fn new(mut rows: Vec<Row>) -> Self {
        rows.retain(|row| !row.dexels.is_empty());
        Self { rows }
    }

    /// The greatest thickness of the material that stands on the target, in millimetres.
    pub fn deepest(&self) -> f64 {
        self.rows.iter().flat_map(|row| &row.dexels).map(|dexel| dexel.length_mm).fold(0.0, f64::max)
    }

    /// Of the area that has material on it, returns the share where the material is thinner than `height`. It also
    /// returns the range along `axis` in which that part lies.
    pub fn thinner_than(&self, height: f64, axis: V3) -> (f64, Interval) {
        let pairs =
            self.rows.iter().flat_map(|row| row.dexels.array_windows()).filter(|[a, _]| a.length_mm > LEAST_CHIP_MM);
        let thin = pairs.clone().filter(|[a, _]| a.length_mm < height);
        let width = |[a, b]: &[Dexel; 2]| (b.foot - a.foot).norm();
        let share = thin.clone().map(width).sum::<f64>() / pairs.map(width).sum::<f64>().max(1e-9);
        (share.abs(), Interval::around(thin.map(|[a, _]| a.foot.dot(&axis))))
    }

    /// Returns the `s` of each row that has material above `height` somewhere in the range `across` of `t`.
    pub fn standing(&self, across: Interval, height: f64) -> Vec<f64> {
        let has_material = |row: &&Row| {
            let from = &row.dexels[row.dexels.partition_point(|dexel| dexel.t < across.low)..];
            from.iter().take_while(|dexel| dexel.t <= across.high).any(|dexel| dexel.length_mm > height)
        };
        self.rows.iter().filter(has_material).map(|row| row.s).collect()
    }
}
