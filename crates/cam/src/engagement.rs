//! Predicts the cutting conditions of a job's finishing passes, by simulating the flutes on small patches of its stock.

use recontour_adaption::part::file::PartFile;
use recontour_adaption::weld::Restored;
use recontour_cutting::{Angles, Conditions, Material, Patch, Process, Table, Window};
use recontour_geometry::stock::Stock;
use recontour_geometry::{Interval, V3};
use serde::{Deserialize, Serialize};

/// The size of a picture of the machined surface. The first number is the count of dexels per feed per tooth, and also
/// per stepover. The second is the number of passes shown.
const PICTURE: (usize, usize) = (24, 4);
/// The extent of the strip that is simulated across a weld's seam: first into the area that is cut, then out of it.
const STRIP_MM: (f64, f64) = (2.0, 0.5);

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Engagement {
    pub process: Process,
    pub flanks: Vec<Flank>,
    pub min_chip_mm: f64,
    /// The depth of cut below which no chip reaches `min_chip_mm`. It is `None` if no chip does so even in the deepest
    /// cut.
    pub least_depth_mm: Option<f64>,
    /// The share of the area with stock on it where the stock is thinner than `least_depth_mm`. `thin_span_mm` gives
    /// the range of the span in which that is so.
    pub thin_share: f64,
    pub thin_span_mm: Option<[f64; 2]>,
    /// The greatest chip thickness in the deepest cut.
    pub thickest_chip_mm: f64,
    /// The chips across a weld's seam, in the order in which the passes advance.
    pub seam: Vec<Chip>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Flank {
    pub name: String,
    #[serde(flatten)]
    pub angles: Angles,
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The height of the machined surface. Each row runs along the feed, over one feed per tooth.
    pub height_nm: Vec<Vec<i32>>,
    /// The component of the cutting direction along the surface normal, in ten-thousandths. It has the same layout as
    /// `height_nm`.
    pub plunging: Vec<Vec<i32>>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Chip {
    /// The position across the seam, measured outwards from the border of the cut.
    pub at_mm: f64,
    pub thickest_mm: f64,
    pub material: Material,
}

impl Flank {
    pub fn new(process: Process, name: &str, angles: Angles) -> Self {
        let depth = Table::depth(&process);
        let (count, passes) = PICTURE;
        let size = [process.feed_per_tooth_mm, passes as f64 * process.stepover_mm];
        let patch = Patch::new(process, Window { size, counts: [count, passes * count] }, |_| (depth, Material::Base));
        let dexels = patch.cut(angles).dexels;
        let rows = |value: fn(&recontour_cutting::Dexel) -> f64| {
            dexels.chunks(count).map(|row| row.iter().map(|dexel| value(dexel).round() as i32).collect()).collect()
        };
        Self {
            name: name.into(),
            angles,
            conditions: Conditions::settled(process, angles, depth),
            height_nm: rows(|dexel| 1e6 * dexel.height),
            plunging: rows(|dexel| dexel.last.map_or(0.0, |cut| 1e4 * cut.direction[2])),
        }
    }
}

impl Engagement {
    /// Predicts the engagement on these flanks. Returns `None` if no flank is cut, or if the feed per tooth cannot be
    /// simulated.
    pub(super) fn predict(file: &PartFile, stock: &Stock, flanks: &[(&str, Angles)]) -> Option<Self> {
        let (process, &(_, angles)) = file.cutting.process(&file.tool).zip(flanks.first())?;
        let deepest = stock.deepest().min(file.tool.max_depth());
        let min_chip_mm = file.tool.min_chip_mm;
        let least_depth_mm = Conditions::least_depth(process, angles, min_chip_mm, deepest);
        let span_axis: V3 = file.nominal.span_axis.vector().abs();
        let (thin_share, Interval { low, high }) =
            stock.thinner_than(least_depth_mm.unwrap_or(f64::INFINITY), span_axis);
        Some(Self {
            process,
            flanks: flanks.iter().map(|&(name, angles)| Flank::new(process, name, angles)).collect(),
            min_chip_mm,
            least_depth_mm,
            thin_share,
            thin_span_mm: (low <= high).then_some([low, high]),
            thickest_chip_mm: Conditions::of(&Patch::even(process, deepest, 8).cut(angles)).thickest_chip_mm,
            seam: Vec::new(),
        })
    }

    /// Simulates the cut on a strip of the measured weld, and stores its chips in `seam`. The strip crosses the seam
    /// where a line down the span from the weld's highest point meets it.
    pub fn cross_seam(&mut self, restored: &Restored) {
        let grid = restored.blade.grid();
        let standing = &restored.standing;
        let highest = (0..grid.rows_on_blade * grid.columns).max_by(|&a, &b| standing[a].total_cmp(&standing[b]));
        let down = std::iter::successors(highest, |cell| cell.checked_sub(grid.columns));
        let Some((cell, flank)) = down.take_while(|&cell| restored.repaired[cell]).last().zip(self.flanks.first())
        else {
            return;
        };
        let (border, t) = grid.middle(cell);
        let stock = |[_, y]: [f64; 2]| {
            let s = border + STRIP_MM.0 - y;
            (grid.read(standing, s, t), restored.material(s, t))
        };
        let window = Window { size: [self.process.feed_per_tooth_mm, STRIP_MM.0 + STRIP_MM.1], counts: [8, 250] };
        let dexels = Patch::new(self.process, window, stock).cut(flank.angles).dexels;
        let chip = |(i, row): (usize, &[recontour_cutting::Dexel])| {
            Some(Chip {
                at_mm: window.place(i * row.len())[1] - STRIP_MM.0,
                thickest_mm: row.iter().map(|dexel| dexel.thickest_chip).fold(0.0, f64::max),
                material: row.iter().find_map(|dexel| dexel.last)?.material,
            })
        };
        self.seam = dexels.chunks(window.counts[0]).enumerate().filter_map(chip).collect();
    }

    /// Returns a warning if the tool rubs on more than half of the cut. Some rubbing is normal, because every blend
    /// runs out to zero depth somewhere.
    pub fn warning(&self) -> Option<String> {
        let share = 100.0 * self.thin_share;
        let chip = self.min_chip_mm;
        let cause = format!("on {share:.0} % of the cut, no chip is as thick as min_chip_mm, {chip} mm");
        (share > 50.0)
            .then(|| format!("{cause}, so the tool rubs there; raise the feed per tooth, or use a sharper tool"))
    }
}
