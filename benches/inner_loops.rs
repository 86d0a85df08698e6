//! The inner loops: evaluation, `check` with its proofs, and the tasks on data. `benches/run.py` times whole processes.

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

/// Synthetic rows, like those of `benches/run.py`.
#[cfg(feature = "cli")]
fn measurements(water: &Model, rows: u32) -> Result<tensio::Measurements> {
    let (mut kelvins, mut sigmas) = (Vec::new(), Vec::new());
    for row in 0..rows {
        let noise = f64::from((row % 2003).pow(2) % 2003 * 577 % 2003) / 2003.0;
        let kelvin = 274.0 + 366.0 * f64::from(row * 739 % rows) / f64::from(rows);
        kelvins.push(kelvin);
        sigmas.push(water.evaluate(Temperature::from_kelvin(kelvin))?.sigma + 0.1 * noise - 0.05);
    }
    tensio::Measurements::new(&kelvins, &sigmas)?.with_uncertainties(&vec![0.1; sigmas.len()])
}

/// `benches/run.py` sets `fit-2000-rows` beside one `curve_fit`.
#[cfg(feature = "cli")]
fn tasks(criterion: &mut Criterion) -> Result<()> {
    let (water, rival) = (Model::builtin("water")?, Model::builtin("patek-2016")?);
    let validation = tensio::Validation::against(&water);
    let fit = tensio::Fit::of(&water);
    let comparison = tensio::Comparison::of([&water, &rival]);
    for rows in [40, 2000, 150_000] {
        let data = measurements(&water, rows)?;
        assert!(fit.run(&data)?.passed());
        criterion.bench_function(&format!("validate-{rows}-rows"), |run| {
            run.iter(|| validation.run(black_box(&data)));
        });
        criterion.bench_function(&format!("fit-{rows}-rows"), |run| {
            run.iter(|| fit.run(black_box(&data)));
        });
        criterion.bench_function(&format!("compare-{rows}-rows"), |run| {
            run.iter(|| comparison.run(black_box(&data)));
        });
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    evaluation(&mut criterion)?;
    checks(&mut criterion)?;
    #[cfg(feature = "cli")]
    tasks(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
