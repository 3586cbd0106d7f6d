//! The figures that keep an edge undecided however well it is cut, because its scans cannot tell all.

use recontour_adaption::part::repair::BladeEdge;

use crate::Survey;
use crate::conformance::Conformance;
use crate::figure::{Figure, Mark};

impl Survey<'_> {
    /// A blade that is yet to be polished does not leave as it was measured.
    pub(super) fn polishing_stock(&self) -> Option<Figure> {
        let stock_mm = Some(self.part.file.repair.polish_stock_mm).filter(|&stock_mm| stock_mm > 0.0)?;
        let method = "Stock for polishing: as the part file sets it. The nose's form and radius are judged with it on.";
        let figure = Figure::new("stock for polishing", method, Some(stock_mm), None, None);
        let note = "as planned; inspect the blade again once it is polished";
        Some(Figure { result: Mark::NoTolerance, conformance: Conformance::Undecided, ..figure.noted(note) })
    }

    /// Nearly every leading edge is eroded, so the trailing edge alone does not tell how much chord is left.
    pub(super) fn unseen_wear(&self) -> Option<Figure> {
        let is_unseen =
            self.part.file.repair.edge() == BladeEdge::Trailing && !self.worn.datum.source.is_opposite_edge();
        let method = "Wear of the leading edge: it counts as chord loss where the scan goes round that edge.";
        let figure = Figure::new("wear of the leading edge", method, None, None, None);
        let note = "the chord may be shorter by it; scan round that edge too, or gauge the chord by hand";
        is_unseen.then(|| Figure { conformance: Conformance::Undecided, ..figure.noted(note) })
    }
}
