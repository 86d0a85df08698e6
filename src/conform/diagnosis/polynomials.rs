//! Proposes that the answers are a polynomial in t.
//!
//! Any smooth curve looks like a polynomial on a narrow window, or with few digits. So a
//! [`PolynomialFit`] that reproduces the answers proves nothing yet. It must also
//! [end abruptly](PolynomialFit::ends_abruptly): the terms of a smooth curve fade step by step,
//! whereas a true polynomial has a large last term and then nothing.

use super::digits::{shorten, shortest_within, to_digits};
use super::evidence::{FaultEvidence, OVERSTEP};
use super::models::identify;
use super::search::FaultSearch;
use crate::conform::explanation::{
    Arithmetic, Explanation, Formula, Hypothesis, SINGLE, TypedPolynomial, polynomial_at, single,
};
use crate::conform::sample::{Direction, SigmaSample, spread};
use crate::conform::subject::SubjectUnits;
use crate::numerics::orthogonal::OrthogonalBasis;
use crate::numerics::scalar::math::pow;
use crate::numerics::solver::norm;
use crate::units::{ICE_POINT, Span, TemperatureUnit};

pub const MAX_DEGREE: usize = 6;
/// So many terms past the last are measured. One may vanish by symmetry, but not two.
const TERMS_BEYOND: usize = 2;
/// Anything can match a few answers, so each coefficient needs this many temperatures…
const TEMPERATURES_PER_COEFFICIENT: usize = 3;
/// …and a polynomial that is no constant needs this many more.
const SPARE_TEMPERATURES: usize = 2;
/// The fit uses at most this many answers, and is then held to all of them.
const MAX_FITTED: usize = 500;
/// The most root-mean-square miss, in tolerances. Rounding alone gives 1/√3, or 0.58.
const MAX_SCATTER: f64 = 0.7;
/// The least scatter that is believed, as a share of σ: some hundred roundings of a double.
const MIN_SCATTER: f64 = 1e-14;
/// Noise alone gives a term of up to about this many standard errors.
const NOISE_FACTOR: f64 = 2.0;
/// The terms past the last must be this many times smaller than those of a smooth curve.
const ABRUPTNESS: f64 = 50.0;
/// The answers resemble the model if their last term is within this factor of the model's.
const RESEMBLANCE: f64 = 3.0;
/// Short coefficients may raise the scatter by this factor, which allows for errors that lean one way.
const SHORTENING_SCATTER: f64 = 2.0;
/// Single precision moves a coefficient by one rounding, and by a few more through the ice point.
const SINGLE_BLUR: f64 = 4.0 * SINGLE;
/// That shows only in answers whose printing costs less than this share of such a rounding.
const FINE_DIGITS: f64 = 0.02;
/// A constant is recognised in a piece only where the model changes by this many tolerances, or 1.5
/// last digits. Over less, it may be one step of a rounded curve.
const CONSTANT_TOLERANCES: f64 = 3.0;
/// Another unit of temperature is named if it brings a polynomial within this share of the model…
const NEAR_THE_MODEL: f64 = 0.05;
/// …and the declared one leaves it off by more than this share.
const FAR_FROM_THE_MODEL: f64 = 0.2;
/// A change of unit leaves noise in a coefficient, from about this digit on.
const COEFFICIENT_DIGITS: usize = 15;

/// One polynomial at every point, unless a model with fewer wrong numbers gives the answers too.
pub fn propose<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let evidence = search.evidence();
    let samples = evidence.along(Direction::Temperature);
    let Some(fit) =
        PolynomialFit::lowest(evidence, &samples).filter(|fit| fit.ends_abruptly(search.correct))
    else {
        return Vec::new();
    };
    if let Some(model) = identify(search, fit.degree()) {
        return search.explanations([model]);
    }
    let base = evidence.in_likely_sigma_unit(search.correct);
    let (units, polynomial) = (fit.in_other_temperature_unit(&base))
        .unwrap_or_else(|| (base.units, fit.polynomial(&base)));
    vec![search.everywhere(units, Formula::Polynomial(polynomial))]
}

/// The polynomial of `degree` that gives the most of the first `samples`, and how many it gives.
/// That must be at `least` so many. `base` is the model in the subject's units.
pub fn longest(
    evidence: &FaultEvidence,
    base: &Hypothesis<'_>,
    samples: &[SigmaSample],
    degree: usize,
    least: usize,
) -> Option<(TypedPolynomial, usize)> {
    let fewest = (samples.chunk_by(|a, b| a.kelvin == b.kelvin))
        .take(PolynomialFit::min_temperatures(degree));
    let mut fits = least.max(fewest.map(<[SigmaSample]>::len).sum());
    let mut fit = PolynomialFit::new(evidence, samples.get(..fits)?, degree)?;
    let mut fails = samples.len() + 1;
    while fails - fits > 1 {
        let middle = fits.midpoint(fails);
        match PolynomialFit::new(evidence, &samples[..middle], degree) {
            Some(longer) => (fit, fits) = (longer, middle),
            None => fails = middle,
        }
    }
    let of_model =
        (fit.samples.iter()).map(|each| base.model.sigma(each.kelvin, samples[0].salinity));
    let should_change = Span::covering(of_model).is_some_and(|span| {
        span.width() * base.sigma_scale()
            > CONSTANT_TOLERANCES * evidence.tolerance(base, &samples[0])
    });
    (fit.ends_abruptly(base) && (degree > 0 || should_change)).then(|| (fit.polynomial(base), fits))
}

/// A least-squares polynomial that reproduces a run of answers.
pub struct PolynomialFit<'a> {
    evidence: &'a FaultEvidence,
    samples: &'a [SigmaSample],
    /// The answers that were fitted, and their values divided by their tolerances.
    fitted: Vec<SigmaSample>,
    weighted: Vec<f64>,
    basis: OrthogonalBasis,
    coefficients: Vec<f64>,
}

impl<'a> PolynomialFit<'a> {
    /// The fewest different temperatures that can show a polynomial of this degree.
    fn min_temperatures(degree: usize) -> usize {
        let spare = if degree == 0 { 0 } else { SPARE_TEMPERATURES };
        TEMPERATURES_PER_COEFFICIENT * (degree + 1) + spare
    }

    /// The polynomial of the lowest degree that reproduces `samples`.
    pub fn lowest(evidence: &'a FaultEvidence, samples: &'a [SigmaSample]) -> Option<Self> {
        (0..=MAX_DEGREE).find_map(|degree| Self::new(evidence, samples, degree))
    }

    /// `None` unless a polynomial of `degree` reproduces `samples`, which are in order of temperature.
    fn new(evidence: &'a FaultEvidence, samples: &'a [SigmaSample], degree: usize) -> Option<Self> {
        let first = samples.first()?;
        if degree == 0 && samples.iter().any(|sample| sample.sigma != first.sigma) {
            return None;
        }
        let mut fitted = spread(samples, MAX_FITTED);
        let temperatures = fitted.chunk_by(|a, b| a.kelvin == b.kelvin).count();
        if temperatures < Self::min_temperatures(degree) {
            return None;
        }
        if samples.len() > MAX_FITTED {
            // A fit is least sure at its ends, so they are always in it.
            fitted.extend([*first, *samples.last()?]);
        }
        let celsius: Vec<f64> = fitted.iter().map(|s| s.kelvin - ICE_POINT).collect();
        let weights: Vec<f64> = (fitted.iter())
            .map(|sample| 1.0 / evidence.polynomial_tolerance(sample))
            .collect();
        let weighted: Vec<f64> = (fitted.iter().zip(&weights))
            .map(|(sample, weight)| sample.sigma * weight)
            .collect();
        let basis = OrthogonalBasis::new(celsius, weights, degree + TERMS_BEYOND);
        let coefficients = basis.coefficients(&weighted, degree, |value, _| value);
        let fit = Self {
            evidence,
            samples,
            fitted,
            weighted,
            basis,
            coefficients,
        };
        (fit.scatter(&fit.coefficients) <= MAX_SCATTER
            && fit.is_within(&fit.coefficients, OVERSTEP))
        .then_some(fit)
    }

    /// Whether the answers are this polynomial, and not a smooth curve that resembles it here.
    /// `base` is the model, which shows how such a curve behaves at these temperatures.
    fn ends_abruptly(&self, base: &Hypothesis<'_>) -> bool {
        let degree = self.degree();
        if degree == 0 {
            return true;
        }
        let terms = self.basis.term_sizes(&self.weighted);
        let last = terms[degree];
        let mean_rate = pow(last / terms[0], 1.0 / degree as f64);
        let mut if_smooth = last * mean_rate.min(last / terms[degree - 1]).min(1.0);
        // Near an inflection, the next term of a smooth curve is smaller than its rate predicts.
        let of_model = self.terms_of_model(base, terms[0]);
        if (1.0 / RESEMBLANCE..RESEMBLANCE).contains(&(last / of_model[degree])) {
            if_smooth = if_smooth.min(largest(&of_model[degree + 1..]));
        }
        let noise = NOISE_FACTOR * self.believed_scatter();
        if_smooth >= ABRUPTNESS * largest(&terms[degree + 1..]).max(noise)
    }

    /// The polynomial with as few digits as still reproduce the answers of a subject like `base`.
    fn polynomial(&self, base: &Hypothesis<'_>) -> TypedPolynomial {
        let allowed = SHORTENING_SCATTER * self.believed_scatter();
        let reach = allowed * (self.fitted.len() as f64).sqrt();
        let build = |short: &dyn Fn(f64, f64) -> f64| {
            let short = |value, sensitivity: f64| short(value, reach / sensitivity);
            self.basis
                .coefficients(&self.weighted, self.degree(), short)
        };
        let as_read = ([1.0, OVERSTEP].into_iter())
            .find_map(|most| {
                shorten(build, |short| {
                    self.scatter(short) <= allowed && self.is_within(short, most)
                })
            })
            .unwrap_or_else(|| self.coefficients.clone());
        let typed = self.typed_in_single_precision(&as_read, base.declared.sigma.factor());
        let as_typed = (typed.as_ref().unwrap_or(&as_read).iter())
            .map(|coefficient| to_digits(coefficient / base.sigma_scale(), COEFFICIENT_DIGITS))
            .collect();
        TypedPolynomial {
            as_read,
            as_typed,
            is_single: typed.is_some(),
        }
    }

    /// The figures that were typed, if the coefficients are what single precision makes of shorter
    /// ones, as in Fortran without `d0`. One of the subject's units of σ is `unit` large.
    fn typed_in_single_precision(&self, coefficients: &[f64], unit: f64) -> Option<Vec<f64>> {
        let Self {
            evidence, samples, ..
        } = self;
        let is_fine =
            |sample| evidence.rounding_error(sample) <= FINE_DIGITS * SINGLE * evidence.typical;
        if evidence.precision.arithmetic == Arithmetic::Single || !samples.iter().all(is_fine) {
            return None;
        }
        let figures = (coefficients.iter().map(|coefficient| coefficient / unit))
            .map(|number| shortest_within(number, SINGLE_BLUR * number.abs()));
        let (typed, held): (Vec<f64>, Vec<f64>) = figures
            .map(|figure| (figure * unit, single(figure) * unit))
            .unzip();
        let is_exact = |coefficients: &[f64], shift: f64| {
            samples.iter().all(|sample| {
                let miss = sample.sigma - polynomial_at(coefficients, sample.kelvin + shift);
                miss.abs() <= evidence.floor + evidence.rounding_error(sample)
            })
        };
        let is_held = is_exact(&held, 0.0) || is_exact(&held, ICE_POINT - single(ICE_POINT));
        (is_held && !is_exact(&typed, 0.0)).then_some(typed)
    }

    /// A polynomial in °C that is given kelvins is still a polynomial, but not one near the model.
    fn in_other_temperature_unit(
        &self,
        base: &Hypothesis<'_>,
    ) -> Option<(SubjectUnits, TypedPolynomial)> {
        let room = self.evidence.near_room_temperature;
        let distance = |fit: &PolynomialFit<'_>, base: &Hypothesis<'_>| {
            let right = base.model.sigma(room.kelvin, room.salinity) * base.sigma_scale();
            (polynomial_at(&fit.coefficients, room.kelvin) / right - 1.0).abs()
        };
        let temperature = match base.declared.temperature {
            _ if distance(self, base) <= FAR_FROM_THE_MODEL => return None,
            TemperatureUnit::Kelvin => TemperatureUnit::Celsius,
            _ => TemperatureUnit::Kelvin,
        };
        let units = SubjectUnits {
            temperature,
            ..base.declared
        };
        let understood = Vec::from_iter(self.samples.iter().map(|sample| SigmaSample {
            kelvin: units.understand(sample.point(), base.declared).kelvin,
            ..*sample
        }));
        let fit = PolynomialFit::new(self.evidence, &understood, self.degree())?;
        let base = base.in_units(units);
        let base = base
            .with_usual_sigma_units()
            .find(|each| distance(&fit, each) <= NEAR_THE_MODEL)?;
        let as_read = self.coefficients.clone();
        Some((
            base.units,
            TypedPolynomial {
                as_read,
                ..fit.polynomial(&base)
            },
        ))
    }

    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The sizes of the model's terms, scaled so that the first is `first`.
    fn terms_of_model(&self, base: &Hypothesis<'_>, first: f64) -> Vec<f64> {
        let weighted: Vec<f64> = (self.fitted.iter())
            .map(|sample| base.predict(sample) / self.evidence.polynomial_tolerance(sample))
            .collect();
        let terms = self.basis.term_sizes(&weighted);
        terms.iter().map(|term| term * first / terms[0]).collect()
    }

    fn miss(&self, coefficients: &[f64], sample: &SigmaSample) -> f64 {
        (sample.sigma - polynomial_at(coefficients, sample.kelvin))
            / self.evidence.polynomial_tolerance(sample)
    }

    /// The root-mean-square miss, in tolerances.
    fn scatter(&self, coefficients: &[f64]) -> f64 {
        let misses = Vec::from_iter(
            self.fitted
                .iter()
                .map(|sample| self.miss(coefficients, sample)),
        );
        norm(&misses) / (misses.len() as f64).sqrt()
    }

    fn believed_scatter(&self) -> f64 {
        let least = MIN_SCATTER * norm(&self.weighted) / (self.weighted.len() as f64).sqrt();
        self.scatter(&self.coefficients).max(least)
    }

    fn is_within(&self, coefficients: &[f64], tolerances: f64) -> bool {
        (self.samples.iter()).all(|sample| self.miss(coefficients, sample).abs() <= tolerances)
    }
}

fn largest(sizes: &[f64]) -> f64 {
    sizes.iter().copied().fold(0.0, f64::max)
}
