//! A subject that is a function of this process, for the binding of another language.

use std::cell::RefCell;

use crate::catalogue::Catalogue;
use crate::conform::description::Description;
use crate::conform::report::ConformReport;
use crate::conform::run::conform;
use crate::conform::subject::{Question, Reply, Subject};
use crate::error::{Error, Result};
use crate::report::Report;

/// Takes T, and S if the model has a salinity, and gives σ, all in the subject's units. An `Err`
/// refuses the point, and says why. A panic is not caught, so the caller can use one to stop the run.
pub type GradedFunction<'a> = &'a mut dyn FnMut(f64, Option<f64>) -> Result<f64, String>;

/// Grades `function`, which the report calls `name`.
pub fn run_function(
    description: Description,
    name: &str,
    function: GradedFunction<'_>,
    catalogue: &Catalogue,
) -> Result<Report<ConformReport>> {
    if description.count_subjects() > 0 {
        return Err(Error::usage("there is more than one subject")
            .with_remedy("give the function alone, without `python` or `values`"));
    }
    if description.timeout.is_some() {
        return Err(
            Error::usage("a function of this process cannot be given a time-out")
                .with_remedy("leave it out"),
        );
    }
    description.check_flags()?;
    let model = catalogue.find(description.model.as_deref().unwrap_or_default())?;
    let function = RefCell::new(function);
    let call = |request: &Question| {
        function.borrow_mut()(request.temperature, request.salinity)
            .map_or_else(Reply::Error, Reply::of)
    };
    let subject = Subject::Code(&|requests, _| Ok(requests.iter().map(call).collect()));
    let mut report = conform(&model, name, subject, &description.options(), catalogue)?;
    report.advise_on_units(|code, found| {
        format!(
            "if that is meant, add {}=\"{}\"",
            code.replace('-', "_"),
            found.unit
        )
    });
    Ok(report.into_report())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::TemperatureUnit;

    #[test]
    fn a_function_is_asked_in_its_own_units_and_may_refuse() {
        let catalogue = Catalogue::embedded();
        let water = catalogue.model("water").unwrap();
        let mut in_newtons = |celsius: f64, _| match celsius {
            50.0 => Err("raised ValueError: fifty".to_owned()),
            _ => Ok(water.sigma(TemperatureUnit::Celsius.to_kelvin(celsius), 0.0) / 1000.0),
        };
        let description = Description {
            model: Some("water".to_owned()),
            ..Description::default()
        };
        let in_celsius = description.with("temperature-unit", ["C"]).unwrap();
        let report = run_function(in_celsius, "in_newtons", &mut in_newtons, &catalogue).unwrap();
        let [unit, refusal] = report.findings() else {
            panic!("{report}");
        };
        assert!(unit.message().ends_with("add sigma_unit=\"N/m\""));
        assert!(refusal.message().contains("323.15 K") && refusal.message().contains("fifty"));
    }
}
