//! The load on the tool, from the chip that each pass takes out of a section of the stock.

use recontour_geometry::stock::Dexel;
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V3};

/// The map's stations lie this far apart along the span, and each averages the sections up to its neighbours.
const STATION_STEP_MM: f64 = 5.0;
const SITES: usize = 128;

/// The ball on its way through a section.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub centre: V3,
    /// The unit vector of its motion.
    pub heading: V3,
}

impl Crossing {
    fn square_on(&self, vector: V3) -> V3 {
        vector - self.heading * vector.dot(&self.heading)
    }

    /// Returns the height to which the ball cuts a dexel, or `None` if it passes beside the dexel or behind it.
    pub fn cuts_to(&self, dexel: &Dexel, radius_mm: f64) -> Option<f64> {
        let away = self.square_on(self.centre - dexel.foot);
        let direction = self.square_on(dexel.direction);
        let ahead = away.dot(&direction);
        let scale = direction.norm_squared();
        let square = ahead * ahead - scale * (away.norm_squared() - radius_mm * radius_mm);
        (ahead > 0.0 && square >= 0.0).then(|| (ahead - square.sqrt()) / scale)
    }
}

/// The cross-section of what one pass takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chip {
    pub area_mm2: f64,
    pub thickness_mm: f64,
}

/// Returns the chip that each crossing takes in its turn.
pub fn chips(dexels: &[Dexel], crossings: impl Iterator<Item = Crossing>, radius_mm: f64) -> Vec<Chip> {
    let mut tops: Vec<f64> = dexels.iter().map(|dexel| dexel.length_mm).collect();
    let chip = |crossing: Crossing| {
        let mut chip = Chip::default();
        for ([dexel, next], top) in dexels.array_windows().zip(&mut tops) {
            if let Some(height) = crossing.cuts_to(dexel, radius_mm).filter(|height| height < top) {
                let middle = 0.5 * (height + *top);
                chip.area_mm2 += (*top - height) * (next.at(middle) - dexel.at(middle)).norm();
                let inside_mm = radius_mm - crossing.square_on(crossing.centre - dexel.at(*top)).norm();
                chip.thickness_mm = chip.thickness_mm.max(inside_mm);
                *top = height;
            }
        }
        chip
    };
    crossings.map(chip).collect()
}

/// One measure of the chip in a cut's last layer, as a smooth function of the target's `s` and `t`.
pub struct LoadMap {
    stretch: Interval,
    /// For each station, the load against `t`.
    stations: Vec<Table>,
}

impl LoadMap {
    /// Averages sections, each given by its `s` and its load against `t`.
    pub fn new(stretch: Interval, sections: &[(f64, Table)]) -> Self {
        let places = stretch.divided((stretch.length() / STATION_STEP_MM).ceil().max(1.0) as usize);
        let station = |place: f64| {
            let weight = |s: f64| (1.0 - (s - place).abs() / STATION_STEP_MM).max(1e-9);
            let total: f64 = sections.iter().map(|&(s, _)| weight(s)).sum();
            let mean = |t: f64| sections.iter().map(|(s, loads)| weight(*s) * loads.at(t) / total).sum();
            Table::new(Interval::new(0.0, 1.0).divided(SITES).into_iter().map(|t| (t, mean(t))))
        };
        Self { stretch, stations: places.into_iter().map(station).collect() }
    }

    pub fn at(&self, s: f64, t: f64) -> f64 {
        let steps = self.stations.len() - 1;
        let place = (self.stretch.clamp(s) - self.stretch.low) / self.stretch.length() * steps as f64;
        let before = (place as usize).min(steps - 1);
        Interval::new(self.stations[before].at(t), self.stations[before + 1].at(t)).at(place - before as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_pass_takes_a_segment_and_each_later_one_its_stepover_times_the_depth() {
        let dexel = |i: i32| Dexel { t: 0.0, foot: V3::y() * 0.005 * f64::from(i), direction: V3::z(), length_mm: 0.2 };
        let flat: Vec<Dexel> = (-600..600).map(dexel).collect();
        let passes = [0.0, 0.1, 0.2].map(|y| Crossing { centre: V3::new(0.0, y, 4.0), heading: V3::x() });
        let chips = chips(&flat, passes.into_iter(), 4.0);
        let segment = 16.0 * 0.95_f64.acos() - 3.8 * (16.0 - 3.8 * 3.8_f64).sqrt();
        assert!((chips[0].area_mm2 - segment).abs() < 1e-4 && (chips[2].area_mm2 - 0.02).abs() < 1e-4, "{chips:?}");
        assert!((chips[0].thickness_mm - 0.2).abs() < 1e-4 && (chips[2].thickness_mm - 0.03).abs() < 1e-3, "{chips:?}");
    }
}
