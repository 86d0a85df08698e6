//! ThermoML, the NIST/IUPAC archive format: the liquid-gas surface tension of one pure substance.
//!
//! A file describes one article: its [`Compounds`], and then [`DataBlock`]s of data, each for one system
//! of them. Every surface tension in a block is a [`PureValue`], or is left out for a [`Reason`].
//! The values that are [`FoundValues`] become a sheet, which is read as one data set.

mod block;
mod compounds;
mod values;
mod xml;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::gathered::Gathered;
use super::job::Job;
use super::need::Need;
use super::notes::{ReadingNote, Reason};
use super::options::ReadOptions;
use super::plan::Plan;
use super::record::TableRecord;
use super::store::Series;
use super::{choice, rows};
use crate::error::{Error, Result};
use crate::model::substance::Substance;
use crate::table::find::{self, TableBounds};
use crate::table::{Cell, MAX_ROWS, Marks, Role, Sheet, Unit, excerpt, too_many_rows};
use crate::text::{counted, first_few};
use crate::units::{SigmaUnit, TemperatureUnit};
use block::{DataBlock, PureValue, SURFACE_TENSION};
use compounds::{Compound, Compounds};
use values::millinewtons;
use xml::Element;

/// The most systems or properties that an error message lists.
const MOST_LISTED: usize = 8;
/// Those of the sheet that the values become.
const HEADINGS: [&str; 5] = [
    "T (K)",
    "U(T) (K)",
    "σ (mN/m)",
    "U (mN/m)",
    "coverage factor",
];

/// Adds the rows of a file. None if it holds nothing for the substance.
pub(super) fn read(text: &str, job: Job<'_>, into: &mut Gathered) -> Result<Option<TableRecord>> {
    let document = xml::parse(text)?;
    let root = Element(document.root_element());
    check_request(&job)?;
    let substance = &job.guide.substance;
    let compounds = Compounds::of(root);
    let blocks = root
        .all("PureOrMixtureData")
        .filter(|block| property_names(*block).any(|name| name == SURFACE_TENSION));
    let blocks = Vec::from_iter(blocks.map(|each| DataBlock::new(each, &compounds)));
    let found = FoundValues::in_blocks(&blocks, substance)?;
    if found.values.is_empty() {
        into.end_empty(nothing_usable(&found, &blocks, root, &job));
        return Ok(None);
    }
    found.report(substance, into);

    // No flag that points into a table applies to this one.
    let options = &ReadOptions {
        need: job.options.need,
        scale: job.options.scale,
        salinity: job.options.salinity,
        uncertainty: job.options.uncertainty,
        coverage_factor: job.options.coverage_factor,
        ..ReadOptions::default()
    };
    let job = Job { options, ..job };
    let is_combined = found.values.iter().all(is_combined);
    let sheet = sheet(&found.values, text, is_combined);
    let tables = find::tables([sheet], TableBounds::default())?;
    let (index, columns) = choice::choose(&tables, &job)?;
    let plan = Plan::new(&tables[index], columns, job)?;
    rows::read(&plan, into.file_index(), |mut part| {
        for set in &mut part.data.sets {
            describe(set, &found.values, root.child("Citation"));
        }
        into.add(part);
    })?;
    into.report(options);
    Ok(Some(TableRecord {
        is_combined,
        ..TableRecord::default()
    }))
}

fn is_combined(value: &PureValue<'_>) -> bool {
    value.uncertainty.is_some_and(|stated| stated.is_combined)
}

/// The `values` of the file `text` under [`HEADINGS`]. Unless all their uncertainties `are_combined`,
/// one that is gets no U(T), which would then count twice.
fn sheet(values: &[PureValue<'_>], text: &str, are_combined: bool) -> Sheet {
    let line_ends = Vec::from_iter(memchr::memchr_iter(b'\n', text.as_bytes()));
    let mut sheet = Sheet::default();
    HEADINGS
        .into_iter()
        .for_each(|heading| sheet.push(Cell::Text(heading)));
    sheet.end_line(Marks::of_line(1));
    for (ordinal, value) in (2..).zip(values) {
        let of_temperature = value
            .temperature_uncertainty
            .filter(|_| are_combined || !is_combined(value));
        for number in [
            Some(value.kelvin),
            of_temperature.map(|stated| 2.0 * stated.value / stated.coverage_factor),
            Some(value.sigma),
            value.uncertainty.map(|stated| millinewtons(stated.value)),
            value.uncertainty.map(|stated| stated.coverage_factor),
        ] {
            sheet.push(number.map_or(Cell::EMPTY, Cell::Number));
        }
        let line = line_ends.partition_point(|end| *end < value.offset) + 1;
        sheet.end_line(Marks {
            ordinal,
            ..Marks::of_line(line)
        });
    }
    sheet
}

fn property_names(block: Element<'_>) -> impl Iterator<Item = &str> {
    (block.all("Property")).filter_map(|property| property.text_of("ePropName"))
}

/// A flag that cannot apply must not be ignored in silence.
fn check_request(job: &Job<'_>) -> Result<()> {
    let (units, selection) = (job.options.units, &job.options.selection);
    if job.options.need == Need::Readings {
        return Err(
            Error::data("a ThermoML file holds results, not capillary readings")
                .with_remedy("give it to `validate`"),
        );
    }
    if !job.is_lenient
        && (selection.table.is_some() || selection.cells.is_some() || !selection.filters.is_empty())
    {
        return Err(
            Error::usage("this is XML, which has no tables, cells or columns to choose")
                .with_remedy("remove --table, --cells and --where"),
        );
    }
    let kelvin = Unit::Temperature(TemperatureUnit::Kelvin);
    units.stated(Role::Temperature, "ThermoML's temperature", Some(kelvin))?;
    let newtons = Unit::Sigma(SigmaUnit::NEWTON_PER_METRE);
    units.stated(Role::Sigma, "ThermoML's surface tension", Some(newtons))?;
    Ok(())
}

/// Every surface tension of a file: those that are taken, and a count of the others.
#[derive(Default)]
struct FoundValues<'x> {
    values: Vec<PureValue<'x>>,
    left_out: BTreeMap<Reason, usize>,
    /// The end points of mixtures that only repeat another value.
    repeats: usize,
}

impl<'x> FoundValues<'x> {
    fn in_blocks(blocks: &[DataBlock<'x>], substance: &'x Substance) -> Result<Self> {
        let mut found = Self::default();
        for block in blocks {
            for outcome in block.read(substance)? {
                match outcome {
                    Ok(value) => found.values.push(value),
                    Err(reason) => *found.left_out.entry(reason).or_default() += 1,
                }
            }
        }
        if found.values.len() > MAX_ROWS {
            return Err(too_many_rows());
        }
        found.remove_repeats();
        Ok(found)
    }

    /// Most end points repeat a value that the article gives elsewhere.
    fn remove_repeats(&mut self) {
        let of_pure_blocks = self.values.iter().filter(|value| !value.is_end_point);
        let mut seen: HashSet<_> = of_pure_blocks.map(bits).collect();
        let before = self.values.len();
        self.values
            .retain(|value| !value.is_end_point || seen.insert(bits(value)));
        self.repeats = before - self.values.len();
    }

    fn report(&self, substance: &Substance, into: &mut Gathered) {
        into.describe(&format!(
            "ThermoML; {} of pure {}, {} of them from the pure end of a mixture.",
            counted(self.values.len(), "value"),
            substance.name,
            self.values
                .iter()
                .filter(|value| value.is_end_point)
                .count(),
        ));
        let uncertainties = self.values.iter().filter_map(|value| value.uncertainty);
        if let count @ 1.. = uncertainties.filter(|each| each.is_asymmetric).count() {
            into.note(ReadingNote::AsymmetricUncertainty { count }, None);
        }
        for (reason, count) in &self.left_out {
            into.note(left_out(*reason, *count, substance), None);
        }
        if let count @ 1.. = self.repeats {
            into.note(ReadingNote::RepeatedEndPoints { count }, None);
        }
    }
}

fn bits(value: &PureValue<'_>) -> (u64, u64) {
    (value.kelvin.to_bits(), value.sigma.to_bits())
}

fn left_out(reason: Reason, count: usize, substance: &Substance) -> ReadingNote {
    let substance = substance.name.clone();
    ReadingNote::ValuesLeftOut {
        count,
        reason,
        substance,
    }
}

fn describe(set: &mut Series, values: &[PureValue<'_>], article: Option<Element<'_>>) {
    set.year = article.and_then(|article| article.text_of("yrPubYr")?.parse().ok());
    set.citation = article.map(citation);
    set.author = article.and_then(short_authors);
    set.method = distinct(values.iter().filter_map(|value| value.method));
    // A set has a stated purity only if every one of its samples has.
    if values.iter().all(|value| value.purity.is_some()) {
        set.purity = distinct(values.iter().filter_map(|value| value.purity.as_deref()));
    }
}

fn distinct<'a>(texts: impl Iterator<Item = &'a str>) -> Option<String> {
    let texts = BTreeSet::from_iter(texts.filter(|text| !text.is_empty()));
    (!texts.is_empty()).then(|| Vec::from_iter(texts).join("; "))
}

/// An author is written `Novak, J.[Jan]`, and this gives `Novak, J.`.
fn authors(article: Element<'_>) -> impl Iterator<Item = &str> {
    article
        .all("sAuthor")
        .filter_map(|author| author.text().split('[').next())
}

/// "Novak", "Novak and Svoboda" or "Novak et al.".
fn short_authors(article: Element<'_>) -> Option<String> {
    match Vec::from_iter(authors(article).filter_map(|author| author.split(',').next()))[..] {
        [] => None,
        [only] => Some(only.to_owned()),
        [first, second] => Some(format!("{first} and {second}")),
        [first, ..] => Some(format!("{first} et al.")),
    }
}

fn citation(article: Element<'_>) -> String {
    let mut parts = vec![Vec::from_iter(authors(article)).join("; ")];
    for name in ["sTitle", "sPubName", "sVol", "sPage", "yrPubYr"] {
        parts.extend(article.child(name).map(|field| field.text().to_owned()));
    }
    parts.extend(
        article
            .child("sDOI")
            .map(|doi| format!("doi:{}", doi.text())),
    );
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}

/// Says why the values of the substance were left out, or else what the file holds instead.
fn nothing_usable(
    found: &FoundValues<'_>,
    blocks: &[DataBlock<'_>],
    root: Element<'_>,
    job: &Job<'_>,
) -> Error {
    let substance = &job.guide.substance;
    let of_substance = found
        .left_out
        .iter()
        .filter(|(reason, _)| **reason != Reason::NotPure);
    let reasons = Vec::from_iter(
        of_substance.map(|(reason, count)| left_out(*reason, *count, substance).to_string()),
    );
    if !reasons.is_empty() {
        return Error::data(format!(
            "this ThermoML file has no usable surface tension of pure {}: {}",
            substance.name,
            reasons.join("; ")
        ))
        .with_remedy(
            "use another file; to take these values all the same, copy them into a table",
        );
    }
    let properties = &BTreeSet::from_iter(
        root.0
            .children()
            .flat_map(|block| property_names(Element(block)))
            .map(excerpt),
    );
    let holds = match (blocks.is_empty(), properties.is_empty()) {
        (false, _) => format!(
            "it holds the surface tension of: {}",
            listed(&blocks.iter().map(system).collect())
        ),
        (true, false) => format!("it holds: {}", listed(properties)),
        (true, true) => "it holds no data".to_owned(),
    };
    let other = (blocks.iter().filter(|block| block.components.len() == 1))
        .filter_map(|block| block.components[0]?.built_in_id())
        .find(|id| *id != substance.id && has_values_of(id, blocks, job));
    Error::data(format!(
        "this ThermoML file has no liquid-gas surface tension of pure {}",
        substance.name
    ))
    .with_note(holds)
    .with_remedy(match other {
        Some(id) => format!("use the model `{id}`, as in --model {id}"),
        None => "use another file, or the model of a substance that it holds pure".to_owned(),
    })
}

fn has_values_of(id: &str, blocks: &[DataBlock<'_>], job: &Job<'_>) -> bool {
    job.catalogue.substance(id).is_ok_and(|substance| {
        FoundValues::in_blocks(blocks, &substance).is_ok_and(|found| !found.values.is_empty())
    })
}

/// "water + ethanol".
fn system(block: &DataBlock<'_>) -> String {
    Vec::from_iter(block.components.iter().copied().map(Compound::name)).join(" + ")
}

fn listed(items: &BTreeSet<String>) -> String {
    first_few(items.iter().cloned(), MOST_LISTED, |_| "…".to_owned()).join("; ")
}
