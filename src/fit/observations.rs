//! The rows that count in a fit or a test, whatever the formula. They are put in order once.

use rayon::prelude::*;

use super::weights::{ErrorMethod, UsualUncertainty, WeightingOptions};
use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row};
use crate::model::fit_record::Weights;
use crate::units::Point;

/// The source of all the relative sets.
const RELATIVE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub kelvin: f64,
    salinity: f64,
    pub sigma: f64,
    /// The standard uncertainty by which it is weighted, or 0.
    pub stated: f64,
    /// What screening and a column of weights multiply its weight by.
    pub multiplier: f64,
    /// Its index among the measurements.
    pub index: u32,
    pub set: u32,
    /// Each set is a source of error, except that the relative ones are one, since they share their level.
    pub source: u32,
}

impl Observation {
    #[inline]
    pub fn point(&self) -> Point {
        Point::new(self.kelvin, self.salinity)
    }

    /// Its weight in plain least squares, which does not depend on the formula.
    #[inline]
    pub fn plain_weight(&self) -> f64 {
        match self.stated > 0.0 {
            true => self.multiplier / (self.stated * self.stated),
            false => self.multiplier,
        }
    }
}

#[derive(Debug)]
pub struct Observations {
    /// By source, then from cold to hot, and then from fresh to salt.
    pub rows: Vec<Observation>,
    /// Those of plain least squares.
    pub weights: Weights,
    pub method: ErrorMethod,
}

impl Observations {
    /// Those of `rows` that have any weight. Each comes after its index in `data`, and `set_weight`
    /// multiplies the weights of a set.
    pub fn of(
        data: &Measurements,
        rows: impl Iterator<Item = (usize, Row)> + Clone,
        set_weight: impl Fn(u32) -> f64,
        weighting: WeightingOptions,
    ) -> Result<Self> {
        let usual = UsualUncertainty::of(rows.clone().map(|(_, row)| row), weighting.unweighted);
        let mut is_relative = vec![false; data.sets.len()];
        let mut all = Vec::with_capacity(data.len());
        for (index, row) in rows {
            let own_weight = usual.multiplier(&row).map_err(|e| locate(e, data, &row))?;
            if own_weight > 0.0 {
                is_relative[row.set as usize] |= row.is_relative();
                all.push(Observation {
                    kelvin: row.temperature,
                    salinity: row.point().salinity,
                    sigma: row.sigma,
                    stated: usual.standard(&row),
                    multiplier: own_weight * set_weight(row.set),
                    index: index as u32,
                    set: row.set,
                    source: row.set,
                });
            }
        }
        for row in all.iter_mut().filter(|row| is_relative[row.set as usize]) {
            row.source = RELATIVE;
        }
        // The bits of a positive double are in the order of its values.
        all.par_sort_unstable_by_key(|row| {
            (
                row.source,
                row.kelvin.to_bits(),
                row.salinity.to_bits(),
                row.index,
            )
        });
        Ok(Self {
            rows: all,
            weights: usual.weights(),
            method: weighting.method()?,
        })
    }
}

/// Points `error` at the file and line of `row`.
pub fn locate(error: Error, data: &Measurements, row: &Row) -> Error {
    let error = error.in_file(&data.files[row.file as usize].name);
    error.at_line(row.line as usize)
}
