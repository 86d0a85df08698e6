//! The reference data against the text of the IAPWS documents, for what `check` cannot guard.

use std::fs;

use crate::support::{project, shared, tensio};

type Rows = Vec<Vec<String>>;

fn ours(name: &str) -> Rows {
    let text = fs::read_to_string(project(&format!("reference-data/tables/{name}"))).unwrap();
    let rows = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    rows.map(|line| line.split(',').map(str::to_owned).collect())
        .collect()
}

fn document(name: &str) -> String {
    fs::read_to_string(shared(&format!("sources/{name}"))).unwrap()
}

/// The lines that hold nothing but numbers, without the spaces inside them.
fn numeric_rows(text: &str) -> Rows {
    let cells = |line: &str| {
        line.split('\t')
            .map(|cell| cell.replace(' ', ""))
            .filter(|cell| !cell.is_empty())
            .collect()
    };
    let numeric =
        |row: &Vec<String>| row.len() > 3 && row.iter().all(|cell| cell.parse::<f64>().is_ok());
    text.lines().map(cells).filter(numeric).collect()
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn water_is_copied_digit_for_digit() {
    assert_eq!(
        ours("water.csv"),
        numeric_rows(&document("iapws-r1-76-water.txt"))
    );
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn heavy_water_differs_only_by_the_recorded_repairs() {
    let text = document("iapws-r5-85-heavy-water.txt");
    let lines: Vec<&str> = text.lines().collect();
    let cells = |line: usize| {
        lines[line - 1]
            .split('\t')
            .take(5)
            .map(|cell| cell.replace(' ', ""))
            .collect::<Vec<_>>()
    };
    // Ghost lines, and the second half of the row that is split.
    let dropped = [84, 102, 130, 139, 148, 158];
    let mut theirs: Rows = (73..=115)
        .chain(125..=162)
        .filter(|line| !dropped.contains(line))
        .map(cells)
        .collect();
    let split = theirs.iter_mut().find(|row| row[0].is_empty()).unwrap();
    split[3..].clone_from_slice(&cells(102)[3..]);
    let (table, repairs) = (ours("heavy-water.csv"), ours("heavy-water-repairs.csv"));
    assert_eq!((table.len(), theirs.len()), (75, 75));
    let columns = [
        "t_C",
        "sigma_mN_m",
        "uncertainty_mN_m",
        "calculated_mN_m",
        "difference_mN_m",
    ];
    for (row, original) in table.iter().zip(&theirs) {
        for (index, column) in columns.iter().enumerate() {
            match repairs
                .iter()
                .find(|repair| repair[0] == row[0] && repair[1] == *column)
            {
                Some(repair) => assert_eq!(repair[3], row[index]),
                None => assert_eq!(row[index], original[index], "{column} at {}", row[0]),
            }
        }
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn seawater_is_copied_digit_for_digit() {
    let text = document("iapws-g14-19-seawater.txt");
    let rows = numeric_rows(&text);
    assert_eq!(ours("seawater-check-values.csv"), rows[..7]);
    let header = text
        .lines()
        .find(|line| line.starts_with("<i>t</i>"))
        .unwrap();
    let cells = |row: &Vec<String>| -> Rows {
        let pairs = header.split('\t').zip(row).skip(1);
        pairs
            .map(|(salinity, sigma)| vec![row[0].clone(), salinity.to_owned(), sigma.clone()])
            .collect()
    };
    assert_eq!(
        ours("seawater.csv"),
        rows[7..].iter().flat_map(cells).collect::<Rows>()
    );
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn ranges_and_regions_are_those_of_the_documents() {
    let celsius =
        |kelvin: &serde_json::Value| ((kelvin.as_f64().unwrap() - 273.15) * 1e6).round() / 1e6;
    let regions = |id: &str| {
        tensio(&format!("list {id} --format json")).json()["models"][0]["regions"].clone()
    };
    let (water, text) = (regions("water"), document("iapws-r1-76-water.txt"));
    assert!(text.contains(&format!(
        "triple point ({} °C)",
        celsius(&water[0]["range"][0])
    )));
    assert!(text.contains(&format!("as low as {} °C", celsius(&water[1]["range"][0]))));
    let triple = celsius(&regions("heavy-water")[0]["range"][0]);
    assert!(document("iapws-r5-85-heavy-water.txt").contains(&format!("triple point ({triple} ")));
    let (seawater, text) = (regions("seawater"), document("iapws-g14-19-seawater.txt"));
    for region in &seawater.as_array().unwrap()[..3] {
        let sign = if region["ends_included"][1] == true {
            "\\le"
        } else {
            "<"
        };
        let (low, high) = (celsius(&region["range"][0]), celsius(&region["range"][1]));
        let [fresh, salty] = [0, 1].map(|end| region["salinity_range"][end].as_f64().unwrap());
        let (u, percent) = (
            &region["uncertainty"],
            region["uncertainty_percent"].as_f64().unwrap(),
        );
        let row = format!(
            "${fresh} \\le S \\le {salty}$\t${low} \\le t {sign} {high}$\t{u}\t{percent:.2}\t"
        );
        assert!(text.contains(&row), "{row}");
    }
}
