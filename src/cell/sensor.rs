//! The laser line sensor that the machine file chooses.

use std::time::Duration;

use recontour_acquisition::readers::Connect;
use recontour_hal::keyence::Keyence;
use recontour_hal::line_sensor::LineSensor;
use recontour_hal::{Error, Layout, Profile, ProfileSensor, Trigger};

use crate::machine_file::SensorConfig;

pub enum Sensor {
    Keyence { device: Box<Keyence>, sampling_period: Duration },
    Relayed(Box<LineSensor>),
}

impl Connect for SensorConfig {
    type Device = Sensor;

    async fn connect(&mut self) -> Result<Sensor, Error> {
        Ok(match self {
            Self::Keyence(config) => Sensor::Keyence {
                device: Keyence::connect(config).await?.into(),
                sampling_period: Duration::from_secs(1) / config.settings.sampling_frequency_hz.get(),
            },
            Self::Relayed(config) => Sensor::Relayed(LineSensor::connect(config).await?.into()),
        })
    }
}

/// Calls a method of [`ProfileSensor`] on either kind. It is a macro because that cannot be a trait object.
macro_rules! on_sensor {
    ($sensor:expr, $($call:tt)*) => {
        match $sensor {
            Sensor::Keyence { device, .. } => device.$($call)*,
            Sensor::Relayed(device) => device.$($call)*,
        }
    };
}

impl ProfileSensor for Sensor {
    async fn start(&mut self) -> Result<Layout, Error> {
        on_sensor!(self, start().await)
    }

    async fn next_profile(&mut self, profile: &mut Profile) -> Result<(), Error> {
        on_sensor!(self, next_profile(profile).await)
    }

    async fn stop(&mut self) -> Result<(), Error> {
        on_sensor!(self, stop().await)
    }

    fn trigger(&self) -> Trigger {
        on_sensor!(self, trigger())
    }

    fn least_period(&self) -> Option<Duration> {
        match self {
            Self::Keyence { sampling_period, .. } => Some(*sampling_period),
            Self::Relayed(device) => device.least_period(),
        }
    }

    fn device_time(&self) -> Option<Duration> {
        on_sensor!(self, device_time())
    }
}
