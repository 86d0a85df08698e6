//! What a comparison comes to, in sentences.

use crate::compare::behaviour::Soundness;
use crate::compare::coverage::{Lines, SharedRows};
use crate::compare::gate::Gate;
use crate::compare::notes::list;
use crate::compare::report::{ComparisonResult, NOTHING_RANKED};
use crate::compare::standing::ModelStanding;
use crate::model::substance::Substance;
use crate::report::document::Document;
use crate::text::{counted, first_few, significant};
use crate::units::celsius;

/// The most runs of lines that one sentence names.
const MOST_RUNS: usize = 8;
const MOST_FILES: usize = 4;

const RECOMMENDED_ARE_SMOOTHED: &str = "The recommended values are smoothed, are not independent \
    measurements, and have no supercooled point. A model fitted to them ranks well on them by \
    construction; to judge one that was fitted to newer measurements, compare on those with --data.";

pub fn add_outcome(document: &mut Document, report: &ComparisonResult) {
    match (&report.gate, report.ranked().next()) {
        (Some(gate), _) => {
            document.verdict(report.meets_requirements(), gate_summary(gate));
            let candidates = gate.candidates.iter();
            document.bullets(candidates.map(|each| format!("{}: {}", each.id, each.reason)));
        }
        (None, Some(best)) => document.paragraph(headline(report, best)),
        (None, None) => document.verdict(report.meets_requirements(), NOTHING_RANKED),
    }
}

fn gate_summary(gate: &Gate) -> String {
    let better = gate.candidates.iter().filter(|each| each.passed).count();
    format!(
        "{better} of {} {} better than {} and physically sound.",
        counted(gate.candidates.len(), "candidate"),
        if better == 1 || gate.candidates.len() == 1 {
            "is"
        } else {
            "are"
        },
        gate.baseline
    )
}

fn headline(report: &ComparisonResult, best: &ModelStanding) -> String {
    let mut text = format!(
        "{} agrees best with the data, of {} ranked: {} {}.",
        best.id,
        counted(report.ranked().count(), "model"),
        report.ranked_by.name(),
        significant(best.score, 4)
    );
    text += &lead(report, best);
    if best.is_unsound() {
        let fault = match best.behaviour.soundness {
            Soundness::Unproved => "could not be proved sound",
            _ => "is not physically sound",
        };
        text += &match report.ranked().find(|entry| !entry.is_unsound()) {
            Some(sound) => format!(
                " It {fault}, however; the best sound model is {}.",
                sound.id
            ),
            None => format!(" It {fault}, and no ranked model passes the physical checks."),
        };
    }
    text
}

/// Whether the best model's lead over the others is real, by the test on data sets.
fn lead(report: &ComparisonResult, best: &ModelStanding) -> String {
    let (tests, level) = (&report.leads, report.level());
    let reversed = tests
        .iter()
        .map(|test| (&test.model, test.reversed(&best.id)));
    let better = Vec::from_iter(reversed.filter(|(_, test)| test.is_real(level)));
    if !better.is_empty() {
        let each = better
            .iter()
            .map(|(id, test)| format!("{id} ({})", test.describe()));
        return format!(
            " But the test, in which a data set counts as about one measurement, finds {} significantly better.",
            list(each)
        );
    }
    let (beaten, doubtful): (Vec<_>, Vec<_>) = tests.iter().partition(|test| test.is_real(level));
    let lead = beaten.first().map_or(String::new(), |next| {
        format!(
            " Its lead over {} is more than chance explains ({}).",
            next.model,
            next.describe()
        )
    });
    match &doubtful[..] {
        [] => lead,
        [first, ..] if first.p_value.is_none() => {
            format!(" Its lead may not be real: {}.", first.describe())
        }
        [only] => format!(
            " It cannot be told apart from {} ({}).{lead}",
            only.model,
            only.describe()
        ),
        [first, ..] => format!(
            " It cannot be told apart from {} (each has p ≥ {level} over {}).{lead}",
            list(doubtful.iter().map(|test| &test.model)),
            counted(first.sets, "set")
        ),
    }
}

/// Which rows the ranking rests on, and what its table holds.
pub fn describe_rows(report: &ComparisonResult) -> String {
    let rows = &report.rows;
    let all = counted(rows.total, "row");
    let files = list(first_few(files_with_rows(report), MOST_FILES, |rest| {
        counted(rest, "more file")
    }));
    let Some([low, high]) = rows
        .range
        .map(|range| range.map(|kelvin| significant(celsius(kelvin), 5)))
    else {
        return format!("The data are {all} of {files}, {}.", report.window);
    };
    let share = match rows.shared == rows.total {
        true => format!("the {all}"),
        false => format!("{} of the {all}", rows.shared),
    };
    let by = report.ranked_by.name();
    let mut text = format!("Ranked by {by} on {share} of {files}, from {low} to {high} °C.");
    let dropped = report.screening.iter().filter(|set| !set.kept).count();
    if dropped > 0 {
        text += &format!(
            " Screening has dropped {dropped} of {}.",
            counted(report.screening.len(), "set")
        );
    }
    if !report.window.is_everything() {
        text += &format!(
            " The data and the proofs are limited to the temperatures {}.",
            report.window
        );
    }
    text + " Residuals are in mN/m."
}

/// What needs attention, the most important first.
pub fn reservations(report: &ComparisonResult) -> Vec<String> {
    let rows = &report.rows;
    let apart = |entry: &ModelStanding| {
        Some(format!(
            "{} is listed apart: {}.",
            entry.id,
            entry.apart.as_ref()?
        ))
    };
    let unsound = report.ranked().filter(|entry| entry.is_unsound());
    let unsound = unsound.map(|entry| format!("✗{} fails {}.", entry.id, entry.failed_checks()));
    let mut items = Vec::from_iter(unsound.chain(report.models.iter().filter_map(apart)));
    if !rows.left_out.is_empty() {
        let runs = rows.left_out.iter().map(|run| describe_lines(run, rows));
        let runs = first_few(runs, MOST_RUNS, |_| "more (see the JSON)".to_owned());
        items.push(format!("Left out: {}.", list(runs)));
    }
    if !rows.limited_by.is_empty() {
        items.push(format!(
            "The rows are limited by {}.",
            list(&rows.limited_by)
        ));
    }
    if !rows.extrapolated.is_empty() {
        let each = rows
            .extrapolated
            .iter()
            .map(|part| format!("{} for {}", part.model, counted(part.rows, "row")));
        items.push(format!("These models are extrapolated: {}.", list(each)));
    }
    items
}

/// Screening and `--from` may have emptied some files. If all are empty, all are named.
fn files_with_rows(report: &ComparisonResult) -> Vec<String> {
    let mut is_named = vec![report.data.is_empty(); report.rows.files.len()];
    for row in report.data.rows() {
        is_named[row.file as usize] = true;
    }
    let files = report.rows.files.iter().zip(is_named);
    files
        .filter(|(_, is_named)| *is_named)
        .map(|(file, _)| file.name.clone())
        .collect()
}

fn describe_lines(run: &Lines, rows: &SharedRows) -> String {
    let file = match rows.files.len() {
        1 => String::new(),
        _ => format!(" of {}", rows.files[run.file as usize].name),
    };
    match run.first == run.last {
        true => format!("line {}{file}", run.first),
        false => format!("lines {}–{}{file}", run.first, run.last),
    }
}

/// What a reader who has to pick a model should know.
pub fn advice(report: &ComparisonResult) -> Vec<String> {
    let mut advice = Vec::new();
    if let Some(standard) = &report.standard {
        advice.push(format!(
            "The IAPWS standard is {}, with its published constants. Use it where a result has to \
             be traceable to a standard.",
            standard.id
        ));
    }
    let mut name_those = |words: &str, chosen: &dyn Fn(&ModelStanding) -> bool| {
        let ids = list(
            report
                .models
                .iter()
                .filter(|entry| chosen(entry))
                .map(|entry| &entry.id),
        );
        advice.extend((!ids.is_empty()).then(|| format!("These {words}: {ids}.")));
    };
    name_those(
        "models are within the stated uncertainty of the IAPWS equation wherever both apply",
        &|entry| departs(report, entry) == Some(false),
    );
    name_those(
        "differ from the IAPWS equation by more than its uncertainty somewhere",
        &|entry| departs(report, entry) == Some(true),
    );
    name_those(
        "do not pass the physical checks, however well they fit",
        &ModelStanding::is_unsound,
    );
    name_those(
        "have a range, valid or extrapolated, that goes as cold as that of IAPWS",
        &covers_supercooled,
    );
    name_those(
        "have an inflection in the supercooled liquid",
        &inflects_when_supercooled,
    );
    advice.extend(best_by_region(report));
    if (report.rows.files.iter()).any(|file| file.name == Substance::RECOMMENDED) {
        advice.push(RECOMMENDED_ARE_SMOOTHED.to_owned());
    }
    advice
}

/// Whether a model is anywhere further from the IAPWS equation than the uncertainty of that.
fn departs(report: &ComparisonResult, entry: &ModelStanding) -> Option<bool> {
    let distance = entry.behaviour.distance_from_standard.as_ref()?;
    (distance.exceeds_uncertainty).filter(|_| !report.is_standard(entry))
}

fn covers_supercooled(entry: &ModelStanding) -> bool {
    (entry.behaviour.supercooled.as_ref()).is_some_and(|part| part.in_range)
}

fn inflects_when_supercooled(entry: &ModelStanding) -> bool {
    (entry.behaviour.supercooled.as_ref()).is_some_and(|part| !part.inflections.is_empty())
}

fn best_by_region(report: &ComparisonResult) -> Option<String> {
    let best = list(report.regions.iter().filter_map(|region| {
        let best = region.best.as_ref()?;
        Some(format!("{best} ({}, {})", region.id, region.extent()))
    }));
    (!best.is_empty()).then(|| format!("The best sound model in each region is {best}."))
}
