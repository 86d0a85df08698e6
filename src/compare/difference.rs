//! Is one model really better than another?
//!
//! The data are fitted by σ = other + λ (own − other), with the error model of `fit`. The model is
//! the closer one if λ > ½.

use serde::Serialize;

use crate::fit::{ErrorModel, Linear, Observation, Observations, Prepared};
use crate::model::Model;
use crate::numerics::solver::norm;
use crate::numerics::student::normal_above;
use crate::text::{counted, significant};

/// The level at which a difference is called real, unless `--significance` gives another.
pub const USUAL_LEVEL: f64 = 0.05;
/// Nobody should read meaning into a smaller p: the test is only approximate.
const LEAST_SHOWN: f64 = 1e-4;

/// What the test needs of a model.
#[derive(Clone, Copy)]
pub struct Predictions<'a> {
    /// By the index of the row in the data.
    pub residuals: &'a [f64],
    /// How many of its parameters were fitted to these very rows.
    pub fitted: usize,
}

/// How much better a model is than another.
#[derive(Clone, Debug, Serialize)]
pub struct PairTest {
    /// The id of the other model.
    pub model: String,
    pub sets: usize,
    /// The mean over the sets of the other model's mean loss minus this one's. Above 0 is better.
    pub mean_difference: f64,
    /// The chance that a model which is only as good as the other would look this much better.
    pub p_value: Option<f64>,
}

/// Tests pairs of models on the same rows.
pub struct Tester<'a>(ErrorModel<'a>);

impl<'a> Tester<'a> {
    pub fn new(shared: &'a Observations, critical: Option<f64>) -> Self {
        Self(ErrorModel::new(&shared.rows, critical))
    }

    /// `model` is the id of the `other`.
    pub fn test(&self, own: Predictions, other: Predictions, model: &str) -> PairTest {
        PairTest {
            model: model.to_owned(),
            sets: self.0.source_count(),
            mean_difference: self.mean_gain(own.residuals, other.residuals),
            p_value: self.p_value(own, other),
        }
    }

    fn mean_gain(&self, own: &[f64], other: &[f64]) -> f64 {
        let gain = |row: &Observation| {
            let (own, other) = (own[row.index as usize], other[row.index as usize]);
            let unit = if row.stated > 0.0 { row.stated } else { 1.0 };
            row.multiplier * (other * other - own * own) / (unit * unit)
        };
        let sources = self.0.rows.chunk_by(|a, b| a.source == b.source);
        let means = sources.map(|rows| rows.iter().map(gain).sum::<f64>() / rows.len() as f64);
        means.sum::<f64>() / self.0.source_count() as f64
    }

    fn p_value(&self, own: Predictions, other: Predictions) -> Option<f64> {
        if self.0.is_blind() {
            return None;
        }
        let order = self.0.rows.iter().map(|row| row.index as usize);
        let gaps = Vec::from_iter(order.clone().map(|i| other.residuals[i] - own.residuals[i]));
        if gaps.iter().all(|gap| *gap == 0.0) {
            return Some(0.5);
        }
        let linear = Linear {
            columns: vec![gaps],
            residuals: order.map(|i| other.residuals[i]).collect(),
        };
        let mut errors = self.0.clone();
        errors.settle(&linear)?;
        let fit = errors.fit(&linear)?;
        let error = norm(&errors.covariance(&linear, &fit)?[0]);
        // Each parameter that was fitted to these data pulls λ towards its model by this variance.
        // That cannot be more than the whole way, or any near copy of a fit would beat it.
        let pull = ((own.fitted as f64 - other.fitted as f64) * error * error).clamp(-1.0, 1.0);
        let deviate = (fit.amounts[0] - pull - 0.5) / error;
        Some(normal_above(deviate)).filter(|p| p.is_finite())
    }
}

impl PairTest {
    /// Whether the model is better than the other by more than chance explains.
    pub fn is_real(&self, level: f64) -> bool {
        self.p_value.is_some_and(|p| p < level)
    }

    /// The same test, of whether the other is better than the model `id`.
    pub fn reversed(&self, id: &str) -> Self {
        Self {
            model: id.to_owned(),
            sets: self.sets,
            mean_difference: -self.mean_difference,
            p_value: self.p_value.map(|p| 1.0 - p),
        }
    }

    /// "p = 0.31 over 12 sets", or why there is no test.
    pub fn describe(&self) -> String {
        let sets = counted(self.sets, "set");
        match self.p_value {
            Some(p) if p < LEAST_SHOWN => format!("p {} over {sets}", p_text(p)),
            Some(p) => format!("p = {} over {sets}", p_text(p)),
            None if self.sets < 2 => "one data set with no uncertainty gives no test".to_owned(),
            None => "these data give no test".to_owned(),
        }
    }
}

/// A p-value for a table.
pub fn p_text(p: f64) -> String {
    match p < LEAST_SHOWN {
        true => format!("< {}", significant(LEAST_SHOWN, 1)),
        false => significant(p, 3),
    }
}

/// How many parameters of `model` were fitted to any of these data, by the record in its file. A file is
/// known by its bytes or, if it has been saved again, by the name and the size of a set.
pub fn parameters_fitted_to(model: &Model, prepared: &Prepared) -> usize {
    let data = &prepared.data;
    let Some(fit) = &model.fit else { return 0 };
    let has_file = data.files.iter().any(|origin| {
        fit.data.iter().any(|file| match &file.sha256 {
            Some(_) => file.sha256 == origin.sha256,
            None => origin.sha256.is_none() && file.file == origin.name,
        })
    });
    let mut sizes = vec![0; data.sets.len()];
    prepared
        .kept_rows()
        .for_each(|(_, row)| sizes[row.set as usize] += 1);
    let has_set = data.sets.iter().zip(sizes).any(|(set, size)| {
        (fit.sets.iter()).any(|own| own.weight > 0.0 && own.set == set.name && own.rows == size)
    });
    if has_file || has_set {
        fit.parameters.len()
    } else {
        0
    }
}
