//! Reports printed by a real browser: nothing is cut off, and a verification is short.

use std::fs;
use std::process::Command;

use crate::support::Sandbox;

/// The CSS name and the width in points of each paper.
const PAPERS: [(&str, f64); 2] = [("A4", 595.3), ("letter", 612.0)];
/// In points: a little less than the margin of the stylesheet, which is 15 mm.
const MARGIN: f64 = 40.0;

fn output_of(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

struct Printout {
    pages: Vec<String>,
    /// How far to the right any word reaches, in points.
    right_edge: f64,
}

/// Prints `html` with Chromium, and reads the PDF back with Poppler.
fn print(sandbox: &Sandbox, html: &str, paper: &str) -> Printout {
    let sized = format!("<style>@page {{ size: {paper}; }}</style></head>");
    sandbox.write("print.html", html.replacen("</head>", &sized, 1));
    let pdf = sandbox.path("print.pdf");
    let _ = fs::remove_file(&pdf);
    let mut browser = Command::new("chromium");
    browser.args("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --no-pdf-header-footer".split(' '));
    // Chromium refuses to run as root, as in a container, unless its sandbox is off.
    if output_of(Command::new("id").arg("-u")).trim() == "0" {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!(
        "--user-data-dir={}",
        sandbox.path("profile").display()
    ));
    browser.arg(format!("--print-to-pdf={}", pdf.display()));
    output_of(browser.arg(sandbox.path("print.html")));

    let text = output_of(Command::new("pdftotext").arg("-raw").arg(&pdf).arg("-"));
    let boxes = output_of(Command::new("pdftotext").arg("-bbox").arg(&pdf).arg("-"));
    let edges = boxes.split("xMax=\"").skip(1);
    Printout {
        pages: text.split_terminator('\u{c}').map(str::to_owned).collect(),
        right_edge: edges
            .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
            .fold(0.0, f64::max),
    }
}

/// `html` without the elements named `tag`.
fn without(html: &str, tag: &str) -> String {
    let end = format!("</{tag}>");
    let start = format!("<{tag}");
    html.split(&end)
        .map(|part| part.split(&start).next().unwrap())
        .collect()
}

/// The words of a page that have only ASCII letters, digits and points, which any font has.
fn plain_words(html: &str) -> Vec<String> {
    let body = html.split_once("<body>").unwrap().1;
    let body = without(&without(body, "svg"), "math");
    let texts = body
        .split('<')
        .filter_map(|part| Some(part.split_once('>')?.1));
    let words = texts.flat_map(str::split_whitespace);
    words
        .filter(|word| word.chars().all(|c| c.is_ascii_alphanumeric() || c == '.'))
        .map(str::to_owned)
        .collect()
}

/// Runs the command, checks its printout on each paper, and gives the printouts.
fn prints_whole(sandbox: &Sandbox, arguments: &str) -> [Printout; 2] {
    let run = sandbox.run(&format!("{arguments} --out report"));
    assert!(run.code < 2, "{run:?}");
    let html = sandbox.read("report/report.html");
    assert!(
        !without(&html, "pre").contains('`'),
        "{arguments}: a backtick"
    );
    PAPERS.map(|(paper, width)| {
        let printout = print(sandbox, &html, paper);
        let context = format!("{arguments}, on {paper}");
        assert!(printout.right_edge < width - MARGIN, "{context}");
        let count = printout.pages.len();
        for (index, page) in printout.pages.iter().enumerate() {
            assert!(
                page.contains(&format!("page {} of {count}", index + 1)),
                "{context}"
            );
        }
        assert!(
            printout.pages[count - 1].contains("End of report"),
            "{context}"
        );
        let printed: String = printout.pages.concat().split_whitespace().collect();
        for word in plain_words(&html) {
            assert!(printed.contains(&word), "{context}: `{word}` is lost");
        }
        printout
    })
}

/// A synthetic logbook with long names. Only its last row is far from the standard.
fn logbook(rows: usize) -> String {
    let mut text = "set,operator,instrument,t (°C),sigma (mN/m),U (mN/m)\n".to_owned();
    for row in 1..=rows {
        let celsius = 20.0 + row as f64 / 10.0;
        let sigma = 72.74 - 0.153 * (celsius - 20.0) + if row == rows { 2.0 } else { 0.0 };
        text += &format!(
            "Monthly verification with the platinum plate,second shift,force tensiometer 2,{celsius:.1},{sigma:.2},0.20\n"
        );
    }
    text
}

#[test]
#[ignore = "needs Chromium and Poppler"]
fn the_report_of_every_command_prints_whole() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples").copy("tests/snapshots/inputs");
    for arguments in [
        "check",
        "list",
        "eval seawater 25C --salinity 35",
        "conform water --values tests/snapshots/inputs/wrong-tc.csv",
        "vectors seawater --from 20C --to 25C",
        "validate examples/laboratories.csv --tolerance 0.5",
        "audit examples/typed-table.txt",
        "reduce examples/readings.csv --diameter 0.364mm --u-height 0.02mm --u-diameter 0.001mm",
        "fit wegner --data examples/laboratories.csv --screen kalova-mares",
        "compare water grigull-bach pruppacher-klett --data examples/laboratories.csv",
    ] {
        prints_whole(&sandbox, arguments);
    }
}

#[test]
#[ignore = "needs Chromium and Poppler"]
fn a_record_of_five_readings_is_one_page_with_two_signatures() {
    let sandbox = Sandbox::new();
    let spread = "t (C),sigma (mN/m)\n10,74.2\n20,73.5\n30,71.2\n40,60\n50,67.9\n";
    (sandbox.copy("examples").write("log.csv", logbook(5))).write("spread.csv", spread);
    let signed = "--title 'Check of tensiometer 2' --sign 'Measured by' --sign 'Approved by'";
    for file in [
        "examples/check.csv",
        "examples/series.csv",
        "log.csv",
        "spread.csv",
    ] {
        for rule in ["", "--tolerance 1"] {
            sandbox.run(&format!("validate {file} {rule} {signed} --out report"));
            for (paper, _) in PAPERS {
                let Printout { pages, .. } =
                    print(&sandbox, &sandbox.read("report/report.html"), paper);
                assert_eq!(pages.len(), 1, "{file} {rule} on {paper}");
                for words in ["Mean deviation", "IAPWS R1-76", "SHA-256", "Approved by"] {
                    assert!(pages[0].contains(words), "{file}: {words}");
                }
            }
        }
    }
}

#[test]
#[ignore = "needs Chromium and Poppler"]
fn a_verification_of_fifteen_rows_takes_two_pages_or_three_with_its_plots() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", logbook(15));
    let arguments = "validate log.csv --title 'Check of tensiometer 2' --sign 'Measured by' --sign 'Approved by'";
    for Printout { pages, .. } in prints_whole(&sandbox, arguments) {
        assert!(pages.len() <= 3, "{} pages", pages.len());
        let heading = format!(
            "{} · Check of tensiometer 2",
            if pages[0].contains("PASS:") {
                "PASS"
            } else {
                "FAIL"
            }
        );
        assert!(
            pages.iter().all(|page| page.contains(&heading)),
            "{pages:?}"
        );
        let last = pages.last().unwrap();
        assert!(
            ["Measured by", "Approved by", "Signature"]
                .iter()
                .all(|text| last.contains(text))
        );
    }
    let no_plots = without(&sandbox.read("report/report.html"), "figure");
    for (paper, _) in PAPERS {
        assert!(
            print(&sandbox, &no_plots, paper).pages.len() <= 2,
            "{paper}"
        );
    }
}

#[test]
#[ignore = "needs Chromium and Poppler"]
fn fifteen_rows_with_three_plots_still_take_three_pages() {
    let sandbox = Sandbox::new();
    let example = sandbox.copy("examples").read("examples/measurements.csv");
    let lines: Vec<&str> = example
        .lines()
        .filter(|line| !line.starts_with('#'))
        .take(16)
        .collect();
    sandbox.write("cold.csv", lines.join("\n"));
    let arguments = "validate cold.csv --title Check --sign 'Measured by' --sign 'Approved by'";
    for Printout { pages, .. } in prints_whole(&sandbox, arguments) {
        assert!(pages.len() <= 3, "{} pages", pages.len());
    }
    assert_eq!(
        sandbox.read("report/report.html").matches("<svg").count(),
        3
    );
}

#[test]
#[ignore = "needs Chromium and Poppler"]
fn a_long_table_repeats_its_header_and_keeps_its_results() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", logbook(150));
    for Printout { pages, .. } in prints_whole(&sandbox, "validate log.csv") {
        let with_rows: Vec<_> = pages
            .iter()
            .filter(|page| page.matches(" pass\n").count() > 5)
            .collect();
        assert!(with_rows.len() > 1, "{pages:?}");
        assert!(with_rows.iter().all(|page| page.contains("Result")));
        assert!(pages.concat().contains(" FAIL\n"));
    }
}
