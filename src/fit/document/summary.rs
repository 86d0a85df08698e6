//! What a person wants to know of a fit: the verdict, what needs attention, and the constants.

use itertools::Itertools;

use crate::fit::assess::FittedParameter;
use crate::fit::notes::FitTrouble;
use crate::fit::outcome::FitOutcome;
use crate::fit::rounding::{grid, rounded};
use crate::fit::set_errors::{Miss, with_digits};
use crate::model::Model;
use crate::numerics::scalar::math;
use crate::report::document::{Fact, ShownTable};
use crate::report::parts::{self, brief, number};
use crate::text::{counted, first_few, shortest, significant};
use crate::units::{Span, celsius};

const MOST_MISSES: usize = 4;
/// For the values where a search ended without a result.
const UNSETTLED_DIGITS: usize = 4;

pub fn headline(fit: &FitOutcome) -> String {
    let kept = fit.sets.iter().filter(|set| set.decision.kept).count();
    let sets = match fit.sets.len() {
        1 => String::new(),
        all if all == kept => format!(" of {all} sets"),
        all => format!(" of {} out of {all}", counted(kept, "set")),
    };
    let parameters = counted(fit.assessment.parameters.len(), "parameter");
    let subject = format!("{parameters} to {}{sets}", counted(fit.statistics.n, "row"));
    let physics = match fit.trouble() {
        None => "The curve passes the physical checks".to_owned(),
        Some(FitTrouble::Unchecked) => "No physical check could be made".to_owned(),
        Some(FitTrouble::Unphysical(failed)) => format!("The curve fails {}", failed.join(", ")),
        Some(unsettled) => {
            return format!("The fit of {subject} {unsettled}. These values are no result.");
        }
    };
    let rms = significant(fit.statistics.rms.unwrap_or(f64::NAN), 2);
    let misses = misses(&fit.assessment.misses).unwrap_or_default();
    format!("Fitted {subject}, with an rms of {rms} mN/m. {physics}.{misses}")
}

fn misses(misses: &[Miss]) -> Option<String> {
    let largest = misses.iter().map(|miss| miss.size).reduce(f64::max)?;
    let places =
        misses.iter().map(
            |miss| match miss.range.map(|kelvin| significant(celsius(kelvin), 5)) {
                [low, high] if low == high => format!("at {low} °C"),
                [low, high] => format!("from {low} to {high} °C"),
            },
        );
    let places = first_few(places, MOST_MISSES, |rest| {
        format!("and in {}", counted(rest, "more place"))
    });
    Some(format!(
        " It misses the data by more than their uncertainty {}, by up to {} mN/m.",
        places.join(", "),
        significant(largest, 2)
    ))
}

/// Every set that is discrepant, and then every one that is dropped.
pub fn doubtful_sets(fit: &FitOutcome) -> impl Iterator<Item = String> {
    let discrepant = fit.sets.iter().filter(|set| set.discrepant).map(|set| {
        let (title, offset) = (
            brief(set.decision.title()),
            significant(set.offset.unwrap_or(0.0), 2),
        );
        format!("{title} is discrepant, by {offset} mN/m, and has less weight")
    });
    let dropped = fit
        .sets
        .iter()
        .map(|set| &set.decision)
        .filter(|set| !set.kept);
    discrepant
        .chain(dropped.map(|set| format!("{} is dropped ({})", brief(set.title()), set.reason())))
}

/// The values have the digits that the curve needs. Since they are correlated, those are more than
/// their standard errors suggest.
pub fn parameters(fit: &FitOutcome) -> ShownTable {
    let found = &fit.assessment;
    let values = match &found.precision {
        Some(_) if found.rounded => found.parameters.iter().map(|p| p.value).collect(),
        Some(precision) => rounded(&fit.model, precision),
        None => Vec::from_iter(
            found
                .parameters
                .iter()
                .map(|p| with_digits(p.value, UNSETTLED_DIGITS)),
        ),
    };
    ShownTable::over(found.parameters.iter().zip(values))
        .text("Parameter", |(p, _)| p.name.clone())
        .number("Value", |(_, value)| shortest(*value))
        .number("Standard error", |(p, _)| beside_error(p, p.standard_error))
        .number("95 % from", |(p, _)| {
            beside_error(p, p.interval.map(|[low, _]| low))
        })
        .number("to", |(p, _)| {
            beside_error(p, p.interval.map(|[_, high]| high))
        })
        .build()
}

/// `value` as far as the second digit of the standard error of `parameter`.
fn beside_error(parameter: &FittedParameter, value: Option<f64>) -> String {
    let (Some(value), Some(error)) = (value, parameter.standard_error) else {
        return number(None, 0);
    };
    let decade = |figure: f64| math::log10(figure.abs()).floor();
    match 1.0 - decade(with_digits(error, 2)) {
        decimals @ 0.0..=6.0 => number(value, decimals as usize),
        decimals => significant(
            value,
            (decade(value) + 1.0 + decimals).clamp(2.0, 15.0) as usize,
        ),
    }
}

/// `saved` is the model file that was written.
pub fn facts(fit: &FitOutcome, saved: Option<&str>) -> Vec<Fact> {
    let bootstrap = fit.assessment.bootstrap.as_ref().map(|found| {
        let (samples, seed) = (counted(found.request.samples, "sample"), found.request.seed);
        format!(
            "{samples} of {} {}, with the seed {seed}",
            found.units, found.resampled
        )
    });
    let facts = [
        ("Held", constants(&fit.model, |fitted| !fitted)),
        ("Range", fit.model.domain.regions[0].to_string()),
        ("Uncertainty", uncertainty(fit).unwrap_or_default()),
        ("Bootstrap", bootstrap.unwrap_or_default()),
        ("Columns", fit.rows.data.columns_read().join(" ")),
        ("Saved as", saved.unwrap_or_default().to_owned()),
    ];
    let facts = facts.into_iter().filter(|(_, text)| !text.is_empty());
    [parts::formula(&fit.model)]
        .into_iter()
        .chain(facts.map(Fact::from))
        .collect()
}

/// With all their digits. They are `chosen` by whether they were fitted.
pub fn constants(model: &Model, chosen: fn(bool) -> bool) -> String {
    (model.constants.iter().enumerate())
        .filter(|(slot, constant)| chosen(constant.fitted) && model.formula.uses_slot(*slot))
        .map(|(_, constant)| format!("{} = {}", constant.name, shortest(constant.value)))
        .join(", ")
}

/// How wide the confidence band is over the range of the data, and what it stands for.
fn uncertainty(fit: &FitOutcome) -> Option<String> {
    let found = &fit.assessment;
    found.precision.as_ref()?;
    let Some(precision) = found.of_curve() else {
        let why = "The curve has no uncertainty, since one data set that states none cannot show how far \
                   off it is. The standard errors come from its scatter alone.";
        return Some(why.to_owned());
    };
    let widths = precision.confidence(&fit.model, &grid(&fit.model, &found.model.domain));
    let widths = from_to(Span::covering(widths), |width| significant(width, 2));
    Some(format!(
        "{widths} mN/m, at 95 %. It allows for {}.",
        precision.basis.describe()
    ))
}

/// "5 to 25", "25", or a dash.
pub fn from_to(span: Option<Span>, text: impl Fn(f64) -> String) -> String {
    span.map_or(number(None, 0), |span| {
        [span.low, span.high].map(text).iter().dedup().join(" to ")
    })
}
