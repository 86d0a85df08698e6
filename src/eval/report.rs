//! The values that `eval` gives, and its verdict: every point must have a σ.

use serde::{Serialize, Serializer};

use super::notes::EvalNote;
use super::request::EvalRequest;
use crate::model::Model;
use crate::model::domain::{Domain, Location, RangeStatus};
use crate::model::fit_record::FitRecord;
use crate::notes::Notes;
use crate::units::Span;

#[derive(Debug, Serialize)]
pub struct EvalResult {
    pub model: String,
    pub points: Values,
    /// The number of points that have no σ.
    pub unanswered: usize,
    /// A sentence for each data file.
    #[serde(skip)]
    pub columns_read: Vec<String>,
    #[serde(skip)]
    pub warnings: Notes,
}

/// The model's answer at one point.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Value {
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: Option<f64>,
    pub uncertainty: Option<f64>,
    pub slope: Option<f64>,
    pub range_status: RangeStatus,
}

/// The answers to a request. They are computed as they are read, so a long grid takes no memory.
#[derive(Debug)]
pub struct Values {
    pub model: Model,
    pub request: EvalRequest,
    /// Whether the formula's value is wanted out of range too.
    pub extrapolate: bool,
}

impl Values {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value> {
        self.locations().map(|at| {
            let evaluation = match self.is_wanted(at) {
                true => self.model.evaluate_anywhere(at).ok(),
                false => None,
            };
            Value {
                temperature: at.kelvin,
                salinity: self.model.is_saline().then_some(at.salinity),
                sigma: evaluation.map(|found| found.sigma),
                uncertainty: evaluation.and_then(|found| found.uncertainty),
                slope: evaluation.and_then(|found| found.slope),
                range_status: at.status(),
            }
        })
    }

    fn locations(&self) -> impl ExactSizeIterator<Item = Location<'_>> {
        self.request.locations(&self.model.domain)
    }

    fn is_wanted(&self, at: Location<'_>) -> bool {
        self.extrapolate || at.region.is_some()
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

/// The points that share one kind of trouble.
#[derive(Default)]
struct Trouble<'a> {
    count: usize,
    first: Option<Location<'a>>,
}

impl<'a> Trouble<'a> {
    fn add(&mut self, at: Location<'a>) {
        self.count += 1;
        self.first.get_or_insert(at);
    }
}

impl EvalResult {
    /// Adds to `warnings` whatever is wrong with any of the `points`.
    pub fn new(points: Values, mut warnings: Notes) -> Self {
        let model = &points.model;
        let (mut outside, mut undefined) = (Trouble::default(), Trouble::default());
        let data = model.fit.as_ref().and_then(fitted_data);
        let mut beyond_data = Trouble::default();
        for at in points.locations() {
            if let Some(data) = &data
                && points.is_wanted(at)
                && data.locate(at.kelvin, at.salinity).region.is_none()
            {
                beyond_data.add(at);
            }
            if at.region.is_none() {
                outside.add(at);
            }
            if points.is_wanted(at) && !model.sigma(at.kelvin, at.salinity).is_finite() {
                undefined.add(at);
            }
        }
        warnings.extend(model.warnings.iter());
        if let Some(Err(error)) = outside.first.map(|at| model.evaluate_in_range(at)) {
            let cause = error.cause().to_owned();
            let others = outside.count - 1;
            warnings.push(match points.extrapolate {
                true => EvalNote::Extrapolated { cause, others },
                false => EvalNote::OutOfRange { cause, others },
            });
        }
        if let Some(Err(error)) = undefined.first.map(|at| model.evaluate_anywhere(at)) {
            warnings.push(EvalNote::Undefined {
                cause: error.cause().to_owned(),
                others: undefined.count - 1,
            });
        }
        if let (Some(at), Some(data)) = (beyond_data.first, &data) {
            warnings.push(EvalNote::BeyondFittedData {
                point: model.describe_point(at.kelvin, at.salinity),
                model: model.id.clone(),
                data: data.regions[0].to_string(),
                others: beyond_data.count - 1,
            });
        }
        for caveat in model.fit.iter().flat_map(|fit| &fit.caveats) {
            warnings.push(EvalNote::FitCaveat {
                model: model.id.clone(),
                caveat: caveat.clone(),
            });
        }
        let refused = if points.extrapolate { 0 } else { outside.count };
        Self {
            model: model.id.clone(),
            unanswered: undefined.count + refused,
            points,
            columns_read: Vec::new(),
            warnings,
        }
    }

    pub fn is_pass(&self) -> bool {
        self.unanswered == 0 && self.points.iter().len() > 0
    }
}

/// Where a saved fit had data, if its file says.
fn fitted_data(fit: &FitRecord) -> Option<Domain> {
    let [low, high] = fit.data_range?;
    let [fresh, salty] = fit.data_salinity_range.unwrap_or_default();
    Some(Domain::rectangle(
        Span::closed(low, high),
        Span::closed(fresh, salty),
    ))
}
