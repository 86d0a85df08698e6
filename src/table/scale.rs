//! The names of the temperature scales, as headings, cells and `--scale` give them.

use std::str::FromStr;

use crate::error::{Error, Result};

/// An international temperature scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
pub enum Scale {
    #[default]
    #[strum(to_string = "ITS-90")]
    Its90,
    #[strum(to_string = "IPTS-68")]
    Ipts68,
    #[strum(to_string = "IPTS-48")]
    Ipts48,
}

impl Scale {
    pub const ALL: [Self; 3] = [Self::Its90, Self::Ipts68, Self::Ipts48];
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain: String = text.to_lowercase().matches(char::is_alphanumeric).collect();
        let year = ["ipts", "its"]
            .iter()
            .find_map(|prefix| plain.strip_prefix(prefix));
        match year.unwrap_or(&plain) {
            "90" | "1990" => Ok(Self::Its90),
            "68" | "1968" => Ok(Self::Ipts68),
            "48" | "1948" => Ok(Self::Ipts48),
            _ => Err(Error::usage(format!("unknown temperature scale `{text}`"))
                .with_remedy("use ITS-90, IPTS-68 or IPTS-48")),
        }
    }
}
