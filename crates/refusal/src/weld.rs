//! Why a welded blade is refused.

#[derive(Clone, Debug, thiserror::Error)]
pub enum WeldRefusal {
    #[error(
        "only {:.0} % of the scan lies on the nominal model; check that the scan and the part file belong together, \
         the scan's unit, and the clamping or the pairs in [weld]",
        100.0 * share
    )]
    NotFound { share: f64 },

    #[error("the scan fits the nominal model about equally well in two poses; give three pairs in [weld]")]
    TwoPoses,

    #[error(
        "the scan is in a frame of its own, and a bare airfoil slides along its span; scan the platform too, give \
         three pairs in [weld], or scan the blade in the machine"
    )]
    SpanLoose,

    #[error("no weld was found: nothing stands {height_mm:.2} mm above the blade; check that this blade was welded")]
    NoWeld { height_mm: f64 },

    #[error("only {points} points lie on clean blade, which is too few to locate it; scan more beside the weld")]
    TooLittleClean { points: usize },

    #[error(
        "the blade is too deformed: at best it is {by_mm:.3} mm out of tolerance {place}; straighten or retire it, or \
         check the tolerances and regions in [weld]"
    )]
    Deformed { place: String, by_mm: f64 },

    #[error("there is not enough material: the weld lacks {by_mm:.3} mm {place}; weld it again there")]
    Underfilled { place: String, by_mm: f64 },

    #[error("the allowance is not uniform: at best it is {by_mm:.3} mm further from its mean than evenness_mm {place}")]
    Uneven { place: String, by_mm: f64 },

    #[error(
        "there is not enough material: the tip is {by_mm:.3} mm too short, {depth_mm:.1} mm behind the leading edge; \
         weld it again there, or check how high the blade is clamped"
    )]
    TooShort { depth_mm: f64, by_mm: f64 },

    #[error(
        "the scan misses part of the weld or its seam {place}, or the weld is over {highest_mm} mm high there; \
         max_gap_mm allows holes of {limit_mm} mm; scan that part again"
    )]
    NotScanned { place: String, highest_mm: f64, limit_mm: f64 },

    #[error("the weld stands past the tip, and the scan does not show all of its top; scan the tip from its end too")]
    TopNotScanned,

    #[error(
        "the model's end face is {misfit_mm:.3} mm from any plain or conical one, so the tip cannot be cut to length; \
         give a model whose tip has no rounding or shroud"
    )]
    OddTip { misfit_mm: f64 },

    #[error(
        "the model has corners or facets that a smooth airfoil misses by {fairing_mm:.3} mm, which is more than \
         tolerance_mm; give a finer model, with round edges"
    )]
    OddModel { fairing_mm: f64 },

    #[error("the blade's location could not be solved ({0}); inspect the scan for stray surfaces")]
    Unsolved(String),
}
