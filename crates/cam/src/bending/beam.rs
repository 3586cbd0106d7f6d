//! The blade as a beam that bends about each section's weak axis, and twists about its centroid.

use nalgebra::Matrix2;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V2, V3};

pub const POISSON_RATIO: f64 = 0.3;
const SECTIONS: usize = 40;

pub struct Beam {
    /// The direction from the root to the tip, and two that are square to it.
    axes: [V3; 3],
    levels: Interval,
    sections: Vec<Section>,
}

struct Section {
    level: f64,
    centroid: V2,
    least_moment_mm4: f64,
    torsion_constant_mm4: f64,
}

impl Beam {
    /// Takes the sections of a closed mesh between two `levels` along `span`. The root is at the lower one.
    pub fn of(mesh: &Mesh, span: V3, levels: Interval) -> Self {
        let first = span.cross(&V3::ith(span.iamin(), 1.0)).normalize();
        let axes = [span, first, span.cross(&first)];
        let section = |index: usize| Section::of(mesh, axes, levels.at((index as f64 + 0.5) / SECTIONS as f64));
        Self { axes, levels, sections: (0..SECTIONS).filter_map(section).collect() }
    }

    /// Returns how far a unit force across the blade moves `point`, for a unit modulus. The root is clamped. If the tip
    /// `is_held`, it can neither move nor twist, but may tilt.
    pub fn compliance(&self, point: V3, is_held: bool) -> f64 {
        let [level, x, y] = self.axes.map(|axis| axis.dot(&point));
        let step_mm = self.levels.length() / self.sections.len().max(1) as f64;
        let sum = |of: &dyn Fn(&Section) -> f64| step_mm * self.sections.iter().map(of).sum::<f64>();
        let lever = |load_level: f64, section: &Section| (load_level - section.level).max(0.0);
        let bent = |a: f64, b: f64| sum(&|it| lever(a, it) * lever(b, it) / it.least_moment_mm4);
        let twisted = |section: &Section| 2.0 * (1.0 + POISSON_RATIO) / section.torsion_constant_mm4;
        let below = sum(&|it| if it.level < level { twisted(it) } else { 0.0 });

        let tip = self.levels.high;
        let (bending, twisting) = match is_held {
            false => (bent(level, level), below),
            true => {
                (bent(level, level) - bent(level, tip).powi(2) / bent(tip, tip), below * (1.0 - below / sum(&twisted)))
            }
        };
        let nearest = self.sections.iter().min_by(|a, b| (a.level - level).abs().total_cmp(&(b.level - level).abs()));
        bending + twisting * nearest.map_or(0.0, |section| (V2::new(x, y) - section.centroid).norm_squared())
    }
}

impl Section {
    /// Sums the moments of area over the section's border by Green's theorem, which needs the pieces in no order.
    fn of(mesh: &Mesh, [span, first, second]: [V3; 3], level: f64) -> Option<Self> {
        let mut area = 0.0;
        let mut moment = V2::zeros();
        let mut second_moment = Matrix2::zeros();
        // Moments are taken about a point of the border, so that a crack in the mesh does little harm.
        let mut origin = None;
        for corners in &mesh.triangles {
            let [a, b, c] = corners.map(|index| mesh.vertices[index as usize]);
            let crossing = |is_rising: bool| {
                let is_above = |point: V3| point.dot(&span) > level;
                let mut sides = [(a, b), (b, c), (c, a)].into_iter();
                let (from, to) = sides.find(|&(from, to)| is_above(from) != is_rising && is_above(to) == is_rising)?;
                let point = from.lerp(&to, (level - from.dot(&span)) / (to - from).dot(&span));
                Some(V2::new(point.dot(&first), point.dot(&second)))
            };
            let Some((from, to)) = crossing(false).zip(crossing(true)) else { continue };
            let origin = *origin.get_or_insert(from);
            let [from, to] = [from - origin, to - origin];
            let piece = 0.5 * from.perp(&to);
            area += piece;
            moment += (from + to) * piece / 3.0;
            second_moment +=
                (from * from.transpose() + to * to.transpose() + (from + to) * (from + to).transpose()) * piece / 12.0;
        }
        let centroid = moment / area;
        let central = (second_moment - centroid * centroid.transpose() * area) * f64::signum(area);
        let least_moment_mm4 = central.symmetric_eigenvalues().min();
        // This is Saint-Venant's approximation for a solid section.
        let torsion_constant_mm4 = area.powi(4) / (40.0 * central.trace());
        let centroid = origin? + centroid;
        (least_moment_mm4 > 0.0).then_some(Self { level, centroid, least_moment_mm4, torsion_constant_mm4 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_elliptic_bar_bends_and_twists_as_in_closed_form() {
        let ring = |z: f64| {
            let angles = (0..200).map(|step| std::f64::consts::TAU * f64::from(step) / 200.0);
            angles.map(|angle| V3::new(7.0 + 20.0 * angle.cos(), 2.0 * angle.sin(), z)).collect()
        };
        let beam = Beam::of(&Mesh::tube(&[ring(0.0), ring(60.0)]), V3::z(), Interval::new(0.0, 60.0));
        let moment = std::f64::consts::PI * 20.0 * 8.0 / 4.0;
        let torsion = std::f64::consts::PI * 8000.0 * 8.0 / 404.0;
        let cube = 60.0_f64.powi(3);
        let cases = [
            ([7.0, 0.0, 60.0], false, cube / (3.0 * moment)),
            ([27.0, 0.0, 60.0], false, cube / (3.0 * moment) + 400.0 * 60.0 * 2.6 / torsion),
            ([27.0, 0.0, 30.0], true, 7.0 * cube / (768.0 * moment) + 400.0 * 15.0 * 2.6 / torsion),
        ];
        for (point, is_held, known) in cases {
            let share = beam.compliance(point.into(), is_held) / known;
            assert!((share - 1.0).abs() < 0.02, "{point:?}: {share}");
        }
    }
}
