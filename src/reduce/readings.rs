//! Completes each row of a file, from the flags and the other rows, into a [`Reading`].
//!
//! A cell overrides its flag. In the relative method, the rows that were read at the reference
//! temperature are averaged first, since every other row of their series needs them.

use std::collections::HashMap;

use super::budget::COVERAGE_FACTOR;
use super::density::Densities;
use super::equation::{Reading, Reference, Setup, Zone};
use super::inputs::{Input, InputUncertainty};
use super::options::{ReduceOptions, RiseMethod};
use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row};
use crate::model::{Evaluation, Model};
use crate::table::Role;
use crate::text::significant;
use crate::units::{Point, Temperature, describe_temperature};

/// A row this near the reference temperature, in K, is a reading of the reference.
const AT_REFERENCE: f64 = 1e-6;

/// The rows of a file, with all that completes them.
#[derive(Debug)]
pub struct ReadingSheet {
    pub data: Measurements,
    pub options: ReduceOptions,
    pub model: Model,
    pub densities: Densities,
    references: HashMap<ReferenceKey, MeanZone>,
}

/// What rows must have in common to share a reference reading. Numbers are compared by their bits.
#[derive(Debug, PartialEq, Eq, Hash)]
struct ReferenceKey {
    set: u32,
    diameter: Option<u64>,
    salinity: Option<u64>,
    reference_temperature: u64,
}

/// The running mean of the rows that were read at one reference.
#[derive(Debug)]
struct MeanZone {
    height: f64,
    /// Absent unless every row has one.
    density: Option<f64>,
    /// The sum of the variances of the heights, if every row has one in mm².
    variance: Option<f64>,
    count: f64,
}

impl MeanZone {
    fn starting_at(zone: Zone) -> Self {
        Self {
            height: zone.height,
            density: zone.density,
            variance: Some(0.0),
            count: 0.0,
        }
    }

    fn add(&mut self, zone: Zone, variance: Option<f64>) {
        self.variance = self.variance.zip(variance).map(|(sum, own)| sum + own);
        self.count += 1.0;
        self.height += (zone.height - self.height) / self.count;
        let densities = self.density.zip(zone.density);
        self.density = densities.map(|(mean, density)| mean + (density - mean) / self.count);
    }
}

impl ReadingSheet {
    pub fn new(
        data: Measurements,
        options: ReduceOptions,
        model: Model,
        densities: Densities,
    ) -> Self {
        let mut sheet = Self {
            data,
            options,
            model,
            densities,
            references: HashMap::new(),
        };
        for index in 0..sheet.data.len() {
            if let Some(kelvin) = sheet.reference_temperature(index)
                && sheet.is_read_at(index, kelvin)
            {
                let (key, zone) = (sheet.reference_key(index, kelvin), sheet.zone(index));
                let variance = sheet.height_variance(index);
                let mean = sheet.references.entry(key);
                mean.or_insert(MeanZone::starting_at(zone))
                    .add(zone, variance);
            }
        }
        sheet
    }

    pub fn reading(&self, index: usize) -> Result<Reading> {
        let (row, zone) = (self.data.row(index), self.zone(index));
        if zone.height.is_nan() {
            return Err(Error::data("the reading of the flat surface is empty")
                .with_remedy("give it in every row, since the height is measured from it"));
        }
        self.check_density(zone, &row, "a `density` column or --density")?;
        let diameter = self
            .diameter(index)
            .ok_or_else(|| not_given("diameter of the capillary", "diameter", "0.364mm"))?;
        if !Input::Diameter.is_possible(diameter) {
            return Err(
                Error::data("the diameter is not above zero").with_remedy("correct the cell")
            );
        }
        let setup = match self.options.method() {
            RiseMethod::Absolute => Setup::Absolute,
            RiseMethod::TwoZone => Setup::TwoZone(self.ambient(index, &row)?),
            RiseMethod::Relative => Setup::Relative(self.reference(index, &row)?),
        };
        Ok(Reading {
            zone,
            setup,
            diameter,
            contact_angle: self.contact_angle(index)?,
            gravity: self
                .options
                .gravity
                .unwrap_or(self.densities.gravity.standard),
        })
    }

    /// The standard uncertainty of `input` in the row `index`, if the file or a flag states one.
    /// The same cathetometer reads every height, unless a cell or a flag says otherwise.
    pub fn uncertainty(&self, index: usize, input: Input) -> Option<InputUncertainty> {
        let flags = &self.options.uncertainties;
        let cell = input
            .role()
            .and_then(|role| self.uncertainty_cell(index, role));
        let own = cell.map(InputUncertainty::Absolute).or(flags.of(input));
        let of_variance = |variance: f64| InputUncertainty::Absolute(variance.sqrt());
        let of_height = || self.uncertainty(index, Input::Height);
        match input {
            Input::Height if self.data.column(Role::Surface).any() => {
                self.variance_of_difference(index).map(of_variance).or(own)
            }
            Input::AmbientHeight => own.or(flags.u_height).or_else(of_height),
            Input::ReferenceHeight => own
                .or_else(|| self.variance_of_reference_rows(index).map(of_variance))
                .or_else(of_height),
            _ => own,
        }
    }

    /// The reader gives expanded uncertainties.
    fn uncertainty_cell(&self, index: usize, role: Role) -> Option<f64> {
        Some(self.data.uncertainty_of(role).get(index)? / COVERAGE_FACTOR)
    }

    /// Each of the two readings has an error of its own. One that states none is like the other.
    fn variance_of_difference(&self, index: usize) -> Option<f64> {
        let flag = match self.options.uncertainties.u_height {
            Some(InputUncertainty::Absolute(uncertainty)) => Some(uncertainty),
            Some(InputUncertainty::Share(_)) | None => None,
        };
        let [upper, lower] =
            [Role::Height, Role::Surface].map(|role| self.uncertainty_cell(index, role));
        let (upper, lower) = (upper.or(flag).or(lower)?, lower.or(flag).or(upper)?);
        Some(upper * upper + lower * lower)
    }

    fn height_variance(&self, index: usize) -> Option<f64> {
        match self.uncertainty(index, Input::Height)? {
            InputUncertainty::Absolute(uncertainty) => Some(uncertainty * uncertainty),
            InputUncertainty::Share(_) => None,
        }
    }

    /// The mean variance of the other rows whose heights make the reference of the row `index`.
    fn variance_of_reference_rows(&self, index: usize) -> Option<f64> {
        let is_from_rows = self.options.reference.reference_height.is_none();
        let kelvin = self.reference_temperature(index).filter(|_| is_from_rows)?;
        let mean = self.references.get(&self.reference_key(index, kelvin))?;
        let (sum, count) = match self.is_read_at(index, kelvin) {
            true => (
                mean.variance? - self.height_variance(index)?,
                mean.count - 1.0,
            ),
            false => (mean.variance?, mean.count),
        };
        (count > 0.0).then(|| sum.max(0.0) / count)
    }

    pub fn model_at(&self, point: Point) -> Result<Evaluation> {
        let at = self.model.domain.locate_row(point.kelvin, point.salinity);
        self.model.evaluate_in_range(at)
    }

    /// Whether `zone` has a density: its own, or that of pure water.
    pub fn has_density(&self, zone: Zone, row: &Row) -> bool {
        self.check_density(zone, row, "").is_ok()
    }

    fn cell(&self, index: usize, role: Role) -> Option<f64> {
        self.data.column(role).get(index)
    }

    /// Its height is NaN if the row lacks one of the two readings.
    fn zone(&self, index: usize) -> Zone {
        let data = &self.data;
        let meniscus = self.cell(index, Role::Height).unwrap_or(f64::NAN);
        let surface = match data.column(Role::Surface) {
            column if column.any() => column.get(index).unwrap_or(f64::NAN),
            _ => 0.0,
        };
        Zone {
            height: meniscus - surface,
            kelvin: data.row(index).temperature,
            density: self.cell(index, Role::Density).or(self.options.density),
        }
    }

    /// An empty cell among stated angles is not taken for 0.
    fn contact_angle(&self, index: usize) -> Result<f64> {
        let column = self.data.column(Role::ContactAngle);
        match column.get(index).or(self.options.contact_angle) {
            Some(angle) if Input::ContactAngle.is_possible(angle) => Ok(angle),
            Some(angle) => Err(Error::data(format!(
                "{}° cannot be the contact angle",
                significant(angle, 6)
            ))
            .with_remedy("give degrees from 0 to 180, but not 90, where no liquid rises")),
            None if column.any() => Err(Error::data("the contact angle is empty").with_remedy(
                "fill in the cell, or give --contact-angle for the rows that have none",
            )),
            None => Ok(0.0),
        }
    }

    pub fn diameter(&self, index: usize) -> Option<f64> {
        self.cell(index, Role::Diameter).or(self.options.diameter)
    }

    /// Whether any row was read at its reference temperature.
    pub fn has_reference_rows(&self) -> bool {
        !self.references.is_empty()
    }

    pub fn reference_temperature(&self, index: usize) -> Option<f64> {
        let flag = self.options.reference.reference_temperature;
        let cell = self.data.row(index).reference_temperature;
        cell.or(flag.map(Temperature::kelvin))
    }

    fn is_read_at(&self, index: usize, kelvin: f64) -> bool {
        (self.data.row(index).temperature - kelvin).abs() <= AT_REFERENCE
    }

    fn reference_key(&self, index: usize, reference_temperature: f64) -> ReferenceKey {
        let row = self.data.row(index);
        ReferenceKey {
            set: row.set,
            diameter: self.diameter(index).map(f64::to_bits),
            salinity: row.salinity.map(f64::to_bits),
            reference_temperature: reference_temperature.to_bits(),
        }
    }

    /// Refuses a density that is implausible, or is not given and cannot be that of pure water.
    /// `source` says where the user can give it.
    fn check_density(&self, zone: Zone, row: &Row, source: &str) -> Result<()> {
        let (water, liquid) = (&self.densities.water, &self.model.substance);
        let solvent = liquid.solvent.as_ref().unwrap_or(&liquid.id);
        let is_pure_water = solvent == "water" && row.point().salinity == 0.0;
        let cause = match zone.density {
            Some(density) if Input::Density.is_possible(density) => return Ok(()),
            Some(density) => {
                let density = significant(density, 6);
                return Err(
                    Error::data(format!("no liquid has a density of {density} kg/m³"))
                        .with_remedy("check the cell, and the unit in its heading"),
                );
            }
            None if !is_pure_water => format!(
                "{} needs its own density; that of pure water would give a wrong σ",
                liquid.name
            ),
            None if water.covers(zone.kelvin) => return Ok(()),
            None => format!(
                "the density of water is known here from {} to {} °C, and not at {}",
                water.range[0],
                water.range[1],
                describe_temperature(zone.kelvin)
            ),
        };
        let remedy = match zone.kelvin > self.densities.vapour.boiling_point {
            true => format!("give the density of the liquid minus that of the gas, with {source}"),
            false => format!("give the density with {source}"),
        };
        Err(Error::data(cause).with_remedy(remedy))
    }

    fn ambient(&self, index: usize, row: &Row) -> Result<Zone> {
        let flags = self.options.ambient;
        let height = self
            .cell(index, Role::AmbientHeight)
            .or(flags.ambient_height);
        let given_kelvin = flags.ambient_temperature.map(Temperature::kelvin);
        let kelvin = self.cell(index, Role::AmbientTemperature).or(given_kelvin);
        let zone = Zone {
            height: height
                .ok_or_else(|| not_given("height of the ambient zone", "ambient_height", "60mm"))?,
            kelvin: kelvin
                .ok_or_else(|| not_given("ambient temperature", "ambient_temperature", "20C"))?,
            density: flags.ambient_density.or(self.options.density),
        };
        if zone.height * self.zone(index).height < 0.0 {
            return Err(Error::data("one of the two zones has a negative height")
                .with_remedy("give the length of the column in each zone"));
        }
        self.check_density(zone, row, "--ambient-density")?;
        Ok(zone)
    }

    fn reference(&self, index: usize, row: &Row) -> Result<Reference> {
        let flags = self.options.reference;
        let kelvin = self
            .reference_temperature(index)
            .ok_or_else(|| not_given("reference temperature", "reference_temperature", "0C"))?;
        let mean = self.references.get(&self.reference_key(index, kelvin));
        // The height is the mean of `count` readings, of which `own` are this row's.
        let (height, count, own) = match (flags.reference_height, mean) {
            (Some(height), _) => (height, 1.0, 0.0),
            (None, Some(mean)) => (
                mean.height,
                mean.count,
                f64::from(self.is_read_at(index, kelvin)),
            ),
            (None, None) => {
                return Err(Error::data(format!(
                    "no row of this set and capillary is at the reference temperature, {}",
                    describe_temperature(kelvin)
                ))
                .with_remedy("add that reading, or give it with --reference-height"));
            }
        };
        let density = flags
            .reference_density
            .or(mean.and_then(|mean| mean.density))
            .or(self.options.density);
        let zone = Zone {
            height,
            kelvin,
            density,
        };
        if self.options.applied().two_density {
            self.check_density(zone, row, "--reference-density")?;
        }
        Ok(Reference {
            zone,
            sigma: self.reference_sigma(kelvin, row)?,
            own_share: own / count,
            rest_scale: (count - own).sqrt() / count,
        })
    }

    fn reference_sigma(&self, kelvin: f64, row: &Row) -> Result<f64> {
        if let Some(sigma) = row
            .reference_sigma
            .or(self.options.reference.reference_sigma)
        {
            return Ok(sigma);
        }
        match self.model_at(Point::new(kelvin, row.point().salinity)) {
            Ok(point) => Ok(point.sigma),
            Err(error) => Err(
                Error::data(format!("there is no reference σ: {}", error.cause()))
                    .with_remedy("give it with --reference-sigma"),
            ),
        }
    }
}

fn not_given(what: &str, column: &str, example: &str) -> Error {
    let flag = column.replace('_', "-");
    Error::data(format!("the {what} is not given")).with_remedy(format!(
        "add --{flag}, as in --{flag} {example}, or a column `{column}`"
    ))
}
