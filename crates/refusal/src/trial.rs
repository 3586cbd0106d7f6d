//! Why a trial cut is not made, or leads to no finishing cut.

#[derive(Clone, Debug, thiserror::Error)]
pub enum TrialRefusal {
    #[error(
        "a trial cut must leave {stock_mm} mm, and nowhere does more than {deepest_mm:.3} mm stand on the target; raise \
         min_stock_mm, lower worst_error_mm in [accuracy] if the machine allows, or leave out trial_cut"
    )]
    NothingToCut { stock_mm: f64, deepest_mm: f64 },

    #[error(
        "the cut would bend the blade by about {bending_mm:.3} mm at span {span_mm:.1} mm, and max_correction_mm is \
         {limit_mm}; support the blade nearer to the edge, or lower the feed or the stepover"
    )]
    BendsTooFar { span_mm: f64, bending_mm: f64, limit_mm: f64 },

    #[error(
        "one of the scan's views lies {offset_mm:.3} mm beside the others, and a trial cut would take that for an error of \
         the mill; calibrate the scanner, or give a recording or the eight columns, which tell the views apart"
    )]
    ViewAside { offset_mm: f64 },

    #[error("the scan after the cut has other views than the first; scan with the same program, and export it alike")]
    OtherViews,

    #[error(
        "the scan after the cut shows only {percent:.0} % of that cut; check that the program has run to its end, that \
         the blade is clean, and that this is the right scan"
    )]
    NotSeen { percent: f64 },

    #[error(
        "the cut shows an error of {error_mm:.3} mm at span {span_mm:.1} mm, and max_correction_mm is {limit_mm}; measure \
         the tool, and calibrate the machine and the sensor"
    )]
    TooLarge { span_mm: f64, error_mm: f64, limit_mm: f64 },

    #[error(
        "the machine's errors are so uncertain that the cut could miss the nose by {miss_mm:.4} mm, and max_miss_mm is \
         {limit_mm}; clean the blade and scan it again, or raise min_stock_mm so that a trial cuts more of the nose"
    )]
    TooUncertain { miss_mm: f64, limit_mm: f64 },

    #[error(
        "the machine's errors are so uncertain that the cut could lie {deeper_mm:.4} mm too deep on a flank, where it \
         ends only {run_out_mm:.4} mm above the blade; raise run_out_deg, or min_stock_mm so that a trial cuts more"
    )]
    CouldLeaveLedge { deeper_mm: f64, run_out_mm: f64 },
}
