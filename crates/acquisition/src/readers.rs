//! The two tasks that read the devices.
//!
//! They only pass data on, through bounded queues, and connect again when a link is lost. An item that finds its queue
//! full is dropped. A dropped profile shows as a gap in the trigger count, and a dropped position as a stall.

use crossbeam_channel::Sender;
use recontour_hal::{AxisSample, AxisSource, Error, Layout, Profile, ProfileSensor};
use tokio::sync::watch;

use crate::backoff::Backoff;
use crate::error::AcquireError;
use crate::profile_queue::ProfileSender;

/// Opens a new link to a device.
pub trait Connect: Send + 'static {
    type Device: Send;

    fn connect(&mut self) -> impl Future<Output = Result<Self::Device, Error>> + Send;
}

impl Connect for recontour_hal::keyence::Config {
    type Device = recontour_hal::keyence::Keyence;

    async fn connect(&mut self) -> Result<Self::Device, Error> {
        Self::Device::connect(self).await
    }
}

/// An item read from a device, and whether it is the first one since the link was lost.
pub struct Read<T> {
    pub item: T,
    pub reconnected: bool,
}

/// A device, with the means to connect to it again.
pub struct Reader<C: Connect> {
    link: C,
    /// The open device. A failed one is dropped before the next is opened, since USB takes one client at a time.
    device: Option<C::Device>,
    backoff: Backoff,
}

impl<C: Connect> Reader<C> {
    pub fn new(link: C, device: C::Device, patience_s: f64) -> Self {
        Self { link, device: Some(device), backoff: Backoff::new(patience_s) }
    }
}

impl<C: Connect<Device: ProfileSensor>> Reader<C> {
    /// Passes profiles to `queue` until `done` changes. The sensor must have been started already, and have this
    /// `layout`.
    pub(crate) async fn profiles(
        mut self,
        layout: Layout,
        mut queue: ProfileSender,
        mut done: watch::Receiver<bool>,
    ) -> Result<(), AcquireError> {
        tokio::select! {
            failed = self.pass_profiles(layout, &mut queue) => return failed,
            _ = done.changed() => {}
        }
        if let Some(sensor) = &mut self.device {
            // The scan is complete, so a failure to stop the sensor does not matter.
            let _ = sensor.stop().await;
        }
        Ok(())
    }

    async fn pass_profiles(&mut self, layout: Layout, queue: &mut ProfileSender) -> Result<(), AcquireError> {
        let mut profile = Profile::new(&layout);
        let mut reconnected = false;
        loop {
            let Some(sensor) = &mut self.device else {
                match self.restart().await {
                    Ok(now) if now != layout => return Err(AcquireError::Changed),
                    Ok(_) => reconnected = true,
                    Err(error) => self.backoff.wait(error).await?,
                }
                continue;
            };
            if let Err(error) = sensor.next_profile(&mut profile).await {
                self.device = None;
                self.backoff.wait(error).await?;
                continue;
            }
            self.backoff.end();
            reconnected &= !queue.push(&profile, sensor.device_time(), reconnected);
        }
    }

    async fn restart(&mut self) -> Result<Layout, Error> {
        let mut sensor = self.link.connect().await?;
        let layout = sensor.start().await?;
        self.device = Some(sensor);
        Ok(layout)
    }
}

impl<C: Connect<Device: AxisSource>> Reader<C> {
    pub async fn positions(
        mut self,
        queue: Sender<Read<AxisSample>>,
        mut done: watch::Receiver<bool>,
    ) -> Result<(), AcquireError> {
        tokio::select! {
            failed = self.pass_positions(&queue) => failed,
            _ = done.changed() => Ok(()),
        }
    }

    async fn pass_positions(&mut self, queue: &Sender<Read<AxisSample>>) -> Result<(), AcquireError> {
        let mut reconnected = false;
        loop {
            match self.next_sample().await {
                Ok(item) => {
                    self.backoff.end();
                    reconnected &= queue.try_send(Read { item, reconnected }).is_err();
                }
                Err(error) => {
                    (self.device, reconnected) = (None, true);
                    self.backoff.wait(error).await?;
                }
            }
        }
    }

    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        match &mut self.device {
            Some(source) => source.next_sample().await,
            None => self.device.insert(self.link.connect().await?).next_sample().await,
        }
    }
}
