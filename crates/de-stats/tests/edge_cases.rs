//! Hand-computed cases, and samples that are empty, constant, extreme or not numbers.

use de_stats::*;

const INFINITY: f64 = f64::INFINITY;

#[test]
fn empty_samples_and_nan_are_errors_everywhere() {
    for (bad, cause) in [(&[][..], "is 0, but"), (&[1.0, f64::NAN], "index 1 is NaN")] {
        let good = &[1.0, 2.0][..];
        let errors = [
            Summary::of(bad).err(),
            Moments::of(bad).err(),
            quantile(bad, 0.5).err(),
            ranks(bad).err(),
            mann_whitney(bad, good).err(),
            van_elteren(&[(good, good), (good, bad)]).err(),
            a12(good, bad).err(),
            wilcoxon_signed_rank(bad, bad).err(),
            friedman(&[bad]).err(),
        ];
        for message in errors.map(|error| error.unwrap().to_string()) {
            assert!(message.contains(cause), "{message}");
        }
    }
    assert!(RunLengths::new([]).is_err() && friedman(&[[0.0; 2]; 0]).is_err());
}

#[test]
fn errors_quote_the_offending_value() {
    for (error, quoted) in [
        (Moments::new(1.0, -2.0, 5).err(), "deviation is -2"),
        (Moments::new(f64::NAN, 2.0, 5).err(), "mean is NaN"),
        (Moments::from_population_deviation(1.0, 2.0, 0).err(), "values is 0"),
        (Summary::of(&[INFINITY]).err(), "is inf"),
        (quantile(&[1.0], 1.5).err(), "share is 1.5"),
        (holm(&[0.1, 1.2]).err(), "is 1.2"),
        (wilcoxon_signed_rank(&[1.0], &[1.0, 2.0]).err(), "1 and 2"),
        (friedman(&[vec![1.0, 2.0], vec![1.0]]).err(), "2 and 1"),
    ] {
        assert!(error.unwrap().to_string().contains(quoted), "{quoted}");
    }
}

#[test]
fn equal_constant_samples_have_no_deviation_and_a_p_value_of_one() {
    for count in [3, 30] {
        let sample = vec![0.1; count];
        let moments = Moments::of(&sample).unwrap();
        assert_eq!((moments.mean(), moments.deviation()), (0.1, 0.0));
        for test in [
            student_t(moments, moments),
            welch_t(moments, moments),
            mann_whitney(&sample, &sample).unwrap(),
            van_elteren(&[(&sample, &sample)]).unwrap(),
            wilcoxon_signed_rank(&sample, &sample).unwrap(),
        ] {
            assert!(test.p_value() == 1.0 && test.direction().is_eq(), "{test:?}");
        }
        assert_eq!(friedman(&[&sample, &sample]).unwrap().p_value(), 1.0);
    }
    assert_eq!(Summary::of(&[7.0]).unwrap().deviation(), 0.0);
}

#[test]
fn different_constant_samples_have_an_infinite_t() {
    let (low, high) = (Moments::of(&[1.0; 3]).unwrap(), Moments::of(&[2.0; 3]).unwrap());
    for test in [student_t(low, high), welch_t(low, high)] {
        assert_eq!((test.statistic(), test.p_value()), (-INFINITY, 0.0));
    }
}

#[test]
fn t_tests_do_not_depend_on_the_scale() {
    let p_values = |scale: f64| {
        let of = |sample: [f64; 3]| Moments::of(&sample.map(|value| value * scale)).unwrap();
        let (a, b) = (of([1.0, 2.0, 4.0]), of([3.0, 7.0, 8.0]));
        [student_t(a, b).p_value(), welch_t(a, b).p_value()]
    };
    for scale in [1e-300, 1e300] {
        assert!(p_values(scale).iter().zip(p_values(1.0)).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

#[test]
fn the_direction_says_whether_the_first_sample_is_less() {
    let (low, high) = ([1.0, 2.0, 9.0], [3.0, 8.0, 8.5]);
    for (a, b, direction) in [(low, high, -1), (high, low, 1)] {
        let t = welch_t(Moments::of(&a).unwrap(), Moments::of(&b).unwrap());
        let tests = [t, mann_whitney(&a, &b).unwrap(), wilcoxon_signed_rank(&a, &b).unwrap()];
        assert_eq!(tests.map(|test| test.direction() as i8), [direction; 3]);
    }
}

#[test]
fn infinities_are_ranked_and_the_two_zeros_tie() {
    assert_eq!(ranks(&[INFINITY, 0.0, INFINITY, -0.0]).unwrap(), [3.5, 1.5, 3.5, 1.5]);
    assert_eq!(quantile(&[1.0, 2.0, INFINITY], 0.5).unwrap(), 2.0);
    assert_eq!(quantile(&[1.0, INFINITY], 0.5).unwrap(), INFINITY);
    let test = wilcoxon_signed_rank(&[INFINITY, INFINITY, 1.0], &[INFINITY, 0.0, 0.0]).unwrap();
    assert_eq!(test.p_value(), 0.5);
}

#[test]
fn a_deviation_that_divides_by_the_count_is_converted() {
    let published = Moments::from_population_deviation(2.0, 1.0, 2).unwrap();
    assert_eq!(published, Moments::of(&[1.0, 3.0]).unwrap());
}

#[test]
fn holm_multiplies_by_the_tests_that_remain_and_never_steps_down() {
    let corrected = holm(&[0.25, 0.03125, 0.75, 0.0390625, 0.625]).unwrap();
    assert_eq!(corrected, [0.75, 0.15625, 1.0, 0.15625, 1.0]);
    assert_eq!(holm(&[0.011, 0.01]).unwrap(), [0.02, 0.02]);
    assert!(holm(&[]).unwrap().is_empty());
}

#[test]
fn a12_counts_a_tie_as_half_a_win() {
    assert_eq!(a12(&[2.0, 3.0], &[1.0, 2.0, 4.0, 5.0]).unwrap(), 3.5 / 8.0);
}

#[test]
fn failures_lengthen_the_expected_running_time_and_cap_the_distribution() {
    let attempts = [30, 10, 10].map(RunLength::success).into_iter();
    let lengths = RunLengths::new(attempts.chain([RunLength::failure(100)])).unwrap();
    assert_eq!((lengths.success_rate(), lengths.expected_running_time()), (0.75, 50.0));
    assert_eq!([9, 10, 30, 100].map(|steps| lengths.share_within(steps)), [0.0, 0.5, 0.75, 0.75]);
    let hopeless = RunLengths::new([RunLength::failure(0)]).unwrap();
    assert_eq!(hopeless.expected_running_time(), INFINITY);
}

#[test]
fn van_elteren_weighs_each_stratum_by_one_over_its_size_plus_one() {
    let strata = [(vec![1.0, 2.0], vec![3.0, 4.0]), (vec![10.0], vec![10.0, 20.0])];
    let z = (-2.0 / 5.0 - 0.5 / 4.0) / (1.0 / 15.0 + 1.0 / 32.0_f64).sqrt();
    let test = van_elteren(&strata).unwrap();
    assert!((test.statistic() - z).abs() < 1e-14 && test.direction().is_lt());
}
