//! The four rigid location models of Wu, Wang, Zhang and Luo (2015). Each starts from the result of the one before.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_refusal::weld::WeldRefusal;
use serde::{Deserialize, Serialize};

use super::location::{Freedom, Location, RigidStep, Touch};
use super::program;
use super::program::{Bound, Term};
use super::regions::{Region, Spot};
use crate::part::WeldPart;

/// The weight of a weld point in the fit, where a clean point has 1. With more, an uneven weld would drag the model off
/// the blade.
const WELD_WEIGHT: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    BestFit,
    Tolerances,
    MinimumAllowance,
    UniformAllowance,
}

impl Model {
    pub const ALL: [Self; 4] = [Self::BestFit, Self::Tolerances, Self::MinimumAllowance, Self::UniformAllowance];

    pub fn name(self) -> &'static str {
        ["best fit", "tolerances", "minimum allowance", "uniform allowance"][self as usize]
    }
}

pub struct Solved {
    pub model: Model,
    pub location: Location,
    /// The root mean square of the clean points' heights above the model.
    pub rms_mm: f64,
    /// The reason why the model's constraints cannot be met, or `None` if they are met.
    pub fault: Option<WeldRefusal>,
}

/// Solves the models in order, up to and including the first whose constraints cannot be met.
pub fn solve(
    blade: &WeldPart,
    start: &Location,
    freedom: &Freedom,
    spots: &[Spot],
) -> Result<Vec<Solved>, WeldRefusal> {
    let mut all = Vec::new();
    let mut location = start.clone();
    let mut touches = touch(blade, &location, spots);
    for model in Model::ALL {
        let mut fault = None;
        for _ in 0..4 {
            let solution = step(blade, model, &location, freedom, spots, &touches)?;
            fault = solution.lack.map(|(by_mm, point)| {
                let place = blade.airfoil.name(spots[point].s, spots[point].t);
                match model {
                    Model::MinimumAllowance => WeldRefusal::Underfilled { place, by_mm },
                    Model::UniformAllowance => WeldRefusal::Uneven { place, by_mm },
                    _ => WeldRefusal::Deformed { place, by_mm },
                }
            });
            location.move_by(freedom.projection * solution.step);
            if solution.step.norm() > 1e-4 {
                touches = touch(blade, &location, spots);
            }
            if solution.step.norm() < 0.005 || fault.is_some() {
                break;
            }
        }
        let has_failed = fault.is_some();
        all.push(Solved { model, location: location.clone(), rms_mm: rms(spots, &touches), fault });
        if has_failed {
            break;
        }
    }
    Ok(all)
}

pub fn touch(blade: &WeldPart, location: &Location, spots: &[Spot]) -> Vec<Option<Touch>> {
    spots.par_iter().map(|spot| spot.touch(blade, location)).collect()
}

pub fn rms(spots: &[Spot], touches: &[Option<Touch>]) -> f64 {
    let clean = spots.iter().zip(touches).filter(|(spot, _)| spot.is_clean());
    let squares: Vec<f64> = clean.filter_map(|(_, touch)| Some(touch.as_ref()?.height_mm.powi(2))).collect();
    (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
}

fn step(
    blade: &WeldPart,
    model: Model,
    location: &Location,
    freedom: &Freedom,
    spots: &[Spot],
    touches: &[Option<Touch>],
) -> Result<program::Solution, WeldRefusal> {
    let term =
        |touch: &Touch| Term { height_mm: touch.height_mm, gradient: freedom.projection * location.gradient(touch) };
    let all = spots.iter().zip(touches).enumerate();
    let terms: Vec<(usize, Region, Term)> =
        all.filter_map(|(point, (spot, touch))| Some((point, spot.region, term(touch.as_ref()?)))).collect();
    let welded = || terms.iter().filter(|(_, region, _)| *region == Region::Weld).map(|(.., term)| term);
    let count = welded().count().max(1) as f64;
    let mean_height = welded().map(|term| term.height_mm).sum::<f64>() / count;
    let mean_gradient = welded().map(|term| term.gradient).sum::<RigidStep>() / count;

    let settings = &blade.file.weld;
    let least = settings.min_allowance_mm;
    let even = settings.evenness_mm.unwrap_or(blade.tolerance_mm);
    let mut squares = Vec::new();
    let mut bounds = Vec::new();
    for &(point, region, term) in &terms {
        let mut bound = |from: Model, term: Term, range: Interval| {
            bounds.extend((model >= from).then_some(Bound { term, range, gives_way: model == from, point }));
        };
        match region {
            Region::Platform => squares.push((term, 1.0)),
            Region::Clean(face) => {
                squares.push((term, 1.0));
                bound(Model::Tolerances, term, blade.tolerance_of(face));
            }
            Region::Worn(face) => bound(Model::Tolerances, term, blade.tolerance_of(face)),
            Region::Weld if model >= Model::MinimumAllowance => {
                squares.push((Term { height_mm: term.height_mm - least, ..term }, WELD_WEIGHT));
                bound(Model::MinimumAllowance, term, Interval::new(least, f64::INFINITY));
                let off_mean =
                    Term { height_mm: term.height_mm - mean_height, gradient: term.gradient - mean_gradient };
                bound(Model::UniformAllowance, off_mean, Interval::new(-even, even));
            }
            Region::Weld | Region::Seam => {}
        }
    }
    program::solve(&squares, &bounds)
}
