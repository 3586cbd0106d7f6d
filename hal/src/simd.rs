//! The choice of vector instructions, made at run time.

/// The vector instructions that the per-point kernels may use. Each kernel gives the same bits as its scalar version.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simd {
    avx2: bool,
}

impl Simd {
    /// Allows only the instructions that every processor of the build's target has.
    pub const SCALAR: Self = Self { avx2: false };

    /// Allows the best instructions that this processor has.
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
