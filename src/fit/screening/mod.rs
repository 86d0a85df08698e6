//! Which data sets enter a fit, and with what weight.
//!
//! [`ScreeningOptions`] are the flags, and they make a [`Plan`]. A [`Screening`] takes the steps of
//! that plan in this order, and keeps a [`Decision`] for each set:
//!
//! 1. It leaves out the sets that the user excludes, those that state no purity, and `repeats`.
//! 2. It gives old sets less weight.
//! 3. `rescale` puts relative measurements on a new reference value.
//! 4. `outliers` drops each set that has a point far from the fit.
//! 5. It refuses to go on without the user's own data.

mod options;
mod outliers;
mod plan;
mod repeats;
mod rescale;

pub use options::ScreeningOptions;
pub use plan::Plan;

use std::collections::BTreeMap;

use super::problem::{Problem, Term};
use super::weights::{Method, WeightingOptions};
use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row, Series};
use crate::model::Model;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::study::suggest_set;
use crate::text::{counted, first_few, shortest};
use plan::Age;

/// What people write in a column of purities where the paper gives none.
const NO_PURITY: &str = "na nan no none null false unknown unstated unspecified missing notstated \
                        notgiven notreported notspecified notavailable notknown ns nr";
const MOST_LISTED: usize = 12;

/// What became of one data set.
#[derive(Clone, Debug)]
pub struct Decision {
    /// What multiplies the weights of its rows; 0 if it is dropped.
    pub weight: f64,
    pub reasons: Vec<String>,
}

impl Decision {
    pub fn is_kept(&self) -> bool {
        self.weight > 0.0
    }

    /// All that was found of the set, for a table.
    pub fn reason(&self) -> String {
        match self.reasons.is_empty() {
            true => "as given".to_owned(),
            false => self.reasons.join("; "),
        }
    }

    fn drop_because(&mut self, reason: String) {
        (self.weight, self.reasons) = (0.0, vec![reason]);
    }
}

/// The data on their way to a fit.
pub struct Screening<'a> {
    model: &'a Model,
    data: &'a Measurements,
    plan: &'a Plan,
    weighting: WeightingOptions,
    /// The user's own sets that they have not excluded, by their index.
    own_sets: Vec<usize>,
    /// The relative measurements that were rescaled, by their index in the data.
    pub rescaled: BTreeMap<usize, Row>,
    /// One for each set of the data.
    pub decisions: Vec<Decision>,
    /// A sentence on each step that was taken.
    pub steps: Vec<String>,
    pub warnings: Notes,
}

impl<'a> Screening<'a> {
    pub fn new(
        model: &'a Model,
        data: &'a Measurements,
        plan: &'a Plan,
        weighting: WeightingOptions,
    ) -> Self {
        let kept = Decision {
            weight: 1.0,
            reasons: Vec::new(),
        };
        Self {
            model,
            data,
            plan,
            weighting,
            own_sets: Vec::new(),
            rescaled: BTreeMap::new(),
            decisions: vec![kept; data.sets.len()],
            steps: Vec::new(),
            warnings: Notes::default(),
        }
    }

    /// Takes every step of the plan, and gives the problem and the terms that are left.
    pub fn run(&mut self) -> Result<(Problem<'a>, Vec<Term>)> {
        self.select_sets()?;
        self.rescale()?;
        let left = self.pose_without_outliers()?;
        self.review()?;
        Ok(left)
    }

    /// Takes the same steps for a task that does not go on to fit. Nothing is fitted unless the plan
    /// needs it.
    pub fn decide(&mut self) -> Result<()> {
        self.select_sets()?;
        self.rescale()?;
        if self.plan.max_residual.is_some() {
            self.pose_without_outliers()?;
        }
        self.review()?;
        Ok(())
    }

    /// The steps that go by what is known of each set, and not by its values.
    fn select_sets(&mut self) -> Result<()> {
        self.steps.extend(self.plan.describe_procedure());
        self.exclude()?;
        self.own_sets = own_sets(&self.data.sets, &self.decisions);
        self.require_purity()?;
        if self.weighting.method()? == Method::SharedErrors {
            self.drop_repeats();
        }
        self.weigh_by_age();
        Ok(())
    }

    fn drop_repeats(&mut self) {
        if self.decisions.iter().filter(|each| each.is_kept()).count() < 2 {
            return;
        }
        let kept = (self.data.rows()).filter(|row| self.is_kept(row) && row.weight != Some(0.0));
        for (set, original) in repeats::repeats(kept, &self.data.sets) {
            let reason = format!("it repeats `{}`", self.data.sets[original].title());
            self.decisions[set].drop_because(reason);
            // Its points are still there.
            if self.own_sets.contains(&set) {
                self.own_sets.push(original);
            }
        }
    }

    fn pose_without_outliers(&mut self) -> Result<(Problem<'a>, Vec<Term>)> {
        let (problem, mut terms) = self.pose(|_| true)?;
        if let Some(limit) = self.plan.max_residual {
            terms = self.drop_outliers(&problem, &terms, limit)?;
        }
        Ok((problem, terms))
    }

    /// Without the user's own data, the result would only repeat what anybody has.
    fn review(&mut self) -> Result<()> {
        let (data, decisions) = (self.data, &self.decisions);
        if self.own_sets.is_empty() || self.own_sets.iter().any(|set| decisions[*set].is_kept()) {
            return Ok(());
        }
        let dropped = (self.own_sets.iter())
            .map(|set| format!("`{}` ({})", data.sets[*set].name, decisions[*set].reason()));
        let dropped = first_few(dropped, MOST_LISTED, |rest| counted(rest, "more set"));
        Err(Error::data(format!(
            "screening leaves none of your own data: it drops {}",
            dropped.join(", ")
        ))
        .with_remedy(
            "mend these sets, or change that step; --exclude-set leaves a set out on purpose",
        ))
    }

    /// Gives the terms of the sets that are kept.
    fn drop_outliers(
        &mut self,
        problem: &Problem,
        terms: &[Term],
        limit: f64,
    ) -> Result<Vec<Term>> {
        self.steps.push(format!(
            "A set with a point more than {} mN/m from the fit is dropped. The first fit minimises \
             the sum of the sets' mean absolute residuals; then least squares and the judging of \
             every set alternate until nothing changes.",
            shortest(limit)
        ));
        let judged = outliers::judge(problem, terms, limit)?;
        for verdict in &judged.verdicts {
            let decision = &mut self.decisions[verdict.set];
            match verdict.kept {
                true => decision.reasons.push(verdict.reason(self.data, limit)),
                false => decision.drop_because(verdict.reason(self.data, limit)),
            }
        }
        Ok(judged.terms)
    }

    pub(super) fn is_kept(&self, row: &Row) -> bool {
        self.decisions[row.set as usize].is_kept()
    }

    fn has_rows_left(&self) -> bool {
        self.data.rows().any(|row| self.is_kept(&row))
    }

    /// The problem of the `chosen` rows of the sets kept so far.
    fn pose(&self, chosen: impl Fn(&Row) -> bool) -> Result<(Problem<'a>, Vec<Term>)> {
        let rows = (0..self.data.len())
            .map(|index| match self.rescaled.get(&index) {
                Some(rescaled) => (index, *rescaled),
                None => (index, self.data.row(index)),
            })
            .filter(|(_, row)| self.is_kept(row) && chosen(row));
        let (problem, mut terms) = Problem::new(self.model, self.data, rows, self.weighting)?;
        for term in &mut terms {
            *term = term.times(self.decisions[problem.rows[term.row].set as usize].weight);
        }
        problem.require_enough(&terms)?;
        Ok((problem, terms))
    }

    fn exclude(&mut self) -> Result<()> {
        let sets = &self.data.sets;
        for name in &self.plan.excluded {
            let by_name = sets.iter().position(|set| set.name == *name);
            let index = by_name.or_else(|| sets.iter().position(|set| set.title() == name));
            let index = index.ok_or_else(|| {
                Error::usage(format!("there is no data set `{name}`"))
                    .with_remedy(suggest_set(name, sets))
            })?;
            self.decisions[index].drop_because("left out by --exclude-set".to_owned());
        }
        for (set, decision) in sets.iter().zip(&mut self.decisions) {
            if let Some(reason) = &set.excluded {
                decision.drop_because(format!("excluded: {reason}"));
            }
        }
        if self.data.is_empty() || self.has_rows_left() {
            return Ok(());
        }
        let cause = match self.plan.excluded.is_empty() {
            true => "the study excludes every row",
            false => "--exclude-set leaves no rows to fit",
        };
        Err(Error::usage(cause)
            .with_remedy("exclude fewer sets; --column set=NAME divides one file into several"))
    }

    fn require_purity(&mut self) -> Result<()> {
        if !self.plan.require_purity {
            return Ok(());
        }
        self.steps
            .push("A set that states no purity is dropped.".to_owned());
        for (set, decision) in self.data.sets.iter().zip(&mut self.decisions) {
            if decision.is_kept()
                && is_measured(set)
                && !set.purity.as_deref().is_some_and(is_stated)
            {
                decision.drop_because("no stated purity".to_owned());
            }
        }
        if self.has_rows_left() {
            return Ok(());
        }
        let remedy = match self.plan.citation {
            Some(_) => "give it in a `purity` column, or add --skip-step purity",
            None => "give it in a `purity` column, or leave out --require-purity",
        };
        Err(Error::data("no data set states its purity, so none is left").with_remedy(remedy))
    }

    fn weigh_by_age(&mut self) {
        let Some(Age { before, weight }) = self.plan.age else {
            return;
        };
        self.steps.push(format!(
            "A set from before {before} has its weight multiplied by {weight}."
        ));
        let mut undated = 0;
        let sets = self.data.sets.iter().zip(&mut self.decisions);
        for (set, decision) in sets.filter(|(set, decision)| decision.is_kept() && is_measured(set))
        {
            match set.year {
                Some(year) if year < before => {
                    decision.weight = weight;
                    decision
                        .reasons
                        .push(format!("from {year}, before {before}"));
                }
                Some(_) => {}
                None => undated += 1,
            }
        }
        if undated > 0 {
            self.steps.push(format!(
                "No year is given for {}, so no weight is changed there.",
                counted(undated, "set")
            ));
        }
    }
}

/// The recommended values had no sample, and so have no purity or year.
fn is_measured(set: &Series) -> bool {
    set.name != Substance::RECOMMENDED
}

/// The kept sets that come from tables or, if there is no table, from archived articles. Only a
/// ThermoML file gives a set its citation.
fn own_sets(sets: &[Series], decisions: &[Decision]) -> Vec<usize> {
    let is_table = |set: &Series| is_measured(set) && set.citation.is_none();
    let has_tables = sets.iter().any(is_table);
    let is_own = |set: &Series| is_table(set) || (!has_tables && is_measured(set));
    let indices = 0..sets.len();
    Vec::from_iter(indices.filter(|index| is_own(&sets[*index]) && decisions[*index].is_kept()))
}

fn is_stated(purity: &str) -> bool {
    let plain: String = (purity.to_lowercase().matches(char::is_alphanumeric)).collect();
    !plain.is_empty() && plain != "0" && !NO_PURITY.split(' ').any(|word| word == plain)
}
