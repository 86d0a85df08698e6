//! Seeded damage to small data files, given straight to the parsers: no panic, and no row that is
//! not finite. `TENSIO_MUTATIONS` sets the number of inputs.

use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use tensio::cli::parsers;
use tensio::{Catalogue, Model};

/// Longer files would spend the time on sound rows.
const MAX_BYTES: usize = 600;
const PIECES: &str =
    ",|;|\t|  |\n|\n\n|\"|#|±|(|)|-|e308|°|σ|×10^|&|\\\\|{|}|$|<td>|<tr>|\\multicolumn{9}|\u{a0}";

fn originals() -> Vec<Vec<u8>> {
    let folders = ["reading", "tables", "formats", "laboratory"].map(|name| {
        fs::read_dir(format!(
            "{}/tests/fixtures/{name}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
    });
    let files = folders
        .into_iter()
        .flatten()
        .map(|entry| fs::read(entry.unwrap().path()).unwrap());
    let mut short = Vec::from_iter(files.filter(|bytes| bytes.len() <= MAX_BYTES));
    short.sort();
    short
}

fn mutated(originals: &[Vec<u8>], seed: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let pieces = Vec::from_iter(PIECES.split('|').chain(["|"]));
    let mut bytes = originals[below(originals.len())].clone();
    for _ in 0..=below(6) {
        let other = &originals[below(originals.len())];
        let new = match below(4) {
            0 => Vec::new(),
            1 => vec![below(256) as u8],
            2 => pieces[below(pieces.len())].into(),
            _ => other[below(other.len())..]
                .iter()
                .take(below(60))
                .copied()
                .collect(),
        };
        let start = below(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + below(4)), new);
    }
    bytes
}

#[test]
fn a_damaged_file_gives_finite_rows_or_an_error() {
    let count = std::env::var("TENSIO_MUTATIONS").map_or(2000, |text| text.parse().unwrap());
    let (originals, catalogue) = (originals(), Catalogue::embedded());
    let water = Model::builtin("water").unwrap();
    for seed in 0..count {
        let bytes = mutated(&originals, seed);
        let is_sound = || match parsers::file(&bytes, &catalogue, &water) {
            Ok(data) => data
                .temperatures()
                .iter()
                .chain(data.sigmas())
                .all(|value| value.is_finite()),
            Err(error) => !error.to_string().is_empty(),
        };
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(is_sound));
        assert!(
            outcome.unwrap_or(false),
            "seed {seed}:\n{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}
