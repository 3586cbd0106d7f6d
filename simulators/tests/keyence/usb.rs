//! The driver through libusb, against the device that `tests/checks/usb_bridge.py` mocks.

use recontour_hal::keyence::{self, Keyence, Transfer, UsbConfig};
use recontour_hal::{Profile, ProfileSensor};
use recontour_simulators::sensor::SensorFault;

use crate::common::{cell, sensor_config};
use crate::conformance::conform;
use crate::{bounded, encoder_triggered, follow, patiently, with_encoder};

/// One test, since there is one device.
#[tokio::test]
#[ignore = "needs the mocked device: run it through tests/checks/usb_bridge.py"]
async fn usb() {
    // This comes first, so that no real device is ever touched.
    let ports_file = std::env::var_os("USB_BRIDGE_PORTS").expect("not running under tests/checks/usb_bridge.py");
    let usb = UsbConfig { product_id: 0xFFFE, ..Default::default() };
    let plug_in = || {
        let cell = cell(with_encoder());
        let (commands, stream) = cell.sensor_addresses();
        std::fs::write(&ports_file, format!("{} {}\n", commands.port(), stream.port())).unwrap();
        let config = keyence::Config { address: None, usb: Some(usb), ..sensor_config(&cell) };
        (cell, config)
    };
    let unplug = |cell| {
        std::fs::remove_file(&ports_file).unwrap();
        drop(cell);
    };

    let (cell, config) = plug_in();
    let mut sensor = bounded(patiently(&async || Keyence::connect(&config).await)).await;
    let text = usb.describe().unwrap();
    assert!(text.starts_with("0720:fffe") && text.contains("endpoint 0x82: Bulk IN, packets of 512"), "{text}");
    let missing = UsbConfig { product_id: 1, ..usb }.describe().unwrap_err();
    assert!(missing.is_transient() && missing.to_string().contains("Attached: 0720:fffe"), "{missing}");
    let wrong = keyence::Config { usb: Some(UsbConfig { stream_endpoint: 0x83, ..usb }), ..config.clone() };
    let error = Keyence::connect(&wrong).await.err().unwrap();
    assert!(!error.is_transient() && error.to_string().contains("no bulk endpoint 0x83"), "{error}");
    let taken = Keyence::connect(&config).await.err().unwrap();
    assert!(taken.is_transient() && taken.to_string().contains("busy"), "{taken}");

    let mut profile = Profile::new(&sensor.start().await.unwrap());
    bounded(sensor.next_profile(&mut profile)).await.unwrap();
    cell.inject_sensor_fault(SensorFault::StreamStop).unwrap();
    bounded(follow(&mut sensor, &mut profile, 500)).await;
    drop(sensor);
    unplug(cell);

    for (transfer, encoder) in [(Transfer::Stream, false), (Transfer::Poll, false), (Transfer::Stream, true)] {
        bounded(async {
            while usb.describe().is_ok() {
                tokio::time::sleep(std::time::Duration::from_millis(10)).await;
            }
        })
        .await;
        let (cell, config) = plug_in();
        let config = keyence::Config { transfer, ..if encoder { encoder_triggered(config) } else { config } };
        bounded(conform(&cell, async || Keyence::connect(&config).await)).await;
        unplug(cell);
    }
}
