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
         needed to judge chord loss; scan the opposite edge or the root too, or scan the blade in the machine"
    )]
    ChordLoose { uncertainty_mm: f64, limit_mm: f64 },

    #[error(
        "the blade has lost {loss_mm:.2} mm of chord at span {span_mm:.1} mm, give or take the {uncertainty_mm:.2} mm \
         to which its scan could be registered, and the limit is {limit_mm} mm; scan the opposite edge or the root \
         too, or scan the blade in the machine"
    )]
    NearLimit { span_mm: f64, loss_mm: f64, uncertainty_mm: f64, limit_mm: f64 },

    #[error(
        "the scan shows the surface twice {place}, {apart_mm:.3} mm apart, so one of its views lies beside the others; \
         calibrate the scanner and scan again, or give the views as files of their own with --view"
    )]
    Doubled { place: String, apart_mm: f64 },

    #[error(
        "the scanned edge is {scan_mm:.2} mm long, {:.1} % more than the whole model's {model_mm:.2} mm; check the \
         scan's scale, and that the model is of this part and of all its span",
        100.0 * (scan_mm / model_mm - 1.0)
    )]
    Longer { scan_mm: f64, model_mm: f64 },

    #[error(
        "the blade is cambered the other way: behind the edge it bows by {scan_mm:.3} mm to one side, and the model by \
         {model_mm:.3} mm to the other; check whether the scan or the model is mirrored, or of the opposite hand"
    )]
    Mirrored { model_mm: f64, scan_mm: f64 },

    #[error(
        "each flank is {by_mm:.3} mm thicker than the model's, and flank_tolerance_mm is {tolerance_mm}; check that the \
         scan and the part file belong together, or raise that key in [clamping]"
    )]
    Thicker { by_mm: f64, tolerance_mm: f64 },

    #[error(
        "by {datum}, the edge stands {by_mm:.2} mm ahead of a new blade's at span {span_mm:.1} mm; check the clamping, \
         the scan's scale, and that the scan and the part file belong together"
    )]
    Ahead { span_mm: f64, by_mm: f64, datum: &'static str },
}
