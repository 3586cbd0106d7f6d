//! What every [`CellIo`] must do, whatever its link.

use std::time::Duration;

use recontour_hal::{CellIo, Inputs, Outputs};
use recontour_simulators::modbus::{Plc, PlcFault};

pub const ALL_ON: Outputs = Outputs { program_ready: true, laser_enable: true };

/// `plc` has a watchdog too slow to bite.
pub async fn cell_io(mut io: impl CellIo, plc: &Plc) {
    assert!(plc.outputs() == Outputs::default() && !plc.laser_enabled());
    for bits in 0..16 {
        let [cycle_start, door_closed, program_ready, laser_enable] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
        plc.set_cycle_start(cycle_start);
        plc.set_door_closed(door_closed);
        let outputs = Outputs { program_ready, laser_enable };
        assert_eq!(io.exchange(outputs).await.unwrap(), Inputs { cycle_start, door_closed });
        assert_eq!((plc.outputs(), plc.laser_enabled()), (outputs, laser_enable && door_closed));
    }

    // The door needs no help from us.
    plc.set_door_closed(false);
    assert!(plc.outputs().laser_enable && !plc.laser_enabled());

    // An exchange that is given up neither answers the next one nor overtakes it.
    for round in 0..10 {
        let _ = tokio::time::timeout(Duration::from_millis(round / 2), io.exchange(ALL_ON)).await;
        plc.set_cycle_start(round % 2 == 0);
        assert_eq!(io.exchange(Outputs::default()).await.unwrap().cycle_start, round % 2 == 0);
        assert_eq!(plc.outputs(), Outputs::default());
    }

    plc.set_fault(Some(PlcFault::CablePulled));
    for _again in 0..2 {
        let error = io.exchange(ALL_ON).await.unwrap_err();
        assert!(error.is_transient() && !error.address.is_empty(), "{error}");
    }
    assert_eq!(plc.outputs(), Outputs::default());
}
