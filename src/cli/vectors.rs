//! The arguments of `vectors`.

use crate::base::error::{Error, Result};
use crate::catalogue::Catalogue;

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Catalogue) -> Result<bool> {
    Err(Error::usage("`vectors` is not built yet"))
}
