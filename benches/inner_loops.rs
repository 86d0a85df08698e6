//! The inner loops: evaluation, `check` with its proofs, and a fit. `benches/run.py` times whole processes.

use std::hint::black_box;

use criterion::Criterion;
use tensio::{Catalogue, Model, Result, Salinity, Temperature};

fn evaluation(criterion: &mut Criterion) -> Result<()> {
    let (water, seawater) = (Model::builtin("water")?, Model::builtin("seawater")?);
    let temperature = Temperature::from_celsius(25.0);
    let salinity = Salinity::from_grams_per_kilogram(35.0);
    let mut group = criterion.benchmark_group("evaluate");
    group.bench_function("water", |run| {
        run.iter(|| water.evaluate(black_box(temperature)));
    });
    group.bench_function("seawater", |run| {
        run.iter(|| seawater.evaluate_saline(black_box(temperature), black_box(salinity)));
    });
    #[expect(
        clippy::disallowed_methods,
        reason = "the peer is the usual line of code"
    )]
    group.bench_function("peer: σ alone, written by hand", |run| {
        run.iter(|| {
            let tau = (647.096 - black_box(298.15_f64)) / 647.096;
            235.8 * tau.powf(1.256) * (1.0 - 0.625 * tau)
        });
    });
    group.finish();
    Ok(())
}

fn checks(criterion: &mut Criterion) -> Result<()> {
    let catalogue = Catalogue::embedded();
    let mut group = criterion.benchmark_group("check");
    for id in ["water", "heavy-water", "seawater"] {
        let model = catalogue.model(id)?;
        group.bench_function(id, |run| run.iter(|| catalogue.check(black_box(&model))));
    }
    group.bench_function("loading seawater", |run| {
        run.iter(|| catalogue.model(black_box("seawater")));
    });
    group.finish();
    Ok(())
}

/// `benches/run.py` sets this beside one `curve_fit`. The rows are synthetic, and like its own.
#[cfg(feature = "cli")]
fn fitting(criterion: &mut Criterion) -> Result<()> {
    let water = Model::builtin("water")?;
    let (mut kelvins, mut sigmas) = (Vec::new(), Vec::new());
    for row in 0..2000_u32 {
        let share = |factor: u32| f64::from(row * row % 2003 * factor % 2003) / 2003.0;
        let kelvin = 274.0 + 366.0 * f64::from(row * 739 % 2000) / 2000.0;
        kelvins.push(kelvin);
        sigmas.push(
            water.evaluate(Temperature::from_kelvin(kelvin))?.sigma + 0.1 * share(577) - 0.05,
        );
    }
    let data = tensio::Measurements::new(&kelvins, &sigmas)?.with_uncertainties(&[0.1; 2000])?;
    let fit = tensio::Fit::of(&water);
    assert!(fit.run(&data)?.passed());
    criterion.bench_function("fit-2000-rows", |run| {
        run.iter(|| fit.run(black_box(&data)))
    });
    Ok(())
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    evaluation(&mut criterion)?;
    checks(&mut criterion)?;
    #[cfg(feature = "cli")]
    fitting(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
