//! The load on the tool, from the chip that each pass takes out of a section of the stock.

use recontour_geometry::stock::Dexel;
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V3};

/// The map's stations lie this far apart along the span, and each averages the sections up to its neighbours.
const STATION_STEP_MM: f64 = 5.0;
const SITES: usize = 128;
/// Each step goes only half of the way, since a full one would swing to and fro under a light chip.
const BALANCING_STEPS: usize = 5;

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

impl Chip {
    fn halfway_to(self, other: Self) -> Self {
        let root_mm = self.area_mm2.sqrt().midpoint(other.area_mm2.sqrt());
        Self { area_mm2: root_mm * root_mm, thickness_mm: self.thickness_mm.midpoint(other.thickness_mm) }
    }
}

/// One section of the stock, as the passes take it down.
pub struct Standing<'a> {
    dexels: &'a [Dexel],
    tops_mm: Vec<f64>,
    radius_mm: f64,
}

impl<'a> Standing<'a> {
    pub fn new(dexels: &'a [Dexel], radius_mm: f64) -> Self {
        Self { dexels, tops_mm: dexels.iter().map(|dexel| dexel.length_mm).collect(), radius_mm }
    }

    /// Makes a pass, and returns its chip.
    pub fn take(&mut self, crossing: Crossing) -> Chip {
        let chip = self.chip(crossing);
        for (dexel, top_mm) in self.dexels.iter().zip(&mut self.tops_mm) {
            *top_mm = top_mm.min(crossing.cuts_to(dexel, self.radius_mm).unwrap_or(*top_mm));
        }
        chip
    }

    /// Returns the chip at which a pass is in balance: `pushed` tells where a chip's force puts the ball, and there it
    /// takes that same chip. The search starts from `guess`.
    pub fn balanced(&self, guess: Chip, pushed: impl Fn(Chip) -> Crossing) -> Chip {
        (0..BALANCING_STEPS).fold(guess, |chip, _| chip.halfway_to(self.chip(pushed(chip))))
    }

    fn chip(&self, crossing: Crossing) -> Chip {
        let mut chip = Chip::default();
        for ([dexel, next], top) in self.dexels.array_windows().zip(&self.tops_mm) {
            if let Some(height) = crossing.cuts_to(dexel, self.radius_mm).filter(|height| height < top) {
                let middle = 0.5 * (height + top);
                chip.area_mm2 += (top - height) * (next.at(middle) - dexel.at(middle)).norm();
                let inside_mm = self.radius_mm - crossing.square_on(crossing.centre - dexel.at(*top)).norm();
                chip.thickness_mm = chip.thickness_mm.max(inside_mm);
            }
        }
        chip
    }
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
        let mut standing = Standing::new(&flat, 4.0);
        let chips = passes.map(|pass| standing.take(pass));
        let segment = 16.0 * 0.95_f64.acos() - 3.8 * (16.0 - 3.8 * 3.8_f64).sqrt();
        assert!((chips[0].area_mm2 - segment).abs() < 1e-4 && (chips[2].area_mm2 - 0.02).abs() < 1e-4, "{chips:?}");
        assert!((chips[0].thickness_mm - 0.2).abs() < 1e-4 && (chips[2].thickness_mm - 0.03).abs() < 1e-3, "{chips:?}");
    }

    #[test]
    fn what_a_pass_gives_way_to_is_not_part_of_its_chip() {
        let dexel = |i: i32| Dexel { t: 0.0, foot: V3::y() * 0.005 * f64::from(i), direction: V3::z(), length_mm: 0.1 };
        let flat: Vec<Dexel> = (-400..2000).map(dexel).collect();
        let mut standing = Standing::new(&flat, 4.0);
        let mut chip = Chip::default();
        for pass in 0..12 {
            let pushed = |chip: Chip| {
                let centre = V3::new(0.0, 0.5 * f64::from(pass), 4.0 + 0.2 * chip.area_mm2.sqrt());
                Crossing { centre, heading: V3::x() }
            };
            let balanced = standing.balanced(Chip { area_mm2: 0.05, thickness_mm: 0.0 }, pushed);
            chip = standing.take(pushed(balanced));
        }
        // The chip's root r meets r² = 0.5 (0.1 − scallop − 0.2 r), with a mean scallop of 0.5² / (24 × 4).
        let root_mm = (0.0025 + 0.5 * (0.1 - 0.25 / 96.0_f64)).sqrt() - 0.05;
        assert!((chip.area_mm2.sqrt() - root_mm).abs() < 0.002, "{chip:?}, not {root_mm}");
    }
}
