//! Enters a calibration in a machine file, and leaves the rest of it as its owner wrote it.

use jiff::civil::Date;
use recontour_formats::number::rounded;
use toml_edit::{DocumentMut, InlineTable, Item, TomlError, Value};

use super::SensorTiming;
use super::result::Calibration;

pub fn updated(
    machine_file: &str,
    calibration: &Calibration,
    day: Date,
    timing: SensorTiming,
) -> Result<String, TomlError> {
    let Calibration { mounting, kinematics, sphere_mm, .. } = calibration;
    let mut document: DocumentMut = machine_file.parse()?;
    let three = |values: &[f64; 3]| values.iter().copied().map(rounded).collect::<Value>();
    let entries = [
        ("mounting", "origin_mm", three(&mounting.origin_mm)),
        ("mounting", "rotate_deg", three(&mounting.rotate_deg)),
        ("mounting", "position_delay_ms", rounded(mounting.position_delay_ms).into()),
        ("kinematics", "table_centre_mm", three(&kinematics.table_centre_mm)),
        ("kinematics", "a_pivot_mm", three(&kinematics.tilt.point_mm.into())),
        ("kinematics.tilt", "point_mm", three(&kinematics.tilt.point_mm.into())),
        ("kinematics.turn", "point_mm", three(&kinematics.turn.point_mm.into())),
        ("calibration", "sphere_mm", three(sphere_mm)),
    ];
    for (table, key, mut value) in entries {
        let mut path = table.split('.').chain([key]);
        let entry = path.try_fold(document.as_item_mut(), |item, name| item.as_table_like_mut()?.get_mut(name));
        if let Some(old) = entry.and_then(Item::as_value_mut) {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
    }
    if let Some(table) = document.get_mut("calibration").and_then(Item::as_table_like_mut) {
        table.insert("date", Item::Value(day.to_string().parse()?));
        let settings = [
            ("averaging_profiles", Value::from(i64::from(timing.averaging_profiles))),
            ("parallel_imaging", timing.parallel_imaging.into()),
        ];
        table.insert("sensor_timing", Item::Value(InlineTable::from_iter(settings).into()));
    }
    Ok(document.to_string())
}
