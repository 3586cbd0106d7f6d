//! The point that programs give, and how the slides must move for it to go straight while the rotary axes turn.
//!
//! Over one move the point `p` of the table, the tilt and the turn change evenly, by `Δp`, `ΔA` and `ΔC`. With `a` and
//! `c` the radii with which those two axes swing the slides `q`,
//!
//! ```text
//! |q′| ≤ |Δp| + a ΔA + c ΔC        |q″| ≤ a ΔA² + c ΔC² + 2 max(a, c) ΔA ΔC + 2 |Δp| (ΔA + ΔC)
//! ```
//!
//! and `n` straight moves of the slides miss that curve by `|q″| / 8n²` at most.

use recontour_formats::number::rounded;
use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::Point;

use crate::Setup;
use crate::toolpath::Move;

#[derive(Clone, Copy)]
pub struct Programmed {
    /// The tool's tip or its ball's centre, in the table's frame.
    pub point: V3,
    pub rotary: Rotary,
}

/// Upper bounds on the motion of the linear axes (the slides) over one move.
pub struct Slides {
    pub way_mm: f64,
    /// How far the programmed point could stray from its line if the slides moved straight from end to end.
    pub sag_mm: f64,
}

impl Programmed {
    pub fn of(setup: &Setup, to: &Move) -> Self {
        let centre = setup.placement.transform().point(Point::new(to.centre)).coordinates();
        let along = setup.sheet().programmed_point() - setup.cutter.radius();
        Self { point: centre + setup.machine.kinematics.tool_axis(to.rotary) * along, rotary: to.rotary }
    }

    /// Returns the point that puts the axes here.
    pub fn at(setup: &Setup, axes: Axes) -> Self {
        Self { point: setup.machine.kinematics.tool_point(axes, setup.sheet().listed_length()), rotary: axes.rotary }
    }

    /// Interpolates a `share` of the way to `to`. The angles are rounded as they will be written in the program.
    pub fn towards(self, to: Self, share: f64) -> Self {
        Self { point: self.point.lerp(&to.point, share), rotary: self.rotary.lerp(to.rotary, share).map(rounded) }
    }

    /// Returns where the slides stand, in machine coordinates.
    pub fn linear(self, setup: &Setup) -> V3 {
        setup.machine.kinematics.reaching(self.point, self.rotary, setup.sheet().listed_length()).linear
    }

    pub fn slides(self, to: Self, setup: &Setup) -> Slides {
        let [start, end] =
            [self, to].map(|at| setup.machine.kinematics.levers(at.point, setup.sheet().listed_length()));
        let [a, c] = [0, 1].map(|axis| start[axis].max(end[axis]));
        let tilt = (to.rotary.tilt - self.rotary.tilt).abs().to_radians();
        let turn = (to.rotary.turn - self.rotary.turn).abs().to_radians();
        let straight = (to.point - self.point).norm();
        let bend = a * tilt * tilt + c * turn * turn + 2.0 * (a.max(c) * tilt * turn + straight * (tilt + turn));
        Slides { way_mm: straight + a * tilt + c * turn, sag_mm: bend / 8.0 }
    }
}
