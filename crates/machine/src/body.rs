//! The parts of the machine that the tool and the sensor could hit, besides the table's disc.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_rising};
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, Transform};
use serde::Deserialize;

use crate::Chain;

/// A box round a part of the machine, in machine coordinates with both rotary axes at zero.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MachineBody {
    pub on: Carrier,
    pub min_mm: [f64; 3],
    pub max_mm: [f64; 3],
}

/// What a body moves with.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Carrier {
    Table,
    /// The cradle tilts with the table, and does not turn with it.
    Cradle,
    /// The bed follows neither rotary axis.
    Bed,
}

impl MachineBody {
    /// What messages call the body.
    pub fn name(&self) -> &'static str {
        match self.on {
            Carrier::Table => "a [[body]] on the table",
            Carrier::Cradle => "a [[body]] on the cradle",
            Carrier::Bed => "a [[body]] on the bed",
        }
    }

    /// Takes a point from where it is at these angles to the same place on the body as it stands at zero.
    pub fn to_rest(&self, chain: &Chain, rotary: Rotary) -> Transform<MachineFrame, MachineFrame> {
        let followed = match self.on {
            Carrier::Table => rotary,
            Carrier::Cradle => Rotary { turn: 0.0, ..rotary },
            Carrier::Bed => Rotary::default(),
        };
        chain.machine_to_table(followed).then(&Transform::shifting(chain.table_centre_mm.into()))
    }

    pub fn check(&self) -> Result<(), ParseError> {
        (0..3).try_for_each(|axis| {
            require_rising("min_mm and max_mm of [[body]]", [self.min_mm[axis], self.max_mm[axis]])?;
            require("the size of a [[body]]", self.max_mm[axis] - self.min_mm[axis], 0.0..=2000.0)
        })
    }
}
