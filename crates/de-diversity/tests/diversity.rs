//! The metric, the detector, the scatter and Theorem 1.

use de_core::{Bounds, Context, Member, Part, Points, Population, Rng, Setup, Stage};
use de_diversity::{Detector, Scatter, diversity};

fn population(members: &[(&[f64], f64)]) -> Population {
    let mut population = Population::new(members[0].0.len());
    members.iter().for_each(|&(point, cost)| population.push(Member::new(point, cost)));
    population
}

fn with_costs(costs: &[f64]) -> Population {
    population(&costs.iter().map(|&cost| (&[0.0][..], cost)).collect::<Vec<_>>())
}

/// From 3 to 12 normal points in 1 to 5 dimensions, whose costs differ by about `spread`.
fn random_population(spread: f64, rng: &mut Rng) -> Population {
    let mut population = Population::new(1 + rng.below(5));
    for _ in 0..3 + rng.below(10) {
        let point: Vec<f64> = (0..population.dimension()).map(|_| rng.normal()).collect();
        population.push(Member::new(&point, spread * rng.normal()));
    }
    population
}

fn scattered(
    scatter: &mut Scatter,
    members: &Population,
    bounds: &Bounds,
    rng: &mut Rng,
) -> Points {
    let mut moved = Points::new(members.dimension());
    scatter.apply(&mut members.clone(), &mut moved, &mut Context::new(bounds, rng));
    moved
}

#[test]
fn diversity_is_the_mean_distance_from_the_centre() {
    let cross =
        [(&[4.0, 5.0][..], 0.0), (&[-2.0, -3.0], 0.0), (&[1.0, 2.0], 0.0), (&[1.0, 0.0], 0.0)];
    assert_eq!(diversity(&population(&cross)), 3.0);
    assert_eq!(diversity(&Points::<f64>::new(2)), 0.0);
}

#[test]
fn theorem_1_moving_one_member_away_from_the_centre_raises_the_diversity() {
    let mut rng = Rng::new(1);
    for _ in 0..5000 {
        let mut members = random_population(1.0, &mut rng);
        let (before, count) = (diversity(&members), members.len() as f64);
        let (index, k) = (rng.below(members.len()), count * rng.uniform());
        let centre = |j: usize| members.iter().map(|member| member.point[j]).sum::<f64>() / count;
        let away = members.point(index).iter().enumerate().map(|(j, x)| x + k * (x - centre(j)));
        let moved: Vec<f64> = away.collect();
        members.replace(index, Member::new(&moved, 0.0));
        assert!(diversity(&members) > before);
    }
}

#[test]
fn both_detectors_match_hand_computed_values() {
    let measures = |costs: &[f64]| {
        [Detector::variance(0.0), Detector::as_printed(0.0)]
            .map(|it| it.measure(&with_costs(costs)))
    };
    // The deviations are 2, 2, 0 and 4, and then an eighth of that.
    assert_eq!(measures(&[1.0, 1.0, 3.0, 7.0]), [Some(1.5), Some(8.0)]);
    assert_eq!(measures(&[0.0, 0.0, 0.25, 0.75]), [Some(0.375), Some(2.0)]);
    assert_eq!(measures(&[0.1; 3]), [Some(0.0), None]);
    for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!([measures(&[1.0, odd]), measures(&[odd; 2])], [[None; 2]; 2]);
    }
}

#[test]
fn the_printed_detector_cannot_fire_however_close_the_costs() {
    let mut rng = Rng::new(1);
    for exponent in -300..300 {
        let members = random_population(10.0_f64.powi(exponent), &mut rng);
        assert!(!Detector::as_printed(0.999).fires(&members));
        assert!(exponent > -3 || Detector::default().fires(&members));
    }
}

#[test]
fn a_population_that_has_reached_the_precision_is_not_premature() {
    let fires = |cost| Detector::default().precision(0.001).fires(&with_costs(&[cost; 4]));
    assert_eq!([fires(0.002), fires(0.001)], [true, false]);
}

#[test]
fn the_best_and_distinct_others_move_to_two_or_three_times_their_distance() {
    let mut rng = Rng::new(1);
    for _ in 0..500 {
        let members = random_population(1e-6, &mut rng);
        let bounds = Bounds::new(vec![(-1.0, 1.0); members.dimension()]).unwrap().open();
        let mut scatter = Scatter::new(Detector::default()).share(0.5);
        let moved = scattered(&mut scatter, &members, &bounds, &mut rng);
        let mut targets: Vec<_> = moved.origins().iter().map(|origin| origin.target()).collect();
        assert_eq!(targets[0], members.best());
        for (new, &target) in moved.iter().zip(&targets) {
            let ratio = |j: usize| {
                let centre =
                    members.iter().map(|it| it.point[j]).sum::<f64>() / members.len() as f64;
                (new.point[j] - centre) / (members.point(target)[j] - centre)
            };
            assert!((2.0..3.0).contains(&ratio(0)));
            assert!((0..members.dimension()).all(|j| (ratio(j) - ratio(0)).abs() < 1e-9));
        }
        targets.sort_unstable();
        targets.dedup();
        assert_eq!(targets.len(), members.len().div_ceil(2));
    }
}

#[test]
fn moved_members_stop_at_the_bounds_and_fixed_variables_stay_fixed() {
    let members = population(&[(&[0.9, 0.1], 1.0), (&[0.0, 0.1], 1.0), (&[0.0, 0.1], 1.0)]);
    let bounds = Bounds::new([(0.0, 1.0), (0.1, 0.1)]).unwrap();
    let moved = |bounds: &Bounds| {
        scattered(&mut Scatter::new(Detector::default()), &members, bounds, &mut Rng::new(1))
    };
    assert_eq!(moved(&bounds).coordinates(), [1.0, 0.1]);
    assert!(matches!(*moved(&bounds.open()).coordinates(), [1.5..2.1, 0.1]));
}

#[test]
fn a_patient_scatter_waits_after_each_record_and_each_scatter() {
    let (bounds, mut rng) = (Bounds::new([(0.0, 1.0)]).unwrap(), Rng::new(1));
    let mut scatter = Scatter::new(Detector::default()).patience(2);
    let counts = [5.0, 5.0, 4.0, 4.0, 4.0, 4.5, 4.0]
        .map(|cost| scattered(&mut scatter, &with_costs(&[cost; 4]), &bounds, &mut rng).len());
    assert_eq!(counts, [0, 0, 0, 0, 1, 0, 1]);
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let setup: Setup = Setup::new(Bounds::new([(0.0, 1.0)]).unwrap());
    for (mut scatter, start) in [
        (Scatter::new(Detector::default()).share(1.5), "the share to scatter is 1.5,"),
        (Scatter::new(Detector::variance(-1.0)), "the detector's threshold is -1,"),
        (Scatter::new(Detector::default().precision(f64::NAN)), "precision is NaN,"),
    ] {
        assert!(scatter.prepare(&setup, 10).unwrap_err().to_string().starts_with(start));
    }
}
