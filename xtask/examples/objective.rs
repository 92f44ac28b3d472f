//! A stranger's objective for the `diffevo` program, for `cargo xtask release-check`.

fn main() -> Result<(), std::num::ParseFloatError> {
    let x: f64 = std::env::args().nth(1).unwrap_or_default().parse()?;
    println!("{}", (x - 3.0).powi(2));
    Ok(())
}
