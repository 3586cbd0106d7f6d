//! Measurement settings: as the machine file spells them, and as the controller numbers them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::sensor::Trigger;

/// Where the controller keeps a setting. A setting that exists once per head is addressed for head A.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    /// 0x02 for common settings, 0x10 plus the program's number for the rest.
    pub scope: u8,
    /// The group within the scope.
    pub category: u8,
    /// The setting within the group.
    pub item: u8,
}

impl Address {
    pub(super) fn word(self) -> u32 {
        u32::from_le_bytes([self.scope, self.category, self.item, 0])
    }

    pub(super) fn from_word(word: u32) -> Self {
        let [scope, category, item, _] = word.to_le_bytes();
        Self { scope, category, item }
    }
}

/// A setting that the driver reads or writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Item {
    /// The machine file's key, or a description if it has none.
    pub name: &'static str,
    /// The highest valid code.
    pub highest: u32,
    common: bool,
    category: u8,
    item: u8,
}

macro_rules! items {
    ($($id:ident = $name:literal, $common:literal, $category:literal, $item:literal, $highest:literal;)*) => {
        impl Item {
            $(#[doc = concat!("`", $name, "`")]
            pub const $id: Self =
                Self { name: $name, common: $common, category: $category, item: $item, highest: $highest };)*
            /// Every setting known here.
            pub const ALL: &[Self] = &[$(Self::$id),*];
        }
    };
}

items! {
    // name, common to all programs, category, item, highest code
    OPERATION_MODE = "operation mode", true, 0x00, 0x00, 1;
    PARALLEL_IMAGING = "parallel_imaging", true, 0x00, 0x03, 1;
    TRIGGER_MODE = "trigger", false, 0x00, 0x01, 2;
    SAMPLING_FREQUENCY = "sampling_frequency_hz", false, 0x00, 0x02, 13;
    BATCH = "batch measurement", false, 0x00, 0x03, 1;
    ENCODER_INPUT = "encoder_input", false, 0x00, 0x07, 3;
    ENCODER_SKIPPING = "encoder skipping", false, 0x00, 0x08, 1;
    SKIPPED_COUNTS = "counts_per_trigger", false, 0x00, 0x09, 1000;
    BINNING = "binning", false, 0x01, 0x01, 1;
    X_RANGE = "X range", false, 0x01, 0x02, 2;
    Z_RANGE = "Z range", false, 0x01, 0x03, 2;
    CMOS_SENSITIVITY = "cmos_sensitivity", false, 0x01, 0x05, 3;
    EXPOSURE = "exposure_us", false, 0x01, 0x06, 9;
    IMAGING_MODE = "imaging_mode", false, 0x01, 0x07, 2;
    OPTIMISED_EMISSIONS = "optimised_emissions", false, 0x01, 0x08, 1;
    SYNTHESIS_EMISSIONS = "synthesis_emissions", false, 0x01, 0x09, 1;
    PEAK_SENSITIVITY = "peak_sensitivity", false, 0x01, 0x0F, 5;
    INTERPOLATION = "invalid-point interpolation", false, 0x01, 0x10, 255;
    PEAK_SELECTION = "peak_selection", false, 0x01, 0x11, 5;
    PEAK_WIDTH_FILTER = "peak_width_filter", false, 0x01, 0x12, 1;
    TIME_COMPRESSION = "time compression", false, 0x02, 0x03, 1;
    DEAD_ZONE = "dead_zone_processing", false, 0x02, 0x05, 1;
    MIRROR_X = "mirror X", false, 0x02, 0x06, 1;
    MIRROR_Z = "mirror Z", false, 0x02, 0x07, 1;
    SHIFT_X = "shift X", false, 0x02, 0x08, 0xFFFF_FFFF;
    SHIFT_Z = "shift Z", false, 0x02, 0x09, 0xFFFF_FFFF;
    MEDIAN_X = "median_x_points", false, 0x02, 0x0A, 4;
    SMOOTHING = "smoothing_points", false, 0x02, 0x0B, 6;
    MEDIAN_TIME = "median along time", false, 0x02, 0x0C, 4;
    AVERAGING = "averaging_profiles", false, 0x02, 0x0D, 8;
    HOLD = "invalid-point hold", false, 0x02, 0x0E, 0xFFFF;
    TILT_CORRECTION = "tilt correction", false, 0x02, 0x0F, 1;
    HEIGHT_CORRECTION = "height correction", false, 0x02, 0x10, 1;
}

impl Item {
    /// The settings of the field of view. They are always written as 0, for the full field at the finest pitch. That
    /// limits the rate to 2 kHz, or to 4 kHz with parallel imaging.
    pub const FIELD: [Self; 3] = [Self::BINNING, Self::X_RANGE, Self::Z_RANGE];

    /// Settings that are always written as 0. Otherwise they would change the record format or
    /// the timing, move the calibrated frame, or pass invented points off as measured.
    pub const PINNED: [Self; 9] = [
        Self::BATCH,
        Self::INTERPOLATION,
        Self::TIME_COMPRESSION,
        Self::MIRROR_X,
        Self::MIRROR_Z,
        Self::SHIFT_X,
        Self::SHIFT_Z,
        Self::MEDIAN_TIME,
        Self::HOLD,
    ];

    /// Settings that must be off. The driver checks them but does not write them, because only the first of their 28
    /// bytes, the on/off switch, is known.
    pub const CORRECTIONS: [Self; 2] = [Self::TILT_CORRECTION, Self::HEIGHT_CORRECTION];

    /// The setting's address for `program` (0 to 15).
    pub fn address(self, program: u8) -> Address {
        let scope = if self.common { 0x02 } else { 0x10 | (program & 0x0F) };
        Address { scope, category: self.category, item: self.item }
    }
}

/// A number that the controller does not offer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the sensor does not offer {value}; choose one of {offered:?}")]
pub struct NotOffered {
    /// The number asked for.
    pub value: u32,
    /// The choices.
    pub offered: &'static [u32],
}

/// Defines a setting that takes a number from a fixed list. The controller's code for a number is its place in the
/// list.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident: $($value:literal),*) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(try_from = "u32", into = "u32")]
        pub struct $name(u32);

        impl $name {
            /// The choices, in the controller's order.
            pub const OFFERED: &[u32] = &[$($value),*];

            /// The number.
            pub fn get(self) -> u32 {
                self.0
            }

            fn index(self) -> u32 {
                Self::OFFERED.partition_point(|&value| value < self.0) as u32
            }
        }

        impl TryFrom<u32> for $name {
            type Error = NotOffered;

            fn try_from(value: u32) -> Result<Self, NotOffered> {
                let offered = Self::OFFERED;
                if offered.contains(&value) { Ok(Self(value)) } else { Err(NotOffered { value, offered }) }
            }
        }

        impl From<$name> for u32 {
            fn from(choice: $name) -> u32 {
                choice.0
            }
        }
    };
}

choice! {
    /// Triggers per second.
    Frequency: 10, 20, 50, 100, 200, 500, 1000, 2000, 4000, 4130, 8000, 16000, 32000, 64000
}
choice! {
    /// The longest exposure, in microseconds.
    Exposure: 15, 30, 60, 120, 240, 480, 960, 1920, 5000, 10000
}
choice! {
    /// Emissions per profile in [`ImagingMode::Optimised`].
    OptimisedEmissions: 2, 4
}
choice! {
    /// Emissions per profile in [`ImagingMode::Synthesis`].
    SynthesisEmissions: 3, 5
}
choice! {
    /// How faint a peak still counts; 5 accepts the faintest.
    PeakSensitivity: 1, 2, 3, 4, 5
}
choice! {
    /// Points in the median along X; 1 is off.
    MedianPoints: 1, 3, 5, 7, 9
}
choice! {
    /// Points in the mean along X; 1 is off.
    SmoothingPoints: 1, 2, 4, 8, 16, 32, 64
}
choice! {
    /// Profiles in the mean along time; 1 is off.
    AveragingProfiles: 1, 2, 4, 8, 16, 32, 64, 128, 256
}

/// What makes the controller measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TriggerMode {
    /// The controller's own clock triggers it, at the sampling frequency.
    Continuous = 0,
    /// The encoder input triggers it, at no more than the sampling frequency.
    Encoder = 2,
}

/// How many counts one cycle of a two-phase encoder gives. The one-phase input is not offered, because it does not give
/// the direction of travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EncoderInput {
    /// One count per cycle.
    TwoPhaseX1 = 1,
    /// Two counts per cycle.
    TwoPhaseX2,
    /// Four counts per cycle, one at every edge.
    TwoPhaseX4,
}

/// Encoder counts from one trigger to the next, 1 to 1000. Keyence calls it skipping.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub struct CountsPerTrigger(u32);

impl TryFrom<u32> for CountsPerTrigger {
    type Error = &'static str;

    fn try_from(counts: u32) -> Result<Self, Self::Error> {
        let offered = (1..=Item::SKIPPED_COUNTS.highest).contains(&counts);
        if offered { Ok(Self(counts)) } else { Err("the sensor takes 1 to 1000 counts per trigger") }
    }
}

/// The imager's response curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum CmosSensitivity {
    /// The curve for even, matt surfaces.
    #[serde(rename = "high-precision")]
    HighPrecision,
    /// A curve that covers a wider range of brightness.
    #[serde(rename = "high-dynamic-range-1")]
    HighDynamicRange1,
    /// A curve that covers a wider range than `HighDynamicRange1`.
    #[serde(rename = "high-dynamic-range-2")]
    HighDynamicRange2,
    /// The curve that covers the widest range, for bare metal.
    #[serde(rename = "high-dynamic-range-3")]
    HighDynamicRange3,
}

/// How many images make a profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ImagingMode {
    /// One image makes a profile.
    Standard,
    /// Several images of different brightness are merged.
    Synthesis,
    /// Several images are taken, to find the best light intensity.
    Optimised,
}

/// What to do when a column has several peaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PeakSelection {
    /// Take the strongest.
    Standard,
    /// Take the nearest.
    Near,
    /// Take the farthest.
    Far,
    /// Remove multiple reflections along X.
    RemoveXReflections,
    /// Remove multiple reflections along Y.
    RemoveYReflections,
    /// Report the column as excluded.
    Invalidate,
}

/// The measurement settings. The defaults suit bare metal blades with no matting spray.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What makes the controller measure.
    pub trigger: TriggerMode,
    /// Triggers per second. With an encoder, this is the highest rate at which triggers are accepted.
    pub sampling_frequency_hz: Frequency,
    /// How the encoder's signals are counted.
    pub encoder_input: EncoderInput,
    /// Encoder counts from one trigger to the next.
    pub counts_per_trigger: CountsPerTrigger,
    /// Whether the imager exposes while it is read out. This allows higher rates, but delivers each image one trigger
    /// late.
    pub parallel_imaging: bool,
    /// The imager's response curve.
    pub cmos_sensitivity: CmosSensitivity,
    /// The longest exposure.
    pub exposure_us: Exposure,
    /// How many images make a profile.
    pub imaging_mode: ImagingMode,
    /// Emissions in the optimised mode.
    pub optimised_emissions: OptimisedEmissions,
    /// Emissions in the synthesis mode.
    pub synthesis_emissions: SynthesisEmissions,
    /// How faint a peak still counts.
    pub peak_sensitivity: PeakSensitivity,
    /// What to do when a column has several peaks.
    pub peak_selection: PeakSelection,
    /// Rejects peaks that are too wide.
    pub peak_width_filter: bool,
    /// Marks points that the receiver cannot see.
    pub dead_zone_processing: bool,
    /// The number of points in the median filter along X.
    pub median_x_points: MedianPoints,
    /// The number of points in the mean along X.
    pub smoothing_points: SmoothingPoints,
    /// The number of successive profiles that are averaged.
    pub averaging_profiles: AveragingProfiles,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            trigger: TriggerMode::Continuous,
            sampling_frequency_hz: Frequency(1000),
            encoder_input: EncoderInput::TwoPhaseX4,
            counts_per_trigger: CountsPerTrigger(1),
            parallel_imaging: false,
            cmos_sensitivity: CmosSensitivity::HighDynamicRange3,
            exposure_us: Exposure(960),
            imaging_mode: ImagingMode::Standard,
            optimised_emissions: OptimisedEmissions(2),
            synthesis_emissions: SynthesisEmissions(3),
            peak_sensitivity: PeakSensitivity(4),
            peak_selection: PeakSelection::Standard,
            peak_width_filter: false,
            dead_zone_processing: false,
            median_x_points: MedianPoints(1),
            smoothing_points: SmoothingPoints(1),
            averaging_profiles: AveragingProfiles(1),
        }
    }
}

impl Settings {
    pub(super) fn period(&self) -> Duration {
        Duration::from_secs(1) / self.sampling_frequency_hz.get()
    }

    pub(super) fn triggering(&self) -> Trigger {
        match self.trigger {
            TriggerMode::Continuous => Trigger::FreeRunning { period: self.period() },
            TriggerMode::Encoder => Trigger::Encoder { counts: self.counts_per_trigger.0 },
        }
    }

    /// Everything that the driver writes, as the controller's codes, [`Item::PINNED`] included.
    pub fn codes(&self) -> Vec<(Item, u32)> {
        let chosen = [
            (Item::SAMPLING_FREQUENCY, self.sampling_frequency_hz.index()),
            (Item::PARALLEL_IMAGING, self.parallel_imaging.into()),
            (Item::CMOS_SENSITIVITY, self.cmos_sensitivity as u32),
            (Item::EXPOSURE, self.exposure_us.index()),
            (Item::IMAGING_MODE, self.imaging_mode as u32),
            (Item::OPTIMISED_EMISSIONS, self.optimised_emissions.index()),
            (Item::SYNTHESIS_EMISSIONS, self.synthesis_emissions.index()),
            (Item::PEAK_SENSITIVITY, self.peak_sensitivity.index() + 1),
            (Item::PEAK_SELECTION, self.peak_selection as u32),
            (Item::PEAK_WIDTH_FILTER, self.peak_width_filter.into()),
            (Item::DEAD_ZONE, self.dead_zone_processing.into()),
            (Item::MEDIAN_X, self.median_x_points.index()),
            (Item::SMOOTHING, self.smoothing_points.index()),
            (Item::AVERAGING, self.averaging_profiles.index()),
            (Item::TRIGGER_MODE, self.trigger as u32),
            (Item::ENCODER_INPUT, self.encoder_input as u32),
            (Item::ENCODER_SKIPPING, (self.counts_per_trigger.0 > 1).into()),
            // The controller accepts no count below 2 here, even with skipping off.
            (Item::SKIPPED_COUNTS, self.counts_per_trigger.0.max(2)),
        ];
        chosen.into_iter().chain(Item::PINNED.into_iter().chain(Item::FIELD).map(|item| (item, 0))).collect()
    }
}
