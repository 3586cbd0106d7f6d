//! Chooses finishing data for a material, by the diameter at which the ball really cuts.

use std::f64::consts::{FRAC_PI_2, PI};

use recontour_formats::{ParseError, settings};
use recontour_machine::Cutter;
use serde::Deserialize;

use super::rules::plain;

const TABLE: &str = include_str!("../../../../config/materials.toml");
const FORMAT: i64 = 1;
/// The diameter of the ball for which the table gives the feed per tooth.
const TABLE_DIAMETER_MM: f64 = 8.0;
/// The finished surface is cut at no less than this share of the material's speed, lest the edge build up.
const LEAST_SPEED_SHARE: f64 = 1.0 / 3.0;
/// The tool's own limits are approached to this share, which leaves room for the rounding of posted words.
const TOOL_LIMIT_SHARE: f64 = 0.95;
/// The exponent of Kienzle's law, by which thinner chips take more force for their size.
const KIENZLE_EXPONENT: f64 = 0.23;

#[derive(Deserialize)]
struct Table {
    material: Vec<Material>,
}

#[derive(Clone, Deserialize)]
pub struct Material {
    names: Vec<String>,
    speed_m_min: f64,
    feed_per_tooth_mm: f64,
    pub modulus_n_mm2: f64,
    /// The specific cutting force of a chip that is 1 mm thick.
    unit_force_n_mm2: f64,
}

impl Material {
    pub fn find(name: &str) -> Result<Self, ParseError> {
        let all = settings::parse::<Table>(TABLE, FORMAT)?.material;
        let found = all.iter().find(|material| material.names.iter().any(|known| plain(known) == plain(name)));
        found.cloned().ok_or_else(|| {
            let known: Vec<&str> = all.iter().filter_map(|material| Some(material.names.first()?.as_str())).collect();
            let remedy = format!("give {}, or leave it out and give spindle_rpm and feed_mm_min", known.join(" or "));
            ParseError::new(format!("there are no cutting data for {name:?}"), remedy).at("material")
        })
    }

    /// Returns the speed at which the top of the deepest cut has the material's cutting speed.
    pub fn spindle_rpm(&self, tool: &Cutter, inclination_deg: f64) -> f64 {
        let from_axis_rad = (inclination_deg.to_radians() + engaged_rad(tool)).min(FRAC_PI_2);
        let at_full_diameter_m_min =
            (self.speed_m_min / from_axis_rad.sin()).min(TOOL_LIMIT_SHARE * tool.max_speed_m_min);
        (1e3 * at_full_diameter_m_min / (PI * tool.diameter_mm)).floor().min(99_999.0)
    }

    pub fn specific_force_n_mm2(&self, chip_mm: f64) -> f64 {
        self.unit_force_n_mm2 / chip_mm.powf(KIENZLE_EXPONENT)
    }

    pub fn feed_per_tooth_mm(&self, tool: &Cutter) -> f64 {
        let for_size_mm = self.feed_per_tooth_mm * (tool.diameter_mm / TABLE_DIAMETER_MM).min(1.0);
        for_size_mm.min(TOOL_LIMIT_SHARE * tool.max_chip())
    }
}

/// Returns the least inclination, in whole degrees, at which the finished surface is cut fast enough.
pub fn inclination_deg(tool: &Cutter) -> f64 {
    let (sin, cos) = engaged_rad(tool).sin_cos();
    sin.atan2(1.0 / LEAST_SPEED_SHARE - cos).to_degrees().round()
}

/// The angle of the ball that is in the material, from the finished surface to the top of the deepest cut.
fn engaged_rad(tool: &Cutter) -> f64 {
    (1.0 - tool.max_depth() / tool.radius()).acos()
}

#[cfg(test)]
mod tests {
    use crate::part::cutting::Cutting;
    use crate::part::file::PartFile;

    fn cutting(tool: &str, keys: &str) -> Result<Cutting, String> {
        let part = "name = 'a'\n[nominal]\nfile = 'a.csv'\nspan_axis = 'x'\nleading_edge = 'z'\n\
                    [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 2\n";
        let file = PartFile::parse(&format!("{part}[tool]\n{tool}\n[cutting]\n{keys}"));
        file.map(|file| file.cutting).map_err(|error| error.to_string())
    }

    #[test]
    fn the_top_of_the_cut_has_the_materials_speed() {
        // An 8 mm ball that is inclined by 15° and 0.8 mm deep cuts at up to 8 sin(15° + 36.9°) = 6.29 mm of diameter.
        let titanium = cutting("", "material = 'ti6al4v'").unwrap();
        assert_eq!((titanium.inclination_deg, titanium.spindle_rpm, titanium.feed_mm_min), (15.0, 4552.0, 2731.0));
        let small = cutting("diameter_mm = 4", "material = 'Inconel-718'").unwrap();
        assert_eq!((small.spindle_rpm, small.feed_mm_min), (4046.0, 849.0));
        assert_eq!(small.speed_and_feed(Some(2023.0)), (2023.0, 424.5));
    }

    #[test]
    fn what_is_given_stays() {
        let given = cutting("", "material = '1.4401'\nspindle_rpm = 1000\nstepover_mm = 0.05").unwrap();
        assert_eq!((given.speed_and_feed(Some(500.0)), given.stepover_mm), ((1000.0, 420.0), 0.05));
        assert!(cutting("", "material = 'wood'").unwrap_err().contains("Ti-6Al-4V or Inconel 718"));
    }
}
