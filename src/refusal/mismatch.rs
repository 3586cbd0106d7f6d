//! Why a scan cannot be laid on the nominal model.

#[derive(Clone, Debug, thiserror::Error)]
pub enum Mismatch {
    #[error(
        "the scan is of another part, or shows too little of this one: at best, both flanks match the nominal model \
         along {:.0} % of the edge, and {:.0} % of the points near them lie on them; check that the scan and the part \
         file belong together",
        100.0 * edge_share, 100.0 * point_share
    )]
    OtherPart { edge_share: f64, point_share: f64 },

    #[error(
        "the scan fits the nominal model about equally well in two poses, {apart_mm:.1} mm and {apart_deg:.0}° apart; \
         scan more of the blade, with its root, or scan it in the machine"
    )]
    TwoPoses { apart_mm: f64, apart_deg: f64 },

    #[error(
        "the scan does not fix the blade's place along its span to {limit_mm} mm; scan the edge from end to end, or \
         with the blade's tip face or root"
    )]
    SpanLoose { limit_mm: f64 },

    #[error(
        "the scan fixes the blade's place along its chord only to {uncertainty_mm:.2} mm, and {limit_mm:.2} mm is \
         needed to judge chord loss; scan the trailing edge or the root too, or scan the blade in the machine"
    )]
    ChordLoose { uncertainty_mm: f64, limit_mm: f64 },

    #[error(
        "the blade has lost {loss_mm:.2} mm of chord at span {span_mm:.1} mm, give or take the {uncertainty_mm:.2} mm \
         to which its scan could be registered, and the limit is {limit_mm} mm; scan the trailing edge or the root \
         too, or scan the blade in the machine"
    )]
    NearLimit { span_mm: f64, loss_mm: f64, uncertainty_mm: f64, limit_mm: f64 },
}
