//! What the fuzzers of data files share.

use std::sync::LazyLock;

use tensio::{Catalogue, Model};

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(Catalogue::embedded);
static WATER: LazyLock<Model> = LazyLock::new(|| Model::builtin("water").unwrap());

/// Reads `bytes` as measurements. They must give finite rows, or an error that can be shown.
pub fn read(bytes: &[u8]) {
    match tensio::cli::parsers::file(bytes, &CATALOGUE, &WATER) {
        Ok(data) => {
            let mut values = data.temperatures().iter().chain(data.sigmas());
            assert!(!data.is_empty() && values.all(|value| value.is_finite()));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}
