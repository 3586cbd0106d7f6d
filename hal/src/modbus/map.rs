//! What the registers mean.

use serde::{Deserialize, Serialize};

use super::Fault;
use crate::{Axes, Inputs, Malformed, Outputs};

/// The most registers that one request can read.
const MAX_READ: u32 = 125;

/// One of a device's two sets of registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Table {
    /// The holding registers, which are read with function 3.
    Holding,
    /// The input registers, which are read with function 4.
    Input,
}

/// Which half of a 32-bit value has the lower address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum WordOrder {
    /// The high word has the lower address.
    HighFirst,
    /// The low word has the lower address.
    LowFirst,
}

/// Each position is a 32-bit integer in two registers: position = (integer − bias) / counts per unit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PositionMap {
    /// The set of registers that holds the positions.
    pub table: Table,
    /// The first register of X, Y, Z, A and C.
    pub addresses: [u16; 5],
    /// The order of the two registers of each position.
    pub word_order: WordOrder,
    /// The scale of X, Y and Z.
    pub counts_per_mm: f64,
    /// The scale of A and C.
    pub counts_per_deg: f64,
    /// The integer at position 0. The difference from it is taken as signed.
    pub bias: u32,
    /// The addresses of two sequence counters, one below and one above the positions. At each refresh the PLC writes a
    /// new count to the upper one, then the positions, then the same count to the lower one.
    pub sequence: Option<[u16; 2]>,
    /// The longest that a half-written value can stay in the registers. It is used only without `sequence`.
    pub settle_ms: u16,
    /// How often the PLC refreshes the positions, if that is known.
    pub refresh_ms: Option<f64>,
}

/// Each direction has a register of bits, and after it a heartbeat that counts up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SignalMap {
    /// The set of registers that holds `inputs`.
    pub table: Table,
    /// The address of the register of bits that the PLC writes.
    pub inputs: u16,
    /// The address of the holding register of bits that this computer writes. Its unused bits are written as 0.
    pub outputs: u16,
    /// The bit of `inputs` that asks for a cycle.
    pub cycle_start_bit: u8,
    /// The bit of `inputs` that says that the guard door is closed.
    pub door_closed_bit: u8,
    /// The bit of `outputs` that says that a verified program is ready.
    pub program_ready_bit: u8,
    /// The bit of `outputs` that lets the laser emit.
    pub laser_enable_bit: u8,
    /// The longest that the PLC's heartbeat may stay unchanged.
    pub heartbeat_ms: u32,
}

impl Default for PositionMap {
    fn default() -> Self {
        Self {
            table: Table::Holding,
            addresses: [0, 2, 4, 6, 8],
            word_order: WordOrder::HighFirst,
            counts_per_mm: 10_000.0,
            counts_per_deg: 10_000.0,
            bias: 0,
            sequence: None,
            settle_ms: 50,
            refresh_ms: None,
        }
    }
}

impl Default for SignalMap {
    fn default() -> Self {
        Self {
            table: Table::Holding,
            inputs: 20,
            outputs: 30,
            cycle_start_bit: 0,
            door_closed_bit: 1,
            program_ready_bit: 0,
            laser_enable_bit: 1,
            heartbeat_ms: 1000,
        }
    }
}

/// The position counts and sequence counters that one reply holds.
pub(super) struct Image {
    pub counts: [i32; 5],
    pub sequence: Option<[u16; 2]>,
}

impl PositionMap {
    /// The address of every register in use, in the order given. The addresses are `u32`, since a bad map may run past
    /// 65535.
    fn registers(&self) -> impl Iterator<Item = u32> {
        let pairs = self.addresses.into_iter().map(u32::from).flat_map(|first| [first, first + 1]);
        pairs.chain(self.sequence.into_iter().flatten().map(u32::from))
    }

    fn ends(&self) -> [u32; 2] {
        self.registers().fold([u32::MAX, 0], |[low, high], register| [low.min(register), high.max(register)])
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        let [low, high] = self.ends();
        let scales = [self.counts_per_mm, self.counts_per_deg];
        Fault::unless([
            (high <= u16::MAX.into(), "a position's second register lies past address 65535"),
            (high - low < MAX_READ, "the positions must lie within 125 registers, to be read at once"),
            (
                self.registers().all(|one| self.registers().filter(|&other| other == one).count() == 1),
                "the positions' registers overlap",
            ),
            (
                self.sequence.is_none_or(|ends| ends.map(u32::from) == [low, high]),
                "`sequence` must name a register below the positions, then one above them",
            ),
            (scales.iter().all(|scale| (1.0..=1e9).contains(&scale.abs())), "counts per unit must be from 1 to 1e9"),
            ((1..=1000).contains(&self.settle_ms), "`settle_ms` must be from 1 to 1000"),
            (self.refresh_ms.is_none_or(|ms| (0.01..=1000.0).contains(&ms)), "`refresh_ms` must be from 0.01 to 1000"),
            (
                self.sequence.is_some() || self.refresh_ms.is_none_or(|ms| ms < self.settle_ms.into()),
                "`settle_ms` must be longer than `refresh_ms`",
            ),
        ])
    }

    /// The first address and the count of the one request that reads everything.
    pub(super) fn block(&self) -> (u16, u16) {
        let [low, high] = self.ends();
        (low as u16, (high - low + 1) as u16)
    }

    /// Decodes `words`, which is the reply to the request that [`Self::block`] describes.
    pub(super) fn decode(&self, words: &[u16]) -> Result<Image, Malformed> {
        let (first, count) = self.block();
        if words.len() != usize::from(count) {
            return Err(Malformed::value("number of registers", words.len()));
        }
        let word = |address: u16| words[usize::from(address - first)];
        let counts = self.addresses.map(|address| {
            let (high, low) = match self.word_order {
                WordOrder::HighFirst => (word(address), word(address + 1)),
                WordOrder::LowFirst => (word(address + 1), word(address)),
            };
            (u32::from(high) << 16 | u32::from(low)).wrapping_sub(self.bias).cast_signed()
        });
        Ok(Image { counts, sequence: self.sequence.map(|ends| ends.map(word)) })
    }

    pub(super) fn axes(&self, counts: [i32; 5]) -> Axes {
        let [x, y, z, a, c] = counts.map(f64::from);
        let mm = self.counts_per_mm;
        let deg = self.counts_per_deg;
        Axes { x: x / mm, y: y / mm, z: z / mm, a: a / deg, c: c / deg }
    }
}

impl SignalMap {
    pub(super) fn check(&self, positions: &PositionMap) -> Result<(), Fault> {
        let bits = [[self.cycle_start_bit, self.door_closed_bit], [self.program_ready_bit, self.laser_enable_bit]];
        let clear_of_positions = |table, first: u16| {
            table != positions.table || positions.registers().all(|register| register.wrapping_sub(first.into()) > 1)
        };
        Fault::unless([
            (self.inputs.max(self.outputs) < u16::MAX, "a heartbeat's register lies past address 65535"),
            (
                bits.iter().all(|[one, other]| one != other && *one.max(other) < 16),
                "the signals of a register need different bits, from 0 to 15",
            ),
            (
                self.table == Table::Input || self.inputs.abs_diff(self.outputs) > 1,
                "`inputs` and `outputs` overlap; each takes two registers",
            ),
            (
                clear_of_positions(self.table, self.inputs) && clear_of_positions(Table::Holding, self.outputs),
                "the signals' registers overlap the positions'",
            ),
            (self.heartbeat_ms > 0, "`heartbeat_ms` must be positive"),
        ])
    }

    pub(super) fn encode(&self, outputs: Outputs) -> u16 {
        u16::from(outputs.program_ready) << self.program_ready_bit
            | u16::from(outputs.laser_enable) << self.laser_enable_bit
    }

    pub(super) fn decode(&self, bits: u16) -> Inputs {
        Inputs {
            cycle_start: bits >> self.cycle_start_bit & 1 == 1,
            door_closed: bits >> self.door_closed_bit & 1 == 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn known_registers_give_known_positions() {
        let biased = PositionMap { bias: 1 << 30, counts_per_deg: -1000.0, ..Default::default() };
        let words = [0x4000, 0, 0x4001, 0x86A0, 0x3FFF, 0xFFFF, 0x4000, 1500, 0x3FFE, 0x7960];
        let axes = biased.axes(biased.decode(&words).unwrap().counts);
        assert_eq!(axes, Axes { x: 0.0, y: 10.0, z: -0.0001, a: -1.5, c: 100.0 });
        assert!(biased.decode(&words[1..]).is_err());

        let swapped = PositionMap { word_order: WordOrder::LowFirst, addresses: [9, 7, 5, 3, 1], ..Default::default() };
        assert_eq!(swapped.decode(&[1, 0, 0, 1, 0xFFFE, 0xFFFF, 0, 0, 7, 0]).unwrap().counts, [7, 0, -2, 65536, 1]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_map_that_passes_its_check_decodes_any_reply(
            base in prop_oneof![Just(0u16), Just(u16::MAX - 100)],
            offsets in prop::array::uniform5(0u16..140),
            sequence in prop::option::of([0u16..5, 90..140]),
            word: u16,
        ) {
            let place = |offset| base.saturating_add(offset);
            let addresses = offsets.map(place);
            let sequence = sequence.map(|ends| ends.map(place));
            let map = PositionMap { addresses, sequence, ..Default::default() };
            if map.check().is_ok() {
                let image = map.decode(&vec![word; map.block().1.into()]).unwrap();
                prop_assert_eq!(image.counts, [(u32::from(word) * 0x1_0001).cast_signed(); 5]);
            }
        }
    }
}
