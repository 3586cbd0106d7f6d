//! Numbers on the command line.

/// Parses a number from `low` to `high`. It may have a decimal point or a decimal comma.
pub fn within(text: &str, low: f64, high: f64) -> Result<f64, String> {
    let value = text.trim().replace(',', ".").parse().ok();
    value.filter(|value| (low..=high).contains(value)).ok_or_else(|| format!("give a number from {low} to {high}"))
}

/// Parses `COUNT` numbers. They are separated by commas, or by semicolons if they have decimal commas.
pub fn list<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let values = text.split(if text.contains(';') { ';' } else { ',' }).map(|value| within(value, -1e7, 1e7));
    let wrong = |_| format!("give {COUNT} numbers between commas, or between semicolons if they have decimal commas");
    values.collect::<Result<Vec<f64>, String>>()?.try_into().map_err(wrong)
}
