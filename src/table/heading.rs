//! What the heading of a column says: a name, a unit, a scale and a coverage.

use std::ops::Range;

use statrs::function::erf::erf_inv;

use super::scale::Scale;
use super::unit::{Unit, narrowed};
use super::vocabulary::{FILLERS, SIGMA, SURFACE, TENSION, is_among};
use crate::units::{SigmaUnit, Temperature, split_power_of_ten, split_quantity};

/// Longer text is a sentence, and names no column.
const MAX_LENGTH: usize = 120;
/// Symbols in the units of other quantities. After one of them and a slash, a K or a °C is the end of
/// a longer unit, as in W/(m K).
const OTHER_UNITS: &str = "1 % W mW kW J kJ MJ cal kcal Btu N mN Pa kPa MPa bar psi psia m mm cm ft \
                           kg g mg lb lbm mol kmol hr h min s ms L mL µL µm nm V mV Hz rpm K Вт Дж кДж м кг моль";

/// The heading of one column, taken apart.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// As written.
    pub text: String,
    /// The words of its name in lower case, with `sigma` for every symbol of surface tension.
    pub words: Vec<String>,
    /// Its other words, such as `measured` or `mean`, which do not change the quantity.
    pub fillers: Vec<String>,
    pub unit: Option<Unit>,
    /// The temperature in `σ at 25 °C`.
    pub condition: Option<Temperature>,
    pub scale: Option<Scale>,
    /// The coverage factor, from `k = 1` or `95 %`.
    pub coverage: Option<f64>,
}

impl Heading {
    pub fn parse(text: &str) -> Self {
        let mut heading = Self {
            text: text.to_owned(),
            ..Self::default()
        };
        if text.chars().count() > MAX_LENGTH {
            return heading;
        }
        let mut name = narrowed(text)
            .replace(['$', '\\'], "")
            .replace(char::is_whitespace, " ");
        // The u of a unit such as uL is no uncertainty.
        for unit in ["uL", "uPa", "uS/", "uM", "uV", "uW"] {
            if name.contains(unit) {
                name = name.replace(unit, &unit.replace('u', "µ"));
            }
        }
        // The c of a combined uncertainty is not Celsius.
        if name.starts_with("u_c") || name.starts_with("U_c") {
            name.remove(1);
        }
        // A level of confidence overrides k, which may be Student's t for that level.
        let level = take(&mut name, confidence);
        heading.coverage = level.or(take(&mut name, coverage));
        heading.scale = take(&mut name, scale);
        if words(&name).iter().any(|word| is_among(word, SIGMA)) {
            heading.condition = take(&mut name, condition);
        }
        heading.unit = take_unit(&mut name);
        if let Some(Unit::Sigma(unit)) = heading.unit
            && let Some(multiple) = take(&mut name, multiple)
        {
            // Many write `σ·10⁻³, N/m` for values in 10⁻³ N/m. No table is in a unit above N/m.
            let is_of_unit = multiple < 1.0
                && unit.per(multiple).factor() > SigmaUnit::NEWTON_PER_METRE.factor();
            let multiple = if is_of_unit { 1.0 / multiple } else { multiple };
            heading.unit = Some(Unit::Sigma(unit.per(multiple)));
        }
        // A power of ten that was not understood would put every value off by that factor.
        if matches!(heading.unit, Some(Unit::Sigma(_))) && has_scale(&name) {
            heading.unit = None;
        }
        (heading.fillers, heading.words) = words(&name)
            .into_iter()
            .partition(|word| is_among(word, FILLERS));
        heading.name_standard_deviation(&name);
        // As in t68 or T_90.
        if let [first, year] = &heading.words[..]
            && let (true, Ok(scale)) = (first == "t", year.parse())
        {
            heading.scale = Some(scale);
            heading.words.pop();
        }
        heading
    }

    /// σ or s with the symbol of a quantity as its subscript is the standard deviation of that quantity.
    fn name_standard_deviation(&mut self, name: &str) {
        // So is a small s in a unit of σ.
        if name.starts_with('s') && self.words == ["s"] && matches!(self.unit, Some(Unit::Sigma(_)))
        {
            self.words[0] = "sd".to_owned();
        }
        let [symbol, subscript] = &self.words[..] else {
            return;
        };
        let is_attached = !name
            .trim_matches(|c: char| !c.is_alphanumeric())
            .contains(' ');
        let is_quantity = match (subscript.as_str(), self.unit) {
            ("t", unit) => matches!(unit, Some(Unit::Temperature(_))),
            ("h", unit) => matches!(unit, Some(Unit::Length(_))),
            // `gamma(σ)` may give two names of one quantity.
            (subscript, _) => subscript == "sigma" && (symbol == "s" || !name.contains(['(', '/'])),
        };
        if is_among(symbol, "sigma s") && is_attached && is_quantity {
            self.words[0] = "sd".to_owned();
        }
    }

    /// This heading below `upper`, in a header of several rows. The lower row has the last word.
    pub fn under(self, upper: &Self) -> Self {
        if self.text == upper.text || upper.text.is_empty() {
            return self;
        }
        if self.text.is_empty() {
            return upper.clone();
        }
        let mut words = [&upper.words[..], &self.words].concat();
        words.dedup();
        Self {
            text: format!("{} {}", upper.text, self.text),
            words,
            fillers: [&upper.fillers[..], &self.fillers].concat(),
            unit: self.unit.or(upper.unit),
            condition: self.condition.or(upper.condition),
            scale: self.scale.or(upper.scale),
            coverage: self.coverage.or(upper.coverage),
        }
    }

    /// Whether any of its words, fillers included, is among `vocabulary`.
    pub fn says(&self, vocabulary: &str) -> bool {
        self.mentions(vocabulary) || self.fillers.iter().any(|word| is_among(word, vocabulary))
    }

    /// Whether it ends in brackets or has a slash, as a heading with a unit does, known or not.
    pub fn seems_to_have_unit(&self) -> bool {
        self.unit.is_some() || self.text.contains(['(', '[', '/'])
    }

    /// Whether it ends in the unit of some quantity, as `mass (mg)` does, and `checked (AB)` does not.
    pub fn has_some_unit(&self) -> bool {
        let end = self.text.split_once(['(', '[', ',', '/']);
        let symbols = end
            .map_or("", |(_, end)| end)
            .split(|c: char| !c.is_alphabetic());
        let mut symbols = symbols.filter(|symbol| !symbol.is_empty()).peekable();
        self.unit.is_some()
            || symbols.peek().is_some() && symbols.all(|symbol| is_among(symbol, OTHER_UNITS))
    }

    /// Whether any word of the name is among the space-separated `vocabulary`.
    pub fn mentions(&self, vocabulary: &str) -> bool {
        self.words.iter().any(|word| is_among(word, vocabulary))
    }

    /// Whether it has a name, made only of words from the `vocabularies`.
    pub fn consists_of(&self, vocabularies: &[&str]) -> bool {
        let known = |word: &String| vocabularies.iter().any(|list| is_among(word, list));
        !self.words.is_empty() && self.words.iter().all(known)
    }

    /// Whether `name` is this heading, with or without its unit.
    pub fn is_called(&self, name: &str) -> bool {
        let before_unit = self
            .text
            .split(['(', '[', '/', ','])
            .next()
            .unwrap_or_default();
        before_unit.trim().to_lowercase() == name.to_lowercase()
    }
}

/// Reads a thing at the start of some text, and says how long it is.
type Reader<T> = fn(&str) -> Option<(T, usize)>;

/// Removes from `name` the first thing that `read` finds at the start of a word.
fn take<T>(name: &mut String, read: Reader<T>) -> Option<T> {
    let (found, span) = find(name, read).next()?;
    name.replace_range(span, " ");
    Some(found)
}

/// Everything that `read` finds at the start of a word, and where.
fn find<T>(name: &str, read: Reader<T>) -> impl Iterator<Item = (T, Range<usize>)> {
    let mut previous = ' ';
    name.char_indices().filter_map(move |(at, c)| {
        let before = std::mem::replace(&mut previous, c);
        let starts_word = !before.is_alphanumeric() && !"*·⋅.^-".contains(before)
            || "°℃℉%×·*".contains(c)
            || before.is_lowercase() && c.is_uppercase() && at + 1 == name.len();
        let (found, length) = starts_word.then(|| read(&name[at..]))??;
        Some((found, at..at + length))
    })
}

fn take_unit(name: &mut String) -> Option<Unit> {
    let (found, span) = find(name, unit)
        .find(|(_, span)| !is_leading_symbol(name, span) && !is_word_of(name, span))?;
    let is_degree = matches!(found, Unit::Temperature(_) | Unit::Millikelvin);
    if is_degree && is_unfinished_unit(&name[..span.start]) {
        return None;
    }
    name.replace_range(span, " ");
    Some(found)
}

/// Whether the letter at `span` is the symbol of a quantity, as in `k, W/(m K)` or `F, mN`.
fn is_leading_symbol(name: &str, span: &Range<usize>) -> bool {
    *span == (0..1) && (name == "k" || name[1..].contains(char::is_alphabetic))
}

/// Whether `span` is the English word, and not `oF` in small letters.
fn is_word_of(name: &str, span: &Range<usize>) -> bool {
    name[span.clone()].trim_end() == "of" && !name[..span.start].ends_with(['(', '[', '/', '_'])
}

/// Whether `text` ends in the first part of a compound unit, such as `W/(m ` or `1/`.
fn is_unfinished_unit(text: &str) -> bool {
    let clause = text.rsplit([',', ';']).next().unwrap_or_default();
    let mut symbols = clause
        .split([' ', '/', '(', '[', '·', '⋅', '*'])
        .filter(|s| !s.is_empty());
    // In `T 1/K` the digit numbers a thermometer.
    let is_numbered = clause.starts_with(['T', 't']) && symbols.clone().count() == 2;
    clause.contains('/')
        && !is_numbered
        && symbols
            .next_back()
            .is_some_and(|symbol| is_among(symbol, OTHER_UNITS))
}

/// `25 °C`, or `at 25 °C`.
fn condition(text: &str) -> Option<(Temperature, usize)> {
    let start = text.strip_prefix("at ").unwrap_or(text);
    let (value, rest) = split_quantity(start)?;
    let symbol = rest.split([' ', ')', ']', ',', '_']).next()?;
    let Unit::Temperature(unit) = Unit::parse(symbol)? else {
        return None;
    };
    let length = text.trim_end().len() - rest.len() + symbol.len();
    Some((Temperature::from_kelvin(unit.to_kelvin(value)), length))
}

fn unit(text: &str) -> Option<(Unit, usize)> {
    // In `σ×10⁴ (N/m)` the factor stands outside the bracket, and multiplies σ.
    if split_power_of_ten(text)
        .is_some_and(|(factor, rest)| factor > 1.0 && rest.starts_with(['(', '[']))
    {
        return None;
    }
    // `U (N/m)` is an uncertainty in N/m, and not µN/m.
    if text
        .strip_prefix(['u', 'U'])
        .is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
    {
        return None;
    }
    let ends = text
        .match_indices([')', ']', '}', ',', ';'])
        .map(|(at, _)| at);
    ends.chain([text.len()]).rev().find_map(|end| {
        let unit = Unit::parse(&text[..end].replace(['(', ')', '[', ']'], ""))?;
        Some((unit, end))
    })
}

/// The coverage factor for `95 %`, `P = 0.95` or `α = 0.05`.
fn confidence(text: &str) -> Option<(f64, usize)> {
    let (percent, rest) = match text.split_once('=') {
        Some((symbol, figure)) if is_among(symbol.trim_end(), "P p Р α alpha") => {
            // The figure may have a decimal comma, which is as long as a point.
            let pointed = figure.replacen("0,", "0.", 1);
            let (share, rest) = split_quantity(&pointed).filter(|(share, _)| *share < 1.0)?;
            let figure = figure.trim_end();
            (
                100.0 * share.max(1.0 - share),
                &figure[figure.len() - rest.len()..],
            )
        }
        _ => {
            let (percent, rest) = split_quantity(text)?;
            (percent, rest.strip_prefix('%')?)
        }
    };
    Some((
        coverage_factor_for(percent)?,
        text.trim_end().len() - rest.len(),
    ))
}

/// The coverage factor in `k = 3`, `k1` or `2u`.
fn coverage(text: &str) -> Option<(f64, usize)> {
    let (factor, rest) = match text.strip_prefix(['k', 'K']) {
        Some(rest) if matches!(rest.trim_end(), "1" | "2" | "3") => split_quantity(rest)?,
        Some(rest) => split_quantity(rest.trim_start().strip_prefix('=')?)?,
        None => return is_doubled(text).then_some((2.0, 1)),
    };
    let length = text.trim_end().len() - rest.len();
    (0.5..=15.0).contains(&factor).then_some((factor, length))
}

/// Twice a standard uncertainty: `2u`, `2 SD`.
fn is_doubled(text: &str) -> bool {
    let rest = text
        .strip_prefix('2')
        .map(|rest| rest.trim_start_matches([' ', '*', '×', '·']));
    let word = rest.and_then(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
    word.is_some_and(|word| is_among(word, "u uc sd SD std se SE"))
}

/// The coverage factor of a normal distribution at a level of confidence in per cent.
/// The levels that by custom stand for k = 1 and k = 2 give exactly those.
pub fn coverage_factor_for(level: f64) -> Option<f64> {
    match level {
        66.0..=69.0 => Some(1.0),
        95.0..=95.5 => Some(2.0),
        // Three decimals are ample, and the same on every machine.
        50.0..100.0 => {
            Some((erf_inv(level / 100.0) * std::f64::consts::SQRT_2 * 1e3).round() / 1e3)
        }
        _ => None,
    }
}

/// `ITS-90` or `IPTS-68`.
fn scale(text: &str) -> Option<(Scale, usize)> {
    let digits = text
        .find(|c: char| c.is_ascii_digit())
        .filter(|at| *at >= 3)?;
    let end = text.len()
        - text[digits..]
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .len();
    let scale = text[..end]
        .parse()
        .ok()
        .filter(|_| text.starts_with(['i', 'I']))?;
    Some((scale, end))
}

/// The factor in `10³ σ` or `σ × 1000`.
fn multiple(text: &str) -> Option<(f64, usize)> {
    let (factor, rest) = split_power_of_ten(text).or_else(|| {
        let bare = text.trim_start_matches(['×', 'x', '*', '·', ' ']);
        split_quantity(bare).filter(|_| bare.starts_with("1e") || bare.starts_with("100"))
    })?;
    factor
        .is_normal()
        .then(|| (factor, text.trim_end().len() - rest.len()))
}

/// Whether what is left of a name has something like `·103` or `e-3` in it.
fn has_scale(name: &str) -> bool {
    let mut words = name.split([' ', '(', '[', '/', ',']);
    words.any(|word| {
        let exponent = word.strip_prefix(['e', 'E']);
        exponent.is_some_and(|rest| rest.starts_with(['-', '−']))
            || ["·10", "×10", "*10", "⋅10", "10^"]
                .iter()
                .any(|factor| word.contains(factor))
    })
}

/// The words of a name in lower case, with a word for each symbol.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        match c {
            'σ' | 'γ' | 'Σ' | 'Γ' | '𝜎' | '𝛾' | 'ϭ' => spaced.push_str(" sigma "),
            'Δ' | '∆' | 'δ' => spaced.push_str(" delta "),
            'ρ' => spaced.push_str(" rho "),
            'θ' | 'ϑ' => spaced.push_str(" t "),
            '±' => spaced.push_str(" pm "),
            '₀' => spaced.push_str(" 0 "),
            // Footnote marks.
            'ᵃ' | 'ᵇ' | 'ᶜ' | '¹' | '²' | '³' => spaced.push(' '),
            _ if !c.is_alphanumeric() => spaced.push(' '),
            _ => {
                if previous.is_lowercase() && c.is_uppercase()
                    || previous.is_numeric() != c.is_numeric()
                {
                    spaced.push(' ');
                }
                spaced.extend(c.to_lowercase());
            }
        }
        previous = c;
    }
    if name.contains("+/-") {
        spaced.push_str(" pm");
    }
    let is_surface = spaced.split(' ').any(|word| is_among(word, SURFACE));
    let words = spaced.split_whitespace().map(|word| match word {
        "gamma" => "sigma",
        _ if is_surface && is_among(word, TENSION) => "tension",
        _ => word,
    });
    words.map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_name_and_the_unit() {
        for (text, name, unit) in [
            ("T (K)", "t", "K"),
            ("temp_C", "temp", "°C"),
            ("tempF", "temp", "°F"),
            ("t / °C", "t", "°C"),
            ("T/degreeCelsius", "t", "°C"),
            ("Temperature in deg C", "temperature", "°C"),
            ("σ [mN/m]", "sigma", "mN/m"),
            ("γ/(mN·m⁻¹)", "sigma", "mN/m"),
            ("Surf. Tension (l, N/m)", "surf tension", "N/m"),
            ("surface tension/mN m-1", "surface tension", "mN/m"),
            ("sigma_mN_m", "sigma", "mN/m"),
            ("sigma 2 mN/m", "sigma 2", "mN/m"),
            ("10³ σ / (N/m)", "sigma", "mN/m"),
            ("σ×10^4 (N/m)", "sigma", "1e-4 N/m"),
            ("σ (10^-4 N/m)", "sigma", "1e-4 N/m"),
            ("σ·10^-3, N/m", "sigma", "mN/m"),
            ("σ·103 (N/m)", "sigma 103", ""),
            ("σ 10 (mN/m)", "sigma 10", "mN/m"),
            ("σ · 10^-3 H/м", "sigma", "mN/m"),
            ("σ, мПа · м", "sigma", "mN/m"),
            ("U, 10^-3, N/m", "u", "mN/m"),
            ("Surface tension of", "surface tension", ""),
            ("t (of)", "t", "°F"),
            ("U (k = 2) (%)", "u", "%"),
            ("u_c", "uc", ""),
            ("U (N/m)", "u", "N/m"),
            ("σ, мН/м", "sigma", "mN/m"),
            ("Температура, °С", "температура", "°C"),
            ("Surf_Tens", "surf tension", ""),
            ("σ at 25 °C (mN/m)", "sigma", "mN/m"),
            ("σ_σ, mN/m", "sd sigma", "mN/m"),
            ("k, W/(m K)", "k w m k", ""),
            ("β (1/K)", "β 1 k", ""),
            ("S_g_kg", "s", "g/kg"),
            ("ρ (g cm-3)", "rho", "g/cm³"),
        ] {
            let heading = Heading::parse(text);
            let found = heading
                .unit
                .map(|unit| unit.to_string())
                .unwrap_or_default();
            assert_eq!((&*heading.words.join(" "), &*found), (name, unit), "{text}");
        }
    }

    #[test]
    fn finds_the_scale_and_the_coverage() {
        for text in ["t68 (°C)", "T (K, IPTS-68)", "t_68/°C"] {
            let heading = Heading::parse(text);
            assert_eq!(heading.scale, Some(Scale::Ipts68), "{text}");
            assert!(heading.unit.is_some() && heading.words == ["t"], "{text}");
        }
        for (text, coverage) in [
            ("U (k=1)", 1.0),
            ("u (95 %)", 2.0),
            ("U (k = 4.3, 95 %)", 2.0),
            ("U (P = 0,95)", 2.0),
            ("U (mN/m, 99%)", 2.576),
        ] {
            let heading = Heading::parse(text);
            assert_eq!(heading.coverage, Some(coverage), "{text}");
            assert_ne!(heading.unit, Some(Unit::Percent), "{text}");
        }
    }
}
