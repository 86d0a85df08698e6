//! Is one model really better than another?
//!
//! The rows of a data set share its errors, so the set is the unit of evidence. [`Losses`] are one
//! model's weighted squared residuals, gathered by set, and a [`Difference`] is the paired t test of
//! two models' losses.

use serde::Serialize;

use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::numerics::student::probability_above;
use crate::text::{fixed, significant};

/// The level at which a difference is called real, unless `--significance` gives another.
pub const USUAL_LEVEL: f64 = 0.05;
/// Differences that agree to this share have no scatter: the sets are copies of each other.
const NO_SCATTER: f64 = 1e-9;
/// A row or set dominates if it has more than this share of the sum of squares.
const MOST: f64 = 0.5;
/// One of only two always has that, so it must have this share.
const MOST_OF_TWO: f64 = 0.9;

#[derive(Clone, Debug, Default)]
pub struct Losses {
    /// By the index of the set.
    sets: Vec<Loss>,
    largest: Option<(Row, f64)>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Loss {
    rows: usize,
    sum: f64,
}

/// A row or set that makes up most of a sum of squares.
pub enum Dominant<'a> {
    Row {
        file: &'a str,
        line: u32,
        share: f64,
    },
    Set {
        title: &'a str,
        share: f64,
    },
}

/// How much better a model is than another, set by set.
#[derive(Clone, Debug, Serialize)]
pub struct Difference {
    /// The id of the other model.
    pub model: String,
    pub sets: usize,
    /// The mean over the sets of the other model's mean loss minus this one's. Above 0 is better.
    pub mean_difference: f64,
    /// The chance of a mean difference this large or larger between equally good models.
    pub p_value: Option<f64>,
}

impl Losses {
    /// `loss` is the row's squared residual, times its weight in the ranking.
    pub fn add(&mut self, row: &Row, loss: f64) {
        let index = row.set as usize;
        if self.sets.len() <= index {
            self.sets.resize(index + 1, Loss::default());
        }
        self.sets[index].rows += 1;
        self.sets[index].sum += loss;
        if self.largest.is_none_or(|(_, largest)| loss > largest) {
            self.largest = Some((*row, loss));
        }
    }

    fn means(&self) -> impl Iterator<Item = f64> {
        let with_rows = self.sets.iter().filter(|set| set.rows > 0);
        with_rows.map(|set| set.sum / set.rows as f64)
    }

    /// The row, or else the set, that makes up most of the sum.
    pub fn dominant<'d>(&self, data: &'d Measurements) -> Option<Dominant<'d>> {
        let total: f64 = self.sets.iter().map(|set| set.sum).sum();
        let rows = self.sets.iter().map(|set| set.rows).sum();
        let (row, loss) = self.largest?;
        if dominates(loss / total, rows) {
            return Some(Dominant::Row {
                file: &data.files[row.file as usize].name,
                line: row.line,
                share: loss / total,
            });
        }
        let sets = data.sets.iter().zip(&self.sets);
        let (set, loss) = sets.max_by(|(_, a), (_, b)| a.sum.total_cmp(&b.sum))?;
        dominates(loss.sum / total, self.means().count()).then(|| Dominant::Set {
            title: set.title(),
            share: loss.sum / total,
        })
    }
}

fn dominates(share: f64, among: usize) -> bool {
    match among {
        ..=1 => false,
        2 => share > MOST_OF_TWO,
        _ => share > MOST,
    }
}

impl Difference {
    /// `own` and `other` must be for the same rows. `model` is the id of the other.
    pub fn test(own: &Losses, other: &Losses, model: &str) -> Self {
        let gains = Vec::from_iter(
            other
                .means()
                .zip(own.means())
                .map(|(other, own)| other - own),
        );
        let mean_difference = gains.iter().sum::<f64>() / gains.len() as f64;
        Self {
            model: model.to_owned(),
            sets: gains.len(),
            mean_difference,
            p_value: one_sided_p(&gains, mean_difference),
        }
    }

    /// Whether the model is better than the other by more than chance explains.
    pub fn is_real(&self, level: f64) -> bool {
        self.p_value.is_some_and(|p| p < level)
    }

    /// "p = 0.31 over 12 sets", or why there is no test.
    pub fn describe(&self) -> String {
        match (self.p_value, self.sets) {
            (Some(p), sets) => format!("p {} over {sets} sets", p_relation(p)),
            (None, ..=1) => "one data set gives no test".to_owned(),
            (None, _) => "the sets give no test, since they do not vary".to_owned(),
        }
    }
}

/// Nobody should read meaning into a smaller one: the test is only approximate.
const LEAST_SHOWN: f64 = 1e-4;

/// A p-value for a table.
pub fn p_text(p: f64) -> String {
    match p < LEAST_SHOWN {
        true => format!("< {}", significant(LEAST_SHOWN, 1)),
        false => fixed(p, 4),
    }
}

fn p_relation(p: f64) -> String {
    match p < LEAST_SHOWN {
        true => p_text(p),
        false => format!("= {}", significant(p, 3)),
    }
}

fn one_sided_p(gains: &[f64], mean: f64) -> Option<f64> {
    let freedom = gains.len().checked_sub(1).filter(|freedom| *freedom > 0)?;
    if gains.iter().all(|gain| *gain == 0.0) {
        return Some(0.5);
    }
    let squares: f64 = gains.iter().map(|gain| (gain - mean) * (gain - mean)).sum();
    let standard_error = (squares / (freedom * gains.len()) as f64).sqrt();
    (standard_error > NO_SCATTER * mean.abs())
        .then(|| probability_above(mean / standard_error, freedom))
}

/// The name of a file that the model is now ranked on, if it was saved by a fit to that file.
pub fn fitted_to_same_data<'d>(model: &Model, data: &'d Measurements) -> Option<&'d str> {
    let fitted_to = &model.fit.as_ref()?.data;
    let seen = data.files.iter().find(|origin| {
        fitted_to.iter().any(|file| match &file.sha256 {
            Some(_) => file.sha256 == origin.sha256,
            None => origin.sha256.is_none() && file.file == origin.name,
        })
    })?;
    Some(&seen.name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    /// The share of 2000 synthetic archives on which a model with the error `own` is called better
    /// than one with the error `other`. Of the 20 sets, each with an offset, one has most of the rows.
    fn share_called_better(own: f64, other: f64) -> f64 {
        let mut passes = 0;
        for archive in 0..2000 {
            let mut random = Random::new(1, archive);
            let (mut own_losses, mut other_losses) = (Losses::default(), Losses::default());
            for set in 0..20 {
                let (row, offset) = (
                    Row {
                        set,
                        ..Row::default()
                    },
                    random.between(-0.25, 0.25),
                );
                for _ in 0..if set == 0 { 100 } else { 3 } {
                    let error = offset + random.between(-0.1, 0.1);
                    own_losses.add(&row, (error - own) * (error - own));
                    other_losses.add(&row, (error - other) * (error - other));
                }
            }
            passes += u32::from(Difference::test(&own_losses, &other_losses, "").is_real(0.05));
        }
        f64::from(passes) / 2000.0
    }

    #[test]
    fn equally_good_models_differ_as_often_as_the_level_says() {
        let share = share_called_better(0.05, -0.05);
        // Three binomial standard deviations are 0.015.
        assert!((share - 0.05).abs() < 0.015, "{share}");
    }

    #[test]
    fn a_clearly_better_model_is_found_and_a_worse_one_is_not() {
        assert!(share_called_better(0.0, 0.3) > 0.95);
        assert!(share_called_better(0.3, 0.0) < 0.001);
    }
}
