//! What a report says first: what was measured, when, and how far it is from the model.

use super::labels::Labels;
use crate::measurements::Measurements;
use crate::report::parts::{brief, number};
use crate::text::{shortened, significant};
use crate::validate::report::ValidationResult;

/// In characters. An instrument may put pages of settings above its table.
const LONGEST_PREFACE: usize = 500;

pub type Facts = Vec<(String, String)>;

/// What the files say of all their rows.
pub fn subject(result: &ValidationResult, labels: &Labels<'_>) -> Facts {
    let data = &result.rows.data;
    let mut facts = labels.constant.clone();
    if let [set] = &data.sets[..]
        && data.files.iter().all(|file| file.name != set.name)
    {
        facts.push(("Data set".to_owned(), brief(set.title())));
    }
    facts.extend(
        result
            .logbook
            .history
            .period()
            .map(|(first, last)| match first == last {
                true => ("Date".to_owned(), first.to_string()),
                false => ("Dates".to_owned(), format!("{first} to {last}")),
            }),
    );
    facts.extend(preface(data).map(|text| ("The file says".to_owned(), text)));
    facts
}

/// The text above the table of the only file, where instruments name themselves and the sample.
fn preface(data: &Measurements) -> Option<String> {
    // A report holds no absolute path, since that may name a person.
    let is_path =
        |word: &str| word.contains(":\\") || word.starts_with(['/', '\\']) && word.len() > 1;
    let lines = data.preface_of(0).iter().filter(|_| data.files.len() == 1);
    let lines = lines.filter(|line| !line.is_empty() && !line.split(' ').any(is_path));
    let text = Vec::from_iter(lines.map(String::as_str)).join(" · ");
    (!text.is_empty()).then(|| shortened(&text, LONGEST_PREFACE))
}

/// The few figures that a person wants.
pub fn figures(result: &ValidationResult) -> Facts {
    let mut facts = Vec::new();
    if let Some(bias) = result.bias() {
        let text = match result.bias_uncertainty() {
            Some(uncertainty) => {
                let decimals = decimals_for(uncertainty);
                let [bias, uncertainty] = [bias, uncertainty].map(|value| number(value, decimals));
                format!("{bias} ± {uncertainty} mN/m, at about 95 %")
            }
            None => format!("{} mN/m", number(bias, 3)),
        };
        facts.push(("Mean deviation".to_owned(), text));
    }
    if let Some(repeatability) = result.repeatability() {
        let freedom = result.logbook.repeatability.freedom;
        let size = significant(repeatability, 2);
        let text = format!("{size} mN/m, the standard deviation of replicates (ν = {freedom})");
        facts.push(("Repeatability".to_owned(), text));
    }
    facts
}

/// Those that give `uncertainty` two digits.
fn decimals_for(uncertainty: f64) -> usize {
    let steps = [10.0, 1.0, 0.1, 0.01, 0.001];
    steps.iter().filter(|step| uncertainty < **step).count()
}
