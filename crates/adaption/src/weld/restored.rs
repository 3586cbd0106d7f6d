//! A welded blade once it is located: its target, the material that stands on the target, and the checks before a cut.

use recontour_cutting::Material;
use recontour_geometry::chart::Chart;
use recontour_geometry::stats::{spread, subsample};
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V3};
use recontour_refusal::Refusal;
use recontour_refusal::weld::WeldRefusal;

use super::{damage, grid, locate, rebuild, regions, relief};
use crate::edge::target::Target;
use crate::part::WeldPart;
use crate::register::Policy;
use crate::weld::cap::{Cap, Top};
use crate::weld::damage::WeldDamage;
use crate::weld::grid::Grid;
use crate::weld::locate::Account;
use crate::weld::location::{END_BAND_MM, Location};
use crate::weld::rebuild::Skin;
use crate::weld::regions::{Region, Spot};
use crate::weld::relief::{Relief, ReliefSample};

/// A scan is refused if its points beside the weld scatter about the target by more than this.
pub(crate) const MAX_NOISE_MM: f64 = 0.03;

/// A lack of material counts only if it exceeds both this depth in millimetres and this multiple of the samples'
/// scatter.
pub(crate) const HOLLOW: (f64, f64) = (0.01, 5.0);

/// The scan must show the blade up to this distance round the region that is cut.
pub(crate) const SURROUNDINGS_MM: f64 = 1.0;

pub struct Restored<'a> {
    pub blade: &'a WeldPart,
    pub location: Location,
    pub(super) skin: Skin,
    /// The flanks and edges as they should be after the cut, in the scan's frame.
    pub target: Chart,
    /// The scan, with its samples' heights measured above the target.
    pub relief: Relief,
    pub spots: Vec<Spot>,
    /// For each cell of the grid, whether it is cut.
    pub repaired: Vec<bool>,
    /// For each cell that is cut, the height of the material above the target, in millimetres. It is 0 for the others.
    pub standing: Vec<f64>,
    pub cap: Cap,
}

impl<'a> Restored<'a> {
    /// Locates the blade in a scan and builds its target. The blade may still lack material: see
    /// [`Self::check_material`]. If the points are in a frame of their own, they are moved into the model's frame.
    pub fn locate(
        blade: &'a WeldPart,
        points: &mut [V3],
        policy: Policy,
        account: &mut Account,
    ) -> Result<Self, Refusal> {
        let grid = blade.grid();
        let (rigid, bent) = locate::coarse_align(blade, points, &blade.file.weld.pairs, policy, account)?;
        tracing::debug!("found the blade");
        let mut relief = Relief::measure(grid, &bent, points);
        damage::check_layers(grid, &relief)?;
        let (repaired, spots) = regions::split(blade, &bent, &relief, points)?;
        tracing::debug!("found the weld");
        // No model fits a blade with a wide notch. If the fit fails and there is such a notch, the refusal names the
        // notch.
        let damage = || WeldDamage::find(blade, &repaired, &relief, 0.0).beside_weld(blade);
        let location = locate::fine_align(blade, &rigid, bent, &spots, account)
            .map_err(|misfit| damage().unwrap_or(misfit.into()))?;
        tracing::debug!("located the model");

        relief.relocate(grid, &location);
        let skin = Skin::fit(&blade.airfoil, &relief.samples, &spots);
        for sample in relief.samples.iter_mut() {
            sample.height_mm -= skin.at(sample.s, sample.t);
        }
        let target = rebuild::surface(&blade.airfoil, &location, &skin);
        let cap = Cap::measure(blade, &location, &relief, &repaired);
        let standing = standing(grid, &relief, &repaired);
        let restored = Self { blade, location, skin, target, relief, spots, repaired, standing, cap };
        account.noise_mm = restored.noise(points);
        match account.noise_mm {
            Some(noise_mm) if noise_mm > MAX_NOISE_MM => Err(Refusal::NoisyScan { noise_mm, limit_mm: MAX_NOISE_MM }),
            _ => Ok(restored),
        }
    }

    /// Returns the scatter of a scan's unfiltered points about the target beside the weld, as a robust standard
    /// deviation in millimetres.
    pub fn noise(&self, points: &[V3]) -> Option<f64> {
        let grid = self.blade.grid();
        let feet = subsample(points, 6000).into_iter().map(|point| self.target.foot(point));
        let is_clean = |cell: usize| grid.is_on_blade(cell) && !self.repaired[cell] && cell >= grid.columns;
        spread(feet.filter(|foot| grid.cell(foot.s, foot.t).is_some_and(is_clean)).map(|foot| foot.height_mm))
    }

    /// Returns the heights of the clean samples above the target, in millimetres.
    pub fn misfits(&self) -> impl Iterator<Item = f64> {
        self.relief
            .samples
            .iter()
            .zip(&self.spots)
            .filter(|(_, spot)| spot.is_clean())
            .map(|(sample, _)| sample.height_mm)
    }

    /// Checks that the predicted blade lies inside the material: the weld is not underfilled, and the blade is not too
    /// short.
    pub fn check_material(&self) -> Result<(), WeldRefusal> {
        let grid = self.blade.grid();
        let least = self.blade.file.weld.min_allowance_mm;
        let lack = |(sample, spot): (&ReliefSample, &Spot)| {
            let cell = grid.cell(spot.s, spot.t).filter(|_| spot.s < self.blade.airfoil.levels.high - END_BAND_MM)?;
            let needed = if spot.region == Region::Weld { least } else { -self.blade.lack_allowed_mm(spot.s, spot.t) };
            self.repaired[cell].then_some((needed - sample.height_mm, spot.s, spot.t))
        };
        let worst = self.relief.samples.iter().zip(&self.spots).filter_map(lack).max_by(|a, b| a.0.total_cmp(&b.0));
        match worst.filter(|&(by_mm, ..)| by_mm > HOLLOW.0.max(HOLLOW.1 * spread(self.misfits()).unwrap_or(0.0))) {
            Some((by_mm, s, t)) => Err(WeldRefusal::Underfilled { place: self.blade.airfoil.name(s, t), by_mm }),
            None => self.cap.check_length(self.blade),
        }
    }

    /// Tells whether a place lies on a worn edge, and lay under the target before the cut.
    pub fn was_worn(&self, s: f64, t: f64) -> bool {
        let height_mm = self.blade.grid().cell(s, t).and_then(|cell| self.relief.height(cell));
        self.blade.lack_allowed_mm(s, t) > 0.0 && height_mm.is_some_and(|height_mm| height_mm < HOLLOW.0)
    }

    /// Finds the sharp damage in a scan. `relief` must have heights above the target.
    pub fn damage(&self, relief: &Relief, points: &[V3]) -> WeldDamage {
        WeldDamage::find(self.blade, &self.repaired, relief, self.noise(points).unwrap_or(0.0))
    }

    /// Refuses a blade that the cut cannot make good.
    pub fn check(&self, damage: &WeldDamage) -> Result<(), Refusal> {
        self.check_material().and_then(|()| self.check_scanned())?;
        damage.check(self.blade)
    }

    /// Checks that the model and the scan both describe all that would be cut.
    pub fn check_scanned(&self) -> Result<(), WeldRefusal> {
        if self.blade.airfoil.fairing_mm > self.blade.tolerance_mm {
            return Err(WeldRefusal::OddModel { fairing_mm: self.blade.airfoil.fairing_mm });
        }
        self.check_covered(&self.relief).and_then(|()| self.cap.check_cuttable(self.blade))
    }

    pub fn check_covered(&self, relief: &Relief) -> Result<(), WeldRefusal> {
        let grid = self.blade.grid();
        let limit_mm = self.blade.file.repair.max_gap_mm;
        let near = grid.grown(&self.repaired, SURROUNDINGS_MM);
        let needed = (0..grid.cells()).filter(|&cell| near[cell] && grid.is_on_blade(cell));
        let widest = needed.max_by(|&a, &b| relief.gap(a).total_cmp(&relief.gap(b)));
        // A sample stands for all the points of its cell, so it may lie one cell further off than the nearest of them.
        match widest
            .filter(|&cell| relief.gap(cell) > 0.5 * limit_mm + 1.5 * grid::ROW_MM)
            .map(|cell| grid.middle(cell))
        {
            Some((s, t)) => Err(WeldRefusal::NotScanned {
                place: self.blade.airfoil.name(s, t),
                highest_mm: relief::HIGHEST_MM,
                limit_mm,
            }),
            None => Ok(()),
        }
    }

    /// Measures a later scan of the same clamping. Returns its relief, with heights above the target, and its top.
    pub fn measure(&self, points: &[V3]) -> (Relief, Top) {
        let relief = self.relief_of(&self.location, points);
        let top = Top::measure(self.blade, &self.location, &relief);
        (relief, top)
    }

    /// Moves a later scan of any clamping rigidly onto the target, and returns its relief with heights above the
    /// target.
    pub fn measure_elsewhere(&self, points: &mut [V3]) -> Result<Relief, Refusal> {
        let (rigid, _) = locate::coarse_align(self.blade, points, &[], Policy::IfElsewhere, &mut Account::default())?;
        let mut location = self.location.clone();
        let tried = subsample(points, 6000);
        let freedom = rigid.freedom(&rigid.touches(self.blade, &tried));
        location.settle(self.blade, &tried, &freedom.projection, 2.0 * self.blade.tolerance_mm);
        Ok(self.relief_of(&location, points))
    }

    fn relief_of(&self, location: &Location, points: &[V3]) -> Relief {
        let mut relief = Relief::measure(self.blade.grid(), location, points);
        for sample in relief.samples.iter_mut() {
            sample.height_mm -= self.skin.at(sample.s, sample.t);
        }
        relief
    }

    /// Returns the material that lies just under the target's surface at `s` and `t`.
    pub fn material(&self, s: f64, t: f64) -> Material {
        match &self.blade.patch {
            Some(patch) if patch.contains(self.blade.airfoil.chart.above(s, t, -0.02)) => Material::Patch,
            _ if self.blade.grid().read(&self.standing, s, t) > regions::TOE_MM.0 => Material::Filler,
            _ => Material::Base,
        }
    }

    /// Returns the areas that are cut, in mm²: first on the flank where `t` is below 0.5, then on the other flank.
    pub fn areas(&self) -> [f64; 2] {
        let grid = self.blade.grid();
        let mut areas = [0.0; 2];
        for (row, cells) in self.repaired.chunks(grid.columns).take(grid.rows_on_blade).enumerate() {
            let wedges = if cells.contains(&true) { grid.wedges(row) } else { Vec::new() };
            for (column, wedge) in wedges.iter().enumerate().filter(|&(column, _)| cells[column]) {
                areas[2 * column / grid.columns] += wedge.area_mm2;
            }
        }
        areas
    }

    /// Replaces the stock with the relief of a later scan, and keeps the target. `relief` must have heights above the
    /// target.
    pub fn restock(&mut self, relief: Relief) {
        self.standing = standing(self.blade.grid(), &relief, &self.repaired);
        self.cap = Cap::measure(self.blade, &self.location, &relief, &self.repaired);
        (self.relief, self.spots) = (relief, Vec::new());
    }

    /// Returns the range of `s` that is cut, up to the end face.
    pub fn extent(&self) -> Interval {
        self.blade.grid().extent(&self.repaired).grown(0.5 * grid::ROW_MM).within(self.blade.airfoil.levels)
    }

    /// Returns the greatest height of material above the target on the flanks, in millimetres.
    pub fn deepest(&self) -> f64 {
        let on_blade = self.blade.grid().rows_on_blade * self.blade.airfoil.columns;
        self.standing[..on_blade].iter().copied().fold(0.0, f64::max)
    }

    /// Returns the target for export. It goes all round the airfoil, over [`Self::extent`] and a margin at each end.
    pub fn exported(&self) -> Target {
        let stations = self.extent().grown(2.0).within(self.blade.airfoil.levels).stepped(1.0);
        let sites = Interval::new(0.0, 1.0).divided(self.blade.airfoil.columns);
        let ring = |&s: &f64| sites.iter().map(|&t| self.target.surface.at(s, t)).collect::<Vec<V3>>();
        let surface = Surface::through(&stations, &sites, &stations.iter().map(ring).collect::<Vec<_>>());
        Target { pieces: vec![surface.along.domain()], surface, deepest_cut_mm: self.deepest(), burrs: Vec::new() }
    }
}

pub(crate) fn standing(grid: Grid, relief: &Relief, repaired: &[bool]) -> Vec<f64> {
    (0..grid.cells()).map(|cell| relief.height(cell).filter(|_| repaired[cell]).unwrap_or(0.0)).collect()
}
