//! What a blade's support does to its cut.

use recontour_adaption::testing::Shape;
use recontour_cam::Setup;
use recontour_refusal::Refusal;
use recontour_refusal::trial::TrialRefusal;

use super::edge::release;

fn held(support: &str) -> Setup {
    Setup::simulated(Shape::THIN.part(&format!("[cutting]\nmaterial = 'Ti-6Al-4V'\n[clamping]\n{support}")))
}

#[test]
fn a_free_blade_is_refused_and_one_whose_support_is_unknown_gets_a_warning() {
    let predicted = |support: &str| release(&held(support)).unwrap().forecast().bending.clone().unwrap();
    let unknown = predicted("");
    let backed = predicted("support = 'along'\nfree_depth_mm = 3");
    assert!(unknown.warnings(0.01, false)[0].contains("by its root alone"), "{unknown:?}");
    assert!(backed.bending_mm < 0.01 && backed.force_n == unknown.force_n, "{backed:?}");

    let mut free = held("support = 'root'");
    free.machine.accuracy.max_correction_mm = 0.9 * unknown.bending_mm;
    assert!(matches!(release(&free).err(), Some(Refusal::Trial(TrialRefusal::BendsTooFar { .. }))));
}
