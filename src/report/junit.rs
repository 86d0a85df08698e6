//! A document's test cases as JUnit XML.

use super::document::{Case, CaseResult, Document};
use super::html::escape;

pub fn render(document: &Document) -> String {
    let mut cases = document.cases.clone();
    // A CI page reads only the cases, so a run that did not pass must have one that failed.
    if let Some(verdict) = &document.verdict
        && (cases.is_empty() || (!verdict.passed && !cases.iter().any(has_failed)))
    {
        let result = match verdict.passed {
            true => CaseResult::Passed,
            false => CaseResult::Failed(vec![verdict.summary.clone()]),
        };
        cases.push(Case {
            suite: document.title.clone(),
            name: "verdict".to_owned(),
            result,
        });
    }
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites {}>\n", attributes(&document.title, &cases));
    // The root may hold no output, so the first suite has the warnings.
    let mut warnings: String = (document.warnings.iter())
        .map(|warning| format!("warning: {}\n", escape(warning)))
        .collect();
    for suite in cases.chunk_by(|a, b| a.suite == b.suite) {
        // Jenkins allows `skipped` here, and not on the root.
        let skipped = suite
            .iter()
            .filter(|case| matches!(case.result, CaseResult::Skipped(_)))
            .count();
        let attributes = attributes(&suite[0].suite, suite);
        xml += &format!("  <testsuite {attributes} skipped=\"{skipped}\">\n");
        xml.extend(suite.iter().map(case));
        if !warnings.is_empty() {
            xml += &format!(
                "    <system-err>{}</system-err>\n",
                std::mem::take(&mut warnings)
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn has_failed(case: &Case) -> bool {
    matches!(case.result, CaseResult::Failed(_))
}

/// Some readers need a `time`. It is always 0, so that the same run gives the same bytes.
fn attributes(name: &str, cases: &[Case]) -> String {
    let failures = cases.iter().filter(|case| has_failed(case)).count();
    let (name, tests) = (escape(name), cases.len());
    format!("name=\"{name}\" time=\"0\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\"")
}

fn case(case: &Case) -> String {
    let open = format!(
        "    <testcase name=\"{}\" classname=\"{}\" time=\"0\"",
        escape(&case.name),
        escape(&case.suite)
    );
    let child = match &case.result {
        CaseResult::Passed => return open + "/>\n",
        CaseResult::Skipped(reason) => format!("<skipped message=\"{}\"/>", escape(reason)),
        CaseResult::Failed(lines) => {
            let lines: Vec<String> = lines.iter().map(|line| escape(line)).collect();
            let first = lines.first().map_or("", String::as_str);
            format!(
                "<failure message=\"{first}\">{}</failure>",
                lines.join("\n")
            )
        }
    };
    format!("{open}>\n      {child}\n    </testcase>\n")
}
