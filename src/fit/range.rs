//! The range of a fitted model: that of the data, unless the user gives another.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::domain::{Domain, RangeStatus, Region};
use crate::units::{SNAP, Span, Temperature, describe_temperature};

/// Data at one temperature stand for this much to each side of it, in K, since a region needs a width.
const LEAST_REACH: f64 = 0.01;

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

/// What `--range` and `--salinity-range` give in place of the range of the data.
#[derive(Clone, Copy, Debug, Default)]
pub struct WantedRange {
    pub temperatures: Option<[RangeEnd; 2]>,
    pub salinities: Option<Span>,
}

impl WantedRange {
    /// The range of the result. `model` has that of the data.
    pub fn for_model(self, model: &Model) -> Result<Domain> {
        let data = &model.domain;
        let temperatures = match self.temperatures {
            Some(ends) => span(ends, model.tc())?,
            None => data.temperatures(),
        };
        if self.salinities.is_some() && !model.is_saline() {
            return Err(Error::usage(format!("`{}` takes no salinity", model.id))
                .with_remedy("remove --salinity-range"));
        }
        let salinities = self.salinities.unwrap_or(data.salinities());
        let misses_rows =
            split(temperatures, reach_of(data)).is_none_or(|[_, inside, _]| inside.width() == 0.0);
        if misses_rows && self.temperatures.is_some()
            || split(salinities, data.salinities()).is_none()
        {
            let cause = format!(
                "the range holds none of the data, which span {}",
                data.regions[0]
            );
            return Err(Error::usage(cause).with_remedy("give a range that includes some of them"));
        }
        Ok(Domain::rectangle(temperatures, salinities))
    }
}

fn reach_of(data: &Domain) -> Span {
    match data.temperatures() {
        span if span.width() > 0.0 => span,
        span => Span::closed(span.low - LEAST_REACH, span.high + LEAST_REACH),
    }
}

/// The parts of `whole` below, within and above `data`, if the two meet. An outer one may be empty.
fn split(whole: Span, data: Span) -> Option<[Span; 3]> {
    let low = Some(data.low).filter(|low| *low > whole.low + SNAP);
    let high = Some(data.high).filter(|high| *high < whole.high - SNAP);
    let (low, high) = (low.unwrap_or(whole.low), high.unwrap_or(whole.high));
    let below = Span {
        high_closed: false,
        ..Span::closed(whole.low, low)
    };
    let above = Span {
        low_closed: false,
        ..Span::closed(high, whole.high)
    };
    (low <= high).then_some([below, Span::closed(low, high), above])
}

/// The rectangle `range`, as valid where there were `data`, and as extrapolated elsewhere.
pub fn zoned(range: &Domain, data: &Domain) -> Domain {
    let salinities = range.salinities();
    let (Some([colder, measured, hotter]), Some([fresher, salted, saltier])) = (
        split(range.temperatures(), reach_of(data)),
        split(salinities, data.salinities()),
    ) else {
        return range.clone();
    };
    let mut domain = Domain::rectangle(measured, salted);
    let by_temperature = [colder, hotter].map(|span| (span.width(), span, salinities));
    let by_salinity = [fresher, saltier].map(|span| (span.width(), measured, span));
    for (width, temperature, salinity) in by_temperature.into_iter().chain(by_salinity) {
        if width > 0.0 {
            domain.regions.push(Region {
                temperature,
                salinity,
                status: RangeStatus::Extrapolated,
                ..domain.regions[0].clone()
            });
        }
    }
    domain
}
