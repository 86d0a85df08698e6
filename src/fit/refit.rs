//! A fit with no report, for setting forms side by side.

use super::cross_validation::{CrossValidation, cross_validate};
use super::diagnostics::shortcoming;
use super::problem::{Problem, Term, rectangle};
use super::search::is_sound;
use super::solve::{Method, Sharing, Solved};
use crate::error::Result;
use crate::measurements::store::Measurements;
use crate::model::Model;
use crate::model::file::{Kind, Source};
use crate::model::fit_record::Scaling;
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

/// How the rows of a refit are treated.
#[derive(Clone, Copy, Debug, Default)]
pub struct RefitOptions<'a> {
    pub unweighted: bool,
    /// Whether to fit with an offset and a slope for each data set.
    pub set_offsets: bool,
    /// Whether relative measurements were put on a new reference value.
    pub rescaled: bool,
    /// What multiplies the weights of each set's rows, by its index. A set past the end has 1.
    pub set_weights: &'a [f64],
}

/// Fits the `[parameters]` of `model` to all of `data`, weighted by 1/u² where that is stated.
pub fn refit_with(model: &Model, data: &Measurements, options: RefitOptions) -> Result<Refit> {
    let (problem, mut terms) = Problem::new(model, data, data.rows(), options.unweighted)?;
    for term in &mut terms {
        *term = term.times(
            *options
                .set_weights
                .get(problem.set_of(term))
                .unwrap_or(&1.0),
        );
    }
    terms.retain(|term| term.factor > 0.0);
    problem.require_enough(&terms)?;
    let method = Method {
        sharing: match options.set_offsets {
            true => Sharing::InFit,
            false => Sharing::Ignored,
        },
        scaling: Scaling::ReducedChiSquare,
        rescaled: options.rescaled,
    };
    let solved = Solved::find(&problem, &terms, method)?;
    let solution = solved.solution();
    let cross_validation = cross_validate(&problem, data, &terms, solution, solved.error_model());
    let mut own = solved.plain.warnings.clone();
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
            let refit = refit_with(&blank, &data, RefitOptions::default()).unwrap();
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
        let options = RefitOptions {
            unweighted: true,
            ..RefitOptions::default()
        };
        let data = Measurements::recommended(&water.substance);
        let refit = refit_with(&water, &data, options).unwrap();
        assert!(refit.converged && refit.parameters == 0);
        assert!((refit.cross_validation.error.unwrap() - 0.026683).abs() < 5e-7);
    }
}
