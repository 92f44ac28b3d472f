use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::{Moments, Significance};

/// Student's test of whether two means differ, assuming equal variances. The statistic is t.
///
/// Two constant samples give t = 0 and p = 1 if they are equal, else an infinite t and p = 0.
pub fn student_t(first: Moments, second: Moments) -> Significance {
    let (m, n) = (first.count() as f64, second.count() as f64);
    let freedom = m + n - 2.0;
    let part = |deviation: f64, count: f64| deviation * ((count - 1.0) / freedom).sqrt();
    let pooled = part(first.deviation(), m).hypot(part(second.deviation(), n));
    t_test(first.mean() - second.mean(), pooled * (1.0 / m + 1.0 / n).sqrt(), freedom)
}

/// Welch's test of whether two means differ, whatever the variances. The statistic is t.
///
/// Two constant samples are treated as by [`student_t`].
pub fn welch_t(first: Moments, second: Moments) -> Significance {
    let error = first.standard_error().hypot(second.standard_error());
    // The Welch-Satterthwaite equation, in ratios so that no fourth power leaves the range.
    let part = |of: Moments| (of.standard_error() / error).powi(4) / (of.count() - 1) as f64;
    t_test(first.mean() - second.mean(), error, 1.0 / (part(first) + part(second)))
}

fn t_test(difference: f64, standard_error: f64, freedom: f64) -> Significance {
    let t = if difference == 0.0 { 0.0 } else { difference / standard_error };
    let p_value = match StudentsT::new(0.0, 1.0, freedom) {
        Ok(distribution) if t.is_finite() => 2.0 * distribution.sf(t.abs()),
        _ => 0.0,
    };
    Significance::new(t, p_value, difference)
}
