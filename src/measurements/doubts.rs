//! What a file seems to say that the reader does not take in. A user must hear of each.

use super::rows::RowReader;
use crate::table::roles::{is_not_measured, is_standard};
use crate::table::vocabulary::{
    DOUBTFUL, EXPANDED, HEIGHT, SIGMA, STANDARD, SUBSTANCE, TEMPERATURE,
};
use crate::table::{Heading, Need, Role, Sample, Scale, Unit};
use crate::text::quoted;
use crate::units::SalinityUnit;

/// An uncertainty with one of these words is that of something other than σ.
const OTHER_QUANTITIES: &str =
    "s salinity p pressure rho density d diameter kj btu angle volume viscosity mass";

/// Warnings about the table that `reader` is about to read.
pub(super) fn list(reader: &RowReader<'_>) -> Vec<String> {
    let mut warnings = Vec::new();
    warnings.extend(several_liquids(reader));
    if reader.job.options.need == Need::Measurements {
        warnings.extend(unread_uncertainty(reader));
        warnings.extend(unread_coverage(reader));
        warnings.extend(unread_count(reader));
    }
    warnings.extend(unread_scale(reader));
    let (options, header) = (reader.job.options, reader.header);
    if options.salinity.is_some() && header.column(Role::Salinity).is_some() {
        warnings.push(
            "the file has a salinity column, so --salinity serves only its empty cells".to_owned(),
        );
    }
    if options.selection.temperature.is_some()
        && let Some(column) = header.column(Role::Temperature)
    {
        warnings.push(format!(
            "{} gives the temperature, so --temperature serves only its empty cells",
            header.describe(column)
        ));
    }
    warnings
}

/// The first column that is not read and passes `test`.
fn unread(reader: &RowReader<'_>, test: impl Fn(&Heading) -> bool) -> Option<usize> {
    reader
        .header
        .free_columns()
        .find(|column| test(&reader.header.headings[*column]))
}

fn several_liquids(reader: &RowReader<'_>) -> Option<String> {
    let names_liquid = |heading: &Heading| {
        SUBSTANCE
            .split(' ')
            .any(|word| heading.text.eq_ignore_ascii_case(word))
    };
    let column =
        unread(reader, names_liquid).filter(|_| reader.job.options.selection.filters.is_empty())?;
    let names = || {
        Sample(&reader.sample)
            .cells(column)
            .filter(|cell| !cell.is_empty())
    };
    let first = names().next()?;
    let other = names().find(|name| !name.eq_ignore_ascii_case(first))?;
    let wanted = names().find(|name| name.eq_ignore_ascii_case(&reader.job.guide.substance.id));
    let condition = format!(
        "{}={}",
        reader.header.headings[column].text,
        wanted.unwrap_or(first)
    );
    Some(format!(
        "{} names several liquids, such as `{}` and `{}`, and all are read; --where {} keeps one",
        reader.header.describe(column),
        crate::table::excerpt(first),
        crate::table::excerpt(other),
        quoted(&condition)
    ))
}

fn unread_uncertainty(reader: &RowReader<'_>) -> Option<String> {
    let header = reader.header;
    if header.column(Role::Uncertainty).is_some()
        || reader.job.request.choice(Role::Uncertainty).is_some()
    {
        return None;
    }
    let mut columns = (0..header.headings.len()).filter(|column| header.role_of(*column).is_none());
    let column = columns.find(|column| may_be_uncertainty_of_sigma(&header.headings[*column]))?;
    Some(format!(
        "{} is not read as the uncertainty of σ; if it is that, add --column uncertainty={}",
        header.describe(column),
        column + 1
    ))
}

fn may_be_uncertainty_of_sigma(heading: &Heading) -> bool {
    let is_spread = [EXPANDED, STANDARD, "accuracy precision tolerance"]
        .iter()
        .any(|words| heading.mentions(words));
    let is_of_other = [TEMPERATURE, HEIGHT, OTHER_QUANTITIES]
        .iter()
        .any(|words| heading.mentions(words));
    let has_its_unit = heading.unit.is_none_or(|unit| {
        Role::Uncertainty.accepts(unit) || unit == Unit::Salinity(SalinityUnit::PartsPerMillion)
    });
    let is_doubtful = heading.mentions(DOUBTFUL) && heading.mentions(SIGMA);
    (is_spread || is_doubtful) && has_its_unit && !is_of_other && !is_not_measured(heading)
}

fn unread_coverage(reader: &RowReader<'_>) -> Option<String> {
    reader
        .header
        .column(Role::Uncertainty)
        .filter(|_| reader.job.options.coverage_factor.is_none())?;
    let column = unread(reader, |heading| {
        heading.text == "k" || heading.consists_of(&["coverage factor k"])
    })?;
    Some(format!(
        "{} is not read; give the coverage factor with --coverage-factor",
        reader.header.describe(column)
    ))
}

fn unread_count(reader: &RowReader<'_>) -> Option<String> {
    let header = reader.header;
    header.heading(Role::Uncertainty).filter(|heading| {
        is_standard(heading) && reader.job.request.choice(Role::Count).is_none()
    })?;
    let column = unread(reader, |heading| Role::Count.rank(heading).is_some())?;
    Some(format!(
        "{} is not used; if each σ is the mean of that many readings, --column {} gives the uncertainty of the mean",
        header.describe(column),
        quoted(&format!("count={}", header.headings[column].text))
    ))
}

fn unread_scale(reader: &RowReader<'_>) -> Option<String> {
    let header = reader.header;
    let headed = header
        .heading(Role::Temperature)
        .and_then(|heading| heading.scale);
    if reader.job.options.scale.or(headed).is_some() || header.column(Role::Scale).is_some() {
        return None;
    }
    let table = reader.table;
    let texts = [
        table.grid.text(),
        table.title.as_deref().unwrap_or_default(),
    ];
    let mention = texts
        .iter()
        .find_map(|text| Some(&text[memchr::memmem::find(text.as_bytes(), b"IPTS")?..]))?;
    let scale: Scale = mention
        .chars()
        .take("IPTS-68".len())
        .collect::<String>()
        .parse()
        .ok()?;
    Some(format!(
        "the text mentions {scale}, but the temperatures are taken to be on ITS-90; --scale {scale} converts them"
    ))
}
