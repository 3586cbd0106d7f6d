//! One level of the controller's settings, and what they mean for the simulation.

use std::collections::BTreeMap;

use recontour_hal::keyence::settings::{
    Address, AveragingProfiles, Frequency, Item, MedianPoints, OptimisedEmissions, SmoothingPoints, SynthesisEmissions,
};

use super::head::Imaging;

/// The detail code for a sampling frequency that program 0 cannot reach.
const FREQUENCY_TOO_HIGH: u32 = 0x1000_0000;

/// The common settings and those of program 0, which is always the active one.
#[derive(Debug, Clone)]
pub(super) struct Settings(BTreeMap<Address, u32>);

impl Settings {
    pub fn factory(advanced_mode: bool) -> Self {
        let not_zero = [
            (Item::OPERATION_MODE, advanced_mode.into()),
            (Item::SAMPLING_FREQUENCY, 6),
            (Item::ENCODER_INPUT, 1),
            (Item::SKIPPED_COUNTS, 2),
            (Item::EXPOSURE, 4),
            (Item::IMAGING_MODE, 2),
            (Item::PEAK_SENSITIVITY, 3),
        ];
        let all = Item::ALL.iter().map(|&item| (item, 0)).chain(not_zero);
        Self(all.map(|(item, code)| (item.address(0), code)).collect())
    }

    pub fn get(&self, address: Address) -> Option<u32> {
        self.0.get(&address).copied()
    }

    /// Stores a setting's code. Returns `None` for a value that is out of range, or whose effect is not simulated.
    pub fn set(&mut self, address: Address, code: u32) -> Option<()> {
        let item = Item::ALL.iter().find(|item| item.address(0) == address)?;
        let valid = match *item {
            _ if Item::PINNED.contains(item) || Item::FIELD.contains(item) => code == 0,
            _ if Item::CORRECTIONS.contains(item) => false,
            // The external trigger and the one-phase encoder input are not simulated.
            Item::TRIGGER_MODE => code != 1,
            Item::ENCODER_INPUT => code != 0,
            Item::SKIPPED_COUNTS => code >= 2,
            Item::PEAK_SENSITIVITY => code >= 1,
            _ => true,
        };
        (valid && code <= item.highest).then(|| self.0.extend([(address, code)]))
    }

    pub fn set_advanced_mode(&mut self, advanced: bool) {
        self.0.insert(Item::OPERATION_MODE.address(0), advanced.into());
    }

    /// The detail code of a conflict between settings, or 0 if there is none. At full range the imager takes 2000
    /// images a second, or 4000 with parallel imaging. Each emission of a profile needs one of them.
    pub fn conflict(&self) -> u32 {
        let emissions = match self.code(Item::IMAGING_MODE) {
            1 => self.number(Item::SYNTHESIS_EMISSIONS, SynthesisEmissions::OFFERED),
            2 => self.number(Item::OPTIMISED_EMISSIONS, OptimisedEmissions::OFFERED),
            _ => 1,
        };
        let passes = if matches!(self.code(Item::PEAK_SELECTION), 3 | 4) { 2 } else { 1 };
        let limit = if self.parallel_imaging() { 4000 } else { 2000 };
        if self.frequency() * emissions * passes > limit { FREQUENCY_TOO_HIGH } else { 0 }
    }

    pub fn advanced_mode(&self) -> bool {
        self.code(Item::OPERATION_MODE) != 0
    }

    pub fn parallel_imaging(&self) -> bool {
        self.code(Item::PARALLEL_IMAGING) != 0
    }

    pub fn frequency(&self) -> u32 {
        self.number(Item::SAMPLING_FREQUENCY, Frequency::OFFERED)
    }

    /// The encoder counts from one trigger to the next, or `None` if the controller is free-running.
    pub fn counts_per_trigger(&self) -> Option<u32> {
        let counts = if self.code(Item::ENCODER_SKIPPING) == 0 { 1 } else { self.code(Item::SKIPPED_COUNTS) };
        (self.code(Item::TRIGGER_MODE) != 0).then_some(counts)
    }

    /// How many signal edges make one count. An encoder's cycle has four edges, of which one, two or all are counted.
    pub fn edges_per_count(&self) -> f64 {
        f64::from(8 >> self.code(Item::ENCODER_INPUT))
    }

    pub fn median_points(&self) -> usize {
        self.number(Item::MEDIAN_X, MedianPoints::OFFERED) as usize
    }

    pub fn smoothing_points(&self) -> usize {
        self.number(Item::SMOOTHING, SmoothingPoints::OFFERED) as usize
    }

    pub fn averaged_profiles(&self) -> u64 {
        self.number(Item::AVERAGING, AveragingProfiles::OFFERED).into()
    }

    pub fn imaging(&self) -> Imaging {
        Imaging {
            fading_angle: 57.0 + 2.0 * f64::from(self.code(Item::PEAK_SENSITIVITY)),
            marks_dead_zones: self.code(Item::DEAD_ZONE) != 0,
            rejects_reflections: self.code(Item::PEAK_WIDTH_FILTER) != 0 || self.code(Item::PEAK_SELECTION) == 5,
        }
    }

    fn code(&self, item: Item) -> u32 {
        self.get(item.address(0)).unwrap_or(0)
    }

    /// The number that the code of `item` stands for in `offered`. `set` keeps every code within its list.
    fn number(&self, item: Item, offered: &[u32]) -> u32 {
        offered[self.code(item) as usize]
    }
}
