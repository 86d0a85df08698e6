//! Proposes that the subject uses different formulas in different parts of the range.
//!
//! The [`Segmenter`] lays the answers out in one direction, and first marks the runs in which the
//! subject is the model. From each stretch between them it takes the longest formula that it can
//! recognise at either end. The subject is then asked again, to find where each piece gives way
//! to the next.

use std::ops::Range;

use itertools::Itertools;

use super::digits::shortest_within;
use super::evidence::FaultEvidence;
use super::models::identify;
use super::polynomials::{self, MAX_DEGREE};
use super::search::FaultSearch;
use crate::conform::explanation::{
    Arithmetic, Explanation, Formula, FormulaPiece, Hypothesis, SINGLE,
};
use crate::conform::sample::{Direction, SigmaSample};
use crate::text::shortest;
use crate::units::{ICE_POINT, Span, celsius, tidy};

/// More wrong stretches than these, or more formulas in one of them, are no switch.
const MAX_PIECES: usize = 3;
/// A model needs so many places in a row. Fewer may be where a wrong curve crosses it.
const MIN_PLACES: usize = 4;
/// Another model is recognised only where σ changes by this many tolerances. Over less, one of the
/// many models would touch almost any curve.
const MODEL_TOLERANCES: f64 = 100.0;
/// A fitted polynomial can follow the answers a little past a switch. It is preferred to a model
/// only if it is longer by this factor.
const POLYNOMIAL_LEAD: f64 = 1.1;
/// A piece must miss the answers beside it by this many tolerances. A smooth fault that only fades
/// below the tolerance has no place where it starts.
const DISTINCTNESS: f64 = 30.0;
/// A piece may have this many wrong numbers.
const MAX_WRONG_NUMBERS: usize = 2;
/// A constant is a clamp of the model if the two meet to this share of σ…
const CLAMP_GAP: f64 = 1e-4;
/// …and this many errors of printing.
const CLAMP_ROUNDINGS: f64 = 3.0;

/// Each round of questions narrows a switch this many times. Two rounds take 0.25 K to 4e-6 K.
const REFINING_POINTS: usize = 250;
const REFINING_ROUNDS: usize = 2;
/// No switch is known better than this, in K or g/kg.
const MIN_SWITCH_MARGIN: f64 = 1e-6;
/// With salinity, the answers on the two sides of a switch may lie on different lines. The first
/// round therefore starts further off, by this share of a neighbourhood.
const SALINE_BACK_OFF: f64 = 0.4;

pub fn propose<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let directions = match search.correct.model.is_saline() {
        true => vec![Direction::Salinity, Direction::Temperature],
        false => vec![Direction::Temperature],
    };
    // The last of equals is taken, so this base is used if the subject is the model nowhere.
    let likely = search.evidence().in_likely_sigma_unit(search.correct);
    // Where the range is no rectangle, a clamp of S can look like a switch in T. The true direction
    // leaves more answers to the model.
    let best = (search.bases().into_iter().chain([likely]))
        .cartesian_product(directions)
        .map(|(base, direction)| Segmenter::new(search, base, direction))
        .max_by_key(|each| each.right.iter().map(Range::len).sum::<usize>());
    Vec::from_iter(best.and_then(|segmenter| segmenter.explanation()))
}

/// A formula, and the answers that it gives. There is at least one.
struct Segment<'m> {
    formula: Formula<'m>,
    samples: Vec<SigmaSample>,
}

struct Segmenter<'a, 'm> {
    search: &'a FaultSearch<'a, 'm>,
    evidence: &'a FaultEvidence,
    /// The model in the subject's units.
    base: Hypothesis<'m>,
    direction: Direction,
    /// In order along the direction.
    samples: Vec<SigmaSample>,
    /// The runs of them in which the subject is the model.
    right: Vec<Range<usize>>,
}

impl<'a, 'm> Segmenter<'a, 'm> {
    fn new(search: &'a FaultSearch<'a, 'm>, base: Hypothesis<'m>, direction: Direction) -> Self {
        let mut segmenter = Self {
            search,
            evidence: search.evidence(),
            base,
            direction,
            samples: search.evidence().along(direction),
            right: Vec::new(),
        };
        segmenter.right = segmenter.right_runs();
        segmenter
    }

    fn place(&self, sample: &SigmaSample) -> f64 {
        self.direction.place(sample.point())
    }

    /// A short distance that still holds several of the points that a subject is asked about.
    fn neighbourhood(&self) -> f64 {
        match self.direction {
            Direction::Temperature => 2.0,
            Direction::Salinity => 5.0,
        }
    }

    /// The runs of right answers that are long enough, and that end sharply.
    fn right_runs(&self) -> Vec<Range<usize>> {
        let (samples, mut runs, mut start) = (&self.samples, Vec::new(), 0);
        let places = samples.chunk_by(|a, b| self.place(a) == self.place(b));
        let is_right =
            |at: &&[SigmaSample]| at.iter().all(|each| self.evidence.agrees(&self.base, each));
        for (is_right, run) in &places.chunk_by(is_right) {
            let counts = run.map(<[SigmaSample]>::len).collect_vec();
            let end = start + counts.iter().sum::<usize>();
            if is_right
                && counts.len() >= MIN_PLACES
                && self.place(&samples[end - 1]) - self.place(&samples[start])
                    >= self.neighbourhood()
                && self.turns_sharply(samples[..start].iter().rev())
                && self.turns_sharply(samples[end..].iter())
            {
                runs.push(start..end);
            }
            start = end;
        }
        runs
    }

    /// Whether the answers `beyond` a right run soon miss the model clearly, if there are any.
    fn turns_sharply<'s>(&self, beyond: impl Iterator<Item = &'s SigmaSample> + Clone) -> bool {
        let model = Formula::Model(self.base.clone());
        beyond.clone().next().is_none_or(|first| {
            beyond
                .take_while(|each| {
                    (self.place(each) - self.place(first)).abs() <= self.neighbourhood()
                })
                .any(|each| self.evidence.miss(&model, each) > DISTINCTNESS)
        })
    }

    fn explanation(&self) -> Option<Explanation<'m>> {
        let segments = self.segments().filter(|segments| segments.len() > 1)?;
        let [low, high] = self.evidence.extent.along(self.direction);
        let mut limits = vec![low];
        for (lower, upper) in segments.iter().tuple_windows() {
            limits.push(self.switch(lower, upper)?);
        }
        limits.push(high);
        let pieces = segments
            .into_iter()
            .zip(limits.windows(2))
            .map(|(segment, ends)| {
                let is_clamp = (ends.iter())
                    .any(|end| low < *end && *end < high && self.is_clamp(&segment, *end));
                FormulaPiece {
                    extent: self
                        .evidence
                        .extent
                        .with(self.direction, [ends[0], ends[1]]),
                    formula: if is_clamp {
                        Formula::Unknown
                    } else {
                        segment.formula
                    },
                }
            });
        Some(Explanation {
            pieces: pieces.collect(),
            direction: self.direction,
            units: self.base.units,
            precision: self.evidence.precision,
        })
    }

    /// The right runs, and what is between them, in order.
    fn segments(&self) -> Option<Vec<Segment<'m>>> {
        let mut cuts = vec![0];
        cuts.extend(self.right.iter().flat_map(|run| [run.start, run.end]));
        cuts.push(self.samples.len());
        let (mut segments, mut wrong_stretches) = (Vec::new(), 0);
        for (start, end) in cuts.into_iter().dedup().tuple_windows() {
            let whole = |formula| Segment {
                formula,
                samples: self.samples[start..end].to_vec(),
            };
            if self.right.contains(&(start..end)) {
                segments.push(whole(Formula::Model(self.base.clone())));
                continue;
            }
            wrong_stretches += 1;
            if wrong_stretches > MAX_PIECES {
                return None;
            }
            let recognised = self.recognise(&self.samples[start..end]);
            segments.extend(recognised.unwrap_or_else(|| vec![whole(Formula::Unknown)]));
        }
        Some(segments)
    }

    /// Up to three formulas that give all of `stretch`, in order of temperature.
    fn recognise(&self, stretch: &[SigmaSample]) -> Option<Vec<Segment<'m>>> {
        if self.direction == Direction::Salinity {
            return None;
        }
        let (mut rest, mut segments) = (stretch.to_vec(), Vec::new());
        // The first pass takes pieces from the cold end, and the second from the hot end.
        for _ in 0..2 {
            while segments.len() < MAX_PIECES
                && let Some(segment) = self.longest_at_start(&rest)
            {
                rest.drain(..segment.samples.len());
                segments.push(segment);
            }
            rest.reverse();
        }
        if !rest.is_empty() {
            // The whole range has already been searched for wrong numbers.
            let has_room = segments.len() < MAX_PIECES && rest.len() < self.samples.len();
            let formula = Formula::Model(has_room.then(|| self.identify(&rest))??);
            segments.push(Segment {
                formula,
                samples: rest,
            });
        }
        for segment in &mut segments {
            // A model may itself be a polynomial, and is then the better description.
            if let Formula::Polynomial(polynomial) = &segment.formula
                && polynomial.as_read.len() > MAX_WRONG_NUMBERS + 1
                && let Some(model) = self.identify(&segment.samples)
            {
                segment.formula = Formula::Model(model);
            }
        }
        segments.sort_by(|a, b| a.samples[0].kelvin.total_cmp(&b.samples[0].kelvin));
        let misses = |one: &Segment<'m>, other: &Segment<'m>| {
            (other.samples.iter()).any(|each| self.evidence.miss(&one.formula, each) > DISTINCTNESS)
        };
        let are_distinct =
            (segments.iter().tuple_windows()).all(|(a, b)| misses(a, b) && misses(b, a));
        are_distinct.then_some(segments)
    }

    /// The formula that gives the most of the first `samples`. Their temperatures rise or fall.
    fn longest_at_start(&self, samples: &[SigmaSample]) -> Option<Segment<'m>> {
        let others = self.search.all_models().skip(1);
        let (mut formula, mut length) = (Formula::Unknown, 0);
        for model in [self.base.clone()].into_iter().chain(others) {
            let model = model.in_units(self.base.units);
            if let Some(run) = self.run_of(&model, samples).filter(|run| *run > length) {
                (formula, length) = (Formula::Model(model), run);
            }
        }
        for degree in 0..=MAX_DEGREE {
            let least = (POLYNOMIAL_LEAD * length as f64) as usize + 1;
            if let Some((polynomial, run)) =
                polynomials::longest(self.evidence, &self.base, samples, degree, least)
            {
                (formula, length) = (Formula::Polynomial(polynomial), run);
            }
        }
        let samples = samples[..length].to_vec();
        (length > 0).then_some(Segment { formula, samples })
    }

    /// How many of the first `samples` the model gives, if they are enough to recognise it.
    fn run_of(&self, model: &Hypothesis<'m>, samples: &[SigmaSample]) -> Option<usize> {
        let length = samples
            .iter()
            .take_while(|each| self.evidence.agrees(model, each))
            .count();
        let run = &samples[..length];
        let change = Span::covering(run.iter().map(|sample| sample.sigma))?.width();
        let is_enough = run.chunk_by(|a, b| a.kelvin == b.kelvin).count() >= MIN_PLACES
            && change >= MODEL_TOLERANCES * self.evidence.tolerance(model, &run[0]);
        is_enough.then_some(length)
    }

    /// The model that gives `samples`. Beside right answers, wrong numbers in the same model are
    /// only one of many ways to be off by so much.
    fn identify(&self, samples: &[SigmaSample]) -> Option<Hypothesis<'m>> {
        let evidence = self.evidence.restricted_to(samples);
        let correct = self.search.correct.in_units(self.base.units);
        let search = FaultSearch {
            others: self.search.others,
            ..FaultSearch::new(&evidence, &correct)
        };
        identify(&search, MAX_WRONG_NUMBERS)
            .filter(|model| model.units == self.base.units)
            .filter(|model| self.right.is_empty() || !model.is_about(correct.model))
    }

    /// Whether `segment` is a constant that takes over from the model at `kelvin`.
    fn is_clamp(&self, segment: &Segment<'m>, kelvin: f64) -> bool {
        let sample = SigmaSample {
            kelvin,
            ..segment.samples[0]
        };
        let room = CLAMP_GAP * sample.sigma.abs()
            + CLAMP_ROUNDINGS * self.evidence.rounding_error(&sample);
        !self.right.is_empty()
            && matches!(&segment.formula, Formula::Polynomial(each) if each.as_read.len() == 1)
            && (self.base.predict(&sample) - sample.sigma).abs() <= room
    }

    /// The place at which `lower` gives way to `upper`. Where the two agree over a stretch, it is
    /// the roundest figure in that stretch. `None` if their answers are mixed.
    fn switch(&self, lower: &Segment<'m>, upper: &Segment<'m>) -> Option<f64> {
        // The questions start from a side whose formula is known, and places count from there.
        let (near, far, sign) = match lower.formula {
            Formula::Unknown => (upper, lower, -1.0),
            _ => (lower, upper, 1.0),
        };
        let ahead = |sample: &SigmaSample| sign * self.place(sample);
        let miss = |segment: &Segment<'m>, sample: &SigmaSample| {
            self.evidence.miss(&segment.formula, sample)
        };
        let only_near = near.samples.iter().filter(|each| miss(far, each) > 1.0);
        let only_near = Span::covering(only_near.map(ahead))?;
        let line = (far.samples.iter().filter(|each| miss(near, each) > 1.0)).min_by(|a, b| {
            ahead(a)
                .total_cmp(&ahead(b))
                .then(miss(near, b).total_cmp(&miss(near, a)))
        })?;
        let (mut last, mut first) = (only_near.high, ahead(line));
        if last >= first {
            return None;
        }
        let mut from = match self.base.model.is_saline() {
            true => (last - SALINE_BACK_OFF * self.neighbourhood()).max(only_near.low),
            false => last,
        };
        for _ in 0..REFINING_ROUNDS {
            let places = Span::closed(from, first)
                .grid(REFINING_POINTS)
                .take(REFINING_POINTS);
            let points = places.map(|place| self.direction.moved(line.point(), sign * place));
            for sample in (self.search.oracle)(&points.collect_vec()) {
                if miss(near, &sample) > 1.0 {
                    first = ahead(&sample);
                    break;
                }
                if miss(far, &sample) > 1.0 {
                    last = ahead(&sample);
                }
            }
            from = last;
        }
        Some(self.typed_between(sign * last, sign * first))
    }

    /// The roundest figure, in any usual unit, for a switch that lies between two places.
    fn typed_between(&self, one: f64, other: f64) -> f64 {
        // In single precision, both the input and the figure are rounded before they are compared.
        let blur = match self.evidence.precision.arithmetic {
            Arithmetic::Double => 0.0,
            Arithmetic::Single | Arithmetic::Hidden => 2.0 * SINGLE * one.abs(),
        };
        let (place, margin) = (
            one.midpoint(other),
            0.5 * (one - other).abs() + blur + MIN_SWITCH_MARGIN,
        );
        let [plain, in_celsius] = [place, celsius(place)].map(|each| shortest_within(each, margin));
        let decimals = |number| {
            shortest(number)
                .split_once('.')
                .map_or(0, |(_, tail)| tail.len())
        };
        match self.direction == Direction::Temperature && decimals(in_celsius) <= decimals(plain) {
            true => tidy(in_celsius + ICE_POINT),
            false => plain,
        }
    }
}
