use std::arch::x86_64::{__m128, __m256d, _CMP_NGE_UQ, _CMP_NLE_UQ};

use pulp::cast;
use pulp::x86::V3;

use super::Lanes;

impl Lanes<f64> for V3 {
    type Vector = __m256d;
    type Mask = __m256d;

    #[inline(always)]
    fn load(self, values: [f64; 4]) -> __m256d {
        cast(values)
    }

    #[inline(always)]
    fn store(self, vector: __m256d) -> [f64; 4] {
        cast(vector)
    }

    #[inline(always)]
    fn add_difference(self, base: __m256d, by: __m256d, plus: __m256d, minus: __m256d) -> __m256d {
        let step = self.avx._mm256_mul_pd(by, self.avx._mm256_sub_pd(plus, minus));
        self.avx._mm256_add_pd(base, step)
    }

    #[inline(always)]
    fn choose(self, word: u64, threshold: u32, yes: __m256d, no: __m256d) -> __m256d {
        let draws = self.avx2._mm256_cvtepu16_epi64(cast([word, 0]));
        let below = self.avx2._mm256_sub_epi64(draws, cast([u64::from(threshold); 4]));
        self.avx._mm256_blendv_pd(no, yes, cast(below))
    }

    #[inline(always)]
    fn outside(self, value: __m256d, low: __m256d, high: __m256d) -> __m256d {
        let under = self.avx._mm256_cmp_pd::<_CMP_NGE_UQ>(value, low);
        self.avx._mm256_or_pd(under, self.avx._mm256_cmp_pd::<_CMP_NLE_UQ>(value, high))
    }

    #[inline(always)]
    fn no_lanes(self) -> __m256d {
        self.avx._mm256_setzero_pd()
    }

    #[inline(always)]
    fn either(self, first: __m256d, second: __m256d) -> __m256d {
        self.avx._mm256_or_pd(first, second)
    }

    #[inline(always)]
    fn bits(self, mask: __m256d) -> u32 {
        self.avx._mm256_movemask_pd(mask) as u32
    }
}

impl Lanes<f32> for V3 {
    type Vector = __m128;
    type Mask = __m128;

    #[inline(always)]
    fn load(self, values: [f32; 4]) -> __m128 {
        cast(values)
    }

    #[inline(always)]
    fn store(self, vector: __m128) -> [f32; 4] {
        cast(vector)
    }

    #[inline(always)]
    fn add_difference(self, base: __m128, by: __m128, plus: __m128, minus: __m128) -> __m128 {
        self.sse._mm_add_ps(base, self.sse._mm_mul_ps(by, self.sse._mm_sub_ps(plus, minus)))
    }

    #[inline(always)]
    fn choose(self, word: u64, threshold: u32, yes: __m128, no: __m128) -> __m128 {
        let draws = self.sse4_1._mm_cvtepu16_epi32(cast([word, 0]));
        let below = self.sse2._mm_sub_epi32(draws, cast([threshold.min(1 << 16); 4]));
        self.sse4_1._mm_blendv_ps(no, yes, cast(below))
    }

    #[inline(always)]
    fn outside(self, value: __m128, low: __m128, high: __m128) -> __m128 {
        self.sse._mm_or_ps(self.sse._mm_cmpnge_ps(value, low), self.sse._mm_cmpnle_ps(value, high))
    }

    #[inline(always)]
    fn no_lanes(self) -> __m128 {
        self.sse._mm_setzero_ps()
    }

    #[inline(always)]
    fn either(self, first: __m128, second: __m128) -> __m128 {
        self.sse._mm_or_ps(first, second)
    }

    #[inline(always)]
    fn bits(self, mask: __m128) -> u32 {
        self.sse._mm_movemask_ps(mask) as u32
    }
}
