//! A table reads the same in whatever form it was saved or pasted.

use super::{
    FIVE_COLUMNS, Rows, TWO_COLUMNS, audit, brief, csv, edited, findings, grid, published, run,
    two_columns,
};

fn joined(rows: &[Vec<String>], line: impl Fn(&Vec<String>) -> String) -> String {
    rows.iter().map(|row| line(row) + "\n").collect()
}

/// The form passes with all its cells checked, and a slip in it is repaired.
#[track_caller]
fn assert_reads(text: &str, flags: &str, cells: usize, sound: &str) {
    let json = audit(text, flags);
    assert_eq!(
        (brief(&json), &json["cells_checked"]),
        (vec![], &cells.into()),
        "{text}"
    );
    let slipped = format!("{}1", &sound[..sound.len() - 1]);
    let json = audit(&edited(text, sound, &slipped), flags);
    let repairs: Vec<_> = findings(&json)
        .iter()
        .map(|finding| &finding["suggested"])
        .collect();
    assert_eq!(repairs, [&sound.replace(' ', "")], "{text}");
}

#[test]
fn five_columns_in_every_form() {
    let rows = published("water");
    let plain = csv(FIVE_COLUMNS, &rows);
    let spaced = |rows: &[Vec<String>]| joined(rows, |row| row.join(" ").replace('-', "− "));
    let latex = "$t$ / $^\\circ$C & $\\sigma_\\mathrm{exp}$ & $\\Delta\\sigma$ & $\\sigma_\\mathrm{calc}$ & $\\sigma_\\mathrm{calc} - \\sigma$ \\\\\n & mN/m & mN/m & mN/m & mN/m \\\\ \\hline\n";
    let mangled =
        "Temp. Surf. Tension experimental Uncertainty Surf. Tension calculated difference\n";
    let forms = [
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\n\n"),
        format!("Table 1, from page 3 of 6\n\n{plain}\nSource: IAPWS, 2014.\n"),
        format!(
            "| {} |\n|--:|--:|--:|--:|--:|\n{}",
            FIVE_COLUMNS.replace(',', " | "),
            joined(&rows, |row| format!("| {} |", row.join(" | ")))
        ),
        format!(
            "\\begin{{tabular}}{{rrrrr}}\n{latex}{}\\end{{tabular}}\n",
            joined(&rows, |row| row.join(" & ") + " \\\\")
        ),
        spaced(&rows),
        format!(
            "{mangled}{}\n- 4 -\n\nTable 1 continued\n{mangled}{}",
            spaced(&rows[..41]),
            spaced(&rows[41..])
        ),
        format!(
            "{}\nPage 2\n\n{}",
            csv(FIVE_COLUMNS, &rows[..41].to_vec()),
            joined(&rows[41..], |row| row.join(","))
        ),
    ];
    for form in forms {
        assert_reads(&form, "", 300, "71.97");
    }
    assert_reads(&plain.replace(',', ";").replace('.', ","), "", 300, "71,97");
    assert_reads(&spaced(&rows).replace('.', ","), "", 300, "71,97");
}

#[test]
fn the_difference_may_have_either_sign() {
    let reversed = |mut row: Vec<String>| {
        row[4] = row[4]
            .strip_prefix('-')
            .map_or(format!("-{}", row[4]), str::to_owned);
        row
    };
    let rows: Rows = published("water").into_iter().map(reversed).collect();
    assert_reads(&csv(FIVE_COLUMNS, &rows), "", 300, "71.97");
}

#[test]
fn a_row_lost_at_a_page_break_is_missed() {
    let rows = two_columns();
    let pages =
        csv(TWO_COLUMNS, &rows[..40].to_vec()) + "\n" + &csv(TWO_COLUMNS, &rows[41..].to_vec());
    assert_eq!(brief(&audit(&pages, "")), ["44 missing-row []"]);
    let twice = csv(TWO_COLUMNS, &rows).repeat(2);
    assert_eq!(audit(&twice, "")["tables"].as_array().unwrap().len(), 2);
}

#[test]
fn two_columns_in_every_arrangement() {
    let rows = two_columns();
    let falling: Rows = rows.iter().rev().cloned().collect();
    let beside = |index: usize| {
        [
            rows[index].clone(),
            rows.get(index + 38).cloned().unwrap_or_default(),
        ]
        .concat()
    };
    let short = |row: &Vec<String>| format!("{},{}", row[0], row[1].parse::<f64>().unwrap());
    let forms = [
        csv(TWO_COLUMNS, &falling),
        csv(
            &format!("{TWO_COLUMNS},{TWO_COLUMNS}"),
            &(0..38).map(beside).collect(),
        ),
        format!("{TWO_COLUMNS}\n{}", joined(&rows, short)),
        format!("# t sigma\n{}", joined(&rows, |row| row.join(" "))),
        format!(
            "sigma,note,t\nmN/m,,°C\n{}",
            joined(&rows, |row| format!("{},as read by eye,{}", row[1], row[0]))
        ),
        joined(&rows, |row| format!("{} °C   {} mN/m", row[0], row[1]))
            .replace("71.97 mN/m", "71.97"),
    ];
    for form in forms {
        assert_reads(&form, "", 150, "71.97");
    }
}

#[test]
fn units_come_from_the_heading_a_flag_or_the_fit() {
    let in_si = |row: &Vec<String>| {
        let [t, sigma] = [0, 1].map(|column| row[column].parse::<f64>().unwrap());
        format!("{:.2},{t},{:.5}", t + 273.15, sigma / 1000.0)
    };
    let body = joined(&two_columns(), in_si);
    let headed = format!("T (K),t (°C),σ (N/m)\n{body}");
    assert_reads(&headed, "", 225, "0.07197");
    assert_eq!(
        brief(&audit(&edited(&headed, ",25,", ",26,"), "")),
        ["7 wrong-cell [2] → 25"]
    );
    assert_reads(
        &body,
        "--column temperature=1 --column sigma=3 --temperature-unit K --sigma-unit N/m",
        150,
        "0.07197",
    );
    assert_reads(
        &format!("a,b,c\n{body}"),
        "--column temperature=b --column calculated=c",
        150,
        "0.07197",
    );
    assert!(
        run(&format!("T,x,sigma\n{body}"), "")
            .exits(0)
            .stderr
            .contains("σ is read in N/m")
    );
    run(&headed, "--sigma-unit mN/m").refuses(&["line 1", "--sigma-unit"]);
    run(&headed, "--column sigma=9").refuses(&["no column `9`"]);
    run(&headed, "--column sigmaa=3").refuses(&["did you mean `sigma`"]);
    run(&headed, "--model seawater").refuses(&["--salinity"]);
}

#[test]
fn seawater_in_every_arrangement() {
    let (header, rows) = grid();
    let plain = csv(&header, &rows);
    let labels: Vec<&str> = header.split(',').skip(1).collect();
    let transposed = |(column, label): (usize, &&str)| {
        let cells = rows
            .iter()
            .map(|row| row.get(column + 1).cloned().unwrap_or_default());
        [(*label).to_owned()].into_iter().chain(cells).collect()
    };
    let temperatures: Vec<&str> = rows.iter().map(|row| &*row[0]).collect();
    assert_reads(&plain, "", 177, "73.97");
    assert_reads(&plain.replace(',', " "), "", 177, "73.97");
    assert_reads(&plain.replacen("t (°C)", "", 1), "", 177, "73.97");
    assert_reads(&csv(&header.replace(',', ",S = "), &rows), "", 177, "73.97");
    let by_salinity = csv(
        &format!("S (g/kg),{}", temperatures.join(",")),
        &labels.iter().enumerate().map(transposed).collect(),
    );
    assert_reads(&by_salinity, "", 178, "73.97");
    let one = csv(
        TWO_COLUMNS,
        &rows
            .iter()
            .map(|row| vec![row[0].clone(), row[5].clone()])
            .collect(),
    );
    assert_reads(&one, "--salinity 35", 26, "70.74");
    run(&plain, "--model water").refuses(&["--model seawater"]);
}

#[test]
fn digits_in_groups_are_one_number() {
    let grouped = |cell: &String| match cell.len() {
        12 => format!("{} {} {}", &cell[..6], &cell[6..9], &cell[9..]),
        _ => cell.clone(),
    };
    for delimiter in ["\t", " "] {
        let body = joined(&published("seawater-check-values"), |row| {
            row.iter().map(grouped).collect::<Vec<_>>().join(delimiter)
        });
        let text = ["S", "t", "σ_w", "σ"].join(delimiter) + "\n" + &body;
        assert_reads(&text, "", 28, "73.068 674 787");
    }
}

#[test]
fn rounded_temperatures_are_allowed_for_only_when_asked() {
    // Three of these σ are those of 24.96, 49.96 and 99.96 °C.
    let table = "t (°C),σ (mN/m)\n10,74.22\n25.0,71.98\n50.0,67.95\n67.1,65.00\n100.0,58.92\n";
    assert!(
        run(table, "")
            .exits(1)
            .stderr
            .contains("--rounded-temperatures")
    );
    run(table, "--rounded-temperatures").exits(0);
    run(&edited(table, "71.98", "71.99"), "--rounded-temperatures").exits(1);
}

#[test]
fn a_salinity_of_zero_in_every_row_is_water() {
    let table = "t (°C),S (g/kg),σ (mN/m)\n20,0,72.74\n150,0,48.74\n";
    let json = audit(table, "");
    assert_eq!((&json["model"], brief(&json)), (&"water".into(), vec![]));
}

#[test]
fn the_report_records_how_the_table_was_read() {
    let flags = "--column sigma=2 --temperature-unit C --irregular";
    let report = run(
        "t,x (mN/m)\n20,72.74\n",
        &format!("--format markdown {flags}"),
    );
    for flag in flags.split("--") {
        assert!(report.stdout.contains(flag.trim()), "{}", report.stdout);
    }
}
