//! A fit with no report, for setting forms side by side.

use super::cross_validation::{CrossValidation, cross_validate};
use super::diagnostics::shortcoming;
use super::problem::{Problem, Term, rectangle};
use super::search::is_sound;
use super::solve::Solved;
use super::weights::WeightingOptions;
use crate::error::Result;
use crate::measurements::store::Measurements;
use crate::model::Model;
use crate::model::file::{Kind, Source};
use crate::notes::Notes;
use crate::units::Span;

#[derive(Clone, Debug)]
pub struct Refit {
    /// It has the data's range, and none of the old constants' tables or uncertainties.
    pub model: Model,
    /// Whether it is a minimum at which the data determine every parameter.
    pub converged: bool,
    /// How many constants were fitted.
    pub parameters: usize,
    pub cross_validation: CrossValidation,
    pub warnings: Notes,
}

/// Fits the `[parameters]` of `model` to all of `data`, each row of which must have a weight.
/// `set_weights` multiply those of each set's rows.
pub fn refit_with(
    model: &Model,
    data: &Measurements,
    weighting: WeightingOptions,
    set_weights: &[f64],
) -> Result<Refit> {
    let (problem, mut terms) = Problem::new(model, data, data.rows().enumerate(), weighting)?;
    for term in &mut terms {
        *term = term.times(set_weights[problem.set_of(term)]);
    }
    problem.require_enough(&terms)?;
    let solved = Solved::find(&problem, &terms)?;
    let solution = solved.solution();
    let cross_validation = cross_validate(&problem, data, &terms, &solved);
    let mut own = solved.best.warnings.clone();
    own.extend(shortcoming(&problem, solution));
    own.extend(cross_validation.warning());
    let mut warnings = problem.warnings.clone();
    warnings.extend(own.into_iter().map(|note| note.at(&model.id)));
    Ok(Refit {
        model: fitted_model(&problem, &terms, &solution.parameters),
        converged: is_sound(solution),
        parameters: problem.slots.len(),
        warnings,
        cross_validation,
    })
}

/// The model with new constants, and without what was said of the old ones.
pub(super) fn fitted_model(problem: &Problem, terms: &[Term], parameters: &[f64]) -> Model {
    let mut model = Model {
        kind: Kind::Correlation,
        source: Source::default(),
        uncertainty: Default::default(),
        tables: Vec::new(),
        fit: None,
        ..problem.model.clone()
    };
    for (slot, value) in problem.slots.iter().zip(parameters) {
        model.constants[*slot].value = *value;
    }
    let (kelvin, salinity) = (problem.temperatures(terms), problem.salinities(terms));
    let kelvin = Span::closed(kelvin.low.min(model.tc()), kelvin.high.min(model.tc()));
    model.domain = match salinity.high > 0.0 {
        true => rectangle(kelvin, salinity),
        false => rectangle(kelvin, model.domain.salinities()),
    };
    model
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::Catalogue;

    /// The files' constants were fitted by scipy.
    #[test]
    #[ignore = "a long trial"]
    fn every_form_holds_its_own_fit_to_the_table() {
        let models = Catalogue::embedded().models().unwrap();
        let forms = Vec::from_iter(models.iter().filter(|model| model.kind == Kind::Form));
        assert_eq!(forms.len(), 10);
        for form in forms {
            let mut data = Measurements::recommended(&form.substance);
            let to = Some(form.domain.temperatures().high);
            data.restrict(crate::units::Window { from: None, to });
            let mut blank = form.clone();
            let fitted = blank.constants.iter_mut().filter(|c| c.fitted);
            // Three free exponents are too many to find from nothing, or from a part of the table.
            let is_easy = form.id != "mulero-three-term";
            if is_easy {
                fitted.for_each(|constant| constant.value = 0.0);
            }
            let refit = refit_with(&blank, &data, WeightingOptions::default(), &[1.0]).unwrap();
            assert!(refit.converged, "{}", form.id);
            assert!(refit.cross_validation.error.is_some() || !is_easy);
            // Without a start to tell them apart, its two exponents may change places.
            for kelvin in [280.0, 320.0, 360.0] {
                let difference = refit.model.sigma(kelvin, 0.0) - form.sigma(kelvin, 0.0);
                assert!(difference.abs() < 1e-4, "{}: {difference}", form.id);
            }
        }
    }

    #[test]
    fn a_model_with_nothing_to_fit_is_only_judged() {
        let mut water = Model::builtin("water").unwrap();
        (water.constants.iter_mut()).for_each(|constant| constant.fitted = false);
        let options = WeightingOptions {
            unweighted: true,
            ..WeightingOptions::default()
        };
        let data = Measurements::recommended(&water.substance);
        let refit = refit_with(&water, &data, options, &[1.0]).unwrap();
        assert!(refit.converged && refit.parameters == 0);
        assert!((refit.cross_validation.error.unwrap() - 0.026683).abs() < 5e-7);
    }
}
