//! A stranger's program on `diffevo`, for `cargo xtask release-check`.

fn main() -> Result<(), diffevo::Error> {
    let cost = |x: &[f64]| (x[0] - 3.0).powi(2) + (x[1] + 1.0).powi(2);
    let best = diffevo::Search::new([(-5.0, 5.0); 2]).minimize(cost)?;
    println!("{}", best.cost());
    Ok(())
}
