//! The point that programs give, and how the slides must move for it to go straight on a turning table.
//!
//! The slides stand at `q = Rx(−A) (Rz(−C) p − d)` plus a constant, for a point `p` of the table and the A axis
//! at `d`. Over one move `p`, A and C change evenly, by `Δp`, `ΔA` and `ΔC`. With `a` the most that `p` can lie
//! from the A axis and `c` from the C axis,
//!
//! ```text
//! |q′| ≤ |Δp| + a ΔA + c ΔC        |q″| ≤ a ΔA² + c (ΔC² + 2 ΔA ΔC) + 2 |Δp| (ΔA + ΔC)
//! ```
//!
//! and `n` straight moves of the slides miss that curve by `|q″| / 8n²` at most.

use recontour_formats::number::rounded;
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::Point;
use recontour_machine::Chain;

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
        let along = setup.sheet().programmed_point() - setup.part.file().tool.radius();
        Self { point: centre + to.rotary.tool_axis() * along, rotary: to.rotary }
    }

    /// Interpolates a `share` of the way to `to`. The angles are rounded as they will be written in the program.
    pub fn towards(self, to: Self, share: f64) -> Self {
        let Rotary { a, c } = self.rotary.lerp(to.rotary, share);
        Self { point: self.point.lerp(&to.point, share), rotary: Rotary { a: rounded(a), c: rounded(c) } }
    }

    pub fn in_machine(self, kinematics: &Chain) -> V3 {
        kinematics.machine_to_table(self.rotary).inverse().point(Point::new(self.point)).coordinates()
    }

    pub fn slides(self, to: Self, kinematics: &Chain) -> Slides {
        let pivot = V3::from(kinematics.a_pivot_mm) - V3::from(kinematics.table_centre_mm);
        let most = |lever: &dyn Fn(V3) -> f64| lever(self.point).max(lever(to.point));
        let a = most(&|p| (p - V3::z() * pivot.z).norm()) + pivot.y.abs();
        let c = most(&|p| p.xy().norm());
        let [tilt, turn] = [to.rotary.a - self.rotary.a, to.rotary.c - self.rotary.c].map(|by| by.abs().to_radians());
        let straight = (to.point - self.point).norm();
        let bend = a * tilt * tilt + c * turn * (turn + 2.0 * tilt) + 2.0 * straight * (tilt + turn);
        Slides { way_mm: straight + a * tilt + c * turn, sag_mm: bend / 8.0 }
    }
}
