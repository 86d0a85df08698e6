//! `list`: what a model is, and where it comes from.
//!
//! It gives a [`Listing`] of one model or of all, or with `--code` one model as source code.

mod document;
mod options;
mod report;

pub use options::ListOptions;

use crate::catalogue::Catalogue;
use crate::codegen::{self, Language, Signature};
use crate::error::{Error, Result};
use crate::measurements::Units;
use crate::model::Model;
use crate::notes::Notes;
use crate::report::Report;
use options::CodeLanguage;
use report::Listing;

/// What `list` gives.
pub enum Listed {
    Models(Report<Listing>),
    Code { text: String, warnings: Notes },
}

pub fn run(options: &ListOptions, catalogue: &Catalogue) -> Result<Listed> {
    let Units {
        temperature,
        sigma,
        salinity,
    } = options.units;
    let has_unit = temperature.is_some() || sigma.is_some() || salinity.is_some();
    if has_unit && matches!(options.code, None | Some(CodeLanguage::Latex)) {
        return Err(
            Error::usage("only a function can be printed in other units")
                .with_remedy("give --code c, fortran, python or rust, or leave out the unit"),
        );
    }
    let units = Signature {
        temperature: temperature.unwrap_or_default(),
        salinity: salinity.unwrap_or_default(),
        sigma: sigma.unwrap_or_default(),
    };
    let Some(argument) = &options.model else {
        let listing = Listing::of_all(catalogue.models()?);
        return Ok(Listed::Models(Report::new(listing, catalogue.paths())));
    };
    let model = catalogue.find(argument)?;
    Ok(match options.code {
        Some(code) => Listed::Code {
            text: source_code(&model, code, units, catalogue)?,
            warnings: model.warnings,
        },
        None => {
            let inputs = model.paths.clone();
            Listed::Models(Report::new(Listing::of_one(model), inputs))
        }
    })
}

fn source_code(
    model: &Model,
    code: CodeLanguage,
    units: Signature,
    catalogue: &Catalogue,
) -> Result<String> {
    let language = match code {
        CodeLanguage::C => Language::C,
        CodeLanguage::Fortran => Language::Fortran,
        CodeLanguage::Python => Language::Python,
        CodeLanguage::Rust => Language::Rust,
        CodeLanguage::Latex => return codegen::latex(model, catalogue),
    };
    codegen::program(model, language, units, catalogue)
}
