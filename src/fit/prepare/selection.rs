//! The steps that go by what is known of each set, and need no fit.

use super::decision::SetReason;
use super::plan::Age;
use super::repeats::repeats;
use super::screening::{Screening, is_measured};
use crate::error::{Error, Result};
use crate::fit::notes::ScreeningStep;
use crate::fit::weights::ErrorMethod;
use crate::measurements::Series;
use crate::study::suggest_set;
use crate::text::{counted, first_few};

/// What people write in a column of purities where the paper gives none.
const NO_PURITY: &str = "na nan no none null false unknown unstated unspecified missing notstated \
                        notgiven notreported notspecified notavailable notknown ns nr";
const MOST_LISTED: usize = 12;

impl Screening<'_> {
    /// Gives the indices of the sets that hold the user's own data, unless they have excluded those.
    pub fn select_sets(&mut self) -> Result<Vec<usize>> {
        if let Some(citation) = &self.plan.citation {
            let departures = Vec::from_iter(self.plan.departures.iter().map(<&str>::from));
            self.record(ScreeningStep::Procedure {
                citation,
                departures,
            });
        }
        self.exclude()?;
        let mut own_sets = self.own_sets();
        self.require_purity()?;
        let kept = self.sets.iter().filter(|set| set.kept).count();
        if kept > 1 && self.plan.weighting.method()? == ErrorMethod::SharedErrors {
            let rows = self.kept_rows().map(|(_, row)| row);
            for (set, original) in
                repeats(rows.filter(|row| row.weight != Some(0.0)), &self.data.sets)
            {
                let title = self.sets[original].title().to_owned();
                self.sets[set].drop_because(SetReason::Repeats { title });
                // Its points are still there.
                own_sets.extend(own_sets.contains(&set).then_some(original));
            }
        }
        if let Some(age) = self.plan.age {
            self.weigh_by(age);
        }
        Ok(own_sets)
    }

    /// The kept sets that come from tables or, if there is no table, from archived articles. Only a
    /// ThermoML file gives a set its citation.
    fn own_sets(&self) -> Vec<usize> {
        let sets = &self.data.sets;
        let is_table = |set: &Series| is_measured(set) && set.citation.is_none();
        let is_own = if sets.iter().any(is_table) {
            is_table
        } else {
            is_measured
        };
        Vec::from_iter((0..sets.len()).filter(|set| is_own(&sets[*set]) && self.sets[*set].kept))
    }

    /// Without the user's own data, the result would only repeat what anybody has.
    pub fn require_any_of(&self, own_sets: &[usize]) -> Result<()> {
        let own = || own_sets.iter().map(|set| &self.sets[*set]);
        if own_sets.is_empty() || own().any(|set| set.kept) {
            return Ok(());
        }
        let dropped = own().map(|set| format!("`{}` ({})", set.set, set.reason()));
        let dropped = first_few(dropped, MOST_LISTED, |rest| counted(rest, "more set")).join(", ");
        Err(Error::data(format!(
            "screening leaves none of your own data: it drops {dropped}"
        ))
        .with_remedy(
            "mend these sets, or change that step; --exclude-set leaves a set out on purpose",
        ))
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
            self.sets[index].drop_because(SetReason::ExcludedByFlag);
        }
        for (set, decision) in sets.iter().zip(&mut self.sets) {
            if let Some(reason) = &set.excluded {
                decision.drop_because(SetReason::ExcludedByStudy(reason.clone()));
            }
        }
        let cause = match self.plan.excluded.is_empty() {
            _ if self.kept_rows().next().is_some() => return Ok(()),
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
        self.record(ScreeningStep::Purity);
        for (set, decision) in self.data.sets.iter().zip(&mut self.sets) {
            if decision.kept && is_measured(set) && !set.purity.as_deref().is_some_and(is_stated) {
                decision.drop_because(SetReason::NoPurity);
            }
        }
        let remedy = match self.plan.citation {
            _ if self.kept_rows().next().is_some() => return Ok(()),
            Some(_) => "give it in a `purity` column, or add --skip-step purity",
            None => "give it in a `purity` column, or leave out --require-purity",
        };
        Err(Error::data("no data set states its purity, so none is left").with_remedy(remedy))
    }

    fn weigh_by(&mut self, Age { before, weight }: Age) {
        self.record(ScreeningStep::Age { before, weight });
        let mut undated = 0;
        for (set, decision) in self.data.sets.iter().zip(&mut self.sets) {
            match set.year {
                _ if !decision.kept || !is_measured(set) => {}
                Some(year) if year < before => {
                    decision.weight = weight;
                    decision.reasons.push(SetReason::Old { year, before });
                }
                Some(_) => {}
                None => undated += 1,
            }
        }
        if undated > 0 {
            self.record(ScreeningStep::Undated { sets: undated });
        }
    }
}

fn is_stated(purity: &str) -> bool {
    let plain: String = (purity.to_lowercase().matches(char::is_alphanumeric)).collect();
    !plain.is_empty() && plain != "0" && !NO_PURITY.split(' ').any(|word| word == plain)
}
