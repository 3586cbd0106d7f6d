//! Balances by feed per tooth and stepover what the tool's angles cannot.

use serde::{Deserialize, Serialize};

use crate::balance::{BALANCED, Balance};
use crate::conditions::Conditions;
use crate::mill::{Angles, Process};
use crate::table::Table;

/// No side is slowed to less than this share of its feed.
const LEAST_SHARE: f64 = 0.2;
const HALVINGS: usize = 10;

/// The feed per tooth and the stepover of one side.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Feed {
    pub feed_per_tooth_mm: f64,
    pub stepover_mm: f64,
}

impl Balance {
    /// Lowers the feed per tooth on the side with the greater volume, and its stepover too if `may_narrow` is set,
    /// until the volumes agree. Neither is ever raised, so the scallop stays within the process's own. Returns the feeds
    /// of both sides.
    ///
    /// `least_chip_mm` is the thinnest chip that the edges take. The simulation gives only the ratio by which the
    /// volume falls, so `table` may be a measured one.
    pub fn refine_by_feed(&mut self, table: &Table, least_chip_mm: f64, may_narrow: bool) -> [Feed; 2] {
        let process = table.process;
        let scaled = |share: f64| Process {
            feed_per_tooth_mm: share * process.feed_per_tooth_mm,
            stepover_mm: if may_narrow { share * process.stepover_mm } else { process.stepover_mm },
            ..process
        };
        let mut shares = [1.0; 2];
        let index = usize::from(self.side2.sgcv > self.side1.sgcv);
        let least = self.side1.sgcv.min(self.side2.sgcv);
        let greater = if index == 0 { &mut self.side1 } else { &mut self.side2 };
        if !self.balanced && least > 0.0 {
            let angles: Angles = greater.angles;
            let depth_mm = Table::depth(&process);
            let simulated =
                |share: f64| Conditions::of_rounded_edges(scaled(share), angles, depth_mm, least_chip_mm).sgcv;
            let per_simulated = greater.sgcv / simulated(1.0);
            let [mut low, mut high] = [LEAST_SHARE, 1.0];
            for _ in 0..HALVINGS {
                let share = 0.5 * (low + high);
                let sgcv = per_simulated * simulated(share);
                if (sgcv - least).abs() < (greater.sgcv - least).abs() {
                    (shares[index], greater.sgcv) = (share, sgcv);
                }
                *(if sgcv > least { &mut high } else { &mut low }) = share;
            }
            self.imbalance = (greater.sgcv - least).abs();
            self.balanced = self.imbalance <= BALANCED * greater.sgcv.max(least);
        }
        shares.map(scaled).map(|it| Feed { feed_per_tooth_mm: it.feed_per_tooth_mm, stepover_mm: it.stepover_mm })
    }
}
