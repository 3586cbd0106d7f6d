//! An analytic blade for tests, and a finishing program for it.
//!
//! The span runs along X and the edge faces +Z. Each section is a circular nose, two straight
//! flanks that open at the wedge angle to mid-chord and close again, and a blunt tail.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Write;

use nalgebra::{Rotation3, Vector3};

use super::{BallTool, Mesh, Orientation};

pub const LYING: Orientation = Orientation { span: [1.0, 0.0, 0.0], edge: [0.0, 0.0, 1.0] };
pub const BALL: BallTool = BallTool { number: 5, diameter: 8.0, length: 120.0, stickout: 40.0 };
/// Height of the edge above the table, at X = 0.
pub const EDGE_Z: f64 = 100.0;
const CHORD: f64 = 40.0;

#[derive(Debug, Clone, Copy)]
pub struct Blade {
    pub radius: f64,
    pub half_length: f64,
    /// Half the angle between the flanks. This and the following are in degrees.
    pub wedge: f64,
    /// At the ends of the span.
    pub twist: f64,
    pub sweep: f64,
    /// How far the end faces lean.
    pub obliquity: f64,
    pub stations: u32,
}

impl Blade {
    pub const PRISM: Self =
        Self { radius: 0.5, half_length: 15.0, wedge: 5.0, twist: 0.0, sweep: 0.0, obliquity: 0.0, stations: 2 };
    /// Like the tip of a transonic rotor, with all its difficulties at once.
    pub const THIN: Self =
        Self { radius: 0.09, half_length: 35.0, wedge: 2.0, twist: 20.0, sweep: 12.0, obliquity: 14.0, stations: 281 };

    /// The point `arc` from the apex (towards +Y if positive), on a section moved back by `setback`.
    pub fn point(&self, x: f64, arc: f64, setback: f64) -> Vector3<f64> {
        let wedge = self.wedge.to_radians();
        let angle = (arc.abs() / self.radius).min(FRAC_PI_2 - wedge);
        let flank = arc.abs() - angle * self.radius;
        let across = self.radius * angle.sin() + flank.min(CHORD - flank) * wedge.sin();
        let depth = self.radius * (1.0 - angle.cos()) + flank * wedge.cos() + setback;
        let twist = Rotation3::from_axis_angle(&Vector3::x_axis(), self.twist.to_radians() * x / self.half_length);
        Vector3::new(x, 0.0, EDGE_Z + x * self.sweep.to_radians().tan())
            + twist * Vector3::new(0.0, across.copysign(arc), -depth)
    }

    /// Arcs from the apex along one side: `steps` round the nose, then ever wider ones up to `last`.
    fn arcs(&self, steps: u32, last: f64) -> Vec<f64> {
        let nose = self.radius * (FRAC_PI_2 - self.wedge.to_radians());
        let round = (0..steps).map(|k| nose * f64::from(k) / f64::from(steps));
        let side: Vec<_> = round.chain((0..=32).map(|k| nose + last * (f64::from(k) / 32.0).powi(2))).collect();
        side.iter().skip(1).rev().map(|arc| -arc).chain(side.iter().copied()).collect()
    }

    pub fn mesh(&self) -> Mesh {
        let arcs = self.arcs(96, CHORD);
        let count = arcs.len() as u32;
        let mut mesh = Mesh::default();
        for station in 0..self.stations {
            let along = 2.0 * f64::from(station) / f64::from(self.stations - 1) - 1.0;
            // Both end faces lean the same way, so the edge sticks out at one and is set back at the other.
            let x = |arc: f64| along * self.half_length + arc.abs() * self.obliquity.to_radians().tan();
            mesh.vertices.extend(arcs.iter().map(|&arc| <[f64; 3]>::from(self.point(x(arc), arc, 0.0))));
        }
        for first in (0..self.stations - 1).map(|station| station * count) {
            for k in 0..count {
                let a = first + k;
                let b = first + (k + 1) % count;
                mesh.triangles.extend([[a, a + count, b], [b, a + count, b + count]]);
            }
        }
        let last = (self.stations - 1) * count;
        for k in 0..count / 2 {
            let a = k;
            let b = count - 1 - k;
            for [a, b, c] in [[a, a + 1, b], [a + 1, b - 1, b]].into_iter().filter(|[a, b, _]| a != b) {
                mesh.triangles.extend([[a, b, c], [last + a, last + c, last + b]]);
            }
        }
        mesh
    }

    /// Klartext that cuts the section moved back by `setback`, in 225 passes along the span, with
    /// A and C on the move. It runs past both ends of the blade.
    pub fn finishing_program(&self, setback: f64, blocks_per_pass: u32) -> String {
        let mut body = String::from("TOOL CALL 5 Z S9000\nM3\nM128\nL X+0 Y+0 Z+150 R0 FMAX\n");
        let radius = BALL.diameter / 2.0;
        for (pass, arc) in self.arcs(80, 5.0).into_iter().enumerate() {
            for block in 0..=blocks_per_pass {
                let along = 2.0 * f64::from(block) / f64::from(blocks_per_pass) - 1.0;
                let x = (self.half_length + 8.0) * if pass % 2 == 0 { along } else { -along };
                let at = |dx: f64, darc: f64| self.point(x + dx, arc + darc, setback);
                let normal = (at(1e-4, 0.0) - at(-1e-4, 0.0)).cross(&(at(0.0, 1e-6) - at(0.0, -1e-6))).normalize();
                let a = -0.5 * normal.y;
                let c = 0.005 * x;
                let axis = Vector3::new(a.sin() * c.sin(), -a.sin() * c.cos(), a.cos());
                let tip = at(0.0, 0.0) + (normal - axis) * radius;
                let a = a.to_degrees();
                let c = c.to_degrees();
                if (pass, block) == (0, 0) {
                    let _ = writeln!(body, "L X{:+.4} Y{:+.4} FMAX", tip.x, tip.y);
                }
                let _ = writeln!(body, "L X{:+.4} Y{:+.4} Z{:+.4} A{a:+.4} C{c:+.4} F2000", tip.x, tip.y, tip.z);
            }
        }
        program(&(body + "L Z+150 FMAX\nM129\nM5"))
    }
}

/// Numbers the lines of `body` and frames them as a program.
pub fn program(body: &str) -> String {
    let lines = ["BEGIN PGM TEST MM"].into_iter().chain(body.lines().map(str::trim)).chain(["END PGM TEST MM"]);
    lines.enumerate().map(|(number, line)| format!("{number} {line}\r\n")).collect()
}
