//! The fleet's worn edges in a cell with a shop's errors.

use recontour_geometry::stats::quantile;
use recontour_simulators::ErrorSizes;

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

/// Returns the shares of the blades that the cell has scanned, and of those that came as a plain cloud.
fn survey(seeds: &[u64], cell: Cell) -> [Shares; 2] {
    let edges = || seeds.iter().map(|&seed| in_cell(seed, cell)).filter(|blade| blade.weld.is_none());
    [false, true].map(|is_plain| {
        let blades: Vec<Blade> = edges().filter(|blade| blade.is_plain == is_plain).collect();
        shares(if is_plain { "plain clouds" } else { "scans with views" }, &judged(&blades))
    })
}

fn in_cell(seed: u64, cell: Cell) -> Blade {
    let mut blade = Blade::draw(seed);
    blade.cell = cell;
    blade
}

fn shares(name: &str, verdicts: &[Verdict]) -> Shares {
    let cuts: Vec<&Cut> = verdicts.iter().filter_map(Verdict::cut).collect();
    let share = |holds: fn(&Cut) -> bool| cuts.iter().filter(|cut| holds(cut)).count() as f64 / cuts.len() as f64;
    let shares = Shares {
        good: share(|cut| cut.form_mm <= NOSE_TOLERANCE_MM),
        covered: share(|cut| cut.rescanned_mm.is_some_and(|(form, within)| (form - cut.form_mm).abs() <= within)),
        is_any_falsely_in: verdicts.iter().any(Verdict::is_falsely_in),
    };
    let spread_um = |of: fn(&Cut) -> f64| {
        let mut values: Vec<f64> = cuts.iter().map(|cut| 1e3 * of(cut)).collect();
        [0.5, 0.95, 1.0].map(|share| quantile(&mut values, share).unwrap_or(f64::NAN))
    };
    println!(
        "{name}, {} cut: {:.0} % within tolerance, {:.0} % within the stated uncertainty; median, 95th percentile and worst \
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

/// Its plain cloud has a view that lies 28 µm aside.
#[test]
fn no_trial_is_cut_where_an_untold_view_lies_aside() {
    let verdicts = judged(&[in_cell(525, Cell::ShopWithTrial)]);
    assert!(matches!(verdicts[..], [Verdict::Refused { kind: "shifted view", is_true: true, .. }]));
}

/// Blade 715 has a deep notch near its root, and little chord to spare. Blade 636 is thin, and worn to sharp corners.
#[test]
fn a_trial_costs_no_chord_beside_a_notch_and_its_correction_doubles_no_corner() {
    let verdicts = judged(&[715, 636].map(|seed| in_cell(seed, Cell::ShopWithTrial)));
    assert!(verdicts.iter().all(|verdict| verdict.cut().is_some() && !verdict.is_wrong()));
}

/// Its wedge is so thin that the first trial reaches no flank, and leaves little for the second.
#[test]
fn a_shallow_second_trial_is_made_all_the_same() {
    assert!(!judged(&[in_cell(4131, Cell::ShopWithTrial)])[0].is_wrong());
}

#[test]
fn a_film_of_coolant_is_not_taken_for_a_smaller_ball() {
    let mut blade = in_cell(720, Cell::ShopWithTrial);
    blade.shop_errors = ErrorSizes::IDEAL;
    blade.shop_errors.film_mm = 0.012;
    assert!(judged(&[blade])[0].cut().unwrap().form_mm < 0.003);
}

#[test]
#[ignore = "takes half an hour"]
fn trial_cuts_hold_the_tolerance() {
    let [with_views, plain] = survey(&seeds("1-120"), Cell::ShopWithTrial);
    assert!(!with_views.is_any_falsely_in && !plain.is_any_falsely_in);
    assert!(with_views.covered >= LEAST_COVERED_SHARE && with_views.good >= LEAST_GOOD_SHARE);
}

#[test]
#[ignore = "takes ten minutes"]
fn no_blind_cut_is_falsely_called_in() {
    assert!(survey(&seeds("1-120"), Cell::Shop).iter().all(|shares| !shares.is_any_falsely_in));
}
