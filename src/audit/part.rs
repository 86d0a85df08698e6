//! Which file of a folder, and which of several sheets, something is in.

use itertools::Itertools;
use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct TablePart {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
}

impl TablePart {
    /// "a.xlsx, sheet Data". It is empty where there is only one part.
    pub fn name(&self) -> String {
        let sheet = self.sheet.as_ref().map(|sheet| format!("sheet {sheet}"));
        self.file.iter().chain(&sheet).join(", ")
    }

    /// `text`, with the name in front of it.
    pub fn before(&self, text: &str) -> String {
        match self.name().as_str() {
            "" => text.to_owned(),
            name => format!("{name}: {text}"),
        }
    }
}
