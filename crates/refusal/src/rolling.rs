//! Why a blade is not rolled.

#[derive(Clone, Debug, thiserror::Error)]
pub enum RollingRefusal {
    #[error("the scan shows no airfoil at Z = {z:.1} mm; check the span, and that it runs along Z")]
    NoAirfoil { z: f64 },

    #[error(
        "the scan does not show both sides {place}, and holes may be {limit_mm} mm wide; scan that part again, or roll \
         another region"
    )]
    NotScanned { place: String, limit_mm: f64 },

    #[error(
        "the heads cannot roll {place}: the blade turns too sharply, or the second head finds no flank to press on; \
         roll further from the edge"
    )]
    Unreachable { place: String },

    #[error("the region holds nothing to roll; check its place, its size and the margin")]
    Empty,

    #[error("the two edges are about equally thick; say with --leading-edge where the leading one faces")]
    WhichEdge,

    #[error("the path would have over {most} points; roll less at a time, or widen the step and the rows")]
    TooLong { most: usize },

    #[error("line {line} of the program {cause}")]
    Program { line: usize, cause: String },
}
