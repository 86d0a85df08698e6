//! rustc water.rs && tensio conform water -- ./water

use std::io::{self, Write};

/// Replace this with a call to your own code. The result is in mN/m.
#[allow(
    clippy::disallowed_methods,
    reason = "this stands for code outside tensio"
)]
fn surface_tension(kelvin: f64) -> f64 {
    let tau = (647.096 - kelvin) / 647.096;
    235.8 * tau.powf(1.256) * (1.0 - 0.625 * tau)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lines() {
        writeln!(out, "{}", surface_tension(line?.trim().parse()?))?;
    }
    Ok(())
}
