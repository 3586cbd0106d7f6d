//! A part with several airfoils has one job, and so one record, for each. Its serial number ends in `/` and the
//! airfoil's number.

use recontour_adaption::part::airfoils::Airfoils;

/// Returns the airfoil that a serial number names.
pub fn named_by(serial: &str) -> Option<u16> {
    serial.rsplit_once('/')?.1.parse().ok()
}

/// Returns the serial numbers of the jobs that an order makes. Only `//` before the number orders one airfoil alone,
/// since a blisk's own serial number may end in a `/` and digits.
pub fn serials(airfoils: Option<&Airfoils>, serial: &str) -> Result<Vec<String>, String> {
    let Some(airfoils) = airfoils else { return Ok(vec![serial.into()]) };
    let Some((whole, number)) = serial.rsplit_once("//") else {
        return Ok(airfoils.chosen().into_iter().map(|number| format!("{serial}/{number}")).collect());
    };
    let count = airfoils.count;
    match number.parse::<u16>() {
        Ok(number) if (1..=count).contains(&number) => Ok(vec![format!("{whole}/{number}")]),
        _ => Err(format!("the part has no airfoil {number:?}; after // give a number from 1 to {count}")),
    }
}

#[cfg(test)]
mod tests {
    use recontour_adaption::part::file::PartFile;

    use super::*;

    #[test]
    fn an_order_makes_a_job_for_each_chosen_airfoil_unless_it_names_one() {
        let blisk = PartFile::parse(include_str!("../../config/parts/blisk.toml")).unwrap().airfoils;
        let of = |serial: &str| serials(blisk.as_ref(), serial);
        assert_eq!(of("B/12").unwrap(), ["B/12/1", "B/12/18"]);
        assert_eq!(of("B/12//07").unwrap(), ["B/12/7"]);
        assert!(of("B//46").unwrap_err().contains("1 to 45"));
        assert_eq!(serials(None, "B//7").unwrap(), ["B//7"]);
        assert_eq!([named_by("B/12/18"), named_by("B"), named_by("")], [Some(18), None, None]);
    }
}
