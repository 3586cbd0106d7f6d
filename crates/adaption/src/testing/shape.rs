//! A twisted, swept blade that is known in closed form, and scans of it when worn.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use nalgebra::Rotation2;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use recontour_formats::InputError;
use recontour_geometry::{Interval, V2, V3};

use crate::part::file::PartFile;
use crate::part::{EdgePart, Part};

/// Half the angle between the flanks, and the twist per millimetre of span, in radians.
const WEDGE_RAD: f64 = 0.05;
const TWIST_RAD_PER_MM: f64 = 0.006;

/// Its span runs along X from 0, and its edge faces +Z. Sections are planes of constant X.
#[derive(Clone, Copy)]
pub struct Shape {
    pub radius: f64,
    pub span: f64,
}

impl Shape {
    pub const THIN: Self = Self { radius: 0.3, span: 40.0 };

    pub fn nose_depth(self) -> f64 {
        self.radius * (1.0 - WEDGE_RAD.sin())
    }

    fn half_thickness(self, depth: f64) -> f64 {
        self.radius * WEDGE_RAD.cos() + (depth - self.nose_depth()) * WEDGE_RAD.tan()
    }

    /// A loop from the tip with `count` points a side: a round nose, straight flanks and a tapered rear.
    pub fn outline(self, count: usize) -> Vec<V2> {
        let widest = 14_f64.max(20.0 * self.radius);
        let round = FRAC_PI_2 - WEDGE_RAD;
        let nose = Interval::new(0.0, round).divided(count / 4).into_iter();
        let nose = nose.map(|angle| V2::new(1.0 - angle.cos(), angle.sin()) * self.radius);
        let flank = Interval::new(0.0, 1.0).divided(count / 2).into_iter().skip(1);
        let flank = flank.map(|share| Interval::new(self.nose_depth(), widest).at(share.powf(1.5)));
        let flank = flank.map(|depth| V2::new(depth, self.half_thickness(depth)));
        let rear = Interval::new(0.0, 1.0).divided(count / 4).into_iter().skip(1);
        let rear =
            rear.map(|share| V2::new(widest * (1.0 + share), (1.0 - share * share) * self.half_thickness(widest)));
        let side: Vec<V2> = nose.chain(flank).chain(rear).collect();
        let back = side[1..side.len() - 1].iter().rev().map(|point| V2::new(point.x, -point.y));
        side.iter().copied().chain(back).collect()
    }

    /// The tip as Y and Z, and the section's turn.
    fn station(self, x: f64) -> (V2, Rotation2<f64>) {
        (V2::new(0.0005 * x * x, 30.0 - 0.04 * x), Rotation2::new(TWIST_RAD_PER_MM * (x - 0.5 * self.span) - FRAC_PI_2))
    }

    pub fn place(self, x: f64, point: V2) -> V3 {
        let (tip, turn) = self.station(x);
        let placed = tip + turn * point;
        V3::new(x, placed.x, placed.y)
    }

    pub fn flatten(self, point: V3) -> V2 {
        let (tip, turn) = self.station(point.x);
        turn.inverse() * (point.yz() - tip)
    }

    /// How far a point near the edge lies outside the nominal surface.
    pub fn height(self, point: V3) -> f64 {
        let flat = self.flatten(point);
        let ahead = self.radius - flat.x;
        let aside = flat.y.abs();
        let on_nose = aside.atan2(ahead) < FRAC_PI_2 - WEDGE_RAD;
        (if on_nose { ahead.hypot(aside) } else { ahead * WEDGE_RAD.sin() + aside * WEDGE_RAD.cos() }) - self.radius
    }

    /// A scan with 5 µm of noise, of a blade that is worn blunt and shorter by `loss(x)`.
    pub fn scan(self, loss: impl Fn(f64) -> f64) -> Vec<V3> {
        self.scan_every(0.25, loss)
    }

    /// The same with lines `step_mm` apart.
    pub fn scan_every(self, step_mm: f64, loss: impl Fn(f64) -> f64) -> Vec<V3> {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let mut points = Vec::new();
        for x in Interval::new(0.0, self.span).stepped(step_mm) {
            let centre = loss(x) + self.radius;
            let blunt = Interval::new(-FRAC_PI_2, FRAC_PI_2).divided(40).into_iter().map(|angle| {
                let on = V2::new(angle.cos(), angle.sin()) / (angle.cos().powi(3) + angle.sin().abs().powi(3)).cbrt();
                (centre - self.radius * on.x, on.y)
            });
            let flanks = Interval::new(centre, 13.0).stepped(0.08).into_iter().flat_map(|at| [(at, -1.0), (at, 1.0)]);
            for (depth, across) in blunt.chain(flanks) {
                let noise = V2::from_fn(|_, _| 0.005 * rng.sample::<f64, _>(StandardNormal));
                points.push(self.place(x, V2::new(depth, across * self.half_thickness(depth)) + noise));
            }
        }
        points
    }

    /// The nominal back to a depth, each section changed by `change(x, point)`, with 3 µm of noise.
    pub fn scan_new(self, depth: f64, change: impl Fn(f64, V2) -> V2) -> Vec<V3> {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(3);
        let corners = self.outline(160);
        let pieces = corners.iter().zip(corners.iter().cycle().skip(1)).flat_map(|(a, b)| {
            let step = if a.x > 27.0 { 0.03 } else { 0.1 };
            Interval::new(0.0, 1.0).stepped(step / (b - a).norm()).into_iter().skip(1).map(|share| a.lerp(b, share))
        });
        let outline: Vec<V2> = pieces.filter(|point| point.x < depth).collect();
        let lines = Interval::new(0.0, self.span).stepped(0.25).into_iter();
        let mut noise = || V2::from_fn(|_, _| 0.003 * rng.sample::<f64, _>(StandardNormal));
        let all = lines.flat_map(|x| outline.iter().map(move |&at| (x, at)));
        all.map(|(x, point)| self.place(x, change(x, point) + noise())).collect()
    }

    /// A scan with each point moved within its section by `change(x, point)`, or left out.
    pub fn changed(self, scan: &[V3], change: impl Fn(f64, V2) -> Option<V2>) -> Vec<V3> {
        scan.iter().filter_map(|&point| Some(self.place(point.x, change(point.x, self.flatten(point))?))).collect()
    }

    /// The part file. `keys` follow those of `[repair]`.
    pub fn part_file(keys: &str) -> String {
        format!(
            "name = 'thin'\n[nominal]\nfile = 'thin.csv'\nspan_axis = 'x'\nleading_edge = '+z'\n\
             [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 1.5\n{keys}\n"
        )
    }

    pub fn try_part(self, text: &str) -> Result<EdgePart, InputError> {
        Self::part_of(text, &self.sections())
    }

    /// The part with default keys, and its model [`Self::changed`].
    pub fn reshaped(self, change: impl Fn(f64, V2) -> Option<V2>) -> EdgePart {
        Self::part_of(&Self::part_file(""), &self.changed(&self.sections(), change)).unwrap()
    }

    fn sections(self) -> Vec<V3> {
        let section = |x: f64| self.outline(160).into_iter().map(move |point| self.place(x, point));
        Interval::new(0.0, self.span).divided(8).into_iter().flat_map(section).collect()
    }

    fn part_of(text: &str, sections: &[V3]) -> Result<EdgePart, InputError> {
        let model: String = sections.iter().map(|p| format!("{},{},{},{}\n", p.x, p.x, p.y, p.z)).collect();
        Part::prepare(PartFile::parse(text).unwrap(), Path::new("thin.toml"), model.into(), Path::new("thin.csv"))
            .map(Part::into_edge)
    }

    pub fn part(self, keys: &str) -> EdgePart {
        self.try_part(&Self::part_file(keys)).unwrap()
    }
}
