//! What the report of a weld hands on.

use recontour_adaption::register::Policy;
use recontour_adaption::testing::Vane;
use recontour_adaption::weld::{Account, Restored};
use recontour_cam::Setup;

use crate::report::Report;

#[test]
fn the_region_of_a_patch_is_given_as_a_part_file_would_give_it() {
    let setup = Setup::simulated(Vane::part("", &[]));
    let mut points = Vane { bend: 0.8 }.scan(&|z, u| Vane::patch(z, u) - 0.02);
    let blade = setup.part.weld();
    let restored = Restored::locate(blade, &mut points, Policy::Never, &mut Account::default()).unwrap();
    let mut report = Report::new(&setup, false);
    crate::weld::describe(&restored, Default::default(), &mut report);
    let handed_on = report.weld.unwrap().region.unwrap();
    let ends = [handed_on.span_mm, handed_on.depth_mm.unwrap()].concat();
    assert!(ends.iter().zip([23.6, 32.4, 10.6, 19.4]).all(|(end, wanted)| (end - wanted).abs() < 0.6), "{ends:?}");
}
