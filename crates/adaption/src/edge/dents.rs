//! Local dents and burrs, as relief on a grid: medians of a fit's residuals, kept where noise cannot explain them.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_geometry::bins::bin;
use recontour_geometry::stats::median;

use super::chart::Atlas;
use super::noise::{Noise, SIGMAS};
use super::sample::{Charted, QUORUM, STATION_STEP_MM};

pub struct Dents {
    stations: Interval,
    taus: Interval,
    rows: Vec<Vec<f64>>,
}

impl Dents {
    /// The half width, in τ, of the window over which each median is taken.
    const REACH_TAU: f64 = 0.3;

    pub fn find(atlas: &Atlas, charted: &[Charted], noise: &Noise) -> Self {
        let stations = atlas.nominal.edge.domain();
        let taus = atlas.taus();
        let columns = taus.stepped(0.5 * Self::REACH_TAU);
        let row = |s: f64| {
            let index = |s: f64| charted.partition_point(|point| point.s < s);
            let near = &charted[index(s - 1.1 * STATION_STEP_MM)..index(s + 1.1 * STATION_STEP_MM)];
            // The residuals are sorted into strips between the columns. A column's window is the four strips nearest to
            // it.
            let mut strips = vec![Vec::new(); columns.len() + 3];
            let mut window = Vec::new();
            for point in near {
                let strip = usize::try_from(bin(point.tau - taus.low, columns[1] - columns[0]) + 2).ok();
                if let Some(strip) = strip.and_then(|strip| strips.get_mut(strip)) {
                    strip.push(point.residual_mm);
                }
            }
            let dent = |(&tau, strips): (&f64, &[Vec<f64>])| {
                window.clear();
                for strip in strips.iter() {
                    window.extend_from_slice(strip);
                }
                // A median's standard error is 1.25 σ/√n. Significant dents keep nearly all their depth.
                let doubt = SIGMAS * 1.25 * noise.at(tau) / (window.len() as f64).sqrt();
                let beyond = |sign: f64| 2 * window.iter().filter(|&&residual| sign * residual > doubt).count();
                let may_count = beyond(1.0).max(beyond(-1.0)) >= window.len();
                let depth = if may_count { median(&mut window) } else { None };
                let significant = depth.filter(|depth| window.len() >= QUORUM && depth.abs() > doubt);
                significant.map_or(0.0, |depth| depth - doubt * doubt / depth)
            };
            columns.iter().zip(strips.windows(4)).map(dent).collect()
        };
        Self { stations, taus, rows: stations.stepped(STATION_STEP_MM).into_par_iter().map(row).collect() }
    }

    pub fn at(&self, s: f64, tau: f64) -> f64 {
        let cell = |range: Interval, count: usize, value: f64| {
            let place = (range.clamp(value) - range.low) / range.length() * (count - 1) as f64;
            let index = (place as usize).min(count - 2);
            (index, place - index as f64)
        };
        let (i, down) = cell(self.stations, self.rows.len(), s);
        let (j, right) = cell(self.taus, self.rows[0].len(), tau);
        let across = |row: &[f64]| row[j] + right * (row[j + 1] - row[j]);
        across(&self.rows[i]) * (1.0 - down) + across(&self.rows[i + 1]) * down
    }
}
