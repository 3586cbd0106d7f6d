//! The surface-generating cut volume over lead and tilt.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::conditions::Conditions;
use crate::mill::{Angles, Process};

/// The cache of simulated tables, with the most recently used first.
static KEPT: Mutex<Vec<Table>> = Mutex::new(Vec::new());
const MOST_KEPT: usize = 16;

/// The surface-generating cut volume of one cutting process, tabulated over lead and tilt.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Table {
    /// The cutting process for which the table holds.
    pub process: Process,
    /// The depth of cut that was simulated. A greater depth changes nothing, because the extra stock is gone before the
    /// cuts that form the surface.
    pub depth_mm: f64,
    /// The surface-generating cut volume in mm³ per mm², indexed by lead and then by tilt.
    pub sgcv: [[f64; 6]; 6],
    /// The finest dexel spacing that any entry needed, along the feed and across it.
    pub dexel_mm: [f64; 2],
    /// The most that an entry's figures changed at its last doubling of the resolution, as a share.
    pub change: f64,
}

impl Table {
    /// The angles, in degrees, at which both lead and tilt are tabulated.
    pub const ANGLES: [f64; 6] = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0];

    /// Returns the table of a process from the cache, and simulates it only if it is not there.
    pub fn cached(process: Process) -> Self {
        let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let found = kept().iter().find(|table| table.process == process).cloned();
        let table = found.unwrap_or_else(|| Self::new(process));
        let mut kept = kept();
        kept.retain(|other| other.process != process);
        kept.insert(0, table.clone());
        kept.truncate(MOST_KEPT);
        table
    }

    /// Simulates the table of a process.
    pub fn new(process: Process) -> Self {
        Self::of_rounded_edges(process, 0.0)
    }

    /// Simulates the table for edges that take no chip that is thinner than `least_chip_mm`.
    pub fn of_rounded_edges(process: Process, least_chip_mm: f64) -> Self {
        let depth_mm = Self::depth(&process);
        let entry = |angles: Angles| Conditions::of_rounded_edges(process, angles, depth_mm, least_chip_mm);
        let entries: Vec<Conditions> = Self::entries().into_par_iter().map(entry).collect();
        Self {
            process,
            depth_mm,
            sgcv: std::array::from_fn(|lead| std::array::from_fn(|tilt| entries[6 * lead + tilt].sgcv)),
            dexel_mm: [0, 1].map(|axis| entries.iter().map(|it| it.dexel_mm[axis]).fold(f64::INFINITY, f64::min)),
            change: entries.iter().map(|it| it.change).fold(0.0, f64::max),
        }
    }

    /// Returns the angles of all entries, ordered by lead and then by tilt.
    pub fn entries() -> Vec<Angles> {
        Self::ANGLES.iter().flat_map(|&lead| Self::ANGLES.map(|tilt| Angles { lead, tilt })).collect()
    }

    /// Returns the depth of cut to simulate, in millimetres. It is the published 30 µm, or more if a coarse process
    /// needs that to reach every dexel with its last two cuts.
    pub fn depth(process: &Process) -> f64 {
        (3.0 * process.feed_per_tooth_mm.max(process.stepover_mm).powi(2) / process.diameter_mm).max(0.03)
    }

    /// Returns the volume at these angles, in mm³ per mm². It is interpolated bilinearly between the entries, and is
    /// constant beyond the table's edges.
    pub fn at(&self, angles: Angles) -> f64 {
        let [(lead, ahead), (tilt, aside)] = [angles.lead, angles.tilt].map(|angle| {
            let place = ((angle - Self::ANGLES[0]) / (Self::ANGLES[1] - Self::ANGLES[0])).clamp(0.0, 5.0);
            ((place as usize).min(4), place - place.floor().min(4.0))
        });
        let [low, high] =
            [lead, lead + 1].map(|row| self.sgcv[row][tilt] * (1.0 - aside) + self.sgcv[row][tilt + 1] * aside);
        low * (1.0 - ahead) + high * ahead
    }
}
