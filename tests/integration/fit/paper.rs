//! What a paper prints: rounded constants, tables and plots.

use super::*;

const SCREENED: &str = "water --data examples/laboratories.csv --screen kalova-mares --set-offsets";

fn sigma(kelvin: f64, [scale, b, mu]: [f64; 3]) -> f64 {
    let tau = 1.0 - kelvin / TC;
    scale * pxfm::f_pow(tau, mu) * (1.0 + b * tau)
}

fn constants(json: &Value) -> [f64; 3] {
    ["B", "b", "mu"].map(|name| json["parameters"][name]["value"].as_f64().unwrap())
}

fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap()
}

#[test]
fn rounding_takes_the_fewest_digits_that_keep_the_curve() {
    let sandbox = Sandbox::new();
    let exact = fit("water");
    let json = sandbox
        .fit("water --round --save s.toml --out r")
        .exits(0)
        .json();
    let (unrounded, rounded) = (constants(&exact), constants(&json));
    let keeps_the_curve = |values: [f64; 3]| {
        exact["rows"].as_array().unwrap().iter().all(|row| {
            let kelvin = row["temperature"].as_f64().unwrap();
            let moved = sigma(kelvin, values) - sigma(kelvin, unrounded);
            moved.abs() < 0.01 * row["confidence"].as_f64().unwrap()
        })
    };
    assert!(keeps_the_curve(rounded));
    for place in 0..3 {
        let digits = (1..8).find(|n| to_digits(unrounded[place], *n) == rounded[place]);
        let mut shorter = rounded;
        shorter[place] = to_digits(unrounded[place], digits.unwrap() - 1);
        assert!(!keeps_the_curve(shorter), "{shorter:?}");
    }

    assert_near(
        &json["rows"][5]["model_sigma"],
        sigma(298.15, rounded),
        1e-10,
    );
    assert!(json["chi_square"].as_f64() > exact["chi_square"].as_f64());
    let check_value = format!("{:.9}", sigma(273.16, rounded));
    let file = sandbox.read("s.toml");
    assert!(file.contains(&format!("B = {}\n", rounded[0])));
    assert!(file.contains(check_value.trim_end_matches('0')));
    assert!(sandbox.read("r/report.md").contains(&check_value));
    sandbox.run("check s.toml").exits(0);
}

/// The cells of the first row of a Markdown table after `heading` that starts with `first`.
fn table_row(report: &str, heading: &str, first: &str) -> Vec<String> {
    let section = report.split_once(heading).unwrap().1;
    let mut rows = (section.lines()).map(|line| {
        Vec::from_iter(
            line.trim_matches('|')
                .split('|')
                .map(|cell| cell.trim().to_owned()),
        )
    });
    rows.find(|cells| cells[0] == first).unwrap()
}

#[test]
fn the_report_has_the_sources_and_a_table_as_in_the_release() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        "set,author,year,method,purity,t (°C),sigma (mN/m),U (mN/m)\n\
         a,Lab A,1990,ring,distilled,0.01,76.0,0.2\n\
         a,Lab A,1990,ring,distilled,50,68.0,0.4\n\
         b,Lab B,2005,plate,deionised,0.01,75.0,0.2\n\
         b,Lab B,2005,plate,deionised,50,67.0,0.4\n",
    );
    sandbox.write("m.toml", model("a + b * t", "a = 1, b = 1"));
    sandbox.fit("m.toml --data d.csv --out r").exits(0);
    let report = sandbox.read("r/report.md");
    // The line runs midway, so each row is 0.5 off: 0.697 % on average for the first set.
    let source = [
        "Lab A",
        "1990",
        "ring",
        "distilled",
        "0.01 to 50",
        "2",
        "0.2 to 0.4",
        "0.500",
        "0.697",
    ];
    assert_eq!(table_row(&report, "The data sets", "Lab A"), source);
    assert_eq!(
        table_row(&report, "Table of values", "25")[..5],
        ["25", "71.98", "0.36", "71.50", "-0.48"]
    );
    assert!(
        sandbox
            .read("r/residuals-after.svg")
            .contains("Lab B (2005)")
    );
}

#[test]
fn plots_show_the_fit_against_iapws_and_deviations_in_per_cent() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples");
    sandbox
        .fit(&format!("{SCREENED} --out r --deviation percent"))
        .exits(0);
    let plot = sandbox.read("r/against-iapws.svg");
    for words in [
        "Deviation from IAPWS / %",
        "IAPWS uncertainty",
        "95 % confidence band",
    ] {
        assert!(plot.contains(words), "{words}");
    }
    // The set that is 2.4 mN/m off is marked at the edge, and does not stretch the axis.
    let residuals = sandbox.read("r/residuals-after.svg");
    assert!(residuals.contains("Data − fit / %") && residuals.contains("off the scale"));
}

#[test]
fn of_many_sets_the_largest_are_named_in_the_legend() {
    let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
    for (set, row) in (0..14).flat_map(|set| (0..=set).map(move |row| (set, row))) {
        let kelvin = f64::from(280 + 7 * row + set);
        data += &format!("lab-{set:02},{kelvin},{:.1}\n", iapws(kelvin));
    }
    let sandbox = Sandbox::new();
    sandbox
        .write("d.csv", data)
        .fit("ferguson --data d.csv --out r")
        .exits(0);
    let plot = sandbox.read("r/residuals-after.svg");
    assert!(plot.contains("lab-13") && plot.contains("lab-04") && !plot.contains("lab-03"));
    assert!(plot.contains("4 other sets"));
}

/// Towards Tc, the band of plain least squares falls far below its usual width.
#[test]
fn the_table_of_values_never_prints_an_uncertainty_of_zero() {
    let sandbox = Sandbox::new();
    for options in [
        "",
        "--independent-errors",
        "--uncertainty 0.0001 --independent-errors --absolute-sigma",
    ] {
        sandbox.write("d.csv", water_table("").replace("U (mN/m)", "note"));
        let data = if options.contains("--uncertainty") {
            "d.csv"
        } else {
            "@recommended"
        };
        let command =
            format!("fit water --data {data} --range 0.01C Tc {options} --format markdown");
        let report = sandbox.run(&command).exits(0).stdout;
        let table = report.split_once("## Table of values").unwrap().1;
        let rows = table.split_once("### Check values").unwrap().0.lines();
        let last_cells = rows.filter_map(|line| line.strip_suffix('|')?.rsplit('|').next());
        let figures = Vec::from_iter(last_cells.filter_map(|cell| cell.trim().parse::<f64>().ok()));
        assert_eq!(figures.len(), 75, "{options}");
        assert!(figures.iter().all(|u| *u > 0.0), "{options}: {figures:?}");
        assert!(options.is_empty() || figures[74] < 0.005);
    }
}

#[test]
fn the_terminal_shows_only_the_digits_that_the_curve_needs() {
    let exact = fit("water");
    let printed = crate::support::tensio("fit water").exits(0).stdout;
    let shown = ["B", "b", "mu"].map(|name| {
        let line = printed
            .lines()
            .find(|line| line.starts_with(&format!("│ {name} ")));
        line.unwrap().split_whitespace().nth(2).unwrap().to_owned()
    });
    assert!(shown.iter().all(|text| text.len() <= 8), "{shown:?}");
    let shown = shown.map(|text| text.parse().unwrap());
    for row in exact["rows"].as_array().unwrap() {
        let kelvin = row["temperature"].as_f64().unwrap();
        let moved = sigma(kelvin, shown) - sigma(kelvin, constants(&exact));
        assert!(moved.abs() < 0.01 * row["confidence"].as_f64().unwrap());
    }
}

#[test]
fn a_report_opens_with_its_verdict_and_its_main_plot() {
    let sandbox = Sandbox::new();
    for (command, plot) in [
        ("fit water", "(residuals-after.svg)"),
        ("compare water patek-2016", "(residuals.svg)"),
    ] {
        sandbox.run(&format!("{command} --out r")).exits(0);
        let report = sandbox.read("r/report.md");
        assert!(
            report.split_once("\n|").unwrap().0.contains(plot),
            "{report}"
        );
    }
}
