//! Defines each symbol of the field in a note, below the place where a report first uses it.

use super::document::{Block, Document};

struct DefinedTerm {
    symbol: &'static str,
    definition: &'static str,
}

const TERMS: [DefinedTerm; 4] = [
    DefinedTerm {
        symbol: "Eₙ",
        definition: "Eₙ is the normalised error: the measurement minus the model, divided by the \
                     expanded uncertainty U (about 95 %) that applies to it.",
    },
    DefinedTerm {
        symbol: "AAD",
        definition: "AAD is the average absolute deviation: the mean size of the residuals, each \
                     in per cent of its measured σ.",
    },
    DefinedTerm {
        symbol: "rms",
        definition: "rms is the root mean square of the residuals.",
    },
    DefinedTerm {
        symbol: "τ",
        definition: "τ = 1 − T/Tc is the reduced distance from the critical temperature Tc.",
    },
];

pub fn define_at_first_use(document: &mut Document) {
    let mut undefined: Vec<&DefinedTerm> = TERMS.iter().collect();
    let summary = document.verdict.iter().map(|verdict| &verdict.summary);
    let opening: Vec<&String> = summary.chain(&document.warnings).collect();
    let mut blocks = Vec::from_iter(note_for(&opening, &mut undefined));
    for block in std::mem::take(&mut document.blocks) {
        let note = note_for(&texts(&block), &mut undefined);
        blocks.push(block);
        blocks.extend(note);
    }
    document.blocks = blocks;
}

/// The definitions of those `undefined` terms that `texts` use, which then count as defined.
fn note_for(texts: &[&String], undefined: &mut Vec<&DefinedTerm>) -> Option<Block> {
    let mut definitions = Vec::new();
    for term in undefined.extract_if(.., |term| texts.iter().any(|text| term.is_in(text))) {
        let own_definition = format!("{} = (", term.symbol);
        if !texts.iter().any(|text| text.contains(&own_definition)) {
            definitions.push(term.definition);
        }
    }
    (!definitions.is_empty()).then(|| Block::Note(definitions.join(" ")))
}

impl DefinedTerm {
    /// As a word of its own: "forms" does not use "rms".
    fn is_in(&self, text: &str) -> bool {
        text.split(|c: char| !c.is_alphabetic())
            .any(|word| word == self.symbol)
    }
}

/// What a reader meets in `block`. A heading only announces what follows, and code is for copying.
fn texts(block: &Block) -> Vec<&String> {
    match block {
        Block::Heading(_) | Block::Subheading(_) | Block::Code(_) => Vec::new(),
        Block::Paragraph(text) | Block::Note(text) => vec![text],
        Block::Bullets(items) => items.iter().collect(),
        Block::Facts(facts) => facts
            .iter()
            .flat_map(|fact| [&fact.label, &fact.text])
            .collect(),
        Block::Table(table) => {
            let titles = table.columns.iter().map(|column| &column.title);
            titles
                .chain(table.rows.iter().flatten().map(|cell| &cell.text))
                .collect()
        }
        Block::Figure(figure) => vec![
            &figure.title,
            &figure.caption,
            &figure.x.label,
            &figure.y.label,
        ],
    }
}
