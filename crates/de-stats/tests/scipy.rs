//! Every statistic against the values that `scipy_reference.py` computes.

use de_stats::*;

fn compute(name: &str, samples: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
    let (a, b) = (&samples[0], &samples[samples.len() - 1]);
    let figures = |test: Significance| vec![test.statistic(), test.p_value()];
    let published = |v: &[f64]| Moments::new(v[0], v[1], v[2] as usize);
    Ok(match name {
        "summary" => {
            let s = Summary::of(a)?;
            vec![s.mean(), s.deviation(), s.min(), s.median(), s.max()]
        }
        "quantile" => vec![quantile(a, b[0])?],
        "ranks" => ranks(a)?,
        "student" => figures(student_t(Moments::of(a)?, Moments::of(b)?)),
        "welch" => figures(welch_t(Moments::of(a)?, Moments::of(b)?)),
        "student-moments" => figures(student_t(published(a)?, published(b)?)),
        "welch-moments" => figures(welch_t(published(a)?, published(b)?)),
        "mann-whitney" => figures(mann_whitney(a, b)?),
        "wilcoxon" => figures(wilcoxon_signed_rank(a, b)?),
        "van-elteren" => vec![van_elteren(&[(a, b)])?.p_value()],
        "a12" => vec![a12(a, b)?],
        "friedman" => {
            let block = |i| samples.iter().map(|treatment| treatment[i]).collect::<Vec<f64>>();
            let test = friedman(&(0..a.len()).map(block).collect::<Vec<_>>())?;
            [&[test.statistic(), test.p_value()], test.mean_ranks()].concat()
        }
        _ => panic!("unknown statistic {name}"),
    })
}

#[test]
fn every_statistic_agrees_with_scipy_to_eight_digits_however_small() {
    let cases: Vec<_> = include_str!("scipy_reference.txt").lines().zip(1..).skip(1).collect();
    assert!(cases.len() > 50);
    for (line, number) in cases {
        let (name, fields) = line.split_once(" | ").unwrap();
        let numbers = |field: &str| field.split(' ').map(|v| v.parse().unwrap()).collect();
        let mut samples: Vec<Vec<f64>> = fields.split(" | ").map(numbers).collect();
        let expected = samples.pop().unwrap();
        let actual = compute(name, &samples).unwrap();
        let close = |(a, e): (&f64, &f64)| (a - e).abs() <= 1e-8 * e.abs();
        assert!(
            actual.len() == expected.len() && actual.iter().zip(&expected).all(close),
            "line {number}, {name}: {actual:?}, but SciPy has {expected:?}"
        );
    }
}
