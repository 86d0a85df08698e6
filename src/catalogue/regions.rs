//! A model file's ranges and uncertainties, resolved into a domain.

use std::ops::Range;

use toml::Spanned;

use super::notes::ModelNote;
use crate::error::Result;
use crate::model::definition::Definition;
use crate::model::domain::{Domain, RangeStatus, Region};
use crate::model::file::{Coverage, Ends, ModelFile, RegionEntry, Status, TemperatureRange};
use crate::model::stated::{StatedUncertainty, UncertaintyPoint};
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::text::significant;
use crate::units::{SNAP, Span, Temperature};

/// Every evaluation searches the regions, and every proof shares its budget among them.
const MAX_REGIONS: usize = 64;
/// In g/kg: nothing but salt.
const MAX_SALINITY: f64 = 1000.0;

/// A temperature with its unit, in K.
pub fn temperature(definition: &Definition, text: &Spanned<String>) -> Result<f64> {
    let parsed = text.get_ref().parse::<Temperature>();
    parsed
        .map(Temperature::kelvin)
        .map_err(|error| definition.locate(error, text.span()))
}

/// What the ranges of a file are read against.
pub struct RangeContext<'a> {
    pub definition: &'a Definition,
    pub file: &'a ModelFile,
    pub substance: &'a Substance,
    /// Infinite if the model has none.
    pub tc: f64,
}

impl RangeContext<'_> {
    pub fn domain(&self, warnings: &mut Notes) -> Result<Domain> {
        let Some(first) = self.file.regions.first() else {
            let temperatures = self.whole_range(warnings)?;
            let salinities = self.salinities(self.file.salinity_range.as_ref())?;
            return Ok(Domain::rectangle(temperatures, salinities));
        };
        if let Some(range) = &self.file.range {
            let remedy = "keep either `range` or [[regions]]";
            return self.mistake(range.span(), "the range is given twice", remedy);
        }
        if let Some(extra) = self.file.regions.get(MAX_REGIONS) {
            let cause = format!("the model is past the limit of {MAX_REGIONS} regions");
            return self.mistake(extra.range.span(), &cause, "give uncertainties as `points`");
        }
        let mut regions: Vec<Region> = Vec::new();
        for entry in &self.file.regions {
            let region = self.region(entry, warnings)?;
            if let Some(other) = regions.iter().find(|other| other.overlaps(&region)) {
                let cause = format!("this region overlaps the one for {other}");
                let remedy = "give a shared boundary to one of them, as with `ends = \"[)\"`";
                return self.mistake(entry.range.span(), &cause, remedy);
            }
            regions.push(region);
        }
        let domain = Domain { regions };
        if domain.valid_regions().next().is_none() {
            return self.mistake(
                first.range.span(),
                "no region is valid",
                "remove `status` from one",
            );
        }
        Ok(domain)
    }

    pub fn uncertainty(&self) -> Result<StatedUncertainty> {
        let Some(section) = &self.file.uncertainty else {
            return Ok(StatedUncertainty::default());
        };
        let entry = section.get_ref();
        let points = match (&entry.value, &entry.points, entry.recommended) {
            (Some(value), None, false) => vec![UncertaintyPoint {
                // A single point holds at every temperature.
                kelvin: 0.0,
                value: self.expanded(value)?,
            }],
            (None, Some(pairs), false) => self.points(pairs)?,
            (None, None, true) if entry.coverage != Coverage::Standard => self.recommended_points(),
            _ => Vec::new(),
        };
        let only_coverage = entry.value.is_none() && entry.points.is_none() && !entry.recommended;
        let by_region = self
            .file
            .regions
            .iter()
            .any(|region| region.uncertainty.is_some());
        if points.is_empty() && !(only_coverage && by_region) {
            let remedy = "give one of `value`, `points`, or `recommended = true` for a substance \
                          with a table, whose figures are not standard uncertainties";
            return self.mistake(section.span(), "this does not give one uncertainty", remedy);
        }
        Ok(StatedUncertainty {
            coverage: entry.coverage,
            points,
        })
    }

    fn recommended_points(&self) -> Vec<UncertaintyPoint> {
        (self.substance.recommended.iter())
            .map(|row| UncertaintyPoint {
                kelvin: row.kelvin,
                value: row.uncertainty.value(),
            })
            .collect()
    }

    fn points(&self, pairs: &[(Spanned<String>, Spanned<f64>)]) -> Result<Vec<UncertaintyPoint>> {
        let mut points: Vec<UncertaintyPoint> = Vec::new();
        for (at, value) in pairs {
            let kelvin = self.kelvin(at)?;
            if points.last().is_some_and(|last| kelvin <= last.kelvin) {
                let remedy = "list the points from cold to hot, each once";
                return self.mistake(at.span(), "this point is out of order", remedy);
            }
            let value = self.expanded(value)?;
            points.push(UncertaintyPoint { kelvin, value });
        }
        Ok(points)
    }

    /// One of the file's uncertainties, doubled if the file gives standard ones.
    fn expanded(&self, figure: &Spanned<f64>) -> Result<f64> {
        let section = self.file.uncertainty.as_ref();
        let value = match section.map(|section| section.get_ref().coverage) {
            Some(Coverage::Standard) => 2.0 * figure.get_ref(),
            _ => *figure.get_ref(),
        };
        if !(value.is_finite() && value > 0.0) {
            let remedy = "give a finite figure above zero, or leave it out";
            return self.mistake(figure.span(), "this is not an uncertainty", remedy);
        }
        Ok(value)
    }

    fn expanded_if_given(&self, figure: &Option<Spanned<f64>>) -> Result<Option<f64>> {
        (figure.as_ref().map(|figure| self.expanded(figure))).transpose()
    }

    fn region(&self, entry: &RegionEntry, warnings: &mut Notes) -> Result<Region> {
        let salinity_range = (entry.salinity_range.as_ref()).or(self.file.salinity_range.as_ref());
        let salinity = self.salinities(salinity_range)?;
        Ok(Region {
            name: entry.name.clone(),
            temperature: with_ends(self.temperatures(&entry.range, warnings)?, entry.ends),
            salinity: with_ends(salinity, entry.salinity_ends),
            status: match entry.status {
                Status::Valid => RangeStatus::Valid,
                Status::Extrapolated => RangeStatus::Extrapolated,
            },
            uncertainty: self.expanded_if_given(&entry.uncertainty)?,
            uncertainty_percent: self.expanded_if_given(&entry.uncertainty_percent)?,
        })
    }

    fn whole_range(&self, warnings: &mut Notes) -> Result<Span> {
        let span = self.file.substance.span();
        match (&self.file.range, self.substance.triple_point) {
            (Some(range), _) => self.temperatures(range, warnings),
            (None, Some(triple)) if triple < self.tc => Ok(Span::closed(triple, self.tc)),
            (None, Some(_)) => {
                self.mistake(span, "`Tc` is below the triple point", "give it in kelvin")
            }
            (None, None) => {
                let cause = format!("the range of `{}` is not known", self.substance.id);
                let end = if self.tc.is_finite() { "Tc" } else { "350 K" };
                let remedy = format!("add one, as in `range = [\"200 K\", \"{end}\"]`");
                self.mistake(span, &cause, &remedy)
            }
        }
    }

    fn temperatures(&self, range: &TemperatureRange, warnings: &mut Notes) -> Result<Span> {
        let remedy = "give the cold end and then the hot end, as in [\"-25 C\", \"Tc\"]";
        let [low, high] = &range.get_ref()[..] else {
            return self.mistake(range.span(), "a range has two ends", remedy);
        };
        let (low, high) = (self.kelvin(low)?, self.kelvin(high)?);
        if low >= high {
            return self.mistake(range.span(), "the range is empty or reversed", remedy);
        }
        if low >= self.tc {
            let cause = format!("the range lies above Tc = {} K", significant(self.tc, 12));
            return self.mistake(
                range.span(),
                &cause,
                "correct the range, or give `Tc` in kelvin",
            );
        }
        if high > self.tc {
            warnings.push(ModelNote::RangePastCritical {
                tc: self.tc,
                end: high,
            });
        }
        Ok(Span::closed(low, high.min(self.tc)))
    }

    /// A temperature with its unit, or `Tc`. One within rounding of Tc is Tc.
    fn kelvin(&self, text: &Spanned<String>) -> Result<f64> {
        let kelvin = match text.get_ref().trim() {
            "Tc" if self.tc.is_infinite() => {
                let remedy = "write a temperature here, or give `Tc` in K under [constants]";
                return self.mistake(text.span(), "the model has no `Tc`", remedy);
            }
            "Tc" => self.tc,
            _ => temperature(self.definition, text)?,
        };
        Ok(if (kelvin - self.tc).abs() <= SNAP {
            self.tc
        } else {
            kelvin
        })
    }

    fn salinities(&self, range: Option<&Spanned<Vec<f64>>>) -> Result<Span> {
        let Some(range) = range else {
            return Ok(self.substance.salinities.unwrap_or(Span::closed(0.0, 0.0)));
        };
        if self.substance.known && self.substance.salinities.is_none() {
            let cause = format!("`{}` has no salinity", self.substance.id);
            return self.mistake(
                range.span(),
                &cause,
                "remove this, or write `substance = \"seawater\"`",
            );
        }
        match range.get_ref()[..] {
            [low, high] if 0.0 <= low && low <= high && 0.0 < high && high <= MAX_SALINITY => {
                Ok(Span::closed(low, high))
            }
            _ => self.mistake(
                range.span(),
                "this is not a range of salinity",
                "write it in g/kg, like [0, 40]",
            ),
        }
    }

    fn mistake<T>(&self, span: Range<usize>, cause: &str, remedy: &str) -> Result<T> {
        Err(self.definition.mistake(span, cause, remedy))
    }
}

/// A span of one value keeps it, whatever the ends.
fn with_ends(span: Span, ends: Ends) -> Span {
    let single = span.low == span.high;
    Span {
        low_closed: single || matches!(ends, Ends::Both | Ends::Low),
        high_closed: single || matches!(ends, Ends::Both | Ends::High),
        ..span
    }
}
