//! The range of a fitted model: that of the data, unless the user gives another.

use std::str::FromStr;

use super::notes::FitNote;
use super::options::Settings;
use super::problem::rectangle;
use super::report::FitResult;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::units::{SNAP, Span, Temperature, describe_temperature};

/// An end of `--range`.
#[derive(Clone, Copy, Debug)]
pub enum RangeEnd {
    At(Temperature),
    /// The Tc of the fitted model, which is not known before the fit.
    Critical,
}

impl RangeEnd {
    /// There is no liquid above `tc`, so no end lies there.
    fn kelvin(self, tc: f64) -> f64 {
        match self {
            Self::At(temperature) if temperature.kelvin() >= tc - SNAP => tc,
            Self::At(temperature) => temperature.kelvin(),
            Self::Critical => tc,
        }
    }
}

impl FromStr for RangeEnd {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "Tc" => Ok(Self::Critical),
            _ => Ok(Self::At(text.parse()?)),
        }
    }
}

fn span(ends: [RangeEnd; 2], tc: f64) -> Result<Span> {
    let [low, high] = ends.map(|end| end.kelvin(tc));
    if tc.is_infinite() && !(0.0 <= low && low < high && high < tc) {
        return Err(Error::usage(
            "--range needs two temperatures in order, since this formula has no Tc",
        )
        .with_remedy("give the cold end and then the hot end, as in --range 10C 80C"));
    }
    if !(0.0 <= low && low < high) {
        let tc = describe_temperature(tc);
        return Err(
            Error::usage(format!("--range is empty, reversed, or above Tc = {tc}"))
                .with_remedy("give the cold end and then the hot end, as in --range -25C Tc"),
        );
    }
    Ok(Span::closed(low, high))
}

fn reaches_beyond(span: Span, data: Span) -> bool {
    data.distance(span.low).max(data.distance(span.high)) > SNAP
}

/// The temperatures and the salinities of the result. `model` has the range of the data.
pub fn chosen(model: &Model, settings: &Settings) -> Result<(Span, Span)> {
    let temperatures = match settings.range {
        Some(ends) => span(ends, model.tc())?,
        None => model.domain.temperatures(),
    };
    if settings.salinity_range.is_some() && !model.is_saline() {
        return Err(Error::usage(format!("`{}` takes no salinity", model.id))
            .with_remedy("remove --salinity-range"));
    }
    let salinities = settings.salinity_range.unwrap_or(model.domain.salinities());
    Ok((temperatures, salinities))
}

impl FitResult {
    /// Puts the range that the user gave in place of that of the data.
    pub(super) fn set_range(&mut self, settings: &Settings) -> Result<()> {
        let (temperatures, salinities) = chosen(&self.model, settings)?;
        let data = &self.model.domain;
        if reaches_beyond(temperatures, data.temperatures())
            || reaches_beyond(salinities, data.salinities())
        {
            self.estimate
                .caveats
                .push(FitNote::BeyondData(&data.regions[0]));
        }
        self.model.domain = rectangle(temperatures, salinities);
        Ok(())
    }
}
