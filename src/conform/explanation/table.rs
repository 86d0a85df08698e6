//! Linear interpolation in a table of a model.

use super::hypothesis::Hypothesis;
use crate::conform::sample::SigmaSample;
use crate::units::{Point, SNAP, Span};

#[derive(Clone, Debug)]
pub struct LookupTable<'m> {
    pub model: Hypothesis<'m>,
    pub entries: Entries,
    /// The temperatures of the rows inside the range, in order. There are at least two.
    pub rows: Vec<f64>,
    pub range: Span,
}

/// What stands in the rows of a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entries {
    Exact,
    /// The model's values to so many decimals of mN/m.
    Rounded(u32),
    /// The values that IAPWS recommends.
    Recommended,
}

impl Entries {
    fn at(self, model: &Hypothesis<'_>, point: Point) -> f64 {
        let (exact, scale) = (model.at(point), model.sigma_scale());
        match self {
            Self::Exact => exact,
            Self::Rounded(decimals) => {
                let factor = f64::from(10_u32.pow(decimals)) / scale;
                (exact * factor).round() / factor
            }
            Self::Recommended => (model.model.substance.recommended.iter())
                .find(|row| (row.kelvin - point.kelvin).abs() <= SNAP)
                .map_or(exact, |row| row.sigma.value() * scale),
        }
    }

    /// The value at `point` of the line through the entries at two temperatures.
    pub fn interpolate(self, model: &Hypothesis<'_>, [from, to]: [f64; 2], point: Point) -> f64 {
        let [first, second] = [from, to].map(|row| self.at(model, Point::new(row, point.salinity)));
        first + (second - first) * (point.kelvin - from) / (to - from)
    }
}

impl LookupTable<'_> {
    /// Within a step past its outer rows, a table may also have one more row, or extrapolate, or
    /// clamp. Whichever is nearest to the answer counts.
    pub fn predict(&self, sample: &SigmaSample) -> f64 {
        let line = |rows| self.entries.interpolate(&self.model, rows, sample.point());
        let mut answers = vec![line(self.rows_around(sample.kelvin))];
        if let Some([outer, inner]) = self.outer_rows_beside(sample.kelvin) {
            let clamped = (self.entries).at(&self.model, Point::new(outer, sample.salinity));
            answers.extend([
                line([outer, 2.0 * outer - inner]),
                line([inner, outer]),
                clamped,
            ]);
        }
        let miss = |answer: &f64| (answer - sample.sigma).abs();
        let nearest = answers
            .into_iter()
            .min_by(|a, b| miss(a).total_cmp(&miss(b)));
        nearest.unwrap_or(f64::NAN)
    }

    /// The step of the table in which `kelvin` lies.
    pub fn step_at(&self, kelvin: f64) -> f64 {
        let [one, other] = (self.outer_rows_beside(kelvin)).unwrap_or(self.rows_around(kelvin));
        (other - one).abs()
    }

    /// The ends of the range count as rows.
    fn rows_around(&self, kelvin: f64) -> [f64; 2] {
        match self.rows.partition_point(|row| *row <= kelvin) {
            0 => [self.rows[0], self.range.low],
            next => [
                self.rows[next - 1],
                *self.rows.get(next).unwrap_or(&self.range.high),
            ],
        }
    }

    /// The outer row and the one next to it, if `kelvin` is up to one step past them.
    fn outer_rows_beside(&self, kelvin: f64) -> Option<[f64; 2]> {
        let [outer, inner] = match self.rows[..] {
            [first, second, ..] if kelvin < first => [first, second],
            [.., last_but_one, last] if kelvin >= last => [last, last_but_one],
            _ => return None,
        };
        ((kelvin - outer).abs() <= (outer - inner).abs() + SNAP).then_some([outer, inner])
    }
}
