//! What can be done to any scan as it is read: joining its views, and cleaning it.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use recontour_acquisition::cloud::views;
use recontour_acquisition::cloud::views::MarkedView;
use recontour_adaption::Measurement;
use recontour_formats::{InputError, ParseError};
use recontour_geometry::V3;
use recontour_points::{Cloud, Progress};

use super::progress::Bar;
use super::values::{list, within};
use crate::error::JobError;

const MAX_MARKERS: usize = 300;
/// A cluster counts as stray if it has less than this share of the largest cluster's points.
const STRAY_SHARE: f64 = 0.05;

#[derive(Clone, clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Steps, in their order")]
pub struct Steps {
    /// A further view, which is joined to the first; once for each
    #[arg(long, value_name = "FILE")]
    view: Vec<PathBuf>,
    /// A view's marker points, in any order; once for the first, then once for each --view
    #[arg(long, value_name = "FILE")]
    markers: Vec<PathBuf>,
    /// Three or more of those markers, where they lie in the machining frame
    #[arg(long, value_name = "FILE", requires = "markers")]
    frame: Option<PathBuf>,
    /// Keep what lies in this box
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", value_parser = list::<6>, allow_hyphen_values = true)]
    crop: Option<[f64; 6]>,
    /// A scan or a model of the empty fixture, which is removed
    #[arg(long, value_name = "FILE")]
    fixture: Option<PathBuf>,
    /// What lies this near to the fixture is of it [default: 0.5]
    #[arg(long, value_name = "MM", requires = "fixture", value_parser = |text: &str| within(text, 0.01, 20.0))]
    fixture_gap: Option<f64>,
    /// Remove the small clusters that a gap this wide parts from the rest
    #[arg(long, value_name = "MM", value_parser = |text: &str| within(text, 0.01, 100.0))]
    clusters: Option<f64>,
    /// Remove points that lie unusually far from their K nearest
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(2..=200))]
    outliers: Option<u16>,
    /// By how many standard deviations [default: 2]
    #[arg(long, value_name = "N", requires = "outliers", value_parser = |text: &str| within(text, 0.01, 100.0))]
    sigmas: Option<f64>,
    /// Smooth over each point's K nearest, and leave edges alone
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(6..=200))]
    smooth: Option<u16>,
    /// Reduce to one point in each cube of this edge
    #[arg(long, value_name = "MM", value_parser = |text: &str| within(text, 0.01, 1000.0))]
    voxel: Option<f64>,
}

pub type PointReader<'a> = &'a dyn Fn(&Path) -> Result<Vec<V3>, InputError>;

/// Runs a step, and shows its progress as a bar, or else logs it once a second. At the end it logs the summary that
/// the step returns, and the time taken.
pub fn timed(name: &str, step: impl FnOnce(Progress) -> String) {
    let start = Instant::now();
    let told = Mutex::new(Instant::now());
    let bar = Bar::filling(name);
    let done = step(&|share| {
        if bar.is_shown() {
            bar.set_share(share);
        } else if let Some(mut told) = told.try_lock().ok().filter(|told| told.elapsed() > Duration::from_secs(1)) {
            *told = Instant::now();
            tracing::info!("{name}: {:.0} %", 100.0 * share);
        }
    });
    tracing::info!("{name}: {done}, in {:.3} s", start.elapsed().as_secs_f64());
}

impl Steps {
    pub fn are_none(&self) -> bool {
        *self == Self::default()
    }

    /// Runs all steps on a scan. It keeps all that the joined views have shown, since what is cropped is still there.
    pub fn apply(&self, mut scan: Measurement, read: PointReader) -> Result<Measurement, JobError> {
        if self.are_none() {
            return Ok(scan);
        }
        let joined = self.join(std::mem::take(&mut scan.points), read)?;
        let uncropped = [scan.sighted(), &joined].concat();
        let mut cloud = self.clean_joined(joined, read)?;
        self.reduce(&mut cloud);
        scan.points = cloud.points;
        Ok(scan.cropped_from(uncropped))
    }

    /// Runs all the steps except the last, which is [`Self::reduce`].
    pub fn clean(&self, points: Vec<V3>, read: PointReader) -> Result<Cloud, JobError> {
        self.clean_joined(self.join(points, read)?, read)
    }

    fn clean_joined(&self, points: Vec<V3>, read: PointReader) -> Result<Cloud, JobError> {
        let mut cloud = Cloud::new(points);
        let removed = |count: usize| format!("removed {count} points");
        if let Some([x, y, z, far_x, far_y, far_z]) = self.crop {
            let a = V3::new(x, y, z);
            let b = V3::new(far_x, far_y, far_z);
            let is_inside: Vec<bool> =
                cloud.points.iter().map(|&point| point >= a.inf(&b) && point <= a.sup(&b)).collect();
            timed("crop", |_| removed(cloud.keep(&is_inside)));
        }
        if let Some(fixture) = self.fixture.as_deref().map(read).transpose()? {
            timed("fixture", |_| removed(cloud.remove_near(&fixture, self.fixture_gap.unwrap_or(0.5))));
        }
        if let Some(gap) = self.clusters {
            timed("clusters", |progress| removed(cloud.remove_small_clusters(gap, STRAY_SHARE, progress)));
        }
        if let Some(count) = self.outliers {
            timed("outliers", |progress| {
                removed(cloud.remove_outliers(count.into(), self.sigmas.unwrap_or(2.0), progress))
            });
        }
        if let Some(count) = self.smooth {
            timed("smoothing", |progress| {
                format!("found {:.1} µm of noise", 1e3 * cloud.smooth(count.into(), progress))
            });
        }
        if cloud.points.is_empty() && !self.are_none() {
            return Err(JobError::Usage(
                "no point is left after the steps; check --crop, --fixture and --frame".into(),
            ));
        }
        Ok(cloud)
    }

    pub fn reduce(&self, cloud: &mut Cloud) {
        if let Some(edge) = self.voxel {
            timed("voxels", |_| {
                cloud.reduce(edge);
                format!("left {} points", cloud.points.len())
            });
        }
    }

    fn join(&self, points: Vec<V3>, read: PointReader) -> Result<Vec<V3>, JobError> {
        if !self.markers.is_empty() && self.markers.len() != self.view.len() + 1 {
            let views = self.view.len() + 1;
            return Err(JobError::Usage(format!("there are {views} views; give --markers for each, in their order")));
        }
        let markers = |path: &Path| match read(path)? {
            markers if markers.len() <= MAX_MARKERS => Ok(markers),
            _ => Err(ParseError::new(format!("it has over {MAX_MARKERS} points"), "give only the markers' centres")
                .in_file(path)),
        };
        let of_view =
            |i: usize| self.markers.get(i).map(|path| markers(path)).transpose().map(Option::unwrap_or_default);
        let mut all = vec![MarkedView { points, markers: of_view(0)? }];
        for (i, path) in self.view.iter().enumerate() {
            all.push(MarkedView { points: read(path)?, markers: of_view(i + 1)? });
        }
        let frame = self.frame.as_deref().map(markers).transpose()?;
        let start = Instant::now();
        let joined = views::join(all, frame.as_deref()).map_err(|(view, flaw)| {
            let file = view.map_or(self.frame.as_ref(), |view| self.markers.get(view).or(self.view.get(view - 1)));
            flaw.in_file(file.map_or(Path::new(""), PathBuf::as_path))
        })?;
        if !self.view.is_empty() {
            tracing::info!("views: joined {} points, in {:.3} s", joined.len(), start.elapsed().as_secs_f64());
        }
        Ok(joined)
    }
}
