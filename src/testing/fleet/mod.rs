//! Random blades through the whole cycle in simulated time, judged on the simulator's true workpiece.
//!
//! [`blade`] draws one, [`rehearsed`] scans and cuts it, and [`truth`] measures it. [`verdict`] holds a cut against that, and
//! [`grounds`] a refusal. `FLEET=1-300` picks the seeds of the long run, and `FLEET_OUT` names a folder that keeps each
//! blade's files.

mod blade;
mod grounds;
mod rehearsed;
mod shop;
mod truth;
mod verdict;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use self::blade::Blade;
use self::verdict::{Cut, Verdict};

const MOST_FALSE_REFUSALS: f64 = 0.05;
/// Much of one blade's cycle is serial, so this many are under way at once.
const AT_ONCE: usize = 2;

/// Returns the seeds that `FLEET` names, or else the `usual` ones.
fn seeds(usual: &str) -> Vec<u64> {
    let range = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        first.parse::<u64>().unwrap()..=last.parse().unwrap()
    };
    std::env::var("FLEET").unwrap_or(usual.into()).split(',').flat_map(range).collect()
}

/// Takes each blade through its cycle, and prints it. Then prints the counts.
fn judged(blades: &[Blade]) -> Vec<Verdict> {
    let next = AtomicUsize::new(0);
    let judge_next = || {
        let blade = blades.get(next.fetch_add(1, Ordering::Relaxed))?;
        let verdict = verdict::of(blade);
        println!("{blade}\n    {verdict}");
        Some(verdict)
    };
    let verdicts: Vec<Verdict> = std::thread::scope(|scope| {
        let workers = [(); AT_ONCE].map(|()| scope.spawn(|| std::iter::from_fn(judge_next).collect::<Vec<Verdict>>()));
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let mut counts = BTreeMap::<String, usize>::new();
    for verdict in verdicts.iter() {
        *counts.entry(verdict.class()).or_default() += 1;
    }
    for (class, count) in counts.iter() {
        println!("{count:4} {class}");
    }
    verdicts
}

/// Fails on a wrong cut, on an "in" that is not, and on too many false refusals.
fn survey(seeds: &[u64]) {
    let verdicts = judged(&seeds.iter().map(|&seed| Blade::draw(seed)).collect::<Vec<Blade>>());
    let cuts = verdicts.iter().filter_map(Verdict::cut);
    let (welds, edges): (Vec<&Cut>, Vec<&Cut>) = cuts.partition(|cut| cut.is_weld);
    summarise("edges", &edges);
    summarise("welds", &welds);

    assert!(!verdicts.iter().any(Verdict::is_wrong), "a blade was cut wrongly");
    assert!(!verdicts.iter().any(Verdict::is_falsely_in), "a blade was called in, and is not");
    let false_refusals = verdicts.iter().filter(|verdict| verdict.is_falsely_refused()).count();
    assert!(false_refusals as f64 <= MOST_FALSE_REFUSALS * seeds.len() as f64, "{false_refusals} false refusals");
}

fn summarise(name: &str, cuts: &[&Cut]) {
    let worst_um = |of: fn(&Cut) -> f64| 1e3 * cuts.iter().map(|cut| of(cut)).fold(0.0, f64::max);
    let covered = |errors: Vec<(f64, f64)>| {
        format!("{} of {}", errors.iter().filter(|(error, doubt)| error.abs() <= *doubt).count(), errors.len())
    };
    let forms = cuts.iter().filter_map(|cut| cut.rescanned_mm.map(|(form, doubt)| (form - cut.form_mm, doubt)));
    let depths = || cuts.iter().flat_map(|cut| &cut.depth_errors_mm).copied();
    println!(
        "{name}: at worst a form of {:.1} µm and a ledge of {:.1} µm; within the stated uncertainty: {} forms, {} chord \
         losses; {} notches misread by {:+.3} to {:+.3} mm",
        worst_um(|cut| cut.form_mm),
        worst_um(|cut| cut.ledge_mm),
        covered(forms.collect()),
        covered(cuts.iter().filter_map(|cut| cut.chord_error_mm).collect()),
        depths().count(),
        depths().fold(0.0, f64::min),
        depths().fold(0.0, f64::max),
    );
}

#[test]
fn the_first_twenty_blades_are_cut_rightly_or_refused() {
    survey(&(1..=20).collect::<Vec<u64>>());
}

/// Its first view lies 24 µm aside, and one side view cannot show that across the blade.
#[test]
fn a_top_view_that_lies_aside_moves_no_flank() {
    survey(&[1084]);
}

#[test]
#[ignore = "takes half an hour"]
fn no_blade_of_a_fleet_is_cut_wrongly() {
    survey(&seeds("1-300"));
}
