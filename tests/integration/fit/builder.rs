//! The public builder.

use tensio::{Fit, Measurements, Model, Temperature};

use super::*;

fn table() -> (Model, Measurements) {
    let water = Model::builtin("water").unwrap();
    let data = Measurements::read(["@recommended"], &water).unwrap();
    (water, data)
}

#[test]
fn the_builder_gives_the_json_and_the_file_of_the_command() {
    let (water, data) = table();
    let report = Fit::of(&water).fix("mu", 1.26).run(&data).unwrap();
    assert_eq!(
        serde_json::to_value(&report).unwrap(),
        fit("water --fix mu=1.26")
    );

    let sandbox = Sandbox::new();
    report.save(sandbox.path("library.toml")).unwrap();
    sandbox.fit("water --fix mu=1.26 --save s.toml").exits(0);
    assert_eq!(sandbox.read("library.toml"), sandbox.read("s.toml"));
    let at_25 = Temperature::from_celsius(25.0);
    let saved = Model::from_file(sandbox.path("s.toml")).unwrap();
    let point = report.model().evaluate(at_25).unwrap();
    assert_eq!(point, saved.evaluate(at_25).unwrap());
    assert!(point.uncertainty.is_some() && report.model().id() == "water-refit");
}

#[test]
fn a_fit_that_does_not_settle_has_no_interval_and_is_not_saved() {
    let (water, _) = table();
    let data = Measurements::new(&[298.15; 5], &[71.9, 72.0, 72.1, 72.0, 71.8]).unwrap();
    let report = Fit::of(&water).run(data).unwrap();
    assert!(!report.passed() && report.interval("B").is_none());
    assert!(report.standard_errors.is_empty() && report.covariance.is_none());
    let sandbox = Sandbox::new();
    assert!(report.save(sandbox.path("s.toml")).is_err());
    assert!(!sandbox.path("s.toml").exists());
}

#[test]
fn the_result_has_plain_members() {
    let (water, data) = table();
    let report = Fit::of(&water).independent_errors().run(data).unwrap();
    assert!((report.parameters["B"] - 237.351086).abs() < 1e-5);
    assert!((report.standard_errors["mu"] - 0.00061582).abs() < 1e-8);
    assert_eq!(report.parameter_names, ["B", "b", "mu"]);
    assert!((report.covariance.as_ref().unwrap()[0][1] + 3.362243484e-4).abs() < 1e-11);
    assert!((report.chi_square - 5.049421).abs() < 5e-7);
}

#[test]
fn bad_arguments_are_errors() {
    let (water, data) = table();
    let nowhere = Temperature::from_kelvin(f64::NAN);
    let hot = Temperature::from_kelvin(600.0);
    for fit in [
        Fit::of(&water).fix("mu", f64::NAN),
        Fit::of(&water).fix("nu", 1.0),
        Fit::of(&water).bootstrap(0, 1),
        Fit::of(&water).screen("unknown"),
        Fit::of(&water).range(hot, nowhere),
        Fit::of(&water).range(Temperature::from_kelvin(-5.0), hot),
        Fit::of(&water).between(nowhere, hot),
        Fit::of(&Model::builtin("seawater").unwrap()),
    ] {
        assert!(fit.run(&data).is_err(), "{fit:?}");
    }
}
