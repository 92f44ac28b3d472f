use super::Lanes;

/// Declares each operation once: what it does to one lane, and its AVX instruction.
macro_rules! instructions {
    ($($name:ident($($input:ident),+) = $lane:expr, $avx:ident;)+) => {
        pub(crate) trait Instructions: Copy {
            $(fn $name(self, $($input: Lanes),+) -> Lanes;)+
        }

        impl Instructions for Portable {
            $(#[inline(always)]
            fn $name(self, $($input: Lanes),+) -> Lanes {
                let lane = |$($input: f64),+| $lane;
                [lane($($input[0]),+), lane($($input[1]),+), lane($($input[2]),+), lane($($input[3]),+)]
            })+
        }

        #[cfg(target_arch = "x86_64")]
        impl Instructions for pulp::x86::V3 {
            $(#[inline(always)]
            fn $name(self, $($input: Lanes),+) -> Lanes {
                pulp::cast(self.$avx($(pulp::cast($input)),+))
            })+
        }
    };
}

/// Plain Rust, for any processor.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

instructions! {
    add(a, b) = a + b, add_f64x4;
    sub(a, b) = a - b, sub_f64x4;
    mul(a, b) = a * b, mul_f64x4;
    div(a, b) = a / b, div_f64x4;
    min(a, b) = if a < b { a } else { b }, min_f64x4;
    max(a, b) = if a > b { a } else { b }, max_f64x4;
    and(a, b) = f64::from_bits(a.to_bits() & b.to_bits()), and_f64x4;
    xor(a, b) = f64::from_bits(a.to_bits() ^ b.to_bits()), xor_f64x4;
    sqrt(a) = a.sqrt(), sqrt_f64x4;
    floor(a) = a.floor(), floor_f64x4;
    round(a) = a.round_ties_even(), round_f64x4;
}
