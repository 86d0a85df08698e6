//! Proposes that the subject interpolates in a table of the model.
//!
//! The [`TableSearch`] guesses tables, likeliest first, until one reproduces every answer.

use std::ops::RangeInclusive;

use super::digits::shortest_within;
use super::evidence::FaultEvidence;
use super::search::FaultSearch;
use crate::conform::explanation::{Entries, Explanation, Formula, Hypothesis, LookupTable};
use crate::conform::sample::{SigmaSample, spread};
use crate::numerics::quantile::median;
use crate::units::{ICE_POINT, SNAP, Span, tidy};

/// Fewer different answers than these would fit some table by chance.
const MIN_DISTINCT_ANSWERS: usize = 20;
/// A table shows only between its rows, so this many answers there must differ from the model's.
const MIN_ANSWERS_BETWEEN_ROWS: usize = 5;
/// The steps, in K, that are tried where the answers are too few or too coarse to show corners.
const ROUND_STEPS: [f64; 17] = [
    100.0, 50.0, 25.0, 20.0, 10.0, 5.0, 4.0, 2.5, 2.0, 1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01,
];
/// Tables that divide the range equally are tried with these numbers of steps.
const EQUAL_STEPS: RangeInclusive<usize> = 3..=1024;
/// Longer tables are not tried, which bounds the memory on a very wide range.
const MAX_ROWS: f64 = 1e5;
/// The decimals of mN/m to which people type the entries of a table.
const ENTRY_DECIMALS: RangeInclusive<u32> = 1..=6;
/// Thousands of grids are tried, so each is first tested on only this many answers.
const QUICK_SAMPLES: usize = 7;
/// Two answers that are closer than this, in K, give a poor slope.
const MIN_SLOPE_GAP: f64 = 0.05;
/// How well a corner between two exact lines is known, in K.
const CORNER_MARGIN: f64 = 1e-8;

pub fn propose<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let evidence = search.evidence();
    if evidence.distinct < MIN_DISTINCT_ANSWERS {
        return Vec::new();
    }
    let [low, high] = evidence.extent.range;
    let valid = search.correct.model.domain.valid_temperatures();
    let found = search.bases().into_iter().find_map(|base| {
        let tables = TableSearch {
            evidence,
            base: &base,
            range: Span::hull([valid, Span::closed(low, high)]),
            quick_samples: spread(&evidence.samples, QUICK_SAMPLES),
        };
        Some(search.everywhere(base.units, Formula::Table(tables.find()?)))
    });
    Vec::from_iter(found)
}

/// Evenly spaced temperatures.
#[derive(Clone, Copy)]
struct EvenRows {
    origin: f64,
    step: f64,
}

impl EvenRows {
    /// The grid that has these corners, though some of its corners may have been missed.
    fn through(corners: &[f64]) -> Option<Self> {
        // The outermost may be where the table ends, off its step.
        let [_, first, .., last, _] = *corners else {
            return None;
        };
        let mut gaps: Vec<f64> = corners.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.retain(|gap| gap.is_finite());
        let steps = ((last - first) / median(&mut gaps)?).round();
        let (origin, step) = (first, (last - first) / steps);
        step.is_normal().then_some(Self { origin, step })
    }

    /// The number of the row at or below `kelvin`.
    fn index(self, kelvin: f64) -> f64 {
        ((kelvin - self.origin) / self.step).floor()
    }

    fn row(self, index: f64) -> f64 {
        tidy(self.origin + index * self.step)
    }
}

struct TableSearch<'a, 'm> {
    evidence: &'a FaultEvidence,
    base: &'a Hypothesis<'m>,
    /// The valid temperatures of the model, and any others that were graded.
    range: Span,
    quick_samples: Vec<SigmaSample>,
}

impl<'m> TableSearch<'_, 'm> {
    /// Tries the published rows, round steps, the corners that the answers show, and equal steps.
    fn find(&self) -> Option<LookupTable<'m>> {
        let computed = || {
            [Entries::Exact]
                .into_iter()
                .chain(ENTRY_DECIMALS.map(Entries::Rounded))
        };
        let on = |grid: EvenRows| computed().find_map(|entries| self.on_grid(grid, entries));
        let published = self
            .base
            .model
            .substance
            .recommended
            .iter()
            .map(|row| row.kelvin);
        let origins = [ICE_POINT, 0.0, self.range.low];
        let round = (ROUND_STEPS.into_iter())
            .flat_map(|step| origins.map(|origin| EvenRows { origin, step }));
        let mut equal = EQUAL_STEPS.map(|count| EvenRows {
            origin: self.range.low,
            step: self.range.width() / count as f64,
        });
        self.confirm(published.collect(), Entries::Recommended)
            .or_else(|| round.into_iter().find_map(on))
            .or_else(|| {
                let corners = self.corners();
                (computed().find_map(|entries| self.confirm(corners.clone(), entries)))
                    .or_else(|| on(EvenRows::through(&corners)?))
            })
            .or_else(|| equal.find_map(|grid| self.on_grid(grid, Entries::Exact)))
    }

    /// The table with its rows on `grid`, if it reproduces the answers.
    fn on_grid(&self, grid: EvenRows, entries: Entries) -> Option<LookupTable<'m>> {
        for sample in &self.quick_samples {
            let index = grid.index(sample.kelvin);
            let (below, above) = (grid.row(index), grid.row(index + 1.0));
            if self.is_inside(below) && self.is_inside(above) {
                let predicted = entries.interpolate(self.base, [below, above], sample.point());
                if !self.evidence.accepts(self.base, sample, predicted) {
                    return None;
                }
            }
        }
        let first = grid.index(self.range.low);
        let steps = Some(grid.index(self.range.high) - first).filter(|steps| *steps < MAX_ROWS)?;
        let rows = (0..=steps as usize).map(|index| grid.row(first + index as f64));
        self.confirm(rows.collect(), entries)
    }

    /// The table with these rows, if it reproduces the answers.
    fn confirm(&self, mut rows: Vec<f64>, entries: Entries) -> Option<LookupTable<'m>> {
        let Self { evidence, base, .. } = self;
        rows.retain(|row| self.is_inside(*row));
        let table = LookupTable {
            model: self.base.clone(),
            rows,
            entries,
            range: self.range,
        };
        let is_confirmed = table.rows.len() >= 2
            && evidence.all(|sample| evidence.accepts(base, sample, table.predict(sample)))
            && self.shows_between_rows(&table);
        is_confirmed.then_some(table)
    }

    fn shows_between_rows(&self, table: &LookupTable<'m>) -> bool {
        let mut telling = self.evidence.samples.iter().filter(|sample| {
            let next = table
                .rows
                .partition_point(|row| *row < sample.kelvin - SNAP);
            let is_on_row = (table.rows.get(next)).is_some_and(|row| *row <= sample.kelvin + SNAP);
            !is_on_row && !self.evidence.agrees(self.base, sample)
        });
        telling.nth(MIN_ANSWERS_BETWEEN_ROWS - 1).is_some()
    }

    fn is_inside(&self, kelvin: f64) -> bool {
        kelvin > self.range.low + SNAP && kelvin < self.range.high - SNAP
    }

    /// The temperatures at which straight runs of answers meet, at the salinity with most answers.
    fn corners(&self) -> Vec<f64> {
        let by_salinity = (self.evidence.samples).chunk_by(|a, b| a.salinity == b.salinity);
        let longest = by_salinity.max_by_key(|samples| samples.len());
        let mut samples = longest.unwrap_or_default().to_vec();
        samples.dedup_by(|next, kept| next.kelvin - kept.kelvin < MIN_SLOPE_GAP);
        let corners: Vec<f64> = (self.straight_runs(&samples).windows(2))
            .map(|pair| pair[0].crossing(pair[1]))
            .collect();
        if corners.is_sorted_by(|a, b| a < b) {
            corners
        } else {
            Vec::new()
        }
    }

    /// Each stretch of three or more answers that lie on a line.
    fn straight_runs(&self, samples: &[SigmaSample]) -> Vec<Chord> {
        let mut runs: Vec<Chord> = Vec::new();
        for three in samples.windows(3) {
            let [first, middle, last] = [three[0], three[1], three[2]];
            let chord = Chord { first, last };
            let on_chord = first.sigma + chord.slope() * (middle.kelvin - first.kelvin);
            if !self.evidence.accepts(self.base, &middle, on_chord) {
                continue;
            }
            match runs.last_mut() {
                Some(run) if run.last == middle => run.last = last,
                _ => runs.push(chord),
            }
        }
        runs
    }
}

/// The straight line between two answers.
#[derive(Clone, Copy)]
struct Chord {
    first: SigmaSample,
    last: SigmaSample,
}

impl Chord {
    fn slope(self) -> f64 {
        (self.last.sigma - self.first.sigma) / (self.last.kelvin - self.first.kelvin)
    }

    /// The temperature at which this line meets that of `next`.
    fn crossing(self, next: Self) -> f64 {
        let gap = next.first.kelvin - self.last.kelvin;
        let rise = next.first.sigma - self.last.sigma - next.slope() * gap;
        let kelvin = self.last.kelvin + rise / (self.slope() - next.slope());
        shortest_within(kelvin, CORNER_MARGIN)
    }
}
