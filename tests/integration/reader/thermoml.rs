//! ThermoML: only the liquid-gas surface tension of the pure substance is taken.

use super::{column, read, run, warns};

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
