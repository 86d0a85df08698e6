//! The figures of uncertainty that a model's source gives for its valid range.

use super::file::Coverage;
use crate::numerics::interpolation::linear;

/// Expanded uncertainties in mN/m, for the valid range.
#[derive(Clone, Debug, Default)]
pub struct StatedUncertainty {
    /// What the source's figures meant. `points` and the regions' figures are already expanded.
    pub coverage: Coverage,
    /// In order of temperature: linear between, and constant beyond. Empty when there are none.
    pub points: Vec<UncertaintyPoint>,
}

/// The expanded uncertainty at one temperature.
#[derive(Clone, Copy, Debug)]
pub struct UncertaintyPoint {
    pub kelvin: f64,
    pub value: f64,
}

impl StatedUncertainty {
    #[inline]
    pub(super) fn at(&self, kelvin: f64) -> Option<f64> {
        let (colder, hotter) = self.points.split_at(self.count_up_to(kelvin));
        let pair = |point: &UncertaintyPoint| [point.kelvin, point.value];
        linear(colder.last().map(pair), hotter.first().map(pair), kelvin)
    }

    /// How many points are at or below `kelvin`. Most tables have equal steps, so a guess saves the search.
    #[inline]
    fn count_up_to(&self, kelvin: f64) -> usize {
        if let [first, .., last] = self.points[..] {
            let steps_per_kelvin = (self.points.len() - 1) as f64 / (last.kelvin - first.kelvin);
            let guess = ((kelvin - first.kelvin) * steps_per_kelvin) as u32 as usize;
            if let Some([low, high, ..]) = self.points.get(guess..)
                && (low.kelvin..high.kelvin).contains(&kelvin)
            {
                return guess + 1;
            }
        }
        self.points.partition_point(|point| point.kelvin <= kelvin)
    }
}
