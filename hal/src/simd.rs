//! The choice of vector instructions, made at run time.

/// What the kernels that handle every point may use. Each gives the same bits as its scalar twin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simd {
    avx2: bool,
}

impl Simd {
    /// Nothing but what every processor of the build's target has.
    pub const SCALAR: Self = Self { avx2: false };

    /// The best that this processor has.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self { avx2: std::arch::is_x86_feature_detected!("avx2") };
        #[cfg(not(target_arch = "x86_64"))]
        Self::SCALAR
    }

    /// True only if this processor has AVX2. Unsafe code relies on that.
    pub fn has_avx2(self) -> bool {
        self.avx2
    }
}
