//! ThermoML: only the liquid-gas surface tension of the pure substance is taken.

use super::{column, read, run, warns};
use crate::support::{Sandbox, project};

const TENSION: &str = "Surface tension liquid-gas, N/m";

fn document(blocks: &[String]) -> String {
    let compounds = [
        ("H2O/h1H2", "water"),
        ("H2O/h1H2/i/hD2", "water-d2"),
        ("C2H6O/c1-2-3/h3H,2H2,1H3", "ethanol"),
    ];
    let compounds = (1..).zip(compounds).map(|(number, (inchi, name))| {
        format!(
            "<Compound>{}<sStandardInChI>InChI=1S/{inchi}</sStandardInChI><sCommonName>{name}</sCommonName></Compound>\n",
            registered(number)
        )
    });
    format!(
        "<?xml version=\"1.0\"?>\n<DataReport xmlns=\"http://www.iupac.org/namespaces/ThermoML\">\n\
         <Citation><sTitle>Synthetic &amp; small</sTitle><yrPubYr>2001</yrPubYr></Citation>\n{}{}</DataReport>\n",
        compounds.collect::<String>(),
        blocks.concat()
    )
}

fn registered(number: u32) -> String {
    format!("<RegNum><nOrgNum>{number}</nOrgNum></RegNum>")
}

/// `composition` is the measure and the compound of the second variable. A row is (T, x, σ).
fn block(
    property: &str,
    components: &[u32],
    composition: (&str, u32),
    rows: &[(f64, f64, f64)],
) -> String {
    let mut xml = "<PureOrMixtureData>".to_owned();
    for component in components {
        xml += &format!("<Component>{}</Component>", registered(*component));
    }
    xml += &format!(
        "<Property><nPropNumber>1</nPropNumber><ePropName>{property}</ePropName></Property>\
         <Variable><nVarNumber>1</nVarNumber><VariableID><eTemperature>Temperature, K</eTemperature></VariableID></Variable>\
         <Variable><nVarNumber>2</nVarNumber><VariableID><eComponentComposition>{}</eComponentComposition>{}</VariableID></Variable>\n",
        composition.0,
        registered(composition.1)
    );
    for (kelvin, share, sigma) in rows {
        // Out of order, since values join their definitions by number.
        xml += &format!(
            "<NumValues><VariableValue><nVarNumber>2</nVarNumber><nVarValue>{share}</nVarValue></VariableValue>\
             <VariableValue><nVarNumber>1</nVarNumber><nVarValue>{kelvin}</nVarValue></VariableValue>\
             <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{sigma}</nPropValue>\
             <PropUncertainty><nStdUncertValue>.0001</nStdUncertValue></PropUncertainty></PropertyValue></NumValues>\n"
        );
    }
    xml + "</PureOrMixtureData>\n"
}

fn article() -> String {
    let (fraction, molality) = ("Mole fraction", "Molality, mol/kg");
    document(&[
        block(TENSION, &[1], (fraction, 1), &[(298.15, 1.0, 0.07197)]),
        block(TENSION, &[2], (fraction, 2), &[(298.15, 1.0, 0.07187)]),
        block(TENSION, &[3], (fraction, 3), &[(298.15, 1.0, 0.0219)]),
        block(
            TENSION,
            &[1, 3],
            (molality, 3),
            &[
                (298.15, 0.0, 0.07197),
                (303.15, 0.0, 0.07119),
                (303.15, 1.0, 0.056),
            ],
        ),
        block(
            TENSION,
            &[1, 3],
            (fraction, 1),
            &[(313.15, 1.0, 0.0696), (313.15, 0.0, 0.0207)],
        ),
        block(TENSION, &[1, 3], (molality, 1), &[(323.15, 1.0, 0.02)]),
        block(
            "Interfacial tension, N/m",
            &[1, 3],
            (fraction, 3),
            &[(333.15, 0.0, 0.05)],
        ),
    ])
}

#[test]
fn pure_blocks_and_pure_end_points_are_read_and_nothing_else() {
    let water = read(article(), "");
    assert_eq!(column(&water, "temperature"), [298.15, 303.15, 313.15]);
    assert_eq!(column(&water, "sigma"), [71.97, 71.19, 69.6]);
    assert_eq!(column(&water, "uncertainty"), [0.2; 3]);
    assert!(warns(&water, "left out 5 values") && warns(&water, "1 end point"));
    assert_eq!(water["sets"][0]["citation"], "Synthetic & small, 2001");
    assert_eq!(
        column(&read(article(), "--model heavy-water"), "sigma"),
        [71.87]
    );
}

#[test]
fn a_file_with_nothing_usable_says_what_it_holds() {
    let only = |property, compound| {
        document(&[block(
            property,
            &[compound],
            ("Mole fraction", compound),
            &[(300.0, 1.0, 0.07)],
        )])
    };
    run(only(TENSION, 3), "").refuses(&["ethanol"]);
    run(only(TENSION, 2), "").refuses(&["--model heavy-water"]);
    run(only("Viscosity, Pa*s", 1), "").refuses(&["Viscosity"]);
}

#[test]
fn a_truncated_file_is_an_error_wherever_it_is_cut() {
    let whole = article();
    let after_a_block = whole.find("</PureOrMixtureData>\n").unwrap() + 21;
    for end in [after_a_block, whole.len() / 2, whole.len() - 3] {
        run(&whole[..end], "").refuses(&["truncated"]);
    }
}

/// A small synthetic file, with each pair of `edits` replaced.
fn sample(name: &str, edits: &[(&str, &str)]) -> String {
    let mut text =
        std::fs::read_to_string(project(&format!("tests/fixtures/thermoml/tml-{name}.xml")))
            .unwrap();
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    text
}

#[test]
fn each_kind_of_key_has_its_own_numbers() {
    run(sample("swapped", &[]), "").refuses(&["heavy water", "--model heavy-water"]);
    assert_eq!(
        column(
            &read(sample("swapped", &[]), "--model heavy-water"),
            "sigma"
        ),
        [71.87]
    );
    let cas_alone = [
        ("<sStandardInChI>InChI=1S/H2O/h1H2</sStandardInChI>", ""),
        ("<sFormulaMolec>H2O</sFormulaMolec>", ""),
    ];
    for text in [
        sample("casref", &[]),
        sample("casref", &cas_alone),
        sample("inchikey", &[]),
    ] {
        assert_eq!(column(&read(text, ""), "sigma"), [71.97, 70.4]);
    }
    // The formula H2O does not outweigh the key of heavy water.
    let heavy = [(
        "UHFFFAOYSA-N</sStandardInChIKey>",
        "ZSJDYOACSA-N</sStandardInChIKey><sFormulaMolec>H2O</sFormulaMolec>",
    )];
    run(sample("inchikey", &heavy), "").refuses(&["--model heavy-water"]);
}

#[test]
fn a_stated_purity_passes_screening_and_an_estimate_does_not() {
    let estimate = (
        "</purity>",
        "<eAnalMeth>Estimated by the compiler</eAnalMeth></purity>",
    );
    let distilled = (
        "<purity>",
        "<purity><ePurifMethod>Fractional distillation</ePurifMethod></purity><purity>",
    );
    let other_sample = (
        "</RegNum></Component>",
        "</RegNum><nSampleNm>2</nSampleNm></Component>",
    );
    for (edits, purity) in [
        (vec![], Some("99.99 % by mass")),
        (vec![estimate], None),
        (vec![estimate, distilled], Some("Fractional distillation")),
        (vec![other_sample], None),
    ] {
        let text = sample("purity", &edits);
        let sandbox = Sandbox::new();
        let screened = sandbox
            .write("a.xml", &text)
            .run("compare water --data a.xml --require-purity");
        assert_eq!(screened.code == 0, purity.is_some(), "{}", screened.stderr);
        assert_eq!(read(&text, "")["sets"][0]["purity"].as_str(), purity);
    }
}

#[test]
fn an_asymmetric_uncertainty_is_its_larger_side() {
    for edits in [vec![], vec![("0.0009", "0.0001"), ("0.0008", "-0.0009")]] {
        let found = read(sample("asym", &edits), "");
        assert_eq!(column(&found, "uncertainty"), [0.9]);
        assert!(warns(&found, "asymmetric"));
    }
}

#[test]
fn a_level_of_confidence_overrides_a_coverage_factor() {
    let level = "<nCombUncertLevOfConfid>95</nCombUncertLevOfConfid>";
    let factor = "<nCombCoverageFactor>4</nCombCoverageFactor>";
    for (stated, expanded) in [(format!("{factor}{level}"), 0.1), (factor.to_owned(), 0.05)] {
        let found = read(sample("purity", &[(level, &stated)]), "");
        assert_eq!(column(&found, "uncertainty"), [expanded; 2]);
    }
}

#[test]
fn what_is_no_measurement_of_the_pure_liquid_is_left_out_with_its_reason() {
    for (name, reason) in [
        ("prediction", "prediction"),
        ("aux", "auxiliary"),
        ("highp", "pressure"),
    ] {
        let text = sample(name, &[]);
        run(&text, "").refuses(&[reason]);
        let good = block(
            TENSION,
            &[1],
            ("Mole fraction", 1),
            &[(293.15, 1.0, 0.07274)],
        );
        let found = read(
            text.replace("</DataReport>", &format!("{good}</DataReport>")),
            "",
        );
        assert_eq!(column(&found, "sigma"), [72.74]);
        assert!(warns(&found, reason));
    }
}

/// The vapour pressure of water at 200 °C is 1555 kPa.
#[test]
fn a_hot_liquid_under_its_own_vapour_is_taken() {
    let at = |kilopascals| {
        sample(
            "highp",
            &[
                ("298.15", "473.15"),
                (">20000<", kilopascals),
                ("0.064", "0.03767"),
            ],
        )
    };
    assert_eq!(column(&read(at(">1555<"), ""), "sigma"), [37.67]);
    run(at(">3000<"), "").refuses(&["pressure"]);
}

#[test]
fn a_name_is_read_in_its_code_page() {
    let text = sample(
        "purity",
        &[("UTF-8", "ISO-8859-2"), ("Synthetic example", "Dvo~ák")],
    );
    let latin2 = text.chars().map(|c| if c == '~' { 0xf8 } else { c as u8 });
    // The second was converted by an editor, which left the declaration as it was.
    for bytes in [Vec::from_iter(latin2), text.replace('~', "ř").into_bytes()] {
        assert_eq!(read(bytes, "")["sets"][0]["citation"], "Dvořák, t, 2016");
    }
}

#[test]
fn files_with_nothing_for_the_substance_do_not_stop_the_others() {
    let sandbox = Sandbox::new();
    for name in ["purity", "swapped", "prediction"] {
        sandbox.write(&format!("archive/{name}.xml"), sample(name, &[]));
    }
    let found = sandbox
        .run("validate archive --format json")
        .exits(0)
        .json();
    assert_eq!(column(&found, "sigma"), [71.97, 70.4]);
    assert!(warns(&found, "2 ThermoML files"), "{}", found["warnings"]);
}

#[test]
fn an_article_that_is_also_in_a_table_under_its_doi_counts_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xml",
        sample(
            "purity",
            &[("</Citation>", "<sDOI>10.5555/Example</sDOI></Citation>")],
        ),
    );
    for (doi, repeats) in [("10.5555/example", true), ("10.5555/other", false)] {
        sandbox.write(
            "b.csv",
            format!("doi,T (K),sigma (mN/m)\n{doi},298.15,71.97\n"),
        );
        let found = sandbox
            .run("fit ferguson --data @recommended a.xml b.csv --format json")
            .json();
        assert_eq!(found["screening"][2]["kept"], !repeats);
    }
}
