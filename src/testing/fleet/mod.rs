//! Random blades through the whole cycle in simulated time, judged on the simulator's true workpiece.
//!
//! [`blade`] draws one, [`shop`] scans and cuts it, and [`verdict`] holds the outcome against the truth.
//! `FLEET=1-200` picks the seeds of the long run, and `FLEET_OUT` names a folder that keeps each blade's files.

mod blade;
mod shop;
mod verdict;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::blade::Blade;
use self::verdict::Verdict;

/// Prints each blade and the counts, and fails if a blade was cut wrongly.
fn survey(seeds: impl IntoIterator<Item = u64>) -> Vec<Verdict> {
    let judged = |seed: u64| {
        let blade = Blade::draw(seed);
        let verdict = verdict::of(&blade);
        println!("{blade}\n    {verdict}");
        verdict
    };
    let verdicts: Vec<Verdict> = seeds.into_iter().collect::<Vec<u64>>().into_par_iter().map(judged).collect();
    let mut counts = BTreeMap::<String, usize>::new();
    verdicts.iter().for_each(|verdict| *counts.entry(verdict.class()).or_default() += 1);
    counts.iter().for_each(|(class, count)| println!("{count:4} {class}"));
    println!("at worst: {}", verdict::worst(&verdicts));
    assert!(!verdicts.iter().any(Verdict::is_wrong), "a blade was cut wrongly");
    verdicts
}

#[test]
fn random_blades_are_cut_in_tolerance_or_refused() {
    // A dull spot, lost profiles, a swept edge whose last slices are ragged, and a thin nose in much noise.
    let classes: Vec<String> = survey([1, 2, 171, 381]).iter().map(Verdict::class).collect();
    assert!(classes[..2].iter().all(|class| class.contains("true reason")), "{classes:?}");
    assert_eq!(classes[2..], ["in tolerance"; 2]);
}

#[test]
#[ignore = "takes several minutes"]
fn no_blade_of_a_fleet_is_cut_wrongly() {
    let seeds = std::env::var("FLEET").unwrap_or("1-200".into());
    let range = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        first.parse::<u64>().unwrap()..=last.parse().unwrap()
    };
    assert!(!survey(seeds.split(',').flat_map(range)).is_empty());
}
