//! How well a form predicts rows that it was not fitted to.
//!
//! The rows are divided into folds, and each [`Fold`] is predicted by a fit to all the others.

use serde::Serialize;

use super::condense::{FINE, condensed};
use super::curve::FitTerm;
use super::notes::FitNote;
use super::problem::{FitProblem, REFIT, each_of, is_sound};
use super::search::search;
use super::solve::FittedCurve;
use crate::units::Span;

/// With this many data sets, the set is the unit that is left out or resampled.
pub const ENOUGH_SETS: usize = 5;
/// Otherwise the rows are cut into this many blocks of temperature.
const BLOCKS: usize = 10;
/// Sets share folds once the rows of all the refits together would pass this.
const MOST_ROWS: usize = 5_000_000;
/// With more rows than this, each refit is to the few points that stand for its rows.
const LONG: usize = 1000;

/// What is left out at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeftOut {
    Sets,
    TemperatureBlocks,
}

#[derive(Clone, Debug, Serialize)]
pub struct CrossValidation {
    pub left_out: LeftOut,
    /// √(Σ weight·residual²/n) over the rows left out. There is none if any fold has none.
    pub error: Option<f64>,
    /// The same with equal weights, in mN/m.
    pub rms: Option<f64>,
    pub folds: Vec<Fold>,
    /// For each row of the data, its residual in mN/m when its fold is left out; NaN if it has none.
    #[serde(skip)]
    pub residuals: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fold {
    /// The set left out, if it is just one.
    pub set: Option<String>,
    /// The temperatures left out, in K.
    pub range: [f64; 2],
    pub n: usize,
    /// There is none if the other rows do not settle the parameters.
    pub error: Option<f64>,
    pub rms: Option<f64>,
}

impl CrossValidation {
    /// The refits hold the weights of the fit. The errors have those of plain least squares, so that
    /// those of two formulas can be compared.
    pub fn of(fitted: &FittedCurve) -> Self {
        let (problem, rows) = (&fitted.problem, &fitted.observations.rows);
        let (left_out, groups) = groups(fitted);
        let refits = each_of(groups.len(), problem.progress, |index| {
            let others = groups[..index].iter().chain(&groups[index + 1..]).flatten();
            refit(fitted, others)
        });
        let mut residuals = vec![f64::NAN; fitted.data.len()];
        let mut folds = Vec::new();
        for (held_out, parameters) in groups.iter().zip(refits) {
            let own = || held_out.iter().map(|term| &rows[term.row]);
            let found = match parameters {
                Some(parameters) => problem.residuals(held_out, &parameters),
                None => vec![f64::NAN; held_out.len()],
            };
            let (mut weighted, mut plain) = (0.0, 0.0);
            for (row, residual) in own().zip(found) {
                residuals[row.index as usize] = residual;
                weighted += row.plain_weight() * residual * residual;
                plain += residual * residual;
            }
            let set = rows[held_out[0].row].set;
            let is_one_set = left_out == LeftOut::Sets && own().all(|row| row.set == set);
            let span = Span::covering(own().map(|row| row.kelvin)).unwrap_or(problem.temperatures);
            folds.push(Fold {
                set: is_one_set.then(|| fitted.data.sets[set as usize].name.clone()),
                range: [span.low, span.high],
                n: held_out.len(),
                error: root_of_mean(weighted, held_out.len()),
                rms: root_of_mean(plain, held_out.len()),
            });
        }
        let pooled = |rms_of: fn(&Fold) -> Option<f64>| {
            let sums = folds
                .iter()
                .map(|fold| rms_of(fold).map(|rms| rms * rms * fold.n as f64));
            root_of_mean(sums.sum::<Option<f64>>()?, rows.len())
        };
        Self {
            left_out,
            error: pooled(|fold| fold.error),
            rms: pooled(|fold| fold.rms),
            folds,
            residuals,
        }
    }

    /// Why there is no error, if so.
    pub fn warning(&self) -> Option<FitNote<'static>> {
        let failed = self.folds.iter().filter(|f| f.error.is_none()).count();
        let folds = self.folds.len();
        (failed > 0).then_some(FitNote::NoCrossValidation { failed, folds })
    }
}

fn root_of_mean(sum: f64, count: usize) -> Option<f64> {
    Some((sum / count as f64).sqrt()).filter(|root| root.is_finite())
}

/// The folds depend on the data alone, so that the errors of two forms can be compared.
fn groups(fitted: &FittedCurve) -> (LeftOut, Vec<Vec<FitTerm>>) {
    let (sets, rows) = (fitted.by_set(), &fitted.observations.rows);
    if sets.len() >= ENOUGH_SETS {
        let count = sets.len().min(BLOCKS.max(MOST_ROWS / rows.len()));
        let mut groups = vec![Vec::new(); count];
        for (index, set) in sets.into_iter().enumerate() {
            groups[index % count].extend(set);
        }
        return (LeftOut::Sets, groups);
    }
    drop(sets);
    // Repeats at one temperature stay together, or each would give the other away.
    let mut temperatures = Vec::from_iter(rows.iter().map(|row| row.kelvin));
    temperatures.sort_by(f64::total_cmp);
    let hot_ends = (1..BLOCKS).map(|block| temperatures[(block * rows.len()).div_ceil(BLOCKS) - 1]);
    let hot_ends = Vec::from_iter(hot_ends);
    let mut blocks = vec![Vec::new(); BLOCKS];
    for (row, term) in rows.iter().zip(&fitted.terms) {
        blocks[hot_ends.partition_point(|end| *end < row.kelvin)].push(*term);
    }
    blocks.retain(|block| !block.is_empty());
    (LeftOut::TemperatureBlocks, blocks)
}

/// The parameters, if `terms` settle them. They cannot where all the data do not.
fn refit<'t>(
    fitted: &FittedCurve,
    terms: impl Iterator<Item = &'t FitTerm> + Clone,
) -> Option<Vec<f64>> {
    if !is_sound(fitted.solution()) {
        return None;
    }
    let start = &fitted.solution().parameters;
    let settle = |problem: &FitProblem, terms: &[FitTerm]| {
        let near = (problem.leap(terms, start)).or_else(|| problem.solve(REFIT, terms, start, &[]));
        let afresh = || search(problem, terms).ok().map(|best| best.solution);
        let found = near.filter(is_sound).or_else(afresh).filter(is_sound);
        found.map(|solution| solution.parameters)
    };
    let few = (fitted.terms.len() > LONG).then(|| condensed(&fitted.problem, terms.clone(), FINE));
    match few.flatten() {
        Some((few, terms)) => settle(&few, &terms),
        None => settle(&fitted.problem, &Vec::from_iter(terms.copied())),
    }
}
