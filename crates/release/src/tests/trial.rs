//! What a trial cut costs.

use recontour_adaption::edge::worn::Worn;
use recontour_adaption::testing::Shape;
use recontour_adaption::{Operation, edge};
use recontour_cam::Setup;

use crate::{Draft, Strategy};

const SHAPE: Shape = Shape { radius: 0.7, span: 40.0 };

#[test]
fn a_trial_is_short_even_beside_a_materials_wide_passes() {
    let mut setup = Setup::simulated(SHAPE.part("[cutting]\nmaterial = 'Ti-6Al-4V'\ntrial_cut = true"));
    setup.machine.accuracy.worst_error_mm = 0.035;
    let part = setup.part.edge();
    let worn = Worn::measure(part, &SHAPE.scan(|_| 1.3)).unwrap();
    let target = edge::target(part, &worn, &edge::seat(part, &worn).unwrap()).unwrap();
    let [trial_minutes, finish_minutes] = [Strategy::Trial, Strategy::Blind].map(|strategy| {
        let release = Draft::plan_as(&setup, &Operation::edge(part, &worn, &target), strategy).verify().unwrap();
        release.figures().cycle_minutes
    });
    assert!(trial_minutes < 0.33 * finish_minutes, "{trial_minutes} and {finish_minutes}");
}
