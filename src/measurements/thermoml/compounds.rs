//! The compounds of a file: which one a reference means, what it is, and how pure its sample was.

use std::collections::HashMap;

use super::xml::Element;
use crate::model::substance::Substance;
use crate::table::excerpt;

/// The kinds of key by which a file refers to a compound. Each kind has a numbering of its own.
const KEYS: [&str; 3] = ["nCompIndex", "nOrgNum", "nCASRNum"];

/// What identifies a built-in substance in any file.
struct CompoundIdentity {
    id: &'static str,
    /// Without its prefix.
    inchi: &'static str,
    inchi_key: &'static str,
    /// The CAS registry number, without its hyphens.
    cas: &'static str,
    formula: &'static str,
}

const IDENTITIES: [CompoundIdentity; 2] = [
    CompoundIdentity {
        id: "water",
        inchi: "H2O/h1H2",
        inchi_key: "XLYOFNOQVPJJNP-UHFFFAOYSA-N",
        cas: "7732185",
        formula: "H2O",
    },
    CompoundIdentity {
        id: "heavy-water",
        inchi: "H2O/h1H2/i/hD2",
        inchi_key: "XLYOFNOQVPJJNP-ZSJDYOACSA-N",
        cas: "7789200",
        formula: "D2O",
    },
];

/// The elements that give a purity in per cent, and the basis of each.
const PURITIES: [(&str, &str); 4] = [
    ("nPurityMass", " by mass"),
    ("nPurityMol", " by mole"),
    ("nPurityVol", " by volume"),
    ("nUnknownPerCent", ""),
];

/// What stands in place of a method of purification where there was none.
const NO_METHOD: [&str; 6] = [
    "",
    "none",
    "none used",
    "other",
    "unspecified",
    "not specified",
];

/// A `Compound` element. Two are equal only if they are the same element.
#[derive(Clone, Copy, PartialEq)]
pub struct Compound<'x>(Element<'x>);

/// The compounds of one file, by each of their keys.
pub struct Compounds<'x>(HashMap<(&'static str, &'x str), Compound<'x>>);

impl<'x> Compounds<'x> {
    pub fn of(root: Element<'x>) -> Self {
        let mut by_key = HashMap::new();
        for compound in root.all("Compound") {
            by_key.extend(keys(compound).map(|key| (key, Compound(compound))));
        }
        Self(by_key)
    }

    /// The compound that `reference` names, by whichever kind of key it has.
    pub fn find(&self, reference: Element<'x>) -> Option<Compound<'x>> {
        keys(reference).find_map(|key| self.0.get(&key).copied())
    }
}

fn keys(element: Element<'_>) -> impl Iterator<Item = (&'static str, &str)> {
    KEYS.into_iter()
        .filter_map(move |kind| Some((kind, key(element, kind)?)))
}

fn key<'x>(element: Element<'x>, kind: &'static str) -> Option<&'x str> {
    // In a list of solvents, an index stands alone.
    let itself = (element.name() == kind).then_some(element);
    let key = itself
        .or(element.child(kind))
        .or_else(|| element.child("RegNum")?.child(kind));
    key.map(Element::text)
}

impl<'x> Compound<'x> {
    /// The id of the built-in substance that this is. The most exact identifier decides, since a
    /// file may give every isotopic form of water the formula H2O.
    pub fn built_in_id(self) -> Option<&'static str> {
        let text = |name| {
            self.0
                .child(name)
                .map(Element::text)
                .filter(|text| !text.is_empty())
        };
        let mut known = IDENTITIES.iter();
        let found = if let Some((_, inchi)) = text("sStandardInChI").and_then(|t| t.split_once('/'))
        {
            known.find(|each| each.inchi == inchi)
        } else if let Some(key) = text("sStandardInChIKey") {
            known.find(|each| each.inchi_key == key.trim_start_matches("InChIKey="))
        } else if let Some(cas) = key(self.0, "nCASRNum") {
            known.find(|each| each.cas == cas.replace('-', ""))
        } else {
            let formula = text("sFormulaMolec")?.replace(' ', "");
            known.find(|each| each.formula == formula)
        };
        found.map(|each| each.id)
    }

    /// A liquid that is not built in is known by any of its names.
    pub fn is(self, substance: &Substance) -> bool {
        if substance.known {
            return self.built_in_id() == Some(&substance.id);
        }
        let mut names = ["sCommonName", "sIUPACName", "sCASName"]
            .into_iter()
            .flat_map(|kind| self.0.all(kind));
        names.any(|name| name.text().eq_ignore_ascii_case(&substance.name))
    }

    pub fn name(compound: Option<Self>) -> String {
        let name =
            compound.and_then(|c| c.0.text_of("sCommonName").or(c.0.text_of("sFormulaMolec")));
        excerpt(name.unwrap_or("an unnamed compound"))
    }

    /// The last purity that the authors or their supplier state for the sample with this number,
    /// or else how they purified it. An estimate by the compiler of the file is no such statement.
    pub fn purity(self, sample_number: Option<&str>) -> Option<String> {
        let mut samples = self.0.all("Sample");
        let sample = match sample_number {
            Some(number) => samples
                .find(|sample| sample.child("nSampleNm").map(Element::text) == Some(number))?,
            // With several samples and no number, it is not known which one was measured.
            None => samples.next().filter(|_| samples.next().is_none())?,
        };
        let stated = sample.all("purity").filter(|step| !is_estimate(*step));
        stated
            .filter_map(per_cent)
            .last()
            .or_else(|| purification(sample))
    }
}

/// For water, authors more often say how they purified it than give a figure.
fn purification(sample: Element<'_>) -> Option<String> {
    let steps = sample.all("purity");
    let methods = steps.flat_map(|step| step.all("ePurifMethod").chain(step.all("sPurifMethod")));
    let mut methods = Vec::from_iter(methods.map(Element::text));
    methods.retain(|method| !NO_METHOD.contains(&method.to_lowercase().as_str()));
    (!methods.is_empty()).then(|| methods.join(", "))
}

fn is_estimate(step: Element<'_>) -> bool {
    let mut methods = step.all("eAnalMeth").chain(step.all("sAnalMeth"));
    methods.any(|method| method.text().to_lowercase().contains("compiler"))
}

fn per_cent(step: Element<'_>) -> Option<String> {
    PURITIES.into_iter().find_map(|(name, basis)| {
        let value = step.child(name)?.text();
        let is_share = value
            .parse()
            .is_ok_and(|value: f64| 0.0 < value && value <= 100.0);
        is_share.then(|| format!("{value} %{basis}"))
    })
}
