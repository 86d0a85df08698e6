//! A model evaluated on arrays.

use std::array;
use std::ops::Range;

use rayon::prelude::*;

use super::domain::Location;
use super::{Evaluation, Model};
use crate::error::{Error, Result};
use crate::numerics::scalar::Lanes;

/// The points that one thread takes at a time. Fewer than this start no thread.
const CHUNK: usize = 1 << 14;
/// The points that one walk of the formula serves.
const LANES: usize = 16;

impl Model {
    /// Gives `take` each of `indices`, its location, and σ there, which is NaN out of range.
    #[inline]
    pub(crate) fn for_each_sigma<'m>(
        &self,
        indices: Range<usize>,
        locate: impl Fn(usize) -> Location<'m>,
        mut take: impl FnMut(usize, Location<'m>, f64),
    ) {
        for start in indices.clone().step_by(LANES) {
            let count = LANES.min(indices.end - start);
            // A short block is filled up with its last point.
            let block: [_; LANES] = array::from_fn(|lane| locate(start + lane.min(count - 1)));
            let kelvins = Lanes(block.map(|at| at.kelvin));
            let sigmas = self.sigma_of(kelvins, Lanes(block.map(|at| at.salinity))).0;
            for (lane, at) in block.into_iter().enumerate().take(count) {
                // Adding zero turns −0 into 0.
                take(
                    start + lane,
                    at,
                    at.region.map_or(f64::NAN, |_| sigmas[lane] + 0.0),
                );
            }
        }
    }
}

/// Points at which to evaluate a model.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    model: &'a Model,
    kelvins: &'a [f64],
    /// Empty for a pure liquid.
    salinities: &'a [f64],
}

impl<'a> Points<'a> {
    /// Temperatures in K, and salinities in g/kg.
    ///
    /// # Errors
    ///
    /// Unless there is one salinity for each temperature, or the model needs none.
    pub fn new(
        model: &'a Model,
        kelvins: &'a [f64],
        salinities: Option<&'a [f64]>,
    ) -> Result<Self> {
        match salinities {
            None if model.is_saline() => {
                Err(Error::usage(format!("`{}` needs a salinity", model.id))
                    .with_remedy("give it in g/kg, as in salinity=35"))
            }
            Some(salinities) if salinities.len() != kelvins.len() => Err(Error::usage(
                "the temperatures and salinities differ in number",
            )
            .with_remedy("give one salinity, or one for each temperature")),
            _ => Ok(Self {
                model,
                kelvins,
                salinities: salinities.unwrap_or_default(),
            }),
        }
    }

    #[inline]
    fn salinity(&self, index: usize) -> f64 {
        self.salinities.get(index).copied().unwrap_or(0.0)
    }

    /// σ at the point `index`.
    ///
    /// # Errors
    ///
    /// If it is out of range, or the formula has no value there.
    pub fn sigma(&self, index: usize) -> Result<f64> {
        (self.model).sigma_in_range(self.kelvins[index], self.salinity(index))
    }

    /// Whether they are so many that they are shared among threads.
    pub fn takes_threads(&self) -> bool {
        self.kelvins.len() > CHUNK
    }

    /// Fills `sigmas`, which has a place for each point.
    ///
    /// # Errors
    ///
    /// That of the first point that has no σ.
    pub fn fill(&self, sigmas: &mut [f64]) -> Result<()> {
        if !self.takes_threads() {
            return self.fill_from(0, sigmas);
        }
        let chunks = sigmas.par_chunks_mut(CHUNK).enumerate();
        let fill = |(chunk, sigmas)| self.fill_from(chunk * CHUNK, sigmas).err();
        let error = chunks.find_map_first(fill);
        error.map_or(Ok(()), Err)
    }

    fn fill_from(&self, first: usize, sigmas: &mut [f64]) -> Result<()> {
        let locate = |index| (self.model.domain).locate(self.kelvins[index], self.salinity(index));
        let indices = first..first + sigmas.len();
        (self.model).for_each_sigma(indices, locate, |index, _, sigma| {
            sigmas[index - first] = sigma
        });
        match sigmas.iter().position(|sigma| !sigma.is_finite()) {
            Some(place) => self.sigma(first + place).map(drop),
            None => Ok(()),
        }
    }

    /// σ, its uncertainty and its slope at each point.
    ///
    /// # Errors
    ///
    /// That of the first point that has no σ.
    pub fn evaluate(&self) -> Result<Vec<Evaluation>> {
        let domain = &self.model.domain;
        let at = |(index, kelvin): (usize, &f64)| domain.locate(*kelvin, self.salinity(index));
        let evaluate = |point| self.model.evaluate_in_range(at(point));
        let in_order = || self.kelvins.iter().enumerate().map(evaluate).collect();
        match self.takes_threads() {
            // Threads would give any one of several errors.
            true => (self.kelvins.par_iter().enumerate().map(evaluate))
                .collect::<Result<_>>()
                .or_else(|_| in_order()),
            false => in_order(),
        }
    }
}
