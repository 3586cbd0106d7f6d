//! Verified programs in the form in which a Sinumerik's or a Fanuc's master calls them.

use recontour_cam::post::called;
use recontour_machine::Machine;
use recontour_machine::handshake::Order;
use recontour_refusal::Refusal;

/// Returns a `verified` program of the machine's own dialect as one that runs only under `order`.
pub fn callable(machine: &Machine, order: Order, verified: &str) -> Result<String, Refusal> {
    let text = called::wrap(machine, order, verified);
    recontour_verify::called::check(machine, order, verified, &text)?;
    Ok(text)
}

#[cfg(test)]
mod tests {
    use recontour_adaption::testing::Shape;
    use recontour_cam::Setup;
    use recontour_machine::DialectId;
    use recontour_machine::handshake::Called;

    use super::*;
    use crate::ScanProgram;

    #[test]
    fn a_called_program_with_any_line_left_out_or_one_put_in_is_refused() {
        for (dialect, by_hand) in [DialectId::Sinumerik, DialectId::Fanuc].into_iter().zip([true, false]) {
            let mut setup = Setup::simulated(Shape::THIN.part(""));
            setup.machine.scan_dialect = dialect;
            setup.machine.mounting.by_hand = by_hand;
            let scan = ScanProgram::plan(&setup).unwrap();
            let order = Order { called: Called::Scan, ticket: 345 };
            let text = callable(&setup.machine, order, scan.text()).unwrap();
            let passes =
                |order, text: &str| recontour_verify::called::check(&setup.machine, order, scan.text(), text).is_ok();
            assert!(!passes(Order { ticket: 346, ..order }, &text));
            let lines: Vec<&str> = text.lines().collect();
            for at in 0..lines.len() {
                assert!(!passes(order, &[&lines[..at], &lines[at + 1..]].concat().join("\n")), "{}", lines[at]);
                assert!(!passes(order, &[&lines[..at], &["G0 Z-5."], &lines[at..]].concat().join("\n")), "{at}");
            }
        }
    }
}
