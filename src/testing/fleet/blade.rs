//! One random compressor blade, known in closed form, and all that is amiss with it and its scan.

use std::f64::consts::PI;
use std::fmt;
use std::ops::Range;
use std::path::Path;

use nalgebra::{Isometry3, Rotation2};
use rand::{Rng, SeedableRng};

use crate::formats::InputError;
use crate::geometry::mesh::Mesh;
use crate::geometry::{Interval, V2, V3};
use crate::part::Part;

/// Its span runs along X from 0, and its edge faces +Z. Angles are in radians.
pub struct Blade {
    pub seed: u64,
    pub span: f64,
    chord: f64,
    /// The nose is an ellipse: its half thickness at the root, and its length over that.
    pub nose: f64,
    elongation: f64,
    /// The share of its thickness that the tip has lost.
    taper: f64,
    /// Half the angle between the flanks behind the nose.
    wedge: f64,
    /// How far the camber line turns over the chord, and the sections over the span.
    camber: f64,
    twist: f64,
    /// The tip's offset from the root, per span: backwards and sideways.
    sweep: V2,
    tool: f64,
    pub limit: f64,
    /// The most that erosion and nicks may take.
    pub wear: f64,
    /// About the middle of the edge, on top of the simulator's own bend and twist.
    pub clamping: Isometry3<f64>,
    pub noise: f64,
    /// The share of points that are outliers.
    pub outliers: f64,
    /// A dull spot: its X, its depth on the outline with the side's sign, and its diameter.
    pub spot: Option<(f64, f64, f64)>,
    /// Profiles that are lost: after this share of those that show the blade, and how many.
    pub outage: Option<(f64, u32)>,
}

impl Blade {
    pub fn draw(seed: u64) -> Self {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
        let mut any = |range: Range<f64>| random.random_range(range);
        let (span, limit) = (any(30.0..70.0), any(0.8..2.5));
        let blade = Self {
            seed,
            span,
            chord: any(30.0..60.0),
            nose: 0.2 * 5_f64.powf(any(0.0..1.0)),
            elongation: any(0.3..2.5).max(1.0),
            taper: any(0.0..0.3),
            wedge: any(3.0..8.0).to_radians(),
            camber: any(-30.0..30.0).to_radians(),
            twist: any(-25.0..25.0).to_radians(),
            sweep: V2::new(any(-0.12..0.12), any(-0.06..0.06)),
            tool: [6.0, 8.0, 10.0][any(0.0..3.0) as usize],
            limit,
            wear: limit * any(0.2..1.2),
            clamping: Isometry3::new(
                V3::new(any(-0.1..0.1), any(-0.5..0.5), any(-0.1..0.1)),
                V3::new(any(-0.5..0.5), any(-0.1..0.1), any(-0.3..0.3)).map(f64::to_radians),
            ),
            noise: if any(0.0..1.0) < 0.9 { any(0.002..0.012) } else { any(0.012..0.08) },
            outliers: any(-0.02..0.03).max(0.0),
            spot: (any(0.0..1.0) < 0.25).then(|| (span * any(0.1..0.9), any(-2.8..2.8).powi(3) / 3.0, any(0.2..2.5))),
            outage: (any(0.0..1.0) < 0.2).then(|| (any(0.0..1.0), any(2.0..40.0) as u32)),
        };
        // Some are worn to about their limit, or past it.
        if any(0.0..1.0) < 0.25 { Self { limit: 0.3 * limit, ..blade } } else { blade }
    }

    /// Depth and half thickness, from the tip back.
    fn side(&self, x: f64, count: usize) -> Vec<V2> {
        let thin = 1.0 - self.taper * x / self.span;
        let (half, slope) = (self.nose * thin, self.wedge.tan() * thin);
        let ellipse = |angle: f64| V2::new(self.elongation * half * (1.0 - angle.cos()), half * angle.sin());
        let last = 1_f64.atan2(self.elongation * slope);
        let (start, widest) = (ellipse(last), 0.45 * self.chord);
        let flank = |share: f64| {
            let run = widest - start.x;
            V2::new(start.x + run * share, start.y + slope * run * share * (1.0 - 0.5 * share))
        };
        let rear = |share: f64| V2::new(widest + (self.chord - widest) * share, flank(1.0).y * (1.0 - share * share));
        let shares = |pieces: usize| Interval::new(0.0, 1.0).divided(pieces).into_iter().skip(1);
        let nose = Interval::new(0.0, last).divided(3 * count / 8).into_iter().map(ellipse);
        nose.chain(shares(count / 2).map(|share| flank(share * share))).chain(shares(count / 8).map(rear)).collect()
    }

    /// From a section's depth and offset from its camber line.
    fn place(&self, x: f64, point: V2) -> V3 {
        let turn = self.camber * point.x / self.chord;
        let on_camber = V2::new(turn.sin(), 1.0 - turn.cos()) * self.chord / self.camber;
        let flat = on_camber + Rotation2::new(turn) * V2::y() * point.y;
        let stagger = Rotation2::new(self.twist * (x / self.span - 0.5) - 0.25 * self.camber);
        let bow = self.sweep * x * (0.5 + 0.5 * x / self.span);
        let turned = stagger * flat + bow;
        V3::new(x, turned.y, 70.0 - turned.x)
    }

    fn ring(&self, x: f64, count: usize) -> Vec<V3> {
        let side = self.side(x, count);
        let back = side[1..side.len() - 1].iter().rev().map(|point| V2::new(point.x, -point.y));
        side.iter().copied().chain(back).map(|point| self.place(x, point)).collect()
    }

    /// A point of the surface, `depth` behind the tip on the side of that sign.
    pub fn on_surface(&self, x: f64, depth: f64) -> V3 {
        let point = self.side(x, 400).into_iter().find(|point| point.x >= depth.abs()).unwrap();
        self.place(x, V2::new(point.x, point.y.copysign(depth)))
    }

    /// As designed. The product never sees this.
    pub fn mesh(&self) -> Mesh {
        Mesh::tube(
            &Interval::new(0.0, self.span).stepped(0.5).into_iter().map(|x| self.ring(x, 200)).collect::<Vec<_>>(),
        )
    }

    /// From a file of nine sections, with default settings.
    pub fn part(&self, folder: &Path) -> Result<Part, InputError> {
        let rows = Interval::new(0.0, self.span).divided(8).into_iter().flat_map(|x| self.ring(x, 120));
        let model: String = rows.map(|p| format!("{:.5},{:.5},{:.5},{:.5}\n", p.x, p.x, p.y, p.z)).collect();
        let text = format!(
            "name = 'blade {}'\n[nominal]\nfile = 'blade.csv'\nspan_axis = 'x'\nleading_edge = '+z'\n\
             [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = {}\n[tool]\ndiameter_mm = {}\n",
            self.seed, self.limit, self.tool
        );
        std::fs::write(folder.join("blade.csv"), model).unwrap();
        std::fs::write(folder.join("part.toml"), text).unwrap();
        Part::load(&folder.join("part.toml"))
    }
}

impl fmt::Display for Blade {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, span, nose, elongation, wedge, camber, limit, wear, noise, outliers, spot, outage, .. } = self;
        let [wedge, camber] = [wedge, camber].map(|angle| angle * 180.0 / PI);
        write!(
            out,
            "seed {seed}: span {span:.0}, nose {nose:.2} x {elongation:.1}, wedge {wedge:.1}, camber {camber:.0}, limit \
             {limit:.2}, wear {wear:.2}, noise {noise:.3}, outliers {outliers:.3}, spot {spot:.1?}, outage {outage:.1?}"
        )
    }
}
