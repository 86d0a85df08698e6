//! Makes a random subject of each kind, with the findings that it should get.

use proptest::prelude::{RngExt, prop::test_runner::TestRng};

use super::formulas::{FORMULAS, Formula};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Kind { $($(#[$doc])* $kind,)* }

        pub const KINDS: [Kind; [$(Kind::$kind),*].len()] = [$(Kind::$kind),*];
    };
}

kinds! {
    Correct,
    OneConstant,
    TwoConstants,
    ThreeConstants,
    SignOrDroppedTerm,
    Unit,
    Offset,
    Single,
    Rounded,
    Interpolated,
    ConstantAndSingle,
    ConstantAndUnit,
    ConstantAndRounded,
    Clamp,
    Switch,
    /// Correct but rounded, on a few kelvins.
    SoundOnNarrowWindow,
    ConstantOnNarrowWindow,
    Polynomial,
    PolynomialInSingle,
    PolynomialRounded,
    Pieces,
    /// Constants, lines and models, in single precision or with 4 to 7 decimals.
    CoarsePieces,
    ConstantsOfOtherModel,
    // For the rest, `unexplained` is the right answer.
    Ripple,
    /// A ripple a few times the size of the rounding that it hides in.
    RippleAndRounded,
    /// The model's formula with three very different constants.
    Refit,
    ConstantAndRareUnit,
    Exponential,
    Eotvos,
    /// An exponential or an Eötvös law, with few digits.
    ForeignAndRounded,
    /// The model plus a constant of 2 to 100 last digits.
    AddedAndRounded,
    // These have a name again. A kind's place in this list is a part of its seed.
    UnitFactor,
    /// The correlation of Sharqawy and others with 3 to 6 digits, and perhaps with S/1000.
    CitedConstants,
    SmallSalinity,
    KelvinForCelsius,
    /// Sound, with an error value above Tc.
    ErrorValue,
}

const POUND_FORCE_PER_FOOT: f64 = 14_593.902_937_206_364;

/// What a finding must say.
#[derive(Debug, Default)]
pub struct Truth {
    pub code: &'static str,
    /// Keys, and the text under each.
    pub texts: Vec<(&'static str, &'static str)>,
    /// JSON pointers, the number under each, and its tolerance.
    pub numbers: Vec<(String, f64, f64)>,
    /// Whether the finding's own margin adds to those tolerances.
    pub within_its_margin: bool,
    pub coefficients: Option<usize>,
    /// A part of the message.
    pub words: &'static str,
}

impl Truth {
    fn new(code: &'static str) -> Self {
        Self {
            code,
            ..Self::default()
        }
    }

    fn text(mut self, key: &'static str, text: &'static str) -> Self {
        self.texts.push((key, text));
        self
    }

    fn saying(self, words: &'static str) -> Self {
        Self { words, ..self }
    }

    fn number(mut self, key: &str, value: f64, within: f64) -> Self {
        self.numbers.push((format!("/{key}"), value, within));
        self
    }

    /// Each coefficient must be right to `share` of itself.
    fn polynomial(coefficients: &[f64], share: f64) -> Self {
        let mut truth = Self::new("other-formula");
        truth.coefficients = Some(coefficients.len());
        for (power, value) in coefficients.iter().enumerate() {
            truth = truth.number(
                &format!("coefficients/{power}"),
                *value,
                share * value.abs(),
            );
        }
        truth
    }

    fn range(self, from: f64, to: f64) -> Self {
        self.number("range/0", from, 0.01)
            .number("range/1", to, 0.01)
    }
}

/// σ as a function of T and S.
type Subject = Box<dyn Fn(f64, f64) -> f64>;

pub struct Trial {
    pub model: &'static str,
    pub window: Option<[f64; 2]>,
    pub subject: Subject,
    pub truths: Vec<Truth>,
}

/// A size from `low` to `high`, with either sign.
fn log_uniform(rng: &mut TestRng, low: f64, high: f64) -> f64 {
    10_f64.powf(rng.random_range(low.log10()..high.log10())) * if rng.random() { 1.0 } else { -1.0 }
}

fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap()
}

/// Coefficients of four digits, for a curve like that of water. Each term past the second moves σ
/// by 0.05 to 2 mN/m at 100 °C.
fn typed_polynomial(rng: &mut TestRng, degree: i32) -> Vec<f64> {
    let coefficients = (0..=degree).map(|power| match power {
        0 => rng.random_range(74.0..77.0),
        1 => -rng.random_range(0.13..0.17),
        _ => log_uniform(rng, 0.05, 2.0) / 100_f64.powi(power),
    });
    coefficients.map(|value| to_digits(value, 4)).collect()
}

fn polynomial(coefficients: Vec<f64>) -> Subject {
    Box::new(move |kelvin, _| {
        let terms = coefficients.iter().zip(0..);
        terms
            .map(|(a, power)| a * (kelvin - 273.15).powi(power))
            .sum()
    })
}

/// Tuned to about 72.7 mN/m at 20 °C.
fn exponential(rng: &mut TestRng) -> Subject {
    let (size, rate) = (
        rng.random_range(72.0..73.5),
        rng.random_range(0.0018..0.0035),
    );
    let (size, rate) = (to_digits(size, 3), to_digits(rate, 2));
    Box::new(move |kelvin, _| size * (-rate * (kelvin - 293.15)).exp())
}

/// σ·V^(2/3) = k·(T₀ − T), with a density that peaks at 4 °C as that of water does.
fn eotvos(rng: &mut TestRng) -> Subject {
    let (k, end) = (
        to_digits(rng.random_range(1.40..1.48), 3),
        rng.random_range(641..=648),
    );
    Box::new(move |kelvin, _| {
        let t = kelvin - 273.15;
        let density = 1.0 - (t - 4.0).powi(2) * (t + 289.0) / (509_000.0 * (t + 68.0));
        k * (f64::from(end) - kelvin) * (density / 18.015).powf(2.0 / 3.0)
    })
}

impl Formula {
    fn values(&self) -> Vec<f64> {
        self.constants.iter().map(|(_, value)| *value).collect()
    }

    fn with(&self, values: Vec<f64>) -> Subject {
        let sigma = self.double;
        Box::new(move |kelvin, s| sigma(&values, kelvin, s))
    }
}

/// The formula's constants, with as many of them changed as `kind` has wrong.
fn constants(kind: Kind, formula: &Formula, rng: &mut TestRng) -> (Vec<f64>, Vec<Truth>) {
    use Kind::*;
    let mut values = formula.values();
    let mut slots: Vec<usize> = (0..values.len()).collect();
    let count = match kind {
        OneConstant
        | ConstantAndSingle
        | ConstantAndUnit
        | ConstantAndRounded
        | ConstantAndRareUnit
        | ConstantOnNarrowWindow => 1,
        TwoConstants => 2,
        ConstantsOfOtherModel => rng.random_range(1..=2),
        ThreeConstants | Refit => {
            // Three with Tc among them can give the very answers of a shifted temperature and two.
            slots.remove(0);
            3
        }
        SignOrDroppedTerm => {
            slots.retain(|slot| values[*slot] < 0.01);
            1
        }
        _ => 0,
    };
    let is_coarse = matches!(kind, ConstantAndSingle | ConstantAndRounded);
    let mut truths = Vec::new();
    for _ in 0..count {
        let slot = slots.swap_remove(rng.random_range(0..slots.len()));
        let (name, right) = formula.constants[slot];
        let change = match kind {
            SignOrDroppedTerm => [-2.0, -1.0][rng.random_range(0..2)],
            Refit => log_uniform(rng, 0.1, 0.3),
            ConstantOnNarrowWindow if slot > 0 => log_uniform(rng, 0.05, 0.2),
            ConstantOnNarrowWindow => log_uniform(rng, 1e-3, 0.01),
            _ if slot == 0 => log_uniform(rng, 2e-5, 0.01),
            ThreeConstants | ConstantsOfOtherModel => log_uniform(rng, 2e-5, 0.05),
            // A slip in the fourth digit of a small term is lost in a coarse answer.
            _ if is_coarse => log_uniform(rng, 1e-3, 0.2),
            _ => log_uniform(rng, 2e-5, 0.2),
        };
        values[slot] = right * (1.0 + change);
        let share = if is_coarse { 1e-4 } else { 1e-6 };
        let mut truth = (Truth::new("wrong-constant").text("parameter", name)).number(
            "actual",
            values[slot],
            share * right.abs(),
        );
        truth.within_its_margin = kind == ConstantOnNarrowWindow;
        truths.push(truth);
    }
    (values, truths)
}

impl Trial {
    pub fn new(kind: Kind, formula: &'static Formula, rng: &mut TestRng) -> Self {
        use Kind::*;
        // These stand for code about water, which is graded against `water`.
        let formula = match kind {
            ConstantsOfOtherModel => &FORMULAS[[1, 3, 4][rng.random_range(0..3)]],
            Polynomial | PolynomialInSingle | PolynomialRounded | Pieces | CoarsePieces
            | Exponential | Eotvos | ForeignAndRounded => &FORMULAS[0],
            CitedConstants | SmallSalinity | KelvinForCelsius => &FORMULAS[2],
            ErrorValue => &FORMULAS[rng.random_range(0..2)],
            _ => formula,
        };
        let (values, truths) = constants(kind, formula, rng);
        let singles: Vec<f32> = values.iter().map(|value| *value as f32).collect();
        let trial = Self {
            model: formula.id,
            window: None,
            subject: formula.with(values),
            truths,
        };
        let [low, high] = formula.range;
        let place = rng.random_range(low + 5.0..high - 5.0);
        match kind {
            Correct | OneConstant | TwoConstants | ThreeConstants | SignOrDroppedTerm => trial,
            Unit => match rng.random_range(0..3) {
                0 => (trial.expect(Truth::new("temperature-unit")))
                    .wrap(|sigma, number, s| sigma((number + 459.67) / 1.8, s)),
                1 => trial.in_unit(1000.0),
                _ => trial.in_unit(POUND_FORCE_PER_FOOT),
            },
            ConstantAndUnit => trial.in_unit(1000.0),
            ConstantAndRareUnit => trial.in_unit(POUND_FORCE_PER_FOOT).unexplained(),
            Refit => trial.unexplained(),
            UnitFactor => {
                let right = 1000.0 / POUND_FORCE_PER_FOOT / [1.0, 12.0][rng.random_range(0..2)];
                let typed = to_digits(right, rng.random_range(3..=7));
                let truth = Truth::new("unit-factor").number("actual", typed, 1e-9 * typed);
                trial.in_unit(1000.0 / typed).expect(truth)
            }
            CitedConstants if rng.random() => trial.cited(rng.random_range(3..=6)),
            CitedConstants => trial.cited(rng.random_range(3..=4)).with_small_salinity(),
            SmallSalinity => trial.with_small_salinity().scaled_or_rounded(rng),
            KelvinForCelsius => {
                let truth = Truth::new("wrong-constant").saying("kelvin in place of °C");
                let confused = trial.expect(truth).wrap(|sigma, kelvin, s| {
                    sigma(kelvin, s) + sigma(kelvin, 0.0) * 2.347e-6 * s * 273.15
                });
                confused.scaled_or_rounded(rng)
            }
            ErrorValue => {
                let value = log_uniform(rng, 10.0, 1e6).round();
                trial.wrap(move |sigma, kelvin, s| {
                    if kelvin > high {
                        value
                    } else {
                        sigma(kelvin, s)
                    }
                })
            }
            Offset => {
                let offset = log_uniform(rng, 1e-3, 3.0);
                (trial.expect(Truth::new("temperature-offset").number("actual", offset, 1e-6)))
                    .wrap(move |sigma, kelvin, s| sigma(kelvin + offset, s))
            }
            Single | ConstantAndSingle => (trial.expect(Truth::new("single-precision")))
                .wrap(move |_, t, s| f64::from((formula.single)(&singles, t as f32, s as f32))),
            Rounded => trial.rounded(rng.random_range(1..=7)),
            ConstantAndRounded => trial.rounded(rng.random_range(4..=7)),
            SoundOnNarrowWindow | ConstantOnNarrowWindow => {
                let window = Some([place, high.min(place + rng.random_range(3.0..40.0))]);
                Self { window, ..trial }.rounded(rng.random_range(2..=6))
            }
            Interpolated => trial.interpolated(place, rng.random_range(2.0..20.0)),
            Clamp => {
                let limit = if rng.random() { f64::max } else { f64::min };
                (trial.partial(place)).wrap(move |sigma, kelvin, s| sigma(limit(kelvin, place), s))
            }
            Switch => {
                let inside = place..place + log_uniform(rng, 1.0, 500.0).abs();
                let by = log_uniform(rng, 1e-5, 0.1);
                trial.partial(place).wrap(move |sigma, kelvin, s| {
                    sigma(kelvin, s) * (1.0 + by * f64::from(inside.contains(&kelvin)))
                })
            }
            Polynomial | PolynomialInSingle | PolynomialRounded => trial.polynomial(kind, rng),
            Pieces => trial.in_pieces(rng, 3, 1e-6),
            CoarsePieces if rng.random() => trial
                .in_pieces(rng, 1, 1e-3)
                .rounded(rng.random_range(4..=7)),
            CoarsePieces => (trial
                .in_pieces(rng, 1, 1e-3)
                .expect(Truth::new("single-precision")))
            .wrap(|sigma, kelvin, s| f64::from(sigma(f64::from(kelvin as f32), s) as f32)),
            ConstantsOfOtherModel => trial.against_water(),
            Ripple => {
                let (period, by) = (rng.random_range(3.0..300.0), log_uniform(rng, 1e-7, 0.01));
                trial.unexplained().wrap(move |sigma, kelvin, s| {
                    sigma(kelvin, s) * (1.0 + by * ((kelvin - place) / period).sin())
                })
            }
            RippleAndRounded => {
                let (period, by) = (rng.random_range(3.0..100.0), log_uniform(rng, 1e-3, 1e-2));
                let rippled = trial.wrap(move |sigma, kelvin, s| {
                    sigma(kelvin, s) + by * ((kelvin - place) / period).sin()
                });
                rippled.rounded(3).unexplained()
            }
            AddedAndRounded => {
                let decimals = rng.random_range(1..=4);
                let added = log_uniform(rng, 2.0, 100.0) / 10_f64.powi(decimals as i32);
                let window = Some([low, high.min(low + rng.random_range(20.0..400.0))]);
                let trial = Self { window, ..trial }.wrap(move |sigma, t, s| sigma(t, s) + added);
                trial.rounded(decimals).unexplained()
            }
            Exponential => trial.instead(exponential(rng), rng).unexplained(),
            Eotvos => trial.instead(eotvos(rng), rng).unexplained(),
            ForeignAndRounded => {
                let subject = if rng.random() {
                    exponential(rng)
                } else {
                    eotvos(rng)
                };
                let foreign = trial.instead(subject, rng);
                foreign.rounded(rng.random_range(1..=6)).unexplained()
            }
        }
    }

    fn expect(mut self, truth: Truth) -> Self {
        self.truths.push(truth);
        self
    }

    fn unexplained(self) -> Self {
        let truths = vec![Truth::new("unexplained")];
        Self { truths, ..self }
    }

    fn partial(self, start: f64) -> Self {
        self.expect(Truth::new("partial-range").number("temperature", start, 0.01))
    }

    fn wrap(self, outer: impl Fn(&Subject, f64, f64) -> f64 + 'static) -> Self {
        let inner = self.subject;
        let subject = Box::new(move |kelvin, s| outer(&inner, kelvin, s));
        Self { subject, ..self }
    }

    /// Another subject, graded up to 40 °C, 100 °C or Tc.
    fn instead(self, subject: Subject, rng: &mut TestRng) -> Self {
        let window = [Some([273.16, 313.15]), Some([273.16, 373.15]), None][rng.random_range(0..3)];
        Self {
            subject,
            window,
            ..self
        }
    }

    fn in_unit(self, size: f64) -> Self {
        (self.expect(Truth::new("sigma-unit"))).wrap(move |sigma, t, s| sigma(t, s) / size)
    }

    fn scaled_or_rounded(self, rng: &mut TestRng) -> Self {
        match rng.random_range(0..3) {
            0 => self,
            1 => self.in_unit(1000.0),
            _ => self.rounded(rng.random_range(5..=7)),
        }
    }

    fn with_small_salinity(self) -> Self {
        (self.expect(Truth::new("salinity-unit").saying("1000 times too small")))
            .wrap(|sigma, kelvin, s| sigma(kelvin, s / 1000.0))
    }

    /// The constants are those of reference-data/models/sharqawy-2010.toml.
    fn cited(mut self, digits: usize) -> Self {
        let cited = [2.263_733_433_7e-4, 9.457_952_137_7e-3, 3.310_495_484_3e-2]
            .map(|value| to_digits(value, digits));
        for (name, value) in ["a1", "a2", "a3"].into_iter().zip(cited) {
            let truth = Truth::new("wrong-constant").text("parameter", name);
            self = self.expect(truth.number("actual", value, 1e-9 * value));
        }
        let [a1, a2, a3] = cited;
        (self.expect(Truth::new("other-model").text("model", "sharqawy-2010"))).wrap(
            move |sigma, kelvin, s| {
                sigma(kelvin, 0.0) * (1.0 + (a1 * (kelvin - 273.15) + a2) * (1.0 + a3 * s).ln())
            },
        )
    }

    fn rounded(self, decimals: usize) -> Self {
        (self.expect(Truth::new("rounded").number("decimals", decimals as f64, 0.0)))
            .wrap(move |sigma, t, s| format!("{:.decimals$}", sigma(t, s)).parse().unwrap())
    }

    fn interpolated(self, origin: f64, step: f64) -> Self {
        let trial = self.expect(Truth::new("interpolated").number("step", step, 1e-4));
        trial.wrap(move |sigma, kelvin, s| {
            let below = origin + ((kelvin - origin) / step).floor() * step;
            sigma(below, s) + (sigma(below + step, s) - sigma(below, s)) * (kelvin - below) / step
        })
    }

    /// With fewer digits the degree is lower, since high terms would not show on a narrow window.
    fn polynomial(self, kind: Kind, rng: &mut TestRng) -> Self {
        let (degrees, share) = if kind == Kind::Polynomial {
            (0..=6, 1e-6)
        } else {
            (1..=3, 1e-2)
        };
        let degree = rng.random_range(degrees);
        let typed = typed_polynomial(rng, degree);
        let singles: Vec<f32> = typed.iter().map(|value| *value as f32).collect();
        let trial = self
            .expect(Truth::polynomial(&typed, share))
            .instead(polynomial(typed), rng);
        match kind {
            Kind::PolynomialRounded => trial.rounded(rng.random_range(4..=7)),
            Kind::PolynomialInSingle => {
                trial
                    .expect(Truth::new("single-precision"))
                    .wrap(move |_, kelvin, _| {
                        let t = kelvin as f32 - 273.15;
                        f64::from(singles.iter().rev().fold(0.0, |sum, a| sum * t + a))
                    })
            }
            _ if rng.random() => trial.in_unit(1000.0),
            _ => trial,
        }
    }

    /// Two or three pieces of at least 10 K. One of them may be a model, and the rest are polynomials.
    fn in_pieces(mut self, rng: &mut TestRng, max_degree: i32, share: f64) -> Self {
        let [low, high] = FORMULAS[0].range;
        let count = rng.random_range(2..=3);
        let mut limits = vec![low];
        for _ in 1..count {
            let last = limits[limits.len() - 1];
            limits.push(to_digits(last + rng.random_range(10.0..150.0), 4));
        }
        limits.push(high);
        let model_piece = rng.random_range(0..=count);
        let model = &FORMULAS[[0, 0, 3, 4][rng.random_range(0..4)]];
        let mut pieces = Vec::new();
        for (index, ends) in limits.windows(2).enumerate() {
            let (from, to) = (ends[0], ends[1]);
            if index != model_piece {
                // Constants alone would show nothing of their precision.
                let degree = rng.random_range(i32::from(index == 0)..=max_degree);
                let typed = typed_polynomial(rng, degree);
                self.truths
                    .push(Truth::polynomial(&typed, share).range(from, to));
                pieces.push(polynomial(typed));
                continue;
            }
            pieces.push(model.with(model.values()));
            if model.id != "water" {
                let truth = Truth::new("other-model").text("model", model.id);
                self.truths.push(truth.range(from, to));
                continue;
            }
            for switch in [from, to]
                .into_iter()
                .filter(|end| ![low, high].contains(end))
            {
                self = self.partial(switch);
            }
        }
        self.wrap(move |_, kelvin, s| {
            pieces[limits[1..count].partition_point(|switch| *switch <= kelvin)](kelvin, s)
        })
    }

    fn against_water(mut self) -> Self {
        let other = std::mem::replace(&mut self.model, "water");
        for truth in &mut self.truths {
            truth.texts.push(("model", other));
        }
        self.expect(Truth::new("other-model").text("model", other))
    }
}
