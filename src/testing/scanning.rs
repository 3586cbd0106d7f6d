//! A scan in the simulated cell, without its sockets and in simulated time.

use recontour_acquisition::assembler::Assembler;
use recontour_acquisition::cloud::{Filter, Filtered};
use recontour_acquisition::setup::{Devices, ScanSetup};
use recontour_acquisition::{Event, gaps};
use recontour_adaption::Measurement;
use recontour_cam::Setup;
use recontour_hal::{Invalid, Layout};
use recontour_release::ScanProgram;
use recontour_simulators::{Config, Reading, Rehearsal};

use crate::cell::scan;
use crate::error::JobError;
use crate::job::scans;

/// Runs the scan program. An `outage` loses so many profiles, after that share of those that show the blade.
pub fn scanned(
    setup: &Setup,
    filter: &Filter,
    program: &ScanProgram,
    cell: &mut Rehearsal,
    outage: Option<(f64, u32)>,
) -> Result<(Measurement, Filtered), JobError> {
    let machine = &setup.machine;
    let path = program.path();
    let Layout { first_x, pitch, columns } = Rehearsal::LAYOUT;
    let position_period_s = Config::default().quirks.refresh;
    let devices =
        Devices { columns, first_x, pitch, trigger_period_s: Rehearsal::PERIOD, position_period_s, has_clock: false };
    let mut assembler =
        Assembler::new(ScanSetup { station: scan::station(setup, path), devices }, machine.scan.step_mm);

    let seconds = 60.0 * path.views.iter().map(|view| view.sees.length()).sum::<f64>() / path.feed_mm_min;
    let first_lost = |share: f64| (share * seconds / Rehearsal::PERIOD) as u32;
    let lost = outage.map_or(0..0, |(share, count)| first_lost(share)..first_lost(share) + count);
    let mut lit = 0;
    cell.scan(program.text(), |reading| match reading {
        Reading::Profile { arrived, trigger, heights } => {
            lit += u32::from(heights.iter().any(|&height| Invalid::from_code(height).is_none()));
            if !lost.contains(&lit) {
                assembler.feed(Event::Profile { arrived, trigger, encoder: 0, heights });
            }
        }
        Reading::Position { sent, arrived, axes: recontour_hal::Axes { x, y, z, a, c } } => {
            let axes = [x, y, z, a, c].into();
            assembler.feed(Event::Position { sent, arrived, axes, tick: None });
        }
    })?;
    let scan = assembler.finish();
    gaps::check(&scan, path, machine.scan.step_mm)?;
    let filtered = filter.apply(&scan);
    Ok((scans::measurement(filter, &scan, &filtered), filtered))
}
