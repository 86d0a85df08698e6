//! Says which quantity each column of uncertainties belongs to, by its heading or else by its place.
//!
//! A wrong uncertainty can make any row pass, and so can a lost one. So where neither says whose a
//! column is, and it could be that of σ, the user is asked.

use crate::error::Result;
use crate::measurements::job::Job;
use crate::table::roles::{coverage_of, is_not_measured, is_spread};
use crate::table::vocabulary::*;
use crate::table::{self, Columns, Heading, Role, Table, Unit};

/// The quantities other than σ whose uncertainty is kept, and the words that name each.
const QUANTITIES: [(Role, &str); 8] = [
    (Role::Temperature, TEMPERATURE),
    (Role::AmbientHeight, AMBIENT),
    (Role::Surface, LOWER_LEVEL),
    (Role::Height, "h height rise top upper meniscus"),
    (Role::Diameter, "d diam diameter bore"),
    (Role::Radius, "r radius"),
    (Role::Density, "rho density dens"),
    (Role::ContactAngle, "angle contact theta t deg"),
];
/// An uncertainty with one of these words is that of something that no task reads.
const OTHER_QUANTITIES: &str = "s salinity p pressure kj btu volume viscosity mass";
/// An uncertainty stands at most this many columns after its quantity.
const REACH: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Known(Role),
    /// It could be σ, or something else.
    Unsettled,
    /// It is a quantity that is not read.
    Other,
}

/// The column of the uncertainty of each quantity that has one. That of σ also gets its role in
/// `columns`, as do the count and the coverage factor that go with it.
pub fn attach(
    table: &Table,
    columns: &mut Columns<Role>,
    job: &Job<'_>,
) -> Result<Vec<(Role, usize)>> {
    let need = job.options.need;
    if !need.uses(Role::TemperatureUncertainty) {
        return Ok(Vec::new());
    }
    let layout = SpreadLayout { table, columns };
    let free = columns
        .free()
        .filter(|column| may_be_spread(&table.headings[*column]));
    let owners = Vec::from_iter(free.map(|column| (layout.owner(column), column)));
    let of =
        |owner: Owner| Vec::from_iter(owners.iter().filter(|(o, _)| *o == owner).map(|(_, c)| *c));
    // A flag has the last word, unless it names a column that only another file has.
    let is_open = |role: Role| job.choice(role).is_none() || columns.unmet.contains(&role);

    let mut spreads = Vec::new();
    for (role, _) in QUANTITIES {
        let column = match role == Role::Temperature && !is_open(Role::TemperatureUncertainty) {
            true => columns.first(&Role::TemperatureUncertainty),
            false => of(Owner::Known(role)).first().copied(),
        };
        spreads.extend(column.map(|column| (role, column)));
    }
    let [wants_count, wants_factor] = [Role::Count, Role::CoverageFactor].map(is_open);
    if need.uses(Role::Uncertainty) && is_open(Role::Uncertainty) {
        let own = of(Owner::Known(Role::Sigma));
        match (
            best(table, Role::Uncertainty, own)?,
            of(Owner::Unsettled).first(),
        ) {
            (Some(column), _) => columns.set(column, Some(Role::Uncertainty)),
            (None, Some(column)) if !layout.sigma_has_own_spread() => {
                return Err(ask_whose(table, *column));
            }
            (None, _) => {}
        }
    }
    if let Some(column) = columns.first(&Role::Uncertainty) {
        spreads.push((Role::Sigma, column));
        let heading = &table.headings[column];
        let coverage = job.options.coverage_factor.unwrap_or(coverage_of(heading));
        // `n` beside an uncertainty that its author has already worked out only describes the row.
        let is_of_readings = heading.mentions(STANDARD) && !heading.mentions(UNCERTAINTY);
        if wants_count && coverage == 1.0 && is_of_readings {
            let counts = columns
                .free()
                .filter(|other| *other > column || !numbers_the_rows(table, *other));
            let count = best(table, Role::Count, counts.collect())?;
            count.inspect(|count| columns.set(*count, Some(Role::Count)));
        }
        // A `k` anywhere else is as likely a conductivity.
        let is_factor = |other: &usize| *other == column + 1 || table.headings[*other].text != "k";
        if wants_factor && job.options.coverage_factor.is_none() {
            let factor = best(
                table,
                Role::CoverageFactor,
                columns.free().filter(is_factor).collect(),
            )?;
            factor.inspect(|factor| columns.set(*factor, Some(Role::CoverageFactor)));
        }
    }
    Ok(spreads)
}

/// The one of `candidates` whose heading fits `role` best.
fn best(table: &Table, role: Role, mut candidates: Vec<usize>) -> Result<Option<usize>> {
    // The uncertainties that come here are known to be such, if only by the name of their quantity.
    let last = (role == Role::Uncertainty).then_some(usize::MAX);
    let rank = |column: &usize| role.rank(&table.headings[*column]).or(last);
    let least = candidates.iter().filter_map(rank).min();
    candidates.retain(|column| least.is_some() && rank(column) == least);
    match candidates[..] {
        [] | [_] => Ok(candidates.pop()),
        _ => Err(table::ambiguous(table, role, &candidates)),
    }
}

/// Whether `column` goes up by one from row to row. Such a column is often headed `n` too.
fn numbers_the_rows(table: &Table, column: usize) -> bool {
    let values = Vec::from_iter(table.values_of(column));
    values.len() > 1 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

fn ask_whose(table: &Table, column: usize) -> crate::Error {
    let (name, number) = (table.name_column(column), column + 1);
    table.ask(
        format!("{name} could be the uncertainty of σ, or that of something else"),
        format!("if it is that of σ, add --column uncertainty={number}; if not, add --column uncertainty=none"),
    )
}

fn may_be_spread(heading: &Heading) -> bool {
    is_spread(heading) || heading.mentions("accuracy precision")
}

struct SpreadLayout<'l> {
    table: &'l Table,
    columns: &'l Columns<Role>,
}

impl SpreadLayout<'_> {
    fn owner(&self, column: usize) -> Owner {
        let heading = &self.table.headings[column];
        let before = self.quantity_before(column);
        // ΔT and Δh are as often differences.
        let is_uncertainty = heading.mentions(EXPANDED) || heading.mentions(STANDARD);
        if let Some(role) = self.other_owner(heading, before) {
            return if is_uncertainty {
                Owner::Known(role)
            } else {
                Owner::Other
            };
        }
        match self.belongs_to_sigma(column, before) {
            Some(true) if Role::Uncertainty.fits(heading) => Owner::Known(Role::Sigma),
            Some(true) if is_uncertainty && self.repeats_name_of_sigma(heading) => {
                Owner::Known(Role::Sigma)
            }
            Some(false) => Owner::Other,
            _ if names_something_else(heading) => Owner::Other,
            _ if !is_uncertainty && is_spread(heading) && !heading.mentions(SIGMA) => Owner::Other,
            _ => Owner::Unsettled,
        }
    }

    /// Whether it is the heading of σ with a word for a spread, as `ring std` is beside `ring mean`.
    fn repeats_name_of_sigma(&self, heading: &Heading) -> bool {
        let mut sigmas = self
            .columns
            .all(&Role::Sigma)
            .map(|column| &self.table.headings[column]);
        sigmas.any(|sigma| {
            let name = sigma.words.join(" ");
            heading.mentions(&name) && heading.consists_of(&[&name, EXPANDED, STANDARD])
        })
    }

    /// The quantity other than σ that a heading names, or that it follows if it names none.
    fn other_owner(&self, heading: &Heading, before: Option<usize>) -> Option<Role> {
        let lists = [EXPANDED, STANDARD, DOUBTFUL, QUALIFIERS];
        let mut subject = Vec::from_iter(heading.words.iter().map(String::as_str));
        subject.retain(|word| !lists.iter().any(|list| is_among(word, list)));
        // θ is read as `t`, and is the angle in a table that has one.
        let is_angle = (heading.text.contains('θ') || heading.mentions("theta"))
            && self.columns.first(&Role::ContactAngle).is_some();
        let is_after_sigma = before.is_some_and(|before| self.is_after_sigma(before));
        let is_owner = |(role, names): &&(Role, &str)| {
            let Some(column) = self.columns.first(role) else {
                return false;
            };
            let own = &self.table.headings[column];
            let read = |unit| role.dimension()?.read_for_spread(unit);
            if heading.unit.is_some_and(|unit| read(unit).is_none()) {
                return false;
            }
            match heading.unit.filter(|_| *role == Role::Temperature) {
                _ if !subject.is_empty() => {
                    (!is_angle || *role == Role::ContactAngle)
                        && subject.iter().any(|word| is_among(word, names))
                        && subject
                            .iter()
                            .all(|word| is_among(word, names) || own.says(word))
                }
                // The letter in `U_F` or `U_K` may be any subscript.
                Some(_) if !heading.text.contains(['(', '[', '/', ',', '°']) => {
                    before == Some(column) && own.unit.is_none_or(|unit| Some(unit) == heading.unit)
                }
                Some(_) => before == Some(column) || self.has_one_temperature(),
                // After σ, a bare `U` may as well be that of the table's result.
                None => {
                    before == Some(column) && !(is_after_sigma && heading.mentions(UNCERTAINTY))
                }
            }
        };
        QUANTITIES.iter().find(is_owner).map(|(role, _)| *role)
    }

    /// Whether the uncertainty in `column` is that of σ. None if neither its heading nor its place says.
    fn belongs_to_sigma(&self, column: usize, before: Option<usize>) -> Option<bool> {
        let Some(before) =
            before.filter(|before| self.columns.role_of(*before) != Some(&Role::Sigma))
        else {
            return Some(true);
        };
        let (heading, other) = (&self.table.headings[column], &self.table.headings[before]);

        let says_measured =
            heading.mentions(SIGMA) && heading.says(MEASURED) && is_not_measured(other);
        let could_be_ours = if Role::Sigma.fits(other) && !says_measured {
            // It is that of the other values of σ, unless those are calculated and so may have none.
            other.says(COMPUTED) || other.says(MODELLED)
        } else if heading.mentions(SIGMA) || matches!(heading.unit, Some(Unit::Sigma(_))) {
            return Some(true);
        } else {
            let is_condition = matches!(
                self.columns.role_of(before),
                Some(Role::Temperature | Role::Salinity)
            );
            is_condition && heading.mentions(UNCERTAINTY)
        };
        (!could_be_ours || !self.is_after_sigma(column)).then_some(false)
    }

    fn is_after_sigma(&self, column: usize) -> bool {
        (self.columns.first(&Role::Sigma)).is_some_and(|sigma| sigma < column)
    }

    /// The nearest column to the left of `column` that holds a quantity.
    fn quantity_before(&self, column: usize) -> Option<usize> {
        (0..column).rev().take(REACH).find(|&other| {
            let heading = &self.table.headings[other];
            match self.columns.role_of(other) {
                Some(role) => role.dimension().is_some(),
                None if self.table.has_text_in(other) || is_spread(heading) => false,
                None if heading.text.is_empty() => other > 0 && self.table.has_numbers_in(other),
                None => {
                    !Role::Count.fits(heading)
                        && !heading.consists_of(&[LABELS, "number k coverage factor"])
                }
            }
        })
    }

    /// Whether the cells of σ give their own uncertainty, as `71.97 ± 0.05` does.
    fn sigma_has_own_spread(&self) -> bool {
        let mut cells =
            (self.columns.all(&Role::Sigma)).flat_map(|column| self.table.sample_of(column));
        cells.any(|cell| cell.number().is_some_and(|number| number.spread.is_some()))
    }

    fn has_one_temperature(&self) -> bool {
        let is_temperature =
            |h: &&Heading| matches!(h.unit, Some(Unit::Temperature(_))) && !is_spread(h);
        self.table.headings.iter().filter(is_temperature).count() < 2
    }
}

/// Whether the heading of an uncertainty names a quantity other than the measured σ, or has its unit.
fn names_something_else(heading: &Heading) -> bool {
    let has_other_unit = match heading.unit {
        // Parts per million may be a share of σ.
        Some(unit) => !matches!(unit, Unit::Sigma(_) | Unit::Percent | Unit::Salinity(_)),
        None => heading.has_some_unit(),
    };
    has_other_unit
        || is_not_measured(heading)
        || heading.mentions(OTHER_QUANTITIES)
        || QUANTITIES.iter().any(|(_, names)| heading.mentions(names))
}
