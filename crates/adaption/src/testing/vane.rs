//! A cambered, twisted blade on a platform that is known in closed form, and scans of it when bent and welded.

use std::f64::consts::TAU;
use std::path::Path;

use nalgebra::Rotation2;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use recontour_formats::stl;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V2, V3, smoothstep};

use crate::part::file::PartFile;
use crate::part::{EdgePart, Part, WeldPart};

/// Its span runs along Z from the platform at 0, and its edge faces +X. A place on it is `z` and an angle `u`, which
/// is 0 at the leading edge and below π on the suction side.
#[derive(Clone, Copy)]
pub struct Vane {
    /// How far service has moved the tip across the chord. It is twisted in proportion.
    pub bend: f64,
}

/// By `z` and `u`.
pub type Deposit<'a> = &'a dyn Fn(f64, f64) -> f64;

impl Vane {
    pub const NEW: Self = Self { bend: 0.0 };
    pub const SPAN: f64 = 40.0;

    pub fn at(self, z: f64, u: f64) -> V3 {
        let flat = V2::new(15.0 * u.cos(), Self::across(u));
        let bent = self.bend * (z / Self::SPAN).powi(2);
        (Rotation2::new(0.008 * (z - 20.0) + 0.02 * bent) * flat + V2::y() * bent).push(z)
    }

    fn across(u: f64) -> f64 {
        2.0 * u.sin() * (1.0 + 0.25 * u.cos()) + 2.5 * u.sin().powi(2)
    }

    /// Outward, and as long as the area for a unit of `z` and of `u`.
    fn area(self, z: f64, u: f64) -> V3 {
        (self.at(z, u + 5e-5) - self.at(z, u - 5e-5)).cross(&(self.at(z + 5e-5, u) - self.at(z - 5e-5, u))) * 1e8
    }

    pub fn above(self, z: f64, u: f64, height: f64) -> V3 {
        self.at(z, u) + self.area(z, u).normalize() * height
    }

    /// A round weld on the suction side, 0.4 mm high and 8 mm wide.
    pub fn patch(z: f64, u: f64) -> f64 {
        let from_middle = (z - 28.0).hypot(15.0 * u.cos());
        if u.sin() > 0.0 { 0.4 * smoothstep(4.0 - from_middle) } else { 0.0 }
    }

    /// Beads all round the last 7 mm.
    pub fn clad(z: f64, u: f64) -> f64 {
        smoothstep((z - 32.8) / 0.4) * (0.15 + 0.02 * (3.0 * z + 5.0 * u).sin())
    }

    /// Lines that are 0.2 mm apart, with `count` points round each.
    fn places(span: Interval, count: u32) -> impl Iterator<Item = (f64, f64)> {
        let round = move |z: f64| (0..count).map(move |j| (z, TAU * f64::from(j) / f64::from(count)));
        span.stepped(0.2).into_iter().flat_map(round)
    }

    /// The outer 24 mm, with 3 µm of noise.
    pub fn scan(self, deposit: Deposit) -> Vec<V3> {
        self.scan_with(480, deposit)
    }

    /// The same with points 0.05 mm apart in each line, as the sensor has them.
    pub fn scan_finely(self, deposit: Deposit) -> Vec<V3> {
        self.scan_with(1920, deposit)
    }

    fn scan_with(self, count: u32, deposit: Deposit) -> Vec<V3> {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let point = |(z, u)| self.above(z, u, deposit(z, u) + 0.003 * rng.sample::<f64, _>(StandardNormal));
        Self::places(Interval::new(16.0, Self::SPAN), count).map(point).collect()
    }

    /// Of a deposit that keeps clear of the edges, where the blade is all but flat.
    pub fn volume(self, deposit: Deposit) -> f64 {
        let slab = |(z, u)| self.area(z, u).norm() * deposit(z, u) * 0.2 * TAU / 480.0;
        Self::places(Interval::new(0.0, Self::SPAN), 480).map(slab).sum()
    }

    /// With 2 µm of noise and in no common sections: 20 on the platform, 400 on clean blade and 200 on the clad tip.
    pub fn probed(self) -> Vec<V3> {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let mut noise = || 0.002 * rng.sample::<f64, _>(StandardNormal);
        let spread = |count: u32, span: Interval| {
            (0..count)
                .map(move |i| (span.at(f64::from(i) / f64::from(count)), TAU * (0.618_034 * f64::from(i)).fract()))
        };
        let mut points: Vec<V3> = spread(20, Interval::new(0.0, 0.0))
            .map(|(_, u)| V3::new(20.0 * u.cos(), 11.0 * u.sin(), noise()))
            .collect();
        let airfoil = spread(400, Interval::new(3.0, 32.0)).chain(spread(200, Interval::new(34.0, 39.4)));
        points.extend(airfoil.map(|(z, u)| self.above(z, u, Self::clad(z, u) + noise())));
        points
    }

    pub fn stl(mesh: &Mesh) -> Vec<u8> {
        let mut bytes = Vec::new();
        stl::write(&mut bytes, mesh).unwrap();
        bytes
    }

    /// `keys` follow those of `[repair]`, and `attached` is any file that they name.
    pub fn part(keys: &str, attached: &[u8]) -> WeldPart {
        Self::with_repair(&format!("kind = 'weld'\ntolerance_mm = 0.05\n{keys}"), attached).into_weld()
    }

    /// For a repair of its leading edge; and a scan of its front half and its platform, which sit this far forward.
    pub fn worn_on_platform(forward_mm: f64) -> (EdgePart, Vec<V3>) {
        let airfoil = Self::places(Interval::new(0.0, Self::SPAN), 480).map(|(z, u)| Self::NEW.at(z, u));
        let rim = Self::places(Interval::new(-6.0, 0.0), 480).map(|(z, u)| Self::platform(z, u));
        let top = Self::places(Interval::new(0.0, 8.0), 480)
            .map(|(k, u)| Self::NEW.at(0.0, u).lerp(&Self::platform(0.0, u), k / 8.0));
        let seen = airfoil.chain(rim).chain(top).filter(|point| point.x > 0.0);
        let part = Self::with_repair("kind = 'leading-edge'\nmax_chord_loss_mm = 1", &[]).into_edge();
        (part, seen.map(|point| point + V3::x() * forward_mm).collect())
    }

    fn platform(z: f64, u: f64) -> V3 {
        V3::new(24.0 * u.cos(), 14.0 * u.sin(), z)
    }

    fn with_repair(keys: &str, attached: &[u8]) -> Part {
        let ring = |at: &dyn Fn(f64) -> V3| (0..400).map(|j| at(TAU * f64::from(j) / 400.0)).collect::<Vec<V3>>();
        let platform = [-6.0, 0.0].map(|z| ring(&|u| Self::platform(z, u)));
        let airfoil = Interval::new(0.0, Self::SPAN).divided(80).into_iter().map(|z| ring(&|u| Self::NEW.at(z, u)));
        let model = Self::stl(&Mesh::tube(&platform.into_iter().chain(airfoil).collect::<Vec<_>>()));
        let text = format!(
            "name = 'vane'\n[nominal]\nfile = 'vane.stl'\nspan_axis = 'z'\nleading_edge = '+x'\n\
             [repair]\n{keys}\n"
        );
        let file = PartFile::parse(&text).unwrap();
        let paths = ["vane.toml", "vane.stl"].map(Path::new);
        Part::prepare_with(file, paths[0], model, paths[1], &|_| Ok(attached.to_vec())).unwrap()
    }
}
