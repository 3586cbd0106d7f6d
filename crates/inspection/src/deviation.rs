//! A cloud's distances from the nominal model after a best fit: `deviation.json`, and its page.

use maud::html;
use nalgebra::Isometry3;
use rayon::prelude::*;
use recontour_adaption::part::Part;
use recontour_adaption::register;
use recontour_adaption::register::Policy;
use recontour_adaption::weld::prelocate;
use recontour_geometry::stats::{quantile, subsample};
use recontour_geometry::{Interval, V3, move_all};
use recontour_refusal::Refusal;
use serde::{Deserialize, Serialize};

use crate::html::{details, document, number_cells, number_heads};
use crate::plot::plot;
use crate::report::Series;
use crate::weld::angles;

const FORMAT: u32 = 1;
/// The cloud is subsampled to this many points for the best fit.
const FITTED: usize = 20_000;
/// The cloud is subsampled to this many points for measuring the deviations.
const MEASURED: usize = 1_000_000;
/// A point further than this from the model is left out of the fit.
const REACH_MM: f64 = 3.0;
const BARS: usize = 60;

#[derive(Deserialize, Serialize)]
pub struct Deviation {
    format: u32,
    part: String,
    /// The motion that was applied to the cloud: a rotation about X, Y and Z in that order, followed by `shift_mm`.
    rotate_deg: [f64; 3],
    shift_mm: [f64; 3],
    points: usize,
    /// The lowest and the highest deviation. A deviation is positive outside the model.
    range_mm: [f64; 2],
    pub mean_mm: f64,
    /// The mean deviation of the points inside the model, and that of the points outside it.
    means_mm: [f64; 2],
    pub standard_deviation_mm: f64,
    /// The distribution in the thirteen classes of Yao et al. (2020). The middle class reaches a twentieth of the way
    /// to the farthest point.
    table: Vec<Class>,
    /// The distribution in classes of equal width. A thousandth of the points is left out at each end.
    histogram: Vec<Class>,
}

#[derive(Deserialize, Serialize)]
struct Class {
    from_mm: f64,
    to_mm: f64,
    points: usize,
}

impl Deviation {
    /// Fits the first `measured` points to the model and measures their deviations. All of `points` are moved by the
    /// fit. Returns the deviations and the whole motion.
    pub fn fit(part: &Part, points: &mut [V3], measured: usize) -> Result<(Self, Isometry3<f64>), Refusal> {
        let start = match part {
            Part::Edge(part) => {
                let found = register::locate(part, &points[..measured], Policy::IfElsewhere)?;
                found.map_or(Isometry3::identity(), |found| found.pose())
            }
            Part::Weld(part) => {
                prelocate::rough(part, &points[..measured], &part.file.weld.pairs, Policy::IfElsewhere)?.location.pose
            }
        };
        let index = part.solid().index();
        let partner = |point: V3| index.nearest(point).filter(|(on, _)| (point - on).norm() < REACH_MM);
        let pose = recontour_points::icp(&subsample(&points[..measured], FITTED), start, &[], &partner).pose;
        move_all(&pose, points);
        let outward = part.solid().mesh.volume().signum();
        let height = |&point: &V3| {
            index.nearest(point).map(|(on, normal)| (point - on).norm().copysign(outward * (point - on).dot(&normal)))
        };
        Ok((
            Self::of(
                &part.file().name,
                pose,
                subsample(&points[..measured], MEASURED).par_iter().filter_map(height).collect(),
            ),
            pose,
        ))
    }

    fn of(part: &str, pose: Isometry3<f64>, mut heights: Vec<f64>) -> Self {
        heights.par_sort_unstable_by(f64::total_cmp);
        let mean = |some: &[f64]| some.iter().sum::<f64>() / some.len().max(1) as f64;
        let classes = |bounds: Vec<f64>| {
            let below = |bound: f64| heights.partition_point(|&height| height < bound);
            bounds
                .array_windows()
                .map(|&[from_mm, to_mm]| Class { from_mm, to_mm, points: below(to_mm) - below(from_mm) })
                .collect()
        };
        let range = Interval::around(heights.iter().copied());
        let (inside, outside) = heights.split_at(heights.partition_point(|&it| it < 0.0));
        let farthest = range.high.max(-range.low).max(0.0) + 1e-6;
        let mean_mm = mean(&heights);
        let half = Interval::new(0.05 * farthest, farthest).divided(6);
        let bulk = Interval::around([0.001, 0.999].map(|share| quantile(&mut heights.clone(), share).unwrap_or(0.0)));
        Self {
            format: FORMAT,
            part: part.into(),
            rotate_deg: angles(&pose),
            shift_mm: pose.translation.into(),
            points: heights.len(),
            range_mm: [range.low, range.high],
            mean_mm,
            means_mm: [mean(inside), mean(outside)],
            standard_deviation_mm: mean(&heights.iter().map(|height| (height - mean_mm).powi(2)).collect::<Vec<f64>>())
                .sqrt(),
            table: classes(half.iter().rev().map(|bound| -bound).chain(half.iter().copied()).collect()),
            histogram: classes(bulk.grown(1e-6).divided(BARS)),
        }
    }

    pub fn page(&self) -> String {
        let share = |class: &Class| 100.0 * class.points as f64 / self.points.max(1) as f64;
        let pair = |[a, b]: [f64; 2]| format!("{a:+.4} and {b:+.4} mm");
        let figures = [
            ("Points measured", self.points.to_string()),
            ("Lowest and highest", pair(self.range_mm)),
            ("Mean", format!("{:+.4} mm", self.mean_mm)),
            ("Means inside and outside the model", pair(self.means_mm)),
            ("Standard deviation", format!("{:.4} mm", self.standard_deviation_mm)),
        ];
        let bar = |it: &Class| [[it.from_mm, 0.0], [it.from_mm, share(it)], [it.to_mm, share(it)], [it.to_mm, 0.0]];
        let bars: Series = self.histogram.iter().flat_map(bar).collect();
        let [x, y] = [0, 1].map(|axis| Interval::around(bars.iter().map(|corner| corner[axis])));
        let titles = ["Deviation, mm; positive outside the model", "Share of points, %"];
        let histogram =
            plot([960.0, 240.0], [x, Interval::new(0.0, 1.08 * y.high)], titles, f64::INFINITY, &[("bars", "", &bars)]);
        let row = |it: &Class| {
            let cells = [
                format!("{:.4}", it.from_mm),
                format!("{:.4}", it.to_mm),
                it.points.to_string(),
                format!("{:.4}", share(it)),
            ];
            html! { tr { (number_cells(cells)) } }
        };
        let body = html! {
            section { (details(figures.map(|(name, value)| (name, Some(value))))) }
            section { h2 { "Histogram" } (histogram) }
            section {
                h2 { "Distribution" }
                table {
                    thead { tr { (number_heads(["From, mm", "Below, mm", "Points", "Share, %"])) } }
                    tbody { @for class in &self.table { (row(class)) } }
                }
            }
        };
        document(&format!("{}: best fit to the nominal model", self.part), body)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_sample_opens_whole() {
        let deviation: Deviation = recontour_testing::reopened(include_str!("../../../tests/samples/deviation-1.json"));
        assert!(deviation.page().contains(r#"class="line bars" d="M "#));
    }

    #[test]
    fn the_table_has_the_published_classes_and_every_point() {
        let deviation = Deviation::of("<b>", Isometry3::identity(), vec![35.6999, -10.0, -1.0, 0.5, 1.5]);
        let table = &deviation.table;
        let counts = deviation.table.iter().map(|class| class.points);
        assert!((table[6].to_mm - 1.785).abs() < 1e-4 && (table[4].from_mm + 13.09).abs() < 1e-4);
        assert!(counts.eq([0, 0, 0, 0, 1, 0, 3, 0, 0, 0, 0, 0, 1]) && deviation.means_mm[0] == -5.5);
        assert!(deviation.page().contains("&lt;b&gt;: best fit"));
    }
}
