//! The roles that a column can have, and how well a heading fits each.

use std::str::FromStr;

use strum::{VariantArray, VariantNames};

use super::heading::Heading;
use super::unit::{Dimension, Unit};
use super::vocabulary::*;
use crate::error::{Error, Result};
use crate::text::suggest;
use crate::units::SalinityUnit;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray, VariantNames, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Temperature,
    Sigma,
    Height,
    Uncertainty,
    Salinity,
    Set,
    Year,
    Purity,
    Scale,
    ReferenceTemperature,
    ReferenceSigma,
    AmbientHeight,
    AmbientTemperature,
    Diameter,
    Density,
    TemperatureUncertainty,
    /// How many readings a mean is made of.
    Count,
    /// The k of each row's uncertainty.
    CoverageFactor,
    Date,
    Method,
    Author,
    Radius,
    ContactAngle,
    /// The reading at the free surface, where the height is the reading at the meniscus.
    Surface,
    /// What multiplies the weight of a row in a fit.
    Weight,
    /// The elapsed time of a reading in a series.
    Time,
}

/// How well a heading fits a role. Less is better.
pub type Rank = usize;
/// The longest name, in words, that is about one of its words. A longer one is a sentence.
const MAX_WORDS: usize = 5;
/// The rank of a name that only contains the role's word.
pub const LOOSE: Rank = 2;
/// The rank of a column that is known only by its unit, or holds calculated values.
pub const LAST_RESORT: Rank = 20;

impl Role {
    pub const COUNT: usize = <Self as VariantArray>::VARIANTS.len();

    pub fn all() -> impl Iterator<Item = Self> {
        <Self as VariantArray>::VARIANTS.iter().copied()
    }

    /// The quantity in its cells, if they are numbers in a unit.
    pub fn dimension(self) -> Option<Dimension> {
        use Role::*;
        match self {
            Temperature | ReferenceTemperature | AmbientTemperature => Some(Dimension::Temperature),
            Sigma | ReferenceSigma => Some(Dimension::Sigma),
            Salinity => Some(Dimension::Salinity),
            Height | AmbientHeight | Diameter | Radius | Surface => Some(Dimension::Length),
            Density => Some(Dimension::Density),
            ContactAngle => Some(Dimension::Angle),
            _ => None,
        }
    }

    /// Whether the role's quantity can be in `unit`.
    pub fn accepts(self, unit: Unit) -> bool {
        match (self, self.dimension()) {
            (Self::Uncertainty, _) => Dimension::Sigma.read_for_spread(unit).is_some(),
            (Self::Purity, _) => unit == Unit::Percent,
            (_, dimension) => dimension.is_some_and(|dimension| dimension.read(unit).is_some()),
        }
    }

    /// How well `heading` fits. A name that is the role's own beats one that contains it, and then
    /// one with a unit wins.
    pub fn rank(self, heading: &Heading) -> Option<Rank> {
        let fit = RoleMatch {
            role: self,
            heading,
        };
        match self {
            Self::Temperature => fit.temperature(),
            Self::Sigma => fit.sigma(),
            Self::Height => fit.height(),
            Self::Uncertainty => fit.uncertainty(),
            Self::Salinity => fit.salinity(),
            Self::Set => fit.by_preference(SET, "data name id no"),
            Self::Weight => {
                let qualifiers = "statistical stat fit relative row point set factor i";
                // A unit makes it a mass, and `w` or `wt` is more often a mass fraction.
                fit.by_preference("weight weights weighting wgt", qualifiers)
                    .filter(|_| heading.unit.is_none())
            }
            Self::Time => fit.time(),
            Self::Year => fit.exactly("year yr", ""),
            Self::Purity => fit
                .exactly("purity", "")
                .or(fit.loosely(heading.mentions("purity"))),
            Self::Scale => fit.exactly("scale", TEMPERATURE),
            Self::ReferenceTemperature => fit.qualified(TEMPERATURE, REFERENCE),
            Self::ReferenceSigma => fit.qualified(SIGMA, REFERENCE),
            Self::AmbientHeight => fit.qualified(HEIGHT, AMBIENT),
            Self::AmbientTemperature => fit.qualified(TEMPERATURE, AMBIENT),
            Self::Diameter => fit.size("d diam diameter bore", "diameter"),
            Self::Radius => fit.size("r radius", "radius"),
            Self::Density => fit
                .exactly("rho density dens", "")
                .or(fit.loosely(fit.is_about("rho density"))),
            Self::ContactAngle => fit.loosely(is_angle(heading) && !is_spread(heading)),
            Self::Surface => fit.exactly(LOWER_LEVEL, "h height z reading free"),
            Self::Count => fit.exactly(COUNT, "no number"),
            Self::Date => fit
                .exactly(DATE, "time and measurement test utc")
                .or(fit.loosely(heading.text.eq_ignore_ascii_case("measured on"))),
            Self::Method => fit.exactly(
                "method technique methode méthode método metoda метод",
                "measurement",
            ),
            Self::Author => fit.exactly("author authors", "first"),
            Self::CoverageFactor => {
                (fit.exactly("coverage", "factor k")).or(fit.loosely(heading.text == "k"))
            }
            // It is known by the column that it belongs to, as that of any other quantity is.
            Self::TemperatureUncertainty => None,
        }
    }

    pub fn fits(self, heading: &Heading) -> bool {
        self.rank(heading).is_some()
    }

    /// Whether any of `headings` could have this role.
    pub fn is_among(self, headings: &[Heading]) -> bool {
        headings.iter().any(|heading| self.fits(heading))
    }

    /// Whether the name of `heading`, and not just its unit, gives it this role.
    pub fn is_named_by(self, heading: &Heading) -> bool {
        self.rank(heading).is_some_and(|rank| rank != LAST_RESORT)
    }
}

/// The tests by which a heading fits a role.
struct RoleMatch<'h> {
    role: Role,
    heading: &'h Heading,
}

impl RoleMatch<'_> {
    fn temperature(&self) -> Option<Rank> {
        let heading = self.heading;
        // `t (s)` is a time, but `T s, K` is a saturation temperature.
        let is_time = heading.mentions("s sec ms min h") && !self.has_own_unit();
        if is_time || heading.mentions("time critical scale") || is_angle(heading) {
            return None;
        }
        let is_placed = heading.mentions(TEMPERATURE)
            && heading.consists_of(&[TEMPERATURE, SAMPLE, SURROUNDINGS]);
        self.exactly(TEMPERATURE, "")
            .or(self.loosely(is_placed || self.is_about(TEMPERATURE)))
            .or(self.by_unit())
    }

    fn sigma(&self) -> Option<Rank> {
        let heading = self.heading;
        let named = self
            .exactly(SIGMA, SURFACE)
            .or(self.loosely(self.is_about(SIGMA) || self.is_sigma_in_unknown_unit()));
        if is_not_measured(heading) {
            return named.map(|_| LAST_RESORT + 1).or(self.by_unit());
        }
        // A column may be headed `Measured` or `This work` and no more.
        let says_whose = (heading.says(MEASURED) || heading.says(OWN))
            && heading.unit.is_none()
            && (heading.words.is_empty() || heading.consists_of(&[MEASURED, OWN, "work study"]));
        named
            .or(self.by_unit())
            .or(says_whose.then_some(LAST_RESORT))
    }

    /// The many words of a unit that we cannot read do not make the heading a sentence.
    fn is_sigma_in_unknown_unit(&self) -> bool {
        let heading = self.heading;
        heading.words.len() > MAX_WORDS
            && ["σ", "γ", "sigma", "surface tension"]
                .iter()
                .any(|name| heading.is_called(name))
            && !self.is_other_quantity()
    }

    /// A bare `t` is a temperature, and `T min` the least of those.
    fn time(&self) -> Option<Rank> {
        let (heading, has_unit) = (self.heading, seconds_in(self.heading).is_some());
        let names = [
            TIME,
            "t surface drop bubble measurement",
            &TIME_UNITS.map(|(names, _)| names).join(" "),
        ];
        let is_symbol = heading.text.starts_with('t') && heading.seems_to_have_unit() && has_unit;
        let fits = (heading.mentions(TIME) || is_symbol) && heading.consists_of(&names);
        (fits && heading.unit.is_none()).then_some(usize::from(!has_unit))
    }

    fn height(&self) -> Option<Rank> {
        let is_level = self.heading.mentions(UPPER_LEVEL)
            && self.heading.consists_of(&[UPPER_LEVEL, "z reading"]);
        self.exactly(HEIGHT, "")
            .or(self.loosely(is_level || self.is_about(HEIGHT)))
    }

    /// An absolute uncertainty goes before a relative one, an expanded before a standard one, and
    /// any of those before a doubtful name.
    fn uncertainty(&self) -> Option<Rank> {
        let heading = self.heading;
        let fits = is_spread(heading)
            && heading.consists_of(&[
                EXPANDED, STANDARD, DOUBTFUL, RELATIVE, QUALIFIERS, SIGMA, SURFACE, MEASURED,
            ])
            && !self.has_foreign_unit();
        let is_doubtful = !heading.mentions(EXPANDED) && !heading.mentions(STANDARD);
        fits.then(|| {
            usize::from(is_relative(heading))
                + 2 * usize::from(is_standard(heading))
                + 4 * usize::from(is_doubtful)
        })
    }

    fn salinity(&self) -> Option<Rank> {
        let heading = self.heading;
        // Many things are in per cent or ppm, so with those the symbol must be a capital.
        let is_share = matches!(
            heading.unit,
            Some(Unit::Percent | Unit::Salinity(SalinityUnit::PartsPerMillion))
        );
        let by_symbol = self
            .exactly("s sal sp sr sa", "p r a")
            .filter(|_| !self.has_foreign_unit() && (!is_share || heading.text.starts_with('S')));
        self.exactly(SALINITY, "s")
            .or(by_symbol)
            .or(self.loosely(heading.mentions(SALINITY) && !is_spread(heading)))
            .or(self
                .by_unit()
                .filter(|_| heading.words.is_empty() && !is_share))
    }

    fn size(&self, names: &str, word: &str) -> Option<Rank> {
        let is_mentioned = self.heading.mentions(word) && !is_spread(self.heading);
        self.exactly(names, "").or(self.loosely(is_mentioned))
    }

    /// The name has one of `names`, and besides those only `qualifiers`.
    fn exactly(&self, names: &str, qualifiers: &str) -> Option<Rank> {
        let fits = self.heading.mentions(names) && self.heading.consists_of(&[names, qualifiers]);
        fits.then_some(usize::from(!self.has_own_unit()))
    }

    /// The same, where each of `names` is better than the next.
    fn by_preference(&self, names: &str, qualifiers: &str) -> Option<Rank> {
        self.exactly(names, qualifiers)?;
        names
            .split(' ')
            .position(|word| self.heading.mentions(word))
    }

    fn loosely(&self, fits: bool) -> Option<Rank> {
        fits.then_some(LOOSE + usize::from(!self.has_own_unit()))
    }

    /// The name is a `quantity` of some `kind`, as in `T_ref`.
    fn qualified(&self, quantity: &str, kind: &str) -> Option<Rank> {
        let heading = self.heading;
        let fits = heading.mentions(quantity)
            && heading.mentions(kind)
            && heading.consists_of(&[quantity, kind, SURFACE]);
        fits.then_some(usize::from(!self.has_own_unit()))
    }

    fn by_unit(&self) -> Option<Rank> {
        (self.has_own_unit() && !self.is_other_quantity()).then_some(LAST_RESORT)
    }

    /// Whether a short name has a word of `vocabulary`. A symbol counts only at the start, since
    /// 1000/T is no temperature.
    fn is_about(&self, vocabulary: &str) -> bool {
        let words = &self.heading.words;
        let mut placed = words.iter().enumerate();
        words.len() <= MAX_WORDS
            && placed.any(|(place, word)| {
                is_among(word, vocabulary) && (place == 0 || word.chars().count() > 2)
            })
            && !self.is_other_quantity()
    }

    /// Whether the name makes it something derived from the quantity, or another case of it.
    fn is_other_quantity(&self) -> bool {
        let others = [REFERENCE, AMBIENT, DIFFERENCE, SLOPE, OTHER_TENSION];
        is_spread(self.heading) || others.iter().any(|words| self.heading.mentions(words))
    }

    fn has_own_unit(&self) -> bool {
        self.heading
            .unit
            .is_some_and(|unit| self.role.accepts(unit))
    }

    fn has_foreign_unit(&self) -> bool {
        self.heading.unit.is_some() && !self.has_own_unit()
    }
}

/// The seconds in the unit of time that `heading` names, if it names one.
pub fn seconds_in(heading: &Heading) -> Option<f64> {
    let unit = TIME_UNITS.iter().find(|(names, _)| heading.mentions(names));
    unit.map(|(_, seconds)| *seconds)
}

/// Whether a heading marks its values as calculated or looked up.
pub fn is_not_measured(heading: &Heading) -> bool {
    // In Russian, σ with the subscript т is the tabulated or the theoretical value.
    NOT_MEASURED.iter().any(|words| heading.says(words)) || heading.words == ["sigma", "т"]
}

/// Whether a heading leaves open what its column holds, as `Ring` or `Run 2` does.
pub fn says_nothing(heading: &Heading) -> bool {
    heading.unit.is_none()
        && !heading.text.contains('/')
        && !is_spread(heading)
        && !is_not_measured(heading)
        && !heading.says(REGRESSION)
        && !Role::all().any(|role| role.fits(heading))
}

/// Whether a heading names an uncertainty, of whatever quantity.
pub fn is_spread(heading: &Heading) -> bool {
    [EXPANDED, STANDARD, DOUBTFUL]
        .iter()
        .any(|words| heading.mentions(words))
}

/// θ is a temperature in some tables, and an angle where it is in degrees of no scale.
fn is_angle(heading: &Heading) -> bool {
    let is_theta = heading.text.contains(['θ', 'ϑ']) || heading.mentions("theta");
    let in_degrees = heading.mentions("deg degree degrees rad") || heading.text.contains('°');
    heading.unit.is_none()
        && !heading.mentions("cos")
        && (heading.mentions("angle") || is_theta && in_degrees)
}

/// Whether the heading of an uncertainty marks it as a standard one. By custom `u` is, and `U` is not.
pub fn is_standard(heading: &Heading) -> bool {
    let lower_case = heading.mentions("u uc ur") && !has_capital_u(&heading.text);
    match heading.coverage {
        Some(coverage) => coverage < 1.5,
        None => !heading.mentions("expanded 95") && (heading.mentions(STANDARD) || lower_case),
    }
}

/// Whether `U` stands in `text` as a symbol, and not as the start of `Uncertainty`.
fn has_capital_u(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphabetic());
    words.any(|word| matches!(word, "U" | "Uc" | "Ur" | "UC"))
}

/// The coverage factor that the heading of an uncertainty states or implies.
pub fn coverage_of(heading: &Heading) -> f64 {
    heading
        .coverage
        .unwrap_or(if is_standard(heading) { 1.0 } else { 2.0 })
}

/// The unit that the name of a salinity implies: S_P is practical, and S_R and S_A are in g/kg.
pub fn salinity_kind(heading: &Heading) -> Option<SalinityUnit> {
    match heading.mentions("practical p sp") {
        true => Some(SalinityUnit::Practical),
        false => (heading.mentions("reference absolute r a sr sa"))
            .then_some(SalinityUnit::GramsPerKilogram),
    }
}

/// Whether the heading of an uncertainty makes it a share of σ.
pub fn is_relative(heading: &Heading) -> bool {
    heading
        .unit
        .map_or(heading.mentions(RELATIVE), |unit| unit == Unit::Percent)
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = text.trim().to_lowercase().replace('-', "_");
        let named = Self::all().find(|role| role.to_string() == wanted);
        named.ok_or_else(|| {
            let names = <Self as VariantNames>::VARIANTS.iter().copied();
            Error::usage(format!("unknown role `{text}`")).with_remedy(suggest(&wanted, names))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_heading_has_one_role_or_none() {
        use Role::*;
        let cases: [(&[Role], &[&str]); 13] = [
            (
                &[Temperature],
                &[
                    "T",
                    "Temperature T (K)",
                    "bath temp",
                    "Lämpötila (°C)",
                    "T s, K",
                    "Teplota",
                    "Water T",
                ],
            ),
            (
                &[Sigma],
                &[
                    "gamma",
                    "SurfaceTension",
                    "σ_exp",
                    "? (mN/m)",
                    "model_sigma",
                    "Surf_Tens",
                    "Napięcie powierzchniowe",
                    "Коэффициент поверхностного натяжения",
                    "Tensión superficial",
                    "This work",
                ],
            ),
            (
                &[Uncertainty],
                &[
                    "U",
                    "u(σ)",
                    "sigma_std",
                    "±",
                    "Δσ (mN/m)",
                    "Std. Dev.",
                    "U95",
                ],
            ),
            (
                &[Salinity],
                &["S", "S_P (psu)", "Reference Salinity (g/kg)", "PSU"],
            ),
            (&[Set], &["doi", "Data set", "set_name"]),
            (&[Scale], &["scale", "temperature scale"]),
            (&[ReferenceTemperature], &["T_ref (K)", "t0"]),
            (&[ReferenceSigma], &["reference_sigma (mN/m)", "σ₀"]),
            (&[AmbientHeight], &["ambient_height (mm)"]),
            (
                &[Time],
                &[
                    "t (s)",
                    "Time [min]",
                    "Surface age (ms)",
                    "Zeit / s",
                    "time_h",
                    "Time",
                ],
            ),
            (&[Diameter], &["d (mm)"]),
            (&[ContactAngle], &["θ (°)", "theta (deg)", "Contact angle"]),
            (
                &[],
                &[
                    "u(T)",
                    "U (K)",
                    "1000/T",
                    "k(l), W/(m K)",
                    "Napětí (V)",
                    "ppm",
                    "Tolerance (mN/m)",
                    "residual (mN/m)",
                    "model_uncertainty",
                    "slope (mN/m/K)",
                ],
            ),
        ];
        for (roles, texts) in cases {
            for text in texts {
                let heading = Heading::parse(text);
                let found = Vec::from_iter(Role::all().filter(|role| role.fits(&heading)));
                assert_eq!(found, roles, "{text}");
            }
        }
    }
}
