//! Gives each column its unit: from its heading, a flag or its cells. A unit that none of those gives
//! is inferred only where one reading alone is possible.

use super::quantity::{Quantity, SpreadColumn};
use crate::error::{Error, Result};
use crate::measurements::job::Job;
use crate::measurements::need::Need;
use crate::measurements::notes::ReadingNote;
use crate::measurements::options::unit_flag;
use crate::table::roles::{coverage_of, is_relative, is_spread, salinity_kind};
use crate::table::{Columns, Dimension, Record, Role, Table, Unit};
use crate::units::{SalinityUnit, SigmaUnit, TemperatureUnit};

/// The units that a column may be taken to have when it states none.
pub const TEMPERATURE_UNITS: [Unit; 2] = [
    Unit::Temperature(TemperatureUnit::Kelvin),
    Unit::Temperature(TemperatureUnit::Celsius),
];
pub const SIGMA_UNITS: [Unit; 2] = [
    Unit::Sigma(SigmaUnit::MILLINEWTON_PER_METRE),
    Unit::Sigma(SigmaUnit::NEWTON_PER_METRE),
];
/// A unit of σ is possible if σ then lies within this factor of the model. That is far from the factor
/// of ten by which a printed table may be scaled.
const SAME_MAGNITUDE: f64 = 3.5;
/// Where both K and °C are in range, one is possible if σ then lies within this factor of the model.
const NEAR: f64 = 1.5;
/// In K. Temperatures this far outside the model's range are still possible.
const NEAR_RANGE: f64 = 15.0;
/// In g/kg. Seawater holds some tens, and no solution more than a few hundred.
const SALINITIES: std::ops::Range<f64> = 1.0..400.0;
/// In kg/m³, from water near its critical point to mercury.
const DENSITIES: std::ops::Range<f64> = 200.0..20_000.0;

/// How each quantity of a table is read, by role. `rows` are some of its rows.
pub fn settle(
    table: &Table,
    columns: &Columns<Role>,
    spreads: &[(Role, usize)],
    rows: &[Record<'_>],
    job: &Job<'_>,
    notes: &mut Vec<ReadingNote>,
) -> Result<[Option<Quantity>; Role::COUNT]> {
    let mut units = ColumnUnits {
        table,
        columns,
        rows,
        job,
        found: [None; _],
    };
    let present =
        Role::all().filter_map(|role| Some((role, role.dimension()?, columns.first(&role)?)));
    let present = Vec::from_iter(present);
    let mut is_stated = [false; Role::COUNT];
    for &(role, dimension, column) in &present {
        let stated = units.stated(role, dimension, column)?;
        is_stated[role as usize] = stated.is_some();
        units.found[role as usize] =
            stated.or_else(|| units.written(column, |unit| dimension.read(unit)));
    }
    // Each may need the units before it, to know what σ to expect.
    for role in [
        Role::Salinity,
        Role::Temperature,
        Role::Sigma,
        Role::Density,
    ] {
        notes.extend(units.infer(role)?);
    }
    let mut quantities = [const { None }; _];
    for (role, dimension, column) in present {
        let spread = spreads.iter().find(|(owner, _)| *owner == role);
        quantities[role as usize] = Some(Quantity {
            role,
            dimension,
            unit: units.unit(role),
            is_stated: is_stated[role as usize],
            coverage: coverage_of(&table.headings[column]),
            owns_next_column: table.headings.get(column + 1).is_none_or(|next| {
                next.text.is_empty() || next.text == table.headings[column].text || is_spread(next)
            }),
            spread: spread
                .map(|(_, column)| units.spread(dimension, *column))
                .transpose()?,
        });
    }
    Ok(quantities)
}

struct ColumnUnits<'u> {
    table: &'u Table,
    columns: &'u Columns<Role>,
    rows: &'u [Record<'u>],
    job: &'u Job<'u>,
    /// By role.
    found: [Option<Unit>; Role::COUNT],
}

impl ColumnUnits<'_> {
    /// The unit that the heading or a flag gives.
    fn stated(&self, role: Role, dimension: Dimension, column: usize) -> Result<Option<Unit>> {
        let (table, units) = (self.table, self.job.options.units);
        let (heading, name) = (&table.headings[column], table.name_column(column));
        let headed = heading.unit.and_then(|unit| dimension.read(unit));
        // Lengths have a default, which must not be taken for a unit that we cannot read.
        let has_unit = heading.unit.is_some()
            || dimension == Dimension::Length && heading.seems_to_have_unit();
        let stated = units
            .stated(role, &name, headed)
            .map_err(|error| error.at_line(table.line()))?;
        if has_unit && stated.is_none() {
            return Err(table.ask(
                format!("{name} is not in a known unit of {role}"),
                how_to_give_unit(role),
            ));
        }
        let is_in_other_unit = |replicate: &usize| {
            let own = table.headings[*replicate]
                .unit
                .and_then(|unit| dimension.read(unit));
            own.is_some_and(|own| !headed.is_some_and(|first| first.is_same_size(own)))
        };
        match self.columns.all(&role).find(is_in_other_unit) {
            Some(other) => Err(table.ask(
                format!(
                    "{} is not in the unit of the first replicate",
                    table.name_column(other)
                ),
                "give replicates one unit",
            )),
            None => Ok(stated),
        }
    }

    /// The first unit in the cells of `column`. One cell in per cent says nothing of the others.
    fn written(&self, column: usize, read: impl Fn(Unit) -> Option<Unit>) -> Option<Unit> {
        let mut units = self
            .rows
            .iter()
            .filter_map(|row| read(row.cell(column).number()?.unit?));
        units.find(|unit| *unit != Unit::Percent)
    }

    fn spread(&self, dimension: Dimension, column: usize) -> Result<SpreadColumn> {
        let heading = &self.table.headings[column];
        let headed = heading
            .unit
            .and_then(|unit| dimension.read_for_spread(unit));
        if heading.unit.is_some() && headed.is_none() {
            let cause = format!(
                "{} is not in a unit of its quantity",
                self.table.name_column(column)
            );
            return Err(self
                .table
                .ask(cause, "give it in that unit, or in per cent"));
        }
        let is_fraction = headed.is_none() && is_relative(heading) && dimension == Dimension::Sigma;
        Ok(SpreadColumn {
            column,
            unit: headed.or_else(|| self.written(column, |unit| dimension.read_for_spread(unit))),
            is_stated: headed.is_some(),
            is_fraction,
            coverage: coverage_of(heading),
        })
    }

    /// The unit that was found for `role`, or else that of a like quantity, or else the usual one.
    fn unit(&self, role: Role) -> Unit {
        let found = |role: Role| self.found[role as usize].or(self.job.options.units.of(role));
        let is_in_radians = || {
            let column = self.columns.first(&role);
            column.is_some_and(|column| self.table.headings[column].mentions("rad radians"))
        };
        found(role).unwrap_or_else(|| match role {
            Role::Sigma | Role::ReferenceSigma => found(Role::Sigma).unwrap_or(SIGMA_UNITS[0]),
            Role::Salinity => Unit::Salinity(SalinityUnit::default()),
            Role::Height | Role::Diameter | Role::Radius => Unit::Length(1.0),
            Role::AmbientHeight | Role::Surface => self.unit(Role::Height),
            Role::Density => Unit::Density(1.0),
            Role::ContactAngle if is_in_radians() => Unit::Angle(1_f64.to_degrees()),
            Role::ContactAngle => Unit::Angle(1.0),
            _ => found(Role::Temperature).unwrap_or(TEMPERATURE_UNITS[0]),
        })
    }

    /// Finds the unit of a column that has values and states none.
    fn infer(&mut self, role: Role) -> Result<Option<ReadingNote>> {
        // A salinity of zero is the same in every unit.
        let has_values = self
            .values(role)
            .any(|value| value != 0.0 || role != Role::Salinity);
        let is_open = has_values && self.found[role as usize].is_none();
        let Some(column) = self.columns.first(&role).filter(|_| is_open) else {
            return Ok(None);
        };
        // For answers a wrong unit is a finding, so none is inferred.
        let is_default = self.job.options.need == Need::Answers;
        let unit = match self.possible(role, column)[..] {
            _ if is_default => self.unit(role),
            [unit] => unit,
            ref possible => return Err(self.ask_unit(role, column, possible)),
        };
        self.found[role as usize] = Some(unit);
        let column = self.table.name_column(column);
        Ok(Some(match is_default {
            true => ReadingNote::DefaultUnit { column, unit },
            false => ReadingNote::InferredUnit { column, unit },
        }))
    }

    fn possible(&self, role: Role, column: usize) -> Vec<Unit> {
        let keep = |units: &[Unit], test: &dyn Fn(Unit) -> bool| {
            Vec::from_iter(units.iter().copied().filter(|unit| test(*unit)))
        };
        match role {
            Role::Temperature => {
                let range = self.job.guide.domain.temperatures();
                let in_range = keep(&TEMPERATURE_UNITS, &|unit| {
                    at_least_half(
                        self.values(role)
                            .map(|t| range.distance(unit.convert(t)) < NEAR_RANGE),
                    )
                });
                let sigmas = self.found[Role::Sigma as usize]
                    .map_or(SIGMA_UNITS.to_vec(), |unit| vec![unit]);
                let near = keep(&in_range, &|unit| {
                    sigmas.iter().any(|s| self.is_near(unit, *s, NEAR))
                });
                if near.is_empty() { in_range } else { near }
            }
            Role::Sigma => {
                let temperature = self.unit(Role::Temperature);
                keep(&SIGMA_UNITS, &|unit| {
                    self.is_near(temperature, unit, SAME_MAGNITUDE)
                })
            }
            Role::Salinity => {
                use SalinityUnit::{GramsPerKilogram, KilogramsPerKilogram, Practical};
                let heading = &self.table.headings[column];
                let units = match salinity_kind(heading) {
                    // A small `s` is as often a standard deviation.
                    None if heading.text == "s" => &[][..],
                    None => &[GramsPerKilogram, KilogramsPerKilogram, Practical],
                    Some(Practical) => &[Practical],
                    Some(_) => &[GramsPerKilogram, KilogramsPerKilogram],
                };
                let largest = self.values(role).fold(0.0, f64::max);
                let units = Vec::from_iter(units.iter().copied().map(Unit::Salinity));
                keep(&units, &|unit| SALINITIES.contains(&unit.convert(largest)))
            }
            _ => keep(&[Unit::Density(1.0), Unit::Density(1000.0)], &|unit| {
                self.values(role)
                    .all(|value| DENSITIES.contains(&unit.convert(value)))
            }),
        }
    }

    fn ask_unit(&self, role: Role, column: usize, possible: &[Unit]) -> Error {
        let name = self.table.name_column(column);
        let listed = Vec::from_iter(possible.iter().map(Unit::to_string)).join(" or ");
        let mut remedy = how_to_give_unit(role);
        if role == Role::Salinity {
            remedy += "; if it is no salinity, add --column salinity=none";
        }
        let doubt = match possible {
            [] if self.table.headings[column].text == "s" => {
                "it could be a standard deviation, or a salinity".to_owned()
            }
            [] => format!(
                "no usual unit makes its values plausible for {}",
                self.job.guide.substance.name
            ),
            _ => format!("it could be in {listed}"),
        };
        self.table
            .ask(format!("{name} has no known unit, and {doubt}"), remedy)
    }

    /// The number as it is written, unless it stands for a refusal.
    fn value(&self, row: Record<'_>, role: Role) -> Option<f64> {
        let value = row.cell(self.columns.first(&role)?).value();
        value.filter(|value| !self.job.options.sentinels.contains(value))
    }

    fn values(&self, role: Role) -> impl Iterator<Item = f64> {
        self.rows
            .iter()
            .filter_map(move |row| self.value(*row, role))
    }

    /// Whether at least half of the values of σ would lie within `factor` of the model.
    fn is_near(&self, temperature: Unit, sigma: Unit, factor: f64) -> bool {
        let (model, options) = (self.job.guide, self.job.options);
        let range = model.domain.temperatures();
        at_least_half(self.rows.iter().filter_map(|&row| {
            let stated = self
                .value(row, Role::Temperature)
                .map(|t| temperature.convert(t));
            let kelvin = stated.or(options.selection.temperature.map(|given| given.kelvin()))?;
            let stated = self
                .value(row, Role::Salinity)
                .map(|s| self.unit(Role::Salinity).convert(s));
            let salinity = stated.or(options.salinity).unwrap_or(0.0);
            let expected = model.sigma(kelvin.max(range.low).min(range.high), salinity);
            let ratio = sigma.convert(self.value(row, Role::Sigma)?) / expected;
            Some(ratio < factor && ratio > 1.0 / factor)
        }))
    }
}

fn how_to_give_unit(role: Role) -> String {
    match unit_flag(role) {
        Some((flag, example)) => format!(
            "give the unit, as in --{flag} {example}, or write it in the heading and save the file as UTF-8"
        ),
        None => "give the unit in the heading".to_owned(),
    }
}

pub fn at_least_half(tests: impl Iterator<Item = bool>) -> bool {
    let (passed, all) = tests.fold((0, 0), |(passed, all), test| {
        (passed + usize::from(test), all + 1)
    });
    passed > 0 && 2 * passed >= all
}
