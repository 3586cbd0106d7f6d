//! The fleet's worn edges in a cell with a shop's errors.

use recontour_geometry::stats::quantile;

use super::blade::{Blade, Cell, NOSE_TOLERANCE_MM};
use super::verdict::{Cut, Verdict};
use super::{judged, seeds};

/// The share of the cut blades that must be within tolerance, and the share whose truth must lie within the stated
/// uncertainty.
const LEAST_GOOD_SHARE: f64 = 0.95;
const LEAST_COVERED_SHARE: f64 = 0.9;

struct Shares {
    good: f64,
    covered: f64,
    is_any_falsely_in: bool,
}

fn survey(seeds: &[u64], cell: Cell) -> Shares {
    let mut blades: Vec<Blade> = seeds.iter().map(|&seed| Blade::draw(seed)).filter(|it| it.weld.is_none()).collect();
    for blade in &mut blades {
        blade.cell = cell;
    }
    let verdicts = judged(&blades);
    let cuts: Vec<&Cut> = verdicts.iter().filter_map(Verdict::cut).collect();
    let share = |holds: fn(&Cut) -> bool| cuts.iter().filter(|cut| holds(cut)).count() as f64 / cuts.len() as f64;
    let shares = Shares {
        good: share(|cut| cut.form_mm <= NOSE_TOLERANCE_MM),
        covered: share(|cut| cut.rescanned_mm.is_some_and(|(form, within)| (form - cut.form_mm).abs() <= within)),
        is_any_falsely_in: verdicts.iter().any(Verdict::is_falsely_in),
    };
    let spread_um = |of: fn(&Cut) -> f64| {
        let mut values: Vec<f64> = cuts.iter().map(|cut| 1e3 * of(cut)).collect();
        [0.5, 0.95, 1.0].map(|share| quantile(&mut values, share).unwrap())
    };
    println!(
        "{} cut: {:.0} % within tolerance, {:.0} % within the stated uncertainty; median, 95th percentile and worst \
         of the form {:.1?} µm, of the ledge {:.1?} µm, of the stated uncertainty {:.1?} µm",
        cuts.len(),
        100.0 * shares.good,
        100.0 * shares.covered,
        spread_um(|cut| cut.form_mm),
        spread_um(|cut| cut.ledge_mm),
        spread_um(|cut| cut.rescanned_mm.map_or(0.0, |(_, within)| within)),
    );
    shares
}

#[test]
#[ignore = "takes an hour"]
fn trial_cuts_hold_the_tolerance() {
    let Shares { good, covered, is_any_falsely_in } = survey(&seeds("1-120"), Cell::ShopWithTrial);
    assert!(good >= LEAST_GOOD_SHARE && covered >= LEAST_COVERED_SHARE && !is_any_falsely_in);
}

#[test]
#[ignore = "takes half an hour"]
fn no_blind_cut_is_falsely_called_in() {
    assert!(!survey(&seeds("1-120"), Cell::Shop).is_any_falsely_in);
}
