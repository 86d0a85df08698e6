//! One row of the sheet, reduced.
//!
//! A [`Worked`] row has all that there is to say of it, and is large. So a result keeps only the
//! small [`Reduced`] of each row, and works a row out again when a report needs more.

use super::budget::{self, BudgetTerm, Propagation};
use super::equation::{Corrections, Reading};
use super::inputs::{self, Input};
use super::readings::ReadingSheet;
use crate::error::{Error, Result};
use crate::text::significant;

/// Below this rise, gravity flattens the meniscus, and a spherical one makes σ over 0.1 % too high.
const LEAST_RISE_IN_DIAMETERS: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Reduced {
    /// An index into the rows of the data.
    pub index: usize,
    /// An index into the sets of the data.
    pub set_index: usize,
    pub line: u32,
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: f64,
    /// There is none while the budget has a [`BudgetGap`].
    pub uncertainty: Option<f64>,
    pub gap: Option<BudgetGap>,
    /// The model at this point, where it is in range.
    pub model_sigma: Option<f64>,
}

/// What a budget lacks, and without which a U would be far too small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BudgetGap {
    Height,
    Diameter,
    /// The temperature has an uncertainty, but the model has no ∂σ/∂T there.
    Slope,
}

pub struct Worked {
    pub reduced: Reduced,
    pub reading: Reading,
    pub budget: Vec<BudgetTerm>,
    pub model_slope: Option<f64>,
}

impl Worked {
    pub fn out(sheet: &ReadingSheet, index: usize) -> Result<Self> {
        let (row, reading) = (sheet.data.row(index), sheet.reading(index)?);
        let applied = sheet.options.applied();
        let sigma = reading.sigma(applied, &sheet.densities);
        if !(sigma > 0.0 && sigma < inputs::LARGEST) {
            let cause = format!("this reading gives σ = {} mN/m", significant(sigma, 4));
            return Err(Error::data(cause)
                .with_remedy("check the height, its sign and its unit, and the contact angle"));
        }
        if applied.meniscus
            && let Some(..LEAST_RISE_IN_DIAMETERS) = reading.rise_in_diameters()
        {
            return Err(Error::data(format!(
                "the rise is under {LEAST_RISE_IN_DIAMETERS} diameters, so the meniscus is not the \
                 spherical cap that its correction assumes"
            ))
            .with_remedy(
                "check the height and the diameter; for so wide a tube, correct the heights for the \
                 meniscus yourself, and give --meniscus=false",
            ));
        }
        let expected = sheet.model_at(row.point()).ok();
        let model_slope = expected.and_then(|point| point.slope);
        let propagation = Propagation {
            reading: &reading,
            applied,
            densities: &sheet.densities,
            slope: model_slope.filter(|_| sheet.options.includes_slope()),
        };
        let budget = propagation.budget(|input| sheet.uncertainty(index, input));
        let gap = gap(sheet, index, model_slope);
        let reduced = Reduced {
            index,
            set_index: row.set as usize,
            line: row.line,
            temperature: row.temperature,
            salinity: row.salinity,
            sigma,
            uncertainty: gap.is_none().then(|| budget::expanded(&budget)),
            gap,
            model_sigma: expected.map(|point| point.sigma),
        };
        Ok(Self {
            reduced,
            reading,
            budget,
            model_slope,
        })
    }

    /// The line of the budget for `input`, if that has an uncertainty.
    pub fn term(&self, input: Input) -> Option<&BudgetTerm> {
        self.budget.iter().find(|term| term.input == input)
    }
}

fn gap(sheet: &ReadingSheet, index: usize, model_slope: Option<f64>) -> Option<BudgetGap> {
    let stated = |input| sheet.uncertainty(index, input);
    let needs_slope =
        sheet.options.includes_slope() && stated(Input::Temperature).is_some_and(|u| !u.is_zero());
    if stated(Input::Height).is_none() {
        Some(BudgetGap::Height)
    } else if stated(Input::Diameter).is_none() {
        Some(BudgetGap::Diameter)
    } else {
        (needs_slope && model_slope.is_none()).then_some(BudgetGap::Slope)
    }
}

/// What each correction adds to the σ of the row `index`, or would add, beside the others that are
/// applied. None where it does not apply.
pub fn correction_sizes(
    sheet: &ReadingSheet,
    index: usize,
    reading: &Reading,
) -> Corrections<Option<f64>> {
    let size = |switch: fn(&mut Corrections<bool>) -> &mut bool| {
        let [with, without] = [true, false].map(|is_on| {
            let mut applied = sheet.options.applied();
            *switch(&mut applied) = is_on;
            reading.sigma(applied, &sheet.densities)
        });
        with - without
    };
    let reference = reading
        .reference()
        .filter(|reference| sheet.has_density(reference.zone, &sheet.data.row(index)));
    Corrections {
        meniscus: Some(size(|applied| &mut applied.meniscus)),
        air: Some(size(|applied| &mut applied.air)),
        two_density: reference.map(|_| size(|applied| &mut applied.two_density)),
    }
}
