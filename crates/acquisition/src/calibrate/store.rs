//! Enters a calibration in a machine file, and leaves the rest of it as its owner wrote it.

use jiff::civil::Date;
use recontour_formats::number::rounded;
use toml_edit::{DocumentMut, Item, TomlError, Value};

use super::result::Calibration;

pub fn updated(machine_file: &str, calibration: &Calibration, day: Date) -> Result<String, TomlError> {
    let Calibration { mounting, kinematics, sphere_mm, .. } = calibration;
    let mut document: DocumentMut = machine_file.parse()?;
    let three = |values: &[f64; 3]| values.iter().copied().map(rounded).collect::<Value>();
    let entries = [
        ("mounting", "origin_mm", three(&mounting.origin_mm)),
        ("mounting", "rotate_deg", three(&mounting.rotate_deg)),
        ("mounting", "position_delay_ms", rounded(mounting.position_delay_ms).into()),
        ("kinematics", "table_centre_mm", three(&kinematics.table_centre_mm)),
        ("kinematics", "a_pivot_mm", three(&kinematics.a_pivot_mm)),
        ("calibration", "sphere_mm", three(sphere_mm)),
    ];
    for (table, key, mut value) in entries {
        if let Some(old) = document.get_mut(table).and_then(|table| table.get_mut(key)).and_then(Item::as_value_mut) {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
    }
    if let Some(table) = document.get_mut("calibration").and_then(Item::as_table_like_mut) {
        table.insert("date", Item::Value(day.to_string().parse()?));
    }
    Ok(document.to_string())
}
